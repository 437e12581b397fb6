"""Triangles: a full adder on the three signs gives the number of negative edges, and that is the class."""

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .counters import drain, feed, full_adder
from .lanes import signs


@helper
def class_masks(e01: Vec, e12: Vec, e20: Vec) -> tuple[Vec, ...]:
    """Return a mask for each number of negative edges."""
    low, high = full_adder(e01, e12, e20)
    three = low & high
    return (low | high) ^ -1, low ^ three, high ^ three, three


@kernel
def count_triangles(
    g: Adjacency, bits: Array, work: Scratch, state: Array, first: int, last: int, by_mask: Array
) -> None:
    """Add to by_mask[k] the triangles with k negative edges."""
    fed = 0
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v, uv = g.neighbour[slot], signs(g, bits, slot)
            for k in range(shared(g, work, g.upper[v], g.start[v + 1])):
                fed = feed(state, fed, class_masks(uv, signs(g, bits, work.far[k]), signs(g, bits, work.near[k])))
        unmark(g, work, g.upper[u], g.start[u + 1])
    drain(state, fed, by_mask)
