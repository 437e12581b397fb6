"""Checking a lower bound on the frustration index. Nothing here trusts the search that found it.

Two camps frustrate an edge of every cycle with an odd number of negative edges. Any number of camps frustrate an edge
of every cycle with exactly one. Call those cycles *unbalanced*.

A *certificate* gives each of some unbalanced cycles a *share* of 0 or more. An edge's *load* is the sum of the shares
of its cycles, and its *overload* is the part of the load beyond its size. The edges that a split frustrates meet every
cycle, so their loads add up to at least the sum of the shares. The split costs at least that, less all overloads.
"""

import numpy as np
from scipy.sparse import csr_array

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.sparse import from_entries

_LARGEST_SUM = 2.0**62  # Sums below this fit in 64-bit integers.


def certified_bound(edges: Edges, cycles: csr_array, share: Array, two_camps: bool) -> int:
    """Return the bound that a certificate proves. `cycles` has a row for each cycle, and a column for each edge.

    Sizes and shares are rounded down to whole numbers first, so that the sums have no rounding error at all.
    """
    if not _are_unbalanced_cycles(edges, cycles, two_camps):
        raise RuntimeError("The lower bound on the frustration index failed its check. Please report this as a bug.")
    is_usable = (share >= 0).all() and (cycles.T @ share).sum() < _LARGEST_SUM  # NaN fails this too.
    if not is_usable:
        return 0
    whole_share = np.floor(share).astype(np.int64)
    size = np.floor(np.abs(edges.values)).astype(np.int64)
    whole_cycles = csr_array((cycles.data.astype(np.int64), cycles.indices, cycles.indptr), shape=cycles.shape)
    load = whole_cycles.T @ whole_share
    overload = np.maximum(load - size, 0)
    return max(0, int(whole_share.sum()) - int(overload.sum()))


def _are_unbalanced_cycles(edges: Edges, cycles: csr_array, two_camps: bool) -> bool:
    """Edges that meet each vertex an even number of times fall into cycles. If the signs fit, one is unbalanced."""
    rows = np.tile(np.arange(edges.m), 2)
    ends = from_entries(np.ones(2 * edges.m), rows, np.concatenate([edges.u, edges.v]), (edges.m, edges.n))
    is_closed = not ((cycles @ ends).data % 2).any()
    n_negative = cycles @ edges.negative.astype(float)
    if two_camps:
        n_negative %= 2
    return bool(is_closed and (n_negative == 1).all())
