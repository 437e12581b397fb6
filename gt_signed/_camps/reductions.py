"""Exact reductions: rules that make a graph smaller, and change its frustration index by a known amount.

- A vertex with one edge that outweighs all its others together may as well obey that edge. So it *follows* the vertex
  at the other end, which takes over its other edges. With more than two camps, that edge must be positive.
- With two camps, a vertex with three edges, a *star*, can be replaced by a triangle among its neighbours.
- With any number of camps, a negative edge costs nothing unless a path of positive edges joins its ends.
- Edges between the same two vertices add up. Where their signs differ, the part that cancels is frustrated in every
  split.

What no rule removes is the *core*. All weights here are whole numbers, held in floats, and their sizes add up to less
than 2^53. So every sum is exact.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .camps import friendly_parts

# A pass takes time in proportion to the whole graph, so passes end when they remove little.
_MOST_PASSES = 40
_WORTHWHILE_SHARE = 0.002  # Of the vertices that are left.
_SCRAMBLER = 2_654_435_761  # Multiplying by this odd number puts the numbers below 2^32 in a scattered order.


class _Ties(NamedTuple):
    """Edges as seen from one end: tie k leads from ``vertex[k]`` to ``neighbour[k]``."""

    vertex: Array
    neighbour: Array
    weight: Array

    def subset(self, keep: Array) -> "_Ties":
        return _Ties(self.vertex[keep], self.neighbour[keep], self.weight[keep])


@dataclass(frozen=True)
class Reduction:
    """The index of the whole graph is `certain_cost` plus the index of the `core`."""

    core: Edges  # Its `vertex_index` has the vertices' numbers in the whole graph.
    certain_cost: float
    n: int  # The number of vertices in the whole graph.
    most: int | None  # The most camps allowed, or None for any number.
    deciding_ties: list[_Ties]  # For each pass, the ties that decide the camps of the vertices that it removed.

    def whole_split(self, core_camp: Array) -> Array:
        """Extend a split of the core to the whole graph, by putting the removed vertices back in reverse order."""
        if self.most is None:
            # The negative edges that were dropped cost nothing only if every friendly part is a camp of its own.
            core_camp = friendly_parts(self.core, core_camp)
            camp = self.core.n + np.arange(self.n)
        else:
            camp = np.zeros(self.n, np.int64)
        camp[self.core.vertex_index] = core_camp

        for ties in reversed(self.deciding_ties):
            if self.most == 2:
                wants_camp_one = (camp[ties.neighbour] == 1) == (ties.weight > 0)
                majority = np.bincount(ties.vertex, np.where(wants_camp_one, 1, -1), self.n)
                camp[ties.vertex] = majority[ties.vertex] > 0
            else:
                camp[ties.vertex] = camp[ties.neighbour]
        return camp


def reduced(edges: Edges, most: int | None) -> Reduction:
    """Apply the rules to a graph with whole weights. `most` is the most camps allowed, or None for any number."""
    n = edges.n
    edges, certain_cost = summed(n, edges.u, edges.v, edges.values)
    deciding_ties = []
    for _ in range(_MOST_PASSES):
        if most is None:
            part = friendly_parts(edges)
            edges = edges.subset(part[edges.u] == part[edges.v])
        n_left = np.count_nonzero(edges.degree())
        removed, ties = _removable_vertices(edges, most)
        if np.count_nonzero(removed) <= _WORTHWHILE_SHARE * n_left:
            break
        new_ties, deciding = _replacements(ties, n, most)
        deciding_ties.append(deciding)

        stays = ~(removed[edges.u] | removed[edges.v])
        old_ties = _Ties(edges.u, edges.v, edges.values).subset(stays)
        edges, cancelled = summed(n, *_joined([old_ties, new_ties]))
        certain_cost += cancelled
    return Reduction(_without_lone_vertices(edges), certain_cost, n, most, deciding_ties)


def summed(n: int, u: Array, v: Array, weight: Array) -> tuple[Edges, float]:
    """Return the undirected graph with one edge for each pair, and the cost of the parts that cancel."""
    pair, first = number_pairs(u, v, n)
    total = np.bincount(pair, weight, len(first)).astype(float)
    cancelled = (np.abs(weight).sum() - np.abs(total).sum()) / 2
    edges = Edges(u[first], v[first], total < 0, np.arange(n), np.arange(len(first)), weight=total)
    return edges.subset(total != 0), float(cancelled)


def _removable_vertices(edges: Edges, most: int | None) -> tuple[Array, _Ties]:
    """Return a mask of vertices that a rule removes, and their ties. No two of them are neighbours."""
    sizes = np.abs(edges.values)
    strength = edges.degree(sizes)
    may_lead = sizes if most == 2 else edges.values
    removable = edges.degree() == 3 if most == 2 else np.zeros(edges.n, bool)
    for end in (edges.u, edges.v):
        removable[end[2 * may_lead >= strength[end]]] = True

    # Of two neighbours, one waits. In the order of their numbers, a path would lose only one vertex in each pass.
    clash = removable[edges.u] & removable[edges.v]
    u = edges.u[clash]
    v = edges.v[clash]
    rank = np.arange(edges.n, dtype=np.int64) * _SCRAMBLER % 2**32
    removable[np.where(rank[u] < rank[v], u, v)] = False

    from_u = _Ties(edges.u, edges.v, edges.values).subset(removable[edges.u])
    from_v = _Ties(edges.v, edges.u, edges.values).subset(removable[edges.v])
    return removable, _joined([from_u, from_v])


def _replacements(ties: _Ties, n: int, most: int | None) -> tuple[_Ties, _Ties]:
    """Return the edges that replace the ties of removed vertices, and the ties that decide those vertices' camps."""
    sizes = np.abs(ties.weight)
    strength = np.bincount(ties.vertex, sizes, n)
    may_lead = sizes if most == 2 else ties.weight
    candidates = np.flatnonzero(2 * may_lead >= strength[ties.vertex])
    followers, first = np.unique(ties.vertex[candidates], return_index=True)  # Two equal ties could both lead.
    leading = candidates[first]

    leading_tie = np.full(n, -1)
    leading_tie[followers] = leading
    lead = leading_tie[ties.vertex]
    in_star = lead < 0
    moves = ~in_star & (lead != np.arange(len(lead)))
    leader = ties.subset(lead[moves])
    moved = _Ties(leader.neighbour, ties.neighbour[moves], np.sign(leader.weight) * ties.weight[moves])

    stars = ties.subset(in_star)
    return _joined([moved, *_triangles(stars)]), _joined([ties.subset(leading), stars])


