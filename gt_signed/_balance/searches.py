"""Searches for camps and for cycles. The kernels take a symmetric matrix in CSR form: `start` and `neighbour`."""

import numpy as np

from .._jit.compile import Array, kernel
from .._jit.splitmix import random_below, random_word


@kernel
def anneal(
    start: Array, neighbour: Array, sign: Array, side: Array, pull: Array, temperatures: Array, state: np.uint64
) -> None:
    """Offer every vertex a change of side, once at each temperature. Sides are +1 or -1, and signs may have sizes.

    pull[v] is the sum of sign times side over v's neighbours, so a change frustrates side[v] pull[v] more edges.
    """
    for temperature in temperatures:
        for v in range(len(side)):
            cost = side[v] * pull[v]
            if cost > 20 * temperature:
                continue
            state, word = random_word(state)
            # A neutral change is taken half the time: taking all would only march the boundaries along with the sweep.
            if cost < 0 or word / 2.0**64 < (np.exp(-cost / temperature) if cost else 0.5):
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
    """Let every vertex choose a camp, once at each temperature: one of its neighbours', or any other.

    `work` has three arrays by camp: zeros for a camp's pull and for whether it was met, and room to list those met.
    """
    pull, met, listed = work
    for temperature in temperatures:
        for v in range(len(camp)):
            count = 0
            for slot in range(start[v], start[v + 1]):
                there = camp[neighbour[slot]]
                if not met[there]:
                    met[there], listed[count], count = 1, there, count + 1
                pull[there] += sign[slot]
            if count < len(pull):
                other = camp[v]
                while met[other]:
                    state, other = random_below(state, len(pull))
                listed[count], count = other, count + 1
            best, total = -np.inf, 0.0
            for k in range(count):
                best = max(best, pull[listed[k]])
            for k in range(count):
                there = listed[k]
                if best - pull[there] < 12 * temperature:
                    chance = np.exp((pull[there] - best) / temperature)
                    state, word = random_word(state)
                    total += chance
                    camp[v] = there if word / 2.0**64 * total <= chance else camp[v]
                pull[there], met[there] = 0, 0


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
    """Close edge-disjoint cycles, each through one edge of `wanted` and otherwise through edges that are free.

    cycle[e] is -1 while an edge is free, and gets the number of the wanted edge whose cycle takes it. The search grows
    from both ends at once, and gives up after `budget` steps. `work` is three rows of zeros by vertex.
    """
    origin, came_by, queue = work[0], work[1], work[2]
    for closing in wanted:
        queue[0], queue[1], origin[u[closing]], origin[v[closing]] = u[closing], v[closing], 1, 2
        size, at, steps, bridge, waiting_at_u = 2, 0, 0, -1, 1
        while 0 < waiting_at_u < size - at and steps < budget and bridge < 0:
            here = queue[at]
            at, steps = at + 1, steps + start[here + 1] - start[here]
            waiting_at_u -= origin[here] == 1
            for slot in range(start[here], start[here + 1]):
                there = neighbour[slot]
                if origin[there] == origin[here] or cycle[edge[slot]] != -1:
                    continue
                if origin[there]:
                    bridge = edge[slot]
                    break
                origin[there], came_by[there], queue[size] = origin[here], edge[slot], there
                size, waiting_at_u = size + 1, waiting_at_u + (origin[here] == 1)
        if bridge >= 0:
            cycle[bridge] = cycle[closing] = closing
            for end in (u[bridge], v[bridge]):
                here = end
                while here != u[closing] and here != v[closing]:
                    cycle[came_by[here]] = closing
                    here = u[came_by[here]] + v[came_by[here]] - here
        for k in range(size):
            origin[queue[k]] = 0
