"""The adjacency lists that the counting kernels walk."""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, kernel


class Adjacency(NamedTuple):
    """The sorted lists of every vertex's neighbours, laid end to end.

    A position in these lists is a *slot*. An edge has two slots, one in the list of each end. The list of vertex v is::

        start[v]              upper[v]              start[v + 1]
        | neighbours below v  | neighbours above v  |

    Vertices are numbered by rising degree. No vertex then has more than sqrt(2E) neighbours above it, and scanning
    the list of the lower end of every edge costs O(E^1.5) at worst.
    """

    start: Array  # By vertex, with one more entry at the end: its first slot.
    upper: Array  # By vertex: its first slot that leads to a higher vertex.
    neighbour: Array  # By slot: the vertex that it leads to.
    edge: Array  # By slot: its edge. Edges are numbered in the order of their slots at the lower end.


def build(n: int, u: Array, v: Array) -> tuple[Adjacency, Array]:
    """Return a simple graph's adjacency, and for each edge of it that edge's position in `u` and `v`."""
    n_edges = len(u)
    degree = np.bincount(u, minlength=n) + np.bincount(v, minlength=n)
    by_degree = np.argsort(degree, kind="stable")
    new_number = np.empty(n, np.uint32)
    new_number[by_degree] = np.arange(n)
    low = np.minimum(new_number[u], new_number[v])
    high = np.maximum(new_number[u], new_number[v])

    start = np.concatenate([[0], np.cumsum(degree[by_degree])]).astype(np.int64)
    n_below = np.bincount(high, minlength=n)
    graph = Adjacency(
        start=start,
        upper=start[:-1] + n_below,
        neighbour=np.empty(2 * n_edges, np.uint32),
        edge=np.empty(2 * n_edges, np.uint32),
    )
    origin = np.empty(n_edges, np.int64)
    next_free = np.empty(n, np.int64)
    _fill(graph, low, high, next_free, origin)
    return graph, origin


@kernel
def _fill(g: Adjacency, low: Array, high: Array, next_free: Array, origin: Array) -> None:
    """Fill `g.neighbour`, `g.edge` and `origin`, given the lower and the higher end of each edge.

    The lists get sorted without a comparison. If we visit the vertices in order, and write each one into the lists of
    its neighbours, then those lists come out sorted. ``next_free[v]`` is the slot of v that is written next.
    """
    n = len(g.upper)

    # Write the lower part of each list, in any order. For now, `g.edge` holds positions in `low` and `high`.
    for v in range(n):
        next_free[v] = g.start[v]
    for position in range(len(low)):
        slot = next_free[high[position]]
        g.neighbour[slot] = low[position]
        g.edge[slot] = position
        next_free[high[position]] += 1

    # Copy the lower parts across to the upper parts, which arrive sorted.
    for v in range(n):
        for slot in range(g.start[v], g.upper[v]):
            below = g.neighbour[slot]
            copy = next_free[below]
            g.neighbour[copy] = v
            g.edge[copy] = g.edge[slot]
            next_free[below] += 1

    # Number the edges in the order of the upper parts.
    edge = 0
    for v in range(n):
        next_free[v] = g.start[v]
        for slot in range(g.upper[v], g.start[v + 1]):
            origin[edge] = g.edge[slot]
            g.edge[slot] = edge
            edge += 1

    # Copy the upper parts back to the lower parts, which now arrive sorted too.
    for v in range(n):
        for slot in range(g.upper[v], g.start[v + 1]):
            above = g.neighbour[slot]
            copy = next_free[above]
            g.neighbour[copy] = v
            g.edge[copy] = g.edge[slot]
            next_free[above] += 1
