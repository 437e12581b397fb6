"""Cleaning a graph as the paper does."""

import logging

import numpy as np
from graph_tool import Graph, GraphView, VertexPropertyMap

from .edges import Array, components
from .guard import unchecked, unchecked_weights
from .history import Cleaning, history_of, record_cleaning
from .maps import Sign, add_signed_edges, vertex_map
from .numbering import number_pairs
from .options import one_of
from .text import counted

log = logging.getLogger("gt_signed")

CONFLICTS = ("drop", "sum", "negative", "error")


def simplify(
    g: Graph,
    sign: Sign = None,
    *,
    conflicts: str = "drop",
    largest_component: bool = True,
    directed: bool = False,
    weights: bool = False,
) -> Graph:
    """Return a simple copy of a signed graph, ready for analysis.

    Direction is ignored unless kept, self-loops and edges with a zero or NaN sign are dropped, and the edges between
    each pair of vertices become one, stored the way round that the first of them was. The defaults are the paper's
    cleaning.

    Parameters
    ----------
    g, sign
        Any graph or view, and its signs.
    conflicts
        What becomes of a pair that has both signs. ``"drop"`` removes it, ``"sum"`` takes the sign of the sum of the
        values in `sign` and removes ties, ``"negative"`` makes it negative, and ``"error"`` refuses the graph.
    largest_component
        Keep only the component with the most vertices (the first, in a tie).
    directed
        Keep direction. The two arcs of a pair then stay apart, and only repeats of one arc can conflict.
    weights
        Keep sizes in ``ep.weight``: the mean of a pair's values that have its sign, or the sum of all under
        ``conflicts="sum"``. `sign` then defaults to ``g.ep.weight``.

    Returns
    -------
    Graph
        It has ``ep.sign`` and copies of the vertex and graph properties; other edge properties are left behind.
        What was removed is logged, and counted in the graph properties ``dropped_unsigned``, ``dropped_loops``,
        ``dropped_conflicts``, ``resolved_conflicts``, ``merged_repeats``, ``dropped_vertices`` and ``dropped_edges``.
        ``dropped_negative`` counts the negative edges lost in any of those ways, and ``kept_edges`` what is left.

    Examples
    --------
    >>> ties = pd.DataFrame({"source": list("abbca"), "target": list("bacbd"), "sign": [1, 1, 1, -1, -1]})
    >>> g = gs.simplify(gs.from_pandas(ties))
    >>> list(g.vp.name), g.num_edges(), g.gp.dropped_conflicts
    (['a', 'b', 'd'], 2, 1)
    """
    one_of("conflicts", conflicts, CONFLICTS)
    edges, values = (unchecked_weights if weights else unchecked)(g, sign)
    if directed and not edges.directed:
        raise ValueError(
            "The graph is undirected, so there is no direction to keep. If its edges are arcs, read it with "
            "directed=True."
        )
    signed = edges.negative | (values > 0)
    usable = signed & (edges.u != edges.v)
    u, v, values = edges.u[usable].astype(np.int32), edges.v[usable].astype(np.int32), values[usable]

    pair, first = number_pairs(u, v, edges.n, bool(directed))
    size = np.bincount(pair, minlength=len(first))
    negatives = np.bincount(pair[values < 0], minlength=len(first))
    conflict = (negatives > 0) & (negatives < size)
    if conflicts == "error" and conflict.any():
        at = first[conflict.argmax()]
        a, b = (g.vp["name"][i] if "name" in g.vp else int(i) for i in edges.vertex_index[[u[at], v[at]]])
        raise ValueError(
            f"Conflicting signs on {counted(int(conflict.sum()), 'pair')} of vertices, first between {a!r} and {b!r}. "
            "Choose conflicts='drop', 'sum' or 'negative'."
        )
    negative, keep = negatives > 0, ~conflict | (conflicts == "negative")
    if conflicts == "sum":
        total: Array = np.bincount(pair, values, len(first))
        negative = np.where(conflict, total < 0, negative)
        size_of = np.bincount(pair, np.abs(values.astype(float)), len(first))
        keep |= np.abs(total) > 1e-12 * size_of  # 0.1 + 0.2 - 0.3 is a tie.
    if weights and conflicts != "sum":
        agrees = (values < 0) == negative[pair]
        total = np.bincount(pair, values * agrees, len(first)) / np.bincount(pair, agrees, len(first))
    u, v, negative = u[first[keep]], v[first[keep]], negative[keep]

    inside = _largest_component(edges.n, u, v) if largest_component else np.ones(edges.n, bool)
    kept = inside[u]
    number = np.cumsum(inside, dtype=np.int32) - 1
    result = _vertices_only(g, vertex_map(g, edges, inside, "bool"), bool(directed))
    add_signed_edges(result, number[u[kept]], number[v[kept]], negative[kept])
    if weights:
        result.ep["weight"] = result.new_ep("double", vals=total[keep][kept])

    counts = {
        "dropped_unsigned": (~signed).sum(),
        "dropped_loops": (signed & ~usable).sum(),
        "dropped_conflicts": (~keep).sum(),
        "resolved_conflicts": (conflict & keep).sum(),
        "merged_repeats": (size[keep] - 1).sum(),
        "dropped_vertices": (~inside).sum(),
        "dropped_edges": (~kept).sum(),
    }
    kept_negative = negatives[keep][kept & negative].sum()
    totals = {"kept_edges": kept.sum(), "dropped_negative": edges.negative.sum() - kept_negative}
    cleaning = Cleaning(**{name: int(count) for name, count in (counts | totals).items()})
    record_cleaning(result, cleaning, history_of(g).cleaning)
    if any(counts.values()):
        log.warning(cleaning.sentence(directed))
    return result


def _largest_component(n: int, u: Array, v: Array) -> Array:
    if n == 0:
        return np.zeros(0, bool)
    label = components(n, u, v)
    return np.asarray(label == np.bincount(label).argmax())


def _vertices_only(g: Graph, keep: VertexPropertyMap, directed: bool) -> Graph:
    """Return a graph with some of the vertices, their maps and the graph's, and no edge."""
    view = GraphView(g, vfilt=keep, efilt=g.new_ep("bool"), directed=directed, skip_properties=True)
    for key, values in g.properties.items():
        if key[0] != "e":
            view.properties[key] = view.own_property(values)
    return Graph(view, prune=True)
