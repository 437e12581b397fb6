"""Pajek."""

from itertools import pairwise

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._core.edges import Array
from ..._core.options import warn
from ..assemble import assemble_mixed, numbered
from ..decode import as_utf8
from ..names import point_out_repeats
from ..options import Options
from ..tables.grid import Column, Grid, from_text
from ..tables.signs import numbers, read_signs
from .numbered import sizes, vertex_numbers


def read_pajek(data: bytes, options: Options) -> Graph:
    text = as_utf8(data, options.encoding)
    options.refuse("a Pajek file", "source", "target", "sign", "header", "delimiter", "comments")
    grid = from_text(text, " ", "%#")
    codes, values = grid.column(0)
    heads = np.flatnonzero(np.array([value.startswith("*") for value in values], bool)[codes]).tolist()
    names, parts, relations = None, [], set()
    for head, end in pairwise([*heads, len(grid)]):
        (keyword, *rest), rows = grid.row(head), grid[head + 1 : end]
        keyword = keyword.lower()
        if keyword == "*vertices" and names is None:
            names = _pajek_names(rows, sizes(grid[head:], rest[:1], 1)[0], options)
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
    names[vertex_numbers(labelled, 0, size)] = labelled.words[labelled.cells(1)]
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
    u, v = (vertex_numbers(rows, position, size) for position in (0, 1))
    return u, v, rows.cells(2), rows.line, np.full(len(rows), keyword == "*edges")
