"""Matrix Market."""

import re

import numpy as np
from graph_tool import Graph

from ..assemble import assemble_mixed, numbered
from ..decode import as_utf8
from ..options import Options
from ..tables.grid import Column, from_text
from ..tables.signs import numbers, read_signs
from .numbered import sizes, vertex_numbers


def read_matrix_market(data: bytes, options: Options) -> Graph:
    text = as_utf8(data, options.encoding)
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
    size, columns, *entries = sizes(grid, grid.row(0), 3 if layout == "coordinate" else 2)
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
        u, v = (vertex_numbers(body, position, size) for position in (0, 1))
    cells = Column.of(np.ones(len(body))) if field == "pattern" else body.column(width - 1)
    directed = not symmetric if options.directed is None else options.directed
    signs = read_signs(cells, options, body.where)
    return assemble_mixed(numbered(1, size), u, v, signs, np.full(len(u), symmetric), directed)
