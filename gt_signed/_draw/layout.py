"""Where the vertices of a drawn network lie."""

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from .._base.options import one_of
from .._embedding.embed import coordinates
from .._graph.compat import routine
from .._graph.edges import Edges
from .._graph.generator import seeded_graph_tool
from .._graph.maps import edge_map, vertex_map
from .._numerics.arrays import Array
from .._numerics.seeds import Rng, generator

_METHODS = ("laplacian", "stp")
_NEGATIVE_PULL = 0.15  # How hard a negative edge pulls in a spring layout, where a positive edge pulls with 1.
_SMALLEST_EXTENT = 0.1  # In a smaller layout the dashes are so short that Cairo, which draws them, loses them.


def positions(g: Graph, edges: Edges, pos: VertexPropertyMap | str | None, rng: Rng) -> VertexPropertyMap:
    """Return two coordinates for each vertex, as the `pos` argument of `plot_network` asks."""
    if pos is None:
        return _spring_layout(g, edges, rng)
    if isinstance(pos, str) and pos in g.vp and pos not in _METHODS:
        pos = g.vp[pos]
    points = _evened_embedding(edges, pos) if isinstance(pos, str) else _given_points(g, edges, pos)
    extent = np.ptp(points, axis=0).max()
    if 0 < extent < _SMALLEST_EXTENT:
        points = points / extent
    return vertex_map(g, edges, points, "double")


def extent_of(g: Graph, pos: VertexPropertyMap) -> float:
    """Return the width or the height of a layout, whichever is larger."""
    return float(np.ptp(_points_of(g, pos), axis=0).max())


def _spring_layout(g: Graph, edges: Edges, rng: Rng) -> VertexPropertyMap:
    pull = edge_map(g, edges, np.where(edges.negative, _NEGATIVE_PULL, 1), "double")
    with seeded_graph_tool(generator(rng)):
        return routine("sfdp_layout")(g, eweight=pull)


def _evened_embedding(edges: Edges, method: str) -> Array:
    """Embed the graph in a plane, and even out the spacing so that a few outliers don't squash the rest."""
    one_of("pos", method, _METHODS)
    points = pd.DataFrame(coordinates(edges, 2, method)[0])
    # Ranks alone would be perfectly even, and would hide the gaps between camps. So a bounded part of the true
    # coordinate is added to them.
    ranks = points.rank(method="first", pct=True)
    deviations = points.std().clip(lower=1e-12)  # A coordinate may be the same for all vertices.
    bounded = np.tanh(points / deviations)
    return (ranks + 0.3 * bounded).to_numpy()


def _given_points(g: Graph, edges: Edges, pos: VertexPropertyMap) -> Array:
    first_vertex = g.vertex(edges.vertex_index[0])
    is_vector = pos.value_type().startswith("vector") and "string" not in pos.value_type()
    if not is_vector or len(pos[first_vertex]) < 2:
        raise ValueError("pos needs two coordinates for each vertex. From embed, that is dim=2 or more.")
    return _points_of(g, pos)


def _points_of(g: Graph, pos: VertexPropertyMap) -> Array:
    """Return a row for each vertex, with its first two coordinates."""
    return g.own_property(pos).get_2d_array([0, 1]).T
