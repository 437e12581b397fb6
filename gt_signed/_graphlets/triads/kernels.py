"""Triads, on the undirected graph of the pairs that have an arc.

Edge e of it has the rows 2e, for the arc from its lower to its higher vertex, and 2e + 1. So the rows of the edges uv,
uw and vw of a triangle u < v < w spell its code. Closed triads are listed. Open ones follow from the pairs of edges at
each vertex, which are of eight kinds: 3 times the state of the arc that leaves, plus that of the arc that enters.
"""

from typing import Any, NamedTuple

import numpy as np

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, filled, prefetch, spread, store, widen
from ..adjacency import Adjacency
from ..batch.counters import count_fed, drain
from ..batch.lanes import LANES, SLAB, add_slab, load_bits, load_lanes, load_slab, times
from ..walks import Scratch, mark, shared, unmark


@kernel
def count_closed(g: Adjacency, state: Array, work: Scratch, first: int, last: int, codes: Array) -> None:
    """Add one signing's triangles to codes[ab ba, ac ca, bc cb]. `state` is 3 times row 2e's plus row 2e + 1's."""
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            for k in range(shared(g, work, g.upper[v], g.start[v + 1])):
                codes[state[g.edge[slot]], state[g.edge[work.near[k]]], state[g.edge[work.far[k]]]] += 1
        unmark(g, work, g.upper[u], g.start[u + 1])


class Sorting(NamedTuple):
    """Where each triangle is counted. Its *outline* has a bit for each of the six arcs that it has."""

    kind: Array  # By outline: which of the closed types it is.
    counter: Array  # By outline and by the bits of its negative arcs, in order: the class within that type.
    offset: Array  # Where each type's classes start.


@kernel
def count_closed_batch(
    g: Adjacency,
    bits: Array,
    present: Array,
    sorting: Sorting,
    work: Scratch,
    space: tuple[Any, ...],
    first: int,
    last: int,
    classes: Array,
) -> None:
    """Split the samples by each arc's sign in turn, and feed the masks to the counters of the triangle's type."""
    states, fed, masks = space
    none = filled(load_bits(masks, (0, 0)), 0)
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            found = shared(g, work, g.upper[v], g.start[v + 1])
            for k in range(found):
                prefetch(bits, (2 * np.int64(g.edge[work.far[k]]), 0))
            for k in range(found):
                sides = np.int64(g.edge[slot]), np.int64(g.edge[work.near[k]]), np.int64(g.edge[work.far[k]])
                outline, size = present[sides[0]] | present[sides[1]] << 2 | present[sides[2]] << 4, 1
                store(masks, (0, 0), none ^ -1)
                for arc in range(6):
                    if outline >> arc & 1:
                        negative = load_bits(bits, (2 * sides[arc >> 1] + (arc & 1), 0))
                        for j in range(size):
                            mask = load_bits(masks, (j, 0))
                            store(masks, (j + size, 0), mask & negative)
                            store(masks, (j, 0), mask & (negative ^ -1))
                        size *= 2
                kind = sorting.kind[outline]
                state, at = states[kind], fed[kind] & 15
                for counter in range(state.shape[1]):
                    store(state, (0, counter, at, 0), none)
                for j in range(size):
                    cell = 0, sorting.counter[outline, j], at, 0
                    store(state, cell, load_bits(state, cell) | load_bits(masks, (j, 0)))
                fed[kind] = count_fed(state, fed[kind])
        unmark(g, work, g.upper[u], g.start[u + 1])
    for kind in range(len(states)):
        drain(states[kind], fed[kind], classes[sorting.offset[kind] :])
        fed[kind] = 0


@helper
def _tally(counts: Array, kind: int, mask: Vec, fresh: int) -> int:
    """Add a mask to a kind's lanes, and return the bit that says that those are in use."""
    more = widen(spread(mask), np.uint32)
    store(counts, (kind, 0), more if fresh >> kind & 1 == 0 else load_lanes(counts, (kind, 0)) + more)
    return 1 << kind


@kernel
def count_pairs_batch(
    g: Adjacency, bits: Array, present: Array, counts: Array, first: int, last: int, pairs: Array
) -> None:
    """Add to pairs[a, b], for a <= b, the pairs of edges of those kinds at each vertex."""
    for u in range(first, last):
        used = 0
        for slot in range(g.start[u], g.start[u + 1] if g.start[u + 1] - g.start[u] > 1 else 0):
            edge, down = np.int64(g.edge[slot]), int(slot < g.upper[u])
            leaving, entering = load_bits(bits, (2 * edge + down, 0)), load_bits(bits, (2 * edge + 1 - down, 0))
            leaves, enters = present[edge] >> down & 1, present[edge] >> 1 - down & 1
            for a in range(leaves, 1 + 2 * leaves):
                for b in range(enters, 1 + 2 * enters):
                    mask = filled(leaving, -1)
                    mask = mask & (leaving ^ a - 2) if a else mask
                    mask = mask & (entering ^ b - 2) if b else mask
                    used |= _tally(counts, 3 * a + b, mask, used)
        for a in range(1, 9):
            for b in range(a, 9):
                for lane in range(0, LANES * (used >> a & used >> b & 1), SLAB):
                    x, y = load_slab(counts, (a, lane)), load_slab(counts, (b, lane))
                    add_slab(pairs, (a, b, lane), times(x, y) if a < b else (times(x, x) - widen(x, np.int64)) >> 1)
