"""Recognising weights that are correlations, whether the matrix is whole or its small entries were dropped.

The signs of correlations look balanced even for pure noise, so results on such a graph must carry a caution.
"""

import logging

import numpy as np
from graph_tool import Graph

from .._core.cautions import CORRELATIONS
from .._core.edges import Array, pair_keys
from .._core.history import record_correlations

# Triangles are tried among this many vertices, those with the most edges. Time and memory grow with its cube.
_N_TRIED_VERTICES = 150
# Rounding correlations to two decimals can push the determinant of a triangle this far below zero.
_DETERMINANT_SLACK = 0.03
# Two weights that differ by less than this are taken to be equal.
_TOLERANCE = 1e-6
# A rating scale has only a few different sizes. Measured correlations have at least this many, unless edges are few.
_MANY_SIZES = 10


def mark_correlations(g: Graph, u: Array, v: Array, weight: Array) -> None:
    """If the weights look like correlations, record that in the graph and tell the user."""
    if _are_correlations(g.num_vertices(), u, v, weight):
        record_correlations(g)
        logging.getLogger("gt_signed").warning(CORRELATIONS)


def _are_correlations(n: int, u: Array, v: Array, weight: Array) -> bool:
    """Decide whether weights look like correlations.

    They must be symmetric and lie between -1 and 1. That is enough if the diagonal of their matrix is all 1.
    Otherwise they must also take many values, and every triangle must be possible for correlations.
    """
    is_loop = u == v
    if n < 3 or is_loop.all() or not np.isfinite(weight).all():
        return False

    diagonal = np.zeros(n)
    diagonal[u[is_loop]] = weight[is_loop]
    has_unit_diagonal = np.allclose(diagonal, 1, atol=_TOLERANCE)
    if (diagonal > 0).all():
        # This turns covariances into correlations, so that they are recognised too.
        weight = weight / np.sqrt(diagonal[u] * diagonal[v])

    weight = weight[~is_loop]
    sizes = np.abs(weight)
    if sizes.max() > 1 + _TOLERANCE:
        return False
    if not has_unit_diagonal and not _look_measured(sizes):
        return False

    u = u[~is_loop]
    v = v[~is_loop]
    if not _is_symmetric(n, u, v, weight):
        return False
    return has_unit_diagonal or _triangles_are_possible(n, u, v, weight)


def _look_measured(sizes: Array) -> bool:
    """Whether sizes vary as measurements do, and not as the few steps of a rating scale."""
    enough_sizes = min(_MANY_SIZES, len(sizes) / 3)
    return bool(sizes.min() < 1 and len(np.unique(sizes)) >= enough_sizes)


def _is_symmetric(n: int, u: Array, v: Array, weight: Array) -> bool:
    """Whether all the edges between any two vertices have the same weight."""
    _, first_of_pair, pair = np.unique(pair_keys(u, v, n), return_index=True, return_inverse=True)
    return np.allclose(weight, weight[first_of_pair][pair], atol=_TOLERANCE)


def _triangles_are_possible(n: int, u: Array, v: Array, weight: Array) -> bool:
    """Whether the best-connected vertices have triangles, and the weights of each could be correlations.

    Three numbers can be the correlations of three variables only if the determinant of their 3 by 3 matrix is not
    negative.
    """
    matrix = _matrix_of_best_connected(n, u, v, weight)
    # At the place [i, j, k], these hold the three sides of the triangle of i, j and k.
    a = matrix[:, :, None]
    b = matrix[:, None, :]
    c = matrix[None, :, :]
    determinants = 1 + 2 * a * b * c - a * a - b * b - c * c

    # Where there is no triangle the determinant is NaN, for which both comparisons are false.
    some_possible = (determinants >= -_DETERMINANT_SLACK).any()
    some_impossible = (determinants < -_DETERMINANT_SLACK).any()
    return bool(some_possible and not some_impossible)


def _matrix_of_best_connected(n: int, u: Array, v: Array, weight: Array) -> Array:
    """Return the weights among the vertices that have the most edges, with NaN where there is no edge."""
    degrees = np.bincount(np.concatenate([u, v]), minlength=n)
    by_falling_degree = np.argsort(-degrees, kind="stable")
    rank = np.argsort(by_falling_degree)
    is_tried = (rank[u] < _N_TRIED_VERTICES) & (rank[v] < _N_TRIED_VERTICES)
    rows = rank[u[is_tried]]
    columns = rank[v[is_tried]]

    size = min(n, _N_TRIED_VERTICES)
    matrix = np.full((size, size), np.nan)
    matrix[rows, columns] = weight[is_tried]
    matrix[columns, rows] = weight[is_tried]
    return matrix
