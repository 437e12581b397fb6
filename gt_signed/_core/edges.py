"""A graph as plain arrays. Every analysis crosses from graph-tool to numpy here, and back."""

import hashlib
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from graph_tool import EdgePropertyMap, Graph, GraphView, PropertyMap, VertexPropertyMap
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sign: TypeAlias = "EdgePropertyMap | str | None"

_KEYS = {"e": "edge", "v": "vertex", "g": "graph"}


@dataclass(frozen=True)
class Edges:
    """The visible part of a graph: vertices renumbered from 0, and edges in the order of their indices."""

    u: Array
    v: Array
    negative: Array
    vertex_index: Array  # graph-tool's index of each vertex...
    edge_index: Array  # ...and of each edge.

    @property
    def n(self) -> int:
        return len(self.vertex_index)

    @property
    def m(self) -> int:
        return len(self.u)

    @property
    def sign(self) -> Array:
        return np.where(self.negative, -1, 1)

    def degree(self, weight: "Array | None" = None) -> Array:
        """Return each vertex's number of edges, or the sum of their weights as floats."""
        return np.bincount(self.u, weight, self.n) + np.bincount(self.v, weight, self.n)

    def matrix(self, values: Array) -> scipy.sparse.csr_matrix:
        """Return the symmetric matrix that holds a value for each edge."""
        ends = np.concatenate([self.u, self.v]), np.concatenate([self.v, self.u])
        return scipy.sparse.csr_matrix((np.concatenate([values, values]), ends), shape=(self.n, self.n))

    def fingerprint(self) -> str:
        return digest(np.array([self.n]), self.u, self.v, self.negative)


def digest(*arrays: Array) -> str:
    """Return a hash of integer arrays that is the same on every machine. Checkpoints hold it, so it must not change."""
    state = hashlib.sha256()
    for array in arrays:
        state.update(array.astype("<i8").tobytes())
    return state.hexdigest()


def pair_keys(a: Array, b: Array, size: int) -> Array:
    """Return one number for each unordered pair of numbers below `size`."""
    return np.minimum(a, b).astype(np.int64) * size + np.maximum(a, b)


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


def layout_of(g: Graph) -> Edges:
    """Return any graph's edges, all positive."""
    table = g.get_edges([g.edge_index]).astype(np.int64, copy=False).reshape(-1, 3)
    u, v, index = np.full(g.edge_index_range, -1), np.empty(g.edge_index_range, np.int64), np.arange(len(table))
    u[table[:, 2]], v[table[:, 2]] = table[:, 0], table[:, 1]
    if len(table) < len(u):  # Some edges are hidden or were removed.
        index = np.flatnonzero(u >= 0)
        u, v = u[index], v[index]
    vertices = np.asarray(g.get_vertices(), dtype=np.int64)
    if len(vertices) and vertices[-1] >= len(vertices):
        u, v = np.searchsorted(vertices, u), np.searchsorted(vertices, v)
    return Edges(u, v, np.zeros(len(u), bool), vertices, index)


def unchecked(g: Graph, sign: Sign) -> tuple[Edges, Array]:
    """Return any graph's edges, and the numbers that its sign map holds for them."""
    found = find_map(g, "sign" if sign is None else sign, "e", "sign")
    stored = g.own_property(found).a
    if stored is None:
        raise TypeError(
            f"The sign map holds values of type {found.value_type()}, and signs must be numbers or bools. "
            "Convert it with graph_tool.map_property_values."
        )
    edges = layout_of(g)
    values = np.asarray(stored)[edges.edge_index]
    if found.value_type() == "bool":
        _refuse_wrapped(values)
        values = np.where(values, 1, -1)
    return replace(edges, negative=values < 0), values


def _refuse_wrapped(values: Array) -> None:
    if (values > 1).any():
        raise ValueError(
            f"The sign map is a bool map but holds {values.max()}. In graph-tool 'int8_t' means bool, "
            "and turns -1 into 255. Keep signs in an 'int32_t' map."
        )


def checked(g: Graph, sign: Sign) -> Edges:
    """The guard: return the edges of a simple undirected graph with proper signs, and refuse any other."""
    edges, values = unchecked(g, sign)
    problems = ["is directed"] if g.is_directed() else []
    loop = edges.u == edges.v
    found = {
        "self-loop": int(loop.sum()),
        "parallel edge": 0 if g.is_directed() else _repeats(edges.u[~loop], edges.v[~loop], edges.n),
        "zero or NaN sign": int((~(edges.negative | (values > 0))).sum()),
    }
    problems += [f"has {counted(count, what)}" for what, count in found.items() if count]
    if problems:
        raise ValueError(
            f"This analysis needs a simple undirected graph with a sign on every edge, but the graph "
            f"{' and '.join(problems)}. Clean it first with gt_signed.simplify(g)."
        )
    return edges


def _repeats(u: Array, v: Array, n: int) -> int:
    if len(u) == 0:
        return 0
    pairs = scipy.sparse.csr_matrix((np.ones(len(u), bool), (np.minimum(u, v), np.maximum(u, v))), shape=(n, n))
    return len(u) - pairs.nnz


def counted(count: int, noun: str, plural: "str | None" = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _filled_map(g: Graph, key: str, index: Array, values: Array, value_type: str) -> PropertyMap:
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
    """Return an undirected graph with the vertices of `g`, their indices and copies of their maps, and new edges."""
    size = g.num_vertices(ignore_filter=True)
    result = add_signed_edges(
        empty_graph(size), edges.vertex_index[edges.u], edges.vertex_index[edges.v], edges.negative
    )
    for name, values in g.vp.items():
        result.vp[name] = result.own_property(values.copy())
    if edges.n == size:
        return result
    return GraphView(result, vfilt=vertex_map(result, edges, np.ones(edges.n, bool), "bool"))
