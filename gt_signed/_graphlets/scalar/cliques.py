r"""squareX, the 4-clique. No formula gives the number of these, so they are listed.

u---i      Here u < i < j < k, and i, j and k are positions among the upper neighbours of u.
| X |      For each triangle u i j, sum the eight ways in which a k can be joined to it.
k---j      For each edge ui, sum those by the signs of uj and ij. Only then is the tally written.

`walks.link_neighbours` gives the edges among the upper neighbours as rows of bits. A loop over a word of such bits
takes the lowest one, and clears it with ``word &= word - 1``.
"""

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, lowest_bit
from ..adjacency import Adjacency
from ..walks import WORD_BITS, WORD_SHIFT, Scratch, link_neighbours
from .kinds import MINUS, N_KINDS, PLUS, Pairs, add_outer, chance, kinds, signs_of, zero_kinds, zero_pairs


@helper
def _fourth_vertices(q: Array, work: Scratch, first_slot: int, n_words: int, i: int, j: int) -> tuple[Vec, Vec]:
    """Return the paths i - k - j by kind: those for which uk is positive, and those for which it is negative."""
    with_plus = zero_kinds(q)
    with_minus = zero_kinds(q)
    for word in range(j >> WORD_SHIFT, n_words):
        remaining = work.linked[i, word] & work.linked[j, word]
        while remaining:
            k = WORD_BITS * word + lowest_bit(remaining)
            remaining &= remaining - 1
            path = kinds(q[work.link[i, k]], q[work.link[j, k]])
            q_uk = q[first_slot + k]
            with_plus += path * (1 - q_uk)
            with_minus += path * q_uk
    return with_plus, with_minus


@helper
def _add_to_tally(squarex: Array, q_ui: float, with_plus: Pairs, with_minus: Pairs) -> None:
    """Add the cliques on one edge ui, given apart for a positive and for a negative edge uk."""
    for ui in range(2):
        weight = chance(q_ui, ui)
        if weight == 0:
            continue
        for j_kind in range(N_KINDS):
            uj, ij = signs_of(j_kind)
            for k_kind in range(N_KINDS):
                ik, jk = signs_of(k_kind)
                squarex[ui, ij, jk, PLUS, uj, ik] += weight * with_plus[j_kind][k_kind]
                squarex[ui, ij, jk, MINUS, uj, ik] += weight * with_minus[j_kind][k_kind]


@kernel
def count_cliques(g: Adjacency, q: Array, work: Scratch, first: int, last: int, squarex: Array) -> None:
    """Add to ``squarex[ui, ij, jk, uk, uj, ik]`` the cliques whose lowest vertex is among the given ones."""
    for u in range(first, last):
        first_slot = g.upper[u]  # The edge ui has the slot first_slot + i.
        n_above = g.start[u + 1] - first_slot
        if n_above < 3:
            continue
        n_words = link_neighbours(g, work, u)
        for i in range(n_above - 2):
            # These are by the kind of the path u - j - i, and then by that of i - k - j.
            with_plus = zero_pairs(q)
            with_minus = zero_pairs(q)
            has_triangle = False
            for word in range(i >> WORD_SHIFT, n_words):
                remaining = work.linked[i, word]
                while remaining:
                    j = WORD_BITS * word + lowest_bit(remaining)
                    remaining &= remaining - 1
                    third = kinds(q[first_slot + j], q[work.link[i, j]])
                    fourth_plus, fourth_minus = _fourth_vertices(q, work, first_slot, n_words, i, j)
                    with_plus = add_outer(with_plus, third, fourth_plus)
                    with_minus = add_outer(with_minus, third, fourth_minus)
                    has_triangle = True
            if has_triangle:
                _add_to_tally(squarex, q[first_slot + i], with_plus, with_minus)
