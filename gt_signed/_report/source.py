"""The network that a report is about, as the user gave it: how to clean it, and which null model fits it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from graph_tool import Graph

from .._graph.events import event_layers, has_events
from .._graph.guard import layout_of
from .._graph.layers import crossed
from .._graph.maps import Sign, edge_map, edge_values
from .._graph.simplify import clean, summed_map
from .._nulls.exact import ExactSTP
from .._numerics.arrays import Array


@dataclass(frozen=True)
class Source:
    raw: Graph  # As `as_if_read` returns it, or a part of that.
    sign: Sign  # "sign" if the user chose the map that is now ``ep.sign``, and otherwise None.
    conflicts: str
    largest_component: bool
    network_names: list[Hashable] | None = None  # If `raw` is several networks, by their numbers in ``vp.network``.

    def cleaned(self, directed: bool = False, weights: bool = False) -> Graph:
        sign = None if weights else summed_map(self.raw, self.sign, self.conflicts)
        g, _ = clean(self.raw, sign, self.conflicts, self.largest_component, directed, weights, keeps_maps=False)
        return g

    @cached_property
    def has_events(self) -> bool:
        return has_events(self.raw, layout_of(self.raw))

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
