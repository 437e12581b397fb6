r"""Wedges and stars, which are the pairs and the triples of edges at a vertex.

\ | /      Take the edges of u in turn. The triples that end at an edge are the pairs before it, and the pairs that
 \|/       end there are the single edges before it. Nothing is divided, so no step is larger than the answer.
  u
"""

from ..._jit.compile import Array, kernel
from ..._jit.vector import vector_of
from ..adjacency import Adjacency
from .kinds import MINUS, N_KINDS, PLUS, signs_of, zero_kinds


@kernel
def count_stars(g: Adjacency, q: Array, first: int, last: int, wedge: Array, star: Array) -> None:
    """Add the wedges and stars at each vertex to their tallies. Every vector is by the kind of a pair of edges."""
    wedges = zero_kinds(q)
    stars_ending_plus = zero_kinds(q)
    stars_ending_minus = zero_kinds(q)
    for u in range(first, last):
        # What the edges of u have formed so far.
        pairs = zero_kinds(q)
        n_plus = pairs[0]  # This is a zero of the right type.
        n_minus = pairs[0]
        for slot in range(g.start[u], g.start[u + 1]):
            minus = q[slot]
            plus = 1 - minus
            stars_ending_plus += pairs * plus
            stars_ending_minus += pairs * minus
            pairs += vector_of((n_plus, n_plus, n_minus, n_minus)) * vector_of((plus, minus, plus, minus))
            n_plus += plus
            n_minus += minus
        wedges += pairs

    for kind in range(N_KINDS):
        first_sign, second_sign = signs_of(kind)
        wedge[first_sign, second_sign] += wedges[kind]
        star[first_sign, second_sign, PLUS] += stars_ending_plus[kind]
        star[first_sign, second_sign, MINUS] += stars_ending_minus[kind]
