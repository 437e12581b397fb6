"""Roles: one idea that takes the sign models beyond plain undirected graphs.

Give each end of an edge a role, and split each vertex into a copy for each of its roles. A model that keeps the signed
degrees of the split graph then keeps each vertex's signed degree in each role.
"""

from dataclasses import replace

import numpy as np

from .._core.edges import Array, Edges


def split_by_roles(edges: Edges, at_u: Array, at_v: Array) -> Edges:
    size = int(max(at_u.max(initial=0), at_v.max(initial=0))) + 1
    copies, ends = np.unique(np.concatenate([edges.u * size + at_u, edges.v * size + at_v]), return_inverse=True)
    return replace(edges, u=ends[: edges.m], v=ends[edges.m :], vertex_index=copies // size)
