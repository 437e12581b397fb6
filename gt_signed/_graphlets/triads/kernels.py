"""The kernels that count triads on the skeleton.

Closed triads are its triangles, which are listed. Open ones follow from the pairs of edges at each vertex.

In a batch, edge e of the skeleton has two rows of `bits`: row 2 e for its upward arc, and row 2 e + 1 for its downward
one. So in a triangle u < v < w, the rows of the edges uv, uw and vw are its six arcs in the order of a code. The row of
an absent arc holds no meaning. `present` is that of `Skeleton`, and says which arcs exist.
"""

from typing import NamedTuple

import numpy as np

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, filled, prefetch, spread, store, widen
from ..adjacency import Adjacency
from ..batch.counters import count_fed, drain, queue_position
from ..batch.lanes import ALL_SET, LANES, SLAB, add_slab, load_bits, load_lanes, load_slab, times
from ..walks import Scratch, mark, shared, unmark
from .skeleton import DOWN, N_EDGE_KINDS, N_STATES, UP

N_ARCS = 6

# The states of an arc.
_ABSENT = 0
_POSITIVE = 1
_NEGATIVE = 2


class Sorting(NamedTuple):
    """Where each triangle is counted.

    A triangle's *outline* is a number with a bit set for each of the six arcs that it has. Its *signing* has a bit for
    each of those arcs only, in the same order, which is set if the arc is negative.
    """

    triad_type: Array  # By outline: the position of its type among the closed types.
    counter: Array  # By outline and signing: the position of its class among those of that type.
    offset: Array  # By type: where its classes start among the closed classes. The last entry is their number.


class Space(NamedTuple):
    """One thread's working space for `count_closed_batch`."""

    states: tuple[Array, ...]  # By type: its carry-save counters, one for each class.
    fed: Array  # By type: how many masks each of its counters has had.
    masks: Array  # By signing: the samples that give the current triangle that signing.


@kernel
def count_closed(g: Adjacency, kind: Array, work: Scratch, first: int, last: int, codes: Array) -> None:
    """Add one signing's triangles u < v < w to ``codes[kind of uv, kind of uw, kind of vw]``.

    `kind` holds each edge's kind, as seen from its lower end.
    """
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            n_apexes = shared(g, work, g.upper[v], g.start[v + 1])
            for k in range(n_apexes):
                uv = g.edge[slot]
                uw = g.edge[work.near[k]]
                vw = g.edge[work.far[k]]
                codes[kind[uv], kind[uw], kind[vw]] += 1
        unmark(g, work, g.upper[u], g.start[u + 1])


@helper
def _split_by_signing(bits: Array, sides: tuple[int, int, int], outline: int, masks: Array) -> int:
    """Fill `masks` for the triangle with the edges `sides`, and return how many signings it has.

    We start from one mask that holds every sample. Each arc then splits every mask in two, by that arc's sign.
    """
    every_sample = filled(load_bits(masks, (0, 0)), ALL_SET)
    store(masks, (0, 0), every_sample)
    n_signings = 1
    for arc in range(N_ARCS):
        if (outline >> arc) & 1:
            edge = sides[arc >> 1]
            direction = arc & 1
            negative = load_bits(bits, (2 * edge + direction, 0))
            positive = negative ^ ALL_SET
            for signing in range(n_signings):
                mask = load_bits(masks, (signing, 0))
                store(masks, (signing + n_signings, 0), mask & negative)
                store(masks, (signing, 0), mask & positive)
            n_signings *= 2
    return n_signings


@helper
def _feed_classes(state: Array, fed: int, counter_of: Array, outline: int, masks: Array, n_signings: int) -> int:
    """Give each class of one type the union of the masks of its signings, and return the new value of `fed`."""
    position = queue_position(fed)
    no_sample = filled(load_bits(masks, (0, 0)), 0)
    for counter in range(state.shape[1]):
        store(state, (0, counter, position, 0), no_sample)
    for signing in range(n_signings):
        index = (0, counter_of[outline, signing], position, 0)
        store(state, index, load_bits(state, index) | load_bits(masks, (signing, 0)))
    return count_fed(state, fed)


