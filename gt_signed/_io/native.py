"""graph-tool's own formats: .gt, GraphML and GML."""

import html
import io
import re
from functools import cache

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView, PropertyMap, load_graph

from .._core.edges import Array, Edges, edge_map, layout_of, vertex_values
from .assemble import note_skipped
from .columns import locate, sign_column
from .correlations import mark_correlations
from .decode import as_utf8
from .grid import Column, cell_texts
from .names import point_out_repeats
from .options import Options
from .sanitise import safe_graphml, safe_gt
from .signs import read_signs
from .table import Table, key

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
    labels = _vertex_names(g, edges, _gml_ids(data.decode(), edges) if fmt == "gml" else edges.vertex_index)
    if fmt == "gml":  # GML writes & and letters beyond ASCII as HTML does.
        labels = np.array([re.sub(r"&#?\w+;", lambda match: html.unescape(match[0]), name) for name in labels], object)
    point_out_repeats(labels)
    g.vp["name"] = g.new_vp("string", vals=labels)

    names = [name for name, values in g.ep.items() if _is_plain(values) and not name.startswith("_")]
    if not names and edges.m:
        raise ValueError("The edges have no property that could hold a sign. Save the graph with one.")
    column = cache(lambda k: _column(g, edges, names[k]))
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
    if signs.weight is not None:
        mark_correlations(g, *(values[signs.sign != 0] for values in (edges.u, edges.v, signs.weight)))
    note_skipped(g, signs)
    if not signs.sign.all() or edges.n < g.num_vertices(ignore_filter=True) or edges.m < g.edge_index_range:
        g = Graph(GraphView(g, efilt=edge_map(g, edges, signs.sign != 0, "bool")), prune=True)
    if options.directed is not None:
        g.set_directed(options.directed)
    return g


def _is_plain(values: PropertyMap) -> bool:
    return bool(values.a is not None or values.value_type() == "string")


def _column(g: Graph, edges: Edges, name: str) -> Column:
    values = g.ep[name]
    if values.a is None:
        by_index = np.empty(g.edge_index_range, object)
        by_index[g.get_edges([g.edge_index])[:, 2]] = np.fromiter(values, dtype=object, count=edges.m)
        return Column.of(by_index[edges.edge_index])
    codes, distinct = Column.of(np.asarray(values.a, float)[edges.edge_index])
    return Column(
        codes, np.where(distinct, "true", "false").astype(object) if values.value_type() == "bool" else distinct
    )


def _vertex_names(g: Graph, edges: Edges, ids: Array) -> Array:
    """Return each vertex's name or label, or else its id in the file. Labels that repeat are a kind, not a name."""
    names = np.full(edges.n, "", object)
    found = {key(name): values for name, values in g.vp.items() if _is_plain(values)}
    for source in [*(usual for usual in _NAME_PROPERTIES if usual in found), None]:
        column = ids if source is None else vertex_values(g, edges, found[source])
        texts = cell_texts(column.tolist())
        if source == "name" or pd.Index(texts[texts != ""]).is_unique:
            names = np.where(names == "", texts, names)
    return names


def _gml_ids(text: str, edges: Edges) -> Array:
    """Return the nodes' ids, which graph-tool drops. It also stops at a fault without a word, so count after it."""
    bare = re.sub(r'"[^"]*"|#[^\n]*', " 0 ", text)
    ids = re.findall(r"\bnode\s*\[(?:[^][]|\[[^][]*\])*?\bid\s+([^\s\]]+)", bare)
    if not 0 < bare.count("[") == bare.count("]") or '"' in bare:
        raise ValueError("The GML file is truncated or malformed: its brackets or quotes don't pair up. Get it again.")
    declared = len(re.findall(r"\bedge\s*\[", bare))
    if (len(ids), declared) != (edges.n, edges.m):
        raise ValueError(
            f"The GML file is malformed: it lists {len(ids):,} nodes and {declared:,} edges, but graph-tool reads "
            f"{edges.n:,} and {edges.m:,}. Mend what follows those, or export the network as GraphML."
        )
    return np.array(ids, object)
