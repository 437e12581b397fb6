"""One graph as many: by wave, relation or classroom."""

import logging
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView, PropertyMap, VertexPropertyMap

from .guard import layout_of
from .maps import edge_map, edge_values, find_map, is_plain, vertex_map, vertex_values
from .text import counted


def split(g: Graph, by: "PropertyMap | str") -> dict[Any, Graph]:
    """Return a view of the graph for each value of an edge or vertex map, in the order of the values.

    By an edge map, a view has the edges with that value and their ends. By a vertex map, it has the vertices with
    that value and the edges among them. Edges in no view, because they join two groups or have NaN or empty text for
    a value, are logged. Split before `simplify`, which would merge a pair's edges from different waves.

    Examples
    --------
    >>> ties = pd.DataFrame({"source": list("aab"), "target": list("bbc"), "sign": [1, -1, 1], "year": [1, 2, 2]})
    >>> {year: view.num_edges() for year, view in gs.split(gs.from_pandas(ties, keep="year"), "year").items()}
    {1: 1, 2: 2}
    """
    kinds = [key for key in "ev" if isinstance(g, Graph) and isinstance(by, str) and (key, by) in g.properties]
    if len(kinds) == 2:
        raise ValueError(f"The graph has both an edge and a vertex property {by!r}. Pass the map itself.")
    if isinstance(g, Graph) and isinstance(by, str) and not kinds:
        raise ValueError(
            f"The graph has no edge or vertex property {by!r}. Read it with keep= or nodes=, and split before simplify."
        )
    key = kinds[0] if kinds else "v" if isinstance(by, VertexPropertyMap) else "e"
    found, edges = find_map(g, by, key, "by"), layout_of(g)
    if not is_plain(found):
        raise TypeError(f"by= needs a number or a text for each item, not {found.value_type()}.")
    values = pd.Series((edge_values if key == "e" else vertex_values)(g, edges, found))
    group, labels = pd.factorize(values.mask(values == "") if values.dtype.kind not in "iuf" else values, sort=True)
    of_edge = group if key == "e" else np.where(group[edges.u] == group[edges.v], group[edges.u], -1)
    if lost := int((of_edge < 0).sum()):
        logging.getLogger("gt_signed").warning(
            f"Splitting leaves out {counted(lost, 'edge')} between groups or without a value."
        )
    views = {}
    for number, label in enumerate(labels.tolist()):
        inside = group == number if key == "v" else edges.subset(group == number).degree() > 0
        masks = {"vfilt": vertex_map(g, edges, inside, "bool"), "efilt": edge_map(g, edges, of_edge == number, "bool")}
        views[label] = GraphView(g, **masks)
    return views
