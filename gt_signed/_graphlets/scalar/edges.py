r"""Paths, paws and squareZ: the shapes that hang on one edge uv.

                           w                 w
     a       b          x / \ y           x / \ y
      \     /            /   \             /   \
       u---v        t---u-----v           u-----v
                                           \   /
                                             w'
       path             paw               squareZ

path     another edge at u times another at v, less the apexes, where the two meet
paw      an apex times a third edge at u or at v; each paw is met twice, from both triangle edges at its corner
squareZ  a pair of apexes
"""

from ..._jit.compile import Array, helper, kernel
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import add_outer, chance, kinds, nothing


@helper
def _others(g: Adjacency, minus: Array, u: int, own: float) -> tuple[float, float]:
    """Return the positive and negative degree of u without one of its edges."""
    negative = minus[u] - own
    return g.start[u + 1] - g.start[u] - 1 - negative, negative


@kernel
def count_on_edges(
    g: Adjacency, q: Array, minus: Array, work: Scratch, first: int, last: int, path: Array, paw: Array, squarez: Array
) -> None:
    """`minus` holds each vertex's negative degree."""
    zero = nothing(q)
    for u in range(first, last):
        mark(g, work, g.start[u], g.start[u + 1])
        for slot in range(g.start[u], g.upper[u]):
            v = g.neighbour[slot]
            at_u, at_v = _others(g, minus, u, q[slot]), _others(g, minus, v, q[slot])
            n_apexes = shared(g, work, g.start[v], g.start[v + 1])

            # An apex's own edge can't be the paw's tail: these sums are what must come off the negative tails.
            apexes = own_u = own_v = zero
            pairs = (zero, zero, zero, zero)
            for k in range(n_apexes):
                x, y = q[work.near[k]], q[work.far[k]]
                apex = kinds(x, y)
                pairs = add_outer(pairs, apex, apexes)
                apexes, own_u, own_v = apexes + apex, own_u + apex * x, own_v + apex * y

            for s in range(2):
                weight = chance(q[slot], s)
                if weight == 0:
                    continue
                for kind in range(4):
                    a, b = kind >> 1, kind & 1
                    path[a, s, b] += weight * (at_u[a] * at_v[b] - apexes[kind])
                    if n_apexes == 0:
                        continue
                    paw[s, b, a, 0] += weight * (apexes[kind] * (at_u[0] - 1) + own_u[kind])
                    paw[s, b, a, 1] += weight * (apexes[kind] * at_u[1] - own_u[kind])
                    paw[s, a, b, 0] += weight * (apexes[kind] * (at_v[0] - 1) + own_v[kind])
                    paw[s, a, b, 1] += weight * (apexes[kind] * at_v[1] - own_v[kind])
                    for other in range(4):
                        squarez[a, b, other & 1, other >> 1, s] += weight * pairs[kind][other]
        unmark(g, work, g.start[u], g.start[u + 1])
