"""Matrix Market."""

import re

import numpy as np
from graph_tool import Graph

from ..assemble import assemble_mixed, assemble_sides, numbered
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..tables.grid import Column, from_text
from ..tables.matrix_table import TWO_MODES
from ..tables.signs import numbers, read_signs
from .numbered import sizes, vertex_numbers


def read_matrix_market(data: bytes, options: Options) -> Graph:
    text = as_utf8(data, options.encoding)
    options.refuse("a Matrix Market file", *ONLY_FOR_TABLES, "sign", "where", "keep")
    banner = re.match(
        rb"(?i)\s*%+ ?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)"
        rb"\s+(general|symmetric|skew-symmetric)",
        text,
    )
    if banner is None:
        raise ValueError(
            "Line 1 must declare a real, integer or pattern Matrix Market matrix that is general, symmetric or "
            "skew-symmetric. Export the matrix as one of those."
        )
    layout, field, symmetry = (word.decode().lower() for word in banner.groups())
    grid = from_text(text, " ", "%")
    if not len(grid):
        raise ValueError("The file is truncated: it ends before the size of the matrix. Get it again.")
    size, columns, *entries = sizes(grid, grid.row(0), 3 if layout == "coordinate" else 2)
    options.check_vertices(size + columns if options.two_mode else max(size, columns))
    if size != columns and (symmetry != "general" or not options.two_mode):
        raise ValueError(f"An adjacency matrix is square, and this one is {size:,} by {columns:,}. {TWO_MODES}")
    if symmetry != "general" and options.two_mode:
        raise ValueError("The rows and columns of a symmetric matrix are the same vertices. Leave two_mode= out.")
    body, skew, half = grid[1:], symmetry == "skew-symmetric", symmetry != "general"
    width = 1 if layout == "array" else 2 if field == "pattern" else 3
    body.check_widths(width, width)
    expected = entries[0] if entries else size * (size + 1 - 2 * skew) // 2 if half else size * columns
    if len(body) != expected:
        raise ValueError(
            f"The file is truncated or damaged: it declares {expected:,} entries, and has {len(body):,}. Get it again."
        )

    if layout == "array":  # Column after column, and zeros are no edge.
        v, u = np.triu_indices(size, int(skew)) if half else np.divmod(np.arange(expected), max(size, 1))
        codes, values = body.column(0)
        present = (numbers(values) != 0)[codes]
        body, u, v = body[present], u[present], v[present]
    else:
        u, v = vertex_numbers(body, 0, size), vertex_numbers(body, 1, columns)
    cells = Column.of(np.ones(len(body))) if field == "pattern" else body.column(width - 1)
    if skew:  # Each entry stands for its negative on the other side too.
        found = numbers(cells.values)[cells.codes]
        u, v, cells = np.concatenate([u, v]), np.concatenate([v, u]), Column.of(np.concatenate([found, -found]))
    signs = read_signs(cells, options, lambda row: body.where(row % len(body)))
    if options.two_mode:
        return assemble_sides(numbered(1, size), numbered(1, columns), u, v, signs, options)
    directed = symmetry != "symmetric" if options.directed is None else options.directed
    return assemble_mixed(numbered(1, size), u, v, signs, np.full(len(u), symmetry == "symmetric"), directed)
