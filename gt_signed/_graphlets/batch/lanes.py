"""From bits to counts: a lane for each sample, as narrow as the count allows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from ..._jit.compile import Array, aligned_zeros, helper, kernel, subroutine
from ..._jit.vector import Vec, filled, loader, prefetch, spread, store, widen
from ..adjacency import Adjacency
from ..walks import LOOKAHEAD, Scratch

WORDS = 8
LANES = 64 * WORDS
ROW = LANES + 32  # The length of a row of lanes. Padding keeps successive rows out of the same cache sets.
SLAB = 16  # The lanes that wide arithmetic takes at a time.
BYTE = 255  # The most that a byte lane can count.
BLOCK = 16  # The edges whose counts are gathered before they are multiplied.

SAMPLE_LANES = np.arange(LANES).reshape(8, -1).T.ravel()  # Where `spread` puts each sample.

load_bits, load_slab, load_lanes = loader(WORDS), loader(SLAB), loader(LANES)


class Lanes(NamedTuple):
    """One thread's rows of lanes."""

    counts: Array  # [edge of a block, field, lane]
    sizes: Array  # [edge of a block, field]: the numbers that are the same in every sample.
    short_counts: Array  # As `counts`, in 16 bits.
    short_sums: Array  # A tally of squares in 16 bits.


def lanes() -> Lanes:
    return Lanes(
        counts=aligned_zeros((BLOCK + 1, 6, ROW), np.uint32),
        sizes=np.zeros((BLOCK, 3), np.int64),
        short_counts=aligned_zeros((1, 3, ROW), np.uint16),
        short_sums=aligned_zeros((2, 2, 2, 2, ROW), np.uint16),
    )


@kernel
def pack(words: Array, origin: Array, first: int, last: int, bits: Array) -> None:
    """Copy words[word, position of an edge] to bits[edge of the adjacency, word]."""
    for word in range(len(words)):
        for edge in range(first, last):
            bits[edge, word] = words[word, origin[edge]]


@helper
def signs(g: Adjacency, bits: Array, slot: int) -> Vec:
    return load_bits(bits, (g.edge[slot], 0))


@helper
def far_signs(g: Adjacency, bits: Array, work: Scratch, k: int) -> Vec:
    """Return the signs of the k-th 2-path's second edge. These lie all over memory, so ask for a later one now."""
    prefetch(bits, (g.edge[work.far[k + LOOKAHEAD]], 0))
    return signs(g, bits, work.far[k])


@helper
def expect_paths(g: Adjacency, bits: Array, work: Scratch, count: int) -> None:
    """Ask for the signs of the first 2-paths of a new list, which `far_signs` comes too late for."""
    for k in range(min(count, LOOKAHEAD)):
        prefetch(bits, (g.edge[work.far[k]], 0))


@helper
def add_slab(tally: Array, index: tuple[int, ...], more: Vec) -> None:
    store(tally, index, load_slab(tally, index) + more)


@helper
def times(a: Vec, b: Vec) -> Vec:
    """Multiply 32-bit lanes into 64-bit ones."""
    return widen(a, np.int64) * widen(b, np.int64)


@helper
def _put(counts: Array, row: int, field: int, narrow: Vec, fresh: bool) -> None:
    wide = widen(narrow, counts.dtype)
    if fresh:
        store(counts, (row, field, 0), wide)
    else:
        store(counts, (row, field, 0), load_lanes(counts, (row, field, 0)) + wide)


@subroutine
def count_negative(g: Adjacency, bits: Array, u: int, counts: Array, row: int, field: int) -> None:
    """Set counts[row, field] to the negative degree of u, which has at least one edge."""
    first, last = g.start[u], g.start[u + 1]
    for run in range(first, last, BYTE):
        total = spread(signs(g, bits, run))
        for slot in range(run + 1, min(run + BYTE, last)):
            total += spread(signs(g, bits, slot))
        _put(counts, row, field, total, run == first)


@helper
def count_paths(g: Adjacency, bits: Array, work: Scratch, first: int, last: int, counts: Array, row: int) -> None:
    """Set fields 0, 1 and 2 of a row to how many of some 2-paths are negative at the start, at the end and at both."""
    for run in range(first, last, BYTE):
        near = far = both = filled(spread(signs(g, bits, 0)), 0)
        for k in range(run, min(run + BYTE, last)):
            x, y = spread(signs(g, bits, work.near[k])), spread(far_signs(g, bits, work, k))
            near, far, both = near + x, far + y, both + (x & y)
        _put(counts, row, 0, near, run == first)
        _put(counts, row, 1, far, run == first)
        _put(counts, row, 2, both, run == first)


@helper
def path_kinds(counts: Array, row: int, lane: int, size: int) -> tuple[Vec, Vec, Vec, Vec]:
    """Return a slab of the numbers of ++, +-, -+ and -- paths, from what `count_paths` left for `size` paths."""
    near, far = load_slab(counts, (row, 0, lane)), load_slab(counts, (row, 1, lane))
    both = load_slab(counts, (row, 2, lane))
    return filled(both, size) - near - far + both, far - both, near - both, both


# The spellings of the squares that `pair_counts` counts, in its order.
PAIR_SPELLINGS = ((0, 0, 0, 0), (0, 0, 1, 0), (0, 0, 1, 1), (0, 1, 1, 0), (0, 1, 0, 1), (0, 1, 1, 1), (1, 1, 1, 1))


@helper
def pair_counts(kinds: tuple[Vec, Vec, Vec, Vec], dtype: DTypeLike) -> tuple[Vec, ...]:
    """Return the pairs that 2-paths of the four kinds form, with mirror images taken together."""
    pp, pm, mp, mm = widen(kinds[0], dtype), widen(kinds[1], dtype), widen(kinds[2], dtype), widen(kinds[3], dtype)
    mixed = widen(kinds[1] + kinds[2], dtype)
    return (
        (pp * pp - pp) >> 1,
        pp * mixed,
        pp * mm,
        (pm * pm + mp * mp - mixed) >> 1,
        pm * mp,
        mm * mixed,
        (mm * mm - mm) >> 1,
    )
