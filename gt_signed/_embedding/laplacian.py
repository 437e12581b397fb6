"""The signed Laplacian, as a matrix for the user."""

import numpy as np
from graph_tool import Graph
from scipy.sparse import csr_array

from .._graph.guard import checked_with_sizes
from .._graph.maps import Sign
from .._numerics.sparse import from_entries


def laplacian(
    g: Graph, sign: Sign = None, *, weighted: bool = False, weight: Sign = None, norm: bool = False
) -> csr_array:
    """Return the signed Laplacian D - A.

    A is the signed adjacency matrix. D is diagonal, and holds each vertex's number of edges, whatever their signs.
    ``graph_tool.spectral.laplacian`` puts the sum of the signs there, which gives another matrix.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        The signs, or the name of their map. The default is ``g.ep.sign``.
    weighted : bool, default False
        Whether A holds the weights, and D the sums of their sizes. Unless `weight` is given, the sizes are those of
        `sign`, which then defaults to ``g.ep.weight``.
    weight : EdgePropertyMap or str, optional
        The sizes. Giving them turns `weighted` on. If some are negative and `sign` is not given, they give the signs
        too.
    norm : bool, default False
        Whether to return the normalised Laplacian, I - D^-1/2 A D^-1/2. A vertex without edges has a row of zeros.

    Returns
    -------
    scipy.sparse.csr_array
        A symmetric matrix of floats. It has a row for each vertex, in the order of ``g.get_vertices()``.

    See Also
    --------
    embed : Coordinates from the eigenvectors of the normalised Laplacian.
    is_balanced : Whether the graph is balanced, without eigenvalues.

    Notes
    -----
    No eigenvalue is negative. The eigenvalue 0 occurs once for each balanced component.

    References
    ----------
    Kunegis, Schmidt, Lommatzsch, Lerner, De Luca and Albayrak (2010). Spectral analysis of signed graphs for
    clustering, prediction and visualization. SIAM International Conference on Data Mining, 559-570.

    Examples
    --------
    >>> g = gs.from_adjacency([[0, 1, -1], [1, 0, 0], [-1, 0, 0]])
    >>> gs.laplacian(g).toarray().tolist()
    [[2.0, -1.0, 1.0], [-1.0, 1.0, 0.0], [1.0, 0.0, 1.0]]
    """
    edges = checked_with_sizes(g, sign, weighted, weight)
    values = edges.values
    degree = edges.degree(np.abs(values))
    connected = np.flatnonzero(degree)
    diagonal = degree[connected].astype(float)
    if norm:
        root = np.sqrt(degree)
        values = values / (root[edges.u] * root[edges.v])
        diagonal = np.ones(len(connected))
    return from_entries(diagonal, connected, connected, (edges.n, edges.n)) - edges.matrix(values)
