"""Edge lists: finding the header, and turning a table into a graph."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._core.edges import Array
from ..._core.numbering import renumber
from ..._core.options import warn
from ..._core.team import ignore
from ..assemble import assemble, assemble_mixed, with_sides
from ..names import point_out_lookalikes
from ..options import Options
from .choose import choose
from .columns import is_header
from .grid import Column, Grid, cell_texts
from .modes import refuse_two_modes
from .signs import MISSING, is_sign, numbers, plain
from .table import Table, key
from .ties import chosen_rows, point_out_layers, signs_in

_TOP = 50  # The rows in which a header is looked for.
_CURE = "Mend the row, quote names that hold the delimiter, or pass delimiter="


def read_edge_list(grid: Grid, options: Options) -> Graph:
    if (rest := _without_sizes(grid)) is not grid:
        options.said.append("The first row gives the sizes.")
        grid, options = rest, replace(options, header=None if options.header else options.header)
    names, body = _split_header(grid, options)
    if not len(body):
        raise ValueError("The file has a header but no rows. Check that it was saved or downloaded in full.")
    usual = body.usual_width()
    width = int(body.filled[body.width == usual].max()) if names is None else len(names)
    one_more = (body.filled == width + 1).all()
    if names is not None and one_more and (np.diff(numbers(body.words[body.cells(0)]), prepend=0) == 1).all():
        names, width = ["", *names], width + 1  # R writes no name above its row numbers.
    body.check_widths(width if names is None else min(width, 3), width, _CURE)
    table = Table(names, width, cache(body.column), body.where)

    preamble = "\n".join(text for line, text in grid.comments if line < body.line[0])
    _check_declared_rows(preamble, len(body))
    return from_table(table, _as_declared(preamble, options), partial(body.check_widths, most=width, cure=_CURE))


def _as_declared(preamble: str, options: Options) -> Options:
    """Take up what KONECT's first line, or a comment of SNAP's, says of the network."""
    kind = re.match(r"%\s*(sym|asym|bip)\b[ \t]*(\w*)", preamble)
    if kind and kind[2] == "dynamic":
        raise ValueError(
            "This is one of KONECT's dynamic networks, where +1 and -1 mean that an edge was added and removed. "
            "They are no signs. Choose a network that KONECT calls signed."
        )
    if kind and kind[2] in ("weighted", "multiweighted") and not options.has_codes:
        warn(
            "KONECT calls these values ratings, on a scale where zero means nothing, so their signs may mean nothing "
            "either. Say which are friendly and which hostile with positive= and negative=.",
            UserWarning,
        )
    undirected = (kind and kind[1] != "asym") or re.search(r"(?im)^#\s*undirected graph", preamble)
    two_mode = kind[1] == "bip" if kind and options.two_mode is None else options.two_mode
    return replace(
        options, two_mode=two_mode, directed=False if undirected and options.directed is None else options.directed
    )


def from_table(table: Table, options: Options, need_columns: Callable[[int], None] = ignore) -> Graph:
    """Return the graph of a table. With `two_mode` a name means different vertices in the two columns."""
    rows = chosen_rows(table, options)
    table = table if rows is None else table.rows(rows)
    *positions, columns = choose(table, options)
    need_columns(max(*positions, *columns) + 1)  # Under a header, a row may stop early once it has given those.
    source, target = (_names(table, position) for position in positions)
    labels = np.concatenate([source.values, target.values])
    same = np.arange(len(labels)) if options.two_mode else pd.factorize(labels)[0].astype(np.int32)
    ends = np.column_stack([same[source.codes], same[len(source.values) + target.codes]]).ravel()
    vertex, order = renumber(ends, len(labels))  # Vertices are numbered as they first appear.
    names = np.empty(len(order), object)
    names[same] = labels
    u, v = vertex[0::2], vertex[1::2]

    if options.two_mode is None:
        refuse_two_modes(table, (positions[0], positions[1]), u, v)
    point_out_lookalikes(names)
    signs = signs_in(table, columns, len(u), options)
    mutual = _undirected_rows(table)
    if mutual is None:
        point_out_layers(table, [*positions, *columns], u, v, signs.sign, options)
        g = assemble(names[order], u, v, signs, not options.two_mode if options.directed is None else options.directed)
    else:
        g = assemble_mixed(names[order], u, v, signs, mutual, options.directed)
    return with_sides(g, order >= len(source.values), options) if options.two_mode else g


def _names(table: Table, position: int) -> Column:
    codes, values = table.column(position)
    if values.dtype != object:
        values = cell_texts(values.tolist())
    blank = values == ""
    if blank.any():
        row = int(blank[codes].argmax())
        raise ValueError(
            f"Malformed row at {table.where(row)}: there is no vertex name in column {table.describe([position])}. "
            "Fill it in or remove the row."
        )
    return Column(codes, values)


def _undirected_rows(table: Table) -> "Array | None":
    """Read Gephi's Type column, if there is one."""
    for position, name in enumerate(table.keys):
        if name == "type":
            codes, values = table.column(position)
            kinds = np.array([key(value) for value in values], dtype=object)
            if len(kinds) and set(kinds) <= {"directed", "undirected"}:
                return np.asarray((kinds == "undirected")[codes])
    return None


def _check_declared_rows(preamble: str, rows: int) -> None:
    declared = re.search(r"(?m)^# Nodes: \d+ Edges: (\d+)|\A%\s*(?:a?sym|bip)\b.*\n% *(\d+) \d+ \d+\s*$", preamble)
    if declared and rows < (count := int(declared[1] or declared[2])):
        raise ValueError(
            f"The file is truncated: a comment declares {count:,} edges, and there are {rows:,} rows. "
            "Get it again, or if you cut it on purpose, delete that comment."
        )


