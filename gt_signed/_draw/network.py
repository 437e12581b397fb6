"""The signed network itself."""

import io
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph, PropertyMap

from .._core.compat import routine
from .._core.edges import Array, Edges
from .._core.files import replacing
from .._core.guard import checked
from .._core.maps import Sign, edge_map, find_map, vertex_map
from .._core.seeds import Rng, generator, seeded_graph_tool
from .style import LINES, NEGATIVE, POSITIVE, Axes, add_colour_bar, axes, pyplot, z_colours

_PIXELS = 1400
_DARKER = (0.85, 0.85, 0.85, 1)  # Or an edge with z = 0 would be white on white.
_UNKNOWN = (0.72, 0.72, 0.72, 1.0)


def plot_network(
    g: Graph,
    sign: Sign = None,
    *,
    pos: "PropertyMap | None" = None,
    vertex_values: "PropertyMap | str | None" = None,
    edge_values: "PropertyMap | str | None" = None,
    label: str = "",
    rng: Rng = 0,
    ax: "Axes | None" = None,
    **options: Any,
) -> Axes:
    """Draw the network with `graph_tool.draw.graph_draw`: positive edges blue and solid, negative red and dashed.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    pos
        Vertex positions. By default a spring layout in which positive edges pull harder, seeded by `rng`.
    vertex_values, edge_values, label
        Maps of z-like numbers to colour by, such as those of `local_balance`, and the colour bar's label.
        NaN is grey, and dashes still show the signs.
    ax
        The axes to draw on, which are returned. The network is an image in them.
    options
        Passed on to ``graph_draw``, for example ``vertex_fill_color=state.get_blocks()``. With ``output="name.pdf"``
        the network is also written to that file, as vectors.

    Examples
    --------
    >>> ax = gs.plot_network(gs.edge_copying(60, rng=0))
    """
    edges, plt, graph_draw = checked(g, sign), pyplot(), routine("graph_draw")
    if edges.n == 0:
        raise ValueError("The graph has no vertices, so there is nothing to draw.")
    values = {
        key: np.asarray(g.own_property(find_map(g, given, key, name)).a, float)[index]
        for key, name, given, index in (
            ("v", "vertex_values", vertex_values, edges.vertex_index),
            ("e", "edge_values", edge_values, edges.edge_index),
        )
        if given is not None
    }
    scale = z_colours(np.concatenate([np.zeros(0), *values.values()]))
    if pos is None:
        with seeded_graph_tool(generator(rng)):
            pos = routine("sfdp_layout")(g, eweight=edge_map(g, edges, np.where(edges.negative, 0.15, 1), "double"))
    settings = _appearance(g, edges, pos, {key: _colours(scale, array) for key, array in values.items()}) | options
    if "output" in settings:
        with replacing(settings["output"]) as file:
            graph_draw(g, pos, **{"fmt": Path(settings["output"]).suffix[1:]} | settings | {"output": file})
    image = io.BytesIO()
    graph_draw(g, pos, **settings | {"output": image, "fmt": "png", "inline": False})
    image.seek(0)

    drawn = axes(ax, 6.5, 6)
    drawn.imshow(plt.imread(image))
    drawn.set_axis_off()
    keys = [plt.Line2D([], [], **LINES[mark] | ({"color": "grey"} if "e" in values else {})) for mark in "+-"]
    drawn.legend(keys, ["positive", "negative"], loc="upper center", bbox_to_anchor=(0.5, 0), ncol=2, frameon=False)
    if values:
        add_colour_bar(drawn, scale, label, shrink=0.6)
    return drawn


def _colours(scale: Any, values: Array) -> Array:
    known = scale.to_rgba(np.clip(np.nan_to_num(values), scale.norm.vmin, scale.norm.vmax))
    return np.where(np.isnan(values)[:, None], _UNKNOWN, known)


def _appearance(g: Graph, edges: Edges, pos: PropertyMap, colours: dict[str, Array]) -> dict[str, Any]:
    from matplotlib.colors import to_rgba

    size = float(np.clip(0.2 * _PIXELS / np.sqrt(edges.n), 3, 50))
    pen, negative = float(np.clip(size / 7, 0.7, 5)), edges.negative[:, None]
    extent = float(np.ptp(g.own_property(pos).get_2d_array([0, 1]), axis=1).max())
    dash = extent * max(pen, 2.5) / _PIXELS  # Dashes are measured in the layout's units, and pens in pixels.
    by_sign = np.where(negative, to_rgba(NEGATIVE, 0.85), to_rgba(POSITIVE, 0.75))
    return {
        "output_size": (_PIXELS, _PIXELS),
        "vertex_size": size,
        "vertex_color": "#303030",
        "vertex_pen_width": pen / 2,
        "vertex_fill_color": vertex_map(g, edges, colours["v"], "double") if "v" in colours else "#f0f0f0",
        "edge_pen_width": pen,
        "edge_color": edge_map(g, edges, colours["e"] * _DARKER if "e" in colours else by_sign, "double"),
        "edge_dash_style": edge_map(
            g, edges, dash * np.where(negative, (3, 2, 0), (1e4, 0, 0)), "double"
        ),  # On, off, offset.
    }
