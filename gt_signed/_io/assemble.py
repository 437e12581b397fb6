"""Making the graph, once a source has been understood.

The functions here take the vertices' `names`, and the source's rows as arrays: row k is a tie from vertex ``u[k]`` to
vertex ``v[k]``, with the sign ``signs.sign[k]``. A sign of 0 marks a row that gives no edge.
"""

import numpy as np
from graph_tool import Graph, PropertyMap, map_property_values

from .._graph.history import record_skipped
from .._graph.maps import add_signed_edges, empty_graph, value_type_of
from .._graph.times import record_times
from .._numerics.arrays import Array, pair_keys
from .options import Options
from .reading import say
from .tables.signs import Signs

# Two mirrored entries of a matrix are equal if they differ by less than this share. It allows for single precision.
_SYMMETRY_TOLERANCE = 1e-6
# An entry below this share of the largest one is what rounding has left of a zero, and can't make a matrix directed.
_ROUNDING_NOISE = 1e-13


def assemble(names: Array, u: Array, v: Array, signs: Signs, directed: bool, rows: Array | None = None) -> Graph:
    """Return a graph with an edge for each of `rows`, which are by default all the rows that have a sign."""
    kept = signs.sign != 0 if rows is None else rows
    g = empty_graph(len(names), directed)
    add_signed_edges(g, u[kept], v[kept], signs.sign[kept] < 0)
    g.vp["name"] = plain_map(g, "v", names.astype(object))
    if signs.weight is not None:
        g.ep["weight"] = g.new_ep("double", vals=signs.weight[kept])
    for name, values in signs.kept.items():
        g.ep[name] = plain_map(g, "e", values[kept])
    if signs.times is not None:
        record_times(g, plain_map(g, "e", signs.times.values[kept]), signs.times.from_dates)
    record_skipped(g, signs.skipped)
    return g


def plain_map(g: Graph, key: str, values: Array) -> PropertyMap:
    """Return a vertex map (`key` "v") or an edge map ("e") of whole numbers, floats or text.

    `values` is in the order of the indices, so the graph must hide nothing, and nothing may have been removed from it.
    """
    if values.dtype != object:
        return g.new_property(key, value_type_of(values), vals=values)

    # For text, graph-tool's `vals=` is slow, and follows its own order of edges. So look each text up by its index.
    texts = values.tolist()
    index = g.vertex_index if key == "v" else g.edge_index
    result = g.new_property(key, "string")
    map_property_values(index.copy("int64_t"), result, texts.__getitem__)
    return result


def with_sides(g: Graph, second: Array) -> Graph:
    """Give a two-mode graph its ``vp.side``. `second` is true for the vertices of the second side."""
    n_first = (~second).sum()
    n_second = second.sum()
    say(f"The two sides, of {n_first:,} and {n_second:,} vertices, were kept apart.")
    g.vp["side"] = g.new_vp("int32_t", vals=second)
    return g


def assemble_mixed(names: Array, u: Array, v: Array, signs: Signs, mutual: Array, directed: bool | None) -> Graph:
    """Return a graph from rows of which some have no direction. `mutual` is true for those.

    By default the graph is directed if any row is. In a directed graph, a mutual row gives an edge each way.
    """
    if directed is None:
        directed = not mutual.all()
    if not directed:
        return assemble(names, u, v, signs, directed=False)

    returned = np.flatnonzero(mutual & (u != v))
    sources = np.concatenate([u, v[returned]])
    targets = np.concatenate([v, u[returned]])
    row_of_edge = np.concatenate([np.arange(len(u)), returned])
    return assemble(names, sources, targets, signs.rows(row_of_edge), directed=True)


def assemble_matrix(
    names: Array, u: Array, v: Array, signs: Signs, directed: bool | None, layer: Array | int = 0
) -> Graph:
    """Return the graph of a square matrix's entries. By default it is undirected if the matrix is symmetric.

    If the entries come from several matrices, `layer` gives the number of each entry's matrix.
    """
    rows = np.flatnonzero(signs.sign)
    all_values = signs.sign if signs.weight is None else signs.weight
    layers = np.broadcast_to(layer, u.shape)[rows]
    pairs = pair_keys(u[rows], v[rows], len(names))

    # In this order, entry (j, i) comes right after entry (i, j) of the same layer.
    order = np.lexsort((u[rows], pairs, layers))
    sorted_rows = rows[order]
    values = all_values[sorted_rows].astype(float)
    noise = _ROUNDING_NOISE * np.abs(values[np.isfinite(values)]).max(initial=0)

    same_pair = (np.diff(pairs[order]) == 0) & (np.diff(layers[order]) == 0)
    other_way = np.diff(u[sorted_rows]) != 0
    mirrors_previous = np.zeros(len(rows), bool)
    mirrors_previous[1:] = same_pair & other_way & _equals_previous(values, noise)

    if directed is None:
        has_mirror = mirrors_previous.copy()
        has_mirror[:-1] |= mirrors_previous[1:]
        off_diagonal = (u != v)[sorted_rows]
        breaks_symmetry = ~has_mirror & off_diagonal & (np.abs(values) > noise)
        directed = bool(breaks_symmetry.any())
    if not directed:
        # Two entries that mirror each other are one edge.
        rows = np.delete(rows, order[mirrors_previous])
    return assemble(names, u, v, signs, directed, rows)


def _equals_previous(values: Array, noise: float) -> Array:
    """Say for each value but the first whether it equals the one before it, apart from rounding."""
    close = np.isclose(values[1:], values[:-1], rtol=_SYMMETRY_TOLERANCE, atol=noise)
    negative = values < 0
    return close & (negative[1:] == negative[:-1])


def assemble_sides(rows: Array, columns: Array, u: Array, v: Array, signs: Signs, options: Options) -> Graph:
    """Return the graph of a matrix whose rows and columns are different vertices.

    `rows` and `columns` are their names, `u` is each entry's row, and `v` is its column.
    """
    names = np.concatenate([rows, columns])
    g = assemble(names, u, len(rows) + v, signs, bool(options.directed))
    is_column = np.arange(g.num_vertices()) >= len(rows)
    return with_sides(g, is_column)


def numbered(first: int, count: int) -> Array:
    """Return names for vertices that have none: the numbers from `first` on, as text."""
    names = map(str, range(first, first + count))
    return np.fromiter(names, dtype=object, count=count)
