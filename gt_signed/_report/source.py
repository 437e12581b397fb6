"""The network that a report is about, as the user gave it: how to clean it, and which null model fits it."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

from graph_tool import Graph

from .._graph.direction import returned_in, with_returned
from .._graph.events import event_layers, has_events
from .._graph.guard import layout_of
from .._graph.maps import Sign, edge_values
from .._graph.simplify import clean, summed_map
from .._nulls.keeps import Keeps


@dataclass(frozen=True)
class Source:
    raw: Graph  # As `as_if_read` returns it, or a part of that.
    sign: Sign  # "sign" if the user chose the map that is now ``ep.sign``, and otherwise None.
    conflicts: str
    largest_component: bool
    network_names: list[Hashable] | None = None  # If `raw` is several networks, by their numbers in ``vp.network``.

    def cleaned(self, directed: bool = False, weights: bool = False) -> Graph:
        sign = None if weights else summed_map(self.raw, self.sign, self.conflicts)
        raw = self.raw if directed else with_returned(self.raw, None)
        g, _ = clean(raw, sign, self.conflicts, self.largest_component, directed, weights, keeps_maps=False)
        return g

    @cached_property
    def has_events(self) -> bool:
        return has_events(self.raw, layout_of(self.raw))

    def keeps(self, g: Graph) -> Keeps:
        """Return what the null of a cleaned copy keeps: any direction, and as its layers any numbers of events."""
        layers = event_layers(edge_values(g, layout_of(g), g.ep["events"])) if self.has_events else None
        return Keeps(layers=layers, returned=returned_in(g))
