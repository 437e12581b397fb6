"""The user's data, once it has been checked, and the checks that a table and a matrix share."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._base.notes import Note
from ..._io.tables.signs import some_of
from ..._numerics.arrays import Array

FEWEST_VARIABLES = 3  # A triangle needs as many.
FEWEST_OBSERVATIONS = 4  # With fewer, the variances and the sums of correlations leave the chain no move.
ROUNDING = 1e-12  # Sizes that differ by less than this share are equal.


class Variables(NamedTuple):
    """Each variable as a vector of length 1. The correlation of two variables is the dot product of their vectors."""

    names: pd.Index
    vectors: Array  # A row for each variable. Columns that would hold only zeros may be missing at the end.
    correlations: Array  # The matrix that is tested.
    n_observations: int
    bands: list[slice] | None  # The ranges of columns within which the chain moves, or None for all as one.
    notes: list[Note]
    step: float = 0.0  # The correlations were rounded to multiples of this. It is 0 if they were not rounded.


def as_frame(data: pd.DataFrame | ArrayLike) -> pd.DataFrame:
    """Return the user's data as a table of floats, with text for the names of its columns."""
    if isinstance(data, np.ma.MaskedArray):
        data = np.ma.filled(data.astype(float), np.nan)
    if not isinstance(data, pd.DataFrame) and np.ndim(data) != 2:
        raise TypeError(
            "correlation_test takes a DataFrame or a dense array with two dimensions: a table of observations, or a "
            f"full matrix of correlations. This {type(data).__name__} is neither."
        )
    frame = pd.DataFrame(data).infer_objects()
    names = pd.Index([str(name) for name in frame.columns], dtype=object)
    if names.has_duplicates:
        raise ValueError(f"Several columns are called {listed(names[names.duplicated()])}. Give each its own name.")
    is_numeric = np.array([dtype.kind in "biuf" for dtype in frame.dtypes], bool)
    if not is_numeric.all():
        raise ValueError(
            f"Each column must hold a variable's numbers, and these hold something else: {listed(names[~is_numeric])}. "
            "Leave them out. If a column holds the variables' names, the table is the wrong way round: transpose it."
        )
    return pd.DataFrame(frame.to_numpy(float, na_value=np.nan), frame.index, names)


def check_enough_variables(n_variables: int) -> None:
    if n_variables < FEWEST_VARIABLES:
        raise ValueError(
            f"A triangle needs {FEWEST_VARIABLES} variables that vary, and the data has {n_variables}. Each column is "
            "a variable, so transpose the table if it is the wrong way round."
        )


def listed(names: Iterable[str]) -> str:
    return some_of(np.array(list(names), object))


def unit_rows(vectors: Array) -> Array:
    """Return the rows at length 1. A row of zeros stays as it is."""
    lengths = np.linalg.norm(vectors, axis=1, keepdims=True)
    return vectors / np.where(lengths > 0, lengths, 1)
