"""Matrix Market. A file has a banner line, comments, a line of sizes, and then a line for each entry::

    %%MatrixMarket matrix coordinate real general
    3 3 2
    1 2 0.5
    2 3 -1

We read it ourselves, and not with SciPy, so that an error can name its line.
"""

import re
from typing import NamedTuple

import numpy as np
from graph_tool import Graph

from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..assemble import assemble_mixed, assemble_sides, numbered
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options, two_mode_advice
from ..tables.grid import Column, Grid, from_text
from ..tables.signs import numbers, read_signs
from .numbered import sizes, vertex_numbers

_BANNER = re.compile(
    rb"(?i)\s*%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)"
    rb"\s+(general|symmetric|skew-symmetric)"
)


class _Banner(NamedTuple):
    """What the first line declares."""

    is_dense: bool  # Whether every entry is listed, column after column and without its row and column.
    is_pattern: bool  # Whether the entries have no values.
    is_symmetric: bool
    is_skew: bool  # Whether entry (j, i) is the negative of entry (i, j).

    @property
    def is_half(self) -> bool:
        """Whether only one of the entries (i, j) and (j, i) is listed."""
        return self.is_symmetric or self.is_skew

    @property
    def cells_per_line(self) -> int:
        if self.is_dense:
            return 1
        return 2 if self.is_pattern else 3


class _Size(NamedTuple):
    n_rows: int
    n_columns: int
    n_entries: int  # How many the file must list.


def read_matrix_market(data: bytes, options: Options) -> Graph:
    text = as_utf8(data, options.encoding)
    options.refuse("a Matrix Market file", *ONLY_FOR_TABLES, "sign", "where", "keep")
    banner = _read_banner(text)
    grid = from_text(text, " ", "%")
    size = _read_size(grid, banner)
    _check_size(size, banner, options)
    entries = grid[1:]
    _check_entries(entries, size, banner)

    if banner.is_dense:
        entries, u, v = _nonzero_entries(entries, size, banner)
    else:
        u = vertex_numbers(entries, 0, size.n_rows)
        v = vertex_numbers(entries, 1, size.n_columns)
    cells = Column.of(np.ones(len(entries))) if banner.is_pattern else entries.column(banner.cells_per_line - 1)
    if banner.is_skew:
        # Each entry also stands for its negative, on the other side of the diagonal.
        values = numbers(cells.values)[cells.codes]
        cells = Column.of(np.concatenate([values, -values]))
        u, v = np.concatenate([u, v]), np.concatenate([v, u])
    # The remainder takes such an added entry back to the line that it came from.
    signs = read_signs(cells, options, lambda entry: entries.where(entry % len(entries)))

    row_names = numbered(1, size.n_rows)
    if options.two_mode:
        return assemble_sides(row_names, numbered(1, size.n_columns), u, v, signs, options)
    directed = options.directed
    if directed is None:
        directed = not banner.is_symmetric
    mutual = np.full(len(u), banner.is_symmetric)
    return assemble_mixed(row_names, u, v, signs, mutual, directed)


def _read_banner(text: bytes) -> _Banner:
    match = _BANNER.match(text)
    if match is None:
        raise ValueError(
            "Line 1 must declare a real, integer or pattern Matrix Market matrix that is general, symmetric or "
            "skew-symmetric. Export the matrix as one of those."
        )
    layout, value_type, symmetry = match.groups()
    return _Banner(
        is_dense=layout.lower() == b"array",
        is_pattern=value_type.lower() == b"pattern",
        is_symmetric=symmetry.lower() == b"symmetric",
        is_skew=symmetry.lower() == b"skew-symmetric",
    )


def _read_size(grid: Grid, banner: _Banner) -> _Size:
    if not len(grid):
        raise ValueError("The file is truncated: it ends before the size of the matrix. Get it again.")
    if not banner.is_dense:
        return _Size(*sizes(grid, grid.row(0), 3))

    n_rows, n_columns = sizes(grid, grid.row(0), 2)
    if banner.is_symmetric:
        n_entries = n_rows * (n_rows + 1) // 2
    elif banner.is_skew:
        n_entries = n_rows * (n_rows - 1) // 2  # Its diagonal is zero, and is left out.
    else:
        n_entries = n_rows * n_columns
    return _Size(n_rows, n_columns, n_entries)


def _check_size(size: _Size, banner: _Banner, options: Options) -> None:
    n_vertices = size.n_rows + size.n_columns if options.two_mode else max(size.n_rows, size.n_columns)
    options.check_vertices(n_vertices)
    must_be_square = banner.is_half or not options.two_mode
    if must_be_square and size.n_rows != size.n_columns:
        raise ValueError(
            f"An adjacency matrix is square, and this one is {size.n_rows:,} by {size.n_columns:,}. {two_mode_advice()}"
        )
    if banner.is_half and options.two_mode:
        raise ValueError(
            f"The rows and columns of a symmetric matrix are the same vertices. Leave {argument('two_mode')} out."
        )


def _check_entries(entries: Grid, size: _Size, banner: _Banner) -> None:
    entries.check_widths(banner.cells_per_line, banner.cells_per_line)
    if len(entries) != size.n_entries:
        raise ValueError(
            f"The file is truncated or damaged: it declares {size.n_entries:,} entries, and has {len(entries):,}. "
            "Get it again."
        )


def _nonzero_entries(entries: Grid, size: _Size, banner: _Banner) -> tuple[Grid, Array, Array]:
    """Return the lines of a dense matrix that are not zero, with the row and the column of each."""
    if banner.is_half:
        # The lower half column by column is the mirror image of the upper half row by row.
        first_diagonal = 1 if banner.is_skew else 0
        columns, rows = np.triu_indices(size.n_rows, first_diagonal)
    else:
        columns, rows = np.divmod(np.arange(size.n_entries), max(size.n_rows, 1))
    codes, values = entries.column(0)
    is_edge = (numbers(values) != 0)[codes]
    return entries[is_edge], rows[is_edge], columns[is_edge]
