"""The share of balanced triangles."""

import math

from graph_tool import Graph

from .._core.edges import Sign
from .._core.options import warn
from .._graphlets import catalogue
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
    found = {pattern: int(counts[pattern.name]) for pattern in catalogue.patterns(3) if pattern.shape == "triangle"}
    if not any(found.values()):
        warn("The graph has no triangles, so its triangle balance is NaN.")
        return math.nan
    balanced = sum(count for pattern, count in found.items() if pattern.balanced or (weak and "+" not in pattern.signs))
    return balanced / sum(found.values())
