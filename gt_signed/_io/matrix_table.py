"""Adjacency matrices written as tables, with or without names."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array
from .assemble import assemble_matrix, numbered
from .columns import is_header
from .grid import Column, Grid
from .options import Options
from .signs import is_sign, meanings, numbers


class Layout(NamedTuple):
    column_names: "list[str] | None"
    has_row_names: bool
    body: Grid
    size: int


def matrix_layout(grid: Grid, options: Options, certain: bool) -> "Layout | None":
    """Say how the table is a matrix, or return None if it is an edge list. With `certain` the user has said which."""
    width = grid.usual_width()
    full = (grid.width >= width - 1) & (grid.filled > 1)
    if _is_title(grid[: int(full.argmax())]):
        grid = grid[int(full.argmax()) :]
    width = max(int(grid.filled[grid.width <= width].max(initial=0)), min(width, len(grid)))
    if not certain and len(grid) > 2 * width + 2:
        return None
    if options.header is not False and (layout := _with_both_names(grid, width, options)):
        return layout

    top, left = np.array(grid.row(0)[:width], object), grid.words[grid.cells(0)]
    layout = Layout(None, False, grid, width)
    if options.header or (options.header is None and len(grid) == width + 1 and _is_labels(top)):
        layout = Layout(list(top), False, grid[1:], width)
    elif len(grid) == width - 1 and _is_labels(left):
        layout = Layout(None, True, grid, width - 1)
    if certain:
        return layout
    named_columns = layout.column_names is not None and is_header(layout.column_names, options)
    return (
        layout
        if len(layout.body) == layout.size and not named_columns and _looks_like_matrix(layout, options)
        else None
    )


def _is_title(rows: Grid) -> bool:
    return all(np.isnan(numbers(np.array(rows.row(row)[:1], object))).all() for row in range(min(len(rows), 50)))


def _counts_up(values: Array) -> bool:
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _is_labels(cells: Array) -> bool:
    """Whether cells are distinct, and are words or count up."""
    values = numbers(cells)
    return len(set(cells) - {""}) == len(cells) and bool(np.isnan(values).any() or _counts_up(values))


def _with_both_names(grid: Grid, width: int, options: Options) -> "Layout | None":
    """Recognise a header that names the same vertices as the first column."""
    top, body = grid.row(0)[: grid.filled[0]], grid[1:]
    left = body.words[body.cells(0)]
    corner, names = (top[0], top[1:]) if len(top) != width - 1 or top[0] not in left else ("", top)
    if (
        not len(body)
        or len(set(names) - {""}) < max(len(names), 2)
        or 2 * pd.Index(left).isin(names).sum() <= len(left)
    ):
        return None
    layout = Layout(names, True, body, len(names))
    values = numbers(np.array([corner, *names], object))
    if options.header:
        return layout
    if np.isnan(values[1:]).any() or (corner and np.isnan(values[0])):
        # In the first row of an edge list, "a, b, 1", the last cell is a sign and names no row.
        strays = [name for name in names if name not in left]
        return None if any(is_sign(name, options) for name in strays) or (strays and len(names) < 3) else layout
    # All names are numbers, and the first row and column of any symmetric matrix agree as well.
    if (values[1:] < 0).any() or len(set(left)) < len(left):
        return None
    if not corner and (_counts_up(values[1:]) or np.diagonal(body.cells(np.arange(1, width))).any()):
        return layout
    if not corner or (values[0] == 0 and _counts_up(values[1:]) and len(body) == len(names)):
        raise ValueError("The first row and column could be names or entries. Pass header=True or header=False.")
    return None


def _entries(layout: Layout) -> Column:
    return layout.body.column(np.arange(layout.size) + layout.has_row_names)


def _looks_like_matrix(layout: Layout, options: Options) -> bool:
    """Tell a square table from an edge list that happens to have as many rows as columns."""
    codes, values = _entries(layout)
    meaning, cells = meanings(values, options), codes.reshape(layout.size, layout.size)
    off_diagonal = cells[~np.eye(layout.size, dtype=bool)]
    if layout.size < 2 or not (meaning.known | meaning.missing | ~np.isnan(meaning.number))[off_diagonal].all():
        return False
    small = layout.size + layout.has_row_names < 5
    ends = meaning.number[cells[:, : 2 - layout.has_row_names]]
    if not meaning.sign[np.diagonal(cells)].any() and not options.has_codes:
        return True
    if (ends < 0).any() or (ends % 1 > 0).any() or np.isnan(ends).any():
        return True
    if small and (ends.max() > 1 or layout.has_row_names):
        return False
    raise ValueError(
        "This square table could be a matrix or an edge list. Pass format='adjacency' or format='edgelist'."
    )


def read_matrix(layout: Layout, options: Options) -> Graph:
    options.refuse("an adjacency matrix", "source", "target", "sign")
    body, size = layout.body, layout.size
    body.check_widths(size + layout.has_row_names, size + layout.has_row_names)
    if len(body) != size:
        raise ValueError(
            f"An adjacency matrix is square, and this one has {len(body):,} rows and {size:,} columns. "
            "Check that the file isn't truncated, or say whether its first row holds names with header=."
        )
    rows = body.words[body.cells(0)] if layout.has_row_names else None
    columns = None if layout.column_names is None else np.array(layout.column_names, object)
    return from_cells(_entries(layout), size, rows, columns, options, body.where)


def from_cells(
    cells: Column,
    size: int,
    rows: "Array | None",
    columns: "Array | None",
    options: Options,
    where: Callable[[int], str],
) -> Graph:
    """Return the graph of a full square of cells. Zeros and blanks are no edge, and columns follow rows by name."""
    names = next((given for given in (rows, columns) if given is not None), numbered(0, size))
    index = pd.Index(names)
    if index.has_duplicates:
        raise ValueError(f"The matrix has the name {index[index.duplicated()][0]!r} twice. Give each vertex its own.")
    if columns is not None and (odd := set(columns) ^ set(names)):
        raise ValueError(f"The matrix's rows and columns have different names, such as {min(odd)!r}. Make them agree.")
    meaning = meanings(cells.values, options)
    absent = (meaning.sign == 0) & ((meaning.number == 0) | (cells.values.astype(object) == ""))
    at = np.flatnonzero(~absent[cells.codes])
    u, v = np.divmod(at, max(size, 1))
    codes, used = pd.factorize(cells.codes[at])
    v = v if columns is None else index.get_indexer(columns)[v]
    return assemble_matrix(names, u, v, Column(codes, cells.values[used]), options, lambda entry: where(u[entry]))
