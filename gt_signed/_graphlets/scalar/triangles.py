r"""Triangles, each found once from its two lowest vertices.

  w
 / \       u < v < w: w is an upper neighbour that u and v share.
u---v
"""

from ..._jit.compile import Array, kernel
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import kinds, nothing


@kernel
def count_triangles(g: Adjacency, q: Array, work: Scratch, first: int, last: int, triangle: Array) -> None:
    on_plus = on_minus = nothing(q)
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            apexes = nothing(q)
            for k in range(shared(g, work, g.upper[v], g.start[v + 1])):
                apexes += kinds(q[work.near[k]], q[work.far[k]])
            on_plus, on_minus = on_plus + apexes * (1 - q[slot]), on_minus + apexes * q[slot]
        unmark(g, work, g.upper[u], g.start[u + 1])
    for kind in range(4):
        triangle[0, kind & 1, kind >> 1] += on_plus[kind]
        triangle[1, kind & 1, kind >> 1] += on_minus[kind]
