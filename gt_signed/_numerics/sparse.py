"""Making sparse arrays in a way that works on every SciPy that we support."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array


def from_entries(
    values: NDArray[np.generic],
    rows: NDArray[np.integer[Any]],
    columns: NDArray[np.integer[Any]],
    shape: tuple[int, int],
) -> csr_array:
    """Return the sparse array that has ``values[k]`` at ``rows[k], columns[k]``. Repeated entries are summed."""
    # A sparse array keeps the type of the indices that it is given, and parts of SciPy take only 32 bits.
    index_type = np.int32 if max(shape) < 2**31 else np.int64
    places = (rows.astype(index_type, copy=False), columns.astype(index_type, copy=False))
    return csr_array((values, places), shape=shape)


def identity(size: int) -> csr_array:
    """Return the identity. SciPy has `eye_array` only from 1.12 on."""
    diagonal = np.arange(size)
    return from_entries(np.ones(size), diagonal, diagonal, (size, size))
