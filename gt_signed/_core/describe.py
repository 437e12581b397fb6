"""First facts about a signed graph."""

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from .edges import Array, Edges
from .guard import checked
from .maps import Sign, vertex_map


def signed_degrees(g: Graph, sign: Sign = None) -> tuple[VertexPropertyMap, VertexPropertyMap]:
    """Return each vertex's positive and negative degree.

    Parameters
    ----------
    g : Graph
        A simple undirected graph, or a view of one.
    sign : EdgePropertyMap or str, optional
        The signs, as a map or its name. The default is ``g.ep.sign``.

    Returns
    -------
    positive : VertexPropertyMap
        The number of positive edges at each vertex, in an ``int64_t`` map.
    negative : VertexPropertyMap
        The number of negative edges at each vertex, in an ``int64_t`` map.

    See Also
    --------
    plot_degrees : Draws one degree against the other.
    summary : Gives the correlation between the two degrees.

    Examples
    --------
    >>> g = gs.edge_copying(100, rng=0)
    >>> positive, negative = gs.signed_degrees(g)
    >>> int(positive.a.sum() + negative.a.sum()) == 2 * g.num_edges()
    True
    """
    edges = checked(g, sign)
    positive, negative = degree_pair(edges)
    return vertex_map(g, edges, positive, "int64_t"), vertex_map(g, edges, negative, "int64_t")


def summary(g: Graph, sign: Sign = None) -> pd.Series:
    """Return the figures of the paper's table of networks.

    Parameters
    ----------
    g : Graph
        A simple undirected graph, or a view of one.
    sign : EdgePropertyMap or str, optional
        The signs, as a map or its name. The default is ``g.ep.sign``.

    Returns
    -------
    pandas.Series
        ``vertices``, ``edges``, ``density``, ``positive_ratio`` and ``degree_correlation``, which is Pearson's r
        between the vertices' positive and negative degrees. A ratio that has no value is NaN.

    See Also
    --------
    signed_degrees : Gives each vertex's positive and negative degree.

    Examples
    --------
    >>> gs.summary(gs.edge_copying(100, rng=0))["vertices"]
    100
    """
    edges = checked(g, sign)
    positive_degree, negative_degree = degree_pair(edges)
    figures = {
        "vertices": edges.n,
        "edges": edges.m,
        "density": _ratio(edges.m, edges.n * (edges.n - 1) // 2),
        "positive_ratio": _ratio(int((~edges.negative).sum()), edges.m),
        "degree_correlation": correlation(positive_degree, negative_degree),
    }
    return pd.Series(figures, dtype=object)  # With this type the counts stay integers.


def _ratio(part: int, whole: int) -> float:
    return part / whole if whole else np.nan


def degree_pair(edges: Edges) -> tuple[Array, Array]:
    """Return each vertex's positive degree, and its negative degree."""
    negative = edges.degree(edges.negative).astype(np.int64)
    positive = edges.degree() - negative
    return positive, negative


def z_scores(excess: Array, std: Array) -> Array:
    """Divide the excess over the mean by the standard deviation.

    There is no floor under the deviation. Where it is 0, z is NaN if there is no excess, and infinite otherwise.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(excess / std)


def correlation(a: Array, b: Array) -> float:
    """Return Pearson's r. It is NaN if there are no values, or if either array is constant."""
    if len(a) == 0 or np.ptp(a) == 0 or np.ptp(b) == 0:
        return np.nan
    return float(np.corrcoef(a, b)[0, 1])
