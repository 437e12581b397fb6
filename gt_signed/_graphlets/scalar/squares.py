r"""Squares: pairs of 2-paths with the same ends.

  v
 / \       With u the highest of the four vertices, each square is one such pair.
u   w      A new path u - v - w closes a square with every earlier path from u to w, so it is enough to keep
 \ /       for each w how many of each kind there have been.
  v'
"""

import numpy as np

from ..._jit.compile import Array, kernel
from ..._jit.vector import store
from ..adjacency import Adjacency
from .kinds import add_outer, kinds, load_kinds, nothing


@kernel
def count_squares(g: Adjacency, q: Array, earlier: Array, first: int, last: int, square: Array) -> None:
    """`earlier` is four zeros for each vertex, end to end, and is left so."""
    zero = nothing(q)
    never, pairs = zero[0], (zero, zero, zero, zero)
    for u in range(first, last):
        if g.upper[u] - g.start[u] < 2:
            continue
        for near in range(g.start[u], g.upper[u]):
            then_plus = then_minus = zero
            x, far = q[near], np.uint64(g.start[g.neighbour[near]])
            while g.neighbour[far] != u:
                w, y = 4 * np.int64(g.neighbour[far]), q[far]
                seen = load_kinds(earlier, (w,))
                then_plus, then_minus = then_plus + seen * (1 - y), then_minus + seen * y
                store(earlier, (w,), seen + kinds(x, y))
                far += np.uint64(1)
            pairs = add_outer(add_outer(pairs, kinds(x, never), then_plus), kinds(x, never + 1), then_minus)
        for near in range(g.start[u], g.upper[u]):
            far = np.uint64(g.start[g.neighbour[near]])
            while g.neighbour[far] != u:
                store(earlier, (4 * np.int64(g.neighbour[far]),), zero)
                far += np.uint64(1)
    for kind in range(4):
        for other in range(4):
            square[kind >> 1, kind & 1, other & 1, other >> 1] += pairs[kind][other]
