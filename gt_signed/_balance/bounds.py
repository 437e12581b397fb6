"""A lower bound on the frustration index, by packing cycles.

Two camps frustrate an edge of every cycle that has an odd number of negative edges. Any number of camps frustrate an
edge of every cycle that has exactly one. So a set of such cycles that share no edge proves a frustrated edge for each.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from .._core.edges import Array, Edges
from .._core.sparse import from_entries
from .annealing import STEPS_A_CALL
from .searches import FREE, WAITING, pack_cycles

# The steps that the search for one cycle may take. Short searches go first, because they find short cycles, and those
# leave room for more.
_BUDGETS = 4 ** np.arange(2, 13)

# Packing stops at a budget that could take more calls of the kernel than this.
_PATIENCE = 30
_LATER_PATIENCE = 3  # Rounds after the first add less to the bound.
_ROUNDS = 4  # Where edges differ in size, a round leaves parts of them for the next.


class Packing(NamedTuple):
    bound: float
    cycles: csr_array  # A row for each cycle, with a 1 in the column of each of its edges.


def packing(edges: Edges, closing: Array) -> Packing:
    """Pack cycles that each have exactly one of the edges that the mask `closing` marks.

    A cycle adds the size of its smallest edge to the bound, and uses up that much of each of its edges.
    """
    size_left = np.abs(edges.values)
    n_rounds = _ROUNDS if np.ptp(size_left) > 0 else 1
    bound = 0.0
    found = []
    for round_number in range(n_rounds):
        patience = _PATIENCE if round_number == 0 else _LATER_PATIENCE
        cycles = disjoint_cycles(edges, closing, size_left > 0, patience)
        found.append(cycles)
        if cycles.nnz == 0:
            break
        smallest = np.minimum.reduceat(size_left[cycles.indices], cycles.indptr[:-1])
        bound += smallest.sum()
        size_left = size_left - cycles.T @ smallest
    return Packing(bound, csr_array(vstack(found, format="csr")))


def disjoint_cycles(edges: Edges, closing: Array, usable: Array, patience: int = _PATIENCE) -> csr_array:
    """Return cycles of `usable` edges, a row each. They share no edge, and each has exactly one `closing` edge."""
    index = np.flatnonzero(usable)
    cycle = _cycle_of_each_edge(edges.subset(index), closing[index], patience)
    in_cycle = cycle >= 0
    numbers, rows = np.unique(cycle[in_cycle], return_inverse=True)
    return from_entries(np.ones(len(rows)), rows, index[in_cycle], (len(numbers), edges.m))


def _cycle_of_each_edge(edges: Edges, closing: Array, patience: int) -> Array:
    """Return for each edge the number of its cycle, or a negative number if it is in none."""
    matrix = edges.matrix(np.arange(1, edges.m + 1))  # Count from 1, since a sparse array may drop a 0.
    edge_of_slot = matrix.data - 1
    cycle = np.where(closing, WAITING, FREE)
    work = np.zeros((3, edges.n), np.int64)
    for budget in _BUDGETS:
        wanted = np.flatnonzero(cycle == WAITING)
        most_steps = len(wanted) * min(budget, 2 * edges.m)
        n_calls = 1 + most_steps // STEPS_A_CALL
        if n_calls > patience:
            break
        for some in np.array_split(wanted, n_calls):
            pack_cycles(matrix.indptr, matrix.indices, edge_of_slot, edges.u, edges.v, some, cycle, budget, work)
    return cycle
