"""From a matrix of correlations and its number of observations to the variables' vectors.

Any vectors with these dot products will do, since turning all of them together changes no correlation. They lie in a
space with one dimension fewer than there are observations, because each variable's mean was taken out.
"""

import numpy as np
import pandas as pd

from ..._base.notes import Note
from ..._base.spelling import argument, argument_name
from ..._numerics.arrays import Array
from .variables import Variables, check_enough_variables, listed, unit_rows

_PRECISION = 1e-6  # That of single precision, in which matrices are often saved.
_MOST_DECIMALS = 5  # Rounding to more decimals changes nothing that matters.
# Chance gives a matrix a few zeros. These are the fewest that can mean a threshold, as a count and as a share.
_FEWEST_ZEROS = 5
_LEAST_SHARE_OF_ZEROS = 0.01


def from_matrix(frame: pd.DataFrame, n_observations: int) -> Variables:
    values = _square_values(frame)
    check_enough_variables(len(values))
    notes = []
    diagonal = np.diagonal(values)
    if (np.isnan(diagonal) | (diagonal == 0)).all():
        np.fill_diagonal(values, 1)
        text = (
            "The matrix has no diagonal, so its entries were taken for plain correlations. If they are Fisher's z, "
            "take their tanh first. If they are partial correlations, this test does not apply."
        )
        notes.append(Note("no_diagonal", text))
    _check_entries(values, frame.columns)

    deviations = np.sqrt(np.diagonal(values))
    correlations = values / np.outer(deviations, deviations)  # This turns covariances into correlations.
    step = _rounding_step(correlations)
    _check_symmetry(correlations, frame.columns, step)
    correlations = np.triu(correlations) + np.triu(correlations, 1).T
    _refuse_threshold(correlations, step)
    vectors = _factor(correlations, n_observations, step)
    return Variables(frame.columns, vectors, correlations, n_observations, None, notes, step)


def _square_values(frame: pd.DataFrame) -> Array:
    """Return a copy of the entries. Rows that have the columns' names are put in the columns' order."""
    n_rows, n_columns = frame.shape
    if n_rows != n_columns:
        raise ValueError(
            f"With {argument('n_observations')} the data must be a square matrix of correlations, and it has "
            f"{n_rows:,} rows and {n_columns:,} columns. For a table of observations, leave that out."
        )
    row_names = pd.Index([str(name) for name in frame.index], dtype=object)
    if set(row_names) == set(frame.columns):
        frame = frame.iloc[row_names.get_indexer(frame.columns)]
    return np.array(frame, float)


def _check_entries(values: Array, names: pd.Index) -> None:
    diagonal = np.diagonal(values)
    if np.isinf(diagonal).all():
        raise ValueError("The diagonal is infinite, as that of Fisher's z is. Take the tanh, which gives correlations.")
    has_no_variance = ~(diagonal > 0)
    if has_no_variance.any():
        raise ValueError(
            f"The diagonal must hold 1 or a variance, and does not for {listed(names[has_no_variance])}. A constant "
            "has no correlations, so leave such variables out."
        )
    is_missing = ~np.isfinite(values)
    if is_missing.any():
        raise ValueError(
            f"The matrix has missing or infinite entries, for {listed(names[is_missing.any(axis=0)])}. The test needs "
            "every correlation, so leave out such variables, or give the observations."
        )


def _rounding_step(correlations: Array) -> float:
    """Return 0.01 if all entries have two decimals, and so on, or 0 if they were not rounded."""
    for decimals in range(1, _MOST_DECIMALS + 1):
        if np.allclose(correlations, correlations.round(decimals), rtol=0, atol=_PRECISION / 10):
            return 10.0**-decimals
    return 0.0


def _check_symmetry(correlations: Array, names: pd.Index, step: float) -> None:
    difference = np.abs(correlations - correlations.T)
    if difference.max() > step + _PRECISION:
        row, column = np.unravel_index(difference.argmax(), difference.shape)
        raise ValueError(
            f"Correlations are symmetric, but the two entries for {names[row]!r} and {names[column]!r} differ. Give "
            f"the full matrix. For a table of observations, leave out {argument('n_observations')}."
        )


def _refuse_threshold(correlations: Array, step: float) -> None:
    """Refuse a matrix that has more zeros than rounding explains."""
    sizes = np.abs(correlations[np.triu_indices(len(correlations), 1)])
    n_zeros = int((sizes == 0).sum())
    # Rounding gives about half as many zeros as entries of one step, up or down.
    n_one_step = int(((sizes > 0) & (sizes < 1.5 * step)).sum())
    if n_zeros >= _FEWEST_ZEROS + 2 * n_one_step and n_zeros >= _LEAST_SHARE_OF_ZEROS * len(sizes):
        raise ValueError(
            f"{n_zeros:,} of the {len(sizes):,} correlations are zero or absent, so the matrix seems to be "
            "thresholded. The test needs the small correlations too. Give the full matrix or the observations, and "
            f"set the cut with {argument('threshold')}."
        )


def _factor(correlations: Array, n_observations: int, step: float) -> Array:
    """Return vectors that have these correlations, as nearly as their rounding allows."""
    eigenvalues, eigenvectors = np.linalg.eigh(correlations)  # The smallest comes first.
    # Errors of rounding act like a random matrix, and move no eigenvalue by as much as this.
    tolerance = max(step, _PRECISION) * np.sqrt(len(correlations))
    if eigenvalues[0] < -tolerance:
        raise ValueError(
            f"The matrix is not positive semidefinite: its smallest eigenvalue is {eigenvalues[0]:.2g}. So no "
            "observations have these correlations. That comes from leaving out missing values pair by pair, from a "
            "threshold, or from values such as Fisher's z. Give the plain correlations of complete observations."
        )
    rank = int((eigenvalues > tolerance).sum())
    n_dimensions = n_observations - 1
    if rank > n_dimensions:
        raise ValueError(
            f"{argument_name('n_observations')} is {n_observations:,}, but the matrix has rank {rank:,}, so it comes "
            f"from at least {rank + 1:,} observations. Give their true number. If the matrix is a mean of several, or "
            "was shrunk, this test does not apply."
        )
    # Libraries differ in the signs that they give eigenvectors, and what a seed draws should not.
    eigenvectors *= np.where(eigenvectors[0] < 0, -1, 1)
    kept = slice(-n_dimensions, None)
    return unit_rows(eigenvectors[:, kept] * np.sqrt(np.maximum(eigenvalues[kept], 0)))
