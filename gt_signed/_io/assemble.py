"""Making the graph, once a source has been understood."""

from typing import Any

import numpy as np
from graph_tool import Graph, PropertyMap, map_property_values

from .._core.edges import Array, pair_keys
from .._core.history import record_skipped
from .._core.maps import add_signed_edges, empty_graph
from .correlations import mark_correlations
from .options import Options
from .tables.signs import Signs


def assemble(names: Array, u: Array, v: Array, signs: Signs, directed: bool, rows: "Array | None" = None) -> Graph:
    """Return a graph with an edge for each row that has a sign, or else for each of `rows`."""
    kept = signs.sign != 0 if rows is None else rows
    g = add_signed_edges(empty_graph(len(names), directed), u[kept], v[kept], signs.sign[kept] < 0)
    g.vp["name"] = plain_map(g, "v", names.astype(object))
    if signs.weight is not None:
        g.ep["weight"] = g.new_ep("double", vals=signs.weight[kept])
        mark_correlations(g, u[kept], v[kept], signs.weight[kept])
    for name, values in signs.kept.items():
        g.ep[name] = plain_map(g, "e", values[kept])
    note_skipped(g, signs)
    return g


def plain_map(g: Graph, key: str, values: Array) -> PropertyMap:
    """Return a map of whole numbers, floats or text, for a graph that hides and has removed nothing."""
    if values.dtype != object:
        return g.new_property(key, "int64_t" if values.dtype.kind == "i" else "double", vals=values)
    result, index = g.new_property(key, "string"), g.vertex_index if key == "v" else g.edge_index
    map_property_values(index.copy("int64_t"), result, values.tolist().__getitem__)  # Faster than vals=, and by index.
    return result


def with_sides(g: Graph, second: Array, options: Options) -> Graph:
    options.said.append(f"The two sides, of {(~second).sum():,} and {second.sum():,} vertices, were kept apart.")
    g.vp["side"] = g.new_vp("int32_t", vals=second)
    return g


def note_skipped(g: Graph, signs: Signs) -> None:
    record_skipped(g, signs.skipped)


def assemble_mixed(names: Array, u: Array, v: Array, signs: Signs, mutual: Array, directed: "bool | None") -> Graph:
    """Return a graph from rows of which those in `mutual` are undirected. In a directed graph they run both ways."""
    if directed is None:
        directed = not mutual.all()
    if not directed:
        return assemble(names, u, v, signs, directed=False)
    back = np.flatnonzero(mutual & (u != v))
    rows = np.concatenate([np.arange(len(u)), back])
    return assemble(names, np.concatenate([u, v[back]]), np.concatenate([v, u[back]]), signs.rows(rows), directed=True)


def assemble_matrix(names: Array, u: Array, v: Array, signs: Signs, directed: "bool | None", layer: Any = 0) -> Graph:
    """Return the graph of a matrix's entries, in one or more layers. Symmetric ones make an undirected graph."""
    rows = np.flatnonzero(signs.sign)
    value = (signs.sign if signs.weight is None else signs.weight)[rows].astype(float)
    keys, layers = pair_keys(u[rows], v[rows], len(names)), np.broadcast_to(layer, u.shape)[rows]
    order = np.lexsort((u[rows], keys, layers))
    tiny = 1e-13 * np.abs(value[np.isfinite(value)]).max(initial=0)
    mirrored = (np.diff(keys[order]) == 0) & (np.diff(layers[order]) == 0) & (np.diff(u[rows][order]) != 0)
    mirrored &= np.isclose(value[order][1:], value[order][:-1], rtol=1e-6, atol=tiny) & (np.diff(value[order] < 0) == 0)
    if directed is None:
        alone = ~(np.append(mirrored, False) | np.append(False, mirrored))[: len(rows)]
        directed = bool((alone & (u != v)[rows][order] & (np.abs(value[order]) > tiny)).any())
    return assemble(names, u, v, signs, directed, rows if directed else np.delete(rows, order[1:][mirrored]))


def assemble_sides(rows: Array, columns: Array, u: Array, v: Array, signs: Signs, options: Options) -> Graph:
    """Return the graph of a matrix whose rows and columns are different vertices."""
    g = assemble(np.concatenate([rows, columns]), u, len(rows) + v, signs, bool(options.directed))
    return with_sides(g, np.arange(g.num_vertices()) >= len(rows), options)


def numbered(first: int, count: int) -> Array:
    return np.fromiter(map(str, range(first, first + count)), dtype=object, count=count)
