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

from .._graph.edges import Edges
from .._numerics.arrays import Array, components
from .._numerics.sparse import from_entries, identity
from .camps import friendly_parts, frustrated
from .packing import CycleFinder

_SOLVED = 0  # Two of the statuses of `milp`. After any other, its bound is not to be trusted.
_OUT_OF_TIME = 1

# The solver's bound is exact only up to its tolerances, so the larger of these margins is taken off.
_MARGIN = 1e-4  # In the task's unit.
_RELATIVE_MARGIN = 1e-10


class Task(NamedTuple):
    edges: Edges
    most: int | None  # The most camps allowed, or None for any number.
    cycles: csr_array
    upper: float  # The cost of the best split that is known.
    unit: float  # The smallest difference in cost that matters. The solver's tolerances are made for a unit near 1.
    slack: float  # The work is done when the bounds are this close.


class Solution(NamedTuple):
    lower: float  # The lower bound that was proven in the time.
    camp: Array | None  # The best camps that were found, if any.
    is_finished: bool


class _Constraints(NamedTuple):
    """The inequalities ``on_x @ x + on_f @ f >= least``. A matrix that is None holds only zeros."""

    on_x: csr_array | None
    on_f: csr_array | None
    least: Array


def solve(task: Task, deadline: float) -> Solution:
    """Work on a task until the `deadline`, which is a value of `time.time` so that another process can keep it."""
    if task.most is None:
        return _solve_any(task, deadline)
    if task.most == 2:
        return _solve_two(task, deadline)
    return _solve_several(task, task.most, deadline)


def _solve_two(task: Task, deadline: float) -> Solution:
    """Solve for two camps. A vertex's x is its side.

    A positive edge has f >= |x_u - x_v|, and a negative one has f >= |x_u + x_v - 1|.
    """
    edges = task.edges
    ends = _ends_matrix(edges)
    negative = edges.negative.astype(float)
    constraints = [
        _Constraints(ends, identity(edges.m), negative),
        _Constraints(-ends, identity(edges.m), -negative),
        _each_cycle_is_broken(task.cycles),
    ]

    # A component's two sides can be swapped. Keep its vertex of highest degree on side 0, to halve the search.
    by_degree = np.argsort(-edges.degree(), kind="stable")
    component = components(edges.n, edges.u, edges.v)
    _, first_of_component = np.unique(component[by_degree], return_index=True)
    largest_x = np.ones(edges.n)
    largest_x[by_degree[first_of_component]] = 0

    lower, values, is_finished = _minimise(task, constraints, largest_x, deadline)
    camp = None if values is None else values[: edges.n].astype(np.int64)
    return Solution(lower, camp, is_finished)


def _solve_several(task: Task, n_camps: int, deadline: float) -> Solution:
    """Solve for at most `n_camps` camps. Each camp has an x for each vertex, which is 1 for its members.

    In each camp, a positive edge has f >= x_u - x_v, and a negative one has f >= x_u + x_v - 1.
    """
    edges = task.edges
    ends_in_each_camp = csr_array(kron(identity(n_camps), -_ends_matrix(edges)))
    f_in_each_camp = csr_array(vstack([identity(edges.m)] * n_camps))
    memberships = csr_array(hstack([identity(edges.n)] * n_camps))
    constraints = [
        _Constraints(ends_in_each_camp, f_in_each_camp, np.tile(-edges.negative.astype(float), n_camps)),
        _Constraints(memberships, None, np.ones(edges.n)),  # Each vertex is in at least one camp...
        _Constraints(-memberships, None, -np.ones(edges.n)),  # ...and in at most one.
        _each_cycle_is_broken(task.cycles),
    ]

    # Camps can be renumbered at will. So let the vertex of highest degree be in camp 0, the next in 0 or 1, and so on.
    rank = np.argsort(np.argsort(-edges.degree(), kind="stable"))
    may_join = rank >= np.arange(n_camps)[:, np.newaxis]

    lower, values, is_finished = _minimise(task, constraints, may_join.ravel(), deadline)
    if values is None:
        return Solution(lower, None, is_finished)
    is_member = values[: n_camps * edges.n].reshape(n_camps, edges.n)
    return Solution(lower, is_member.argmax(axis=0), is_finished)


def _solve_any(task: Task, deadline: float) -> Solution:
    """Solve for any number of camps. This program needs no x.

    Remove the cheapest set of edges that breaks all known cycles. If the rest is weakly balanced, that is the answer.
    If not, find cycles in the rest, and start again.
    """
    edges = task.edges
    finder = CycleFinder(edges, two_camps=False, watch=lambda: None)
    cycles = task.cycles
    lower = 0.0
    while lower < task.upper - task.slack:
        bound, removed, is_finished = _minimise(task, [_each_cycle_is_broken(cycles)], np.zeros(0), deadline)
        lower = max(lower, bound)
        if removed is None:
            return Solution(lower, None, is_finished)
        camp = friendly_parts(edges.subset(~removed))
        still_frustrated = np.flatnonzero(frustrated(edges, camp) & ~removed)
        if len(still_frustrated) == 0 or not is_finished:
            return Solution(lower, camp, is_finished)
        length = np.where(removed, np.inf, 1 / edges.n)  # Any path of the remaining edges is shorter than 1.
        found, _ = finder.find(still_frustrated, np.ones(edges.m), length, 2 * edges.m, crowding=0.1)
        cycles = csr_array(vstack([cycles, found], format="csr"))
    return Solution(lower, None, True)


def _ends_matrix(edges: Edges) -> csr_array:
    """Return the matrix that turns x into x_u - x_v on positive edges, and x_u + x_v on negative ones."""
    values = np.concatenate([np.ones(edges.m), -edges.sign])
    rows = np.tile(np.arange(edges.m), 2)
    columns = np.concatenate([edges.u, edges.v])
    return from_entries(values, rows, columns, (edges.m, edges.n))


def _each_cycle_is_broken(cycles: csr_array) -> _Constraints:
    return _Constraints(None, cycles, np.ones(cycles.shape[0]))


def _minimise(
    task: Task, constraints: list[_Constraints], largest_x: Array, deadline: float
) -> tuple[float, Array | None, bool]:
    """Return the proven lower bound, the best values found for x and then f, and whether the solver ended in time."""
    from scipy.optimize import Bounds, LinearConstraint, milp  # This import is slow, and is seldom needed.

    edges = task.edges
    n_x = len(largest_x)
    n_variables = n_x + edges.m
    matrix = _one_matrix(constraints, n_x, edges.m)
    least = np.concatenate([constraint.least for constraint in constraints])
    largest = np.concatenate([largest_x, np.ones(edges.m)])
    sizes = np.minimum(np.abs(edges.values), 2 * task.upper)  # No good split frustrates a larger edge.
    seconds = deadline - time.time()
    if seconds <= 0:
        return 0.0, None, False
    result = milp(
        np.concatenate([np.zeros(n_x), sizes / task.unit]),
        constraints=LinearConstraint(matrix, least, np.inf),
        integrality=np.ones(n_variables),
        bounds=Bounds(np.zeros(n_variables), largest),
        options={"time_limit": seconds, "mip_rel_gap": 0.9 * task.slack / task.upper},
    )

    bound = result.get("mip_dual_bound")
    is_proven = result.status in (_SOLVED, _OUT_OF_TIME) and bound is not None and math.isfinite(bound)
    lower = (bound - max(_MARGIN, _RELATIVE_MARGIN * bound)) * task.unit if is_proven else 0.0
    values = None if result.x is None else result.x > 0.5
    return lower, values, result.status != _OUT_OF_TIME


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
