"""The absent ties of a bipartite graph, and the features by which they are ranked.

Two steps from a voter lead to another voter, and three steps to a bill. So the candidates are the ends of the paths
source - a - b - target. Such a path says that b is like the source, since both are tied to a, and that b is tied to the
target. `lists.py` explains slots and lanes, and `sieve.py` the working space and which ties are kept.
"""

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.splitmix import random_word
from .features import Evidence
from .lists import LEAVING, LOG_IN, LOG_NEIGHBOURS, LOG_OUT, PRESENT, Lists, sum_over_neighbours
from .sieve import (
    IS_WANTED,
    ONLY_REVERSE,
    TIED,
    UNSEEN,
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

# The lanes of `Workspace.sums`. Each is a sum over the paths from the source, which differ in what a path counts for.
_PLAIN = 0  # 1.
_DAMPED = 1  # The product of the dampings of the vertices that it passes through.
_DAMPED_TWICE = 2  # The square of that product, so that paths through hubs count for even less.

_PADDING = np.float32(1e-6)  # Added to a sum, so that it has a logarithm where there is no path.
_WIDTH = 11  # The number of features that `_describe` writes.


def three_step_search(evidence: Evidence, n_sources: int) -> Search:
    """Return the search from the first `n_sources` vertices. Without direction, they must be those of one side."""
    lists = evidence.lists
    three_step_walks = sum_over_neighbours(lists, evidence.reach)[:n_sources]
    # The kernel takes the third step once from each vertex, and so passes no slot twice.
    third_steps = np.minimum(three_step_walks, len(lists.neighbour))
    n_targets = len(evidence.degree) if evidence.directed else len(evidence.degree) - n_sources
    return Search(
        kernel=sift_three_steps,
        width=_WIDTH,
        lists=lists,
        directed=evidence.directed,
        steps=evidence.reach[:n_sources] + third_steps,
        most_candidates=np.minimum(three_step_walks, n_targets).sum(),
    )


# For each source, the kernel sums the paths of two steps to each vertex b. It then passes each b's sums on to the
# neighbours of b. Every b is on the source's side and every target on the other, so one table holds the sums of both.
# The list of reached vertices holds first the vertices b, and then the targets.
@kernel
def sift_three_steps(
    g: Lists, sieve: Sieve, source: int, end: int, random_state: np.uint64, space: Workspace, ties: Ties
) -> tuple[int, int]:
    """Write down the ties that pass the sieve, for the sources from `source` up to `end` or until `ties` may be full.

    Return the next source, and the number of ties that were written.
    """
    n = len(space.state)
    count = 0
    while source < end and count + n <= len(ties.pairs):
        first_target = _walk_two_steps(g, source, space)
        n_reached = _walk_third_step(g, source, space, first_target)
        mark_wanted(sieve, source, space)
        for target in space.reached[first_target:n_reached]:
            random_state, random_bits = random_word(random_state)
            is_wanted = space.sums[target, IS_WANTED] != 0
            if space.state[target] != TIED and (is_wanted or is_drawn(sieve, random_bits)):
                has_reverse = space.state[target] == ONLY_REVERSE
                _describe(g, source, target, space.sums[target], has_reverse, ties.rows[count])
                count = keep_if_passing(sieve, source, target, is_wanted, ties, count)
        for vertex in space.reached[:n_reached]:
            forget(space, vertex)
        source += 1
    return source, count


@helper
def _walk_two_steps(g: Lists, source: int, space: Workspace) -> int:
    """Sum the paths source - a - b for each b, and return the number of these vertices."""
    n_reached = 0
    for slot in range(g.start[source], g.start[source + 1]):
        a = g.neighbour[slot]
        damping = g.damping[a]
        for far_slot in range(g.start[a], g.start[a + 1]):
            b = g.neighbour[far_slot]
            if b != source:
                n_reached = note_reached(space, n_reached, b)
                space.sums[b, _PLAIN] += 1
                space.sums[b, _DAMPED] += damping
                space.sums[b, _DAMPED_TWICE] += damping * damping
    return n_reached


@helper
def _walk_third_step(g: Lists, source: int, space: Workspace, n_middle: int) -> int:
    """Extend the paths to the first `n_middle` reached vertices by a step. Return the number now reached."""
    n_reached = n_middle
    for slot in range(g.start[source], g.start[source + 1]):
        a = g.neighbour[slot]
        n_reached = note_reached(space, n_reached, a)
        space.state[a] = TIED if g.values[LEAVING, slot, PRESENT] else ONLY_REVERSE

    for b in space.reached[:n_middle]:
        damping = g.damping[b]
        plain = space.sums[b, _PLAIN]
        damped = space.sums[b, _DAMPED] * damping
        damped_twice = space.sums[b, _DAMPED_TWICE] * damping * damping
        for slot in range(g.start[b], g.start[b + 1]):
            target = g.neighbour[slot]
            if space.state[target] == UNSEEN:
                n_reached = note_reached(space, n_reached, target)
            space.sums[target, _PLAIN] += plain
            space.sums[target, _DAMPED] += damped
            space.sums[target, _DAMPED_TWICE] += damped_twice
            if space.state[target] == ONLY_REVERSE:
                # One of those walks was source - target - b - target, which is no path.
                both_dampings = g.damping[target] * damping
                space.sums[target, _PLAIN] -= 1
                space.sums[target, _DAMPED] -= both_dampings
                space.sums[target, _DAMPED_TWICE] -= both_dampings * both_dampings
    return n_reached


@helper
def _describe(g: Lists, u: int, v: int, sums: Array, has_reverse: bool, row: Array) -> None:
    """Write the features of the absent tie from u to v. The first ranks well by itself."""
    # Where the only walks were subtracted again, rounding may have left a sum just below 0.
    row[0] = np.log(max(sums[_DAMPED], np.float32(0)) + _PADDING)
    row[1] = np.log(max(sums[_DAMPED_TWICE], np.float32(0)) + _PADDING)
    row[2] = np.log1p(sums[_PLAIN])
    row[3] = sums[_PLAIN] == 0
    row[4] = has_reverse
    row[5] = g.logs[u, LOG_OUT]
    row[6] = g.logs[u, LOG_IN]
    row[7] = g.logs[v, LOG_OUT]
    row[8] = g.logs[v, LOG_IN]
    # Products let a linear model learn that a path means more for some degrees than for others.
    row[9] = g.logs[u, LOG_NEIGHBOURS] * g.logs[v, LOG_NEIGHBOURS]
    row[10] = row[2] * (g.logs[u, LOG_NEIGHBOURS] + g.logs[v, LOG_NEIGHBOURS])
