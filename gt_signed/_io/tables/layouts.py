"""Whether a grid of cells is a matrix, and where its names and its entries stand.

A matrix may have names above its columns, names beside its rows, both or neither. Its *corner* is the cell at the top
left. *Labels* are cells that could be such names: they are distinct, and are words or count up.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.edges import Array
from ..._core.spelling import argument
from ..options import Options
from .columns import is_header
from .grid import EDGE_WIDTH, Column, Grid
from .header import ask_about_header
from .numerals import any_number, numbers
from .signs import is_sign, meanings
from .table import key

# These limits keep the guessing fast on large tables.
_MAX_TITLE_ROWS = 50
_MAX_NAME_COLUMNS = 3  # The columns that are tried as the one with the rows' names.
_MAX_STRAY_CELLS = 20  # The cells of a header that are searched for signs.

_USUAL_LIST_WIDTH = 4  # An edge list seldom has more columns than the ends, a sign and a time.


class Layout(NamedTuple):
    """Where the parts of a matrix stand."""

    body: Grid  # The rows that hold entries.
    entries: Array  # The positions of the columns that hold entries.
    column_names: Array | None = None
    row_names: int | None = None  # The position of the column that holds the rows' names.


def name_keys(names: Iterable[str]) -> pd.Index:
    """Return the letters and digits of each name, or the name itself if it has none."""
    return pd.Index([key(name) or name for name in names], dtype=object)


def matrix_layout(grid: Grid, options: Options, certain: bool) -> Layout | None:
    """Say how the table is a square matrix, or return None if it is an edge list.

    With `certain`, the user has said that it is a matrix.
    """
    usual_width = grid.usual_width()
    grid = _without_title(grid, usual_width)
    far_from_square = len(grid) > 2 * usual_width + 2
    if far_from_square and not certain:
        return None

    # Empty cells at the end of every row are no columns, unless the matrix needs them to be square.
    filled_width = int(grid.filled[grid.width <= usual_width].max(initial=0))
    width = max(filled_width, min(usual_width, len(grid)))
    if options.header is not False and len(grid) > 1:
        layout = _with_word_names(grid, width, options) or _with_number_names(grid, options)
        if layout is not None:
            return layout

    top = np.array(grid.row(0)[:width], object)
    layout = _layout_by_shape(grid, top, width, options, certain)
    if certain:
        return layout
    is_square = len(layout.body) == len(layout.entries)
    if is_square and not is_header(list(top), options) and _looks_like_matrix(layout, options):
        return layout
    return None


def _without_title(grid: Grid, width: int) -> Grid:
    """Leave out the short rows at the top, unless one of them starts with a number."""
    is_full = (grid.width >= width - 1) & (grid.filled > 1)
    start = int(is_full.argmax())
    for row in range(min(start, _MAX_TITLE_ROWS)):
        if any_number(grid.row(row)[:1]):
            return grid
    return grid[start:]


def _layout_by_shape(grid: Grid, top: Array, width: int, options: Options, certain: bool) -> Layout:
    """Lay out a matrix whose rows don't repeat the names of its columns. What keeps it from being square is names."""
    n_rows = len(grid)
    if options.header is not False and n_rows == width and width > 2 and not top[0] and _is_labels(top[1:]):
        # It has both kinds of names, and they differ, as those that R writes can.
        return Layout(grid[1:], np.arange(1, width), column_names=top[1:], row_names=0)
    if options.header or (options.header is None and n_rows == width + 1 and _is_labels(top)):
        return Layout(grid[1:], np.arange(width), column_names=top)
    if n_rows == width - 1 and (certain or width > EDGE_WIDTH) and _is_labels(grid.texts(0)):
        return Layout(grid, np.arange(1, width), row_names=0)
    return Layout(grid, np.arange(width))


