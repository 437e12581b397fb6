"""The kernels that search for camps.

All take a graph as a symmetric matrix in compressed sparse rows. Vertex v owns the *slots* from ``start[v]`` up to
``start[v + 1]``, and ``neighbour[slot]`` is the vertex at the other end. So each edge has two slots, one at each end.
Other arrays by slot, such as `sign`, follow the same order. `state` is the state of the random generator.
"""

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_below, random_word

# A move that costs this many times the temperature is so unlikely that no random number is spent on it.
_HOPELESS_SIDE = 20
_HOPELESS_CAMP = 12


@helper
def _random_fraction(state: np.uint64) -> tuple[np.uint64, float]:
    """Return the next state, and a number between 0 and 1."""
    state, word = random_word(state)
    return state, word / 2.0**64  # type: ignore[return-value]


@kernel
def anneal(
    start: Array, neighbour: Array, sign: Array, side: Array, pull: Array, temperatures: Array, state: np.uint64
) -> None:
    """Offer every vertex a change of side, once at each temperature. This is Metropolis's method for two camps.

    ``side[v]`` is +1 or -1, and signs may have sizes. ``pull[v]`` is the sum of sign times side over v's neighbours,
    so a change of side frustrates ``side[v] * pull[v]`` more edges. Both arrays are kept up to date in place.
    """
    for temperature in temperatures:
        for v in range(len(side)):
            cost = side[v] * pull[v]
            if cost > _HOPELESS_SIDE * temperature:
                continue
            state, draw = _random_fraction(state)
            if cost < 0:
                accepted = True
            elif cost == 0:
                # If every neutral change were taken, the borders would only march along with the sweep.
                accepted = draw < 0.5
            else:
                accepted = draw < np.exp(-cost / temperature)
            if accepted:
                side[v] = -side[v]
                for slot in range(start[v], start[v + 1]):
                    pull[neighbour[slot]] += 2 * sign[slot] * side[v]


@kernel
def anneal_camps(
    start: Array,
    neighbour: Array,
    sign: Array,
    camp: Array,
    temperatures: Array,
    state: np.uint64,
    work: tuple[Array, ...],
) -> None:
    """Let every vertex choose a camp, once at each temperature. `camp` is changed in place.

    A camp's *pull* on a vertex is the sum of the signs of the edges between them. The vertex chooses with chances in
    proportion to exp(pull / temperature). The candidates are its neighbours' camps and one other camp, whose pull is
    0. So a step takes time in proportion to the degree, however many camps there are.

    `work` has three arrays with an entry for each allowed camp: the pulls, whether a neighbour is in the camp, and
    room for the list of candidates. The first two must hold zeros, and hold zeros again after each vertex.
    """
    pull, has_neighbour, candidates = work
    n_camps = len(pull)
    for temperature in temperatures:
        for v in range(len(camp)):
            n_candidates = 0
            for slot in range(start[v], start[v + 1]):
                their_camp = camp[neighbour[slot]]
                if not has_neighbour[their_camp]:
                    has_neighbour[their_camp] = 1
                    candidates[n_candidates] = their_camp
                    n_candidates += 1
                pull[their_camp] += sign[slot]

            if n_candidates < n_camps:
                other_camp = camp[v]
                while has_neighbour[other_camp]:
                    state, other_camp = random_below(state, n_camps)
                candidates[n_candidates] = other_camp
                n_candidates += 1

            strongest = -np.inf
            for k in range(n_candidates):
                strongest = max(strongest, pull[candidates[k]])

            # Each candidate replaces the choice so far with its share of the total so far. That is a fair draw, and
            # needs no second pass.
            total = 0.0
            for k in range(n_candidates):
                candidate = candidates[k]
                if strongest - pull[candidate] < _HOPELESS_CAMP * temperature:
                    chance = np.exp((pull[candidate] - strongest) / temperature)
                    total += chance
                    state, draw = _random_fraction(state)
                    camp[v] = candidate if draw * total <= chance else camp[v]
                pull[candidate] = 0
                has_neighbour[candidate] = 0
