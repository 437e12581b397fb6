"""Matrix Market and Pajek: text formats that declare their vertices and refer to them by number."""

import re
from itertools import pairwise

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array
from .._core.options import warn
from .assemble import assemble_mixed, numbered
from .grid import Column, Grid, from_text
from .names import point_out_repeats
from .options import Options
from .signs import numbers, read_signs


def _vertex_numbers(rows: Grid, position: int, size: int) -> Array:
    """Return a column of numbers from 1 as indices from 0."""
    codes, values = rows.column(position)
    found = numbers(values)
    bad = ~((found >= 1) & (found <= size) & (np.floor(found) == found))
    if bad.any():
        row = int(bad[codes].argmax())
        raise ValueError(
            f"Malformed row at {rows.where(row)}: {rows.row(row)[position]!r:.30} is not a vertex number "
            f"from 1 to {size:,}. Mend the row, or the declared number of vertices."
        )
    return np.asarray(found.astype(np.int64)[codes] - 1)


def _sizes(rows: Grid, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in cells):
        raise ValueError(f"Malformed row at {rows.where(0)}: it should declare the size in whole numbers. Mend it.")
    return [int(cell) for cell in cells]


def read_matrix_market(text: bytes, options: Options) -> Graph:
    options.refuse("a Matrix Market file", "source", "target", "sign", "header", "delimiter", "comments")
    banner = re.match(
        rb"(?i)\s*%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)",
        text,
    )
    if banner is None:
        raise ValueError(
            "Line 1 must declare a real, integer or pattern Matrix Market matrix that is general or symmetric. "
            "Export the matrix as one of those."
        )
    layout, field, symmetry = (word.decode().lower() for word in banner.groups())
    grid = from_text(text, " ", "%")
    if not len(grid):
        raise ValueError("The file is truncated: it ends before the size of the matrix. Get it again.")
    size, columns, *entries = _sizes(grid, grid.row(0), 3 if layout == "coordinate" else 2)
    options.check_vertices(max(size, columns))
    if size != columns:
        raise ValueError(
            f"An adjacency matrix is square, and this one is {size:,} by {columns:,}. Export a square one."
        )
    body, symmetric = grid[1:], symmetry == "symmetric"
    width = 1 if layout == "array" else 2 if field == "pattern" else 3
    body.check_widths(width, width)
    expected = entries[0] if entries else size * (size + 1) // 2 if symmetric else size**2
    if len(body) != expected:
        raise ValueError(
            f"The file is truncated or damaged: it declares {expected:,} entries, and has {len(body):,}. Get it again."
        )

    if layout == "array":  # Column after column, and zeros are no edge.
        v, u = np.triu_indices(size) if symmetric else np.divmod(np.arange(expected), max(size, 1))
        codes, values = body.column(0)
        present = (numbers(values) != 0)[codes]
        body, u, v = body[present], u[present], v[present]
    else:
        u, v = (_vertex_numbers(body, position, size) for position in (0, 1))
    cells = Column.of(np.ones(len(body))) if field == "pattern" else body.column(width - 1)
    directed = not symmetric if options.directed is None else options.directed
    signs = read_signs(cells, options, body.where)
    return assemble_mixed(numbered(1, size), u, v, signs, np.full(len(u), symmetric), directed)


def read_pajek(text: bytes, options: Options) -> Graph:
    options.refuse("a Pajek file", "source", "target", "sign", "header", "delimiter", "comments")
    grid = from_text(text, " ", "%#")
    codes, values = grid.column(0)
    heads = np.flatnonzero(np.array([value.startswith("*") for value in values], bool)[codes]).tolist()
    names, parts, relations = None, [], set()
    for head, end in pairwise([*heads, len(grid)]):
        (keyword, *rest), rows = grid.row(head), grid[head + 1 : end]
        keyword = keyword.lower()
        if keyword == "*vertices" and names is None:
            names = _pajek_names(rows, _sizes(grid[head:], rest[:1], 1)[0], options)
        elif keyword in ("*edges", "*arcs", "*matrix") and names is not None:
            parts.append(_pajek_lines(keyword, rows, len(names)))
            relations.add(" ".join(rest) if len(rows) else None)
        elif keyword != "*network" and (len(rows) or not keyword.endswith("list")):
            raise ValueError(
                f"The section {keyword} at {grid.where(head)} can't be read. "
                "Save one network, as *Vertices and then *Edges, *Arcs or *Matrix."
            )
    if names is None or not parts:
        raise ValueError(
            "The file is truncated or not Pajek's: it needs *Vertices, and *Edges or *Arcs. Save it again."
        )
    if len(relations - {None}) > 1:
        warn("The Pajek file has several relations, which were read as one network.", UserWarning)
    u, v, cells, line, mutual = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    codes, used = pd.factorize(cells)
    values = np.where(used == 0, "1", grid.words[used])  # A line without a value has the value 1.
    signs = read_signs(Column(codes, values), options, lambda row: f"line {line[row]}")
    return assemble_mixed(names, u, v, signs, mutual, options.directed)


def _pajek_names(rows: Grid, size: int, options: Options) -> Array:
    options.check_vertices(size)
    names, labelled = numbered(1, size), rows[rows.width > 1]
    names[_vertex_numbers(labelled, 0, size)] = labelled.words[labelled.cells(1)]
    point_out_repeats(names)
    return names


def _pajek_lines(keyword: str, rows: Grid, size: int) -> tuple[Array, ...]:
    """Return a section's ends, value cells, line numbers, and whether each is undirected."""
    if keyword == "*matrix":
        rows.check_widths(size, size)
        if len(rows) != size:
            raise ValueError(
                f"The file is truncated or damaged: *Matrix has {len(rows):,} of {size:,} rows. Save it again."
            )
        cells = rows.cells(np.arange(size))
        u, v = np.nonzero((numbers(rows.words) != 0)[cells])
        return u, v, cells[u, v], rows.line[u], np.zeros(len(u), bool)
    rows.check_widths(2, int(rows.width.max(initial=3)))
    u, v = (_vertex_numbers(rows, position, size) for position in (0, 1))
    return u, v, rows.cells(2), rows.line, np.full(len(rows), keyword == "*edges")
