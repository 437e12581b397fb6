"""Ranks that explain who is signed how."""

from graph_tool import Graph, VertexPropertyMap

from .._graph.guard import checked
from .._graph.maps import Sign, vertex_map
from .._nulls.solver import ridge_fit

_RIDGE = 0.5  # Without a penalty, a vertex whose arcs all agree would get an infinite rank.
_SOURCE_FACTOR = -1.0  # The source's rank is subtracted from the target's.


def status(g: Graph, sign: Sign = None) -> VertexPropertyMap:
    """Fit each vertex's status: positive arcs tend to point up in rank, and negative ones down.

    The model is logit p = c + s_target - s_source, where p is an arc's chance of being positive and s is status. A
    ridge penalty of 0.5 keeps the ranks finite, and near 0 for vertices with few arcs.

    Any directed graph gets ranks from this. `status_test` says whether status matters.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple directed graph.
    sign : EdgePropertyMap or str, optional
        The signs, by default ``g.ep.sign``.

    Returns
    -------
    VertexPropertyMap
        Each vertex's status, in log-odds. Higher values are higher ranks.

    See Also
    --------
    status_test : Whether those who are rated highly rate others lower.
    triad_significance : Which directed triangles are more or less common than by chance.

    References
    ----------
    J. Leskovec, D. Huttenlocher and J. Kleinberg, "Signed networks in social media", CHI 2010, for the theory.

    Examples
    --------
    >>> ties = pd.DataFrame({"source": list("abcc"), "target": list("bcab"), "sign": [1, 1, -1, -1]})
    >>> gs.status(gs.from_pandas(ties)).a.argsort().tolist()
    [0, 1, 2]
    """
    edges = checked(g, sign, directed=True)
    _, ranks = ridge_fit(edges.n, edges.u, edges.v, ~edges.negative, _RIDGE, _SOURCE_FACTOR)
    return vertex_map(g, edges, ranks, "double")