def _without_sizes(grid: Grid) -> Grid:
    """Leave out a first row that gives the numbers of vertices and of rows, as in "8 21" or "8 8 21"."""
    cells = grid.row(0)[: grid.filled[0]]
    if len(grid) < 4 or not 0 < len(cells) < 4 or not all(re.fullmatch(r"[0-9]{1,15}", cell) for cell in cells):
        return grid
    sizes, body = [int(cell) for cell in cells], grid[1:]
    if len(cells) >= body.usual_width():
        is_sizes = len(cells) == 3 and sizes[0] == sizes[1] and sizes[2] == len(body) > 9
        return body if is_sizes and sizes[0] >= len(body.column(np.arange(2)).values) else grid
    if len(body) in (sizes[-1], max(sizes)) or (len(cells) == 1 and sizes[0] == len(body.column(np.arange(2)).values)):
        return body
    raise ValueError(
        f"Malformed row at {grid.where(0)}: {cells} is no edge. If it gives sizes, the file is truncated or damaged, "
        f"since {len(body):,} rows follow. Mend or delete that row."
    )


def _split_header(grid: Grid, options: Options) -> "tuple[list[str] | None, Grid]":
    """Return the column names, if any, and the rows below them. Whatever stands above them is a title."""
    top = [grid.row(row) for row in range(min(len(grid), _TOP))]
    width = grid[: 4 * _TOP].usual_width()

    def is_data(cells: list[str]) -> bool:
        return len(cells) >= min(width, 3) and sum(map(bool, cells)) > 1 and any(is_sign(c, options) for c in cells[2:])

    def is_full(cells: list[str]) -> bool:
        return len(cells) >= width - 1 and sum(map(bool, cells)) >= min(3, width)

    if options.header is not False:
        named = None
        for row, cells in enumerate(top):
            if is_full(cells) and is_header(cells, options) and not _is_edge(cells):
                named = row if named is None or len(cells) == width != len(top[named]) else named
            elif named is not None or (row >= 3 and len(cells) == width and is_data(cells)):
                break
        if named is not None and not any(_is_edge(c) and len(c) == width and _recurs(c, grid) for c in top[:named]):
            return top[named], grid[named + 1 :]

    start = next((row for row, cells in enumerate(top) if len(cells) == width and sum(map(bool, cells)) > 1), 0)
    if (
        not options.header
        and _is_edge(top[start])
        and not start
        and (names := _commented_header(grid, 0, width, options))
    ):
        return names, grid
    if options.header is None and options.all_signs and width == 2 and len(grid) > 3 and not _recurs(top[start], grid):
        raise ValueError(
            f"The row {top[start]} could be a tie or the columns' names. Pass header=True or header=False."
        )
    if options.header or (options.header is None and _is_unusual_header(grid[start:], options)):
        return top[start], grid[start + 1 :]
    if any(_could_be_edge(cells, grid, options) for cells in top[:start]):
        start = 0  # Those rows are then reported as malformed.
    elif start:
        warn(f"Skipped what stands above {grid.where(start)} as a title: {' '.join(top[0])!r:.60}.", UserWarning)
    return _commented_header(grid, start, width, options), grid[start:]


def _is_edge(cells: list[str]) -> bool:
    """Whether a row has a number or a bare sign past its ends, as no header has."""
    return any(plain(c) in ("+", "-") for c in cells[2:]) or not np.isnan(numbers(np.array(cells[2:], object))).all()


def _recurs(cells: list[str], grid: Grid) -> bool:
    """Whether either of a row's first two cells stands in the first two columns more than once."""
    ends = grid.column(np.arange(2))
    return bool((np.bincount(ends.codes)[pd.Index(ends.values).isin([cell for cell in cells[:2] if cell])] > 1).any())


def _could_be_edge(cells: list[str], grid: Grid, options: Options) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) == 2 or _recurs(cells, grid) or is_sign(filled[-1], options)


def _is_unusual_header(grid: Grid, options: Options) -> bool:
    """Whether the first row is words above signs, and names no vertex that other rows name."""
    cells, below = grid.row(0), grid[1 : 4 * _TOP]
    if not len(below):
        return False
    if cells == ["", *map(str, range(len(cells) - 1))]:  # A data frame without names, and its index.
        return True
    if len(cells) > 2 and cells == [str(k) for k in range(len(cells))] and "2" not in below.column(2).values:
        raise ValueError(f"The row {cells} could be an edge or column numbers. Pass header=True or header=False.")
    above_signs = [
        cell
        for k, cell in enumerate(cells)
        if any(is_sign(value, options) for value in below.column(k).values[:5]) and (k > 1 or len(cells) < 4)
    ]
    is_words = any(plain(cell) not in MISSING for cell in above_signs) and not _is_edge(cells)
    return is_words and not any(is_sign(cell, options) for cell in above_signs) and not _recurs(cells, grid)


def _commented_header(grid: Grid, start: int, width: int, options: Options) -> "list[str] | None":
    above = [text for line, text in grid.comments if line < grid.line[start]]
    for separators in (r"\s*[,;|\t]\s*", r"\s+") if above and options.header is not False else ():
        cells = re.split(separators, above[-1].lstrip("#%/ \t").strip())
        if len(cells) == width and is_header(cells, options):
            return cells
    return None
