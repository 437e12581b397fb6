"""From graph-tool to arrays. Every analysis crosses here, and is refused a graph that it can't take."""

import logging
from dataclasses import replace

import numpy as np
from graph_tool import Graph

from .._base.text import counted
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .edges import Edges
from .maps import Sign, find_map


def layout_of(g: Graph) -> Edges:
    """Return any graph's edges, all positive."""
    # graph-tool lists edges in an order of its own, so put each in the place of its index.
    sources, targets, indices = g.get_edges([g.edge_index]).astype(np.int64, copy=False).reshape(-1, 3).T
    u = np.full(g.edge_index_range, -1)
    v = np.empty(g.edge_index_range, np.int64)
    u[indices] = sources
    v[indices] = targets

    edge_index = np.arange(len(indices))
    if len(indices) < g.edge_index_range:  # Some edges are hidden or were removed.
        edge_index = np.flatnonzero(u >= 0)
        u = u[edge_index]
        v = v[edge_index]

    vertices = np.asarray(g.get_vertices(), dtype=np.int64)
    if len(vertices) and vertices[-1] >= len(vertices):  # Some vertices are hidden.
        u = np.searchsorted(vertices, u)
        v = np.searchsorted(vertices, v)
    return Edges(u, v, np.zeros(len(u), bool), vertices, edge_index, g.is_directed())


def unchecked(g: Graph, sign: Sign, argument: str = "sign") -> tuple[Edges, Array]:
    """Return any graph's edges, and the numbers that a map holds for them. Errors call the map `argument`."""
    found = find_map(g, "sign" if sign is None else sign, "e", argument)
    stored = g.own_property(found).a
    if stored is None:
        raise TypeError(
            f"The {argument} map holds values of type {found.value_type()}, and {argument}s must be numbers or bools. "
            "Convert it with graph_tool.map_property_values."
        )
    edges = layout_of(g)
    values = np.asarray(stored)[edges.edge_index]
    if found.value_type() == "bool":
        if (values > 1).any():
            raise ValueError(
                f"The {argument} map is a bool map but holds {values.max()}. In graph-tool 'int8_t' means bool, "
                "and turns -1 into 255. Keep signs in an 'int32_t' map."
            )
        values = np.where(values, 1, -1)
    elif found.value_type() == "long double":  # Numba and scipy take no such numbers.
        values = values.astype(float)
    return replace(edges, negative=values < 0), values


def unchecked_weights(g: Graph, weight: Sign) -> tuple[Edges, Array]:
    """As `unchecked`, with finite signed weights. By default they are ``ep.weight``, signed by ``ep.sign``."""
    uses_own_weights = weight is None and isinstance(g, Graph) and "weight" in g.ep
    edges, values = unchecked(g, "weight" if uses_own_weights else weight)
    values = _finite(values)
    _report_sizes(weight, weight)
    if uses_own_weights and "sign" in g.ep:
        signs = np.sign(unchecked(g, None)[1])
        if edges.negative.any() and (signs * values < 0).any():
            raise ValueError("ep.weight and ep.sign disagree about some signs. Pass the map that you mean.")
        values = np.abs(values) * signs
    elif weight is None and not uses_own_weights and edges.m and (np.abs(values) == 1).all():
        logging.getLogger("gt_signed").warning(
            "The graph has no ep.weight, so every edge has size 1. Keep the sizes with simplify(g, weights=True)."
        )
    return replace(edges, negative=values < 0, weight=values), values


def _report_sizes(signs: Sign, sizes: Sign) -> None:
    """`null_test` asks where a statistic takes its sizes from. It gives its map of signs a list for the answer."""
    answers = getattr(signs, "sizes_come_from", None)
    if answers is not None:
        answers.append("this map" if sizes is signs else "another map")


