"""Squares, as pairs of 2-paths with the same ends: see `scalar.squares`.

A group of c paths holds C(c, 2) squares, and is handled in the cheapest way that is exact for its size:

up to 6     list the squares, and sort them into classes by bit operations
up to 255   count the four kinds of path and multiply, in 16-bit lanes that are emptied before they could overflow
more        the same in 64-bit lanes
"""

import numpy as np

from ..._jit.compile import Array, helper, kernel, subroutine
from ..._jit.vector import Vec, filled, store, widen
from ..adjacency import Adjacency
from ..walks import Scratch, group_paths
from .counters import drain, feed
from .lanes import (
    BYTE,
    LANES,
    PAIR_SPELLINGS,
    SLAB,
    Lanes,
    add_slab,
    count_paths,
    far_signs,
    load_slab,
    pair_counts,
    path_kinds,
    signs,
)

_FEW = 6
_SHORT = 2**16 - 1


@helper
def class_masks(e01: Vec, e12: Vec, e23: Vec, e30: Vec) -> tuple[Vec, ...]:
    """Return a mask for each class, which follows from the signs in the two pairs of opposite edges."""
    mixed, other_mixed, minus, other_minus = e01 ^ e23, e12 ^ e30, e01 & e23, e12 & e30
    odd, any_minus, all_minus = mixed ^ other_mixed, minus | other_minus, minus & other_minus
    three = odd & any_minus
    return (
        (e01 | e12 | e23 | e30) ^ -1,
        odd ^ three,
        mixed & other_mixed,
        any_minus ^ three ^ all_minus,
        three,
        all_minus,
    )


@helper
def _add_group(g: Adjacency, bits: Array, work: Scratch, first: int, last: int, counts: Array, sums: Array) -> None:
    count_paths(g, bits, work, first, last, counts, 0)
    for lane in range(0, LANES, SLAB):
        pairs = pair_counts(path_kinds(counts, 0, lane, last - first), sums.dtype)
        for k in range(len(pairs)):
            add_slab(sums, (*PAIR_SPELLINGS[k], lane), pairs[k])


@subroutine
def _spill(short_sums: Array, square: Array) -> None:
    for spelling in PAIR_SPELLINGS:
        for lane in range(0, LANES, SLAB):
            short = load_slab(short_sums, (*spelling, lane))
            add_slab(square, (*spelling, lane), widen(short, np.int64))
            store(short_sums, (*spelling, lane), filled(short, 0))


@kernel
def count_squares(
    g: Adjacency,
    bits: Array,
    work: Scratch,
    rows: Lanes,
    state: Array,
    first: int,
    last: int,
    by_mask: Array,
    square: Array,
) -> None:
    """Add the listed squares to `by_mask`, at their positions among `class_masks`, and the others to `square`."""
    fed, room = 0, _SHORT
    for u in range(first, last):
        if g.upper[u] - g.start[u] < 2:
            continue
        for group in range(group_paths(g, work, u)):
            start, stop = work.bounds[group], work.bounds[group + 1]
            if stop - start <= _FEW:
                for k in range(start, stop):
                    near, far = signs(g, bits, work.near[k]), far_signs(g, bits, work, k)
                    for other in range(start, k):
                        back, home = signs(g, bits, work.far[other]), signs(g, bits, work.near[other])
                        fed = feed(state, fed, class_masks(near, far, back, home))
            elif stop - start <= BYTE:
                squares = (stop - start) * (stop - start - 1) >> 1
                if squares > room:
                    _spill(rows.short_sums, square)
                    room = _SHORT
                room -= squares
                _add_group(g, bits, work, start, stop, rows.short_counts, rows.short_sums)
            else:
                _add_group(g, bits, work, start, stop, rows.counts, square)
    drain(state, fed, by_mask)
    _spill(rows.short_sums, square)
