"""Text tables, and how they are written: the delimiter, and what marks a comment."""

import numpy as np
from graph_tool import Graph

from ..decode import as_utf8
from ..options import Options
from ..tables.edge_list import read_edge_list
from ..tables.grid import Grid, from_text
from ..tables.matrix_table import TWO_MODES, matrix_layout, read_matrix, rectangle_layout
from ..tables.signs import is_sign, meanings

_DELIMITERS = "\t;,| "  # Of two that fit equally well, the earlier is less likely to be part of a name or a number.
_MARKERS = "#%"
_SAMPLE, _ROWS = 2**16, 200  # The bytes and the rows that a guess rests on.


def read_text(data: bytes, options: Options) -> Graph:
    return read_table(read_grid(as_utf8(data, options.encoding), options), options)


def read_table(grid: Grid, options: Options) -> Graph:
    certain = options.format == "adjacency"
    if not certain and (options.format == "edgelist" or options.columns):
        return read_edge_list(grid, options)
    if not options.two_mode:
        layout = matrix_layout(grid, options, certain)
    else:
        layout = rectangle_layout(grid[:_ROWS], options, certain) and rectangle_layout(grid, options, True)
    if layout is not None:
        return read_matrix(layout, options)
    is_rectangle = not options.two_mode and rectangle_layout(grid[:_ROWS], options, False) is not None
    try:
        if is_rectangle and len(grid) > 4 and set(grid[1:_ROWS].column(np.arange(1, 3)).values) <= {"-1", "0", "1", ""}:
            raise ValueError(
                "As an edge list, its vertices would be called like signs. If they are, pass format='edgelist'."
            )
        return read_edge_list(grid, options)
    except ValueError as error:
        if not is_rectangle:
            raise
        raise ValueError(f"{error} It looks like a matrix that is not square. {TWO_MODES}") from None


def read_grid(text: bytes, options: Options) -> Grid:
    markers = _MARKERS if options.comments is None else options.comments
    if options.delimiter is not None and (len(options.delimiter.encode()) != 1 or options.delimiter in '"\n\r\0'):
        raise ValueError(f"delimiter must be one ASCII character, or ' ' for any blanks, not {options.delimiter!r}.")
    if not markers.isascii():
        raise ValueError(f"comments takes the ASCII characters that start a comment line, not {markers!r}.")
    delimiter = options.delimiter or _guess_delimiter(text, markers, options)
    grid = from_text(text, delimiter, markers)
    if options.delimiter is None and delimiter == "\t" and len(grid) and _regularity(grid) < 1:
        by_blanks = from_text(text, " ", markers, partial=True)  # Tabs at the top, and spaces further down?
        if _regularity(by_blanks) == 1 and by_blanks.usual_width() == grid.usual_width():
            grid, delimiter = by_blanks, " "
    if options.comments is None and (in_names := _markers_in_names(grid, delimiter, options)):
        grid = from_text(text, delimiter, markers, loose=in_names)
    if not len(grid):
        raise ValueError("The file is empty but for comments. If its rows start with # or %, pass comments=''.")
    return grid


def _regularity(grid: Grid) -> float:
    """Return the share of rows that have the usual width, from the first such row on."""
    usual = grid.width == grid.usual_width()
    return float(usual[usual.argmax() :].mean())


def _guess_delimiter(text: bytes, markers: str, options: Options) -> str:
    size = _SAMPLE
    while True:
        sample = text[: text.find(b"\n", size) + 1 or len(text)]
        grids = {delimiter: from_text(sample, delimiter, loose=markers, partial=True) for delimiter in _DELIMITERS}
        if len(grids[" "]) > 10 or len(sample) == len(text):
            break
        size *= 8

    def merit(delimiter: str) -> tuple[bool, bool, float]:
        grid = grids[delimiter]
        width = grid.usual_width() if len(grid) else 0
        if width < 2:
            return False, False, 0
        rows = grid[grid.width == width]
        cells = rows[-20:].column(np.arange(width)[-50:])
        meaning = meanings(cells.values, options)
        # A few malformed rows must not hand the file to a delimiter that cuts names in two.
        return (
            width > 2 or bool(options.all_signs),
            bool(meaning.known.any() or options.all_signs),
            round(min(_regularity(grid) + 0.02, 1), 2),
        )

    return max(_DELIMITERS, key=merit)


def _markers_in_names(grid: Grid, delimiter: str, options: Options) -> str:
    """Return the comment markers that start vertex names here, as in hashtags. Refuse a line that could be either."""
    found = ""
    for marker in _MARKERS:
        tight = [(line, text) for line, text in grid.comments if text[0] == marker and text[1:2].strip()][:1000]
        rows = from_text("".join(f"{text}\n" for _, text in tight).encode(), delimiter, partial=True)
        width = grid.usual_width() if len(grid) else 3
        cells = [rows.row(row) for row in range(len(rows))]
        edges = [k for k, row in enumerate(cells) if len(row) == width and any(is_sign(c, options) for c in row[2:])]
        if not edges:
            continue
        others = [*grid.column(1).values, *(cells[k][1] for k in edges)] if len(grid) else [cells[k][1] for k in edges]
        if not any(name.startswith(marker) for name in others):
            line, text = tight[rows.line[edges[0]] - 1]
            raise ValueError(
                f"At line {line}, {text!r:.60} could be a comment, or an edge whose first name starts with {marker}. "
                f"Pass comments={marker!r} to skip such lines, or comments='' to read them."
            )
        found += marker
    return found
