"""Drawing 64 signings at once. Bit b of word[e] is set where sample b makes edge e negative."""

import numpy as np

from .._jit.compile import Array, kernel
from .._jit.splitmix import random_below, random_word


@kernel
def draw_independent(thresholds: Array, edges: Array, state: np.uint64, word: Array) -> None:
    """Make edges[k] negative with chance thresholds[k] / 2^64.

    Each sample compares a random 64-bit number with the threshold, from the top bit down, and is settled at the first
    bit that differs. One random word gives all 64 samples their next bit, and about eight words settle them all.
    """
    top, one = np.uint64(63), np.uint64(1)
    for k in range(len(edges)):
        threshold, below, tied = thresholds[k], np.uint64(0), ~np.uint64(0)
        while tied and threshold:
            for _ in range(4):
                state, differs = random_word(state)
                below |= tied & differs & (np.uint64(0) - (threshold >> top))
                tied &= ~differs
                threshold <<= one
        word[edges[k]] = below


@kernel
def draw_subset(size: int, state: np.uint64, bit: int, word: Array) -> None:
    """Set one bit on a uniformly chosen subset of the edges, by Floyd's algorithm."""
    mask = 1 << bit
    for newest in range(len(word) - size, len(word)):
        state, edge = random_below(state, newest + 1)
        word[newest if word[edge] & mask else edge] |= mask
