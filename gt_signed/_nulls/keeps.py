"""The one record of what a null model keeps besides each vertex's signed degrees.

A test often needs the same null again on another graph: on half of the ties, on one classroom, or on all classrooms
side by side. It takes this record there, and never lists a model's options itself. So no option is lost on the way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from graph_tool import Graph

from .._graph.edges import Edges
from .._graph.guard import layout_of
from .._graph.layers import crossed
from .._graph.maps import edge_map, vertex_map
from .._numerics.arrays import Array
from .controls.control import Control, Kind, joined_controls, mark_of


@dataclass(frozen=True, eq=False)
class Keeps:
    """The options of `ExactSTP` for one graph. The arrays follow the order of that graph's `Edges`."""

    blocks: Array | None = None  # A whole number for each vertex.
    layers: Array | None = None  # A whole number for each edge.
    reciprocity: bool = True
    effort: float = 1.0
    # If the edges were arcs before cleaning, and still point as those did: whether each was returned. The null then
    # keeps each vertex's signed degrees as a source, as a target and in mutual pairs.
    returned: Array | None = None
    controls: tuple[Control, ...] = ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Keeps):
            return NotImplemented
        plain = [field.name for field in fields(self) if field.name != "controls"]
        is_equal = all(np.array_equal(getattr(self, name), getattr(other, name)) for name in plain)
        return is_equal and mark_of(self.controls) == mark_of(other.controls)

    @property
    def all_layers(self) -> Array | None:
        """The layers, crossed with those that any controls give."""
        keeps = self
        for control in self.controls:
            if control.kind is Kind.LAYER:
                keeps = keeps.within(control.values.clip(-1) + 1)
        return keeps.layers

    def within(self, layers: Array) -> "Keeps":
        """Return the record that keeps all this within each of some further layers, such as periods."""
        return replace(self, layers=layers if self.layers is None else crossed(layers, self.layers))

    def on_view(self, g: Graph, view: Graph) -> "Keeps":
        """Return the same for a view that shows a part of `g`, which is the graph that this record is for."""
        whole = layout_of(g)
        part = layout_of(view)
        vertex_rows = np.searchsorted(whole.vertex_index, part.vertex_index)
        edge_rows = np.searchsorted(whole.edge_index, part.edge_index)
        return replace(
            self,
            blocks=_rows(self.blocks, vertex_rows),
            layers=_rows(self.layers, edge_rows),
            returned=_rows(self.returned, edge_rows),
            controls=tuple(control.rows(edge_rows) for control in self.controls),
        )

    def arguments(self, g: Graph) -> dict[str, Any]:
        """Return the keywords with which `exact_null` makes this null of `g`."""
        arguments = {field.name: getattr(self, field.name) for field in fields(self)}
        edges = layout_of(g)
        if self.blocks is not None:
            arguments["blocks"] = vertex_map(g, edges, self.blocks, "int64_t")
        if self.layers is not None:
            arguments["layers"] = edge_map(g, edges, self.layers, "int64_t")
        return arguments


def joined_keeps(records: Sequence[Keeps], parts: Sequence[Edges]) -> Keeps:
    """Return the record for the graph that `joined` makes of the parts. It keeps whatever any of their records does.

    The parts share no vertex, so it does no harm that a block or layer of one has the number of one in another.
    """
    n_edges = [part.m for part in parts]
    return Keeps(
        blocks=_end_to_end([record.blocks for record in records], [part.n for part in parts]),
        layers=_end_to_end([record.layers for record in records], n_edges),
        reciprocity=any(record.reciprocity for record in records),
        effort=max(1.0, *(record.effort for record in records)),
        returned=_end_to_end([record.returned for record in records], n_edges, otherwise=True),
        controls=joined_controls([record.controls for record in records], n_edges),
    )


def _rows(labels: Array | None, rows: Array) -> Array | None:
    return None if labels is None else labels[rows]


def _end_to_end(labels: Sequence[Array | None], sizes: Sequence[int], otherwise: int = 0) -> Array | None:
    """Join the parts' labels. A part that has none gets one label throughout."""
    if all(each is None for each in labels):
        return None
    filled = [np.full(size, otherwise) if each is None else each for each, size in zip(labels, sizes, strict=True)]
    return np.concatenate(filled)
