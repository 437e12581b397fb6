"""Coordinates in which friends lie together and foes apart."""

from itertools import pairwise

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from .._core.edges import Array, Edges, components
from .._core.guard import checked
from .._core.maps import Sign, vertex_map
from .._core.options import one_of, warn, whole_number
from .._core.spectra import TIE, leading
from .._core.text import counted
from .._nulls.solver import ridge_fit

_RIDGE = 0.5


def embed(g: Graph, sign: Sign = None, *, dim: int = 2, method: str = "laplacian") -> VertexPropertyMap:
    """Give each vertex coordinates, from the leading eigenvectors of a sparse matrix.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    dim
        The number of coordinates. To tell k camps apart, take k - 1.
    method
        ``"laplacian"`` takes the lowest eigenvectors of the normalised signed Laplacian I - D^-1/2 A D^-1/2.
        ``"stp"`` takes the highest of V^-1/2 (A - E) V^-1/2, where E is the mean of A under STP with a ridge, and V
        each vertex's summed variance plus the mean of those. That is better where some vertices are friendlier than
        others, and worse where one camp is much the larger.

    Returns
    -------
    VertexPropertyMap
        Of ``vector<double>``, which `plot_network` takes as `pos`. Each component is embedded on its own, so only
        positions within one can be compared. Isolated vertices, and coordinates that a component lacks, are 0. If the
        last eigenvalue ties with the next, the answer is one of many, and a warning says so.

    Examples
    --------
    >>> g = gs.balanced_reference(400, rng=0)
    >>> gs.embed(gs.simplify(g), dim=3).get_2d_array([0, 1, 2]).shape[0]
    3
    """
    one_of("method", method, ("laplacian", "stp"))
    edges, dim = checked(g, sign), whole_number("dim", dim, 1)
    found, tied = coordinates(edges, dim, method)
    if tied:
        warn(
            f"Eigenvalues {dim} and {dim + 1} are tied, so for {counted(tied, 'vertex', 'vertices')} this "
            "embedding is one of many that are equally good. Try another dim."
        )
    return vertex_map(g, edges, found, "double")


def coordinates(edges: Edges, dim: int, method: str) -> tuple[Array, int]:
    """Return a row for each vertex, and how many vertices lie in components where the last eigenvalue is tied."""
    values, scale = edges.values, edges.degree().astype(float)
    if method == "stp" and edges.m:
        constant, x = ridge_fit(edges.n, edges.u, edges.v, ~edges.negative, _RIDGE)
        mean = np.tanh((constant + x[edges.u] + x[edges.v]) / 2)
        values, scale = values - mean, edges.degree(1 - mean**2)
        scale += scale[scale > 0].mean()
    part = components(edges.n, edges.u, edges.v)
    order, bounds = np.argsort(part, kind="stable"), np.cumsum([0, *np.bincount(part)])
    matrix = edges.matrix(values / np.sqrt(scale[edges.u] * scale[edges.v]))[order][:, order]

    points, tied = np.zeros((edges.n, dim)), 0
    for first, last in pairwise(bounds):
        if last - first > 1:
            found, vectors = leading(matrix[first:last, first:last], dim + 1, 1e-8)
            points[order[first:last], : min(dim, len(found))] = vectors[:, :dim] * np.sqrt((last - first) / edges.n)
            tied += (last - first) * (len(found) > dim and found[-2] - found[-1] <= TIE * np.abs(found).max())
    return points, int(tied)
