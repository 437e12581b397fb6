"""Finding triangles, 2-paths and cliques. What is done with their signs is left to the kernels that call these.

Two habits here are for speed. Some indices are unsigned, because Numba tests every signed index for being negative.
And some loops add a comparison, which is 0 or 1, where an ``if`` would be plainer: the processor could not predict
that branch, and each wrong guess costs more than a turn of the loop.
"""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, subroutine
from .adjacency import Adjacency

# Kernels ask for the signs of a 2-path this many turns before they use them. `Scratch.far` is longer by as much, and
# holds valid slots throughout, so they need not test for the end of the list.
LOOKAHEAD = 16

# A set of small numbers is kept as a row of 64-bit words. Number j is bit (j & BIT_IN_WORD) of word (j >> WORD_SHIFT).
WORD_BITS = 64
WORD_SHIFT = 6
BIT_IN_WORD = WORD_BITS - 1


class Scratch(NamedTuple):
    """One thread's working space. It grows with vertices and edges, never with what is found."""

    mark: Array  # By vertex. It is all zero between uses.
    near: Array  # By 2-path just found: the slot of its first edge.
    far: Array  # By 2-path just found: the slot of its second edge.
    ends: Array  # The vertices that those 2-paths reach.
    bounds: Array  # Where each group of 2-paths starts in `near` and `far`.
    link: Array  # link[i, j] is the slot that joins one vertex's i-th and j-th upper neighbours.
    linked: Array  # Row i is the set of the j > i for which that slot exists, as bits.


def scratch(g: Adjacency) -> Scratch:
    """Return a working space that is large enough for every walk on `g`."""
    n_vertices = len(g.upper)
    n_slots = len(g.neighbour)
    most_above = int((g.start[1:] - g.upper).max(initial=0))
    # The lists have a spare entry, since the walks write a candidate before they know whether to keep it.
    return Scratch(
        mark=np.zeros(n_vertices, np.uint32),
        near=np.empty(n_slots + 1, np.uint32),
        far=np.zeros(n_slots + LOOKAHEAD + 1, np.uint32),
        ends=np.empty(n_vertices + 1, np.uint32),
        bounds=np.empty(n_vertices + 1, np.int64),
        link=np.empty((most_above, most_above), np.uint32),
        linked=np.empty((most_above, most_above // WORD_BITS + 1), np.int64),
    )


@helper
def mark(g: Adjacency, work: Scratch, first: int, last: int) -> None:
    """Mark the neighbours in a range of slots, for `shared`. A mark is the slot plus 1, since 0 means no mark."""
    for slot in range(first, last):
        work.mark[g.neighbour[slot]] = slot + 1


@helper
def unmark(g: Adjacency, work: Scratch, first: int, last: int) -> None:
    """Remove the marks that `mark` made for the same range of slots."""
    for slot in range(first, last):
        work.mark[g.neighbour[slot]] = 0


@helper
def shared(g: Adjacency, work: Scratch, first: int, last: int) -> int:
    """Find the marked neighbours in a range of slots, and return how many there are.

    If the marks came from the list of u and the range is from the list of v, these are the apexes w of the edge uv.
    For the k-th of them, ``work.near[k]`` is the slot from u to w and ``work.far[k]`` is the slot from v to w.
    """
    n_found = np.uint64(0)
    for slot in range(np.uint64(first), np.uint64(last)):
        its_mark = work.mark[g.neighbour[slot]]
        # Write every candidate. Unless it is marked, the next one overwrites it.
        work.near[n_found] = its_mark - 1
        work.far[n_found] = slot
        n_found += np.uint64(its_mark != 0)
    return np.int64(n_found)  # type: ignore[return-value]


@helper
def _count_paths_by_end(g: Adjacency, work: Scratch, u: int) -> np.uint64:
    """Set ``work.mark[w]`` to the number of paths u - v - w, list those w in `work.ends`, and return their number."""
    n_ends = np.uint64(0)
    for near in range(g.start[u], g.upper[u]):
        v = g.neighbour[near]
        far = np.uint64(g.start[v])
        while g.neighbour[far] != u:  # The list of v is sorted and holds u, so this visits the w below u.
            w = g.neighbour[far]
            work.ends[n_ends] = w
            n_ends += np.uint64(work.mark[w] == 0)
            work.mark[w] += 1
            far += np.uint64(1)
    return n_ends


@helper
def _place_groups(work: Scratch, n_ends: int, discard: int) -> int:
    """Turn each end's count of paths into the place where its group starts, and return the number of groups.

    An end with a single path gets no group, and its place is `discard`.
    """
    n_groups = 0
    place = 0
    for k in range(n_ends):
        w = work.ends[k]
        size = work.mark[w]
        is_group = size > 1
        work.bounds[n_groups] = place
        work.mark[w] = place if is_group else discard
        place += size * is_group
        n_groups += is_group
    work.bounds[n_groups] = place
    return n_groups


@helper
def _write_paths(g: Adjacency, work: Scratch, u: int, discard: int) -> None:
    """Write each path u - v - w at the next place of its group, which ``work.mark[w]`` holds."""
    for near in range(g.start[u], g.upper[u]):
        v = g.neighbour[near]
        far = np.uint64(g.start[v])
        while g.neighbour[far] != u:
            w = g.neighbour[far]
            place = work.mark[w]
            work.near[place] = near
            work.far[place] = far
            work.mark[w] = place + (place != discard)
            far += np.uint64(1)


@subroutine
def group_paths(g: Adjacency, work: Scratch, u: int) -> int:
    """Group the paths u - v - w with v and w below u by their end w, and return the number of groups.

    This is a counting sort. Group k is `work.near` and `work.far` from ``work.bounds[k]`` up to ``work.bounds[k + 1]``.
    An end that is reached only once closes no square, and is left out.
    """
    discard = len(work.near) - 1  # The spare entry takes the paths that are left out.
    n_ends = _count_paths_by_end(g, work, u)
    n_groups = _place_groups(work, n_ends, discard)
    _write_paths(g, work, u, discard)
    for k in range(n_ends):
        work.mark[work.ends[k]] = 0
    return n_groups


@subroutine
def link_neighbours(g: Adjacency, work: Scratch, u: int) -> int:
    """Fill `work.link` and `work.linked` for the neighbours above u, and return how many words a row of bits uses.

    The 4-cliques whose lowest vertex is u are then the i < j < k with j in row i, and k in both row i and row j.
    """
    first = g.upper[u]
    last = g.start[u + 1]
    n_above = last - first
    n_words = (n_above + WORD_BITS - 1) >> WORD_SHIFT

    mark(g, work, first, last)
    for i in range(n_above):
        for word in range(n_words):
            work.linked[i, word] = 0
        v = g.neighbour[first + i]
        n_apexes = shared(g, work, g.upper[v], g.start[v + 1])
        for apex in range(n_apexes):
            j = work.near[apex] - first
            work.link[i, j] = work.far[apex]
            work.linked[i, j >> WORD_SHIFT] |= 1 << (j & BIT_IN_WORD)
    unmark(g, work, first, last)
    return n_words
