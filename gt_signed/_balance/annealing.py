"""Good camps, by simulated annealing. Their cost is an upper bound on the frustration index."""

from dataclasses import replace

import numpy as np
import scipy.sparse

from .._core.edges import Array, Edges, components
from .._core.seeds import kernel_key
from .camps import costs, friendly_parts, frustrated, perfect_sides
from .searches import anneal, anneal_camps

_RESTARTS = 4
STEPS_A_CALL = 100_000_000  # Of any kernel, so that Ctrl-C is heard.
_STEPS = 100_000_000  # The edges that one run for several camps may visit.


def _better(edges: Edges, part: Array, best: Array, found: Array) -> Array:
    """Return for each component the better of two partitions."""
    old, new = (np.bincount(part[edges.u], costs(edges, camp), edges.n) for camp in (best, found))
    return np.where((new < old)[part], found, best)


def two_camps(edges: Edges, rng: np.random.Generator, restarts: int = _RESTARTS) -> Array:
    best, part, matrix = perfect_sides(edges), components(edges.n, edges.u, edges.v), edges.matrix(edges.relative)
    n_sweeps = int(np.clip(min(10 * edges.n, 10**8 // max(edges.n, 1)), 50, 1000))
    schedule = np.concatenate([np.geomspace(2, 0.15, n_sweeps), np.full(20, 1e-9)])
    for restart in range(restarts if frustrated(edges, best).any() else 0):
        side = rng.choice([-1, 1], edges.n) if restart else 1 - 2 * best.astype(np.int64)
        pull = matrix @ side
        for temperatures in np.array_split(schedule, 1 + len(schedule) * edges.m // STEPS_A_CALL):
            anneal(matrix.indptr, matrix.indices, matrix.data, side, pull, temperatures, kernel_key(rng))
        best = _better(edges, part, best, side < 0)
    return best


def more_camps(edges: Edges, most: int, rng: np.random.Generator, restarts: int = _RESTARTS) -> Array:
    """Return at most `most` camps that are no worse than two.

    Single vertices can't merge two camps that belong together, so a run also anneals its camps as wholes.
    """
    part, matrix = components(edges.n, edges.u, edges.v), edges.matrix(edges.relative)
    sweeps = int(np.clip(_STEPS // max(matrix.nnz, 1), 30, 300))

    def run(graph: scipy.sparse.csr_matrix, camp: Array, limit: int, hottest: float) -> Array:
        schedule = np.concatenate([np.geomspace(hottest, 0.1, sweeps), np.full(5, 1e-9)])
        work = np.zeros(limit), np.zeros(limit, np.int8), np.zeros(limit, np.int64)
        for temperatures in np.array_split(schedule, 1 + len(schedule) * graph.nnz // STEPS_A_CALL):
            anneal_camps(graph.indptr, graph.indices, graph.data, camp, temperatures, kernel_key(rng), work)
        return camp

    best = friendly_parts(edges)  # Perfect, if anything is.
    if best.max(initial=0) < most and not frustrated(edges, best).any():
        return best
    best = two_camps(edges, rng, restarts).astype(np.int64)
    best = _better(edges, part, best, run(matrix, best.copy(), most, 0.5))
    for restart in range(restarts):
        limit = edges.n if restart % 2 else most
        camp = friendly_parts(edges, run(matrix, rng.integers(limit, size=edges.n), limit, 2))
        between = edges.subset(apart := camp[edges.u] != camp[edges.v])
        wholes = replace(between, u=camp[between.u], v=camp[between.v], vertex_index=np.arange(camp.max() + 1))
        merged = run(wholes.matrix(edges.relative[apart]), wholes.vertex_index % most, most, 2)
        best = _better(edges, part, best, run(matrix, merged[camp], most, 0.3))
    return best
