"""Random numbers for kernels, from the SplitMix64 generator (Steele, Lea and Flood 2014).

Its whole state is one 64-bit word, which stays in a register. Each function takes the state and returns the next one.

Every constant is a `np.uint64`, because Numba does not keep a mix of signed and unsigned integers unsigned.
"""

import numpy as np

from .compile import helper

_STEP = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio. It is odd, so the state takes every value in turn.
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)  # These two, and the shifts below, are the generator's standard ones.
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)

_HALF_WORD = np.uint64(32)
_LOW_HALF = np.uint64(2**32 - 1)


@helper
def random_word(state: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Return the next state and 64 random bits."""
    # The state only counts. Shifts and multiplications then scramble a copy of it.
    state += _STEP
    mixed = (state ^ (state >> np.uint64(30))) * _FIRST_MULTIPLIER
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _SECOND_MULTIPLIER
    return state, mixed ^ (mixed >> np.uint64(31))


@helper
def random_below(state: np.uint64, bound: int) -> tuple[np.uint64, int]:
    """Return the next state and a number from 0 to ``bound - 1``. `bound` must be below 2^32.

    The chance of each number is within 2^-64 of ``1 / bound``.
    """
    # The number is word * bound / 2^64, rounded down, which needs no division. That product does not fit in 64 bits,
    # so each half of the word is multiplied on its own.
    state, word = random_word(state)
    size = np.uint64(bound)
    high_product = (word >> _HALF_WORD) * size
    low_product = (word & _LOW_HALF) * size
    number = (high_product + (low_product >> _HALF_WORD)) >> _HALF_WORD
    return state, np.int64(number)  # type: ignore[return-value]


@helper
def two_below(state: np.uint64, bound: int) -> tuple[np.uint64, int, int]:
    """Return the next state, and two numbers from 0 to ``bound - 1``.

    Each takes half of one word. So the chance of each number is within 2^-32 of ``1 / bound``.
    """
    state, word = random_word(state)
    first = ((word >> _HALF_WORD) * np.uint64(bound)) >> _HALF_WORD
    second = ((word & _LOW_HALF) * np.uint64(bound)) >> _HALF_WORD
    return state, np.int64(first), np.int64(second)  # type: ignore[return-value]


@helper
def two_fractions(state: np.uint64) -> tuple[np.uint64, float, float]:
    """Return the next state, and two fractions from 0 up to 1. Each takes half of one word."""
    state, word = random_word(state)
    return state, np.int64(word >> _HALF_WORD) * 2.0**-32, np.int64(word & _LOW_HALF) * 2.0**-32  # type: ignore[return-value]
