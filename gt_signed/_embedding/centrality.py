"""Who is central, when some ties are hostile."""

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from .._core.edges import Array, Edges
from .._core.guard import checked
from .._core.maps import Sign, vertex_map
from .._core.options import one_of
from .._core.spectra import TIE, leading


def centrality(g: Graph, sign: Sign = None, *, kind: str = "pn") -> VertexPropertyMap:
    """Return each vertex's centrality, as R's signnet defines it.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    kind
        ``"pn"`` is (I - (P - 2N) / (2n - 2))^-1 1 for the matrices P and N of positive and negative edges. An isolated
        vertex gets 1. ``"eigenvector"`` belongs to the adjacency matrix's eigenvalue of largest size, the positive one
        in a tie of signs, and is scaled so that its largest entry is 1. It is 0 outside one component, and a repeated
        eigenvalue is refused.

    References
    ----------
    M. Everett and S. Borgatti, "Networks containing negative ties", Social Networks 38 (2014), for PN.

    Examples
    --------
    >>> gs.centrality(gs.from_adjacency([[0, 1, -1], [1, 0, 0], [-1, 0, 0]])).a.round(2).tolist()
    [1.09, 1.27, 0.45]
    """
    one_of("kind", kind, ("pn", "eigenvector"))
    edges = checked(g, sign)
    return vertex_map(g, edges, _pn(edges) if kind == "pn" else _eigenvector(edges), "double")


def _pn(edges: Edges) -> Array:
    """The matrix's eigenvalues can reach -1, so each step goes half the way."""
    matrix, x = edges.matrix(np.where(edges.negative, -2, 1) / max(2 * edges.n - 2, 1)), np.ones(edges.n)
    while np.abs(step := 1 + matrix @ x - x).max(initial=0) > 1e-13:
        x += step / 2
    return x


def _eigenvector(edges: Edges) -> Array:
    if edges.m == 0:
        raise ValueError("The graph has no edges, so it has no eigenvector centrality. Use kind='pn'.")
    above, below = (leading(edges.matrix(side * edges.values), 2) for side in (1, -1))
    values, vectors = below if below[0][0] > above[0][0] * (1 + TIE) else above
    if values[0] - values[1] <= TIE * values[0]:
        raise ValueError(
            "The largest eigenvalue is repeated, so eigenvector centrality is not defined. "
            "Use kind='pn', or if the graph has several components, one of them."
        )
    return np.asarray(vectors[:, 0] / np.abs(vectors[:, 0]).max())
