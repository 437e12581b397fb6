"""A network by its blocks: graph-tool's circle, on which the ties are bundled along the hierarchy."""

import io
from collections.abc import Mapping
from typing import Any

import numpy as np
from graph_tool import Graph

from .._graph.compat import block_state, routine
from .._graph.edges import Edges
from .._graph.guard import layout_of
from .._graph.maps import add_signed_edges, edge_map, empty_graph
from .._numerics.arrays import Array
from .network import add_sign_legend
from .style import INK, NEGATIVE, POSITIVE, Axes, axes, pyplot

_PIXELS = 1400
_MOST_OPAQUE_EDGES = 300  # More edges are drawn fainter.
_FAINTEST = 0.03
_DASHED = (0.012, 0.008, 0)  # A dash, a gap and an offset, in the layout's units.
_SOLID = (1e4, 0, 0)


def draw_hierarchy(
    edges: Edges, block: Array, hierarchy: list[Array] | None, ax: Axes | None, options: Mapping[str, Any]
) -> Axes:
    from matplotlib.colors import to_rgba

    plt = pyplot()
    draw = routine("draw_hierarchy")
    # graph-tool draws hidden vertices wrongly, so it gets a copy without them.
    g: Graph = add_signed_edges(empty_graph(edges.n, edges.directed), edges.u, edges.v, edges.negative)
    copy = layout_of(g)
    n_blocks = int(block.max()) + 1
    state = block_state(g, g.new_vp("int64_t", vals=block), hierarchy or [np.zeros(n_blocks, int)], None)

    is_negative = edges.negative[:, np.newaxis]
    opacity = float(np.clip(np.sqrt(_MOST_OPAQUE_EDGES / edges.m), _FAINTEST, 1) * 0.7)
    colours = np.where(is_negative, to_rgba(NEGATIVE, opacity), to_rgba(POSITIVE, opacity))
    settings = {
        "output_size": (_PIXELS, _PIXELS),
        "edge_color": edge_map(g, copy, colours, "double"),
        "edge_dash_style": edge_map(g, copy, np.where(is_negative, _DASHED, _SOLID).astype(float), "double"),
        "edge_gradient": [],
        "edge_pen_width": 2.0,
        "vertex_color": INK,
        "vertex_fill_color": "#f0f0f0",
        "hvertex_fill_color": "#f0f0f0",
        "hvertex_color": INK,
        "hedge_color": to_rgba(INK, 0.5),
        **options,
    }
    png = io.BytesIO()
    draw(state, **settings, output=png, fmt="png", inline=False)
    png.seek(0)

    ax = axes(ax, 6.5, 6.5)
    ax.imshow(plt.imread(png))
    ax.set_axis_off()
    add_sign_legend(ax, in_colour=True)
    return ax
