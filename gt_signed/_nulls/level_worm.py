"""The chain of `worm.py` for more than two kinds of edge. The kinds are called levels, and `levels.py` runs the chain.

The idea
--------
Each move picks two levels, and walks on the edges that have those. To flip an edge is to give it the other of the two.

Which edges are forced differs for every pair of levels, and we don't look for them. So a move can get lost among forced
edges. Each move therefore draws a length beforehand, and is undone if it has not ended by then. That keeps the chain
symmetric, because the reverse move is equally long. The lengths are drawn so that every order of magnitude gets an
equal share of the work.

The data
--------
An edge has a slot at each of its ends, and a vertex keeps its slots in the order of their levels. As in `worm.py`, the
level of an edge is given by where it sits, and a move passes through a vertex by swapping two edges.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_below, random_word

# The columns of `LevelWorm.slots`.
TWIN = 0  # The other slot of the edge that sits here.
HEAD = 1  # The vertex that the edge leads to.
EDGE = 2  # The number of the edge.

# The columns of `LevelWorm.starts`.
_ORIGIN = 0  # The vertex where the move begins.
_OWN_LEVEL = 1  # The level of its first edge.
_OTHER_LEVEL = 2  # The level that this edge is flipped to.
_LEAST_LENGTH = 3  # The move is allowed at least this many steps.

_LUCK_BITS = 30  # With this many random bits, a 32-bit length times their range still fits in 64 bits.


class LevelWorm(NamedTuple):
    """The state of one chain, with the tables that it needs."""

    bounds: Array  # The slots of vertex v at level k are those from bounds[v, k] up to bounds[v, k + 1].
    level: Array  # By slot. This never changes: the edges move between the slots.
    slots: Array  # A row for each slot, with the columns `TWIN`, `HEAD` and `EDGE`.
    starts: Array  # A row for each way in which a move can start.
    cumulative_chances: Array  # For each row of `starts`, the chance of choosing it or an earlier row.
    seed: Array  # Its one element is the state of the random generator.
    trail: Array  # Room for the pairs of slots that a move swaps, so that it can be undone. No move is longer.


@helper
def _swap(slots: Array, a: int, b: int) -> None:
    """Swap the edges in two slots of one vertex, and tell their far ends where they now sit."""
    for column in range(3):
        slots[a, column], slots[b, column] = slots[b, column], slots[a, column]
    slots[slots[a, TWIN], TWIN] = a
    slots[slots[b, TWIN], TWIN] = b


@helper
def _bisect(cumulative_chances: Array, chance: float) -> int:
    """Return the first row whose cumulative chance is above `chance`, or else the last row."""
    low = 0
    size = len(cumulative_chances)
    while size > 1:
        half = size >> 1
        is_in_upper_half = cumulative_chances[low + half - 1] <= chance
        low += half * is_in_upper_half  # The processor would guess a branch wrong half of the time.
        size -= half
    return low


@helper
def _draw_length(state: np.uint64, least: int) -> tuple[np.uint64, int]:
    """Return the generator's state and `least` divided by a uniform number. That exceeds x with chance least / x."""
    state, luck = random_below(state, 1 << _LUCK_BITS)
    return state, (least << _LUCK_BITS) // (luck + 1)


@helper
def _make_move(worm: LevelWorm, state: np.uint64) -> tuple[np.uint64, int]:
    """Make one move, or undo it if it takes too long. Return the generator's state and the number of flips."""
    bounds = worm.bounds
    slots = worm.slots
    trail = worm.trail

    state, word = random_word(state)
    start = worm.starts[_bisect(worm.cumulative_chances, word / 2.0**64)]
    origin = np.int64(start[_ORIGIN])
    own_level = start[_OWN_LEVEL]
    level_sum = own_level + start[_OTHER_LEVEL]  # Taking one of the two levels from this gives the other.

    # The hole is the slot at the origin whose edge has been flipped. The move ends by filling it.
    state, offset = random_below(state, bounds[origin, own_level + 1] - bounds[origin, own_level])
    hole = bounds[origin, own_level] + offset
    arrival = np.int64(slots[hole, TWIN])
    vertex = np.int64(slots[hole, HEAD])
    state, length = _draw_length(state, np.int64(start[_LEAST_LENGTH]))

    n_flips = 1
    n_swaps = 0
    for _ in range(min(len(trail), length)):
        n_flips += 1
        # At this end the edge still sits in a slot of its old level.
        new_level = level_sum - worm.level[arrival]
        first = bounds[vertex, new_level]
        size = bounds[vertex, new_level + 1] - first
        at_origin = vertex == origin

        # The move ends if the edge has the level of the hole, or if it is the hole's own edge, flipped back.
        if at_origin and (arrival == hole or first <= hole < first + size):
            _swap(slots, arrival, hole)
            return state, n_flips

        # The move leaves by a slot of the new level, by the edge that it came by or, at the origin, by the hole's edge.
        state, choice = random_below(state, size + 1 + at_origin)
        leaving = first + choice if choice < size else arrival
        if choice > size:
            leaving = hole
            hole = arrival

        next_arrival = np.int64(slots[leaving, TWIN])
        vertex = np.int64(slots[leaving, HEAD])
        if choice < size:
            _swap(slots, arrival, leaving)
            trail[n_swaps, 0] = arrival
            trail[n_swaps, 1] = leaving
            n_swaps += 1
        arrival = next_arrival

    # The move has not ended in time. Undo its swaps, the latest first.
    for step in range(n_swaps - 1, -1, -1):
        _swap(slots, trail[step, 0], trail[step, 1])
    return state, n_flips


@kernel
def walk_levels(worm: LevelWorm, moves: int, budget: int) -> tuple[int, int]:
    """Make `moves` moves, or stop sooner once `budget` flips are spent. Return the numbers of moves and flips made."""
    state = worm.seed[0]
    moves_made = 0
    flips_made = 0
    while moves_made < moves and flips_made < budget:
        state, n_flips = _make_move(worm, state)
        moves_made += 1
        flips_made += n_flips
    worm.seed[0] = state
    return moves_made, flips_made
