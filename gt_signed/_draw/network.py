"""The signed network itself."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView, PropertyMap

from .._core.compat import routine
from .._core.describe import degree_pair
from .._core.edges import Array, Edges
from .._core.files import replacing
from .._core.guard import checked
from .._core.maps import Sign, edge_map, find_map, sign_map, vertex_map, vertex_names
from .._core.options import one_of
from .._core.seeds import Rng, generator, seeded_graph_tool
from .._embedding.embed import coordinates
from .style import LINES, NEGATIVE, POSITIVE, Axes, add_colour_bar, axes, pyplot, z_colours

_PIXELS = 1400
_MOST_EDGES, _CORE_EDGES = 3000, 320
_DARKER = (0.85, 0.85, 0.85, 1)  # Or an edge with z = 0 would be white on white.
_UNKNOWN = (0.72, 0.72, 0.72, 1.0)


def plot_network(
    g: Graph,
    sign: Sign = None,
    *,
    pos: "PropertyMap | str | None" = None,
    vertex_values: "PropertyMap | str | None" = None,
    edge_values: "PropertyMap | str | None" = None,
    label: str = "",
    whole: bool = False,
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
        Vertex positions. By default a spring layout in which positive edges pull harder, seeded by `rng`. With
        ``pos=embed(g)`` foes lie apart. ``"laplacian"`` or ``"stp"`` embeds what is drawn by that method and evens out
        the spacing, so that a few outliers don't squash the rest.
    vertex_values, edge_values, label
        Maps of z-like numbers to colour by, such as those of `local_balance`, and the colour bar's label.
        NaN is grey, and dashes still show the signs.
    whole
        Draw every vertex. Otherwise a graph of over 3,000 edges is cut down to the part that matters, as its title
        says: the vertices with the highest values, or else those with the most friends and foes.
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
    title = ""
    if edges.m > _MOST_EDGES and not whole:
        g, edges, title = _core(g, edges, vertex_values, edge_values)
        pos = "laplacian" if pos is None else pos
        options = name_tags(g, edges) | options
    given = {"v": vertex_values, "e": edge_values}
    values = {key: _numbers(g, edges, found, key) for key, found in given.items() if found is not None}
    scale = z_colours(np.concatenate([np.zeros(0), *values.values()]))
    pos = _layout(g, edges, pos, rng)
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
    if title:
        drawn.set_title(title, size=9)
    keys = [plt.Line2D([], [], **LINES[mark] | ({"color": "grey"} if "e" in values else {})) for mark in "+-"]
    drawn.legend(keys, ["positive", "negative"], loc="upper center", bbox_to_anchor=(0.5, 0), ncol=2, frameon=False)
    if values:
        add_colour_bar(drawn, scale, label, shrink=0.6)
    return drawn


def _core(g: Graph, edges: Edges, vertex_values: Any, edge_values: Any) -> tuple[Graph, Edges, str]:
    """Return a view of the vertices that rank highest, as many as leave their edges readable, and a title for it."""
    positive, negative = degree_pair(edges)
    merit, why = (positive + 1.0) * (negative + 1), "the most friends and foes"
    if edge_values is not None:
        merit, why = edges.degree(np.nan_to_num(_numbers(g, edges, edge_values, "e")).clip(0)), "the highest values"
    elif vertex_values is not None:
        merit, why = _numbers(g, edges, vertex_values, "v"), "the highest values"
    rank = np.argsort(np.argsort(-merit, kind="stable"))  # NaN comes last.
    joins = np.maximum(rank[edges.u], rank[edges.v])
    inside = edges.subset(joins <= np.partition(joins, _CORE_EDGES)[_CORE_EDGES])
    view = GraphView(g, vfilt=vertex_map(g, edges, inside.degree() > 0, "bool"))
    core = checked(view, sign_map(g, edges, edges.negative))
    return view, core, f"{core.n:,} of {edges.n:,} vertices, those with {why}, and their {core.m:,} edges"


def name_tags(g: Graph, edges: Edges) -> dict[str, Any]:
    names = g.new_vp("string", vals=[str(name)[:14] for name in vertex_names(g, edges)])
    look = {"vertex_text_position": 0, "vertex_font_size": 22, "vertex_text_color": "black"}
    return {"vertex_text": names, **look} if edges.n <= 100 else {}


def _layout(g: Graph, edges: Edges, pos: Any, rng: Rng) -> PropertyMap:
    if pos is None:
        with seeded_graph_tool(generator(rng)):
            return routine("sfdp_layout")(g, eweight=edge_map(g, edges, np.where(edges.negative, 0.15, 1), "double"))
    if isinstance(pos, str):
        one_of("pos", pos, ("laplacian", "stp"))
        points = pd.DataFrame(coordinates(edges, 2, pos)[0])
        points = (
            points.rank(method="first", pct=True) + 0.3 * np.tanh(points / points.std().clip(lower=1e-12))
        ).to_numpy()
    elif len(pos[g.vertex(edges.vertex_index[0])]) < 2:
        raise ValueError("pos needs two coordinates for each vertex. From embed, that is dim=2 or more.")
    else:
        points = g.own_property(pos).get_2d_array([0, 1]).T
    extent = np.ptp(points, axis=0).max()
    return vertex_map(g, edges, points / extent if 0 < extent < 0.1 else points, "double")  # Or Cairo loses the dashes.


def _numbers(g: Graph, edges: Edges, given: Any, key: str) -> Array:
    found = g.own_property(find_map(g, given, key, "vertex_values" if key == "v" else "edge_values"))
    return np.array(found.a, float)[edges.vertex_index if key == "v" else edges.edge_index]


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
