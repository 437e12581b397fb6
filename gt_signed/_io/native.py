"""graph-tool's own formats: .gt, GraphML and GML."""

import io
import re
from functools import cache

import numpy as np
from graph_tool import Graph, GraphView, PropertyMap, load_graph

from .._core.edges import Array, Edges, edge_map, layout_of, vertex_values
from .assemble import note_skipped
from .columns import Table, key, locate, sign_column
from .decode import as_utf8
from .grid import Column, cell_text
from .options import Options
from .sanitise import safe_graphml, safe_gt
from .signs import bool_column, read_signs

_NAME_PROPERTIES = ("name", "label", "graphmlvertexid", "id")


def read_native(data: bytes, fmt: str, options: Options) -> Graph:
    options.refuse(f"a {fmt} file", "source", "target", "header", "delimiter", "comments")
    if fmt == "gml":
        data = as_utf8(data, options.encoding)
    else:
        options.refuse(f"a {fmt} file", "encoding")
        data = (safe_gt if fmt == "gt" else safe_graphml)(data, options)
    try:
        g = load_graph(io.BytesIO(data), fmt=fmt)
    except (OSError, ValueError, RuntimeError) as error:
        raise ValueError(
            f"The {fmt} file is truncated or malformed ({str(error).strip()}). Mend it or save it again."
        ) from None
    edges = layout_of(g)
    _name_vertices(g, edges, data if fmt == "gml" else None)

    names = [name for name, values in g.ep.items() if _is_plain(values) and not name.startswith("_")]
    if not names and edges.m:
        raise ValueError("The edges have no property that could hold a sign. Save the graph with one.")
    column = cache(lambda k: _column(g, edges, names[k], options))
    table = Table(names, len(names), column, lambda row: f"edge {row + 1}")
    cells = Column.of(np.zeros(0))
    if edges.m:
        chosen = (
            sign_column(table, list(range(len(names))), options)
            if options.sign is None
            else locate(table, options.sign, "sign")
        )
        cells = column(chosen)
    signs = read_signs(cells, options, table.where)
    g.ep["sign"] = edge_map(g, edges, signs.sign, "int32_t")
    if signs.weight is not None and "weight" not in g.ep:
        g.ep["weight"] = edge_map(g, edges, signs.weight, "double")
    note_skipped(g, signs)
    if not signs.sign.all() or edges.n < g.num_vertices(ignore_filter=True) or edges.m < g.edge_index_range:
        g = Graph(GraphView(g, efilt=edge_map(g, edges, signs.sign != 0, "bool")), prune=True)
    if options.directed is not None:
        g.set_directed(options.directed)
    return g


def _is_plain(values: PropertyMap) -> bool:
    return bool(values.a is not None or values.value_type() == "string")


def _column(g: Graph, edges: Edges, name: str, options: Options) -> Column:
    values = g.ep[name]
    if values.a is None:
        by_index = np.empty(g.edge_index_range, object)
        by_index[g.get_edges([g.edge_index])[:, 2]] = np.fromiter(values, dtype=object, count=edges.m)
        return Column.of(by_index[edges.edge_index])
    stored = np.asarray(values.a, float)[edges.edge_index]
    if values.value_type() == "bool":
        return bool_column(stored != 0, options)
    return Column.of(stored)


def _name_vertices(g: Graph, edges: Edges, gml: "bytes | None") -> None:
    """Set vp.name to strings: the first property with a usual name that has any values, or else the file's ids."""
    found = [
        values
        for usual in _NAME_PROPERTIES
        for name, values in g.vp.items()
        if key(name) == usual and _is_plain(values)
    ]
    ids: Array = edges.vertex_index
    if gml is not None:  # graph-tool keeps the order of GML's nodes, and not their ids.
        typed = re.findall(
            r"\bnode\s*\[(?:[^][]|\[[^][]*\])*?\bid\s+([^\s\]]+)", re.sub(r'"[^"]*"', '""', gml.decode())
        )
        ids = np.array(typed, object) if len(typed) == edges.n else ids
    names = np.full(edges.n, "", object)
    for column in [*(vertex_values(g, edges, values) for values in found), ids]:
        blank = names == ""
        names[blank] = [cell_text(value) for value in column[blank].tolist()]
    g.vp["name"] = g.new_vp("string", vals=names)
