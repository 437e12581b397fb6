"""Finding the header of an edge list, which is the row of column names. Whatever stands above it is a title."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.options import warn
from ..._base.spelling import argument
from ..errors import Guess, UnclearTable
from ..options import Options, listed
from .columns import VOTE_NAMES, is_header
from .grid import EDGE_WIDTH, Grid
from .numerals import MISSING, any_number, plain
from .signs import is_sign
from .table import key
from .ties import holds_votes
from .words import name_sign

_TOP_ROWS = 50  # The rows in which a header is looked for.
_SAMPLE_ROWS = 200  # The rows that show what the rest of the file is like.
_SAMPLE_VALUES = 5  # The distinct values that show whether a column holds signs.
_TITLE_ROWS = 3  # So many rows at the top may look like data and still be a title, such as "Wave 2 2020".


class Split(NamedTuple):
    names: list[str] | None  # The names of the columns, if they have any.
    body: Grid  # The rows that hold ties.


def unclear_header(problem: str) -> UnclearTable:
    guesses = [
        Guess(("the first row holds names",), {"header": True}),
        Guess(("the first row holds data",), {"header": False}),
    ]
    return UnclearTable(f"{problem} Pass {argument('header', True)} or {argument('header', False)}.", guesses)


def split_header(grid: Grid, options: Options) -> Split:
    """Return the column names, if any, and the rows below them."""
    top = [grid.row(row) for row in range(min(len(grid), _TOP_ROWS))]
    width = grid[:_SAMPLE_ROWS].usual_width()

    if options.header is not False:
        row = _row_with_usual_names(top, width, options)
        if row is not None and not _has_edge_among(top[:row], width, grid):
            return Split(top[row], grid[row + 1 :])

    # No row has the usual names. So the first row of the usual width is a header of other names, or the first edge.
    start = _first_full_row(top, width)
    if start == 0 and not options.header and _is_edge(top[0]):
        names = _header_in_comment(grid, start, width, options)
        if names:
            return Split(names, grid)
    if options.header or (options.header is None and _has_unusual_header(grid, start, width, options)):
        return Split(top[start], grid[start + 1 :])

    if any(_could_be_edge(cells, grid, options) for cells in top[:start]):
        start = 0  # Those rows are no title. They stay, and are then reported as malformed.
    elif start > 0:
        warn(f"Skipped what stands above {grid.where(start)} as a title: {' '.join(top[0])!r:.60}.", UserWarning)
    return Split(_header_in_comment(grid, start, width, options), grid[start:])


def without_title(grid: Grid) -> Grid:
    """For a table without signs: leave out the rows of one cell above the wider ones, and warn of them."""
    start = int((grid.filled[:_TOP_ROWS] > 1).argmax())
    if start == 0 or np.median(grid.filled) <= 1:
        return grid
    warn(f"Skipped what stands above {grid.where(start)} as a title: {grid.row(0)[0]!r:.60}.", UserWarning)
    return grid[start:]


def _count_filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def _row_with_usual_names(top: list[list[str]], width: int, options: Options) -> int | None:
    """Return the first row that has the usual names or the user's, or None if the data start before any does."""
    found = None
    for row, cells in enumerate(top):
        if _has_usual_names(cells, width, options):
            # A title can have such names too. Of several such rows together, prefer one of the usual width.
            if found is None or (len(cells) == width and len(top[found]) != width):
                found = row
        elif found is not None or (row >= _TITLE_ROWS and _is_data(cells, width, options)):
            break
    return found


def _has_usual_names(cells: list[str], width: int, options: Options) -> bool:
    # A header may lack one cell, since R writes no name above its row numbers.
    is_full = len(cells) >= width - 1 and _count_filled(cells) >= min(EDGE_WIDTH, width)
    return is_full and is_header(cells, options) and not _is_edge(cells)


def _is_data(cells: list[str], width: int, options: Options) -> bool:
    return len(cells) == width and _count_filled(cells) > 1 and any(is_sign(cell, options) for cell in cells[2:])


def _first_full_row(top: list[list[str]], width: int) -> int:
    """Return the first row that has the usual width and more than one cell with content, or else 0."""
    for row, cells in enumerate(top):
        if len(cells) == width and _count_filled(cells) > 1:
            return row
    return 0


