"""The frustration index as an integer program, for SciPy's solver.

Every variable is 0 or 1. First come those that place the vertices, which are called x. Then comes an f for each edge,
which is 1 if the edge is frustrated. The program minimises the total size of the frustrated edges.

The solver gets its bounds from the same program with fractions allowed, where putting half of each vertex in each camp
costs nothing. So we also tell it that each of the packed `cycles` has a frustrated edge.
"""

import math
import time
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, hstack, kron, vstack

from .._core.edges import Array, Edges, components
from .._core.sparse import from_entries, identity
from .bounds import disjoint_cycles
from .camps import friendly_parts, frustrated

_SOLVED = 0  # Two of the statuses of `milp`. After any other, its bound is not to be trusted.
_OUT_OF_TIME = 1
_TOLERANCE = 1e-7  # Bounds that agree to this relative precision have met.


class Solution(NamedTuple):
    lower: float  # The lower bound that was proven in the time.
    camp: Array | None  # The best camps that were found, if any.


class _Constraints(NamedTuple):
    """The inequalities ``on_x @ x + on_f @ f >= least``. A matrix that is None holds only zeros."""

    on_x: csr_array | None
    on_f: csr_array | None
    least: Array


def solve_two(edges: Edges, cycles: csr_array, seconds: float) -> Solution:
    """Solve for two camps. A vertex's x is its side.

    A positive edge has f >= |x_u - x_v|, and a negative one has f >= |x_u + x_v - 1|.
    """
    ends = _ends_matrix(edges)
    negative = edges.negative.astype(float)
    constraints = [
        _Constraints(ends, identity(edges.m), negative),
        _Constraints(-ends, identity(edges.m), -negative),
        _each_cycle_is_broken(cycles),
    ]

    # A component's two sides can be swapped. Keep its vertex of highest degree on side 0, to halve the search.
    by_degree = np.argsort(-edges.degree(), kind="stable")
    component = components(edges.n, edges.u, edges.v)
    _, first_of_component = np.unique(component[by_degree], return_index=True)
    largest_x = np.ones(edges.n)
    largest_x[by_degree[first_of_component]] = 0

    lower, values = _minimise(edges, constraints, largest_x, seconds)
    if values is None:
        return Solution(lower, None)
    return Solution(lower, values[: edges.n])


def solve_several(edges: Edges, cycles: csr_array, seconds: float, n_camps: int) -> Solution:
    """Solve for at most `n_camps` camps. Each camp has an x for each vertex, which is 1 for its members.

    In each camp, a positive edge has f >= x_u - x_v, and a negative one has f >= x_u + x_v - 1.
    """
    ends_in_each_camp = csr_array(kron(identity(n_camps), -_ends_matrix(edges)))
    f_in_each_camp = csr_array(vstack([identity(edges.m)] * n_camps))
    memberships = csr_array(hstack([identity(edges.n)] * n_camps))
    constraints = [
        _Constraints(ends_in_each_camp, f_in_each_camp, np.tile(-edges.negative.astype(float), n_camps)),
        _Constraints(memberships, None, np.ones(edges.n)),  # Each vertex is in at least one camp...
        _Constraints(-memberships, None, -np.ones(edges.n)),  # ...and in at most one.
        _each_cycle_is_broken(cycles),
    ]

    # Camps can be renumbered at will. So let the vertex of highest degree be in camp 0, the next in 0 or 1, and so on.
    rank = np.argsort(np.argsort(-edges.degree(), kind="stable"))
    may_join = rank >= np.arange(n_camps)[:, np.newaxis]

    lower, values = _minimise(edges, constraints, may_join.ravel(), seconds)
    if values is None:
        return Solution(lower, None)
    is_member = values[: n_camps * edges.n].reshape(n_camps, edges.n)
    return Solution(lower, is_member.argmax(axis=0))


def solve_any(edges: Edges, cycles: csr_array, seconds: float, upper: float) -> Solution:
    """Solve for any number of camps, given that some camps cost `upper`. This program needs no x.

    Remove the cheapest set of edges that breaks all known cycles. If the rest is weakly balanced, that is the answer.
    If not, find cycles in the rest, and start again.
    """
    deadline = time.monotonic() + seconds
    lower = 0.0
    while lower < upper * (1 - _TOLERANCE):
        seconds_left = deadline - time.monotonic()
        if seconds_left <= 0:
            break
        bound, removed = _minimise(edges, [_each_cycle_is_broken(cycles)], np.zeros(0), seconds_left)
        lower = max(lower, bound)
        if removed is None:
            break
        rest = edges.subset(~removed)
        camp = friendly_parts(rest)
        if not frustrated(rest, camp).any():
            return Solution(lower, camp)
        cycles = csr_array(vstack([cycles, disjoint_cycles(edges, edges.negative, ~removed)]))
    return Solution(lower, None)


def _ends_matrix(edges: Edges) -> csr_array:
    """Return the matrix that turns x into x_u - x_v on positive edges, and x_u + x_v on negative ones."""
    values = np.concatenate([np.ones(edges.m), -edges.sign])
    rows = np.tile(np.arange(edges.m), 2)
    columns = np.concatenate([edges.u, edges.v])
    return from_entries(values, rows, columns, (edges.m, edges.n))


def _each_cycle_is_broken(cycles: csr_array) -> _Constraints:
    return _Constraints(None, cycles, np.ones(cycles.shape[0]))


def _minimise(
    edges: Edges, constraints: list[_Constraints], largest_x: Array, seconds: float
) -> tuple[float, Array | None]:
    """Return the proven lower bound, and the best values found for x and then f, as bools."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # This import is slow, and is seldom needed.

    n_x = len(largest_x)
    n_variables = n_x + edges.m
    matrix = _one_matrix(constraints, n_x, edges.m)
    least = np.concatenate([constraint.least for constraint in constraints])
    largest = np.concatenate([largest_x, np.ones(edges.m)])
    sizes = np.abs(edges.values)
    unit = sizes.mean()  # The solver's tolerances are made for costs near 1.
    result = milp(
        np.concatenate([np.zeros(n_x), sizes / unit]),
        constraints=LinearConstraint(matrix, least, np.inf),
        integrality=np.ones(n_variables),
        bounds=Bounds(np.zeros(n_variables), largest),
        options={"time_limit": float(seconds), "mip_rel_gap": 0.0},
    )

    bound = result.get("mip_dual_bound")
    is_proven = result.status in (_SOLVED, _OUT_OF_TIME) and bound is not None and math.isfinite(bound)
    lower = bound * unit if is_proven else 0.0
    values = None if result.x is None else result.x > 0.5
    return lower, values


def _one_matrix(constraints: list[_Constraints], n_x: int, n_f: int) -> csc_array:
    """Return the left sides of all the constraints, one below the other."""
    values = []
    rows = []
    columns = []
    n_rows = 0
    for on_x, on_f, least in constraints:
        for block, first_column in ((on_x, 0), (on_f, n_x)):
            if block is not None:
                entries = block.tocoo()
                values.append(entries.data)
                rows.append(n_rows + entries.row)
                columns.append(first_column + entries.col)
        n_rows += len(least)
    shape = (n_rows, n_x + n_f)
    return from_entries(np.concatenate(values), np.concatenate(rows), np.concatenate(columns), shape).tocsc()
