"""The data for a test of correlations: a table of observations from a file, or the matrix of a graph that was read."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.files import PathLike
from .._base.spelling import argument
from .._base.text import counted
from .._graph.guard import unchecked
from .._graph.history import history_of
from .._graph.maps import vertex_names
from .._numerics.arrays import Array
from .decode import as_utf8
from .errors import with_path
from .formats import FORMATS
from .formats.delimited import read_grid, read_text
from .formats.recognise import recognise
from .formats.xlsx import only_table
from .options import Options
from .reading import say
from .tables.grid import Grid
from .tables.header import without_title
from .tables.numerals import MISSING, numbers, plain
from .tables.signs import without_missing
from .tables.table import key
from .unpack import unpack

# A first column that is called so labels the rows, even if it holds numbers. The names are as `key` spells them.
_LABEL_NAMES = re.compile(
    r"id|index|time|timestamp|date|day|week|month|year"
    r"|(?:row|case|record|sample|subject|participant|respondent|response|person|patient|user)(?:id|no|number)?"
)
_MAX_SUMMARIES = 3  # So many rows at the end may hold totals or means.


def read_observations(path: PathLike, options: Options) -> pd.DataFrame:
    """Return a text table or a worksheet as numbers. A first row of names and a first column of labels are optional."""
    try:
        return _as_numbers(without_title(_read_cells(path, options)), options)
    except ValueError as error:
        raise with_path(error, path) from None


def _read_cells(path: PathLike, options: Options) -> Grid:
    data, sheet = unpack(Path(path).expanduser(), options.member, options.max_bytes)
    format_name = recognise(data, options)
    # The table holds no signs, so its delimiter is found as in a file of one sign.
    options = replace(options, member=sheet, all_signs=1)
    if format_name == "xlsx":
        return only_table(data, options)
    if FORMATS[format_name].read is not read_text:
        raise ValueError(
            f"Observations must be in a text table or an Excel workbook, and this is {FORMATS[format_name].title}. "
            "Save them as CSV, or pass them to correlation_test in Python."
        )
    return read_grid(as_utf8(data, options.encoding), options)


def _as_numbers(grid: Grid, options: Options) -> pd.DataFrame:
    top = np.array(grid.row(0), object)
    has_header = _is_header(top) if options.header is None else options.header
    body = grid[1:] if has_header else grid
    if not len(body):
        raise ValueError("The file has a header but no rows. Check that it was saved or downloaded in full.")
    width = int(body.filled.max())
    if has_header:
        width = max(min(width, body.usual_width()), int(grid.filled[0]))
        # R leaves out the name above the row labels.
        names = ["", *top] if len(top) == width - 1 else list(top[:width])
    else:
        names = [f"column {position}" for position in range(width)]
    body.check_widths(width, width)
    if len(names) != width:
        raise ValueError(f"The header has {counted(len(names), 'name')} for {width:,} columns. Give each column one.")

    first_name = key(names[0])
    has_labels = not first_name or bool(_LABEL_NAMES.fullmatch(first_name)) or _are_labels(body.texts(0))
    positions = np.arange(1 if has_labels else 0, width)
    say("Each row is an observation, and each column a variable.")
    if has_header and len(positions):
        say(f"The first row names the variables, from {names[positions[0]]!r} to {names[-1]!r}.")
    else:
        say("There is no row of names.")
    if has_labels:
        say("The first column labels the rows, and is no variable.")

    cells = without_missing(body.column(positions), options)
    values = numbers(cells.values)
    is_word = _is_word(cells.values, values)
    if is_word.any():
        cell = cells.first_row(is_word)
        row, column = divmod(cell, len(positions))
        raise ValueError(
            f"At {body.where(row)}, the column {names[positions[column]]!r} holds "
            f"{cells.values[cells.codes[cell]]!r:.40}, which is no number. Remove that column, or mend the cell."
        )
    table = values[cells.codes].reshape(len(body), len(positions))
    labels = body.texts(0) if has_labels else None
    return pd.DataFrame(table, labels, [names[position] for position in positions])


def _is_word(cells: Array, values: Array) -> Array:
    """Say for each cell whether it is neither a number nor missing. `values` is ``numbers(cells)``."""
    is_word = np.isnan(values)
    is_word[is_word] = [plain(cell) not in MISSING for cell in cells[is_word]]
    return is_word


def _are_labels(cells: Array) -> bool:
    """Whether cells are all words, or are numbers that rise in steps of 1. A word such as "Total" may follow those."""
    values = numbers(cells)
    is_word = _is_word(cells, values)
    n_counted = len(cells) if is_word[:-_MAX_SUMMARIES].any() else int((~is_word).sum())
    counts_up = n_counted > 2 and (np.diff(values[:n_counted]) == 1).all()
    return bool(counts_up or is_word.all())


def _is_header(top: Array) -> bool:
    # The first cell says little, since it may be the label of a row.
    rest = top[1:]
    return bool(_is_word(rest, numbers(rest)).any() or _are_labels(rest) or _LABEL_NAMES.fullmatch(key(top[0])))


def matrix_of(g: Graph) -> pd.DataFrame:
    """Return the weights of a graph as a full matrix, in which each pair without an edge has 0."""
    if "weight" not in g.ep or (np.abs(g.ep["weight"].a) == 1).all():
        raise ValueError(
            f"The test needs the correlations, and only signs were read. Name their column with {argument('sign')}."
        )
    skipped = history_of(g).skipped
    n_missing = skipped.get("empty", 0) + skipped.get("unknown", 0)
    edges, weights = unchecked(g, "weight")
    lacks_diagonal = not (edges.u == edges.v).any()
    is_complete = edges.m >= edges.n * (edges.n - 1) // 2
    if n_missing and not (lacks_diagonal and is_complete):
        raise ValueError(
            f"The matrix has {counted(n_missing, 'missing entry', 'missing entries')}. The test needs every "
            "correlation, so leave out such variables, or give the observations."
        )
    if pd.Index(edges.u * edges.n + edges.v).has_duplicates:
        raise ValueError(
            f"Some pairs have several values, so this is not one matrix. Choose one with {argument('where')}."
        )

    # A file may list each pair once or twice. Where it has both entries, the second assignment restores them.
    matrix = np.zeros((edges.n, edges.n))
    matrix[edges.v, edges.u] = weights
    matrix[edges.u, edges.v] = weights
    names = vertex_names(g, edges)
    return pd.DataFrame(matrix, names, names)
