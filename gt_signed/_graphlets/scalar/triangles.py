r"""Triangles, each found once from its two lowest vertices.

  w
 / \       With u < v < w, the apex w is an upper neighbour that u and v share.
u---v
"""

from ..._jit.compile import Array, kernel
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import MINUS, N_KINDS, PLUS, kinds, signs_of, zero_kinds


@kernel
def count_triangles(g: Adjacency, q: Array, work: Scratch, first: int, last: int, triangle: Array) -> None:
    """Add to ``triangle[uv, vw, uw]``. Every vector is by the kind of the path u - w - v."""
    on_plus = zero_kinds(q)  # The triangles in which uv is positive.
    on_minus = zero_kinds(q)
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            n_apexes = shared(g, work, g.upper[v], g.start[v + 1])
            apexes = zero_kinds(q)
            for k in range(n_apexes):
                apexes += kinds(q[work.near[k]], q[work.far[k]])
            on_plus += apexes * (1 - q[slot])
            on_minus += apexes * q[slot]
        unmark(g, work, g.upper[u], g.start[u + 1])

    for kind in range(N_KINDS):
        uw, vw = signs_of(kind)
        triangle[PLUS, vw, uw] += on_plus[kind]
        triangle[MINUS, vw, uw] += on_minus[kind]
