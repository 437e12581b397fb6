"""Counting the signed patterns of one graph."""

import pandas as pd
from graph_tool import Graph

from .._core.guard import checked
from .._core.maps import Sign
from .._core.team import Team
from .family import Graphlets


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
    family, edges = Graphlets(max_size, induced), checked(g, sign)
    with Team(n_jobs) as team:
        return pd.Series(family.present(family.count(edges, team)), index=family.rows.index, name="count")
