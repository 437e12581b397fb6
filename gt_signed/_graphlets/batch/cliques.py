"""squareX: list the 4-cliques, and sort each into its class with a few dozen bit operations for all samples.

The six edges form three pairs of opposite edges. The class follows from how many pairs are mixed and how many are
negative throughout, but for three mixed pairs: then the negative edges form either a star or a triangle, and the
parity of any one triangle tells which.
"""

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, lowest_bit
from ..adjacency import Adjacency
from ..walks import Scratch, link_neighbours
from .counters import drain, feed, full_adder
from .lanes import signs


@helper
def class_masks(e01: Vec, e12: Vec, e23: Vec, e30: Vec, e02: Vec, e13: Vec) -> tuple[Vec, ...]:
    """Return a mask for each class. Exactly one of them has each bit set."""
    mixed_low, mixed_high = full_adder(e01 ^ e23, e12 ^ e30, e02 ^ e13)
    minus_low, minus_high = full_adder(e01 & e23, e12 & e30, e02 & e13)
    mixed_3, minus_3 = mixed_low & mixed_high, minus_low & minus_high
    mixed_0, mixed_1, mixed_2 = (mixed_low | mixed_high) ^ -1, mixed_low ^ mixed_3, mixed_high ^ mixed_3
    minus_0, minus_1, minus_2 = (minus_low | minus_high) ^ -1, minus_low ^ minus_3, minus_high ^ minus_3
    triangle = mixed_3 & (e01 ^ e12 ^ e02)
    return (
        mixed_0 & minus_0,
        mixed_0 & minus_1,
        mixed_0 & minus_2,
        minus_3,
        mixed_1 & minus_0,
        mixed_1 & minus_1,
        mixed_1 & minus_2,
        mixed_2 & minus_0,
        mixed_2 & minus_1,
        triangle,
        mixed_3 ^ triangle,
    )


@kernel
def count_cliques(
    g: Adjacency, bits: Array, work: Scratch, state: Array, first: int, last: int, by_mask: Array
) -> None:
    """Add to by_mask[c] the cliques that `class_masks` puts at position c."""
    fed = 0
    for u in range(first, last):
        base, size = g.upper[u], g.start[u + 1] - g.upper[u]
        if size < 3:
            continue
        words = link_neighbours(g, work, u)
        for i in range(size - 2):
            ui = signs(g, bits, base + i)
            for j_word in range(i >> 6, words):
                js = work.linked[i, j_word]
                while js:
                    j = 64 * j_word + lowest_bit(js)
                    js &= js - 1
                    uj, ij = signs(g, bits, base + j), signs(g, bits, work.link[i, j])
                    for k_word in range(j_word, words):
                        ks = work.linked[i, k_word] & work.linked[j, k_word]
                        while ks:
                            k = 64 * k_word + lowest_bit(ks)
                            ks &= ks - 1
                            ik, jk = signs(g, bits, work.link[i, k]), signs(g, bits, work.link[j, k])
                            fed = feed(state, fed, class_masks(ui, ij, jk, signs(g, bits, base + k), uj, ik))
    drain(state, fed, by_mask)
