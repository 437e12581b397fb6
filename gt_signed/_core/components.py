"""Connected components of edges held as arrays, which need no graph to be built."""

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from .edges import Array


def components(n: int, u: Array, v: Array, *, strong: bool = False) -> Array:
    """Return each vertex's component. With `strong`, edges are arcs from u to v."""
    if len(u) == 0:
        return np.arange(n)
    links = scipy.sparse.coo_matrix((np.ones(len(u)), (u, v)), shape=(n, n))
    links.has_canonical_format = True  # This spares a sort. No caller repeats an edge, and order doesn't matter.
    return np.asarray(connected_components(links.tocsr(), connection="strong" if strong else "weak")[1])
