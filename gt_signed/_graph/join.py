"""Several networks as one, side by side and with no edge between them."""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._numerics.arrays import Array
from .carried_maps import control_maps
from .edges import Edges
from .guard import layout_of, unchecked
from .maps import add_signed_edges, edge_values, empty_graph, vertex_map, vertex_names, vertex_values


def joined(parts: Sequence[Edges]) -> Graph:
    """Return a graph with the first part's vertices and edges, then the second's, and so on."""
    first_vertex = np.cumsum([0, *(part.n for part in parts)])
    u = np.concatenate([part.u + first_vertex[position] for position, part in enumerate(parts)])
    v = np.concatenate([part.v + first_vertex[position] for position, part in enumerate(parts)])
    negative = np.concatenate([part.negative for part in parts])
    return add_signed_edges(empty_graph(int(first_vertex[-1]), parts[0].directed), u, v, negative)


def joined_views(g: Graph, views: Mapping[Hashable, Graph]) -> Graph:
    """Return the views that `split` made of `g` as one graph. A vertex that is in several views gets a copy in each.

    ``vp.network`` gives each vertex's view by its position. The signs, weights, times, numbers of events, controls,
    and all vertex and graph properties come along.
    """
    whole, sign_values = unchecked(g, None)
    parts = [layout_of(view) for view in views.values()]
    original = np.concatenate([part.vertex_index for part in parts])
    network = np.repeat(np.arange(len(parts)), [part.n for part in parts])
    vertex_rows = np.searchsorted(whole.vertex_index, original)
    edge_rows = np.searchsorted(whole.edge_index, np.concatenate([part.edge_index for part in parts]))

    result = joined(parts)
    result.ep["sign"] = result.new_ep("double", vals=sign_values[edge_rows])
    for name in ("weight", "time", "events", *control_maps(g)):
        if name in g.ep and g.ep[name].a is not None:
            result.ep[name] = result.new_ep(g.ep[name].value_type(), vals=edge_values(g, whole, g.ep[name])[edge_rows])
    new_edges = layout_of(result)
    for name, values in g.vp.items():
        result.vp[name] = vertex_map(
            result, new_edges, vertex_values(g, whole, values)[vertex_rows], values.value_type()
        )
    result.vp["network"] = result.new_vp("int64_t", vals=network)
    labels = np.array([str(label) for label in views], object)[network]
    result.vp["name"] = result.new_vp("string", vals=_distinct_names(vertex_names(g, whole)[vertex_rows], labels))
    for name, values in g.gp.items():
        result.gp[name] = result.new_gp(values.value_type(), g.gp[name])
    return result


def _distinct_names(names: Array, labels: Array) -> list[str]:
    """Add the network's label to each name if some name is in several networks."""
    texts = pd.Series(names).astype(str)
    if texts.duplicated().any():
        texts = texts + " (" + labels + ")"
    return list(texts)
