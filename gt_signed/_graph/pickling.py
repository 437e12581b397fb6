"""Pickling a result that holds property maps.

graph-tool's pickling has three traps. A map does not keep its graph alive, so a graph that nothing else holds is freed
as soon as it is loaded. The edges of a loaded graph have other indices than before. And in 2.98, the values of a vertex
map on a view come back at the wrong vertices.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph, PropertyMap, VertexPropertyMap

from .._numerics.arrays import Array, pair_keys
from .edges import Edges
from .guard import layout_of

_GRAPHS = "_graphs_of_maps"


class _VertexNumbers(NamedTuple):
    graph: Graph
    value_type: str
    numbers: Array  # For every vertex, be it hidden or not.


class HoldsMaps:
    """An object whose attributes include maps of one simple graph. With this base, it can be pickled.

    If it keeps the graph's `Edges`, that attribute must be called ``edges`` or ``_edges``.
    """

    def __getstate__(self) -> dict[str, Any]:
        state = dict(vars(self))
        state[_GRAPHS] = [value.get_graph() for value in state.values() if isinstance(value, PropertyMap)]
        for name, value in vars(self).items():
            if isinstance(value, VertexPropertyMap) and value.a is not None:
                state[name] = _VertexNumbers(value.get_graph(), value.value_type(), np.array(value.a))
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        graphs = state.pop(_GRAPHS, [])
        graphs = [value for value in (*state.values(), *graphs) if isinstance(value, Graph)]
        for name, value in state.items():
            if isinstance(value, _VertexNumbers):
                state[name] = value.graph.new_vp(value.value_type)
                state[name].a[:] = value.numbers
            elif name in ("edges", "_edges") and graphs:
                state[name] = _with_indices_of(graphs[0], value)
        for value in state.values():
            if isinstance(value, PropertyMap):
                value._kept_graph = value.get_graph()  # As in `maps.py`, this keeps the graph alive.
        vars(self).update(state)  # A frozen dataclass refuses a plain assignment.


def _with_indices_of(g: Graph, edges: Edges) -> Edges:
    """Return the same edges in the same order, each with the index that it now has in `g`."""
    now = layout_of(g)
    old_keys = _keys(edges, g)
    new_keys = pd.Index(_keys(now, g))
    if np.array_equal(old_keys, new_keys) and np.array_equal(edges.edge_index, now.edge_index):
        return edges
    rows = new_keys.get_indexer(old_keys) if new_keys.is_unique else None
    if rows is None or (rows < 0).any():
        raise ValueError("The graph's edges were changed after this result was made. Make the result again.")
    return replace(edges, edge_index=now.edge_index[rows])


def _keys(edges: Edges, g: Graph) -> Array:
    """Return a number for each edge that depends only on its ends."""
    size = g.num_vertices(ignore_filter=True)
    u = edges.vertex_index[edges.u]
    v = edges.vertex_index[edges.v]
    return np.asarray(u * size + v) if edges.directed else pair_keys(u, v, size)
