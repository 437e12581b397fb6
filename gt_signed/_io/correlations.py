"""Recognising a correlation matrix, whole or thresholded, among weighted graphs."""

import logging

import numpy as np
from graph_tool import Graph

from .._core.cautions import CORRELATIONS
from .._core.edges import Array, pair_keys
from .._core.history import record_correlations

_CORE = 150  # The vertices, largest first, among which triangles are tried.
_SLACK = 0.03  # What rounding to two decimals can do to a determinant.


def mark_correlations(g: Graph, u: Array, v: Array, weight: Array) -> None:
    if _are_correlations(g.num_vertices(), u, v, weight):
        record_correlations(g)
        logging.getLogger("gt_signed").warning(CORRELATIONS)


def _are_correlations(n: int, u: Array, v: Array, weight: Array) -> bool:
    """Symmetric values within 1 are correlations if the diagonal is 1, or if they vary and every triangle allows it.

    A positive diagonal is scaled to 1 first, so that covariances are recognised too.
    """
    loop, scale = u == v, np.zeros(n)
    scale[u[loop]] = weight[loop]
    if n < 3 or loop.all() or not np.isfinite(weight).all():
        return False
    unit = np.allclose(scale, 1, atol=1e-6)
    if (scale > 0).all():
        weight = weight / np.sqrt(scale[u] * scale[v])
    size = np.abs(weight[~loop])
    if size.max() > 1 + 1e-6 or not (unit or (size.min() < 1 and len(np.unique(size)) >= min(10, len(size) / 3))):
        return False
    u, v, weight = u[~loop], v[~loop], weight[~loop]
    _, first, pair = np.unique(pair_keys(u, v, n), return_index=True, return_inverse=True)
    if not np.allclose(weight, weight[first][pair], atol=1e-6):
        return False
    if unit:
        return True
    rank = np.argsort(np.argsort(-np.bincount(np.concatenate([u, v]), minlength=n), kind="stable"))
    inside, r = (rank[u] < _CORE) & (rank[v] < _CORE), np.full((min(n, _CORE),) * 2, np.nan)
    r[rank[u[inside]], rank[v[inside]]] = r[rank[v[inside]], rank[u[inside]]] = weight[inside]
    a, b, c = r[:, :, None], r[:, None, :], r[None, :, :]
    determinants = 1 + 2 * a * b * c - a * a - b * b - c * c  # NaN where there is no triangle.
    return bool((determinants >= -_SLACK).any() and not (determinants < -_SLACK).any())