def _triangles(stars: _Ties) -> list[_Ties]:
    """Return the three sides of the triangles that replace stars.

    No edge of a star outweighs the other two, so its centre obeys the majority and pays for the edge that is outvoted.
    If the sizes are p, q and r, the side between the first two neighbours gets (p + q - r) / 2, and so on. Then the two
    sides at an outvoted neighbour add up to its edge's size. Halves are rounded down, which can only lower the index.
    """
    by_centre = np.argsort(stars.vertex, kind="stable")
    neighbour = stars.neighbour[by_centre].reshape(-1, 3)
    weight = stars.weight[by_centre].reshape(-1, 3)
    size = np.abs(weight)
    sides = []
    for first, second, opposite in ((0, 1, 2), (0, 2, 1), (1, 2, 0)):
        side_size = (size[:, first] + size[:, second] - size[:, opposite]) // 2
        sign = np.sign(weight[:, first]) * np.sign(weight[:, second])
        sides.append(_Ties(neighbour[:, first], neighbour[:, second], sign * side_size))
    return sides


def _joined(parts: list[_Ties]) -> _Ties:
    return _Ties(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _without_lone_vertices(edges: Edges) -> Edges:
    has_edge = edges.degree() > 0
    number = np.cumsum(has_edge) - 1
    vertices = np.flatnonzero(has_edge)
    return Edges(number[edges.u], number[edges.v], edges.negative, vertices, np.arange(edges.m), weight=edges.weight)
