"""For one signing: sums over its triangles and squares, in all and at each edge, without listing a cycle.

Each edge has a value and a *typical size*. Call the product of a cycle's values P. The kernels walk the graph as those
of `cycle_sums` do. Two paths with the same ends make a square, so the squares through a path with the product x sum to
x times the sum of the other paths of its group.

``values[edge]`` holds the value and the typical size, and ``by_edge[edge]`` gets the sums of P and of |P|.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import helper, kernel
from .._numerics.arrays import Array
from .._numerics.team import Team
from .adjacency import Adjacency
from .topology import Topology
from .walks import Scratch, group_paths, mark, scratch, shared, unmark

# Cycles of different tasks share edges. So the tasks are dealt into a fixed number of hands, each with its own sums.
# The order of additions then does not depend on the number of threads.
_HANDS = 2

Terms = tuple[float, float, float, float, float, float]


class CycleMoments(NamedTuple):
    """Sums over the cycles of one shape."""

    n_cycles: float
    products: float  # Of P.
    sizes: float  # Of |P|.
    squares: float  # Of P^2.
    signed_squares: float  # Of P |P|.
    typical_sizes: float  # Of the product of the typical sizes.
    products_by_edge: Array
    sizes_by_edge: Array


_N_TERMS = 6


@helper
def _terms(x: float, typical: float) -> Terms:
    """Return what a cycle adds to the six sums. The terms of a cycle are the products of those of its parts."""
    return 1.0, x, abs(x), x * x, x * abs(x), typical


@helper
def _plus(a: Terms, b: Terms) -> Terms:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3], a[4] + b[4], a[5] + b[5]


@helper
def _times(a: Terms, b: Terms) -> Terms:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3], a[4] * b[4], a[5] * b[5]


@helper
def _path_terms(g: Adjacency, values: Array, work: Scratch, path: int) -> Terms:
    near = g.edge[work.near[np.uint64(path)]]
    far = g.edge[work.far[np.uint64(path)]]
    return _terms(values[near, 0] * values[far, 0], values[near, 1] * values[far, 1])


@helper
def _add_at_slot(g: Adjacency, by_edge: Array, slot: int, product: float, size: float) -> None:
    by_edge[g.edge[slot], 0] += product
    by_edge[g.edge[slot], 1] += size


@helper
def _add_at_path(g: Adjacency, by_edge: Array, work: Scratch, path: int, product: float, size: float) -> None:
    _add_at_slot(g, by_edge, work.near[np.uint64(path)], product, size)
    _add_at_slot(g, by_edge, work.far[np.uint64(path)], product, size)


@kernel
def _triangles(g: Adjacency, values: Array, work: Scratch, first: int, last: int, by_edge: Array) -> Terms:
    """Sum over the triangles whose lowest vertex is one from `first` up to `last`."""
    total = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            base = _terms(values[g.edge[slot], 0], values[g.edge[slot], 1])
            for path in range(shared(g, work, g.upper[v], g.start[v + 1])):
                triangle = _times(base, _path_terms(g, values, work, path))
                total = _plus(total, triangle)
                _add_at_slot(g, by_edge, slot, triangle[1], triangle[2])
                _add_at_path(g, by_edge, work, path, triangle[1], triangle[2])
        unmark(g, work, g.upper[u], g.start[u + 1])
    return total


@kernel
def _squares(g: Adjacency, values: Array, work: Scratch, first: int, last: int, by_edge: Array) -> Terms:
    """Sum over the squares whose highest vertex is one from `first` up to `last`."""
    total = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for u in range(first, last):
        if g.upper[u] - g.start[u] < 2:
            continue
        for group in range(group_paths(g, work, u)):
            paths = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
            for path in range(work.bounds[group], work.bounds[group + 1]):
                this_path = _path_terms(g, values, work, path)
                total = _plus(total, _times(this_path, paths))
                paths = _plus(paths, this_path)
            for path in range(work.bounds[group], work.bounds[group + 1]):
                x = _path_terms(g, values, work, path)[1]
                _add_at_path(g, by_edge, work, path, x * (paths[1] - x), abs(x) * (paths[2] - abs(x)))
    return total


def cycle_moments(topology: Topology, values: Array, typical_sizes: Array, team: Team) -> list[CycleMoments]:
    """Return the sums over the triangles, and those over the squares."""
    g = topology.graph
    ordered = np.column_stack([values, typical_sizes]).astype(np.float64)[topology.origin]

    def of_shape(shape: str) -> CycleMoments:
        add = _triangles if shape == "triangles" else _squares
        tasks = topology.tasks(shape)

        def play(hand: int) -> tuple[Array, Array]:
            totals = np.zeros(_N_TERMS)
            by_edge = np.zeros(ordered.shape)
            for task in tasks[hand::_HANDS]:
                team.check()
                totals += add(g, ordered, team.own(scratch, g), task.first, task.last, by_edge)
            return totals, by_edge

        totals = np.zeros(_N_TERMS)
        by_edge = np.zeros(ordered.shape)
        for totals_of_hand, by_edge_of_hand in team.map(play, range(_HANDS)):
            totals += totals_of_hand
            by_edge[topology.origin] += by_edge_of_hand
        return CycleMoments._make([*totals.tolist(), *by_edge.T])

    return [of_shape("triangles"), of_shape("squares")]
