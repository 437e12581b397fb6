"""The sign shuffle."""

from functools import partial

import numpy as np
from graph_tool import Graph

from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import Sign
from .._core.seeds import kernel_key
from .._core.team import Team
from .base import Signing, SolvedModel
from .draws import draw_subset


class SignShuffle(SolvedModel):
    """The null model that permutes the signs over the edges. It keeps the topology and the two sign totals.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> _, sign = gs.SignShuffle(g).sample(rng=1)
    >>> bool(sign.a.sum() == g.ep.sign.a.sum())
    True
    """

    def __init__(self, g: Graph, sign: Sign = None) -> None:
        edges = checked(g, sign)
        self._sampler = Signing(g, edges, "sign_shuffle", {}, (), partial(_words, edges.negative), permutes=True)


def _words(negative: Array, rng: np.random.Generator, count: int, team: Team) -> Array:
    m, minus = len(negative), int(negative.sum())
    word = np.zeros(m, np.int64)
    for bit in range(count):
        team.check()
        draw_subset(min(minus, m - minus), kernel_key(rng), bit, word)  # Place the rarer sign.
    return word if minus <= m - minus else ~word
