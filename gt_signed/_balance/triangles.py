"""The share of balanced triangles, and their intensity."""

import math

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array, Edges
from .._core.guard import checked, checked_with_sizes
from .._core.maps import Sign
from .._core.options import warn
from .._graphlets.scalar.intensity import add_intensities
from .._graphlets.topology import Topology
from .._graphlets.walks import scratch

_CLASSES = pd.Index([f"triangle:{signs}" for signs in ("+++", "++-", "+--", "---")], name="pattern")


def _totals(edges: Edges) -> tuple[Array, float]:
    """Return the four classes' intensities in the unit of the largest weight, and that unit."""
    topology, unit, totals = edges.derived(Topology), float(np.abs(edges.values).max(initial=0)), np.zeros(4)
    root = topology.by_slot(edges.values if edges.weight is None else np.cbrt(edges.values / unit))
    work = scratch(topology.graph)
    for first, last, _ in topology.tasks("triangles"):
        add_intensities(topology.graph, root, work, first, last, totals)
    return totals, unit


def triangle_intensity(g: Graph, weight: Sign = None) -> pd.Series:
    """Return the total intensity of each class of triangle. One's intensity is the geometric mean of its three sizes.

    `weight` is a map of signed weights or its name, by default ``g.ep.weight``. With all sizes 1, these are counts.

    Examples
    --------
    >>> gs.triangle_intensity(gs.from_adjacency([[0, 1, -2], [1, 0, -4], [-2, -4, 0]])).round(6).tolist()
    [0.0, 0.0, 2.0, 0.0]
    """
    totals, unit = _totals(checked(g, weight, weighted=True))
    return pd.Series(totals * unit, _CLASSES, name="intensity")


def triangle_balance(
    g: Graph, sign: Sign = None, *, weak: bool = False, weighted: bool = False, weight: Sign = None
) -> float:
    """Return the share of triangles that are balanced, or NaN with a warning if there is no triangle.

    ``+++`` and ``+--`` are balanced, and with `weak` so is ``---``. With `weighted` it is their share of
    `triangle_intensity`, and `sign` defaults to ``g.ep.weight``.

    Examples
    --------
    >>> gs.triangle_balance(gs.edge_copying(100, rng=0))
    1.0
    """
    totals, _ = _totals(checked_with_sizes(g, sign, weighted, weight))
    if not totals.any():
        warn("The graph has no triangles, so its triangle balance is NaN.")
        return math.nan
    return float((totals[0] + totals[2] + totals[3] * bool(weak)) / totals.sum())
