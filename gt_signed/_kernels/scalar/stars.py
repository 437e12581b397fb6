r"""Wedges and stars: the pairs and triples of edges at a vertex.

\ | /      Take the edges in turn. The triples that end at an edge are the pairs before it, and the pairs that
 \|/       end there are the single edges before it. Nothing is divided, so no step is larger than the answer.
  u
"""

from ..adjacency import Adjacency
from ..jit import Array, kernel
from ..walks import Scratch
from .kinds import add, kinds, nothing


@kernel
def count_stars(g: Adjacency, q: Array, _work: Scratch, first: int, last: int, wedge: Array, star: Array) -> None:
    all_pairs = then_plus = then_minus = nothing(q)
    for u in range(first, last):
        pairs = nothing(q)
        plus = minus = pairs[0]
        for slot in range(g.start[u], g.start[u + 1]):
            x = q[slot]
            then_plus, then_minus = add(then_plus, pairs, 1 - x), add(then_minus, pairs, x)
            pairs = add(add(pairs, kinds(0, x), plus), kinds(1, x), minus)
            plus, minus = plus + (1 - x), minus + x
        all_pairs = add(all_pairs, pairs, 1)
    for kind in range(4):
        wedge[kind >> 1, kind & 1] += all_pairs[kind]
        star[kind >> 1, kind & 1, 0] += then_plus[kind]
        star[kind >> 1, kind & 1, 1] += then_minus[kind]
