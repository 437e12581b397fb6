"""Finding the edges whose sign the signed degrees leave no choice about.

Such an edge is called forced, and any other edge is free. For example, if a vertex has no negative edge, then all its
edges are forced to be positive.
"""

import numpy as np

from .._graph.edges import Edges
from .._numerics.arrays import Array, components


def free_edges(edges: Edges, group: Array | None = None) -> Array:
    """Return a mask of the free edges, which are those whose chance of being negative can be other than 0 or 1.

    `group` numbers sets of edges, each of which must keep its number of negative edges as well. If the free edges of a
    set all have one sign, they are forced. That can force other edges in turn.
    """
    free = _on_alternating_walk(edges.n, edges.u, edges.v, edges.negative)
    if group is None:
        return free

    while True:
        n_free = np.bincount(group, weights=free)
        n_free_negative = np.bincount(group, weights=free & edges.negative)
        has_one_sign = (n_free_negative == 0) | (n_free_negative == n_free)
        newly_forced = free & has_one_sign[group]
        if not newly_forced.any():
            return free
        rest = np.flatnonzero(free & ~newly_forced)
        free[:] = False
        free[rest] = _on_alternating_walk(edges.n, edges.u[rest], edges.v[rest], edges.negative[rest])


def _on_alternating_walk(n: int, u: Array, v: Array, negative: Array) -> Array:
    """Return which edges lie on a closed walk of alternating signs, along which probability can be shifted.

    Give each vertex v a left copy, numbered v, and a right copy, numbered v + n. Positive edges lead from left to
    right, and negative ones lead back. An alternating walk is then a directed cycle, and an edge is on one when both
    ends of its arc are in the same strong component.
    """
    tail_offset = np.where(negative, n, 0)
    head_offset = np.where(negative, 0, n)
    # An edge can be walked either way, so it gives an arc from u to v and an arc from v to u.
    tails = np.concatenate([u + tail_offset, v + tail_offset])
    heads = np.concatenate([v + head_offset, u + head_offset])
    component = components(2 * n, tails, heads, strong=True)
    # Whatever its sign, one of the two arcs of an edge joins the left copy of u with the right copy of v.
    return np.asarray(component[u] == component[v + n])
