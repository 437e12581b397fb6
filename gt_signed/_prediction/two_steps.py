"""The absent ties whose ends are at most two steps apart, and the features by which they are ranked.

`lists.py` explains slots and lanes, and `sieve.py` the working space and which ties are kept.
"""

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_word
from .features import Evidence
from .lists import ENTERING, LEAVING, LOG_IN, LOG_NEIGHBOURS, LOG_OUT, PRESENT, Lists
from .sieve import (
    IS_WANTED,
    ONLY_REVERSE,
    TIED,
    Search,
    Sieve,
    Ties,
    Workspace,
    forget,
    is_drawn,
    keep_if_passing,
    mark_wanted,
    note_reached,
)

# The lanes of `Workspace.sums`. Each is a sum over the neighbours a that the source u shares with a vertex v.
_ADAMIC_ADAR = 0  # Of 1 / log(1 + the number of neighbours of a).
_RESOURCE_ALLOCATION = 1  # Of 1 / (1 + the number of neighbours of a).
_WEDGES = 2  # Four counts: of u -> a -> v, u -> a <- v, u <- a -> v and u <- a <- v.

# Added to the first two sums, so that they have a logarithm where no neighbour is shared.
_ADAMIC_ADAR_PADDING = np.float32(0.05)
_RESOURCE_ALLOCATION_PADDING = np.float32(1e-3)

_WIDTH = 13  # The number of features that `_describe` writes.


def two_step_search(evidence: Evidence) -> Search:
    n_vertices = len(evidence.degree) - 1  # The last one stands for a newcomer.
    return Search(
        kernel=sift_two_steps,
        width=_WIDTH,
        lists=evidence.lists,
        directed=evidence.directed,
        steps=evidence.reach,
        most_candidates=min(evidence.reach.sum(), n_vertices**2),
    )


# For each source, the kernel takes every walk of two steps, and adds it to the sums of the vertex where it ends. It
# lists those vertices on the way. A pass over that list then describes the candidates, and erases the sums.
@kernel
def sift_two_steps(
    g: Lists, sieve: Sieve, source: int, end: int, random_state: np.uint64, space: Workspace, ties: Ties
) -> tuple[int, int]:
    """Write down the ties that pass the sieve, for the sources from `source` up to `end` or until `ties` may be full.

    Return the next source, and the number of ties that were written.
    """
    n = len(space.state)
    count = 0
    while source < end and count + n <= len(ties.pairs):
        n_reached = _walk(g, source, space)
        mark_wanted(sieve, source, space)
        for target in space.reached[:n_reached]:
            random_state, random_bits = random_word(random_state)
            is_absent = target != source and space.state[target] != TIED
            # An undirected tie is met from both ends, and counts only from the lower.
            is_candidate = is_absent and (sieve.ordered or target > source)
            is_wanted = space.sums[target, IS_WANTED] != 0
            if is_candidate and (is_wanted or is_drawn(sieve, random_bits)):
                has_reverse = space.state[target] == ONLY_REVERSE
                _describe(g, source, target, space.sums[target], has_reverse, sieve.ordered, ties.rows[count])
                count = keep_if_passing(sieve, source, target, is_wanted, ties, count)
            forget(space, target)
        source += 1
    return source, count


@helper
def _walk(g: Lists, source: int, space: Workspace) -> int:
    """Fill the working space for one source, and return the number of vertices reached."""
    n_reached = 0
    for slot in range(g.start[source], g.start[source + 1]):
        a = g.neighbour[slot]
        source_to_a = g.values[LEAVING, slot, PRESENT]
        a_to_source = g.values[ENTERING, slot, PRESENT]
        n_reached = note_reached(space, n_reached, a)
        space.state[a] = TIED if source_to_a else ONLY_REVERSE

        rarity = 1 / g.logs[a, LOG_NEIGHBOURS]
        share = g.damping[a] ** 2
        for far_slot in range(g.start[a], g.start[a + 1]):
            b = g.neighbour[far_slot]
            a_to_b = g.values[LEAVING, far_slot, PRESENT]
            b_to_a = g.values[ENTERING, far_slot, PRESENT]
            n_reached = note_reached(space, n_reached, b)
            space.sums[b, _ADAMIC_ADAR] += rarity
            space.sums[b, _RESOURCE_ALLOCATION] += share
            space.sums[b, _WEDGES] += source_to_a * a_to_b
            space.sums[b, _WEDGES + 1] += source_to_a * b_to_a
            space.sums[b, _WEDGES + 2] += a_to_source * a_to_b
            space.sums[b, _WEDGES + 3] += a_to_source * b_to_a
    return n_reached


@helper
def _describe(g: Lists, u: int, v: int, sums: Array, has_reverse: bool, ordered: bool, row: Array) -> None:
    """Write the features of the absent tie from u to v. The first ranks well by itself."""
    # Without direction the larger end comes first, so that the features don't depend on how vertices are numbered.
    if not ordered and g.logs[u, LOG_NEIGHBOURS] < g.logs[v, LOG_NEIGHBOURS]:
        u, v = v, u
    row[0] = np.log(sums[_ADAMIC_ADAR] + _ADAMIC_ADAR_PADDING)
    row[1] = np.log(sums[_RESOURCE_ALLOCATION] + _RESOURCE_ALLOCATION_PADDING)
    row[2] = has_reverse
    for kind in range(4):
        n_wedges = sums[_WEDGES + kind]
        row[3 + kind] = np.log1p(n_wedges) if n_wedges else 0  # Most counts are 0, and a logarithm is slow.
    row[7] = g.logs[u, LOG_OUT]
    row[8] = g.logs[u, LOG_IN]
    row[9] = g.logs[v, LOG_OUT]
    row[10] = g.logs[v, LOG_IN]
    # Products let a linear model learn that a shared neighbour means more for some degrees than for others.
    row[11] = g.logs[u, LOG_NEIGHBOURS] * g.logs[v, LOG_NEIGHBOURS]
    row[12] = row[1] * (g.logs[u, LOG_NEIGHBOURS] + g.logs[v, LOG_NEIGHBOURS])
