"""Turning an adjacency matrix that is written as a table, with or without names, into a graph."""

from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._base.options import warn
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..assemble import assemble_matrix, assemble_sides, numbered, plain_map
from ..errors import Guess, UnclearTable
from ..options import TWO_MODE_MATRIX, Options
from ..reading import current, say
from .grid import Column
from .layouts import Layout, name_keys, only_count, without_x
from .signs import Signs, meanings, read_signs, some_of

_MIN_CLEAR_SIZE = 4  # A smaller matrix may have an empty diagonal by chance.


def read_matrix(layout: Layout, options: Options) -> Graph:
    """Return the graph of a matrix in a text file or a worksheet."""
    options.refuse("an adjacency matrix", "source", "target", "sign", "where", "keep")
    say("It is a matrix.")
    body = layout.body
    n_columns = len(layout.entries)

    roles = {layout.row_names: "name", layout.full_names: "full name"}
    current().roles = {position: role for position, role in roles.items() if position is not None}
    current().roles.update(dict.fromkeys(layout.entries.tolist(), "entry"))
    row_names = None if layout.row_names is None else body.texts(layout.row_names)

    used = list(current().roles)
    needed_width = max(used) + 1
    width = max(needed_width, body.usual_width())
    body.check_widths(needed_width, width)
    if len(body) != n_columns and not options.two_mode:
        problem = f"An adjacency matrix is square, and this one has {len(body):,} rows and {n_columns:,} columns."
        if row_names is not None and layout.column_names is not None:
            raise _unmatched_names(problem, row_names, layout.column_names)
        raise UnclearTable(
            f"{problem} Remove any totals, and check that the file isn't truncated.",
            [Guess(("the first row holds names",), {"header": True}), TWO_MODE_MATRIX],
        )

    if layout.column_names is not None and len(layout.column_names) != n_columns:
        raise ValueError(
            f"The matrix has {n_columns:,} columns of entries, and its first row doesn't have a name for each. "
            f"Give each column a name, or remove that row and pass {argument('header', False)}."
        )

    unused = np.setdiff1d(np.arange(width), used)
    left_out = [int(position) for position in unused if body.cells(position).any()]
    if left_out:
        warn(f"Left out the columns of text at positions {left_out}, which no row of the matrix matches.", UserWarning)

    shape = (len(body), n_columns)
    g = from_cells(body.column(layout.entries), shape, row_names, layout.column_names, options, body.where)
    if layout.full_names is not None:
        say(f"Vertices are named as in column {layout.row_names}, and vp.full_name is column {layout.full_names}.")
        g.vp["full_name"] = plain_map(g, "v", body.texts(layout.full_names))
    return g


def from_cells(
    cells: Column,
    shape: tuple[int, int],
    rows: Array | None,
    columns: Array | None,
    options: Options,
    where: Callable[[int], str],
) -> Graph:
    """Return the graph of a full table of cells. Zeros and blanks are no edge, and columns follow rows by name.

    `cells` has the entries row after row. `rows` and `columns` are their names, if they have any, and `where` says
    where a row stands in the source.
    """
    n_rows, n_columns = shape
    meaning = meanings(cells.values, options)
    is_blank = cells.values.astype(object) == ""
    is_no_edge = (meaning.sign == 0) & ((meaning.number == 0) | is_blank)
    is_entry = ~is_no_edge[cells.codes]
    if options.midpoint is not None:  # Then a zero may be a rating, though not of oneself.
        is_entry |= meaning.zero[cells.codes]
    edge_cells = np.flatnonzero(is_entry)
    u, v = np.divmod(edge_cells, max(n_columns, 1))

    def signs_of(entries: Array) -> Signs:
        codes, used = pd.factorize(cells.codes[entries])
        column = Column(codes, cells.values[used])
        return read_signs(column, options, lambda entry: where(entries[entry] // n_columns), is_matrix=True)

    if options.two_mode:
        if current().is_trial and _is_adjacency_matrix(u, v, shape):
            raise ValueError("A square matrix with an empty diagonal has one mode, so two modes are bad advice.")
        rows = _distinct_names(rows, n_rows)
        columns = _distinct_names(columns, n_columns, [Guess(("the first row holds entries",), {"header": False})])
        return assemble_sides(rows, columns, u, v, signs_of(edge_cells), options)

    if rows is not None and columns is not None:
        columns = without_x(columns, rows)
    # Where the two sides' labels differ, those that only count name nothing.
    if rows is not None and columns is not None and set(rows) != set(columns):
        if only_count(columns):
            columns = None
        elif only_count(rows):
            rows = None
    names = _distinct_names(columns if rows is None else rows, n_rows)
    if columns is not None:
        v = _row_of_each_column(pd.Index(names), columns)[v]
    is_tie = (u != v) | ~meaning.zero[cells.codes[edge_cells]]
    return assemble_matrix(names, u[is_tie], v[is_tie], signs_of(edge_cells[is_tie]), options.directed)


def _is_adjacency_matrix(u: Array, v: Array, shape: tuple[int, int]) -> bool:
    """Whether the entries at `u`, `v` lie in a square with an empty diagonal. An empty column may stand before it."""
    n_rows, n_columns = shape
    column = v - (n_columns - n_rows)
    is_square = n_columns - n_rows in (0, 1) and (column >= 0).all()
    return bool(is_square and n_rows >= _MIN_CLEAR_SIZE and not (u == column).any())


def _distinct_names(names: Array | None, size: int, guesses: Iterable[Guess] = ()) -> Array:
    """Return the names, or numbers from 0 if there are none. Refuse a name that stands twice."""
    if names is None:
        return numbered(0, size)
    is_repeat = pd.Index(names).duplicated()
    if is_repeat.any():
        message = f"The matrix has the name {names[is_repeat][0]!r} twice. Give each vertex its own."
        raise UnclearTable(message, guesses)
    return names


def _row_of_each_column(rows: pd.Index, columns: Array) -> Array:
    """Match names exactly, or failing that by their letters and digits alone, since R writes blanks as dots."""
    if rows.is_unique and set(rows) == set(columns):
        return rows.get_indexer(pd.Index(columns))
    row_keys = name_keys(rows)
    column_keys = name_keys(columns)
    if row_keys.is_unique and set(row_keys) == set(column_keys):
        return row_keys.get_indexer(column_keys)
    raise _unmatched_names("The matrix's rows and columns have different names.", rows.to_numpy(), columns)


def _unmatched_names(problem: str, rows: Array, columns: Array) -> UnclearTable:
    """Return the error that says which rows have no column, and which columns no row."""
    lone_rows = rows[~name_keys(rows).isin(name_keys(columns))]
    lone_columns = columns[~name_keys(columns).isin(name_keys(rows))]
    sentences = [problem]
    for lone, kind, other_kind in ((lone_rows, "row", "column"), (lone_columns, "column", "row")):
        if len(lone) == 1:
            sentences.append(f"The {kind} {some_of(lone)} has no {other_kind}.")
        elif len(lone) > 1:
            sentences.append(f"The {kind}s {some_of(lone)} have no {other_kind}.")
    sentences.append("Make the names agree, remove any totals, and check that the file isn't truncated.")
    # If most names do agree, then the rows and the columns are the same things, and a few names are misspelled.
    most_agree = 2 * len(lone_rows) <= len(rows)
    return UnclearTable(" ".join(sentences), [] if most_agree else [TWO_MODE_MATRIX])
