r"""Paths, paws and squareZ: the shapes that hang on one edge uv.

                           w                 w
     a       b            / \               / \
      \     /            /   \             /   \
       u---v        t---u-----v           u-----v
                                           \   /
                                             x
       path             paw               squareZ

None of them is listed. Their numbers follow from the signed degrees of u and v, and from the apexes of uv.

path     Take another edge at u and another at v. Leave out the apexes, where these two edges meet.
paw      Take an apex, and a third edge at u or at v as the *tail*. Two edges of a paw's triangle touch its tail, so
         each paw is met twice.
squareZ  Take two apexes.
"""

from ..._jit.compile import Array, helper, kernel
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import MINUS, N_KINDS, PLUS, add_outer, chance, kinds, signs_of, zero_kinds, zero_pairs


@helper
def _other_edges(g: Adjacency, negative_degree: Array, u: int, q_edge: float) -> tuple[float, float]:
    """Return the positive and the negative degree of u, without one edge that is negative with chance `q_edge`."""
    n_others = g.start[u + 1] - g.start[u] - 1
    n_negative = negative_degree[u] - q_edge
    return n_others - n_negative, n_negative


@helper
def _paws_by_tail(apexes: float, others: tuple[float, float], own_negative: float) -> tuple[float, float]:
    """Return the paws with a positive tail and those with a negative tail, at one end of an edge.

    Each apex can take any of that end's `others` as its tail, except the edge to the apex itself. `own_negative` is
    how many of those excepted edges are negative.
    """
    with_plus = apexes * (others[PLUS] - 1) + own_negative
    with_minus = apexes * others[MINUS] - own_negative
    return with_plus, with_minus


@kernel
def count_on_edges(
    g: Adjacency,
    q: Array,
    negative_degree: Array,
    work: Scratch,
    first: int,
    last: int,
    path: Array,
    paw: Array,
    squarez: Array,
) -> None:
    """Add the shapes on each edge uv, which is visited from its higher end u.

    `negative_degree` is the sum of `q` at each vertex. Every vector is by the kind of the path u - w - v.
    """
    for u in range(first, last):
        mark(g, work, g.start[u], g.start[u + 1])
        for slot in range(g.start[u], g.upper[u]):
            v = g.neighbour[slot]
            at_u = _other_edges(g, negative_degree, u, q[slot])
            at_v = _other_edges(g, negative_degree, v, q[slot])
            n_apexes = shared(g, work, g.start[v], g.start[v + 1])

            apexes = zero_kinds(q)
            apex_pairs = zero_pairs(q)
            own_negative_u = zero_kinds(q)  # As `apexes`, with each weighted by the chance that uw is negative.
            own_negative_v = zero_kinds(q)
            for k in range(n_apexes):
                q_uw = q[work.near[k]]
                q_vw = q[work.far[k]]
                apex = kinds(q_uw, q_vw)
                apex_pairs = add_outer(apex_pairs, apex, apexes)
                apexes += apex
                own_negative_u += apex * q_uw
                own_negative_v += apex * q_vw

            for uv in range(2):
                weight = chance(q[slot], uv)
                if weight == 0:
                    continue
                for kind in range(N_KINDS):
                    uw, vw = signs_of(kind)
                    path[uw, uv, vw] += weight * (at_u[uw] * at_v[vw] - apexes[kind])
                    if n_apexes == 0:
                        continue

                    tails_at_u = _paws_by_tail(apexes[kind], at_u, own_negative_u[kind])
                    tails_at_v = _paws_by_tail(apexes[kind], at_v, own_negative_v[kind])
                    paw[uv, vw, uw, PLUS] += weight * tails_at_u[PLUS]
                    paw[uv, vw, uw, MINUS] += weight * tails_at_u[MINUS]
                    paw[uv, uw, vw, PLUS] += weight * tails_at_v[PLUS]
                    paw[uv, uw, vw, MINUS] += weight * tails_at_v[MINUS]

                    for other_kind in range(N_KINDS):
                        ux, vx = signs_of(other_kind)
                        squarez[uw, vw, vx, ux, uv] += weight * apex_pairs[kind][other_kind]
        unmark(g, work, g.start[u], g.start[u + 1])
