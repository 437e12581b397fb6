"""Positive against negative degree."""

import numpy as np
from graph_tool import Graph

from .._core.describe import correlation, degree_pair
from .._core.guard import checked
from .._core.maps import Sign
from .style import INK, NEGATIVE, POSITIVE, Axes, axes


def plot_degrees(g: Graph, sign: Sign = None, *, ax: "Axes | None" = None) -> Axes:
    """Draw each vertex's positive against its negative degree, with Pearson's r, and return the axes.

    The scales are logarithmic but include 0, and a larger dot stands for more vertices.

    Examples
    --------
    >>> ax = gs.plot_degrees(gs.edge_copying(300, rng=0))
    """
    positive, negative = degree_pair(checked(g, sign))
    points, count = np.unique(np.column_stack([negative, positive]), axis=0, return_counts=True)
    drawn = axes(ax, 4, 3.8)
    drawn.scatter(*points.T, s=6 + 5 * np.log(count), color=INK, alpha=0.45, linewidths=0, rasterized=len(count) > 2000)
    top = 1.5 * max(points.max(initial=0), 10)
    for set_scale, axis in ((drawn.set_xscale, drawn.xaxis), (drawn.set_yscale, drawn.yaxis)):
        set_scale("symlog", linthresh=1, linscale=0.3)
        axis.set_major_formatter("{x:,.0f}")
    drawn.set(xlim=(-0.4, top), ylim=(-0.4, top))
    drawn.set_xlabel("negative degree", color=NEGATIVE)
    drawn.set_ylabel("positive degree", color=POSITIVE)
    r = correlation(positive, negative)
    drawn.text(
        0.97, 0.97, "r undefined" if np.isnan(r) else f"r = {r:.2f}", transform=drawn.transAxes, ha="right", va="top"
    )
    drawn.spines[["top", "right"]].set_visible(False)
    return drawn
