r"""Squares, which are pairs of 2-paths with the same ends.

  v
 / \       With u the highest of the four vertices, each square is one such pair.
u   w      A new path u - v - w closes a square with every earlier path u - x - w. So it is enough to keep,
 \ /       for each w, how many paths of each kind have reached it.
  x
"""

import numpy as np

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, store
from ..adjacency import Adjacency
from .kinds import N_KINDS, add_outer, kinds, load_kinds, signs_of, zero_kinds, zero_pairs


@helper
def _close_squares(g: Adjacency, q: Array, earlier: Array, u: int, near: int) -> tuple[Vec, Vec]:
    """Follow the paths u - v - w that start with the slot `near`, and add them to `earlier`.

    Return the earlier paths that they meet, by kind: those met by a positive edge vw, and those met by a negative one.
    """
    met_by_plus = zero_kinds(q)
    met_by_minus = zero_kinds(q)
    q_uv = q[near]
    far = np.uint64(g.start[g.neighbour[near]])  # Numba need not test an unsigned index for being negative.
    while g.neighbour[far] != u:  # The list of v is sorted and holds u, so this visits the w below u.
        place = N_KINDS * np.int64(g.neighbour[far])
        q_vw = q[far]
        paths = load_kinds(earlier, (place,))
        met_by_plus += paths * (1 - q_vw)
        met_by_minus += paths * q_vw
        store(earlier, (place,), paths + kinds(q_uv, q_vw))
        far += np.uint64(1)
    return met_by_plus, met_by_minus


@helper
def _forget_paths(g: Adjacency, earlier: Array, u: int) -> None:
    """Walk the paths from u again, and set `earlier` back to zero at their ends."""
    zero = zero_kinds(earlier)
    for near in range(g.start[u], g.upper[u]):
        far = np.uint64(g.start[g.neighbour[near]])
        while g.neighbour[far] != u:
            place = N_KINDS * np.int64(g.neighbour[far])
            store(earlier, (place,), zero)
            far += np.uint64(1)


@kernel
def count_squares(g: Adjacency, q: Array, earlier: Array, first: int, last: int, square: Array) -> None:
    """Add to ``square[uv, vw, xw, ux]``.

    ``earlier[4 * w + kind]`` counts the paths from the current u to w. It must be all zero, and is left so.
    """
    surely_plus = zero_kinds(q)[0]  # These are the chances 0 and 1, as numbers of the type that `q` needs.
    surely_minus = surely_plus + 1
    pairs = zero_pairs(q)  # By the kind of the new path, and then by that of the earlier one.
    for u in range(first, last):
        n_below = g.upper[u] - g.start[u]
        if n_below < 2:
            continue
        for near in range(g.start[u], g.upper[u]):
            met_by_plus, met_by_minus = _close_squares(g, q, earlier, u, near)
            pairs = add_outer(pairs, kinds(q[near], surely_plus), met_by_plus)
            pairs = add_outer(pairs, kinds(q[near], surely_minus), met_by_minus)
        _forget_paths(g, earlier, u)

    for new_kind in range(N_KINDS):
        uv, vw = signs_of(new_kind)
        for earlier_kind in range(N_KINDS):
            ux, xw = signs_of(earlier_kind)
            square[uv, vw, xw, ux] += pairs[new_kind][earlier_kind]
