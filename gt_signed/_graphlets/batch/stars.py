"""Wedges and stars: signed degrees p and m give C(p, i) C(m, j) with i positive and j negative edges."""

import numpy as np

from ..._jit.compile import Array, helper, kernel
from ..._jit.vector import Vec, filled, widen
from ..adjacency import Adjacency
from .lanes import LANES, SLAB, Lanes, add_slab, count_negative, load_slab

# Multiplying by this divides a multiple of 3 by 3 modulo 2^64, so the result is right even if the multiple wrapped.
_THIRD = pow(3, -1, 2**64) - 2**64


@helper
def _choices(degree: Vec) -> tuple[Vec, Vec, Vec]:
    """Return C(degree, k) for k = 1, 2, 3."""
    one = widen(degree, np.int64)
    two = (one * one - one) >> 1
    return one, two, two * (one - 2) * _THIRD


@kernel
def count_stars(g: Adjacency, bits: Array, rows: Lanes, first: int, last: int, wedge: Array, star: Array) -> None:
    for u in range(first, last):
        degree = g.start[u + 1] - g.start[u]
        if degree < 2:
            continue
        count_negative(g, bits, u, rows.counts, 0, 0)
        for lane in range(0, LANES, SLAB):
            negative = load_slab(rows.counts, (0, 0, lane))
            p1, p2, p3 = _choices(filled(negative, degree) - negative)
            m1, m2, m3 = _choices(negative)
            add_slab(wedge, (0, 0, lane), p2)
            add_slab(wedge, (0, 1, lane), p1 * m1)
            add_slab(wedge, (1, 1, lane), m2)
            add_slab(star, (0, 0, 0, lane), p3)
            add_slab(star, (0, 0, 1, lane), p2 * m1)
            add_slab(star, (0, 1, 1, lane), p1 * m2)
            add_slab(star, (1, 1, 1, lane), m3)
