"""The sign shuffle."""

from functools import partial

import numpy as np
from graph_tool import Graph

from .._graph.guard import checked
from .._graph.maps import Sign
from .._numerics.arrays import Array
from .._numerics.seeds import kernel_key
from .._numerics.team import Team
from .base import Signing, SolvedModel
from .draws import draw_subset
from .roles import Roles, in_turn
from .traits import Traits

_SIGN_SHUFFLE = Traits(label="sign_shuffle", model="SignShuffle", keeps="the sign totals")


class SignShuffle(SolvedModel):
    """The null model that permutes the signs over the edges.

    It keeps the topology and the two sign totals.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    reciprocity : bool
        As in `ExactSTP`. One-way arcs and mutual pairs then have totals of their own.

    See Also
    --------
    ExactSTP : Also keeps each vertex's numbers of positive and negative edges.
    WeightShuffle : Permutes weights.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> _, sign = gs.SignShuffle(g).sample(rng=1)
    >>> bool(sign.a.sum() == g.ep.sign.a.sum())
    True
    """

    _kinds = (_SIGN_SHUFFLE,)

    def __init__(self, g: Graph, sign: Sign = None, *, reciprocity: bool = True) -> None:
        edges = checked(g, sign, None)
        roles = Roles(edges, reciprocity)
        shuffle_ties = partial(shuffled_word, roles.ties.negative, roles.mutual)
        self._sampler = Signing(
            graph=g,
            edges=edges,
            traits=_SIGN_SHUFFLE,
            options=dict(roles.options),
            words=roles.for_edges(in_turn(shuffle_ties)),
            permutes=not edges.directed,
        )


class _Group:
    """Ties that shuffle their signs among themselves. Only the rarer sign is placed, which is less work."""

    def __init__(self, members: Array, negative: Array) -> None:
        size = int(members.sum())
        n_negative = int(negative[members].sum())
        self.members = members
        self.negative_is_rarer = n_negative <= size - n_negative
        self.n_rarer = min(n_negative, size - n_negative)
        self.has_rarer = np.zeros(size, np.int64)  # A bit for each sample.


def shuffled_word(negative: Array, mutual: Array, rng: np.random.Generator, count: int, team: Team) -> Array:
    """Draw a batch in which signs are shuffled among the `mutual` ties, and among the rest."""
    groups = [_Group(members, negative) for members in (~mutual, mutual) if members.any()]
    for bit in range(count):
        team.check()
        for group in groups:
            draw_subset(group.n_rarer, kernel_key(rng), bit, group.has_rarer)
    word = np.zeros(len(negative), np.int64)
    for group in groups:
        word[group.members] = group.has_rarer if group.negative_is_rarer else ~group.has_rarer
    return word
