"""SplitMix64 (Steele, Lea and Flood 2014): a generator whose whole state is one word, which stays in a register."""

import numpy as np

from .compile import helper

_STEP, _FIRST, _SECOND = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)
_LOW = np.uint64(2**32 - 1)


@helper
def random_word(state: np.uint64) -> tuple[np.uint64, np.uint64]:
    """Return the next state and 64 random bits."""
    state += _STEP
    z = (state ^ (state >> np.uint64(30))) * _FIRST
    z = (z ^ (z >> np.uint64(27))) * _SECOND
    return state, z ^ (z >> np.uint64(31))


@helper
def random_below(state: np.uint64, bound: int) -> tuple[np.uint64, int]:
    """Return the next state and a number below `bound` < 2^32. Each has its chance to within 2^-64."""
    state, word = random_word(state)
    half, size = np.uint64(32), np.uint64(bound)
    return state, np.int64(((word >> half) * size + (((word & _LOW) * size) >> half)) >> half)  # type: ignore[return-value]
