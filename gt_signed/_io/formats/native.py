"""What the formats that graph-tool loads have in common. It would unpickle Python objects, so it must meet none."""

import io
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView, PropertyMap, load_graph

from ..._core.edges import Array, Edges
from ..._core.guard import layout_of
from ..._core.maps import edge_map, vertex_values
from ..._core.options import warn
from ..assemble import note_skipped
from ..correlations import mark_correlations
from ..names import point_out_repeats
from ..options import Options
from ..tables.columns import locate, sign_column
from ..tables.grid import Column, cell_texts
from ..tables.signs import read_signs
from ..tables.table import Table, key

_NAME_PROPERTIES = ("name", "label", "graphmlvertexid", "id")


def report_pickles(names: list[str]) -> None:
    if names:
        warn(f"Left out the Python-object properties {names}: they are pickles, which are never loaded.", UserWarning)


def loaded(data: bytes, fmt: str, options: Options) -> Graph:
    options.refuse(f"a {fmt} file", "source", "target", "header", "delimiter", "comments")
    try:
        return load_graph(io.BytesIO(data), fmt=fmt)
    except (OSError, ValueError, RuntimeError) as error:
        raise ValueError(
            f"The {fmt} file is truncated or malformed ({str(error).strip()}). Mend it or save it again."
        ) from None


def signed(g: Graph, options: Options, ids: "Array | None" = None, spell: Callable[[str], str] = str) -> Graph:
    """Give names and signs to a graph that has the file's own properties."""
    edges = layout_of(g)
    labels = np.array([*map(spell, _vertex_names(g, edges, edges.vertex_index if ids is None else ids))], object)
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
