"""The network that a report is about, as the user gave it: how to clean it, and which null model fits it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from graph_tool import Graph

from .._core.edges import Array
from .._core.guard import layout_of
from .._core.layers import crossed, event_layers
from .._core.maps import Sign, edge_map, edge_values
from .._core.numbering import number_pairs
from .._core.simplify import clean, summed_map
from .._nulls.exact import ExactSTP

_MANY_REPEATS = 0.05  # From this share of the pairs on, repeated ties are events and not slips in the file.


@dataclass(frozen=True)
class Source:
    raw: Graph
    sign: Sign
    conflicts: str
    largest_component: bool
    network_names: list[Hashable] | None = None  # If `raw` is several networks, by their numbers in ``vp.network``.

    def cleaned(self, directed: bool = False, weights: bool = False) -> Graph:
        sign = summed_map(self.raw, self.sign, self.conflicts)
        g, _ = clean(self.raw, sign, self.conflicts, self.largest_component, directed, weights)
        return g

    @cached_property
    def has_events(self) -> bool:
        """Whether many pairs have several ties. An arc and its reverse are two people's views, and no repeat."""
        edges = layout_of(self.raw)
        pair, _ = number_pairs(edges.u, edges.v, edges.n, edges.directed)
        is_repeated = np.bincount(pair) > 1
        if "events" in self.raw.ep and self.raw.ep["events"].a is not None:
            # The graph was cleaned before. In an undirected one, two events may have been an arc and its reverse.
            merged = np.bincount(pair, edge_values(self.raw, edges, self.raw.ep["events"]))
            is_repeated |= merged > (1 if edges.directed else 2)
        return bool(is_repeated.sum() >= _MANY_REPEATS * max(len(is_repeated), 1))

    def event_layers(self, g: Graph) -> Array | None:
        """Return a layer for each edge of a cleaned graph by its number of events, if the ties are events."""
        if not self.has_events:
            return None
        return event_layers(edge_values(g, layout_of(g), g.ep["events"]))

    def null_for(self, g: Graph, period: Array | None = None) -> ExactSTP:
        """Return the exact null of a cleaned graph, given the numbers of events and each edge's `period`."""
        layer = self.event_layers(g)
        if period is not None:
            layer = period if layer is None else crossed(period, layer)
        if layer is None:
            return ExactSTP(g)
        return ExactSTP(g, layers=edge_map(g, layout_of(g), layer, "int64_t"))
