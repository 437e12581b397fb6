"""Square matrices that stand one above the other, as UCINET saves the relations or the waves of one study.

Each matrix is a *relation*, named by its number from 1. So a stack is read like a DL file with several relations.
"""

from typing import NamedTuple

import numpy as np
from graph_tool import Graph

from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..assemble import assemble_matrix, numbered
from ..errors import Guess, UnclearTable
from ..options import Options
from ..reading import current, say
from .grid import Column, Grid
from .layouts import name_keys, only_count
from .missing_codes import USUAL_CODES
from .rows import chosen_rows
from .signs import meanings
from .table import Table
from .ties import by_relation

_MIN_SIZE = 3
_TOP_ROWS = 50  # The first rows show how wide the matrices are, and the first matrix whether they are matrices at all.
_MAX_DIAGONAL_DENSITY = 0.25  # People seldom name themselves. This is relative to the density of the other cells.


class Stack(NamedTuple):
    body: Grid  # The rows that hold entries, matrix after matrix.
    entries: Array  # The positions of the columns that hold entries.
    names: Array  # The name of each vertex.


def stack_layout(grid: Grid, options: Options) -> Stack | None:
    """Say how a table is a stack of two or more square matrices, or return None if it is none."""
    # An empty last column comes from a trailing delimiter, or from a vertex whom nobody names.
    stack = _stack_of(grid.without_empty_end(), options)
    if stack is None and grid.filled.max() < grid.width.max():
        return _stack_of(grid, options)
    return stack


def _stack_of(grid: Grid, options: Options) -> Stack | None:
    width = grid[:_TOP_ROWS].usual_width()
    if width < _MIN_SIZE or len(grid) < 2 * (width - 1):
        return None
    for first_entry in (0, 1):  # The rows may start with their names.
        entries = np.arange(first_entry, width)
        # Most tables are edge lists, so look at the top before walking through all rows.
        top = _without_headings(grid[: 2 * len(entries) + _TOP_ROWS], entries, options)[0][: len(entries)]
        if len(top) < max(len(entries), _MIN_SIZE) or not _are_matrices(top, entries, options):
            continue
        body, column_names = _without_headings(grid, entries, options)
        n_matrices, n_left_over = divmod(len(body), len(entries))
        is_regular = (body.width >= width).all() and (body.filled <= width).all()
        if n_matrices < 2 or n_left_over or not is_regular or not _are_matrices(body, entries, options):
            continue
        names = _vertex_names(body, entries, column_names)
        if names is not None:
            return Stack(body, entries, names)
    return None


def _without_headings(grid: Grid, entries: Array, options: Options) -> tuple[Grid, Array | None]:
    """Leave out the titles and the rows of column names. Return the other rows, and those names if there are any."""
    rows = grid[grid.width >= len(entries)]
    has_title_only = (rows.filled == 1) & meanings(rows.column(0).values, options).unknown[rows.column(0).codes]
    if entries[0] == 0:  # A spreadsheet pads a title with empty cells.
        rows = rows[~has_title_only]
    if not len(rows):
        return rows, None
    top = np.array(rows.row(0)[-len(entries) :], object)
    are_names = len(set(top) - {""}) == len(top) and (only_count(top) or meanings(top, options).unknown.all())
    if not are_names or options.header is False:
        return rows, None
    columns = np.arange(rows.width[0])
    is_header = (rows.cells(columns) == rows[:1].cells(columns)).all(axis=1)
    return rows[~is_header], top


def _are_matrices(body: Grid, entries: Array, options: Options) -> bool:
    """Whether all cells could be entries, and the diagonals are nearly empty or all alike."""
    codes, values = body.column(entries)
    meaning = meanings(values, options)
    if (meaning.unknown & np.isnan(meaning.number)).any():
        return False
    size = len(entries)
    cells = codes.reshape(-1, size, size)
    diagonals = np.diagonal(cells, axis1=1, axis2=2)
    if size > _MIN_SIZE and len(values) > 1 and (diagonals == diagonals[0, 0]).all():
        return True
    is_tie = ~(meaning.zero | meaning.missing | np.isin(meaning.number, USUAL_CODES))
    density = is_tie[cells].mean()
    return bool(density > 0 and is_tie[diagonals].mean() <= _MAX_DIAGONAL_DENSITY * density)


def _vertex_names(body: Grid, entries: Array, column_names: Array | None) -> Array | None:
    """Return the names that all the matrices share, or None if they differ."""
    size = len(entries)
    if entries[0] == 0:
        return numbered(0, size) if column_names is None else column_names
    row_names = body.texts(0).reshape(-1, size)
    names = row_names[0]
    if len(set(names) - {""}) < size or (row_names != names).any():
        return None
    if column_names is None or only_count(column_names) or name_keys(column_names).equals(name_keys(names)):
        return np.asarray(names)
    return None


def read_stack(stack: Stack, options: Options) -> Graph:
    """Return the graph of the matrices that the user chose, with ``where=`` or with codes for the relations."""
    body, entries, names = stack
    size = len(entries)
    n_matrices = len(body) // size
    say(f"It is a stack of {n_matrices} matrices.")
    current().roles = {0: "name", **dict.fromkeys(entries.tolist(), "entry")}

    cells = body.column(entries)
    meaning = meanings(cells.values, Options())
    tie_cells = np.flatnonzero(~(meaning.zero | (cells.values == ""))[cells.codes])
    row, v = np.divmod(tie_cells, size)
    matrix, u = np.divmod(row, size)
    if options.where is None and options.sign is None and not options.kept:
        has_negative_ties = ((meaning.number < 0) & ~np.isin(meaning.number, USUAL_CODES)).any()
        has_signs = has_negative_ties or options.all_signs or options.has_codes or options.midpoint is not None
        raise UnclearTable(
            f"These are {n_matrices} stacked matrices of {size} rows each. They are the relations 1 to {n_matrices}. "
            f"Take one with {argument('where')}, or pass {argument('sign', 'relation')} and give their numbers in "
            f"{argument('positive')} and {argument('negative')}.",
            _guesses(n_matrices, bool(has_signs)),
        )

    columns = [Column.of(cells.values[cells.codes[tie_cells]]), Column.of(numbered(1, n_matrices)[matrix])]
    table = Table(["value", "relation"], len(columns), columns.__getitem__, lambda tie: body.where(row[tie]))
    ties = chosen_rows(table, options)
    if ties is None:
        ties = np.arange(len(tie_cells))
    signs = by_relation(table.rows(ties), options)
    return assemble_matrix(names, u[ties], v[ties], signs, options.directed, matrix[ties])


def _guesses(n_matrices: int, has_signs: bool) -> list[Guess]:
    if has_signs:
        return [
            Guess((f"you want matrix {number} alone",), {"where": {"relation": [number]}})
            for number in sorted({1, n_matrices})
        ]
    return [
        Guess(
            (f"matrix {positive} holds the positive ties and matrix {negative} the negative ones",),
            {"sign": "relation", "positive": [positive], "negative": [negative]},
        )
        for positive, negative in ((1, 2), (2, 1))
    ]
