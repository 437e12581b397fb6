"""Carry-save counters: how many of a stream of bit masks have each of the 512 bits set.

A counter works like an odometer in base 16. Masks queue at level 0. When 16 have come, full adders fold them into
that level's four bit planes, and the one carry joins the queue of the next level. That costs about one full adder a
mask, whatever the count, and 16 levels hold any 64-bit number.
"""

import numpy as np
from numba.extending import register_jitable

from ..._jit.compile import Array, aligned_zeros, helper, subroutine
from ..._jit.vector import Vec, filled, spread, store, widen
from .lanes import WORDS, load_bits, load_lanes

_LEVELS = 16
_QUEUE = 16  # Positions 0 to 15 of a level are its queue, and 16 to 19 its planes.


def counters(size: int) -> Array:
    """Return `size` counters that are fed in step, as [level, counter, position, word]."""
    return aligned_zeros((_LEVELS, size, _QUEUE + 4, WORDS), np.int64)


@register_jitable(forceinline=True, _nrt=False)  # Also plain Python, so that the catalogue can try out class masks.
def full_adder(a: Vec, b: Vec, c: Vec) -> tuple[Vec, Vec]:
    """Return the low and the high bit of a + b + c."""
    return a ^ b ^ c, (a & b) | (c & (a | b))


@helper
def _fold_four(state: Array, level: int, counter: int, at: int, ones: Vec, twos: Vec) -> tuple[Vec, Vec, Vec]:
    a, b = load_bits(state, (level, counter, at, 0)), load_bits(state, (level, counter, at + 1, 0))
    c, d = load_bits(state, (level, counter, at + 2, 0)), load_bits(state, (level, counter, at + 3, 0))
    ones, left = full_adder(ones, a, b)
    ones, right = full_adder(ones, c, d)
    twos, carry = full_adder(twos, left, right)
    return ones, twos, carry


@subroutine
def _carry(state: Array, fed: int) -> None:
    """Fold every queue that is full once `fed` masks have come."""
    level = 0
    while fed & 15 == 0:
        fed >>= 4
        for counter in range(state.shape[1]):
            ones, twos = load_bits(state, (level, counter, 16, 0)), load_bits(state, (level, counter, 17, 0))
            ones, twos, a = _fold_four(state, level, counter, 0, ones, twos)
            ones, twos, b = _fold_four(state, level, counter, 4, ones, twos)
            fours, left = full_adder(load_bits(state, (level, counter, 18, 0)), a, b)
            ones, twos, a = _fold_four(state, level, counter, 8, ones, twos)
            ones, twos, b = _fold_four(state, level, counter, 12, ones, twos)
            fours, right = full_adder(fours, a, b)
            eights, carry = full_adder(load_bits(state, (level, counter, 19, 0)), left, right)
            store(state, (level, counter, 16, 0), ones)
            store(state, (level, counter, 17, 0), twos)
            store(state, (level, counter, 18, 0), fours)
            store(state, (level, counter, 19, 0), eights)
            store(state, (level + 1, counter, (fed - 1) & 15, 0), carry)
        level += 1


@helper
def feed(state: Array, fed: int, masks: tuple[Vec, ...]) -> int:
    """Give each counter its next mask, and return how many each has had."""
    for counter in range(len(masks)):
        store(state, (0, counter, fed & 15, 0), masks[counter])
    return count_fed(state, fed)


@helper
def count_fed(state: Array, fed: int) -> int:
    """Take note that every counter has a new mask at position `fed` of its queue."""
    if (fed + 1) & 15 == 0:
        _carry(state, fed + 1)
    return fed + 1


@subroutine
def drain(state: Array, fed: int, totals: Array) -> None:
    """Add the counts to totals[counter, lane], and reset the counters."""
    level = 0
    while fed:
        for counter in range(state.shape[1]):
            count = filled(spread(load_bits(state, (0, 0, 0, 0))), 0)  # At most 15 + 15, so it fits in a byte.
            for plane in range(_QUEUE + 3, _QUEUE - 1, -1):
                mask = load_bits(state, (level, counter, plane, 0))
                count = count + count + spread(mask)
                store(state, (level, counter, plane, 0), filled(mask, 0))
            for at in range(fed & 15):
                count += spread(load_bits(state, (level, counter, at, 0)))
            store(totals, (counter, 0), load_lanes(totals, (counter, 0)) + widen(count, np.int64) * (1 << 4 * level))
        fed >>= 4
        level += 1
