r"""Wedges and stars: the pairs and triples of edges at a vertex.

\ | /      Take the edges in turn. The triples that end at an edge are the pairs before it, and the pairs that
 \|/       end there are the single edges before it. Nothing is divided, so no step is larger than the answer.
  u
"""

from ..._jit.compile import Array, kernel
from ..._jit.vector import vector_of
from ..adjacency import Adjacency
from .kinds import nothing


@kernel
def count_stars(g: Adjacency, q: Array, first: int, last: int, wedge: Array, star: Array) -> None:
    all_pairs = then_plus = then_minus = nothing(q)
    for u in range(first, last):
        pairs = nothing(q)
        plus = minus = pairs[0]
        for slot in range(g.start[u], g.start[u + 1]):
            x = q[slot]
            then_plus, then_minus = then_plus + pairs * (1 - x), then_minus + pairs * x
            pairs += vector_of((plus, plus, minus, minus)) * vector_of((1 - x, x, 1 - x, x))
            plus, minus = plus + (1 - x), minus + x
        all_pairs += pairs
    for kind in range(4):
        wedge[kind >> 1, kind & 1] += all_pairs[kind]
        star[kind >> 1, kind & 1, 0] += then_plus[kind]
        star[kind >> 1, kind & 1, 1] += then_minus[kind]
