"""Ties that are events, such as messages or clashes, of which a pair can have many.

Cleaning merges a pair's events into one sign, and that sign depends on their number. The sum of many friendly-leaning
events is nearly always positive. Busy pairs tend to lie in the same triangles, so even coin flips then look balanced. A
null model must therefore compare only pairs that have about equally many events.
"""

import numpy as np
from graph_tool import Graph

from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .edges import Edges
from .history import history_of
from .maps import edge_values

_MANY_REPEATS = 0.05  # From this share of the pairs on, repeated ties are events and not slips in the file.
# Pairs with up to this many events have a layer for each number. Beyond it, each layer spans a doubling.
_COUNTED_SINGLY = 8


def event_counts(g: Graph, edges: Edges) -> Array | None:
    """Return how many ties were merged into each edge, or None if ``ep.events`` holds no such counts."""
    if "events" not in g.ep or g.ep["events"].a is None:
        return None
    counts = edge_values(g, edges, g.ep["events"])
    # A user's own map of that name may hold something else.
    are_counts = np.isfinite(counts) & (counts >= 1) & (counts == np.round(counts))
    return counts if are_counts.all() else None


def has_events(g: Graph, edges: Edges) -> bool:
    """Whether many pairs have several ties, or had before cleaning. An arc and its reverse are no repeat."""
    on_record = history_of(g).merged_events
    if on_record:
        return True
    pair, _ = number_pairs(edges.u, edges.v, edges.n, edges.directed)
    is_repeated = np.bincount(pair) > 1
    counts = event_counts(g, edges) if on_record is None else None
    if counts is not None:
        # In an undirected graph, two merged ties may have been an arc and its reverse.
        is_repeated |= np.bincount(pair, counts.astype(float)) > (1 if edges.directed else 2)
    return bool(is_repeated.sum() >= _MANY_REPEATS * max(len(is_repeated), 1))


def event_layers(counts: Array) -> Array:
    """Group the edges by their numbers of events.

    Even two events differ from one or three, since only they can cancel. Large numbers are rare and differ less, so
    they share a layer.
    """
    doublings = np.ceil(np.log2(np.maximum(counts / _COUNTED_SINGLY, 1)))
    return np.asarray(np.minimum(counts, _COUNTED_SINGLY) + doublings, np.int64)
