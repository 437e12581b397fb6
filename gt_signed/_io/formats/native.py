"""What the formats that graph-tool loads have in common: .gt, GraphML and GML.

graph-tool would unpickle any Python object in a file, and that can run code. So it must never meet one.
"""

import io
from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph, GraphView, load_graph

from ..._base.options import warn
from ..._graph.edges import Edges
from ..._graph.guard import layout_of
from ..._graph.history import record_skipped
from ..._graph.maps import edge_map, edge_values, is_plain, value_type_of, vertex_values
from ..._graph.times import as_times, has_time_map, has_times, record_times, set_times_aside
from ..._numerics.arrays import Array
from ..names import point_out_repeats
from ..options import ONLY_FOR_TABLES, Options
from ..records import property_signs
from ..tables.grid import Column, cell_texts
from ..tables.table import Table, key
from ..tables.time_cells import Times

# The vertex properties that can name a vertex, best first, as `key` spells them. graph-tool keeps a GraphML file's ids
# in the third.
_NAME_PROPERTIES = ("name", "label", "graphmlvertexid", "id")


def report_pickles(names: list[str]) -> None:
    if names:
        warn(f"Left out the Python-object properties {names}: they are pickles, which are never loaded.", UserWarning)


def load_with_graph_tool(data: bytes, format_name: str, options: Options) -> Graph:
    """Return the graph in a file that is known to hold no pickles."""
    options.refuse(f"a {format_name} file", *ONLY_FOR_TABLES)
    try:
        return load_graph(io.BytesIO(data), fmt=format_name)
    except (OSError, ValueError, RuntimeError, LookupError, TypeError, OverflowError) as error:
        raise ValueError(
            f"The {format_name} file is truncated or malformed ({str(error).strip()}). Mend it or save it again."
        ) from None


def with_names_and_signs(
    g: Graph, options: Options, ids: Array | None = None, unescape: Callable[[str], str] = str
) -> Graph:
    """Give ``vp.name`` and ``ep.sign`` to a graph that has only the file's own properties.

    `ids` names the vertices that no property names, and is by default their indices. `unescape` turns a name as the
    file spells it into plain text.
    """
    edges = layout_of(g)
    spelled_names = names_in_properties(g, edges, edges.vertex_index if ids is None else ids)
    names = np.array([unescape(name) for name in spelled_names], object)
    point_out_repeats(names)
    g.vp["name"] = g.new_vp("string", vals=names)

    rows, signs = property_signs(edge_table(g, edges), edges.u, edges.v, options)
    chosen = edges.subset(rows)
    has_sign = signs.sign != 0
    g.ep["sign"] = edge_map(g, chosen, signs.sign, "int32_t")
    if signs.weight is not None and ("weight" not in g.ep or options.midpoint is not None):
        g.ep["weight"] = edge_map(g, chosen, signs.weight, "double")
    if signs.times is not None:
        record_times(g, _time_map(g, chosen, signs.times, options), signs.times.from_dates)
    elif options.time is False and "time" not in signs.kept:
        set_times_aside(g)
    record_skipped(g, signs.skipped)

    # A file that was saved from a view hides some vertices or edges. They go, and so do the edges without a sign.
    hides_vertices = edges.n < g.num_vertices(ignore_filter=True)
    has_unwanted_edges = np.count_nonzero(has_sign) < g.edge_index_range
    if hides_vertices or has_unwanted_edges:
        wanted = GraphView(g, efilt=edge_map(g, chosen, has_sign, "bool"))
        g = Graph(wanted, prune=True)
    if options.directed is not None:
        g.set_directed(options.directed)
    return g


def _time_map(g: Graph, chosen: Edges, times: Times, options: Options) -> EdgePropertyMap:
    """Return a map with the times of the chosen edges."""
    if has_times(g) and not times.from_dates and (not options.names_time or options.time == "time"):
        return g.ep["time"]  # These are the times that were read, and a long double keeps all its digits here.
    # The edges that are left out keep any time they have, so that an unchanged ``ep.time`` is seen to be that.
    value_type = value_type_of(times.values)
    result = g.ep["time"].copy(value_type) if has_time_map(g) else g.new_ep(value_type)
    result.a[chosen.edge_index] = times.values
    return result


def edge_table(g: Graph, edges: Edges) -> Table:
    """Return a table with a column for each edge property that could hold signs."""
    # A name that starts with an underscore is graph-tool's own, such as that of GraphML's edge ids.
    names = [name for name, values in g.ep.items() if is_plain(values) and not name.startswith("_")]

    @cache
    def column(position: int) -> Column:
        return _edge_column(g, edges, names[position])

    return Table(names, len(names), column, lambda row: f"edge {row + 1}")


def _edge_column(g: Graph, edges: Edges, name: str) -> Column:
    edge_property = g.ep[name]
    values = edge_values(g, edges, edge_property)
    if edge_property.value_type() == "string":
        return Column.of(values)
    numbers = as_times(values)  # Whole numbers that are too long for floats keep their digits.
    column = Column.of(numbers if numbers.dtype.kind == "i" else numbers.astype(float))
    if edge_property.value_type() == "bool":
        # As a number, false would be 0, which is no sign. As a word it is a negative one.
        words = np.where(column.values, "true", "false").astype(object)
        return Column(column.codes, words)
    return column


def names_in_properties(g: Graph, edges: Edges, ids: Array) -> Array:
    """Return for each vertex the best name that is not empty: its name, its label, or else its id in the file."""
    properties = {key(name): values for name, values in g.vp.items() if is_plain(values)}
    candidates = []
    for name in _NAME_PROPERTIES:
        if name in properties:
            texts = cell_texts(vertex_values(g, edges, properties[name]).tolist())
            # Labels that repeat say what kind of thing a vertex is, and don't name it.
            if name == "name" or _are_distinct(texts):
                candidates.append(texts)
    id_texts = cell_texts(ids.tolist())
    if _are_distinct(id_texts):
        candidates.append(id_texts)

    names = np.full(edges.n, "", object)
    for texts in candidates:
        names = np.where(names == "", texts, names)
    return names


def _are_distinct(texts: Array) -> bool:
    """Whether no text occurs twice, other than the empty one."""
    return bool(pd.Index(texts[texts != ""]).is_unique)