def _counts_up(values: Array) -> bool:
    """Whether there are at least three numbers, and they are 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _is_labels(cells: Array) -> bool:
    """Whether cells are distinct and not empty, and are words or count up."""
    if len(set(cells) - {""}) != len(cells):
        return False
    values = numbers(cells)
    return bool(np.isnan(values).all()) or _counts_up(values)


def _holds_signs(column: Column, options: Options) -> bool:
    return bool(meanings(column.values, options).known.any())


def _with_word_names(grid: Grid, width: int, options: Options) -> Layout | None:
    """Recognise a header of words that one of the columns repeats."""
    header = grid.row(0)
    if len(header) == width - 1:  # R leaves out the corner.
        header = ["", *header]
    top = np.array(header[:width], object)
    top_keys = name_keys(top)
    body = grid[1:]

    # The column of the rows' names starts with a word that the header has too.
    first_row = body[:1].texts(np.arange(len(top)))[0]
    is_word = np.isnan(numbers(first_row)) & (first_row != "")
    candidates = np.flatnonzero(name_keys(first_row).isin(top_keys) & is_word)

    for position in candidates[:_MAX_NAME_COLUMNS]:
        row_keys = name_keys(body.texts(position))
        has_row = top_keys.isin(row_keys) & (top != "")
        # Signs among the other cells suggest that this "header" is the first row of an edge list.
        has_stray_signs = any(is_sign(cell, options) for cell in top[~has_row][:_MAX_STRAY_CELLS])
        names_most_rows = has_row.sum() > max(1, len(row_keys) / 2)
        if not names_most_rows or has_row[position] or has_stray_signs:
            continue
        # A column without a row is a note if it holds words. If it holds signs, it counts, and its row is missing.
        entries = [
            k for k in range(len(top)) if has_row[k] or (k != position and _holds_signs(body.column(k), options))
        ]
        return Layout(body, np.array(entries), column_names=top[entries], row_names=int(position))
    return None


def _with_number_names(grid: Grid, options: Options) -> Layout | None:
    """Recognise a header of numbers that the first column repeats, as it does in any symmetric matrix too."""
    top = grid.row(0)[: grid.filled[0]]
    corner = top[0]
    names = top[1:]
    body = grid[1:]
    if len(names) < 2 or len(names) != len(body):
        return None
    if len(set(names)) != len(names) or set(names) != set(body.texts(0)):
        return None
    for position in (1, 2):
        if not _holds_signs(body.column(position), options) and body.cells(position).any():
            return None

    layout = Layout(body, np.arange(1, len(top)), column_names=np.array(names, object), row_names=0)
    top_numbers = numbers(np.array(top, object))
    corner_number = top_numbers[0]
    name_numbers = top_numbers[1:]
    corner_is_word = bool(corner) and np.isnan(corner_number)
    if options.header or (corner_is_word and len(names) > 2):
        return layout
    if (name_numbers < 0).any():
        return None

    names_count_up = _counts_up(name_numbers)
    if not corner:
        # If the empty corner were an entry, the rest of the diagonal would be empty too.
        diagonal_has_content = np.diagonal(body.cells(layout.entries)).any()
        if names_count_up or diagonal_has_content:
            return layout
    if not corner or (corner_number == 0 and names_count_up):
        raise ValueError(f"The first row and column could be names or entries. {ask_about_header()}")
    return None


def _looks_like_matrix(layout: Layout, options: Options) -> bool:
    """Tell a square table from an edge list that happens to have as many rows as columns."""
    size = len(layout.entries)
    codes, values = layout.body.column(layout.entries)
    cells = codes.reshape(size, size)
    meaning = meanings(values, options)
    could_be_entry = meaning.known | meaning.missing | ~np.isnan(meaning.number)
    if size < 2 or not could_be_entry.all():
        return False
    is_no_edge = meaning.zero | meaning.missing
    if is_no_edge[np.diagonal(cells)].all():
        return True

    ends = meaning.number[cells[:, layout.entries < 2]]  # In an edge list these would be vertex numbers.
    if (ends < 0).any() or (np.floor(ends) != ends).any():
        return True
    is_narrow = layout.entries[-1] < _USUAL_LIST_WIDTH
    if is_narrow and (ends.max() > 1 or layout.row_names is not None):
        return False
    raise ValueError(
        "This square table could be a matrix or an edge list. "
        f"Pass {argument('format', 'adjacency')} or {argument('format', 'edgelist')}."
    )


def rectangle_layout(grid: Grid, options: Options, certain: bool) -> Layout | None:
    """Say how the table is a matrix of any shape, or return None if its second column could be the ends of edges.

    With `certain`, it is known to be a matrix.
    """
    width = grid.usual_width()
    top = np.array(grid.row(0), object)
    has_header = _rectangle_has_header(grid, top, options)
    body = grid[1:] if has_header else grid

    left = body.texts(0)
    if has_header:
        lacks_corner = not top[0] or len(top) < width
        has_row_names = lacks_corner or _is_labels(left)
    else:
        has_row_names = _is_labels(left) and not _holds_signs(Column.of(left), options)
    first_entry = 1 if has_row_names else 0

    column_names = None
    if has_header:
        n_lacking = max(width - len(top), 0)  # A short header lacks its cells at the left.
        column_names = top[first_entry - n_lacking : width]
    row_names = 0 if has_row_names else None
    layout = Layout(body, np.arange(first_entry, width), column_names, row_names)

    if certain:
        return layout
    if width >= 2 and _looks_like_rectangle(layout, width, options) and not is_header(list(top), options):
        return layout
    return None


def _rectangle_has_header(grid: Grid, top: Array, options: Options) -> bool:
    has_no_entries = not meanings(top[1:], options).known.any()
    if len(grid) <= 1:
        return False
    if options.header is not None:
        return bool(options.header)
    return has_no_entries or not top[0] or _is_labels(top[1:])


def _looks_like_rectangle(layout: Layout, width: int, options: Options) -> bool:
    """Whether all cells could be entries, and the second column is unlike the targets of an edge list."""
    entries = meanings(layout.body.column(layout.entries).values, options)
    second = meanings(layout.body.column(1).values, options)
    if entries.unknown.any():
        return False

    is_wide = width > EDGE_WIDTH
    has_negatives = (second.sign < 0).any()
    has_fractions = (second.number > np.floor(second.number)).any()
    has_no_number = np.isnan(second.number).all()
    if has_negatives or has_fractions or has_no_number or (is_wide and second.missing.any()):
        return True
    only_signs = np.isin(entries.number[~entries.missing], (-1, 0, 1)).all()
    return is_wide and bool(only_signs)
