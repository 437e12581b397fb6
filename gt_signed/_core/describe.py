"""First facts about a signed graph."""

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from .edges import Array, Edges
from .guard import checked
from .maps import Sign, vertex_map


def signed_degrees(g: Graph, sign: Sign = None) -> tuple[VertexPropertyMap, VertexPropertyMap]:
    """Return each vertex's positive and negative degree, as two ``int64_t`` maps.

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

    Returns
    -------
    Series
        ``vertices``, ``edges``, ``density``, ``positive_ratio`` and ``degree_correlation``, which is Pearson's r
        between the vertices' positive and negative degrees. A ratio that has no value is NaN.

    Examples
    --------
    >>> gs.summary(gs.edge_copying(100, rng=0))["vertices"]
    100
    """
    edges = checked(g, sign)
    figures = {
        "vertices": edges.n,
        "edges": edges.m,
        "density": 2 * edges.m / (edges.n * (edges.n - 1)) if edges.n > 1 else np.nan,
        "positive_ratio": float(np.mean(~edges.negative)) if edges.m else np.nan,
        "degree_correlation": correlation(*degree_pair(edges)),
    }
    return pd.Series(figures, dtype=object)  # Counts stay integers.


def degree_pair(edges: Edges) -> tuple[Array, Array]:
    negative = edges.degree(edges.negative).astype(np.int64)
    return edges.degree() - negative, negative


def z_scores(excess: Array, std: Array) -> Array:
    """Divide, with no floor under the deviation: where it is 0, z is NaN for no excess and infinite otherwise."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(excess / std)


def correlation(a: Array, b: Array) -> float:
    return float(np.corrcoef(a, b)[0, 1]) if len(a) and np.ptp(a) and np.ptp(b) else np.nan
