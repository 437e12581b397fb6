"""The kernels that search for camps and for cycles.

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

# What `pack_cycles` holds for an edge that is in no cycle.
FREE = -1  # Any cycle may pass through it.
WAITING = -2  # It waits for a cycle of its own, and no other may pass through it.

# The end of the closing edge from which the search for a cycle has reached a vertex.
_UNREACHED = 0
_FROM_U = 1
_FROM_V = 2
_NO_EDGE = -1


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


@kernel
def pack_cycles(
    start: Array,
    neighbour: Array,
    edge: Array,
    u: Array,
    v: Array,
    wanted: Array,
    cycle: Array,
    budget: int,
    work: Array,
) -> None:
    """Find cycles that share no edge. Each passes through one edge of `wanted`, and otherwise through free edges.

    ``edge[slot]`` is a slot's edge, and `u` and `v` are each edge's ends. ``cycle[e]`` is `FREE` or `WAITING` until a
    cycle takes edge e. Then it is the number of the wanted edge that *closes* that cycle.

    A breadth-first search grows from both ends of the closing edge at once, in one queue. It succeeds at a *bridge*,
    an edge that joins the two halves. It fails when one half can't grow, or after `budget` slots.

    `work` has three rows with an entry for each vertex: from which end the vertex was reached, by which edge, and room
    for the queue. The first must hold zeros, and holds zeros again after each search.
    """
    origin = work[0]
    came_by = work[1]
    queue = work[2]
    for closing in wanted:
        queue[0] = u[closing]
        queue[1] = v[closing]
        origin[u[closing]] = _FROM_U
        origin[v[closing]] = _FROM_V
        n_queued = 2
        n_visited = 0
        n_waiting_from_u = 1
        steps = 0
        bridge = _NO_EDGE

        # Both halves can grow as long as some of the waiting vertices, but not all, were reached from u.
        while 0 < n_waiting_from_u < n_queued - n_visited and steps < budget and bridge == _NO_EDGE:
            here = queue[n_visited]
            n_visited += 1
            steps += start[here + 1] - start[here]
            if origin[here] == _FROM_U:
                n_waiting_from_u -= 1
            for slot in range(start[here], start[here + 1]):
                there = neighbour[slot]
                if origin[there] == origin[here] or cycle[edge[slot]] != FREE:
                    continue
                if origin[there] != _UNREACHED:
                    bridge = edge[slot]
                    break
                origin[there] = origin[here]
                came_by[there] = edge[slot]
                queue[n_queued] = there
                n_queued += 1
                if origin[here] == _FROM_U:
                    n_waiting_from_u += 1

        if bridge != _NO_EDGE:
            cycle[closing] = closing
            cycle[bridge] = closing
            _take_path_back(u[bridge], closing, u, v, came_by, cycle)
            _take_path_back(v[bridge], closing, u, v, came_by, cycle)
        for k in range(n_queued):
            origin[queue[k]] = _UNREACHED


@helper
def _take_path_back(here: int, closing: int, u: Array, v: Array, came_by: Array, cycle: Array) -> None:
    """Give to the cycle of `closing` the edges by which the search came to the vertex `here`."""
    while here != u[closing] and here != v[closing]:
        step = came_by[here]
        cycle[step] = closing
        here = v[step] if here == u[step] else u[step]
