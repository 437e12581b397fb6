"""Whether a grid of cells is a matrix, and where its names and its entries stand.

A matrix may have names above its columns, names beside its rows, both or neither. Its *corner* is the cell at the top
left. *Labels* are cells that could be such names: they are distinct, and are words or count up.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import Guess, UnclearTable
from ..options import Options
from .columns import is_header
from .grid import EDGE_WIDTH, Column, Grid
from .header import unclear_header
from .missing_codes import USUAL_CODES
from .numerals import any_number, numbers
from .signs import is_sign, meanings
from .table import key

# These limits keep the guessing fast on large tables.
_MAX_TITLE_ROWS = 50
_MAX_NAME_COLUMNS = 3  # The columns that are tried as the one with the rows' names.
_SEARCHED_ROWS = 3  # The rows in which such a column is looked for.
_MAX_LEADING_COLUMNS = 8  # The columns of ids, names and attributes that may stand before the entries.
_MAX_STRAY_CELLS = 20  # The cells of a header that are searched for signs.

_MAX_SURVEY_VALUES = 5  # With so few distinct values, a table is no list of ties between numbered vertices.
_USUAL_LIST_WIDTH = 4  # An edge list seldom has more columns than the ends, a sign and a time.


class Layout(NamedTuple):
    """Where the parts of a matrix stand."""

    body: Grid  # The rows that hold entries.
    entries: Array  # The positions of the columns that hold entries.
    column_names: Array | None = None
    row_names: int | None = None  # The position of the column that holds the rows' names.
    full_names: int | None = None  # The position of a column that spells those names out, if they are ids.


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
        layout = (
            _with_several_names(grid, width, options)
            or _with_word_names(grid, width, options)
            or _with_number_names(grid, options)
        )
        if layout is None and len(grid) == width + 1 and not _holds_signs(grid[:2].column(np.arange(width)), options):
            layout = _with_word_names(grid[1:], width, options)  # A row of groups may stand above the names.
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


def only_count(labels: Array) -> bool:
    """Whether labels are 0, 1, ... or 1, 2, ..., with or without the V or X that R puts in front."""
    bare = [label.lstrip("VX") for label in labels]
    return any(bare == [str(first + k) for k in range(len(bare))] for first in (0, 1))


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


def _with_several_names(grid: Grid, width: int, options: Options) -> Layout | None:
    """Recognise a matrix whose rows start with an id and a name, or more. Its header may have a row for each."""
    for n_header_rows in (2, 1, 0):
        header = grid[:n_header_rows]
        body = grid[n_header_rows:]
        n_leading = width - len(body)
        if len(body) >= EDGE_WIDTH and 2 <= n_leading <= _MAX_LEADING_COLUMNS and _has_plain_corner(header, len(body)):
            layout = _layout_after(n_leading, header, body, options)
            if layout is not None:
                return layout
    return None


def _layout_after(n_leading: int, header: Grid, body: Grid, options: Options) -> Layout | None:
    """Lay out a square matrix whose entries follow some leading columns, or return None if the cells don't fit that."""
    size = len(body)
    entries = np.arange(n_leading, n_leading + size)
    leading = [body.texts(position) for position in range(n_leading)]
    labels = [position for position, cells in enumerate(leading) if len(set(cells) - {""}) == size]
    with_words = [position for position, cells in enumerate(leading) if any(cells) and not any_number(list(cells))]
    if not labels or not with_words or not _holds_signs(body.column(entries), options):
        return None
    tops = [np.array(header.row(row)[: header.filled[row]][-size:], object) for row in range(len(header))]
    if len(tops) == 2 and header.row(1)[0] in tops[0]:  # The second row is the first of a plain matrix.
        return None

    matches = [[position for position in labels if _same_names(top, leading[position])] for top in tops]
    if tops and all(matches):
        row_names = matches[-1][0]
        column_names = tops[-1]
    elif all(only_count(top) for top in tops) and _has_empty_diagonal(body, entries, options):
        row_names = labels[0]
        column_names = None
    else:
        return None
    spelled_out = [position for position in with_words if position in labels and position != row_names]
    return Layout(body, entries, column_names, row_names, spelled_out[0] if spelled_out else None)


