"""Who is central, when some ties are hostile."""

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from .._base.options import one_of
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import Sign, vertex_map
from .._numerics.arrays import Array
from .._numerics.spectra import TIE, leading

_PN_PRECISION = 1e-13  # The scores are near 1, so this is not far above the rounding of floats.


def centrality(g: Graph, sign: Sign = None, *, kind: str = "pn") -> VertexPropertyMap:
    """Return each vertex's centrality, as R's signnet defines it.

    Parameters
    ----------
    g : Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        The signs, or the name of their map. The default is ``g.ep.sign``.
    kind : {"pn", "eigenvector"}, default "pn"
        Which centrality to compute. The Notes define both.

    Returns
    -------
    VertexPropertyMap
        A number for each vertex.

    See Also
    --------
    embed : Several coordinates for each vertex.
    polarization : How far each vertex's closeness to others goes with friendship.

    Notes
    -----
    ``"pn"`` is (I - (P - 2N) / (2n - 2))^-1 1, where P and N are the matrices of the positive and of the negative
    edges, and n is the number of vertices. An isolated vertex gets 1.

    ``"eigenvector"`` belongs to the adjacency matrix's eigenvalue of largest size. If a positive and a negative one are
    equally large, the positive one is taken. The vector is scaled so that its largest entry is 1. It is 0 outside one
    component, and a repeated eigenvalue is refused.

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
    scores = _pn_centrality(edges) if kind == "pn" else _eigenvector_centrality(edges)
    return vertex_map(g, edges, scores, "double")


def _pn_centrality(edges: Edges) -> Array:
    """Solve x = 1 + M x for M = (P - 2N) / (2n - 2), by moving x towards the right side again and again."""
    divisor = max(2 * edges.n - 2, 1)
    matrix = edges.matrix(np.where(edges.negative, -2, 1) / divisor)
    scores = np.ones(edges.n)
    while True:
        step = 1 + matrix @ scores - scores
        if np.abs(step).max(initial=0) <= _PN_PRECISION:
            return scores
        # M can have the eigenvalue -1. Whole steps would then swing back and forth for ever.
        scores += step / 2


def _eigenvector_centrality(edges: Edges) -> Array:
    if edges.m == 0:
        raise ValueError("The graph has no edges, so it has no eigenvector centrality. Use kind='pn'.")

    # The eigenvalue of largest size is the highest or the lowest. The lowest is the highest of the negated matrix.
    values, vectors = leading(edges.matrix(edges.values), 2)
    negated_values, negated_vectors = leading(edges.matrix(-edges.values), 2)
    if negated_values[0] > values[0] * (1 + TIE):
        values = negated_values
        vectors = negated_vectors

    if values[0] - values[1] <= TIE * values[0]:
        raise ValueError(
            "The largest eigenvalue is repeated, so eigenvector centrality is not defined. "
            "Use kind='pn', or if the graph has several components, one of them."
        )
    vector = vectors[:, 0]
    return np.asarray(vector / np.abs(vector).max())
