"""The kernel that sums over the paths of two and three steps between two vertices. Signs are predicted from these.

A *wedge* is a path of two steps, through a neighbour that both ends share. `lists.py` explains slots and lanes.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, aligned_zeros, helper, kernel
from .._jit.vector import filled, loader, store
from .lists import ENTERING, LANES, LEAVING, RESIDUAL, SIGN, Lists

# Where each kind of sum starts in a pair's row.
WEDGES = 0  # 16 counts, by the direction and the sign of each of the two arcs.
WEDGE_RESIDUALS = 16  # 4 sums of the product of the two residuals, by the direction of each arc.
PATHS = 20  # 6 sums over the paths of three steps, one for each lane that is in use.
REVERSE = 26  # The sign of the arc from the target to the source, or 0.
WIDTH = 27

# The columns of `ends`, which has a row for each pair.
_START = 0  # The end from which the kernel walks.
_FINISH = 1  # The other end.
_DIRECTION = 2  # LEAVING if the start is the pair's source, and ENTERING if it is the target.

_load = loader(LANES)


class PathSpace(NamedTuple):
    """One thread's working space. It holds zeros, and the kernel leaves it so."""

    mark: Array  # By vertex: 1 plus its slot in the start's list, or 0 if it is no neighbour of the start.
    two_steps: Array  # By vertex and lane: the sum over the walks of two steps from the start.


def path_space(lists: Lists) -> PathSpace:
    n = len(lists.damping)
    return PathSpace(np.zeros(n, np.int64), aligned_zeros((n, LANES), np.float32))


# A path of three steps runs start - a - b - finish. Its value in each lane is the product of its three steps, times
# the damping of a and of b. In the lanes of single arcs, only the paths source -> a <- b -> target have a value.
#
# Many pairs share a start. So the kernel sums the first two steps once, for every b. Each pair then costs only one pass
# over the neighbours of its finish.
@kernel
def sum_paths(g: Lists, ends: Array, order: Array, space: PathSpace, rows: Array) -> None:
    """Fill the rows of the pairs in `order`. It is fastest if pairs with one start follow each other."""
    at = 0
    while at < len(order):
        start = ends[order[at], _START]
        direction = ends[order[at], _DIRECTION]
        _sum_two_steps(g, start, direction, space)
        while at < len(order):
            pair = order[at]
            if ends[pair, _START] != start or ends[pair, _DIRECTION] != direction:
                break
            _fill_row(g, start, ends[pair, _FINISH], direction, space, rows[pair])
            at += 1
        _clear(g, start, space)


@helper
def _sum_two_steps(g: Lists, start: int, direction: int, space: PathSpace) -> None:
    opposite = 1 - direction
    for slot in range(g.start[start], g.start[start + 1]):
        a = g.neighbour[slot]
        space.mark[a] = slot + 1
        first_step = _load(g.values, (direction, slot, 0)) * g.damping[a]
        # With unsigned indices, Numba need not check for negative ones in this innermost loop.
        for far_slot in range(np.uint64(g.start[a]), np.uint64(g.start[a + 1])):
            b = g.neighbour[far_slot]
            walk = first_step * _load(g.values, (opposite, far_slot, 0))
            store(space.two_steps, (b, 0), _load(space.two_steps, (b, 0)) + walk)


@helper
def _fill_row(g: Lists, start: int, finish: int, direction: int, space: PathSpace, row: Array) -> None:
    opposite = 1 - direction
    zeros = filled(_load(space.two_steps, (0, 0)), 0)

    direct_step = zeros
    row[REVERSE] = 0
    if space.mark[finish]:
        direct_slot = space.mark[finish] - 1
        direct_step = _load(g.values, (direction, direct_slot, 0)) * g.damping[finish]
        row[REVERSE] = g.values[opposite, direct_slot, SIGN]

    total = zeros
    for slot in range(g.start[finish], g.start[finish + 1]):
        b = g.neighbour[slot]
        last_step = _load(g.values, (opposite, slot, 0))
        # A walk that visits an end twice is no path. So b is not the start, and the walk through the finish is removed.
        if b != start:
            up_to_b = _load(space.two_steps, (b, 0)) - direct_step * last_step
            total += up_to_b * last_step * g.damping[b]
        if space.mark[b]:
            start_slot = space.mark[b] - 1
            source_slot = start_slot if direction == LEAVING else slot
            target_slot = slot if direction == LEAVING else start_slot
            _add_wedges(g.values, source_slot, target_slot, row)
    for lane in range(REVERSE - PATHS):
        row[PATHS + lane] = total[lane]


@helper
def _add_wedges(values: Array, source_slot: int, target_slot: int, row: Array) -> None:
    """Count the wedges through one shared neighbour. There are up to four, since each end may have two arcs to it."""
    for at_source in range(LEAVING, ENTERING + 1):
        for at_target in range(LEAVING, ENTERING + 1):
            source_sign = values[at_source, source_slot, SIGN]
            target_sign = values[at_target, target_slot, SIGN]
            if source_sign and target_sign:
                # Each of these is a number from 0 to 3, made of two binary digits.
                directions = 2 * at_source + at_target
                signs = 2 * int(source_sign < 0) + int(target_sign < 0)
                row[WEDGES + 4 * directions + signs] += 1
                residuals = values[at_source, source_slot, RESIDUAL] * values[at_target, target_slot, RESIDUAL]
                row[WEDGE_RESIDUALS + directions] += residuals


@helper
def _clear(g: Lists, start: int, space: PathSpace) -> None:
    """Walk the two steps again to erase them. On a sparse graph that is faster than erasing every vertex."""
    zeros = filled(_load(space.two_steps, (0, 0)), 0)
    for slot in range(g.start[start], g.start[start + 1]):
        a = g.neighbour[slot]
        space.mark[a] = 0
        for far_slot in range(np.uint64(g.start[a]), np.uint64(g.start[a + 1])):
            store(space.two_steps, (g.neighbour[far_slot], 0), zeros)
