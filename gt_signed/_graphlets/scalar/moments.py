"""Second moments of triangle counts when signs are independent.

Two triangles share at most one edge e, so their covariance is q_e (1 - q_e) d d', where d is how much a triangle's
chance of being counted changes when e turns negative. Summed over the pairs on an edge, d d' is (sum d)^2 - sum d^2.
"""

from ..._jit.compile import Array, kernel
from ..._jit.vector import vector_of
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import kinds, nothing


@kernel
def add_triangle_variance(g: Adjacency, q: Array, work: Scratch, first: int, last: int, variance: Array) -> None:
    """Add to variance[k] that of the number of triangles with k negative edges."""
    total = nothing(q)
    for u in range(first, last):
        mark(g, work, g.start[u], g.start[u + 1])
        for slot in range(g.start[u], g.upper[u]):
            v, s = g.neighbour[slot], q[slot]
            own = change = squared = nothing(q)
            for k in range(shared(g, work, g.start[v], g.start[v + 1])):
                path = kinds(q[work.near[k]], q[work.far[k]])
                if_plus = vector_of((path[0], path[1] + path[2], path[3], 0))
                d = vector_of((0, path[0], path[1] + path[2], path[3])) - if_plus
                p = if_plus + d * s
                own, change, squared = own + (p - p * p), change + d, squared + d * d
            total += own * (1 / 3) + (change * change - squared) * (s * (1 - s))  # A triangle is met on three edges.
        unmark(g, work, g.start[u], g.start[u + 1])
    for k in range(4):
        variance[k] += total[k]


@kernel
def sum_over_apexes(g: Adjacency, mean: Array, work: Scratch, first: int, last: int, sums: Array) -> None:
    """Set sums[e] to the sums of 1, m and m^2 over the apexes of edge e.

    m is the mean product of the apex's two signs, and `mean` holds each edge's mean sign, by slot.
    """
    for u in range(first, last):
        mark(g, work, g.start[u], g.start[u + 1])
        for slot in range(g.start[u], g.upper[u]):
            v, edge = g.neighbour[slot], g.edge[slot]
            for k in range(shared(g, work, g.start[v], g.start[v + 1])):
                m = mean[work.near[k]] * mean[work.far[k]]
                sums[edge, 0] += 1
                sums[edge, 1] += m
                sums[edge, 2] += m * m
        unmark(g, work, g.start[u], g.start[u + 1])
