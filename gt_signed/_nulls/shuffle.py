"""The sign shuffle."""

import numpy as np
from graph_tool import Graph

from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import Sign
from .._core.seeds import kernel_key
from .._core.team import Team
from .base import Signing, SolvedModel
from .draws import draw_subset
from .roles import Roles, in_turn


class SignShuffle(SolvedModel):
    """The null model that permutes the signs over the edges. It keeps the topology and the two sign totals.

    Parameters
    ----------
    g, sign
        A simple graph and its signs.
    reciprocity
        As in `ExactSTP`. One-way arcs and mutual pairs then have totals of their own.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> _, sign = gs.SignShuffle(g).sample(rng=1)
    >>> bool(sign.a.sum() == g.ep.sign.a.sum())
    True
    """

    def __init__(self, g: Graph, sign: Sign = None, *, reciprocity: bool = True) -> None:
        edges = checked(g, sign, None)
        roles = Roles(edges, reciprocity)
        words = roles.lifted(in_turn(shuffled_word, roles.ties.negative, roles.mutual))
        self._sampler = Signing(g, edges, "sign_shuffle", roles.options, (), words, permutes=not edges.directed)


def shuffled_word(negative: Array, apart: Array, rng: np.random.Generator, count: int, team: Team) -> Array:
    """Shuffle the signs among the ties that are `apart`, and among the rest."""
    groups = [group for group in (~apart, apart) if group.any()]
    sizes = [(int(group.sum()), int(negative[group].sum())) for group in groups]
    parts, word = [np.zeros(m, np.int64) for m, _ in sizes], np.zeros(len(negative), np.int64)
    for bit in range(count):
        team.check()
        for (m, minus), part in zip(sizes, parts, strict=True):
            draw_subset(min(minus, m - minus), kernel_key(rng), bit, part)  # Place the rarer sign.
    for group, (m, minus), part in zip(groups, sizes, parts, strict=True):
        word[group] = part if minus <= m - minus else ~part
    return word
