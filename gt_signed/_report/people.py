"""Who is who. A report works on cleaned copies, and must name each vertex as the user's own graph does.

Two vertex maps travel with the graph through every cleaning. One holds each vertex's index in the graph that was
passed, and the other holds the label by which the report names it.
"""

import re

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView, VertexPropertyMap

from .._base.spelling import argument
from .._graph.edges import Edges
from .._graph.guard import layout_of
from .._graph.maps import find_map, is_plain, value_type_of, vertex_map, vertex_names, vertex_values
from .._io.tables.grid import cell_texts
from .._io.tables.table import key
from .._numerics.arrays import Array

ORIGINAL_INDEX = "original_index"
_LABEL = "original_label"
OWN_MAPS = ("name", "side", "network", ORIGINAL_INDEX, _LABEL)  # The vertex maps that say nothing of the user's.

_MERE_ID = re.compile(r"[A-Za-z]{0,3}[-_]?\d+")  # Such as 17, n17 or ID_17.


def mark_people(view: Graph, label: VertexPropertyMap | str | None) -> None:
    """Give both maps to a view of the user's graph, which must have ``vp.name``."""
    edges = layout_of(view)
    view.vp[ORIGINAL_INDEX] = vertex_map(view, edges, edges.vertex_index, "int64_t")
    chosen = _usual_label(view, edges) if label is None else find_map(view, label, "v", "label")
    if chosen is not None and not is_plain(chosen):
        raise TypeError(f"{argument('label')} needs a text or a number for each vertex, not {chosen.value_type()}.")
    labels = vertex_names(view, edges)
    if "side" not in view.vp:  # There the sides tell equal names apart.
        labels = _told_apart(labels, edges.vertex_index)
    if chosen is not None:
        given = vertex_values(view, edges, chosen)
        if not np.array_equal(given.astype(object), vertex_names(view, edges).astype(object)):
            labels = _told_apart(given, labels)
    view.vp[_LABEL] = vertex_map(view, edges, labels, value_type_of(labels))


def _usual_label(g: Graph, edges: Edges) -> VertexPropertyMap | None:
    """Return a map that names people better than ``vp.name``, which has what the ties call them, or else None."""
    texts = {key(name): values for name, values in g.vp.items() if name != "name" and values.value_type() == "string"}
    for name in ("fullname", "name"):
        if name in texts:
            return texts[name]
    if "label" not in texts:
        return None
    # Labels that mostly repeat say what kind of thing a vertex is, and don't name it.
    are_names = 2 * len(set(vertex_values(g, edges, texts["label"]))) > edges.n
    return texts["label"] if are_names and has_only_ids(g) else None


def has_only_ids(g: Graph) -> bool:
    """Whether the vertices are only numbered, so that two groups could call different people alike."""
    return all(_MERE_ID.fullmatch(str(name)) for name in vertex_names(g, layout_of(g)))


def _told_apart(labels: Array, names: Array) -> Array:
    """Let its name stand in for a vertex's missing label, and follow a label that another vertex has too."""
    texts = cell_texts(labels.tolist())
    is_missing = texts == ""
    is_shared = pd.Series(texts).duplicated(keep=False).to_numpy() & ~is_missing
    if not is_missing.any() and not is_shared.any():
        return texts if labels.dtype == object else labels
    name_texts = cell_texts(names.tolist())
    texts = np.where(is_shared & (texts != name_texts), texts + " (" + name_texts + ")", texts)
    return np.where(is_missing, name_texts, texts)


def with_labels(g: Graph) -> Graph:
    """Return a view whose ``vp.name`` holds the labels, so that tables and drawings show those."""
    view = GraphView(g)
    view.vp["name"] = view.vp[_LABEL]
    return view


def labels_by_index(view: Graph) -> pd.Series:
    edges = layout_of(view)
    return pd.Series(vertex_names(with_labels(view), edges), pd.Index(edges.vertex_index, name="vertex"), name="name")
