"""Bounds on the frustration index: by annealing, by packing cycles, and by integer programming."""

import math

import numpy as np
import scipy.sparse

from .._core.edges import Array, Edges, components
from .._core.seeds import kernel_key
from .camps import frustrated, perfect_sides
from .searches import anneal, pack_cycles

_RESTARTS = 4
_STEPS_A_CALL = 100_000_000  # Of either kernel, so that Ctrl-C is heard.


def search(edges: Edges, rng: np.random.Generator) -> Array:
    """Return good sides: for each component, the best of several annealing runs."""
    best, part = perfect_sides(edges), components(edges.n, edges.u, edges.v)
    matrix = edges.matrix(edges.sign.astype(np.int8))
    n_sweeps = int(np.clip(min(10 * edges.n, 10**8 // max(edges.n, 1)), 50, 1000))
    schedule = np.concatenate([np.geomspace(2, 0.15, n_sweeps), np.full(20, 1e-9)])

    def cost(side: Array) -> Array:
        return np.bincount(part[edges.u], frustrated(edges, side), edges.n)

    for restart in range(_RESTARTS if cost(best).any() else 0):
        side = rng.choice([-1, 1], edges.n) if restart else 1 - 2 * best.astype(np.int64)
        pull = matrix @ side
        for temperatures in np.array_split(schedule, 1 + len(schedule) * edges.m // _STEPS_A_CALL):
            anneal(matrix.indptr, matrix.indices, matrix.data, side, pull, temperatures, kernel_key(rng))
        best = np.where((cost(side < 0) < cost(best))[part], side < 0, best)
    return best


def packed_cycles(edges: Edges, side: Array) -> Array:
    """Return for each edge the number of the unbalanced cycle that it is packed in, or a negative number."""
    matrix, wrong = edges.matrix(np.arange(1, edges.m + 1)), frustrated(edges, side)
    cycle, work = np.where(wrong, -2, -1), np.zeros((3, edges.n), np.int64)
    lists = matrix.indptr, matrix.indices, matrix.data - 1
    for budget in 4 ** np.arange(2, 13):  # Short searches go first: they find short cycles, which leave room for more.
        wanted = np.flatnonzero(cycle == -2)
        calls = 1 + len(wanted) * min(budget, 2 * edges.m) // _STEPS_A_CALL
        if calls > 30:
            break
        for some in np.array_split(wanted, calls):
            pack_cycles(*lists, edges.u, edges.v, some, cycle, budget, work)
    return cycle


def solve(edges: Edges, cycle: Array, time_limit: float) -> "tuple[int, Array | None]":
    """Return the lower bound that the solver proves in the time, and the best sides that it finds, if any.

    There is a 0/1 side x for each vertex and a cost f for each edge, with f >= |x_u - x_v| on positive edges and
    f >= |x_u + x_v - 1| on negative ones. Each packed cycle costs at least 1, which the relaxation would not see.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp

    n, m, rows = edges.n, edges.m, np.arange(edges.m)
    values = np.concatenate([np.ones(m), -edges.sign])
    gap = scipy.sparse.csr_matrix((values, (np.tile(rows, 2), np.concatenate([edges.u, edges.v]))), shape=(m, n))
    packed = np.flatnonzero(cycle >= 0)
    numbers, row = np.unique(cycle[packed], return_inverse=True)
    cycles = scipy.sparse.csr_matrix((np.ones(len(packed)), (row, packed)), shape=(len(numbers), m))
    cost = scipy.sparse.identity(m)
    matrix = scipy.sparse.bmat([[gap, cost], [-gap, cost], [None, cycles]], format="csc")
    least = np.concatenate([1.0 * edges.negative, -1.0 * edges.negative, np.ones(len(numbers))])

    most, by_degree = np.ones(n + m), np.argsort(-edges.degree(), kind="stable")
    hubs = by_degree[np.unique(components(n, edges.u, edges.v)[by_degree], return_index=True)[1]]
    most[hubs] = 0  # A component's two sides can be swapped, so pin its largest vertex to one.
    result = milp(
        np.concatenate([np.zeros(n), np.ones(m)]),
        constraints=LinearConstraint(matrix, least, np.inf),
        integrality=np.ones(n + m),
        bounds=Bounds(np.zeros(n + m), most),
        options={"time_limit": float(time_limit), "mip_rel_gap": 0.0},
    )
    bound = result.get("mip_dual_bound")
    proven = result.status in (0, 1) and bound is not None and math.isfinite(bound)
    return math.ceil(bound - 1e-4) if proven else 0, None if result.x is None else result.x[:n] > 0.5
