"""A graph made ready for the counting kernels, with its vertices cut into short tasks."""

import math
from functools import cached_property
from itertools import pairwise

import numpy as np

from .._core.edges import Array, Edges
from . import adjacency

_TASK = 1_500_000  # The steps in a task: some tens of milliseconds, so threads stay level and Ctrl-C is heard.
_MAX_EDGES = 2**30  # Slots are 32-bit. Below this, no count but that of stars can pass 2^63.


class Topology:
    """Adjacency lists, and an estimate of each pass's steps at each vertex."""

    def __init__(self, edges: Edges) -> None:
        if edges.m >= _MAX_EDGES:
            raise OverflowError(f"The census takes fewer than {_MAX_EDGES:,} edges. Analyse a part of the graph.")
        self.graph, self.origin = adjacency.build(edges.n, edges.u, edges.v)
        self.degree = np.diff(self.graph.start)
        self._tasks: dict[str, list[tuple[int, int, float]]] = {}

    def by_slot(self, values: Array) -> Array:
        return values[self.origin].take(self.graph.edge)

    def sum_slots(self, values: Array, first: Array, last: Array) -> Array:
        running = np.zeros(len(values) + 1, np.int64)
        np.cumsum(values, out=running[1:])
        return np.asarray(running[last] - running[first])

    def refuse_overflow(self) -> None:
        degrees, counts = np.unique(self.degree, return_counts=True)
        stars = sum(math.comb(int(degree), 3) * int(count) for degree, count in zip(degrees, counts, strict=True))
        if stars >= 2**63:
            raise OverflowError(
                f"The graph has {stars:,} stars, more than a 64-bit integer holds. "
                f"Use max_size=3, or filter out the hub of degree {degrees[-1]:,}."
            )

    @cached_property
    def _scan_down(self) -> Array:
        """The steps of scanning the whole list of each lower neighbour."""
        g = self.graph
        return self.sum_slots(self.degree.take(g.neighbour), g.start[:-1], g.upper)

    @cached_property
    def _scan_up(self) -> Array:
        """The steps of scanning the upper list of each upper neighbour."""
        g = self.graph
        return self.sum_slots((g.start[1:] - g.upper).take(g.neighbour), g.upper, g.start[1:])

    def _steps(self, walk: str) -> Array:
        above = self.graph.start[1:] - self.graph.upper
        if walk == "stars":
            return self.degree + 20 * (self.degree > 1)
        if walk == "triangles":
            return self._scan_up / 3 + above
        if walk == "edges":
            return self._scan_down / 2 + 100 * (self.degree - above)
        if walk == "squares":
            return self._scan_down + self.degree
        triples = above * (above - 1.0) * (above - 2) / 6
        return np.asarray(self._scan_up / 3 + np.minimum(triples, self._scan_up * above / 3) / 4)

    def tasks(self, walk: str) -> list[tuple[int, int, float]]:
        """Return (first vertex, last vertex, steps) for each task of a pass. They depend on the graph alone."""
        if walk not in self._tasks:
            before = np.concatenate([[0], np.cumsum(self._steps(walk), dtype=float)])
            cuts = np.union1d(np.flatnonzero(np.diff(before // _TASK)) + 1, [0, len(self.degree)]).tolist()
            self._tasks[walk] = [(a, b, float(before[b] - before[a]) + 1) for a, b in pairwise(cuts)]
        return self._tasks[walk]
