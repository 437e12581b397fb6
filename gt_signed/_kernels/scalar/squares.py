r"""Squares: pairs of 2-paths with the same ends.

       v
      / \
     u   w      With u the highest of the four vertices, each square is one such pair.
      \ /
       v'
"""

from ..adjacency import Adjacency
from ..jit import Array, kernel
from ..walks import Scratch, group_paths
from .kinds import add_pairs, nothing


@kernel
def count_squares(g: Adjacency, q: Array, work: Scratch, first: int, last: int, square: Array) -> None:
    zero = nothing(q)
    pairs = (zero, zero, zero, zero)
    for u in range(first, last):
        if g.upper[u] - g.start[u] > 1:
            for group in range(group_paths(g, work, u)):
                pairs = add_pairs(q, work, work.bounds[group], work.bounds[group + 1], pairs)
    for kind in range(4):
        for other in range(4):
            square[kind >> 1, kind & 1, other & 1, other >> 1] += pairs[kind][other]