@kernel
def count_closed_batch(
    g: Adjacency,
    bits: Array,
    present: Array,
    sorting: Sorting,
    work: Scratch,
    space: Space,
    first: int,
    last: int,
    classes: Array,
) -> None:
    """Add the triangles u < v < w to ``classes[closed class, lane]``.

    A triangle's type is the same in every sample. So each type has its own counters, and a triangle feeds only those.
    """
    states, fed, masks = space
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            n_apexes = shared(g, work, g.upper[v], g.start[v + 1])
            for k in range(n_apexes):  # The edges vw lie all over memory, so ask for them early.
                prefetch(bits, (2 * np.int64(g.edge[work.far[k]]), 0))
            for k in range(n_apexes):
                uv = np.int64(g.edge[slot])
                uw = np.int64(g.edge[work.near[k]])
                vw = np.int64(g.edge[work.far[k]])
                outline = present[uv] | (present[uw] << 2) | (present[vw] << 4)
                n_signings = _split_by_signing(bits, (uv, uw, vw), outline, masks)
                triad_type = sorting.triad_type[outline]
                state = states[triad_type]
                fed[triad_type] = _feed_classes(state, fed[triad_type], sorting.counter, outline, masks, n_signings)
        unmark(g, work, g.upper[u], g.start[u + 1])

    for triad_type in range(len(states)):
        first_class = sorting.offset[triad_type]
        drain(states[triad_type], fed[triad_type], classes[first_class:])
        fed[triad_type] = 0


@helper
def _possible_states(present: int, direction: int) -> range:
    """Return the states that one arc of an edge can take in a sample."""
    exists = (present >> direction) & 1
    lowest = _POSITIVE if exists else _ABSENT
    highest = _NEGATIVE if exists else _ABSENT
    return range(lowest, highest + 1)


@helper
def _samples_in_state(negative: Vec, state: int) -> Vec:
    """Return the samples in which an arc has one of its possible states, given those in which it is negative."""
    if state == _ABSENT:
        return filled(negative, ALL_SET)
    if state == _POSITIVE:
        return negative ^ ALL_SET
    return negative


@helper
def _count_kinds(g: Adjacency, bits: Array, present: Array, u: int, counts: Array) -> int:
    """Set ``counts[kind, lane]`` to the number of edges of each kind at u.

    Most vertices can have only a few kinds, so the other rows are not even cleared. Return a number that has a bit set
    for each row that was written.
    """
    written = 0
    for slot in range(g.start[u], g.start[u + 1]):
        edge = np.int64(g.edge[slot])
        leads_down = slot < g.upper[u]
        leaving = DOWN if leads_down else UP
        entering = UP if leads_down else DOWN
        leaving_negative = load_bits(bits, (2 * edge + leaving, 0))
        entering_negative = load_bits(bits, (2 * edge + entering, 0))
        leaving_states = _possible_states(present[edge], leaving)
        entering_states = _possible_states(present[edge], entering)
        for leaving_state in leaving_states:
            for entering_state in entering_states:
                kind = N_STATES * leaving_state + entering_state
                leaving_fits = _samples_in_state(leaving_negative, leaving_state)
                entering_fits = _samples_in_state(entering_negative, entering_state)
                more = widen(spread(leaving_fits & entering_fits), np.uint32)
                if (written >> kind) & 1:
                    store(counts, (kind, 0), load_lanes(counts, (kind, 0)) + more)
                else:
                    store(counts, (kind, 0), more)
                written |= 1 << kind
    return written


@helper
def _add_pairs(counts: Array, a: int, b: int, pairs: Array) -> None:
    """Add to ``pairs[a, b]`` the ways to choose two edges, one of kind a and one of kind b."""
    for lane in range(0, LANES, SLAB):
        n_a = load_slab(counts, (a, lane))
        n_b = load_slab(counts, (b, lane))
        n_pairs = times(n_a, n_b)
        if a == b:  # An edge makes no pair with itself, and each pair was counted in both orders.
            n_pairs = (n_pairs - widen(n_a, np.int64)) >> 1
        add_slab(pairs, (a, b, lane), n_pairs)


@kernel
def count_pairs_batch(
    g: Adjacency, bits: Array, present: Array, counts: Array, first: int, last: int, pairs: Array
) -> None:
    """Add to ``pairs[a, b, lane]``, for a <= b, the pairs of edges of those kinds at each vertex.

    `counts` is working space, with a row of lanes for each kind.
    """
    for u in range(first, last):
        degree = g.start[u + 1] - g.start[u]
        if degree < 2:
            continue
        written = _count_kinds(g, bits, present, u, counts)
        for a in range(1, N_EDGE_KINDS):
            for b in range(a, N_EDGE_KINDS):
                if (written >> a) & (written >> b) & 1:
                    _add_pairs(counts, a, b, pairs)
