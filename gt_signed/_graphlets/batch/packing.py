"""Between the callers' order of samples and the kernels': signs on the way in, and counts on the way out."""

import numpy as np

from ..._jit.compile import Array, aligned_zeros
from ..._numerics.team import Team
from ..walks import WORD_BITS
from .lanes import SAMPLE_LANES, WORDS, pack

_ROWS_IN_TASK = 2**14  # This many rows are a megabyte, so they stay in the cache while their words are written.


def packed_bits(words: Array, origin: Array, team: Team) -> Array:
    """Return `bits` for the kernels. Its row r is ``words[:, origin[r]]``, filled up with zeros."""
    bits = aligned_zeros((len(origin), WORDS), np.int64)

    def pack_rows(first: int, last: int) -> None:
        pack(words, origin, first, last, bits)

    team.split(len(origin), _ROWS_IN_TASK, pack_rows)
    return bits


def by_sample(counts: Array, n_words: int) -> Array:
    """Turn ``counts[class, lane]`` into ``counts[sample, class]``, for the samples of the first `n_words` words."""
    n_samples = WORD_BITS * n_words
    return counts.T[SAMPLE_LANES[:n_samples]]
