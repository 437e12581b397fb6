"""Finding the user's property maps, and making maps and graphs from arrays."""

from typing import TypeAlias

import numpy as np
from graph_tool import EdgePropertyMap, Graph, GraphView, PropertyMap, VertexPropertyMap, group_vector_property

from .edges import Array, Edges

Sign: TypeAlias = "EdgePropertyMap | str | None"

_KEYS = {"e": "edge", "v": "vertex", "g": "graph"}


def find_map(g: Graph, given: "PropertyMap | str", key: str, argument: str) -> PropertyMap:
    """Return the edge (`key` "e") or vertex ("v") map of `g` that the user passed or named as `argument`."""
    if not isinstance(g, Graph):
        raise TypeError(f"Expected a graph_tool.Graph, not {type(g).__name__}. Make one with read or from_pandas.")
    kind = _KEYS[key]
    if isinstance(given, str):
        names = sorted(name for key_type, name in g.properties if key_type == key)
        if given not in names:
            raise ValueError(
                f"The graph has no {kind} property {given!r} (it has {', '.join(map(repr, names)) or 'none'}). "
                f"Pass a map, or the name of one, as {argument}=."
            )
        return g.properties[key, given]
    if not isinstance(given, PropertyMap) or given.key_type() != key:
        found = f"a {_KEYS[given.key_type()]} map" if isinstance(given, PropertyMap) else type(given).__name__
        raise TypeError(f"{argument}= takes one of the graph's {kind} property maps or its name, not {found}.")
    owner = given.get_graph()
    if owner is None or owner.base is not g.base:
        raise ValueError(
            f"The map given as {argument}= belongs to another graph, whose {kind} indices may differ. "
            "Use this graph's own map: internal maps, such as g.ep.sign, follow a graph through copies and simplify."
        )
    return given


def _filled_map(g: Graph, key: str, index: Array, values: Array, value_type: str) -> PropertyMap:
    if values.ndim == 2:  # A row for each vector.
        result = g.own_property(
            group_vector_property([_filled_map(g, key, index, part, value_type) for part in values.T])
        )
    else:
        result = g.new_property(key, value_type)
        result.a[index] = values
    result._kept_graph = g  # A map holds its graph only weakly, and is useless once that has gone.
    return result


def edge_map(g: Graph, edges: Edges, values: Array, value_type: str) -> EdgePropertyMap:
    return _filled_map(g, "e", edges.edge_index, values, value_type)


def vertex_map(g: Graph, edges: Edges, values: Array, value_type: str) -> VertexPropertyMap:
    return _filled_map(g, "v", edges.vertex_index, values, value_type)


def sign_map(g: Graph, edges: Edges, negative: Array) -> EdgePropertyMap:
    return edge_map(g, edges, np.where(negative, -1, 1), "int32_t")


def vertex_names(g: Graph, edges: Edges) -> Array:
    """Return what the user calls each vertex: `vp.name`, or else its index."""
    if "name" not in g.vp:
        return edges.vertex_index
    return vertex_values(g, edges, g.vp["name"])


def vertex_values(g: Graph, edges: Edges, values: VertexPropertyMap) -> Array:
    values = g.own_property(values)
    if values.a is not None:
        return np.asarray(values.a)[edges.vertex_index]
    return np.fromiter(values, dtype=object, count=edges.n)


def edge_values(g: Graph, edges: Edges, values: EdgePropertyMap) -> Array:
    values = g.own_property(values)
    if values.a is not None:
        return np.asarray(values.a)[edges.edge_index]
    by_index = np.empty(g.edge_index_range, object)
    by_index[g.get_edges([g.edge_index]).reshape(-1, 3)[:, 2]] = np.fromiter(values, dtype=object, count=edges.m)
    return by_index[edges.edge_index]


def is_plain(values: PropertyMap) -> bool:
    """Whether a map holds a number or a text for each vertex or edge."""
    return bool(values.a is not None or values.value_type() == "string")


def add_signed_edges(g: Graph, u: Array, v: Array, negative: Array) -> Graph:
    """Give edges and `ep.sign` to a graph that has never had any."""
    if len(u):
        g.add_edge_list(np.column_stack([u, v]))
    g.ep["sign"] = g.new_ep("int32_t")
    g.ep["sign"].a[:] = np.where(negative, np.int8(-1), np.int8(1))
    return g


def empty_graph(n: int, directed: bool = False) -> Graph:
    g = Graph(directed=directed)
    if n:
        g.add_vertex(n)
    return g


def with_edges(g: Graph, edges: Edges) -> Graph:
    """Return a graph with the vertices of `g`, their indices and copies of their maps, and new edges."""
    size = g.num_vertices(ignore_filter=True)
    result = add_signed_edges(
        empty_graph(size, edges.directed), edges.vertex_index[edges.u], edges.vertex_index[edges.v], edges.negative
    )
    for name, values in g.vp.items():
        result.vp[name] = result.own_property(values.copy())
    if edges.n == size:
        return result
    return GraphView(result, vfilt=vertex_map(result, edges, np.ones(edges.n, bool), "bool"))
