"""From graph-tool to arrays. Every analysis crosses here, and is refused a graph that it can't take."""

import logging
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
    return Edges(u, v, np.zeros(len(u), bool), vertices, index, g.is_directed())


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


def unchecked_weights(g: Graph, weight: Sign) -> tuple[Edges, Array]:
    """As `unchecked`, with finite signed weights. By default they are ``ep.weight``, signed by ``ep.sign``."""
    default = weight is None and isinstance(g, Graph) and "weight" in g.ep
    edges, values = unchecked(g, "weight" if default else weight)
    values = values.astype(float)
    if broken := int((~np.isfinite(values)).sum()):
        raise ValueError(
            f"Weights must be finite, and {counted(broken, 'is', 'are')} infinite or NaN. "
            "Mend them, or hide those edges with a GraphView."
        )
    if default and "sign" in g.ep:
        signs = np.sign(unchecked(g, None)[1])
        if edges.negative.any() and (signs * values < 0).any():
            raise ValueError("ep.weight and ep.sign disagree about some signs. Pass the map that you mean.")
        values = np.abs(values) * signs
    elif weight is None and not default and edges.m and (np.abs(values) == 1).all():
        logging.getLogger("gt_signed").warning(
            "The graph has no ep.weight, so every edge has size 1. Keep the sizes with simplify(g, weights=True)."
        )
    return replace(edges, negative=values < 0, weight=values), values


def _repeats(edges: Edges) -> int:
    apart = edges.u != edges.v
    return int(apart.sum()) - len(number_pairs(edges.u[apart], edges.v[apart], edges.n, edges.directed)[1])


def checked(g: Graph, sign: Sign, directed: "bool | None" = False, weighted: bool = False) -> Edges:
    """The guard: return the edges of a simple graph with proper signs. With `directed` None, either kind will do."""
    edges, values = (unchecked_weights if weighted else unchecked)(g, sign)
    if drawn_on := getattr(sign, "drawn_on", None):
        edges.share_known(drawn_on)
    if directed and not edges.directed:
        raise ValueError(
            "This analysis needs a directed graph. If the ties have a direction, keep it with "
            "gt_signed.simplify(g, directed=True). If not, use census and significance."
        )
    arcs, loop = edges.directed and directed is not False, edges.u == edges.v
    problems = ["is directed"] * (edges.directed and not arcs)
    found = {
        "self-loop": int(loop.sum()),
        "parallel edge": 0 if problems else edges.derived(_repeats),
        "zero or NaN sign": int((~(edges.negative | (values > 0))).sum()),
    }
    problems += [f"has {counted(count, what)}" for what, count in found.items() if count]
    if problems:
        kind = {True: "directed ", False: "undirected ", None: ""}[directed]
        other_way = "To keep direction, use simplify(g, directed=True) with triad_census or triad_significance."
        raise ValueError(
            f"This analysis needs a simple {kind}graph with a sign on every edge, but the graph "
            f"{' and '.join(problems)}. "
            f"Clean it first with gt_signed.simplify(g{', directed=True' * arcs}{', weights=True' * weighted})."
            + f" {other_way}"
            * (edges.directed and not arcs)
        )
    return edges


def refuse_direction(g: Graph, sign: Sign) -> None:
    """The guard of an undirected analysis that leaves the rest to a null model, since those take directed graphs."""
    if isinstance(g, Graph) and g.is_directed():
        checked(g, sign)
