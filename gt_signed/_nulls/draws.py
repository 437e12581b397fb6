"""Drawing 64 signings at once.

Each edge has a word of 64 bits, with a bit for each sample. Bit b of ``word[e]`` is set if edge e is negative in sample
b. The argument `state` is the seed of the random generator in `_jit/splitmix.py`.
"""

import numpy as np

from .._jit.compile import Array, kernel
from .._jit.splitmix import random_below, random_word

_NO_SAMPLES = np.uint64(0)
_ALL_SAMPLES = np.uint64(2**64 - 1)

# Numba turns a mixture of signed and unsigned 64-bit integers into floats, so these are unsigned too.
_ONE = np.uint64(1)
_TOP_BIT = np.uint64(63)

# The processor can't guess when the loop over the bits will end, so we ask only after this many bits.
_BITS_AT_A_TIME = 4


@kernel
def draw_independent(thresholds: Array, edges: Array, state: np.uint64, word: Array) -> None:
    """Make the edge ``edges[k]`` negative with chance ``thresholds[k] / 2**64``, in each sample independently."""
    # Think of each sample as drawing a 64-bit number, which makes the edge negative if it is below the threshold. The
    # two are compared from the top bit down, and the first bit that differs settles the sample. One random word says
    # for all 64 samples whether their next bit differs. Each word settles half of the rest, so about eight settle all.
    for k in range(len(edges)):
        threshold = thresholds[k]  # The bits that are yet to be compared, moved to the top.
        below = _NO_SAMPLES
        unsettled = _ALL_SAMPLES
        # Once the threshold has only zeros left, no further sample can turn out to be below it.
        while unsettled and threshold:
            for _ in range(_BITS_AT_A_TIME):
                state, differs = random_word(state)
                # A sample that differs is below the threshold if the threshold has a 1 here. Subtracting that bit from
                # zero copies it to all 64 places.
                threshold_has_one = _NO_SAMPLES - (threshold >> _TOP_BIT)
                below |= unsettled & differs & threshold_has_one
                unsettled &= ~differs
                threshold <<= _ONE
        word[edges[k]] = below


@kernel
def draw_subset(size: int, state: np.uint64, bit: int, word: Array) -> None:
    """Set bit number `bit` in the words of `size` edges, chosen uniformly. That bit must be clear in all words."""
    # This is Floyd's algorithm, which needs one random number for each chosen edge. Each round admits one more edge,
    # and draws one of those admitted so far. If that edge is chosen already, it takes the newly admitted one.
    mask = 1 << bit
    m = len(word)
    for newest in range(m - size, m):
        state, drawn = random_below(state, newest + 1)
        chosen = newest if word[drawn] & mask else drawn
        word[chosen] |= mask
