"""Taking controls through splitting and cleaning, and completing them on the graph that is tested.

The user's controls are about the graph as it was passed. So we read them there, and put their values into edge maps of
a view, which cleaning knows how to merge. A graph property says what those maps mean.
"""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np
from graph_tool import Graph, GraphView

from ..._base.notes import Note
from ..._base.text import counted
from ..._graph.carried_maps import CONTROL, control_maps
from ..._graph.edges import Edges
from ..._graph.events import event_counts
from ..._graph.guard import layout_of
from ..._graph.maps import edge_map, edge_values, value_type_of
from ..._graphlets.topology import Topology
from ..._graphlets.triangles import apex_sums
from ..._numerics.arrays import Array
from ..._numerics.numbering import number_pairs
from ..._numerics.team import Team
from .control import Control, Kind
from .read import Controls, read_controls

_RECORD = "controls_of_gt_signed"


def controls_of(g: Graph, edges: Edges, controls: Controls) -> tuple[Control, ...]:
    """Read the user's argument for a graph that is tested as it is."""
    return completed(g, edges, read_controls(g, edges, controls))


def with_controls(g: Graph, controls: Sequence[Control]) -> Graph:
    """Return a view that carries controls which were read for `g`, in place of any that `g` carried."""
    view = GraphView(g)
    for name in control_maps(view):
        del view.ep[name]
    if _RECORD in view.gp:
        del view.gp[_RECORD]
    if not controls:
        return view
    edges = layout_of(view)
    records = []
    for position, control in enumerate(controls):
        if not control.kind.is_counted:
            view.ep[f"{CONTROL}{position}"] = edge_map(view, edges, control.values, value_type_of(control.values))
        notes = [(note.code, note) for note in control.notes]
        records.append([control.name, control.kind.value, control.labels, notes, control.lacking, control.is_own])
    view.gp[_RECORD] = view.new_gp("string", json.dumps(records))
    return view


def carrying(g: Graph, controls: Controls | Literal[False] | None) -> Graph:
    """Return a view that carries what the user's argument names, for a graph that is still to be cleaned."""
    return with_controls(g, () if controls is None or controls is False else read_controls(g, layout_of(g), controls))


def carried_controls(g: Graph) -> tuple[Control, ...]:
    """Return the controls of a simple graph that was made from a view which carried them."""
    if _RECORD not in g.gp:
        return ()
    edges = layout_of(g)
    controls = []
    for position, (name, kind, labels, notes, lacking, is_own) in enumerate(json.loads(g.gp[_RECORD])):
        values = np.empty(0) if Kind(kind).is_counted else edge_values(g, edges, g.ep[f"{CONTROL}{position}"])
        as_notes = tuple(Note(*note) for note in notes)
        controls.append(Control(name, Kind(kind), values, tuple(labels), as_notes, lacking, is_own))
    return completed(g, edges, controls)


def completed(g: Graph, edges: Edges, controls: Sequence[Control]) -> tuple[Control, ...]:
    """Count what is to be counted, and refuse a control that lacks a value."""
    complete = []
    for control in controls:
        if control.kind is Kind.SHARED_NEIGHBOURS:
            control = replace(control, values=_shared_neighbours(edges))
        elif control.kind is Kind.EVENTS:
            control = replace(control, values=_events(g, edges))
        _refuse_missing(control)
        if not (control.is_own and control.is_constant):
            complete.append(control)
    return tuple(complete)


def _shared_neighbours(edges: Edges) -> Array:
    """Count the vertices that are tied to both ends of each edge, whatever the signs and directions."""
    if edges.m == 0:
        return np.empty(0)
    pair, first_edge = number_pairs(edges.u, edges.v, edges.n)
    pairs = replace(edges.subset(first_edge), directed=False)
    n_triangles, _, _ = apex_sums(Topology(pairs), np.ones(pairs.m), Team())
    return np.asarray(n_triangles[pair])


def _events(g: Graph, edges: Edges) -> Array:
    counts = event_counts(g, edges)
    if counts is None:
        raise ValueError(
            "The control 'events' needs the number of ties that were merged into each edge, in ep.events. Clean the "
            "graph with simplify, which counts them."
        )
    return counts.astype(float)


def _refuse_missing(control: Control) -> None:
    n_missing = int(control.is_missing.sum())
    if not n_missing:
        return
    if control.lacking:
        who = f"{control.lacking}. That concerns {counted(n_missing, 'edge')}"
        what = "vertices"
    else:
        who = counted(n_missing, "edge")
        what = "edges"
    raise ValueError(
        f"The control {control.name!r} is missing or infinite for {who}. Give them a value, such as 'unknown' for a "
        f"category. Or leave those {what} out, as a GraphView does."
    )
