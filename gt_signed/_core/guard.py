"""From graph-tool to arrays. Every analysis crosses here, and is refused a graph that it can't take."""

from dataclasses import replace

import numpy as np
from graph_tool import Graph

from .edges import Array, Edges
from .maps import Sign, find_map
from .numbering import number_pairs
from .text import counted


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
    if found.value_type() == "bool" and (values > 1).any():
        raise ValueError(
            f"The sign map is a bool map but holds {values.max()}. In graph-tool 'int8_t' means bool, "
            "and turns -1 into 255. Keep signs in an 'int32_t' map."
        )
    values = np.where(values, 1, -1) if found.value_type() == "bool" else values
    return replace(edges, negative=values < 0), values


def checked(g: Graph, sign: Sign) -> Edges:
    """The guard: return the edges of a simple undirected graph with proper signs, and refuse any other."""
    edges, values = unchecked(g, sign)
    problems = ["is directed"] if g.is_directed() else []
    loop = edges.u == edges.v
    u, v = edges.u[~loop].astype(np.int32), edges.v[~loop].astype(np.int32)
    found = {
        "self-loop": int(loop.sum()),
        "parallel edge": 0 if g.is_directed() else len(u) - len(number_pairs(u, v, edges.n)[1]),
        "zero or NaN sign": int((~(edges.negative | (values > 0))).sum()),
    }
    problems += [f"has {counted(count, what)}" for what, count in found.items() if count]
    if problems:
        raise ValueError(
            f"This analysis needs a simple undirected graph with a sign on every edge, but the graph "
            f"{' and '.join(problems)}. Clean it first with gt_signed.simplify(g)."
        )
    return edges
