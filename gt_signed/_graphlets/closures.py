"""Counting how triangles were closed, for 512 signings in one walk of the graph.

In a triangle whose three edges have different times, the newest edge *closed* it. Such a triangle falls into one of
eight classes by the signs of its middle, its oldest and its newest edge, and the class has the number
4 middle + 2 oldest + newest, with 1 for negative. Two more counts are the same in every signing: the triangles with two
equal times, and those with an edge that has no time.

The kernel walks the triangles as the census does, and feeds a mask for each count to the counters of `batch.counters`.
``age[slot]`` is the rank of that edge's time, or `NO_TIME`.
"""

import numpy as np

from .._base.progress import Advance
from .._graph.edges import Edges
from .._jit.compile import aligned_zeros, helper, kernel
from .._jit.vector import Vec, filled
from .._numerics.arrays import Array
from .._numerics.team import Team
from .adjacency import Adjacency
from .batch.counters import counters, drain, feed
from .batch.lanes import ALL_SET, ROW, signs
from .batch.packing import by_sample, packed_bits
from .topology import Task, Topology
from .walks import Scratch, mark, scratch, shared, unmark

NO_TIME = -1
N_CLASSES = 8
WITH_EQUAL_TIMES = 8  # The columns that follow the classes.
WITHOUT_TIME = 9
N_COUNTS = 10


@helper
def _in_order(age: Array, a: int, b: int, c: int) -> tuple[int, int, int]:
    """Return three slots from the oldest to the newest."""
    if age[a] > age[b]:
        a, b = b, a
    if age[b] > age[c]:
        b, c = c, b
    if age[a] > age[b]:
        a, b = b, a
    return a, b, c


@helper
def _masks(g: Adjacency, bits: Array, age: Array, oldest: int, middle: int, newest: int) -> tuple[Vec, ...]:
    """Return a mask for each count. Every signing is set in exactly one of them."""
    oldest_negative = signs(g, bits, oldest)
    middle_negative = signs(g, bits, middle)
    newest_negative = signs(g, bits, newest)
    nobody = filled(oldest_negative, 0)
    everybody = filled(oldest_negative, ALL_SET)

    lacks_time = age[oldest] == NO_TIME
    has_equal_times = not lacks_time and (age[oldest] == age[middle] or age[middle] == age[newest])
    counted = nobody if lacks_time or has_equal_times else everybody

    friend = counted & (middle_negative ^ ALL_SET)
    foe = counted & middle_negative
    oldest_positive = oldest_negative ^ ALL_SET
    newest_positive = newest_negative ^ ALL_SET
    return (
        friend & oldest_positive & newest_positive,
        friend & oldest_positive & newest_negative,
        friend & oldest_negative & newest_positive,
        friend & oldest_negative & newest_negative,
        foe & oldest_positive & newest_positive,
        foe & oldest_positive & newest_negative,
        foe & oldest_negative & newest_positive,
        foe & oldest_negative & newest_negative,
        everybody if has_equal_times else nobody,
        everybody if lacks_time else nobody,
    )


@kernel
def _count_closures(
    g: Adjacency, bits: Array, age: Array, work: Scratch, state: Array, first: int, last: int, counts: Array
) -> None:
    """Add to ``counts[column, lane]`` the triangles whose lowest vertex is one from `first` up to `last`."""
    fed = 0
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            for k in range(shared(g, work, g.upper[v], g.start[v + 1])):
                oldest, middle, newest = _in_order(age, np.int64(slot), np.int64(work.near[k]), np.int64(work.far[k]))
                fed = feed(state, fed, _masks(g, bits, age, oldest, middle, newest))
        unmark(g, work, g.upper[u], g.start[u + 1])
    drain(state, fed, counts)


class Closures:
    """Counts closed triangles in any signing of one graph, given each edge's time, which is NaN if it has none."""

    def __init__(self, times: Array) -> None:
        known = ~np.isnan(times)
        self._age = np.full(len(times), NO_TIME, np.int32)
        _, self._age[known] = np.unique(times[known], return_inverse=True)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        """Return ``counts[sample, column]`` for signings that are given as to the census."""
        topology = edges.derived(Topology)
        g = topology.graph
        bits = packed_bits(words, topology.origin, team)
        age = topology.by_slot(self._age)
        tasks = topology.tasks("triangles")
        all_steps = sum(task.steps for task in tasks)

        def run(task: Task) -> Array:
            counts = aligned_zeros((N_COUNTS, ROW), np.int64)
            _count_closures(g, bits, age, team.own(scratch, g), counters(N_COUNTS), task.first, task.last, counts)
            return counts

        totals = np.zeros((N_COUNTS, ROW), np.int64)
        for task, counts in zip(tasks, team.map(run, tasks), strict=True):
            totals += counts
            advance(task.steps / all_steps)
        return by_sample(totals, len(words))
