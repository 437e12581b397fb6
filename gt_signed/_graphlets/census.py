"""Counting the signed patterns of one graph."""

import pandas as pd
from graph_tool import Graph

from .._core.edges import Array, Sign, checked
from .._core.team import Team
from . import catalogue
from .passes import count_one
from .topology import Topology


def census(
    g: Graph, sign: Sign = None, *, max_size: int = 4, induced: bool = True, n_jobs: "int | None" = None
) -> pd.Series:
    """Count every connected signed pattern on three and four vertices, exactly.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    max_size
        3 for the 7 patterns on three vertices, 4 for all 60.
    induced
        True counts graphlets, whose vertices have no other edge among them. False counts motifs, which may.
    n_jobs
        Threads. The default is graph-tool's OpenMP thread count.

    Returns
    -------
    Series
        64-bit integers by pattern name, zeros included. A graph whose counts would not fit, which takes a vertex of
        degree 3.8 million or so, raises `OverflowError`.

    Notes
    -----
    Time is O(E^1.5) plus the number of 4-cliques, and memory is O(V + E).

    Examples
    --------
    >>> ties = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "sign": [1, -1, -1, 1]})
    >>> counts = gs.census(gs.simplify(gs.from_pandas(ties)))
    >>> counts[counts > 0].to_dict()
    {'wedge:+-': 2, 'triangle:+--': 1, 'paw:-+-+': 1}
    """
    names = catalogue.index(max_size)
    edges = checked(g, sign)
    with Team(n_jobs) as team:
        motifs = count_one(Topology(edges), edges.negative, max_size, team)
    return pd.Series(as_asked(motifs, induced), index=names, name="count")


def as_asked(motifs: Array, induced: bool) -> Array:
    return catalogue.to_graphlets(motifs) if induced else motifs
