"""Roles: one idea that takes the sign models to blocks, layers, direction and weights.

Give each end of an edge a role, such as "source" or "towards block 2". Then split each vertex into a copy for each of
its roles. A model that keeps the signed degrees of this split graph keeps each vertex's signed degree in each role.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from .._graph.edges import Edges
from .._graph.layers import crossed
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .._numerics.team import Team

Streams = Sequence[np.random.Generator]

# Draws a batch of signings from one random stream. The arguments are the stream and the number of samples.
Word = Callable[[np.random.Generator, int, Team], Array]
# The same for several streams at once, which gives a batch for each.
Words = Callable[[Streams, int, Team], Iterable[Array]]

SOURCE = 0
TARGET = 1
MUTUAL = 2
N_DIRECTIONS = 3

_NO_TIE = -1


class Roles:
    """A graph's *ties*, which are what gets a sign, and the undirected graph that they form on the copies.

    Each edge is a tie. But with `reciprocity`, two opposite arcs that agree are one tie, and two that disagree are no
    tie: they keep their signs. With `block`, an end's role also holds the block of the other end. With `layer`, it also
    holds its edge's layer. With `returned`, undirected edges stand for arcs as they point, and those that it marks
    stand for a mutual pair.

    Attributes
    ----------
    ties : Edges
        The ties, on the graph's own vertices.
    rows : array of int
        Each tie's position among the edges. A mutual pair has that of its first arc.
    mutual : array of bool
        Which ties stand for two arcs.
    tie_of_edge : array of int or None
        Each edge's tie, or -1 if it has none. It is None if the ties are simply the edges.
    split : Edges
        The same ties in the same order, on the copies.
    vertex, role : array of int
        The vertex and the role of each copy, if any vertex was split.
    """

    def __init__(
        self,
        edges: Edges,
        reciprocity: bool = True,
        block: Array | None = None,
        layer: Array | None = None,
        returned: Array | None = None,
    ) -> None:
        has_direction = edges.directed or returned is not None
        self.options = {"reciprocity": bool(reciprocity)} if has_direction else {}
        self.ties = edges
        self.rows = np.arange(edges.m)
        self.mutual = np.zeros(edges.m, bool)
        self._negative = edges.negative
        self.tie_of_edge: Array | None = None
        if edges.directed and reciprocity:
            self._join_mutual_arcs(edges)
        if returned is not None:
            self.ties = replace(edges, directed=True)
            self.mutual = returned
        self.split = self.ties
        if has_direction or block is not None or layer is not None:
            role = self._role_of_ends(block)
            if layer is not None:
                role = crossed(role, self._layer_of_ends(layer))
            self._split_vertices(role)

    def _join_mutual_arcs(self, edges: Edges) -> None:
        pair, first_arc = number_pairs(edges.u, edges.v, edges.n)
        n_arcs = np.bincount(pair, minlength=len(first_arc))
        n_negative = np.bincount(pair, edges.negative, len(first_arc))
        agrees = (n_negative == 0) | (n_negative == n_arcs)
        tie_of_pair = np.where(agrees, np.cumsum(agrees) - 1, _NO_TIE)
        self.tie_of_edge = tie_of_pair[pair]
        self.rows = first_arc[agrees]
        self.ties = edges.subset(self.rows)
        self.mutual = n_arcs[agrees] == 2

    def _role_of_ends(self, block: Array | None) -> Array:
        """Number the role of each tie's first end, and then that of each tie's second end."""
        ties = self.ties
        role = np.zeros(2 * ties.m, np.int64)
        if ties.directed:
            role = np.concatenate([np.where(self.mutual, MUTUAL, SOURCE), np.where(self.mutual, MUTUAL, TARGET)])
        if block is not None:
            other_end = np.concatenate([ties.v, ties.u])
            role += N_DIRECTIONS * block[other_end]
        return role

    def _layer_of_ends(self, layer: Array) -> Array:
        """Number the layers in the same order. The two arcs of a mutual tie may lie in different layers."""
        if self.tie_of_edge is None:
            return np.concatenate([layer, layer])
        # A tie points as its first arc does. Of a tie with one arc, that is also the last.
        arcs = pd.Series(layer).groupby(self.tie_of_edge)
        forward = arcs.first().drop(_NO_TIE, errors="ignore").to_numpy()
        backward = arcs.last().drop(_NO_TIE, errors="ignore").to_numpy()
        leaving = np.concatenate([forward, backward])
        entering = np.concatenate([backward, forward])
        return crossed(leaving, entering)

    def _split_vertices(self, role: Array) -> None:
        ties = self.ties
        n_roles = int(role.max(initial=0)) + 1
        end = np.concatenate([ties.u, ties.v])
        copies, copy_of_end = np.unique(end * n_roles + role, return_inverse=True)
        self.vertex, self.role = np.divmod(copies, n_roles)
        u, v = np.split(copy_of_end, 2)
        self.split = replace(ties, u=u, v=v, vertex_index=copies, directed=False)

    def by_edge(self, values: Array, if_negative: float) -> Array:
        """Turn a value for each tie into one for each edge.

        An edge that keeps its sign gets `if_negative` if it is negative, and otherwise 0.
        """
        if self.tie_of_edge is None:
            return values
        padded = np.append(values, 0)  # So that `_NO_TIE` is a valid index, even if there are no ties.
        return np.where(self.tie_of_edge == _NO_TIE, self._negative * if_negative, padded[self.tie_of_edge])

    def for_edges(self, words: Words) -> Words:
        """Turn a function that signs the ties into one that signs the edges."""
        if self.tie_of_edge is None:
            return words
        return partial(self._edge_words, words)

    def _edge_words(self, words: Words, rngs: Streams, count: int, team: Team) -> Iterable[Array]:
        all_bits = -1
        return (self.by_edge(word, all_bits) for word in words(rngs, count, team))


def in_turn(word: Word) -> Words:
    """Turn a function that draws from one stream into one that takes several, one after another."""
    return partial(_in_turn, word)


def _in_turn(word: Word, rngs: Streams, count: int, team: Team) -> Iterable[Array]:
    return (word(rng, count, team) for rng in rngs)
