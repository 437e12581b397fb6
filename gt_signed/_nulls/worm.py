"""A Markov chain on the signings that share their signed degrees.

A move flips a random edge at a random vertex, and walks on from its other end. There it flips an edge of the sign
just written, chosen uniformly and counting the edge it came by, which restores that vertex and upsets the next. It
ends on restoring the vertex where it began. The reverse walk has the same number of choices at each vertex, so the
chain is symmetric.

Each vertex keeps its positive edges in its first slots and its negative ones in the rest. An edge's sign is where it
sits, and a step through a vertex swaps the edge that came with the edge that leaves.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_below

TWIN, HEAD, EDGE = 0, 1, 2  # What a slot holds: the edge's other slot, the vertex it leads to, and its number.


class Worm(NamedTuple):
    bounds: Array  # The positive slots of v are bounds[2v] up to bounds[2v + 1], and the negative ones follow.
    slots: Array  # [slot, TWIN / HEAD / EDGE]
    seed: Array  # The generator's state.
    pause: Array  # Where `walk` stopped: the slot that the move left from, the slot it has reached, and that vertex.


@helper
def swap_slots(slots: Array, a: int, b: int) -> None:
    for field in range(3):
        slots[a, field], slots[b, field] = slots[b, field], slots[a, field]
    slots[slots[a, TWIN], TWIN], slots[slots[b, TWIN], TWIN] = a, b


@helper
def _degree_at(worm: Worm, slot: int) -> int:
    v = np.int64(worm.slots[worm.slots[slot, TWIN], HEAD])
    return worm.bounds[2 * v + 2] - worm.bounds[2 * v]


@helper
def _first_slot(worm: Worm, state: np.uint64, first: int, last: int) -> tuple[np.uint64, int]:
    """Choose a slot in proportion to its vertex's degree, from a range that starts with its largest vertex.

    Any fixed choice of vertex keeps the chain symmetric. A walk comes back to a hub soonest, so this one makes moves
    short and many, and the work between two samples steady.
    """
    while True:
        state, offset = random_below(state, last - first)
        state, hurdle = random_below(state, _degree_at(worm, first))
        if hurdle < _degree_at(worm, first + offset):
            return state, first + offset


@kernel
def walk(worm: Worm, ranges: Array, moves: Array, flips: Array, budget: int) -> bool:
    """Make moves[c] moves from slots ranges[c] to ranges[c + 1], counting `moves` down and `flips` up.

    Returns False if it paused after `budget` flips, even in the middle of a move. Call it again to go on.
    """
    bounds, slots, state = worm.bounds, worm.slots, worm.seed[0]
    hole, arrival, v, origin = worm.pause[0], worm.pause[1], worm.pause[2], worm.pause[3]
    for part in range(len(moves)):
        before = budget
        while moves[part] and budget:
            budget -= 1
            if hole < 0:
                state, hole = _first_slot(worm, state, ranges[part], ranges[part + 1])
                arrival, v = np.int64(slots[hole, TWIN]), np.int64(slots[hole, HEAD])
                origin = np.int64(slots[arrival, HEAD])
                continue
            now_negative = arrival < bounds[2 * v + 1]  # The edge still sits in a slot of its old sign.
            first = bounds[2 * v + now_negative]
            size = bounds[2 * v + now_negative + 1] - first
            at_origin = v == origin
            if at_origin and (arrival == hole or first <= hole < first + size):
                swap_slots(slots, arrival, hole)
                hole = -1
                moves[part] -= 1
                continue
            # The choices are the slots of the new sign, the edge just used and, at the origin, the move's first edge.
            state, choice = random_below(state, size + 1 + at_origin)
            if choice < size:
                exit_slot = first + choice
                following, head = slots[exit_slot, TWIN], slots[exit_slot, HEAD]
                swap_slots(slots, arrival, exit_slot)
            else:
                exit_slot = arrival
                if choice > size:
                    exit_slot, hole = hole, arrival
                following, head = slots[exit_slot, TWIN], slots[exit_slot, HEAD]
            arrival, v = np.int64(following), np.int64(head)
        flips[part] += before - budget
    worm.seed[0] = state
    worm.pause[0], worm.pause[1], worm.pause[2], worm.pause[3] = hole, arrival, v, origin
    return budget > 0
