"""Adjacency matrices written as tables, with or without names."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._core.edges import Array
from ..._core.options import warn
from ..assemble import assemble_matrix, assemble_sides, numbered
from ..options import Options
from .columns import is_header
from .grid import Column, Grid
from .signs import is_sign, meanings, numbers, read_signs
from .table import key

TWO_MODES = "If its rows and columns are different things, such as voters and bills, pass two_mode=True."


class Layout(NamedTuple):
    body: Grid
    entries: Array  # The positions of the columns that hold entries...
    column_names: "Array | None" = None
    row_names: "int | None" = None  # ...and of the one that holds names.


def matrix_layout(grid: Grid, options: Options, certain: bool) -> "Layout | None":
    """Say how the table is a matrix, or return None if it is an edge list. With `certain` the user has said which."""
    width = grid.usual_width()
    start = int(((grid.width >= width - 1) & (grid.filled > 1)).argmax())
    if _is_title(grid[:start]):
        grid = grid[start:]
    if not certain and len(grid) > 2 * width + 2:
        return None
    width = max(int(grid.filled[grid.width <= width].max(initial=0)), min(width, len(grid)))
    if options.header is not False and len(grid) > 1:
        layout = _with_word_names(grid, width, options) or _with_number_names(grid, options)
        if layout is not None:
            return layout

    top = np.array(grid.row(0)[:width], object)
    layout = Layout(grid, np.arange(width))
    if options.header is not False and len(grid) == width > 2 and not top[0] and _is_labels(top[1:]):
        layout = Layout(grid[1:], np.arange(1, width), top[1:], 0)  # The two sides' names differ, as R's can.
    elif options.header or (options.header is None and len(grid) == width + 1 and _is_labels(top)):
        layout = Layout(grid[1:], np.arange(width), top)
    elif len(grid) == width - 1 and (certain or width > 3) and _is_labels(grid.words[grid.cells(0)]):
        layout = Layout(grid, np.arange(1, width), row_names=0)
    if certain:
        return layout
    square = len(layout.body) == len(layout.entries)
    return layout if square and not is_header(list(top), options) and _looks_like_matrix(layout, options) else None


def rectangle_layout(grid: Grid, options: Options, certain: bool) -> "Layout | None":
    """Say how the table is a matrix of any shape, or return None if its second column could be the ends of edges."""
    width, top = grid.usual_width(), np.array(grid.row(0), object)
    is_words = not meanings(top[1:], options).known.any()
    headed = len(grid) > 1 and (
        options.header or (options.header is None and (is_words or not top[0] or _is_labels(top[1:])))
    )
    body = grid[1:] if headed else grid
    left = body.words[body.cells(0)]
    named = (headed and (not top[0] or len(top) < width)) or (
        _is_labels(left) and not _holds_signs(Column.of(left), options)
    )
    named = named or (headed and _is_labels(left))
    columns = (
        top[len(top) - width + named :] if headed and len(top) <= width else top[int(named) : width] if headed else None
    )
    layout = Layout(body, np.arange(int(named), width), columns, 0 if named else None)
    if certain or width < 2:
        return layout if certain else None
    cells, second = (meanings(body.column(at).values, options) for at in (layout.entries, 1))
    no_ids = (
        (second.sign < 0) | (second.number > np.floor(second.number)) | (second.missing & (width > 3))
    ).any() or np.isnan(second.number).all()
    only_signs = width > 3 and np.isin(cells.number[~cells.missing], (-1, 0, 1)).all()
    fits = (cells.known | cells.missing).all() and (no_ids or only_signs) and not is_header(list(top), options)
    return layout if fits else None


def _keys(names: Iterable[str]) -> pd.Index:
    return pd.Index([key(name) or name for name in names], dtype=object)


def _is_title(rows: Grid) -> bool:
    return all(np.isnan(numbers(np.array(rows.row(row)[:1], object))).all() for row in range(min(len(rows), 50)))


def _counts_up(values: Array) -> bool:
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _is_labels(cells: Array) -> bool:
    """Whether cells are distinct, and are words or count up."""
    values = numbers(cells)
    return len(set(cells) - {""}) == len(cells) and bool(np.isnan(values).all() or _counts_up(values))


def _with_word_names(grid: Grid, width: int, options: Options) -> "Layout | None":
    """Recognise a header of words that one of the columns repeats."""
    top, body = np.array(grid.row(0), object), grid[1:]
    top = np.concatenate([[""], top]) if len(top) == width - 1 else top[:width]  # R leaves out the corner.
    keys, first = _keys(top), np.array((body.row(0) + [""] * width)[: len(top)], object)
    for position in np.flatnonzero(_keys(first).isin(keys) & np.isnan(numbers(first)) & (first != ""))[:3]:
        rows = _keys(body.words[body.cells(position)])
        named = keys.isin(rows) & (top != "")
        stray_signs = any(is_sign(cell, options) for cell in top[~named][:20])  # As in the first row of an edge list.
        if named.sum() > max(1, len(rows) / 2) and not named[position] and not stray_signs:
            # A column without a row is a note if it holds words. If it holds numbers, its row is missing.
            kept = [k for k in range(len(top)) if named[k] or (k != position and _holds_signs(body.column(k), options))]
            return Layout(body, np.array(kept), top[kept], int(position))
    return None


def _holds_signs(column: Column, options: Options) -> bool:
    return bool(meanings(column.values, options).known.any())


def _with_number_names(grid: Grid, options: Options) -> "Layout | None":
    """Recognise a header of numbers that the first column repeats, as it does in any symmetric matrix too."""
    (corner, *names), body = grid.row(0)[: grid.filled[0]], grid[1:]
    left, values = body.words[body.cells(0)], numbers(np.array([corner, *names], object))
    if len(names) < 2 or not len(set(names)) == len(names) == len(left) or set(names) != set(left):
        return None
    if not all(_holds_signs(body.column(k + 1), options) or not body.cells(k + 1).any() for k in range(2)):
        return None
    layout, ordered = Layout(body, np.arange(1, len(names) + 1), np.array(names, object), 0), _counts_up(values[1:])
    if options.header or (corner and np.isnan(values[0]) and len(names) > 2):
        return layout
    if (values[1:] < 0).any():
        return None
    if not corner and (ordered or np.diagonal(body.cells(layout.entries)).any()):
        return layout
    if not corner or (values[0] == 0 and ordered):
        raise ValueError("The first row and column could be names or entries. Pass header=True or header=False.")
    return None


def _looks_like_matrix(layout: Layout, options: Options) -> bool:
    """Tell a square table from an edge list that happens to have as many rows as columns."""
    (codes, values), size = layout.body.column(layout.entries), len(layout.entries)
    meaning, cells = meanings(values, options), codes.reshape(size, size)
    if size < 2 or not (meaning.known | meaning.missing | ~np.isnan(meaning.number)).all():
        return False
    if (meaning.zero | meaning.missing)[np.diagonal(cells)].all():
        return True
    ends = meaning.number[cells[:, layout.entries < 2]]  # In an edge list these would be vertex numbers.
    if (ends < 0).any() or (np.floor(ends) != ends).any():
        return True
    if layout.entries[-1] < 4 and (ends.max() > 1 or layout.row_names is not None):
        return False
    raise ValueError(
        "This square table could be a matrix or an edge list. Pass format='adjacency' or format='edgelist'."
    )


def read_matrix(layout: Layout, options: Options) -> Graph:
    options.refuse("an adjacency matrix", "source", "target", "sign", "where", "keep")
    options.said.append("It is a matrix.")
    body, size = layout.body, len(layout.entries)
    used = [*layout.entries, layout.row_names or 0]
    width = max(max(used) + 1, body.usual_width())
    body.check_widths(max(used) + 1, width)
    if len(body) != size and not options.two_mode:
        raise ValueError(
            f"An adjacency matrix is square, and this one has {len(body):,} rows and {size:,} columns of numbers. "
            "Remove any totals, check that the file isn't truncated, or say whether it has a row of names with "
            "header=. " + TWO_MODES
        )
    if notes := [int(k) for k in np.setdiff1d(np.arange(width), used) if body.cells(k).any()]:
        warn(f"Left out the columns of text at positions {notes}, which no row of the matrix matches.", UserWarning)
    rows = None if layout.row_names is None else body.words[body.cells(layout.row_names)]
    return from_cells(body.column(layout.entries), (len(body), size), rows, layout.column_names, options, body.where)


def from_cells(
    cells: Column,
    shape: tuple[int, int],
    rows: "Array | None",
    columns: "Array | None",
    options: Options,
    where: Callable[[int], str],
) -> Graph:
    """Return the graph of a full table of cells. Zeros and blanks are no edge, and columns follow rows by name."""
    meaning = meanings(cells.values, options)
    absent = (meaning.sign == 0) & ((meaning.number == 0) | (cells.values.astype(object) == ""))
    at = np.flatnonzero(~absent[cells.codes])
    u, v = np.divmod(at, max(shape[1], 1))
    codes, used = pd.factorize(cells.codes[at])
    signs = partial(read_signs, Column(codes, cells.values[used]), options, lambda entry: where(u[entry]))
    if options.two_mode:
        rows, columns = (_distinct(names, size) for names, size in zip((rows, columns), shape, strict=True))
        return assemble_sides(rows, columns, u, v, signs(), options)
    if rows is not None and columns is not None and set(rows) != set(columns):  # Labels that only count name nothing.
        rows, columns = (
            (rows, None) if _only_count(columns) else (None, columns) if _only_count(rows) else (rows, columns)
        )
    names = _distinct(columns if rows is None else rows, shape[0])
    v = v if columns is None else _rows_of_columns(pd.Index(names), columns)[v]
    return assemble_matrix(names, u, v, signs(), options.directed)


def _distinct(names: "Array | None", size: int) -> Array:
    if names is not None and (twice := pd.Index(names).duplicated()).any():
        raise ValueError(f"The matrix has the name {names[twice][0]!r} twice. Give each vertex its own.")
    return numbered(0, size) if names is None else names


def _only_count(labels: Array) -> bool:
    """Whether labels are 0, 1, ... or 1, 2, ..., with or without the V or X that R puts in front."""
    bare = [label.lstrip("VX") for label in labels]
    return any(bare == list(numbered(first, len(bare))) for first in (0, 1))


def _rows_of_columns(rows: pd.Index, columns: Array) -> Array:
    """Match names exactly, or failing that by their letters and digits alone, since R writes blanks as dots."""
    for ours, theirs in ((rows, pd.Index(columns)), (_keys(rows), _keys(columns))):
        if ours.is_unique and set(ours) == set(theirs):
            return ours.get_indexer(theirs)
    odd = min(set(columns) ^ set(rows))
    raise ValueError(
        f"The matrix's rows and columns have different names, such as {odd!r}. Make them agree. {TWO_MODES}"
    )
