"""The adjacency lists that the counting kernels walk."""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, kernel


class Adjacency(NamedTuple):
    """Sorted neighbour lists, end to end. A position in them is a *slot*, so an edge has two.

    Vertices are numbered by rising degree. No vertex then has more than sqrt(2E) neighbours above it, and scanning
    the lower end of every edge costs O(E^1.5) at worst.
    """

    start: Array  # The slots of v are start[v] up to start[v + 1].
    upper: Array  # Those from upper[v] on lead to vertices above v.
    neighbour: Array  # By slot.
    edge: Array  # By slot. Edges are numbered in the order of their slots at the lower end.


def build(n: int, u: Array, v: Array) -> tuple[Adjacency, Array]:
    """Return a simple graph's adjacency, and for each edge of it that edge's position in `u` and `v`."""
    degree = np.bincount(u, minlength=n) + np.bincount(v, minlength=n)
    order = np.argsort(degree, kind="stable")
    rank = np.empty(n, np.uint32)
    rank[order] = np.arange(n)
    low, high = np.minimum(rank[u], rank[v]), np.maximum(rank[u], rank[v])
    start = np.concatenate([[0], np.cumsum(degree[order])]).astype(np.int64)
    upper = start[:-1] + np.bincount(high, minlength=n)
    graph = Adjacency(start, upper, np.empty(2 * len(u), np.uint32), np.empty(2 * len(u), np.uint32))
    origin = np.empty(len(u), np.int64)
    _fill(graph, low, high, np.empty(n, np.int64), origin)
    return graph, origin


@kernel
def _fill(g: Adjacency, low: Array, high: Array, free: Array, origin: Array) -> None:
    """Sort the lists by copying them across twice: entries written in the order of their vertices arrive sorted."""
    n = len(g.upper)
    for v in range(n):
        free[v] = g.start[v]
    for position in range(len(low)):
        slot = free[high[position]]
        g.neighbour[slot], g.edge[slot] = low[position], position
        free[high[position]] += 1
    for v in range(n):
        for slot in range(g.start[v], g.upper[v]):
            below = g.neighbour[slot]
            g.neighbour[free[below]], g.edge[free[below]] = v, g.edge[slot]
            free[below] += 1
    edge = 0
    for v in range(n):
        free[v] = g.start[v]
        for slot in range(g.upper[v], g.start[v + 1]):
            origin[edge] = g.edge[slot]
            g.edge[slot] = edge
            edge += 1
    for v in range(n):
        for slot in range(g.upper[v], g.start[v + 1]):
            above = g.neighbour[slot]
            g.neighbour[free[above]], g.edge[free[above]] = v, g.edge[slot]
            free[above] += 1
