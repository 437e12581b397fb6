"""Good camps, by simulated annealing.

Annealing moves one vertex at a time. At a high temperature it often accepts a move for the worse, and at a low one
hardly ever. A *sweep* offers a move to every vertex, and a *schedule* lists the temperature of each sweep. Temperatures
are in the unit of the edges' mean size.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.seeds import kernel_key
from .searches import anneal, anneal_camps

_STEPS_A_CALL = 100_000_000  # No call of a kernel takes more steps than about this, so that Ctrl-C is heard.
_COLD = 0.1
_FROZEN = 1e-9  # The last sweeps accept no move for the worse.


def annealed_sides(matrix: csr_array, camp: Array, schedule: Array, rng: np.random.Generator) -> Array:
    """Return the two camps that one run reaches from `camp`. A sweep costs far less than one of `annealed`."""
    side = 1 - 2 * camp
    pull = matrix @ side
    for temperatures in _in_calls(schedule, matrix.nnz):
        anneal(matrix.indptr, matrix.indices, matrix.data, side, pull, temperatures, kernel_key(rng))
    return (side < 0).astype(np.int64)


def annealed(matrix: csr_array, camp: Array, most: int, schedule: Array, rng: np.random.Generator) -> Array:
    """Return the camps that one run reaches from `camp`. Camps have numbers below `most`."""
    camp = camp.copy()
    work = (np.zeros(most), np.zeros(most, np.int8), np.zeros(most, np.int64))
    for temperatures in _in_calls(schedule, matrix.nnz):
        anneal_camps(matrix.indptr, matrix.indices, matrix.data, camp, temperatures, kernel_key(rng), work)
    return camp


def merged(edges: Edges, group: Array, most: int, schedule: Array, rng: np.random.Generator) -> Array:
    """Return at most `most` camps that are made of whole groups.

    Moves of single vertices can't join two groups that belong together. So this anneals a smaller graph, in which
    each group is one vertex.
    """
    between = group[edges.u] != group[edges.v]
    links = edges.subset(between)
    groups = np.arange(group.max() + 1)
    links = replace(links, u=group[links.u], v=group[links.v], vertex_index=groups)
    camp_of_group = annealed(links.matrix(edges.relative[between]), groups % most, most, schedule, rng)
    return camp_of_group[group]


def cooling(hottest: float, n_sweeps: int) -> Array:
    """Return a schedule that falls from `hottest`."""
    return np.concatenate([np.geomspace(hottest, _COLD, n_sweeps), np.full(5, _FROZEN)])


def _in_calls(schedule: Array, steps_a_sweep: int) -> list[Array]:
    """Cut a schedule into pieces that are short enough for one call of a kernel."""
    n_calls = 1 + (len(schedule) * steps_a_sweep) // _STEPS_A_CALL
    return np.array_split(schedule, n_calls)
