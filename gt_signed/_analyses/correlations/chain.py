"""Random correlation matrices that keep each variable's variance and its sum of correlations.

Each variable is a vector x, and s is the sum of all the vectors. A variable's variance is the square of its length, and
its sum of correlations is the dot product of x and s. We turn all vectors together so that s lies along the first axis.
The chain then leaves the first coordinates alone, and keeps the length of each vector's rest and the sum of all rests.

A *move* takes two variables, and turns their rests at random about the sum of the two. A *sweep* pairs all variables at
random, and makes a move for each pair. Where the coordinates come in bands, all of this holds within each band.
"""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..._jit.compile import helper, kernel
from ..._numerics.arrays import Array
from .variables import Variables, unit_rows

# In sweeps. A sweep about halves what is left of the observed structure.
BURN_IN = 15
SPACING = 3

_DIMENSIONS_PER_VARIABLE = 10  # With more than this, `_sweep_in_few_columns` is the faster way.
_FEWEST_TO_TURN = 2  # In one dimension, nothing can turn about an axis.


class Chain:
    """Draws correlation matrices, starting from the observed one. It holds no state of a run, so threads share it."""

    def __init__(self, variables: Variables) -> None:
        vectors = variables.vectors
        n_variables, n_columns = vectors.shape
        bands = [slice(0, n_columns)] if variables.bands is None else variables.bands

        rests = [np.zeros((n_variables, 0))]
        rests += [_without_sum(vectors[:, band]) for band in bands]
        self._start = np.hstack(rests)
        self._bounds = np.cumsum([rest.shape[1] for rest in rests])  # Band k lies between entries k and k + 1.
        self._kept = vectors @ vectors.T - self._start @ self._start.T  # The part of the matrix that never changes.

        # If there is one band, its rests have this many dimensions. One went to the mean, and one to the sum.
        self._n_dimensions = variables.n_observations - 2
        is_one_band = variables.bands is None
        self._is_long = is_one_band and self._n_dimensions > _DIMENSIONS_PER_VARIABLE * n_variables
        if self._is_long:
            self._start = _in_few_columns(self._start)
        elif is_one_band:
            self._start = _padded(self._start, self._n_dimensions)
            self._bounds = np.array([0, self._n_dimensions])

    def matrices(self, rng: Generator) -> Iterator[Array]:
        """Yield one correlation matrix after another, without end."""
        rests = self._start.copy()
        n_sweeps = BURN_IN
        while True:
            for _ in range(n_sweeps):
                rests = self._sweep_in_few_columns(rests, rng) if self._is_long else self._sweep(rests, rng)
            yield self._kept + rests @ rests.T
            n_sweeps = SPACING

    def _sweep(self, rests: Array, rng: Generator) -> Array:
        n_variables, n_columns = rests.shape
        noise = rng.standard_normal((n_variables // 2, n_columns))
        _turn_pairs(rests, self._bounds, rng.permutation(n_variables), noise)
        return rests

    def _sweep_in_few_columns(self, rests: Array, rng: Generator) -> Array:
        """Make the same sweep in a time that does not depend on the number of observations.

        Only dot products matter. So the noise in all the dimensions that the vectors don't use can be replaced by a
        small triangle of numbers whose dot products have the same distribution. This is Bartlett's decomposition.
        """
        n_variables, n_used = rests.shape
        n_pairs = n_variables // 2
        n_unused = float(self._n_dimensions - n_used)
        triangle = np.tril(rng.standard_normal((n_pairs, n_pairs)), -1)
        np.fill_diagonal(triangle, np.sqrt(rng.chisquare(n_unused - np.arange(n_pairs))))
        noise = np.hstack([rng.standard_normal((n_pairs, n_used)), triangle])

        wider = _padded(rests, n_used + n_pairs)
        _turn_pairs(wider, np.array([0, n_used + n_pairs]), rng.permutation(n_variables), noise)
        return _in_few_columns(wider)


def _without_sum(vectors: Array) -> Array:
    """Return the vectors' coordinates on axes that are perpendicular to their sum, which is one column fewer."""
    # Householder's reflection, in the mirror with this normal, takes the sum to the first axis.
    normal = unit_rows(vectors.sum(axis=0, keepdims=True))
    normal[0, 0] += np.copysign(1, normal[0, 0])
    normal = unit_rows(normal)
    reflected = vectors - 2 * (vectors @ normal.T) * normal
    return reflected[:, 1:]


def _padded(vectors: Array, n_columns: int) -> Array:
    """Return the vectors with zeros added at their ends."""
    padded = np.zeros((len(vectors), n_columns))
    padded[:, : vectors.shape[1]] = vectors
    return padded


def _in_few_columns(vectors: Array) -> Array:
    """Return vectors with the same dot products, in no more columns than there are vectors."""
    return np.asarray(np.linalg.qr(vectors.T, mode="r")).T


# One sweep. `rests` has a row for each variable, and band k is its columns from bounds[k] up to bounds[k + 1]. Pair p
# is the variables order[2 p] and order[2 p + 1], and row p of `noise` holds normal random numbers for it.
@kernel
def _turn_pairs(rests: Array, bounds: Array, order: Array, noise: Array) -> None:
    for pair in range(len(noise)):
        first = rests[order[2 * pair]]
        second = rests[order[2 * pair + 1]]
        for band in range(len(bounds) - 1):
            start = bounds[band]
            stop = bounds[band + 1]
            if stop - start >= _FEWEST_TO_TURN:
                _turn(first[start:stop], second[start:stop], noise[pair, start:stop])


# One move. The axis is the sum of the two vectors. The first vector is a share of the axis, plus a part that is
# perpendicular to it. That part is replaced by the perpendicular part of the noise, at the same length. The second
# vector takes the opposite change, which keeps the sum and both lengths.
@helper
def _turn(first: Array, second: Array, noise: Array) -> None:
    axis_square = 0.0
    first_along = 0.0
    noise_along = 0.0
    for k in range(len(first)):
        axis = first[k] + second[k]
        axis_square += axis * axis
        first_along += first[k] * axis
        noise_along += noise[k] * axis
    if axis_square > 0:  # Two opposite vectors have no axis, and may turn any way.
        first_along /= axis_square
        noise_along /= axis_square

    old_square = 0.0
    new_square = 0.0
    for k in range(len(first)):
        axis = first[k] + second[k]
        old_square += (first[k] - first_along * axis) ** 2
        new_square += (noise[k] - noise_along * axis) ** 2
    scale = np.sqrt(old_square / new_square)

    for k in range(len(first)):
        axis = first[k] + second[k]
        first[k] = first_along * axis + scale * (noise[k] - noise_along * axis)
        second[k] = axis - first[k]
