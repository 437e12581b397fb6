"""To and from data frames and matrices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import scipy.sparse
from graph_tool import Graph

from .._core.guard import unchecked
from .._core.maps import Sign, vertex_names
from .assemble import assemble_matrix, assemble_sides, numbered
from .lists import with_vertex_table
from .options import Options
from .tables.edge_list import from_table
from .tables.grid import Column, cell_texts
from .tables.matrix_table import TWO_MODES, from_cells
from .tables.signs import read_signs
from .tables.table import column_of, frame_table


def from_pandas(
    frame: pd.DataFrame,
    *,
    source: Any = None,
    target: Any = None,
    sign: Any = None,
    positive: Any = None,
    negative: Any = None,
    directed: "bool | None" = None,
    two_mode: "bool | None" = None,
    where: "Mapping[Any, Any] | None" = None,
    keep: Any = None,
    nodes: Any = None,
) -> Graph:
    """Return the graph of a data frame that has a row for each edge.

    The arguments and the result are those of `read`. In a bool column, true is positive.

    Examples
    --------
    >>> ties = pd.DataFrame({"From": ["007", "7"], "To": ["7", "NA"], "Relation": ["friend", "foe"]})
    >>> g = gs.from_pandas(ties)
    >>> list(g.vp.name), g.ep.sign.a.tolist()
    (['007', '7', 'NA'], [1, -1])
    """
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"from_pandas takes a DataFrame, not {type(frame).__name__}. For a matrix use from_adjacency.")
    options = Options(source, target, sign, positive, negative, directed, two_mode=two_mode, where=where, keep=keep)
    return with_vertex_table(from_table(frame_table(frame), options), nodes)


def from_adjacency(
    matrix: Any,
    *,
    names: Any = None,
    positive: Any = None,
    negative: Any = None,
    directed: "bool | None" = None,
    two_mode: bool = False,
) -> Graph:
    """Return the graph of a numpy array, scipy sparse matrix or data frame.

    Entry (i, j) is the edge from i to j, and a zero or masked entry is no edge.
    A symmetric matrix gives an undirected graph.

    The result, and arguments not listed here, are those of `read`.

    Parameters
    ----------
    names
        The vertices' names. By default a data frame's labels, by which its columns are matched to its rows, or else
        the numbers from 0. With `two_mode`, the rows' and then the columns'.

    Examples
    --------
    >>> g = gs.from_adjacency(np.array([[0, 1, -2], [1, 0, 0], [-2, 0, 0]]), names=["a", "b", "c"])
    >>> g.is_directed(), g.ep.weight.a.tolist()
    (False, [1.0, -2.0])
    """
    return from_matrix(
        matrix, names, Options(positive=positive, negative=negative, directed=directed, two_mode=two_mode)
    )


def from_matrix(matrix: Any, names: Any, options: Options) -> Graph:
    rows = columns = None
    if isinstance(matrix, pd.DataFrame):
        rows, columns = cell_texts(matrix.index), cell_texts(matrix.columns)
        if names is not None:
            raise ValueError("A data frame's labels are its names. Leave names= out, or pass frame.to_numpy().")
    matrix = matrix if scipy.sparse.issparse(matrix) else np.ma.filled(np.ma.asarray(matrix), 0)
    if len(shape := matrix.shape) != 2 or (shape[0] != shape[1] and not options.two_mode):
        raise ValueError(
            f"An adjacency matrix is square, and this has the shape {shape}. For edge lists use from_pandas. "
            f"{TWO_MODES}"
        )
    if matrix.dtype.kind == "c":
        raise ValueError("Complex numbers have no sign. Pass a real matrix.")
    options.check_vertices(size := sum(shape) if options.two_mode else shape[0])
    if names is not None:
        names = cell_texts(names)
        rows, columns = names[: shape[0]], names[shape[0] :] if options.two_mode else None
        if len(names) != size or len(set(rows)) != shape[0]:
            raise ValueError(f"names must give each of the {size:,} vertices a name of its own.")
    if not scipy.sparse.issparse(matrix):
        cells = column_of(matrix.ravel().astype(float if matrix.dtype.kind in "biuf" else object))
        return from_cells(cells, shape, rows, columns, options, lambda row: f"row {row}")
    entries = scipy.sparse.coo_matrix(matrix, dtype=float, copy=True)
    entries.sum_duplicates()
    entries.eliminate_zeros()
    signs = read_signs(Column.of(entries.data), options, lambda k: f"row {entries.row[k]}")
    rows = numbered(0, shape[0]) if rows is None else rows
    if options.two_mode:
        return assemble_sides(
            rows, numbered(0, shape[1]) if columns is None else columns, entries.row, entries.col, signs, options
        )
    return assemble_matrix(rows, entries.row, entries.col, signs, options.directed)


def to_pandas(g: Graph, sign: Sign = None) -> pd.DataFrame:
    """Return a row for each edge of any graph, with the columns ``source``, ``target`` and ``sign``.

    The ends are ``vp.name``, or vertex indices if the graph has no names. The sign is +1 or -1, and 0 where the map
    holds zero or NaN. Rows are labelled by edge index, so ``values.a[frame.index]`` lines up any edge map with them.

    Examples
    --------
    >>> gs.to_pandas(gs.from_adjacency([[0, -3], [-3, 0]], names=["x", "y"])).to_dict("records")
    [{'source': 'x', 'target': 'y', 'sign': -1}]
    """
    edges, values = unchecked(g, sign)
    names = vertex_names(g, edges)
    columns = {
        "source": names[edges.u],
        "target": names[edges.v],
        "sign": (values > 0).astype(np.int64) - edges.negative,
    }
    return pd.DataFrame(columns, index=edges.edge_index)