def _finite(weights: Array) -> Array:
    weights = weights.astype(float)
    n_broken = int((~np.isfinite(weights)).sum())
    if n_broken:
        raise ValueError(
            f"Weights must be finite, and {counted(n_broken, 'is', 'are')} infinite or NaN. "
            "Mend them, or hide those edges with a GraphView."
        )
    return weights


def checked(g: Graph, sign: Sign, directed: bool | None = False, weighted: bool = False) -> Edges:
    """The guard: return the edges of a simple graph with proper signs. With `directed` None, either kind will do."""
    edges, values = unchecked_weights(g, sign) if weighted else unchecked(g, sign)
    # A null model's sample says which edges it was drawn on, so that what is known of them is not worked out again.
    drawn_on = getattr(sign, "drawn_on", None)
    if drawn_on is not None:
        edges.share_known(drawn_on)
    _refuse_unless_simple(edges, values, directed)
    return edges


def checked_with_sizes(
    g: Graph, sign: Sign, weighted: "bool | Sign", weight: Sign, directed: bool | None = False
) -> Edges:
    """The guard of a measure that takes both `weighted` and `weight`. The edges have weights if either asks for them.

    `weight` gives the sizes. The signs come from `sign` if that is given, or else from `weight` if it has negative
    values, or else from ``ep.sign``. A map or a name that is passed as `weighted` is taken as `weight`.
    """
    if weighted is not None and not isinstance(weighted, bool | int | np.bool_):
        if weight is not None:
            raise ValueError("weighted= takes True or False. Give the map of weights once, as weight=.")
        weight = weighted
    if weight is None:
        return checked(g, sign, directed, bool(weighted))

    edges, values = unchecked(g, weight, "weight")
    values = _finite(values)
    _report_sizes(weight, weight)
    _report_sizes(sign, weight)
    if sign is not None or ("sign" in g.ep and not edges.negative.any()):
        values = np.abs(values) * np.sign(unchecked(g, sign)[1])
    edges = replace(edges, negative=values < 0, weight=values)
    _refuse_unless_simple(edges, values, directed)
    return edges


def refuse_direction(g: Graph, sign: Sign) -> None:
    """The guard of an undirected analysis that leaves the rest to a null model, since those take directed graphs."""
    if isinstance(g, Graph) and g.is_directed():
        checked(g, sign)


def _count_repeats(edges: Edges) -> int:
    no_loop = edges.u != edges.v
    _, first_of_pair = number_pairs(edges.u[no_loop], edges.v[no_loop], edges.n, edges.directed)
    return int(no_loop.sum()) - len(first_of_pair)


def _refuse_unless_simple(edges: Edges, values: Array, directed: bool | None) -> None:
    if directed and not edges.directed:
        raise ValueError(
            "This analysis needs a directed graph. If the ties have a direction, keep it with "
            "gt_signed.simplify(g, directed=True). If not, use census and significance."
        )
    wrongly_directed = edges.directed and directed is False
    has_sign = edges.negative | (values > 0)
    faults = {
        "self-loop": int((edges.u == edges.v).sum()),
        "parallel edge": 0 if wrongly_directed else edges.derived(_count_repeats),
        "zero or NaN sign": int((~has_sign).sum()),
    }
    problems = [f"has {counted(count, fault)}" for fault, count in faults.items() if count]
    if wrongly_directed:
        problems.insert(0, "is directed")
    if not problems:
        return

    cure_arguments = ["g"]
    if edges.directed and not wrongly_directed:
        cure_arguments.append("directed=True")
    if edges.weight is not None:
        cure_arguments.append("weights=True")
    kind = {True: "directed graph", False: "undirected graph", None: "graph"}[directed]
    message = (
        f"This analysis needs a simple {kind} with a sign on every edge, but the graph {' and '.join(problems)}. "
        f"Clean it first with gt_signed.simplify({', '.join(cure_arguments)})."
    )
    if wrongly_directed:
        message += " To keep direction, use simplify(g, directed=True) with triad_census or triad_significance."
    raise ValueError(message)
