"""The triangles of a correlation matrix, in the observed data and in a run's samples."""

import threading
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from ..._base.progress import Advance
from ..._numerics.arrays import Array
from ..._numerics.seeds import stream
from ..._numerics.team import Team
from .chain import Chain

PATTERNS = pd.Index(["triangle:+++", "triangle:++-", "triangle:+--", "triangle:---"], name="pattern")
_SIGN_PRODUCTS = np.array([1, -1, 1, -1])

CHAIN_LENGTH = 64
_CHAINS_IN_TASK = 8  # So many threads can share a task.


def ties_of(correlations: Array, cut: float) -> Array:
    """Return +1 or -1 for each pair whose correlation is larger than `cut` in size, and 0 elsewhere."""
    ties = (correlations > cut).astype(np.int8) - (correlations < -cut)
    np.fill_diagonal(ties, 0)
    return ties


def count_triangles(correlations: Array, cut: float) -> Array:
    """Return the numbers of triangles with no, one, two and three negative ties."""
    ties = ties_of(correlations, cut)
    positive = ties > 0
    negative = ties < 0
    common_friends = _common_neighbours(positive)
    common_foes = _common_neighbours(negative)
    # Each tie stands twice in the matrix, and a triangle with three equal signs is found from each of its ties.
    return np.array(
        [
            (common_friends * positive).sum() // 6,
            (common_friends * negative).sum() // 2,
            (common_foes * positive).sum() // 2,
            (common_foes * negative).sum() // 6,
        ]
    )


def _common_neighbours(is_tie: Array) -> Array:
    adjacency = is_tie.astype(np.float32)  # Products of floats are fast, and exact for counts up to 16 million.
    return (adjacency @ adjacency.T).astype(np.int64)


def mean_sign_product(counts: Array) -> Array:
    """Return for each row of counts the mean of the triangles' products of signs, which is 0 if there is none."""
    return (counts @ _SIGN_PRODUCTS) / np.maximum(counts.sum(axis=1), 1)


@dataclass
class TriangleJob:
    """Counts the triangles of each sample. Samples 64 w to 64 w + 63 are one chain, which draws from stream w."""

    chain: Chain
    cut: float
    seed: int
    step = CHAIN_LENGTH * _CHAINS_IN_TASK

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        progress_lock = threading.Lock()

        def run_chain(first: int) -> list[Array]:
            matrices = self.chain.matrices(stream(self.seed, first // CHAIN_LENGTH))
            rows = []
            for correlations in islice(matrices, min(CHAIN_LENGTH, stop - first)):
                rows.append(count_triangles(correlations, self.cut))
                team.check()
                with progress_lock:
                    advance(1)
            return rows

        return np.vstack(list(team.map(run_chain, range(start, stop, CHAIN_LENGTH))))
