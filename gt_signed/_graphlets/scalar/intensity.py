"""The triangles of a weighted graph. A triangle's *intensity* is the geometric mean of the sizes of its weights."""

import numpy as np

from ..._jit.compile import Array, kernel
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .kinds import N_KINDS, kinds, signs_of, zero_kinds


@kernel
def add_intensities(g: Adjacency, root: Array, work: Scratch, first: int, last: int, totals: Array) -> None:
    """Add to ``totals[k]`` the intensities of the triangles with k negative edges.

    `root` holds, by slot, the cube root of the signed weight. An intensity is then the size of a product of three
    roots. Triangles u < v < w are found as in `triangles`.
    """
    for u in range(first, last):
        mark(g, work, g.upper[u], g.start[u + 1])
        for slot in range(g.upper[u], g.start[u + 1]):
            v = g.neighbour[slot]
            n_apexes = shared(g, work, g.upper[v], g.start[v + 1])
            products = zero_kinds(root)  # By the kind of the path u - w - v.
            for k in range(n_apexes):
                root_uw = root[work.near[k]]
                root_vw = root[work.far[k]]
                path = kinds(np.float64(root_uw < 0), np.float64(root_vw < 0))
                products += path * abs(root_uw * root_vw)

            for kind in range(N_KINDS):
                uw, vw = signs_of(kind)
                n_negative = int(root[slot] < 0) + uw + vw
                totals[n_negative] += abs(root[slot]) * products[kind]
        unmark(g, work, g.upper[u], g.start[u + 1])
