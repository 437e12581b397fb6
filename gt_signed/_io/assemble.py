"""Making the graph, once a source has been understood."""

from collections.abc import Callable

import numpy as np
from graph_tool import Graph, map_property_values

from .._core.edges import Array, pair_keys
from .._core.maps import add_signed_edges, empty_graph
from .correlations import mark_correlations
from .options import Options
from .tables.grid import Column
from .tables.signs import Signs, read_signs


def assemble(names: Array, u: Array, v: Array, signs: Signs, directed: bool, rows: "Array | None" = None) -> Graph:
    """Return a graph with an edge for each row that has a sign, or else for each of `rows`."""
    kept = signs.sign != 0 if rows is None else rows
    g = add_signed_edges(empty_graph(len(names), directed), u[kept], v[kept], signs.sign[kept] < 0)
    g.vp["name"] = g.new_vp("string")
    map_property_values(g.vertex_index.copy("int64_t"), g.vp["name"], names.tolist().__getitem__)  # Faster than vals=.
    if signs.weight is not None:
        g.ep["weight"] = g.new_ep("double", vals=signs.weight[kept])
        mark_correlations(g, u[kept], v[kept], signs.weight[kept])
    note_skipped(g, signs)
    return g


def note_skipped(g: Graph, signs: Signs) -> None:
    for kind, count in signs.skipped.items():
        g.gp[f"skipped_{kind}"] = g.new_gp("int64_t", count)


def assemble_mixed(names: Array, u: Array, v: Array, signs: Signs, mutual: Array, directed: "bool | None") -> Graph:
    """Return a graph from rows of which those in `mutual` are undirected. In a directed graph they run both ways."""
    if directed is None:
        directed = not mutual.all()
    if not directed:
        return assemble(names, u, v, signs, directed=False)
    back = np.flatnonzero(mutual & (u != v))
    rows = np.concatenate([np.arange(len(u)), back])
    both = Signs(signs.sign[rows], None if signs.weight is None else signs.weight[rows], signs.skipped)
    return assemble(names, np.concatenate([u, v[back]]), np.concatenate([v, u[back]]), both, directed=True)


def assemble_matrix(
    names: Array, u: Array, v: Array, entries: Column, options: Options, where: Callable[[int], str]
) -> Graph:
    """Return the graph of a matrix's entries. Unless the user says otherwise, a symmetric matrix is undirected."""
    signs = read_signs(entries, options, where)
    rows = np.flatnonzero(signs.sign)
    value = (signs.sign if signs.weight is None else signs.weight)[rows]
    keys = pair_keys(u[rows], v[rows], len(names))
    order = np.lexsort((u[rows], keys))
    mirrored = (np.diff(keys[order]) == 0) & (value[order][1:] == value[order][:-1])
    mirrored &= np.diff(u[rows][order]) != 0
    directed = options.directed
    if directed is None:
        directed = bool(2 * mirrored.sum() != (u[rows] != v[rows]).sum())
    return assemble(names, u, v, signs, directed, rows if directed else np.delete(rows, order[1:][mirrored]))


def numbered(first: int, count: int) -> Array:
    return np.fromiter(map(str, range(first, first + count)), dtype=object, count=count)
