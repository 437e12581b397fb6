"""Positive against negative degree."""

import numpy as np
from graph_tool import Graph

from .._graph.describe import degree_pair
from .._graph.guard import checked
from .._graph.maps import Sign
from .._numerics.arrays import correlation
from .style import INK, NEGATIVE, POSITIVE, Axes, axes

_MOST_VECTOR_DOTS = 2000  # More dots are saved as an image, which keeps a PDF or SVG file small.


def plot_degrees(g: Graph, sign: Sign = None, *, ax: Axes | None = None) -> Axes:
    """Draw each vertex's positive against its negative degree, with Pearson's r.

    The scales are logarithmic but include 0, and a larger dot stands for more vertices.

    Parameters
    ----------
    g : Graph
        A simple undirected graph, or a view of one.
    sign : EdgePropertyMap or str, optional
        The signs, as a map or its name. The default is ``g.ep.sign``.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default they are those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    signed_degrees : Gives the degrees that are drawn.
    summary : Gives r among other figures.

    Examples
    --------
    >>> ax = gs.plot_degrees(gs.edge_copying(300, rng=0))
    """
    positive, negative = degree_pair(checked(g, sign))
    # Vertices with the same two degrees share one dot.
    dots, n_vertices = np.unique(np.column_stack([negative, positive]), axis=0, return_counts=True)
    x, y = dots.T
    areas = 6 + 5 * np.log(n_vertices)

    ax = axes(ax, 4, 3.8)
    ax.scatter(x, y, s=areas, color=INK, alpha=0.45, linewidths=0, rasterized=len(dots) > _MOST_VECTOR_DOTS)
    _set_degree_scales(ax, largest_degree=dots.max(initial=0))
    ax.set_xlabel("negative degree", color=NEGATIVE)
    ax.set_ylabel("positive degree", color=POSITIVE)

    r = correlation(positive, negative)
    r_text = "r undefined" if np.isnan(r) else f"r = {r:.2f}"
    ax.text(0.97, 0.97, r_text, transform=ax.transAxes, ha="right", va="top")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _set_degree_scales(ax: Axes, largest_degree: int) -> None:
    # A "symlog" scale is linear below 1, so it has a place for degree 0.
    ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    ax.set_yscale("symlog", linthresh=1, linscale=0.3)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_major_formatter("{x:,.0f}")
    limits = (-0.4, 1.5 * max(largest_degree, 10))  # The margins keep the outermost dots whole.
    ax.set(xlim=limits, ylim=limits)
