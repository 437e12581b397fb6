"""The edges whose sign the signed degrees leave no choice about."""

import numpy as np

from .._core.edges import Array, Edges, components


def free_edges(edges: Edges, group: "Array | None" = None) -> Array:
    """Return a mask of the edges that can have a probability other than 0 or 1.

    `group` numbers sets of edges that must each keep their total as well. A set with one sign among its free edges
    fixes those, which can fix others in turn.
    """
    free = _on_alternating_walk(edges.n, edges.u, edges.v, edges.negative)
    while group is not None:
        size = np.bincount(group, free)
        negative = np.bincount(group, free & edges.negative)
        fixed = free & ((negative == 0) | (negative == size))[group]
        if not fixed.any():
            break
        rest = np.flatnonzero(free & ~fixed)
        free[:] = False
        free[rest] = _on_alternating_walk(edges.n, edges.u[rest], edges.v[rest], edges.negative[rest])
    return free


def _on_alternating_walk(n: int, u: Array, v: Array, negative: Array) -> Array:
    """Return which edges lie on a closed walk of alternating signs, along which probability can be shifted.

    Give each vertex a left and a right copy. Positive edges lead from left to right and negative ones back, so such a
    walk is a directed cycle, and an edge is on one when both ends of its arc share a strong component.
    """
    leave, enter = np.where(negative, n, 0), np.where(negative, 0, n)
    tails, heads = np.concatenate([u + leave, v + leave]), np.concatenate([v + enter, u + enter])
    component = components(2 * n, tails, heads, strong=True)
    return np.asarray(component[u] == component[v + n])
