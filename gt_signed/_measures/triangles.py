"""The share of balanced triangles, and their intensity."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.options import warn
from .._graph.edges import Edges
from .._graph.guard import checked, checked_with_sizes
from .._graph.maps import Sign
from .._graphlets.scalar.intensity import add_intensities
from .._graphlets.topology import Topology
from .._graphlets.walks import scratch
from .._numerics.arrays import Array

_CLASSES = pd.Index(["triangle:+++", "triangle:++-", "triangle:+--", "triangle:---"], name="pattern")


class _Intensities(NamedTuple):
    totals: Array  # Of the triangles with 0, 1, 2 and 3 negative edges.
    unit: float  # The totals are in the unit of the largest size, so that huge or tiny weights can't overflow.


def _intensities(edges: Edges) -> _Intensities:
    unit = float(np.abs(edges.values).max(initial=0))
    # The product of three cube roots is the geometric mean. A sign is its own cube root.
    roots = edges.values if edges.weight is None else np.cbrt(edges.values / unit)

    topology = edges.derived(Topology)
    root_of_slot = topology.by_slot(roots)
    work = scratch(topology.graph)
    totals = np.zeros(len(_CLASSES))
    for first, last, _ in topology.tasks("triangles"):
        add_intensities(topology.graph, root_of_slot, work, first, last, totals)
    return _Intensities(totals, unit)


def triangle_intensity(g: Graph, weight: Sign = None) -> pd.Series:
    """Return the total intensity of each class of triangle.

    A triangle's intensity is the geometric mean of the sizes of its three edges. If all sizes are 1, the totals are
    counts.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple undirected graph.
    weight : EdgePropertyMap or str, optional
        The signed weights, by default ``g.ep.weight``.

    Returns
    -------
    pandas.Series
        The totals of ``triangle:+++``, ``triangle:++-``, ``triangle:+--`` and ``triangle:---``.

    See Also
    --------
    triangle_balance : The balanced classes' share of the total.
    census : Counts of triangles and of larger patterns.

    Examples
    --------
    >>> gs.triangle_intensity(gs.from_adjacency([[0, 1, -2], [1, 0, -4], [-2, -4, 0]])).round(6).tolist()
    [0.0, 0.0, 2.0, 0.0]
    """
    totals, unit = _intensities(checked(g, weight, weighted=True))
    return pd.Series(totals * unit, _CLASSES, name="intensity")


def triangle_balance(
    g: Graph, sign: Sign = None, *, weak: bool = False, weighted: bool = False, weight: Sign = None
) -> float:
    """Return the share of triangles that are balanced, which are ``+++`` and ``+--``.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        The signs, by default ``g.ep.sign``.
    weak : bool
        Count ``---`` as balanced too.
    weighted : bool
        Count each triangle by its intensity, as in `triangle_intensity`. Unless `weight` is given, the sizes are those
        of `sign`, which then defaults to ``g.ep.weight``.
    weight : EdgePropertyMap or str, optional
        The sizes. Giving them turns `weighted` on. If some are negative and `sign` is not given, they give the signs
        too.

    Returns
    -------
    float
        A share from 0 to 1. If there is no triangle it is NaN, with a warning.

    See Also
    --------
    walk_balance : A measure that also counts longer cycles.
    local_balance : The triangles at each vertex and edge.
    null_test : Compares a measure with chance.

    Examples
    --------
    >>> gs.triangle_balance(gs.edge_copying(100, rng=0))
    1.0
    """
    totals = _intensities(checked_with_sizes(g, sign, weighted, weight)).totals
    if not totals.any():
        warn("The graph has no triangles, so its triangle balance is NaN.")
        return math.nan
    none_negative, _, two_negative, three_negative = totals
    balanced = none_negative + two_negative
    if weak:
        balanced += three_negative
    return float(balanced / totals.sum())
