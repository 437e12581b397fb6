"""Lower bounds on the frustration index: by packing cycles, and by integer programming.

Two camps frustrate an edge of every unbalanced cycle. Any camps frustrate one of every cycle with one negative edge.
"""

import math
import time
from typing import Any

import numpy as np
import scipy.sparse
from scipy.sparse import bmat, identity, kron

from .._core.edges import Array, Edges, components
from .annealing import STEPS_A_CALL
from .camps import friendly_parts, frustrated
from .searches import pack_cycles

_ROUNDS = 4  # Of packing, where edges differ in size.


def packed_cycles(edges: Edges, closing: Array, patience: int = 30) -> Array:
    """Return for each edge the number of its cycle, or a negative number. Each cycle has one `closing` edge."""
    matrix = edges.matrix(np.arange(1, edges.m + 1))
    cycle, work = np.where(closing, -2, -1), np.zeros((3, edges.n), np.int64)
    lists = matrix.indptr, matrix.indices, matrix.data - 1
    for budget in 4 ** np.arange(2, 13):  # Short searches go first: they find short cycles, which leave room for more.
        wanted = np.flatnonzero(cycle == -2)
        calls = 1 + len(wanted) * min(budget, 2 * edges.m) // STEPS_A_CALL
        if calls > patience:
            break
        for some in np.array_split(wanted, calls):
            pack_cycles(*lists, edges.u, edges.v, some, cycle, budget, work)
    return cycle


def _as_rows(cycle: Array, index: Array, m: int) -> scipy.sparse.csr_matrix:
    numbers, row = np.unique(cycle[cycle >= 0], return_inverse=True)
    return scipy.sparse.csr_matrix((np.ones(len(row)), (row, index[cycle >= 0])), shape=(len(numbers), m))


def packing(edges: Edges, closing: Array) -> tuple[float, scipy.sparse.csr_matrix]:
    """Return a bound and the cycles behind it, a row each. A cycle uses up the size of its smallest edge on all."""
    left, bound = np.abs(edges.values), 0.0
    found: list[Any] = []
    for _ in range(_ROUNDS if np.ptp(left) else 1):
        index = np.flatnonzero(left > 0)
        cycles = _as_rows(packed_cycles(edges.subset(index), closing[index], 3 if found else 30), index, edges.m)
        found.append(cycles)
        if not cycles.nnz:
            break
        smallest = np.minimum.reduceat(left[cycles.indices], cycles.indptr[:-1])
        bound, left = bound + smallest.sum(), left - cycles.T @ smallest
    return bound, scipy.sparse.vstack(found, format="csr")


def _minimise(edges: Edges, matrix: Any, least: Array, most: Array, seconds: float) -> "tuple[float, Array | None]":
    """Minimise over 0/1 variables, of which the last say which edges are frustrated. Return the proven bound too."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    size = np.abs(edges.values)
    result = milp(
        np.concatenate([np.zeros(len(most) - edges.m), size / size.mean()]),
        constraints=LinearConstraint(matrix.tocsc(), least, np.inf),
        integrality=np.ones(len(most)),
        bounds=Bounds(np.zeros(len(most)), most),
        options={"time_limit": float(seconds), "mip_rel_gap": 0.0},
    )
    bound = result.get("mip_dual_bound")
    proven = result.status in (0, 1) and bound is not None and math.isfinite(bound)
    return bound * size.mean() if proven else 0.0, None if result.x is None else result.x > 0.5


def _gaps(edges: Edges) -> scipy.sparse.csr_matrix:
    """Return the matrix that gives x_u - x_v on positive edges, and x_u + x_v on negative ones."""
    cells = np.tile(np.arange(edges.m), 2), np.concatenate([edges.u, edges.v])
    return scipy.sparse.csr_matrix((np.concatenate([np.ones(edges.m), -edges.sign]), cells), shape=(edges.m, edges.n))


def solve_two(edges: Edges, cycles: Any, seconds: float) -> "tuple[float, Array | None]":
    """Return the lower bound that the solver proves in the time, and the best camps that it finds, if any.

    There is a side x for each vertex and a cost f for each edge, with f >= |x_u - x_v| on positive edges and
    f >= |x_u + x_v - 1| on negative ones. Each packed cycle costs at least 1, which the relaxation would not see.
    """
    gap, cost = _gaps(edges), identity(edges.m)
    least = np.concatenate([1.0 * edges.negative, -1.0 * edges.negative, np.ones(cycles.shape[0])])
    most, by_degree = np.ones(edges.n + edges.m), np.argsort(-edges.degree(), kind="stable")
    hubs = by_degree[np.unique(components(edges.n, edges.u, edges.v)[by_degree], return_index=True)[1]]
    most[hubs] = 0  # A component's two sides can be swapped, so pin its largest vertex to one.
    bound, x = _minimise(edges, bmat([[gap, cost], [-gap, cost], [None, cycles]]), least, most, seconds)
    return bound, None if x is None else x[: edges.n]


def solve_several(edges: Edges, cycles: Any, seconds: float, k: int) -> "tuple[float, Array | None]":
    """Likewise with an x for each camp and vertex, f >= x_u - x_v on positive edges, and f >= x_u + x_v - 1."""
    ones, n = np.ones((1, k)), edges.n
    member, by_camp = kron(ones, identity(n)), [kron(identity(k), -_gaps(edges)), kron(ones.T, identity(edges.m))]
    least = np.concatenate([np.tile(-1.0 * edges.negative, k), np.ones(n), -np.ones(n), np.ones(cycles.shape[0])])
    rank = np.argsort(np.argsort(-edges.degree(), kind="stable"))  # Number the camps by their largest vertices.
    most = np.concatenate([(rank >= np.arange(k)[:, None]).ravel(), np.ones(edges.m)])
    bound, x = _minimise(edges, bmat([by_camp, [member, None], [-member, None], [None, cycles]]), least, most, seconds)
    return bound, None if x is None else x[: k * n].reshape(k, n).argmax(axis=0)


def solve_any(edges: Edges, cycles: Any, seconds: float, upper: float) -> "tuple[float, Array | None]":
    """Remove the least that breaks all known cycles, and add the cycles that remain, until none does."""
    end, lower = time.monotonic() + seconds, 0.0
    while (seconds := end - time.monotonic()) > 0 and lower < upper * (1 - 1e-7):
        bound, removed = _minimise(edges, cycles, np.ones(cycles.shape[0]), np.ones(edges.m), seconds)
        if removed is None:
            return max(lower, bound), None
        lower, index = max(lower, bound), np.flatnonzero(~removed)
        rest = edges.subset(index)
        if not frustrated(rest, friendly_parts(rest)).any():
            return lower, friendly_parts(rest)
        cycles = scipy.sparse.vstack([cycles, _as_rows(packed_cycles(rest, rest.negative), index, edges.m)])
    return lower, None
