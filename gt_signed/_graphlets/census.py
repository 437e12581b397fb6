"""Counting the signed patterns of one graph."""

import pandas as pd
from graph_tool import Graph

from .._graph.guard import checked
from .._graph.maps import Sign
from .._graph.threads import team_for
from .family import Graphlets


def census(
    g: Graph, sign: Sign = None, *, max_size: int = 4, induced: bool = True, n_jobs: int | None = None
) -> pd.Series:
    """Count every connected signed pattern on three and four vertices, exactly.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple undirected graph.
    sign : graph_tool.EdgePropertyMap or str, optional
        The signs, or the name of the map that holds them. The default is ``g.ep.sign``.
    max_size : {3, 4}, default 4
        With 3, count only the 7 patterns on three vertices. With 4, count all 60.
    induced : bool, default True
        If True, count graphlets: copies of a pattern whose vertices have no other edge among them. If False, count
        motifs, whose vertices may have other edges.
    n_jobs : int, optional
        The number of threads, or -1 for all cores. The default is graph-tool's OpenMP thread count.

    Returns
    -------
    pandas.Series
        The count of each pattern, by name, as 64-bit integers. Patterns that never occur are included.

    Raises
    ------
    OverflowError
        If a count would not fit in 64 bits, which takes a vertex of degree 3.8 million or so.

    See Also
    --------
    significance : Compare these counts with those of a null model.
    match : Find the copies of one pattern.
    triad_census : Count the patterns of a directed graph.

    Notes
    -----
    With V vertices and E edges, the time is O(E^1.5) plus the number of 4-cliques, and the memory is O(V + E).

    Examples
    --------
    >>> ties = pd.DataFrame({"source": list("abcc"), "target": list("bcad"), "sign": [1, -1, -1, 1]})
    >>> counts = gs.census(gs.simplify(gs.from_pandas(ties)))
    >>> counts[counts > 0].to_dict()
    {'wedge:+-': 2, 'triangle:+--': 1, 'paw:-+-+': 1}
    """
    family = Graphlets(max_size, induced)
    edges = checked(g, sign)
    with team_for(n_jobs) as team:
        motifs = family.count(edges, team)
    return pd.Series(family.present(motifs), index=family.rows.index, name="count")
