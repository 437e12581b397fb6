"""Turning an adjacency matrix that is written as a table, with or without names, into a graph."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._core.edges import Array
from ..._core.options import warn
from ..._core.spelling import argument
from ..assemble import assemble_matrix, assemble_sides, numbered
from ..options import Options, two_mode_advice
from .grid import Column
from .layouts import Layout, name_keys
from .signs import meanings, read_signs


def read_matrix(layout: Layout, options: Options) -> Graph:
    """Return the graph of a matrix in a text file or a worksheet."""
    options.refuse("an adjacency matrix", "source", "target", "sign", "where", "keep")
    options.said.append("It is a matrix.")
    body = layout.body
    n_columns = len(layout.entries)

    used = [*layout.entries, layout.row_names or 0]
    needed_width = max(used) + 1
    width = max(needed_width, body.usual_width())
    body.check_widths(needed_width, width)
    if len(body) != n_columns and not options.two_mode:
        raise ValueError(
            f"An adjacency matrix is square, and this one has {len(body):,} rows and {n_columns:,} columns of numbers. "
            "Remove any totals, check that the file isn't truncated, or say whether it has a row of names with "
            f"{argument('header')}. {two_mode_advice()}"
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

    row_names = None if layout.row_names is None else body.texts(layout.row_names)
    shape = (len(body), n_columns)
    return from_cells(body.column(layout.entries), shape, row_names, layout.column_names, options, body.where)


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
    edge_cells = np.flatnonzero(~is_no_edge[cells.codes])
    u, v = np.divmod(edge_cells, max(n_columns, 1))
    codes, used = pd.factorize(cells.codes[edge_cells])
    entries = Column(codes, cells.values[used])

    def where_is_entry(entry: int) -> str:
        return where(u[entry])

    if options.two_mode:
        rows = _distinct_names(rows, n_rows)
        columns = _distinct_names(columns, n_columns)
        signs = read_signs(entries, options, where_is_entry)
        return assemble_sides(rows, columns, u, v, signs, options)

    # Where the two sides' labels differ, those that only count name nothing.
    if rows is not None and columns is not None and set(rows) != set(columns):
        if _only_count(columns):
            columns = None
        elif _only_count(rows):
            rows = None
    names = _distinct_names(columns if rows is None else rows, n_rows)
    if columns is not None:
        v = _row_of_each_column(pd.Index(names), columns)[v]
    signs = read_signs(entries, options, where_is_entry)
    return assemble_matrix(names, u, v, signs, options.directed)


def _distinct_names(names: Array | None, size: int) -> Array:
    """Return the names, or numbers from 0 if there are none. Refuse a name that stands twice."""
    if names is None:
        return numbered(0, size)
    is_repeat = pd.Index(names).duplicated()
    if is_repeat.any():
        raise ValueError(f"The matrix has the name {names[is_repeat][0]!r} twice. Give each vertex its own.")
    return names


def _only_count(labels: Array) -> bool:
    """Whether labels are 0, 1, ... or 1, 2, ..., with or without the V or X that R puts in front."""
    bare = [label.lstrip("VX") for label in labels]
    return any(bare == list(numbered(first, len(bare))) for first in (0, 1))


def _row_of_each_column(rows: pd.Index, columns: Array) -> Array:
    """Match names exactly, or failing that by their letters and digits alone, since R writes blanks as dots."""
    if rows.is_unique and set(rows) == set(columns):
        return rows.get_indexer(pd.Index(columns))
    row_keys = name_keys(rows)
    column_keys = name_keys(columns)
    if row_keys.is_unique and set(row_keys) == set(column_keys):
        return row_keys.get_indexer(column_keys)
    unmatched = set(columns).symmetric_difference(rows)
    raise ValueError(
        f"The matrix's rows and columns have different names, such as {min(unmatched)!r}. Make them agree. "
        f"{two_mode_advice()}"
    )
