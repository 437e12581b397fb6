"""A Markov chain on the signings that share their signed degrees.

A move flips a random edge at a random vertex, and walks on from its other end. There it flips an edge of the sign
just written, chosen uniformly and counting the edge it came by, which restores that vertex and upsets the next. It
ends on restoring the vertex where it began. The reverse walk has the same number of choices at each vertex, so the
chain is symmetric.

Each vertex keeps its positive edges in its first slots and its negative ones in the rest. An edge's sign is where it
sits, and a step through a vertex swaps the edge that came with the edge that leaves. A chain waits on
memory, so it holds only each slot's twin, the other slot of the same edge. Which edge that is follows from the two
ends.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, kernel, subroutine
from .._jit.splitmix import random_below
from .._jit.vector import bit_count, prefetch

# Where a chain stands between turns: the slot that its move left from, the slot that it leaves by next, the slot to
# swap with that, the vertex where the move began, the part that it is in, and the moves left there.
HOLE, LEAVING, PARTNER, ORIGIN, PART, LEFT = range(6)


class Sides(NamedTuple):
    """Side 2v is the positive slots of v, and side 2v + 1 the negative ones. None is empty, as all edges are free."""

    bounds: Array  # Where each starts.
    starts: Array  # For every 64 slots: a bit where a side starts, and the last side that starts before them.


class Worms(NamedTuple):
    """Independent chains on one graph."""

    twins: Array  # [chain, slot]
    seeds: Array  # Each one's generator.
    places: Array  # [chain, HOLE and so on]


@helper
def _side(sides: Sides, slot: int) -> int:
    block = np.uint64(slot >> 6)
    return sides.starts[block, 1] + bit_count(sides.starts[block, 0] << 63 - (slot & 63))


@helper
def _swap(twins: Array, a: int, b: int) -> None:
    x, y = twins[np.uint64(a)], twins[np.uint64(b)]
    twins[np.uint64(a)], twins[np.uint64(b)], twins[y], twins[x] = y, x, a, b


@helper
def _degree_at(sides: Sides, slot: int) -> int:
    side = _side(sides, slot) & -2
    return sides.bounds[side + 2] - sides.bounds[side]


@subroutine
def _first_slot(sides: Sides, state: np.uint64, first: int, last: int) -> tuple[np.uint64, int]:
    """Choose a slot in proportion to its vertex's degree, from a range that starts with its largest vertex.

    Any fixed choice of vertex keeps the chain symmetric. A walk comes back to a hub soonest, so this one makes moves
    short and many, and the work between two samples steady.
    """
    while True:
        state, offset = random_below(state, last - first)
        state, hurdle = random_below(state, _degree_at(sides, first))
        if hurdle < _degree_at(sides, first + offset):
            return state, first + offset


@kernel
def walk(sides: Sides, worms: Worms, ranges: Array, moves: Array, flips: Array, budget: int) -> bool:
    """Have every chain make moves[c] moves from slots ranges[c] to ranges[c + 1], and count their `flips`.

    A chain's turn ends when it has chosen its next slot, so that the wait for that memory overlaps the others' turns.
    Chains start with PART and HOLE at -1 and LEFT at 0. Returns False if it paused after `budget` turns.
    """
    places, working = worms.places, True
    while working and budget > 0:
        working = False
        for chain in range(len(places)):
            twins, state, hole, part = worms.twins[chain], worms.seeds[chain], places[chain, HOLE], places[chain, PART]
            if hole < 0:
                while places[chain, LEFT] == 0 and part + 1 < len(moves):
                    part += 1
                    places[chain, PART], places[chain, LEFT] = part, moves[part]
                if places[chain, LEFT] == 0:
                    continue
                state, hole = _first_slot(sides, state, ranges[part], ranges[part + 1])
                places[chain, HOLE] = places[chain, LEAVING] = places[chain, PARTNER] = hole
                places[chain, ORIGIN] = _side(sides, hole) >> 1
                flips[part] += 1
            arrival, working, budget = np.int64(twins[np.uint64(places[chain, LEAVING])]), True, budget - 1
            _swap(twins, places[chain, PARTNER], places[chain, LEAVING])
            flips[np.uint64(part)] += 1

            side = _side(sides, arrival) ^ 1  # The edge still sits in a slot of its old sign.
            first, at_origin = sides.bounds[np.uint64(side)], side >> 1 == places[chain, ORIGIN]
            size = sides.bounds[np.uint64(side + 1)] - first
            if at_origin and (arrival == hole or first <= hole < first + size):
                _swap(twins, arrival, hole)
                places[chain, HOLE], worms.seeds[chain] = -1, state
                places[chain, LEFT] -= 1
                continue
            # The choices are the slots of the new sign, the edge just used and, at the origin, the move's first edge.
            worms.seeds[chain], choice = random_below(state, size + 1 + at_origin)
            chosen = arrival + (first + choice - arrival) * (choice < size)
            places[chain, LEAVING], places[chain, PARTNER] = chosen, arrival
            if choice > size:
                places[chain, LEAVING], places[chain, PARTNER], places[chain, HOLE] = hole, hole, arrival
            prefetch(twins, (chosen,))
    return not working


@kernel
def mark_negative(
    sides: Sides, twins: Array, edges: tuple[Array, Array], foe_of: Array, bit: int, marks: Array
) -> None:
    """Set a bit in the marks of the negative edges. `edges` has where each vertex's start, and their other ends."""
    first, other = edges
    for v in range(len(foe_of)):
        foe_of[v] = -1
    for v in range(len(foe_of)):
        if first[v] < first[v + 1]:
            for slot in range(np.uint64(sides.bounds[2 * v + 1]), np.uint64(sides.bounds[2 * v + 2])):
                foe_of[np.uint64(_side(sides, np.int64(twins[slot])) >> 1)] = v
            for edge in range(np.uint64(first[v]), np.uint64(first[v + 1])):
                marks[edge] |= (foe_of[other[edge]] == v) << bit
