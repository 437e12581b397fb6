"""Counting the triads of a directed graph."""

import math

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._base.options import warn
from ..._base.progress import Advance
from ..._graph.edges import Edges
from ..._graph.guard import checked
from ..._graph.maps import Sign
from ..._graph.threads import team_for
from ..._numerics.arrays import Array
from ..._numerics.team import Team
from ..family import Family
from .catalogue import TRANSITIVE, triad_classes
from .derived import N_DISCONNECTED, all_counts
from .passes import count_batch, count_one
from .skeleton import Skeleton, edge_kinds


class Triads(Family):
    """The 132 connected classes. In `rows`, `balance` and `status` are the shares of a class's semicycles that fit."""

    def __init__(self) -> None:
        self.settings = {"patterns": "triads"}
        connected = triad_classes().iloc[N_DISCONNECTED:]
        shares = connected[["balance", "status"]].div(connected["semicycles"], axis=0)
        self.rows = connected[["shape"]].join(shares)

    def count(self, edges: Edges, team: Team) -> Array:
        return count_one(edges, team)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        return count_batch(edges, words, team, advance)


def triad_census(g: Graph, sign: Sign = None, *, n_jobs: int | None = None) -> pd.Series:
    """Count every triple of vertices of a directed graph into its class, exactly.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple directed graph.
    sign : graph_tool.EdgePropertyMap or str, optional
        The signs, or the name of the map that holds them. The default is ``g.ep.sign``.
    n_jobs : int, optional
        The number of threads, or -1 for all cores. The default is graph-tool's OpenMP thread count.

    Returns
    -------
    pandas.Series
        The counts of all 138 classes, by names such as ``030T:+0+0-0``. A name is the Holland-Leinhardt type, and
        ``+``, ``-`` or ``0`` for each of the arcs ab, ba, ac, ca, bc and cb. Beyond 3.8 million vertices the number of
        empty triples outgrows 64 bits, and the Series holds Python's integers.

    See Also
    --------
    triad_significance : Compare these counts with those of a null model.
    triad_balance : The share of transitive triads that are balanced.
    census : Count the patterns of an undirected graph.

    Notes
    -----
    With V vertices and E edges, the time is O(E^1.5) and the memory is O(V + E).

    Examples
    --------
    >>> counts = gs.triad_census(gs.from_adjacency([[0, 1, 1], [0, 0, -1], [0, 0, 0]]))
    >>> counts[counts > 0].to_dict()
    {'030T:+0+0-0': 1}
    """
    edges = checked(g, sign, directed=True)
    with team_for(n_jobs) as team:
        connected = count_one(edges, team)
    up, down = edges.derived(Skeleton).states(edges)
    counts = all_counts(connected, edge_kinds(up, down), edges.n)
    dtype = np.int64 if counts.max() < 2**63 else object
    return pd.Series(counts, index=triad_classes().index, dtype=dtype, name="count")


def triad_balance(g: Graph, sign: Sign = None) -> float:
    """Return the share of transitive triads that are balanced.

    The transitive triads are those of the types 030T, 120D, 120U and 300. One is balanced if all its transitive
    semicycles are positive. A transitive semicycle is three arcs ab, bc and ac, and it is positive if the product of
    their signs is.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple directed graph.
    sign : graph_tool.EdgePropertyMap or str, optional
        The signs, or the name of the map that holds them. The default is ``g.ep.sign``.

    Returns
    -------
    float
        A share from 0 to 1. If the graph has no transitive triad, it is NaN and there is a warning.

    See Also
    --------
    triad_census : The counts that this share is taken from.
    triangle_balance : The share of balanced triangles in an undirected graph.

    References
    ----------
    S. Aref, L. Dinh, R. Rezapour and J. Diesner, "Multilevel structural evaluation of signed directed social networks
    based on balance theory", Scientific Reports 10 (2020), where it is called T.

    Examples
    --------
    >>> gs.triad_balance(gs.from_adjacency([[0, 1, -1], [0, 0, -1], [0, 0, 0]]))
    1.0
    """
    counts = count_one(checked(g, sign, directed=True), Team())
    connected = triad_classes().iloc[N_DISCONNECTED:]
    is_transitive = connected["shape"].isin(TRANSITIVE).to_numpy()
    is_balanced = connected["transitive_positive"].to_numpy()

    n_transitive = counts[is_transitive].sum()
    if n_transitive == 0:
        warn("The graph has no transitive triads, so its triad balance is NaN.")
        return math.nan
    n_balanced = counts[is_transitive & is_balanced].sum()
    return float(n_balanced / n_transitive)
