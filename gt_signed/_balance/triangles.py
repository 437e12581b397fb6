"""The share of balanced triangles."""

import math

from graph_tool import Graph

from .._core.maps import Sign
from .._core.options import warn
from .._graphlets.census import census


def triangle_balance(g: Graph, sign: Sign = None, *, weak: bool = False) -> float:
    """Return the share of triangles that are balanced, or NaN with a warning if there is no triangle.

    ``+++`` and ``+--`` are balanced, and with `weak` so is ``---``.

    Examples
    --------
    >>> gs.triangle_balance(gs.edge_copying(100, rng=0))
    1.0
    """
    counts = census(g, sign, max_size=3, n_jobs=1)
    three, two, one, none = counts.filter(like="triangle").tolist()  # By their positive edges.
    if not (total := three + two + one + none):
        warn("The graph has no triangles, so its triangle balance is NaN.")
        return math.nan
    return (three + one + none * bool(weak)) / total
