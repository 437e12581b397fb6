"""The chain of `worm` for more than two kinds of edge: each move picks two levels, and walks on their edges.

A vertex keeps its slots in the order of their levels. The forced edges differ for every two levels and are not looked
for, so a move can get lost among them. It is undone if it outlasts a length drawn beforehand, which keeps the chain
symmetric, as the reverse move is equally long. Lengths are drawn so that every order of magnitude gets equal work.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_below, random_word

TWIN, HEAD, EDGE = 0, 1, 2  # What a slot holds: the edge's other slot, the vertex it leads to, and its number.


class LevelWorm(NamedTuple):
    bounds: Array  # The slots of vertex v at level k start at bounds[v, k], and bounds[v, -1] ends them.
    level: Array  # By slot.
    slots: Array  # [slot, TWIN / HEAD / EDGE]
    starts: Array  # Rows of vertex, its edge's level, the other level, and the least length allowed.
    odds: Array  # Their cumulative chances.
    seed: Array
    trail: Array  # Room for the swaps of the longest move.


@helper
def _swap(slots: Array, a: int, b: int) -> None:
    for field in range(3):
        slots[a, field], slots[b, field] = slots[b, field], slots[a, field]
    slots[slots[a, TWIN], TWIN], slots[slots[b, TWIN], TWIN] = a, b


@helper
def _bisect(odds: Array, chance: float) -> int:
    low, size = 0, len(odds)
    while size > 1:
        low, size = low + (size >> 1) * (odds[low + (size >> 1) - 1] <= chance), size - (size >> 1)
    return low


@kernel
def walk_levels(worm: LevelWorm, moves: int, budget: int) -> tuple[int, int]:
    """Make `moves` moves, or fewer once `budget` flips are spent. Return the moves and the flips made."""
    bounds, level, slots, state, flips = worm.bounds, worm.level, worm.slots, worm.seed[0], 0
    made = 0
    while made < moves and flips < budget:
        made, flips = made + 1, flips + 1
        state, word = random_word(state)
        start = worm.starts[_bisect(worm.odds, word / 2.0**64)]
        origin, own, both = np.int64(start[0]), start[1], start[1] + start[2]
        state, offset = random_below(state, bounds[origin, own + 1] - bounds[origin, own])
        hole, swaps = bounds[origin, own] + offset, 0
        arrival, v = np.int64(slots[hole, TWIN]), np.int64(slots[hole, HEAD])
        state, luck = random_below(state, 2**30)
        for _ in range(min(len(worm.trail), (np.int64(start[3]) << 30) // (luck + 1))):
            flips += 1
            first = bounds[v, both - level[arrival]]
            size, at_origin = bounds[v, both - level[arrival] + 1] - first, v == origin
            if at_origin and (arrival == hole or first <= hole < first + size):
                _swap(slots, arrival, hole)
                swaps = 0
                break
            state, choice = random_below(state, size + 1 + at_origin)
            leaving = first + choice if choice < size else arrival
            if choice > size:
                leaving, hole = hole, arrival
            following, head = slots[leaving, TWIN], slots[leaving, HEAD]
            if choice < size:
                _swap(slots, arrival, leaving)
                worm.trail[swaps, 0], worm.trail[swaps, 1], swaps = arrival, leaving, swaps + 1
            arrival, v = np.int64(following), np.int64(head)
        for k in range(swaps - 1, -1, -1):
            _swap(slots, worm.trail[k, 0], worm.trail[k, 1])
    worm.seed[0] = state
    return made, flips
