"""Coordinates in which friends lie together and foes apart."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from graph_tool import Graph, VertexPropertyMap
from scipy.sparse import csr_array

from .._base.options import one_of, warn, whole_number
from .._base.text import counted
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import Sign, vertex_map
from .._nulls.solver import ridge_fit
from .._numerics.arrays import Array, components
from .._numerics.spectra import TIE, leading

_RIDGE = 0.5  # The penalty that keeps a vertex's friendliness finite when all its edges have one sign.
_TOLERANCE = 1e-8  # Of the eigenvalues. It is finer than `TIE`, so that ties between them can be seen.


def embed(g: Graph, sign: Sign = None, *, dim: int = 2, method: str = "laplacian") -> VertexPropertyMap:
    """Give each vertex coordinates, from the leading eigenvectors of a sparse matrix.

    Parameters
    ----------
    g : Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        The signs, or the name of their map. The default is ``g.ep.sign``.
    dim : int, default 2
        The number of coordinates. To tell k camps apart, take k - 1.
    method : {"laplacian", "stp"}, default "laplacian"
        Which matrix to use. ``"stp"`` is better where some vertices are friendlier than others, and worse where one
        camp is much the larger. The Notes define both.

    Returns
    -------
    VertexPropertyMap
        Of ``vector<double>``, which `plot_network` takes as `pos`. Each component is embedded on its own, so only
        positions within one can be compared. Isolated vertices, and coordinates that a component lacks, are 0. If the
        last eigenvalue ties with the next, the answer is one of many, and a warning says so.

    See Also
    --------
    frustration : A split of the vertices into camps.
    plot_network : Draws a graph at these coordinates.

    Notes
    -----
    Let A be the signed adjacency matrix, and let D hold the degrees. ``"laplacian"`` takes the lowest eigenvectors of
    the normalised signed Laplacian I - D^-1/2 A D^-1/2.

    ``"stp"`` takes the highest eigenvectors of V^-1/2 (A - E) V^-1/2. Here E is the mean of A under STP with a ridge.
    V holds the summed variance of each vertex's signs, plus the mean of those sums.

    Examples
    --------
    >>> g = gs.balanced_reference(400, rng=0)
    >>> gs.embed(gs.simplify(g), dim=3).get_2d_array([0, 1, 2]).shape[0]
    3
    """
    one_of("method", method, ("laplacian", "stp"))
    edges = checked(g, sign)
    dim = whole_number("dim", dim, 1)
    embedding = coordinates(edges, dim, method)
    if embedding.n_ambiguous:
        vertices = counted(embedding.n_ambiguous, "vertex", "vertices")
        warn(
            f"Eigenvalues {dim} and {dim + 1} are tied, so for {vertices} this "
            "embedding is one of many that are equally good. Try another dim."
        )
    return vertex_map(g, edges, embedding.points, "double")


class Embedding(NamedTuple):
    points: Array  # A row for each vertex.
    n_ambiguous: int  # The vertices of those components in which the last eigenvalue ties with the next.


def coordinates(edges: Edges, dim: int, method: str) -> Embedding:
    """Embed each component on its own."""
    matrix = _stp_matrix(edges) if method == "stp" and edges.m else _laplacian_matrix(edges)

    # With the vertices sorted by component, each component is a block on the diagonal.
    component = components(edges.n, edges.u, edges.v)
    order = np.argsort(component, kind="stable")
    matrix = matrix[order][:, order]
    block_bounds = np.cumsum([0, *np.bincount(component)])

    points = np.zeros((edges.n, dim))
    n_ambiguous = 0
    for start, end in pairwise(block_bounds):
        size = int(end - start)
        if size == 1:
            continue
        # One more eigenvalue than we need shows whether the last one is tied.
        values, vectors = leading(matrix[start:end, start:end], dim + 1, _TOLERANCE)
        n_found = min(dim, len(values))
        # A vector of length 1 has larger entries in a smaller component. This factor gives all components one spread.
        points[order[start:end], :n_found] = vectors[:, :n_found] * np.sqrt(size / edges.n)
        if len(values) > dim and values[-2] - values[-1] <= TIE * np.abs(values).max():
            n_ambiguous += size
    return Embedding(points, n_ambiguous)


def _laplacian_matrix(edges: Edges) -> csr_array:
    """Return D^-1/2 A D^-1/2. Its highest eigenvectors are the lowest of the normalised Laplacian."""
    return _normalised(edges, edges.values, edges.degree().astype(float))


def _stp_matrix(edges: Edges) -> csr_array:
    """Return V^-1/2 (A - E) V^-1/2, which holds what the vertices' friendliness does not explain."""
    constant, friendliness = ridge_fit(edges.n, edges.u, edges.v, ~edges.negative, _RIDGE)
    log_odds = constant + friendliness[edges.u] + friendliness[edges.v]
    expected_sign = np.tanh(log_odds / 2)
    variance = edges.degree(1 - expected_sign**2)
    # Adding the mean keeps vertices with little variance from taking over the eigenvectors.
    variance += variance[variance > 0].mean()
    return _normalised(edges, edges.values - expected_sign, variance)


def _normalised(edges: Edges, edge_values: Array, vertex_scale: Array) -> csr_array:
    return edges.matrix(edge_values / np.sqrt(vertex_scale[edges.u] * vertex_scale[edges.v]))
