"""Ranks that explain who is signed how."""

from graph_tool import Graph, VertexPropertyMap

from .._core.guard import checked
from .._core.maps import Sign, vertex_map
from .._nulls.solver import ridge_fit

_RIDGE = 0.5


def status(g: Graph, sign: Sign = None) -> VertexPropertyMap:
    """Fit each vertex's status: positive arcs tend to point up in rank, and negative ones down.

    The model is logit p = c + s_target - s_source for an arc's chance of being positive. A ridge of 0.5 keeps ranks
    finite, and near 0 for vertices with few arcs. Whether status matters is for `triad_significance` to say.

    Parameters
    ----------
    g, sign
        A simple directed graph and its signs.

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
    return vertex_map(g, edges, ridge_fit(edges.n, edges.u, edges.v, ~edges.negative, _RIDGE, -1.0)[1], "double")
