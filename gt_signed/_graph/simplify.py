"""Cleaning a graph as the paper does.

Cleaning has three steps. Self-loops and edges without a sign are dropped. The remaining edges are grouped by the pair
of vertices that they join, and each pair becomes one edge or none. Last, the largest component is picked out.
"""

import logging
from typing import NamedTuple

import numpy as np
from graph_tool import Graph, GraphView, VertexPropertyMap

from .._base.options import one_of
from .._base.spelling import argument
from .._base.text import counted
from .._numerics.arrays import Array, components
from .._numerics.numbering import number_pairs
from .carried_maps import RETURNED, carry_maps, control_maps, maps_left_behind, merged_control
from .edges import Edges
from .events import event_counts, has_events
from .guard import unchecked, unchecked_weights
from .history import Cleaning, history_of, record_cleaning
from .maps import Sign, add_signed_edges, edge_values, value_type_of, vertex_map
from .times import as_times, has_time_map

log = logging.getLogger("gt_signed")

CONFLICTS = ("drop", "sum", "negative", "error")

# A sum counts as zero if it is this small beside the sizes of its terms. In floats, 0.1 + 0.2 - 0.3 is not quite 0.
_ROUNDING = 1e-12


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

    Self-loops and edges with a zero or NaN sign are dropped. The edges between each pair of vertices become one edge,
    which is stored the same way round as the first of them. The defaults are the paper's cleaning.

    Parameters
    ----------
    g : Graph
        Any graph or view.
    sign : EdgePropertyMap or str, optional
        The signs, as a map or its name. The default is ``g.ep.sign``.
    conflicts : {"drop", "sum", "negative", "error"}, default "drop"
        What becomes of a pair that has both signs. ``"drop"`` removes it, ``"negative"`` makes it negative, and
        ``"error"`` refuses the graph. ``"sum"`` adds up the pair's values in the map `sign`, gives the pair the sign
        of that sum, and removes it if the sum is zero.

        The readers store only 1 and -1 in ``ep.sign``, so by default ``"sum"`` is a vote in which each edge counts the
        same. To add up the weights instead, call ``simplify(g, "weight", conflicts="sum")``. They are also what is
        added up under ``weights=True``.
    largest_component : bool, default True
        Keep only the component with the most vertices. If several are equally large, the first is kept.
    directed : bool, default False
        Keep direction. The two arcs of a pair then stay apart, and only repeats of one arc can conflict.
    weights : bool, default False
        Keep sizes in ``ep.weight``. A pair's weight is the mean of those of its values that have its sign, or the sum
        of all its values under ``conflicts="sum"``. `sign` then defaults to ``g.ep.weight``.

    Returns
    -------
    Graph
        It has ``ep.sign`` and copies of the vertex and graph properties. ``ep.events`` says how many ties were merged
        into each edge, where two opposite arcs are two ties. If `g` has such counts already, they are added up. If `g`
        has numbers in ``ep.time``, each edge gets the earliest of its pair. Any other edge property is kept if the
        edges of each pair agree in it. Those that are left behind are logged.

        What this call removed is logged, and counted in the graph properties ``dropped_unsigned``, ``dropped_loops``,
        ``dropped_conflicts``, ``resolved_conflicts``, ``merged_repeats``, ``dropped_vertices`` and ``dropped_edges``.
        ``dropped_negative`` counts the negative edges lost in any of those ways, and ``kept_edges`` what is left.

    See Also
    --------
    summary : Describes a graph in a few figures.
    split : Cuts a graph into waves or groups. Call it before this function.

    Examples
    --------
    >>> ties = pd.DataFrame({"source": list("abbca"), "target": list("bacbd"), "sign": [1, 1, 1, -1, -1]})
    >>> g = gs.simplify(gs.from_pandas(ties))
    >>> list(g.vp.name), g.num_edges(), g.gp.dropped_conflicts
    (['a', 'b', 'd'], 2, 1)

    Two ratings of 1 outvote a rating of -5, but they don't outweigh it.

    >>> raw = gs.from_pandas(pd.DataFrame({"source": list("aaa"), "target": list("bbb"), "weight": [1, 1, -5]}))
    >>> by_vote = gs.simplify(raw, conflicts="sum")
    >>> by_weight = gs.simplify(raw, "weight", conflicts="sum")
    >>> by_vote.ep.sign.a.tolist(), by_weight.ep.sign.a.tolist()
    ([1], [-1])
    """
    result, cleaning = clean(g, sign, conflicts, largest_component, bool(directed), weights, keeps_maps=True)
    if cleaning.steps(directed):
        log.warning(cleaning.sentence(directed))
    for sentence in maps_left_behind(g, result):
        log.warning(sentence)
    return result


def clean(
    g: Graph, sign: Sign, conflicts: str, largest_component: bool, directed: bool, weights: bool, keeps_maps: bool
) -> tuple[Graph, Cleaning]:
    """Do the work of `simplify`, and leave it to the caller to tell the user what was dropped.

    Without `keeps_maps`, the user's own edge maps are not looked at.
    """
    one_of("conflicts", conflicts, CONFLICTS)
    edges, values = unchecked_weights(g, sign) if weights else unchecked(g, sign)
    if directed and not edges.directed:
        raise ValueError(
            "The graph is undirected, so there is no direction to keep. If its edges are arcs, read it with "
            f"{argument('directed', True)}."
        )

    has_sign = edges.negative | (values > 0)
    is_loop = edges.u == edges.v
    usable = has_sign & ~is_loop
    values = values[usable]

    pairs = _group_into_pairs(edges, usable, directed)
    if conflicts == "error":
        _refuse_conflicts(g, edges, pairs)
    settled, negative = _settle_conflicts(pairs, values, conflicts)

    if largest_component:
        kept_vertices = _largest_component(edges.n, pairs.u[settled], pairs.v[settled])
    else:
        kept_vertices = np.ones(edges.n, bool)
    kept = settled & kept_vertices[pairs.u]

    result = _vertices_only(g, vertex_map(g, edges, kept_vertices, "bool"), directed)
    new_number = np.cumsum(kept_vertices, dtype=np.int32) - 1
    add_signed_edges(result, new_number[pairs.u[kept]], new_number[pairs.v[kept]], negative[kept])
    if weights:
        pair_weights = _pair_weights(pairs, values, negative, conflicts)
        result.ep["weight"] = result.new_ep("double", vals=pair_weights[kept])
    usable_edges = edges.subset(usable)
    result.ep["events"] = result.new_ep("int64_t", vals=_pair_events(g, usable_edges, pairs)[kept])
    if has_time_map(g):
        times = as_times(edge_values(g, usable_edges, g.ep["time"]))
        result.ep["time"] = result.new_ep(value_type_of(times), vals=_earliest(pairs, times)[kept])
    if RETURNED in g.ep:
        returned = edge_values(g, usable_edges, g.ep[RETURNED])
        result.ep[RETURNED] = result.new_ep("bool", vals=returned[pairs.first_edge[kept]])
    for name in control_maps(g):
        of_edges = edge_values(g, usable_edges, g.ep[name])
        of_pairs = merged_control(of_edges, pairs.of_edge, of_edges[pairs.first_edge])
        result.ep[name] = result.new_ep(g.ep[name].value_type(), vals=of_pairs[kept])
    if keeps_maps:
        carry_maps(g, usable_edges, pairs.first_edge[pairs.of_edge], kept[pairs.of_edge], result)

    cleaning = Cleaning(
        dropped_unsigned=_count(~has_sign),
        dropped_loops=_count(has_sign & is_loop),
        dropped_conflicts=_count(~settled),
        resolved_conflicts=_count(pairs.conflicting & settled),
        merged_repeats=int(pairs.n_edges[settled].sum()) - _count(settled),
        dropped_vertices=_count(~kept_vertices),
        dropped_edges=_count(settled & ~kept),
        dropped_negative=_count(edges.negative) - int(pairs.n_negative[kept & negative].sum()),
        kept_edges=_count(kept),
    )
    record_cleaning(result, cleaning, history_of(g).cleaning, has_events(g, edges))
    return result, cleaning


def summed_map(g: Graph, sign: Sign, conflicts: str) -> Sign:
    """Return the `sign` to give to `simplify`, so that ``conflicts="sum"`` adds up weights where there are any.

    This is the rule of the report and the commands. A map that the user chose is always kept.
    """
    if sign is not None:
        return sign
    if conflicts == "sum" and _weights_carry_signs(g):
        return "weight"
    return None


def _weights_carry_signs(g: Graph) -> bool:
    """Say whether ``ep.weight`` holds finite numbers that have the same signs as ``ep.sign``."""
    if not isinstance(g, Graph) or "weight" not in g.ep or "sign" not in g.ep:
        return False
    weight_map = g.ep["weight"]
    if weight_map.a is None or weight_map.value_type() == "bool":  # Texts, vectors and flags are no sizes.
        return False
    edges, signs = unchecked(g, None)
    weights = edge_values(g, edges, weight_map)
    if not np.isfinite(weights).all():
        return False
    return np.array_equal(weights > 0, signs > 0) and np.array_equal(weights < 0, signs < 0)


def _count(mask: Array) -> int:
    return int(np.count_nonzero(mask))


class _Pairs(NamedTuple):
    """Edges, grouped by the pair of vertices that they join. All fields but the first have an entry for each pair."""

    of_edge: Array  # The number of each edge's pair.
    first_edge: Array
    u: Array  # The source of the pair's first edge.
    v: Array  # The target of the pair's first edge.
    n_edges: Array
    n_negative: Array
    conflicting: Array  # Whether the pair has edges of both signs.

    def total(self, values: Array) -> Array:
        """Add up a value of each edge, pair by pair."""
        return np.bincount(self.of_edge, weights=values, minlength=len(self.u))


def _group_into_pairs(edges: Edges, usable: Array, directed: bool) -> _Pairs:
    # 32 bits are enough for a vertex or a count, and take half the memory.
    u = edges.u[usable].astype(np.int32)
    v = edges.v[usable].astype(np.int32)
    pair_of_edge, first_edge = number_pairs(u, v, edges.n, ordered=directed)
    n_edges = np.bincount(pair_of_edge, minlength=len(first_edge)).astype(np.int32)
    n_negative = np.bincount(pair_of_edge[edges.negative[usable]], minlength=len(first_edge)).astype(np.int32)
    conflicting = (n_negative > 0) & (n_negative < n_edges)
    return _Pairs(pair_of_edge, first_edge, u[first_edge], v[first_edge], n_edges, n_negative, conflicting)


def _refuse_conflicts(g: Graph, edges: Edges, pairs: _Pairs) -> None:
    n_conflicts = _count(pairs.conflicting)
    if n_conflicts == 0:
        return
    first = pairs.conflicting.argmax()
    source = _name_of(g, edges.vertex_index[pairs.u[first]])
    target = _name_of(g, edges.vertex_index[pairs.v[first]])
    raise ValueError(
        f"Conflicting signs on {counted(n_conflicts, 'pair')} of vertices, first between {source!r} and {target!r}. "
        f"Choose {argument('conflicts', 'drop')}, 'sum' or 'negative'."
    )


def _name_of(g: Graph, vertex_index: int) -> object:
    return g.vp["name"][vertex_index] if "name" in g.vp else int(vertex_index)


def _settle_conflicts(pairs: _Pairs, values: Array, conflicts: str) -> tuple[Array, Array]:
    """Return which pairs get a sign under the rule `conflicts`, and which pairs are then negative."""
    has_negative = pairs.n_negative > 0
    if conflicts == "negative":
        return np.ones(len(has_negative), bool), has_negative
    if conflicts != "sum":
        return ~pairs.conflicting, has_negative

    total = pairs.total(values)
    total_size = pairs.total(np.abs(values.astype(float)))
    has_clear_sum = np.abs(total) > _ROUNDING * total_size
    settled = ~pairs.conflicting | has_clear_sum
    negative = np.where(pairs.conflicting, total < 0, has_negative)
    return settled, negative


def _pair_weights(pairs: _Pairs, values: Array, negative: Array, conflicts: str) -> Array:
    """Return each pair's weight: the sum of its values, or the mean of those that have the pair's sign."""
    if conflicts == "sum":
        return pairs.total(values)
    has_sign_of_pair = (values < 0) == negative[pairs.of_edge]
    return pairs.total(np.where(has_sign_of_pair, values, 0)) / pairs.total(has_sign_of_pair)


def _pair_events(g: Graph, usable_edges: Edges, pairs: _Pairs) -> Array:
    """Return the number of ties in each pair. An edge that an earlier cleaning made stands for all of its ties."""
    counts = event_counts(g, usable_edges)
    if counts is not None:
        return pairs.total(counts.astype(float)).astype(np.int64)
    if "events" in g.ep and g.ep["events"].a is not None:
        log.warning("ep.events doesn't hold whole numbers from 1 on, so each edge was counted as one tie.")
    return pairs.n_edges


def _earliest(pairs: _Pairs, times: Array) -> Array:
    """Return each pair's earliest time, which is NaN only if none of its edges has a time."""
    earliest = times[pairs.first_edge]
    np.fmin.at(earliest, pairs.of_edge, times)  # Of a number and NaN, `fmin` takes the number.
    return earliest


def _largest_component(n: int, u: Array, v: Array) -> Array:
    """Return whether each vertex lies in the largest component."""
    if n == 0:
        return np.zeros(0, bool)
    component = components(n, u, v)
    largest = np.bincount(component).argmax()
    return np.asarray(component == largest)


def _vertices_only(g: Graph, keep: VertexPropertyMap, directed: bool) -> Graph:
    """Return a graph without edges that has some of the vertices, and copies of the vertex and graph properties."""
    no_edges = g.new_ep("bool")
    view = GraphView(g, vfilt=keep, efilt=no_edges, directed=directed, skip_properties=True)
    for (key, name), values in g.properties.items():
        if key != "e":
            view.properties[key, name] = view.own_property(values)
    return Graph(view, prune=True)
