"""The graph of a matrix that is in memory: dense, sparse or a data frame."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol, TypeAlias, cast

import numpy as np
import pandas as pd
import scipy.sparse
from graph_tool import Graph
from numpy.typing import ArrayLike

from .._numerics.arrays import Array
from .assemble import assemble_matrix, assemble_sides, numbered
from .options import Options, two_mode_advice
from .tables.grid import Column, cell_texts
from .tables.matrix_table import from_cells
from .tables.signs import read_signs
from .tables.table import column_of


class Sparse(Protocol):
    """Any of SciPy's sparse arrays and matrices. They have no public base class in common."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def dtype(self) -> np.dtype[np.generic]: ...

    def tocoo(self) -> "Sparse": ...


Matrix: TypeAlias = Array | Sparse


class _Labels(NamedTuple):
    """The names of a matrix's rows and of its columns, where it has any."""

    rows: Array | None = None
    columns: Array | None = None


def from_matrix(given: ArrayLike | Sparse | pd.DataFrame, names: Iterable[object] | None, options: Options) -> Graph:
    """Return the graph of a matrix. The arguments are those of `from_adjacency`."""
    labels = _Labels()
    if isinstance(given, pd.DataFrame):
        if names is not None:
            raise ValueError("A data frame's labels are its names. Leave names= out, or pass frame.to_numpy().")
        labels = _Labels(cell_texts(given.index), cell_texts(given.columns))

    matrix = _as_matrix(given)
    _check_matrix(matrix, options)
    n_rows, n_columns = matrix.shape
    n_vertices = n_rows + n_columns if options.two_mode else n_rows
    options.check_vertices(n_vertices)
    if names is not None:
        labels = _split_names(cell_texts(names), n_rows, n_vertices, options)

    if isinstance(matrix, np.ndarray):
        return _from_dense(matrix, labels, options)
    return _from_sparse(matrix, labels, options)


def _as_matrix(given: ArrayLike | Sparse | pd.DataFrame) -> Matrix:
    """Leave a sparse matrix as it is. Turn anything else into a numpy array, with zeros for masked entries."""
    if scipy.sparse.issparse(given):
        return cast(Sparse, given)
    return np.ma.filled(np.ma.asarray(given), 0)


def _check_matrix(matrix: Matrix, options: Options) -> None:
    shape = matrix.shape
    if len(shape) != 2 or (shape[0] != shape[1] and not options.two_mode):
        raise ValueError(
            f"An adjacency matrix is square, and this has the shape {shape}. For edge lists use from_pandas. "
            f"{two_mode_advice()}"
        )
    if matrix.dtype.kind == "c":
        raise ValueError("Complex numbers have no sign. Pass a real matrix.")


def _split_names(names: Array, n_rows: int, n_vertices: int, options: Options) -> _Labels:
    """Share the user's names out among the rows and, in a two-mode matrix, the columns."""
    row_names = names[:n_rows]
    if len(names) != n_vertices or len(set(row_names)) != n_rows:
        raise ValueError(f"names must give each of the {n_vertices:,} vertices a name of its own.")
    column_names = names[n_rows:] if options.two_mode else None
    return _Labels(row_names, column_names)


def _from_dense(matrix: Array, labels: _Labels, options: Options) -> Graph:
    holds_numbers = matrix.dtype.kind in "biuf"  # These are bools, whole numbers and floats.
    cells = column_of(matrix.ravel().astype(float if holds_numbers else object))
    n_rows, n_columns = matrix.shape
    return from_cells(cells, (n_rows, n_columns), labels.rows, labels.columns, options, lambda row: f"row {row}")


def _from_sparse(matrix: Sparse, labels: _Labels, options: Options) -> Graph:
    # The next two steps work in place, so they need a copy of the user's matrix.
    entries = scipy.sparse.coo_array(matrix, dtype=float, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    signs = read_signs(Column.of(entries.data), options, lambda entry: f"row {entries.row[entry]}")

    n_rows, n_columns = matrix.shape
    row_names = numbered(0, n_rows) if labels.rows is None else labels.rows
    if not options.two_mode:
        return assemble_matrix(row_names, entries.row, entries.col, signs, options.directed)
    column_names = numbered(0, n_columns) if labels.columns is None else labels.columns
    return assemble_sides(row_names, column_names, entries.row, entries.col, signs, options)
