"""Roles: one idea that takes the sign models to blocks, direction and weights.

Give each end of an edge a role, and split each vertex into a copy for each of its roles. A model that keeps the signed
degrees of the split graph then keeps each vertex's signed degree in each role.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._core.edges import Array, Edges
from .._core.numbering import number_pairs
from .._core.team import Team

Streams = Sequence[np.random.Generator]
Words = Callable[[Streams, int, Team], Iterable[Array]]  # A word of so many samples for each stream.

SOURCE, TARGET, MUTUAL = range(3)


class Roles:
    """A graph's *ties*, which are what gets a sign, and the undirected graph that they form on the copies.

    Each edge is a tie, but with `reciprocity` two arcs that agree are one, and two that disagree keep their signs.
    With `block`, an end's role also holds the block of the other end.
    """

    def __init__(self, edges: Edges, reciprocity: bool = True, block: "Array | None" = None) -> None:
        self.options = {"reciprocity": bool(reciprocity)} if edges.directed else {}
        self._negative, self._tie = edges.negative, None
        self.ties, self.mutual = edges, np.zeros(edges.m, bool)
        if edges.directed and reciprocity:
            pair, first = number_pairs(edges.u, edges.v, edges.n)
            size, negatives = (np.bincount(pair, values, len(first)) for values in (None, edges.negative))
            agree = (negatives == 0) | (negatives == size)
            self._tie = np.where(agree, np.cumsum(agree) - 1, -1)[pair]
            self.ties, self.mutual = edges.subset(first[agree]), size[agree] == 2
        self.split = self.ties
        if edges.directed or block is not None:
            ties = self.ties
            ends, others = np.concatenate([ties.u, ties.v]), np.concatenate([ties.v, ties.u])
            role = np.where(np.tile(self.mutual, 2), MUTUAL, np.repeat([SOURCE, TARGET * edges.directed], ties.m))
            role = role if block is None else 3 * block[others] + role
            kinds = int(role.max(initial=0)) + 1
            copies, ends = np.unique(ends * kinds + role, return_inverse=True)
            self.vertex, self.role = np.divmod(copies, kinds)  # Of each copy.
            self.split = replace(ties, u=ends[: ties.m], v=ends[ties.m :], vertex_index=copies, directed=False)

    def by_edge(self, values: Array, if_negative: Any) -> Array:
        """Return the ties' values by edge. An edge that keeps its sign gets `if_negative` or 0."""
        if self._tie is None:
            return values
        return np.where(self._tie < 0, self._negative * if_negative, np.append(values, 0)[self._tie])

    def lifted(self, words: Words) -> Words:
        """Turn a function that signs the ties into one that signs the edges."""
        return words if self._tie is None else partial(self._words, words)

    def _words(self, words: Words, rngs: Streams, count: int, team: Team) -> Iterable[Array]:
        return (self.by_edge(word, -1) for word in words(rngs, count, team))


def in_turn(word: Callable[..., Array], *arguments: Any) -> Words:
    """Return the `Words` that call ``word(*arguments, rng, count, team)`` for one stream after another."""
    return partial(_in_turn, partial(word, *arguments))


def _in_turn(word: Callable[..., Array], rngs: Streams, count: int, team: Team) -> Iterable[Array]:
    return (word(rng, count, team) for rng in rngs)
