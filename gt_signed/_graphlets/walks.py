"""Finding triangles, 2-paths and cliques. What is done with their signs is left to the kernels that call these."""

from typing import NamedTuple

import numpy as np

from .._jit.compile import Array, helper, subroutine
from .adjacency import Adjacency

LOOKAHEAD = 16  # This far past any 2-path, `far` still holds some valid slot, so prefetching needs no test.


class Scratch(NamedTuple):
    """One thread's working space. It grows with vertices and edges, never with what is found."""

    mark: Array  # By vertex, and all zero between uses.
    near: Array  # The slots of the 2-paths just found: the first edges...
    far: Array  # ...and the second ones.
    ends: Array  # The vertices that those 2-paths reach.
    bounds: Array  # Where each group of 2-paths starts.
    link: Array  # link[i, j] is the slot that joins one vertex's i-th and j-th upper neighbours.
    linked: Array  # Row i has bit j set when i < j and that slot exists.


def scratch(g: Adjacency) -> Scratch:
    n, slots = len(g.upper), len(g.neighbour)
    most = int((g.start[1:] - g.upper).max(initial=0))
    return Scratch(
        mark=np.zeros(n, np.uint32),
        near=np.empty(slots + 1, np.uint32),
        far=np.zeros(slots + LOOKAHEAD + 1, np.uint32),
        ends=np.empty(n + 1, np.uint32),
        bounds=np.empty(n + 1, np.int64),
        link=np.empty((most, most), np.uint32),
        linked=np.empty((most, most // 64 + 1), np.int64),
    )


@helper
def mark(g: Adjacency, work: Scratch, first: int, last: int) -> None:
    """Note the neighbours in a range of slots, for `shared`."""
    for slot in range(first, last):
        work.mark[g.neighbour[slot]] = slot + 1


@helper
def unmark(g: Adjacency, work: Scratch, first: int, last: int) -> None:
    for slot in range(first, last):
        work.mark[g.neighbour[slot]] = 0


@helper
def shared(g: Adjacency, work: Scratch, first: int, last: int) -> int:
    """Find the marked neighbours in a range of slots, and return how many there are.

    `near` gets the slot that marked each, and `far` its slot in the range. Every candidate is written and only a hit
    is kept, which spares the processor a branch that it could not predict.
    """
    found = np.uint64(0)
    for slot in range(np.uint64(first), np.uint64(last)):
        marked = work.mark[g.neighbour[slot]]
        work.near[found], work.far[found] = marked - 1, slot
        found += np.uint64(marked != 0)
    return np.int64(found)  # type: ignore[return-value]


@subroutine
def group_paths(g: Adjacency, work: Scratch, u: int) -> int:
    """Group the paths u - v - w with v and w below u by their end w, and return the number of groups.

    Group k is `near` and `far` from bounds[k] to bounds[k + 1]. Ends that are reached only once close no square,
    and are left out.
    """
    reached = np.uint64(0)
    one = np.uint64(1)
    for near in range(g.start[u], g.upper[u]):
        far = np.uint64(g.start[g.neighbour[near]])
        while g.neighbour[far] != u:
            w = g.neighbour[far]
            work.ends[reached] = w
            reached += np.uint64(work.mark[w] == 0)
            work.mark[w] += 1
            far += one

    groups, place = 0, 0
    unused = len(work.near) - 1
    for k in range(reached):
        size = work.mark[work.ends[k]]
        work.bounds[groups] = place
        work.mark[work.ends[k]] = place if size > 1 else unused
        place += size * (size > 1)
        groups += size > 1
    work.bounds[groups] = place

    for near in range(g.start[u], g.upper[u]):
        far = np.uint64(g.start[g.neighbour[near]])
        while g.neighbour[far] != u:
            at = work.mark[g.neighbour[far]]
            work.near[at], work.far[at] = near, far
            work.mark[g.neighbour[far]] = at + (at != unused)
            far += one
    for k in range(reached):
        work.mark[work.ends[k]] = 0
    return groups


@subroutine
def link_neighbours(g: Adjacency, work: Scratch, u: int) -> int:
    """Fill `link` and `linked` for the neighbours above u, and return how many words a row of `linked` uses.

    The 4-cliques whose lowest vertex is u are then the i < j < k with j in row i, and k in both row i and row j.
    """
    first, last = g.upper[u], g.start[u + 1]
    words = (last - first + 63) >> 6
    mark(g, work, first, last)
    for i in range(last - first):
        for word in range(words):
            work.linked[i, word] = 0
        v = g.neighbour[first + i]
        for k in range(shared(g, work, g.upper[v], g.start[v + 1])):
            j = work.near[k] - first
            work.link[i, j] = work.far[k]
            work.linked[i, j >> 6] |= 1 << (j & 63)
    unmark(g, work, first, last)
    return words
