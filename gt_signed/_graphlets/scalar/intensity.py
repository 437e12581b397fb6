"""The triangles of a weighted graph."""

from ..._jit.compile import Array, kernel
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import kinds, nothing


@kernel
def add_intensities(g: Adjacency, root: Array, work: Scratch, first: int, last: int, totals: Array) -> None:
    """Add to totals[k] the triangles with k negative edges. `root` holds the cube root of each slot's weight."""
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v, apexes = g.neighbour[slot], nothing(root)
            for k in range(shared(g, work, g.upper[v], g.start[v + 1])):
                x, y = root[work.near[k]], root[work.far[k]]
                apexes += kinds(1.0 * (x < 0), 1.0 * (y < 0)) * abs(x * y)
            for kind in range(4):
                totals[int(root[slot] < 0) + (kind >> 1) + (kind & 1)] += abs(root[slot]) * apexes[kind]
        unmark(g, work, g.upper[u], g.start[u + 1])
