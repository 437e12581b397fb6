"""Kernels that sum over the short paths between two vertices.

They walk `Lists`, in which a slot stands for a pair that has an arc either way. values[LEAVING, slot] describes the arc
that leaves the slot's vertex and values[ENTERING, slot] the one that enters it, each as eight numbers: 1, the sign and
the residual of the pair, then those of that arc, and two zeros.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_word
from .._jit.vector import filled, loader, store

LEAVING, ENTERING = 0, 1
PRESENT, SIGN, RESIDUAL = 3, 4, 5
WEDGES, WEDGE_RESIDUALS, PATHS, REVERSE, WIDTH = 0, 16, 20, 26, 27  # Where each kind of sum starts in a row.
TIE_WIDTH = 13

_load = loader(8)


class Lists(NamedTuple):
    start: Array
    neighbour: Array
    values: Array
    damping: Array  # By vertex: the weight of a path through it.
    logs: Array  # By vertex: the logarithms of its out-degree, in-degree and neighbours, each plus 1.


@kernel
def sum_paths(g: Lists, ends: Array, order: Array, mark: Array, reach: Array, rows: Array) -> None:
    """Fill the rows of the pairs in `order`. ends[pair] is the start, the other end, and 1 if that is the source.

    All that lies two steps from the start is summed once in `reach`, so pairs with one start should follow each other.
    `mark` and `reach` are zeros by vertex, and are left so.
    """
    zero, at = filled(_load(reach, (0, 0)), 0), 0
    while at < len(order):
        u, out = ends[order[at], 0], ends[order[at], 2]
        for slot in range(g.start[u], g.start[u + 1]):
            a = g.neighbour[slot]
            mark[a], step = slot + 1, _load(g.values, (out, slot, 0)) * g.damping[a]
            for far in range(np.uint64(g.start[a]), np.uint64(g.start[a + 1])):
                b = g.neighbour[far]
                store(reach, (b, 0), _load(reach, (b, 0)) + step * _load(g.values, (1 - out, far, 0)))
        while at < len(order) and ends[order[at], 0] == u and ends[order[at], 2] == out:
            row, v, total = rows[order[at]], ends[order[at], 1], zero
            direct = _load(g.values, (out, mark[v] - 1, 0)) * g.damping[v] if mark[v] else zero
            for slot in range(g.start[v], g.start[v + 1]):
                b, last = g.neighbour[slot], _load(g.values, (1 - out, slot, 0))
                if b != u:  # Walks that return to either end are no paths.
                    total += (_load(reach, (b, 0)) - direct * last) * last * g.damping[b]
                if mark[b]:
                    _add_wedges(g.values, slot if out else mark[b] - 1, mark[b] - 1 if out else slot, row)
            for lane in range(6):
                row[PATHS + lane] = total[lane]
            row[REVERSE] = g.values[1 - out, mark[v] - 1, SIGN] if mark[v] else 0
            at += 1
        for slot in range(g.start[u], g.start[u + 1]):
            a = g.neighbour[slot]
            mark[a] = 0
            for far in range(np.uint64(g.start[a]), np.uint64(g.start[a + 1])):
                store(reach, (g.neighbour[far], 0), zero)


@helper
def _add_wedges(values: Array, from_source: int, from_target: int, row: Array) -> None:
    for x in range(2):
        for y in range(2):
            first, second = values[x, from_source, SIGN], values[y, from_target, SIGN]
            if first and second:
                row[WEDGES + 8 * x + 4 * y + 2 * (first < 0) + (second < 0)] += 1
                row[WEDGE_RESIDUALS + 2 * x + y] += values[x, from_source, RESIDUAL] * values[y, from_target, RESIDUAL]


class Sieve(NamedTuple):
    """Which absent ties to keep: those in `wanted`, and a share `rate` of those that score over `floor`."""

    wanted_start: Array
    wanted: Array
    rate: float
    weights: Array
    floor: float
    ordered: bool  # Whether u->v and v->u are two ties.


@kernel
def sift_ties(
    g: Lists, sieve: Sieve, u: int, last: int, state: np.uint64, work: tuple[Array, ...], pairs: Array, rows: Array
) -> tuple[int, int]:
    """Describe absent ties within two steps, source by source while there is room. Return the next and the count.

    `work` has zeros for eight sums and for a flag at each vertex, and room for a list of vertices.
    """
    sums, flag, reached = work
    count = 0
    while u < last and count + len(flag) <= len(pairs):
        size = 0
        for slot in range(g.start[u], g.start[u + 1]):
            a = g.neighbour[slot]
            reached[size], size = a, size + (flag[a] == 0)
            flag[a] = 2 if g.values[LEAVING, slot, PRESENT] else 3  # Present already, or only the other way.
            leaves, enters, rarity = (
                g.values[LEAVING, slot, PRESENT],
                g.values[ENTERING, slot, PRESENT],
                1 / g.logs[a, 2],
            )
            for far in range(g.start[a], g.start[a + 1]):
                b = g.neighbour[far]
                reached[size], size, flag[b] = b, size + (flag[b] == 0), max(flag[b], 1)
                on, back = g.values[LEAVING, far, PRESENT], g.values[ENTERING, far, PRESENT]
                sums[b, 0] += rarity
                sums[b, 1] += g.damping[a] ** 2
                sums[b, 2] += leaves * on
                sums[b, 3] += leaves * back
                sums[b, 4] += enters * on
                sums[b, 5] += enters * back
        for v in sieve.wanted[sieve.wanted_start[u] : sieve.wanted_start[u + 1]]:
            sums[v, 6] = flag[v] != 0
        for v in reached[:size]:
            state, word = random_word(state)
            if v != u and flag[v] != 2 and (sieve.ordered or v > u) and (sums[v, 6] or word / 2.0**64 <= sieve.rate):
                score = _describe(g, u, v, sums[v], flag[v] == 3, sieve, rows[count])
                pairs[count, 0], pairs[count, 1], pairs[count, 2] = u, v, sums[v, 6]
                count += sums[v, 6] != 0 or score > sieve.floor
            flag[v] = 0
            store(sums, (v, 0), filled(_load(sums, (v, 0)), 0))
        u += 1
    return u, count


@helper
def _describe(g: Lists, u: int, v: int, sums: Array, returns: bool, sieve: Sieve, row: Array) -> float:
    if not sieve.ordered and g.logs[u, 2] < g.logs[v, 2]:
        u, v = v, u
    row[0], row[1], row[2] = np.log(sums[0] + np.float32(0.05)), np.log(sums[1] + np.float32(1e-3)), returns
    for k in range(2, 6):
        row[1 + k] = np.log1p(sums[k]) if sums[k] else 0
    row[7], row[8], row[9], row[10] = g.logs[u, 0], g.logs[u, 1], g.logs[v, 0], g.logs[v, 1]
    row[11], row[12] = g.logs[u, 2] * g.logs[v, 2], row[1] * (g.logs[u, 2] + g.logs[v, 2])
    score = 0.0
    for k in range(TIE_WIDTH):
        score += row[k] * sieve.weights[k]
    return score