def _has_empty_diagonal(body: Grid, entries: Array, options: Options) -> bool:
    """Whether all of a square's cells could be entries, and none on its diagonal is a tie."""
    codes, values = body.column(entries)
    meaning = meanings(values, options)
    diagonal = np.diagonal(codes.reshape(len(body), -1))
    has_words = (meaning.unknown & np.isnan(meaning.number)).any()
    return not has_words and bool((meaning.zero | meaning.missing)[diagonal].all())


def _has_plain_corner(header: Grid, size: int) -> bool:
    """Whether the cells to the left of the last `size` names could be headings, and are no entries."""
    rows = [header.row(row)[: header.filled[row]] for row in range(len(header))]
    corner = [cell for cells in rows for cell in cells[:-size] if cell]
    return len(set(corner)) == len(corner) and not any_number(corner)


def _same_names(columns: Array, rows: Array) -> bool:
    """Whether the columns have the names of the rows. R puts an X before a column's name that is a number."""
    return len(columns) == len(rows) and set(name_keys(without_x(columns, rows))) == set(name_keys(rows))


def without_x(columns: Array, rows: Array) -> Array:
    """Return the columns' names without the X in front, if they are then the names of the rows."""
    bare = np.array([name.removeprefix("X") for name in columns], object)
    return bare if set(bare) == set(rows) else columns


def _with_word_names(grid: Grid, width: int, options: Options) -> Layout | None:
    """Recognise a header of words that one of the columns repeats."""
    header = grid.row(0)
    if len(header) == width - 1:  # R leaves out the corner.
        header = ["", *header]
    top = np.array(header[:width], object)
    top_keys = name_keys(top)
    body = grid[1:]

    # Near its top, the column of the rows' names has a word that the header has too. One name may be misspelled.
    has_header_word = np.zeros(len(top), bool)
    for row, cells in enumerate(body[:_SEARCHED_ROWS].texts(np.arange(len(top)))):
        is_word = np.isnan(numbers(cells)) & (cells != "")
        if row > 0:  # In a matrix of words such as "friend", some would always match.
            is_word &= meanings(cells, options).unknown
        has_header_word |= name_keys(cells).isin(top_keys) & is_word
    candidates = np.flatnonzero(has_header_word)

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
        raise unclear_header("The first row and column could be names or entries.")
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
    if size > _USUAL_LIST_WIDTH:  # Someone who is absent from a survey may have its code on the diagonal too.
        is_no_edge |= np.isin(meaning.number, USUAL_CODES) & (len(values) <= _MAX_SURVEY_VALUES)
    if is_no_edge[np.diagonal(cells)].all():
        return True

    ends = meaning.number[cells[:, layout.entries < 2]]  # In an edge list these would be vertex numbers.
    if (ends < 0).any() or (np.floor(ends) != ends).any():
        return True
    is_narrow = layout.entries[-1] < _USUAL_LIST_WIDTH
    if is_narrow and (ends.max() > 1 or layout.row_names is not None):
        return False
    guesses = [Guess(("it is a matrix",), {"format": "adjacency"})]
    if size <= _USUAL_LIST_WIDTH:
        guesses.append(Guess(("each row is a tie",), {"format": "edgelist"}))
    raise UnclearTable(
        "This square table could be a matrix or an edge list. "
        f"Pass {argument('format', 'adjacency')} or {argument('format', 'edgelist')}.",
        guesses,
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
    row_names = 0 if has_row_names else None
    if options.format == "adjacency":
        describing = _describing_columns(body, width, options)
        if describing:
            first_entry = describing[-1] + 1
            row_names = next((k for k in range(first_entry) if len(body.column(k).values) == len(body)), None)

    column_names = None
    if has_header:
        n_lacking = max(width - len(top), 0)  # A short header lacks its cells at the left.
        column_names = top[first_entry - n_lacking : width]
    layout = Layout(body, np.arange(first_entry, width), column_names, row_names)

    if certain:
        return layout
    if width >= 2 and _looks_like_rectangle(layout, width, options) and not is_header(list(top), options):
        return layout
    return None


def _describing_columns(body: Grid, width: int, options: Options) -> list[int]:
    """Return the first columns that hold words about the rows, such as names, which no later column has."""
    entry_values = set(body.column(np.arange(width // 2, width)).values)
    describing = []
    for position in range(min(width // 2, _MAX_LEADING_COLUMNS)):
        values = body.column(position).values
        meaning = meanings(values, options)
        if meaning.unknown.all() and np.isnan(meaning.number).all() and entry_values.isdisjoint(values):
            describing.append(position)
    return describing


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
