"""What the formats that graph-tool loads have in common. It would unpickle Python objects, so it must meet none."""

import io
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView, load_graph

from ..._core.edges import Array, Edges
from ..._core.guard import layout_of
from ..._core.maps import edge_map, edge_values, is_plain, vertex_values
from ..._core.options import warn
from ..assemble import note_skipped
from ..correlations import mark_correlations
from ..names import point_out_repeats
from ..options import ONLY_FOR_TABLES, Options
from ..records import property_signs
from ..tables.grid import Column, cell_texts
from ..tables.table import Table, key

_NAME_PROPERTIES = ("name", "label", "graphmlvertexid", "id")


def report_pickles(names: list[str]) -> None:
    if names:
        warn(f"Left out the Python-object properties {names}: they are pickles, which are never loaded.", UserWarning)


def loaded(data: bytes, fmt: str, options: Options) -> Graph:
    options.refuse(f"a {fmt} file", *ONLY_FOR_TABLES)
    try:
        return load_graph(io.BytesIO(data), fmt=fmt)
    except (OSError, ValueError, RuntimeError, LookupError, TypeError, OverflowError) as error:
        raise ValueError(
            f"The {fmt} file is truncated or malformed ({str(error).strip()}). Mend it or save it again."
        ) from None


def signed(g: Graph, options: Options, ids: "Array | None" = None, spell: Callable[[str], str] = str) -> Graph:
    """Give names and signs to a graph that has the file's own properties."""
    edges = layout_of(g)
    labels = np.array([*map(spell, _vertex_names(g, edges, edges.vertex_index if ids is None else ids))], object)
    point_out_repeats(labels)
    g.vp["name"] = g.new_vp("string", vals=labels)

    names = [name for name, values in g.ep.items() if is_plain(values) and not name.startswith("_")]
    table = Table(names, len(names), cache(lambda k: _column(g, edges, names[k])), lambda row: f"edge {row + 1}")
    rows, signs = property_signs(table, edges.u, edges.v, options)
    chosen = edges.subset(rows)
    g.ep["sign"] = edge_map(g, chosen, signs.sign, "int32_t")
    if signs.weight is not None and "weight" not in g.ep:
        g.ep["weight"] = edge_map(g, chosen, signs.weight, "double")
    if signs.weight is not None:
        mark_correlations(g, *(values[signs.sign != 0] for values in (chosen.u, chosen.v, signs.weight)))
    note_skipped(g, signs)
    if edges.n < g.num_vertices(ignore_filter=True) or np.count_nonzero(signs.sign) < g.edge_index_range:
        g = Graph(GraphView(g, efilt=edge_map(g, chosen, signs.sign != 0, "bool")), prune=True)
    if options.directed is not None:
        g.set_directed(options.directed)
    return g


def _column(g: Graph, edges: Edges, name: str) -> Column:
    values = g.ep[name]
    if values.a is None:
        return Column.of(edge_values(g, edges, values))
    codes, distinct = Column.of(edge_values(g, edges, values).astype(float))
    return Column(
        codes, np.where(distinct, "true", "false").astype(object) if values.value_type() == "bool" else distinct
    )


def _vertex_names(g: Graph, edges: Edges, ids: Array) -> Array:
    """Return each vertex's name or label, or else its id in the file. Labels that repeat are a kind, not a name."""
    names = np.full(edges.n, "", object)
    found = {key(name): values for name, values in g.vp.items() if is_plain(values)}
    for source in [*(usual for usual in _NAME_PROPERTIES if usual in found), None]:
        column = ids if source is None else vertex_values(g, edges, found[source])
        texts = cell_texts(column.tolist())
        if source == "name" or pd.Index(texts[texts != ""]).is_unique:
            names = np.where(names == "", texts, names)
    return names
