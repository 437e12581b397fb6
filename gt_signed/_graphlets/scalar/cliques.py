r"""squareX: the 4-cliques, which have to be listed.

u---i      u < i < j < k. For each triangle u i j, sum the eight ways in which a k can be joined to it.
| X |      For each edge u i, sum those by the signs of u j and i j.
k---j
"""

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, lowest_bit
from ..adjacency import Adjacency
from ..walks import Scratch, link_neighbours
from .kinds import add_outer, chance, kinds, nothing


@helper
def _fourth_vertices(q: Array, work: Scratch, base: int, words: int, i: int, j: int) -> tuple[Vec, Vec]:
    """Return the kinds of the paths i - k - j, apart for positive and negative edges u k."""
    plus = minus = nothing(q)
    for word in range(j >> 6, words):
        rest = work.linked[i, word] & work.linked[j, word]
        while rest:
            k = 64 * word + lowest_bit(rest)
            rest &= rest - 1
            path = kinds(q[work.link[i, k]], q[work.link[j, k]])
            plus, minus = plus + path * (1 - q[base + k]), minus + path * q[base + k]
    return plus, minus


@kernel
def count_cliques(g: Adjacency, q: Array, work: Scratch, first: int, last: int, squarex: Array) -> None:
    zero = nothing(q)
    for u in range(first, last):
        base, size = g.upper[u], g.start[u + 1] - g.upper[u]
        if size < 3:
            continue
        words = link_neighbours(g, work, u)
        for i in range(size - 2):
            with_plus = with_minus = (zero, zero, zero, zero)
            any_triangle = False
            for word in range(i >> 6, words):
                rest = work.linked[i, word]
                while rest:
                    j = 64 * word + lowest_bit(rest)
                    rest &= rest - 1
                    sides = kinds(q[base + j], q[work.link[i, j]])
                    plus, minus = _fourth_vertices(q, work, base, words, i, j)
                    with_plus, with_minus = add_outer(with_plus, sides, plus), add_outer(with_minus, sides, minus)
                    any_triangle = True
            for s in range(2 if any_triangle else 0):
                weight = chance(q[base + i], s)
                for side in range(4 if weight else 0):
                    for kind in range(4):
                        uj, ij, ik, jk = side >> 1, side & 1, kind >> 1, kind & 1
                        squarex[s, ij, jk, 0, uj, ik] += weight * with_plus[side][kind]
                        squarex[s, ij, jk, 1, uj, ik] += weight * with_minus[side][kind]
