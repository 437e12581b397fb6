"""Finding the user's property maps, and making maps and graphs from arrays.

A `key` says what a map has values for, in graph-tool's letters: "e" for edges, "v" for vertices and "g" for the graph.
"""

from typing import TypeAlias

import numpy as np
from graph_tool import (
    EdgePropertyMap,
    Graph,
    GraphView,
    PropertyMap,
    VertexPropertyMap,
    group_vector_property,
    map_property_values,
)

from .._numerics.arrays import Array
from .edges import Edges

# An edge map, the name of one, or None for the default map.
Sign: TypeAlias = EdgePropertyMap | str | None

_WORD_FOR_KEY = {"e": "edge", "v": "vertex", "g": "graph"}


def find_map(g: Graph, given: PropertyMap | str, key: str, argument: str) -> PropertyMap:
    """Return the edge or vertex map of `g` that the user passed or named. Errors call it `argument`."""
    if not isinstance(g, Graph):
        raise TypeError(f"Expected a graph_tool.Graph, not {type(g).__name__}. Make one with read or from_pandas.")
    if isinstance(given, str):
        return _map_by_name(g, given, key, argument)

    kind = _WORD_FOR_KEY[key]
    if not isinstance(given, PropertyMap) or given.key_type() != key:
        raise TypeError(
            f"{argument}= takes one of the graph's {kind} property maps or its name, not {_type_in_words(given)}."
        )
    owner = given.get_graph()
    if owner is None or owner.base is not g.base:  # A graph and all its views have the same base.
        raise ValueError(
            f"The map given as {argument}= belongs to another graph, whose {kind} indices may differ. "
            "Use this graph's own map: internal maps, such as g.ep.sign, follow a graph through copies and simplify."
        )
    return given


def _map_by_name(g: Graph, name: str, key: str, argument: str) -> PropertyMap:
    if (key, name) in g.properties:
        return g.properties[key, name]
    other_names = sorted(other_name for other_key, other_name in g.properties if other_key == key)
    listed = ", ".join(map(repr, other_names)) or "none"
    raise ValueError(
        f"The graph has no {_WORD_FOR_KEY[key]} property {name!r} (it has {listed}). "
        f"Pass a map, or the name of one, as {argument}=."
    )


def _type_in_words(value: object) -> str:
    if isinstance(value, PropertyMap):
        return f"a {_WORD_FOR_KEY[value.key_type()]} map"
    return type(value).__name__


def _filled_map(g: Graph, key: str, index: Array, values: Array, value_type: str) -> PropertyMap:
    """Return a new map that holds ``values[k]`` at graph-tool's index ``index[k]``. A row becomes a vector."""
    if values.ndim == 2:
        column_maps = [_filled_map(g, key, index, column, value_type) for column in values.T]
        result = g.own_property(group_vector_property(column_maps))
    elif values.dtype == object:
        # Texts and vectors have no array, and graph-tool's `vals=` follows its own order. So look each one up.
        result = g.new_property(key, value_type)
        position = _filled_map(g, key, index, np.arange(1, len(index) + 1), "int64_t")
        nothing = "" if value_type == "string" else []  # For whatever `index` leaves out, whose position is 0.
        map_property_values(position, result, [nothing, *values].__getitem__)
    else:
        result = g.new_property(key, value_type)
        result.a[index] = values
    # A map does not keep its graph alive, and is useless once that has gone. This attribute is ours, not graph-tool's.
    result._kept_graph = g
    return result


def edge_map(g: Graph, edges: Edges, values: Array, value_type: str) -> EdgePropertyMap:
    """Return a map of `g` that holds a value, or a row of values, for each of the edges."""
    return _filled_map(g, "e", edges.edge_index, values, value_type)


def vertex_map(g: Graph, edges: Edges, values: Array, value_type: str) -> VertexPropertyMap:
    """Return a map of `g` that holds a value, or a row of values, for each of the vertices."""
    return _filled_map(g, "v", edges.vertex_index, values, value_type)


def value_type_of(values: Array) -> str:
    """Return the type of map that holds an array without loss. An array of objects is taken to hold text."""
    if values.dtype == object:
        return "string"
    if values.dtype.kind in "iub":
        return "int64_t"
    return "long double" if values.dtype.itemsize > 8 else "double"


def sign_map(g: Graph, edges: Edges, negative: Array) -> EdgePropertyMap:
    """Return a map of `g` that holds -1 for the negative edges and 1 for the others."""
    return edge_map(g, edges, np.where(negative, -1, 1), "int32_t")


def vertex_names(g: Graph, edges: Edges) -> Array:
    """Return what the user calls each vertex: `vp.name`, or else its index."""
    if "name" not in g.vp:
        return edges.vertex_index
    return vertex_values(g, edges, g.vp["name"])


def vertex_values(g: Graph, edges: Edges, values: VertexPropertyMap) -> Array:
    """Return what a map holds for each of the vertices."""
    values = g.own_property(values)
    if values.a is not None:  # Only a map of numbers has an array.
        return _as_usual_numbers(np.asarray(values.a)[edges.vertex_index])
    return np.fromiter(values, dtype=object, count=edges.n)


def edge_values(g: Graph, edges: Edges, values: EdgePropertyMap) -> Array:
    """Return what a map holds for each of the edges."""
    values = g.own_property(values)
    if values.a is not None:  # Only a map of numbers has an array.
        return _as_usual_numbers(np.asarray(values.a)[edges.edge_index])

    # A loop over the map meets the edges in graph-tool's own order, so put each value in the place of its index.
    _, _, indices = g.get_edges([g.edge_index]).reshape(-1, 3).T
    by_index = np.empty(g.edge_index_range, object)
    by_index[indices] = np.fromiter(values, dtype=object, count=len(indices))
    return by_index[edges.edge_index]


def _as_usual_numbers(values: Array) -> Array:
    """Turn long doubles into floats if that changes none. pandas and Numba take no long doubles."""
    if values.dtype != np.longdouble:
        return values
    floats = values.astype(float)
    return floats if np.array_equal(floats, values, equal_nan=True) else values


def is_plain(values: PropertyMap) -> bool:
    """Say whether a map holds a single number or text for each vertex or edge."""
    return bool(values.a is not None or values.value_type() == "string")


def add_signed_edges(g: Graph, u: Array, v: Array, negative: Array) -> Graph:
    """Give edges and `ep.sign` to a graph, and return it. It must never have had edges, so that indices start at 0."""
    if len(u):
        g.add_edge_list(np.column_stack([u, v]))
    g.ep["sign"] = g.new_ep("int32_t")
    g.ep["sign"].a[:] = np.where(negative, np.int8(-1), np.int8(1))  # One byte for each edge keeps this array small.
    return g


def empty_graph(n: int, directed: bool = False) -> Graph:
    """Return a graph with n vertices and no edges."""
    g = Graph(directed=directed)
    if n:
        g.add_vertex(n)
    return g


def with_edges(g: Graph, edges: Edges) -> Graph:
    """Return a graph that has new edges on the vertices of `g`.

    The vertices keep their indices, and their maps are copied. Those that are hidden in `g` are hidden in the result.
    """
    n_with_hidden = g.num_vertices(ignore_filter=True)
    result = empty_graph(n_with_hidden, edges.directed)
    add_signed_edges(result, edges.vertex_index[edges.u], edges.vertex_index[edges.v], edges.negative)
    for name, values in g.vp.items():
        result.vp[name] = result.own_property(values.copy())
    if edges.n == n_with_hidden:
        return result
    visible = vertex_map(result, edges, np.ones(edges.n, bool), "bool")
    return GraphView(result, vfilt=visible)
