"""Second moments of triangle counts when signs are independent.

The variance of a count is the sum of each triangle's own variance and of the covariances between triangles. Two
triangles share at most one edge, and are independent if they share none. If they share the edge e, their covariance is
q_e (1 - q_e) d d'. Here d is how much a triangle's chance of being counted changes when e turns from positive to
negative. Over all ordered pairs of triangles on e, the sum of d d' is (sum of d)^2 - (sum of d^2).
"""

from ..._jit.compile import Array, kernel
from ..._jit.vector import vector_of
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import kinds, zero_kinds

N_TRIANGLE_CLASSES = 4  # A triangle has from 0 to 3 negative edges.


@kernel
def add_triangle_variance(g: Adjacency, q: Array, work: Scratch, first: int, last: int, variance: Array) -> None:
    """Add to ``variance[k]`` these vertices' part of the variance of the number of triangles with k negative edges.

    Each edge uv is visited from its higher end u, with all its apexes. Every vector but `path` is by k.
    """
    total = zero_kinds(q)
    for u in range(first, last):
        mark(g, work, g.start[u], g.start[u + 1])
        for slot in range(g.start[u], g.upper[u]):
            v = g.neighbour[slot]
            q_uv = q[slot]
            n_apexes = shared(g, work, g.start[v], g.start[v + 1])

            own_variances = zero_kinds(q)
            changes = zero_kinds(q)
            squared_changes = zero_kinds(q)
            for k in range(n_apexes):
                path = kinds(q[work.near[k]], q[work.far[k]])
                one_negative = path[1] + path[2]
                # The chance of each class, given the sign of uv.
                if_plus = vector_of((path[0], one_negative, path[3], 0))
                if_minus = vector_of((0, path[0], one_negative, path[3]))
                change = if_minus - if_plus
                class_chance = if_plus + change * q_uv
                own_variances += class_chance - class_chance * class_chance
                changes += change
                squared_changes += change * change

            covariances = (changes * changes - squared_changes) * (q_uv * (1 - q_uv))
            total += own_variances * (1 / 3) + covariances  # A triangle is met on each of its three edges.
        unmark(g, work, g.start[u], g.start[u + 1])

    for k in range(N_TRIANGLE_CLASSES):
        variance[k] += total[k]


@kernel
def sum_over_apexes(g: Adjacency, mean: Array, work: Scratch, first: int, last: int, sums: Array) -> None:
    """Add to the row ``sums[e]`` the sums of 1, m and m^2 over the apexes of edge e.

    `mean` holds each edge's mean sign, by slot, and m is the product of that on an apex's two edges. Each edge is
    visited only from its higher end, so threads can share `sums`.
    """
    for u in range(first, last):
        mark(g, work, g.start[u], g.start[u + 1])
        for slot in range(g.start[u], g.upper[u]):
            v = g.neighbour[slot]
            edge = g.edge[slot]
            n_apexes = shared(g, work, g.start[v], g.start[v + 1])
            for k in range(n_apexes):
                product = mean[work.near[k]] * mean[work.far[k]]
                sums[edge, 0] += 1
                sums[edge, 1] += product
                sums[edge, 2] += product * product
        unmark(g, work, g.start[u], g.start[u + 1])
