"""squareX: list the 4-cliques, and sort each into its class with a few dozen bit operations for all samples.

The six edges form three pairs of opposite edges. A pair is *mixed* if its two signs differ, and *negative* if both are
negative. The class follows from the numbers of mixed and of negative pairs, with one exception. When all three pairs
are mixed, the negative edges form either a star or a triangle. With a star, every triangle of the clique has an
even number of negative edges, and otherwise an odd number. So any one triangle tells which it is.
"""

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, lowest_bit
from ..adjacency import Adjacency
from ..walks import WORD_BITS, WORD_SHIFT, Scratch, link_neighbours
from .counters import drain, feed
from .lanes import signs
from .triangles import masks_by_count


@helper
def class_masks(e01: Vec, e12: Vec, e23: Vec, e30: Vec, e02: Vec, e13: Vec) -> tuple[Vec, ...]:
    """Return a mask for each class, given the signs of the edges. Each sample is set in exactly one of them."""
    # mixed[k] is the mask of the samples with exactly k mixed pairs, and negative[k] that for k negative pairs.
    mixed = masks_by_count(e01 ^ e23, e12 ^ e30, e02 ^ e13)
    negative = masks_by_count(e01 & e23, e12 & e30, e02 & e13)
    negative_triangle = mixed[3] & (e01 ^ e12 ^ e02)
    negative_star = mixed[3] ^ negative_triangle
    return (
        mixed[0] & negative[0],
        mixed[0] & negative[1],
        mixed[0] & negative[2],
        negative[3],
        mixed[1] & negative[0],
        mixed[1] & negative[1],
        mixed[1] & negative[2],
        mixed[2] & negative[0],
        mixed[2] & negative[1],
        negative_triangle,
        negative_star,
    )


@kernel
def count_cliques(
    g: Adjacency, bits: Array, work: Scratch, state: Array, first: int, last: int, by_mask: Array
) -> None:
    """Add to ``by_mask[c]`` the cliques that `class_masks` puts at position c.

    The cliques u < i < j < k are listed as in `scalar.cliques`. Each feeds a mask to every counter in `state`.
    """
    fed = 0
    for u in range(first, last):
        first_slot = g.upper[u]  # The edge ui has the slot first_slot + i.
        n_above = g.start[u + 1] - first_slot
        if n_above < 3:
            continue
        n_words = link_neighbours(g, work, u)
        for i in range(n_above - 2):
            ui = signs(g, bits, first_slot + i)
            for j_word in range(i >> WORD_SHIFT, n_words):
                remaining_j = work.linked[i, j_word]
                while remaining_j:
                    j = WORD_BITS * j_word + lowest_bit(remaining_j)
                    remaining_j &= remaining_j - 1  # This clears the lowest bit.
                    uj = signs(g, bits, first_slot + j)
                    ij = signs(g, bits, work.link[i, j])
                    for k_word in range(j_word, n_words):
                        remaining_k = work.linked[i, k_word] & work.linked[j, k_word]
                        while remaining_k:
                            k = WORD_BITS * k_word + lowest_bit(remaining_k)
                            remaining_k &= remaining_k - 1
                            ik = signs(g, bits, work.link[i, k])
                            jk = signs(g, bits, work.link[j, k])
                            uk = signs(g, bits, first_slot + k)
                            fed = feed(state, fed, class_masks(ui, ij, jk, uk, uj, ik))
    drain(state, fed, by_mask)
