"""Good camps, by simulated annealing. Their cost is an upper bound on the frustration index.

Annealing moves one vertex at a time. At a high temperature it often accepts a move for the worse, and at a low one
hardly ever. A *sweep* offers a move to every vertex, and a *schedule* lists the temperature of each sweep. Temperatures
are in the unit of the edges' mean size.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from .._core.edges import Array, Edges, components
from .._core.seeds import kernel_key
from .camps import costs, friendly_parts, frustrated, perfect_sides
from .searches import anneal, anneal_camps

STEPS_A_CALL = 100_000_000  # No call of a kernel takes more steps than about this, so that Ctrl-C is heard.
_STEPS_A_RUN = 100_000_000  # Large graphs get fewer sweeps, so that a run takes about this many steps.
_RESTARTS = 4

_HOT = 2.0  # A run that starts here forgets the camps that it was given.
_WARM = 0.5  # One that starts here can split them...
_MILD = 0.3  # ...and one that starts here only mends their borders.
_COLD_FOR_TWO = 0.15
_COLD = 0.1
_FROZEN = 1e-9  # The last sweeps accept no move for the worse.


def two_camps(edges: Edges, rng: np.random.Generator, restarts: int = _RESTARTS) -> Array:
    """Return each vertex's side, as a bool."""
    best = perfect_sides(edges)
    if not frustrated(edges, best).any():
        return best

    component = components(edges.n, edges.u, edges.v)
    matrix = edges.matrix(edges.relative)
    schedule = _schedule_for_two(edges.n)
    for restart in range(restarts):
        # The first run starts from the sides that are right in every balanced component, and the others at random.
        side = np.where(best, -1, 1) if restart == 0 else rng.choice([-1, 1], edges.n)
        pull = matrix @ side
        for temperatures in _in_calls(schedule, edges.m):
            anneal(matrix.indptr, matrix.indices, matrix.data, side, pull, temperatures, kernel_key(rng))
        best = _better(edges, component, best, side < 0)
    return best


def more_camps(edges: Edges, most: int, rng: np.random.Generator, restarts: int = _RESTARTS) -> Array:
    """Return at most `most` camps that are no worse than two."""
    parts = friendly_parts(edges)  # If any camps are perfect, then these are.
    if parts.max(initial=0) < most and not frustrated(edges, parts).any():
        return parts

    component = components(edges.n, edges.u, edges.v)
    matrix = edges.matrix(edges.relative)
    n_sweeps = int(np.clip(_STEPS_A_RUN // max(matrix.nnz, 1), 30, 300))

    best = two_camps(edges, rng, restarts).astype(np.int64)
    found = annealed(matrix, best, most, cooling(_WARM, n_sweeps), rng)
    best = _better(edges, component, best, found)
    for restart in range(restarts):
        # Every second run begins with as many camps as it likes. Merging them brings it within the limit.
        limit = most if restart % 2 == 0 else edges.n
        found = rng.integers(limit, size=edges.n)
        found = annealed(matrix, found, limit, cooling(_HOT, n_sweeps), rng)
        found = merged(edges, friendly_parts(edges, found), most, cooling(_HOT, n_sweeps), rng)
        found = annealed(matrix, found, most, cooling(_MILD, n_sweeps), rng)
        best = _better(edges, component, best, found)
    return best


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
    """Return a schedule for `annealed`."""
    return np.concatenate([np.geomspace(hottest, _COLD, n_sweeps), np.full(5, _FROZEN)])


def _schedule_for_two(n_vertices: int) -> Array:
    needed = 10 * n_vertices
    affordable = _STEPS_A_RUN // max(n_vertices, 1)
    n_sweeps = int(np.clip(min(needed, affordable), 50, 1000))
    return np.concatenate([np.geomspace(_HOT, _COLD_FOR_TWO, n_sweeps), np.full(20, _FROZEN)])


def _in_calls(schedule: Array, steps_a_sweep: int) -> list[Array]:
    """Cut a schedule into pieces that are short enough for one call of a kernel."""
    n_calls = 1 + (len(schedule) * steps_a_sweep) // STEPS_A_CALL
    return np.array_split(schedule, n_calls)


def _better(edges: Edges, component: Array, best: Array, found: Array) -> Array:
    """Return for each component the better of two partitions. Components don't affect each other's cost."""
    component_of_edge = component[edges.u]
    best_cost = np.bincount(component_of_edge, costs(edges, best), edges.n)
    found_cost = np.bincount(component_of_edge, costs(edges, found), edges.n)
    is_improved = found_cost < best_cost
    return np.where(is_improved[component], found, best)