def _is_edge(cells: list[str]) -> bool:
    """Whether a row has a number or a bare sign past its ends, as no header has."""
    past_ends = cells[2:]
    return any(plain(cell) in ("+", "-") for cell in past_ends) or any_number(past_ends)


def _has_edge_among(rows: list[list[str]], width: int, grid: Grid) -> bool:
    """Whether one of the rows is an edge beyond doubt."""
    return any(_is_edge(cells) and len(cells) == width and _names_a_vertex(cells, grid) for cells in rows)


def _could_be_edge(cells: list[str], grid: Grid, options: Options) -> bool:
    """Whether a row of an unusual width could be a broken edge."""
    filled = [cell for cell in cells if cell]
    return len(filled) == 2 or _names_a_vertex(cells, grid) or is_sign(filled[-1], options)


def _names_a_vertex(cells: list[str], grid: Grid) -> bool:
    """Whether either of a row's first two cells stands in the first two columns more than once."""
    ends = grid.column(np.arange(2))
    counts = np.bincount(ends.codes)
    is_in_row = pd.Index(ends.values).isin([cell for cell in cells[:2] if cell])
    return bool((counts[is_in_row] > 1).any())


def _has_unusual_header(grid: Grid, start: int, width: int, options: Options) -> bool:
    """Whether the row `start` is a header though it lacks the usual names. Ask the user if that can't be known."""
    cells = grid.row(start)
    has_only_ends = bool(options.all_signs) and width == 2
    # In a handful of rows, it means nothing that the first one's names don't come again.
    if has_only_ends and len(grid) > 3 and not _names_a_vertex(cells, grid):
        raise unclear_header(f"The row {cells} could be a tie or the columns' names.")

    below = grid[start + 1 : start + _SAMPLE_ROWS]
    if not len(below):
        return False
    # pandas writes the columns of a frame without names as 0, 1, 2, with an empty cell above the index.
    column_numbers = [str(position) for position in range(len(cells))]
    if cells == ["", *column_numbers[:-1]]:
        return True
    if len(cells) >= EDGE_WIDTH and cells == column_numbers and "2" not in below.column(2).values:
        raise unclear_header(f"The row {cells} could be an edge or column numbers.")
    if _names_choices(cells, below, options):
        return True
    stands_above_signs = _is_words_above_signs(cells, below, options) or _is_name_above_votes(cells, below)
    return stands_above_signs and not _names_a_vertex(cells, grid[start:])


def _names_choices(cells: list[str], below: Grid, options: Options) -> bool:
    """Whether a row names columns of both signs, as like1 and dislike1 do, in words that the data never use."""
    given = [key(code) for codes in (options.positive, options.negative) if codes is not None for code in listed(codes)]
    named = [cell for cell in cells[1:] if (key(cell) in given if given else name_sign(cell))]
    has_both = len(named) == len(given) > 1 if given else {name_sign(cell) for cell in named} == {1, -1}
    return has_both and not any_number(cells) and set(named).isdisjoint(below.column(np.arange(len(cells))).values)


def _is_name_above_votes(cells: list[str], below: Grid) -> bool:
    """Whether a row starts like "voter, bill, vote", with yes and no below its third cell."""
    return len(cells) >= EDGE_WIDTH and bool(VOTE_NAMES.fullmatch(key(cells[2]))) and holds_votes(below.column(2))


def _is_words_above_signs(cells: list[str], below: Grid, options: Options) -> bool:
    """Whether a row has words that are no signs in the columns where the rows below it have signs."""
    above_signs = []
    for position, cell in enumerate(cells):
        sample = below.column(position).values[:_SAMPLE_VALUES]
        may_hold_signs = position >= 2 or len(cells) <= EDGE_WIDTH
        if any(is_sign(value, options) for value in sample) and may_hold_signs:
            above_signs.append(cell)
    if all(plain(cell) in MISSING for cell in above_signs) or _is_edge(cells):
        return False
    return not any(is_sign(cell, options) for cell in above_signs)


def _header_in_comment(grid: Grid, start: int, width: int, options: Options) -> list[str] | None:
    """Return the column names in the last comment above the row `start`, as in "# source target sign"."""
    comments = grid.comments_above(start)
    if not comments or options.header is False:
        return None
    text = comments[-1].lstrip("#%/ \t").strip()
    for separator in (r"\s*[,;|\t]\s*", r"\s+"):
        cells = re.split(separator, text)
        if len(cells) == width and is_header(cells, options):
            return cells
    return None
