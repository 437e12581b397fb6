"""Paths, paws and squareZ, by the identities that `scalar.edges` draws.

Counts for a block of edges are gathered first. They are then multiplied a slab of lanes at a time, so that the part
of the tallies in use stays in the nearest cache.
"""

import numpy as np

from ..._jit.compile import Array, helper, kernel, subroutine
from ..._jit.vector import Vec, filled, spread, store, widen
from ..adjacency import Adjacency
from ..walks import Scratch, mark, shared, unmark
from .lanes import (
    BLOCK,
    LANES,
    PAIR_SPELLINGS,
    SLAB,
    Lanes,
    add_slab,
    count_negative,
    count_paths,
    expect_paths,
    load_lanes,
    load_slab,
    pair_counts,
    path_kinds,
    signs,
    times,
)

_SIGN, _NEGATIVE_U, _NEGATIVE_V = 3, 4, 5  # Fields of `counts`, after the three of `count_paths`.
_APEXES, _DEGREE_U, _DEGREE_V = 0, 1, 2  # Fields of `sizes`.


@kernel
def count_hub_degrees(g: Adjacency, bits: Array, first: int, last: int, hubs: Array) -> None:
    """Set hubs[k, 0] to the negative degree of the k-th vertex from the top, for k from `first` to `last`."""
    for k in range(first, last):
        count_negative(g, bits, len(g.upper) - 1 - k, hubs, k, 0)


@helper
def _negative_degree(g: Adjacency, bits: Array, hubs: Array, u: int, counts: Array, row: int, field: int) -> None:
    """Look up a hub's negative degree, and count anyone else's afresh: rows for all would outweigh the graph."""
    k = len(g.upper) - 1 - u
    if k < len(hubs):
        store(counts, (row, field, 0), load_lanes(hubs, (k, 0, 0)))
    else:
        count_negative(g, bits, u, counts, row, field)


@helper
def _others(rows: Lanes, row: int, lane: int, negative_field: int, degree_field: int) -> tuple[Vec, Vec]:
    """Return the positive and negative degree of one end, without the edge itself."""
    negative = load_slab(rows.counts, (row, negative_field, lane)) - load_slab(rows.counts, (row, _SIGN, lane))
    return filled(negative, rows.sizes[row, degree_field] - 1) - negative, negative


@helper
def _add_by_sign(tally: Array, if_plus: tuple[int, ...], if_minus: tuple[int, ...], negative: Vec, count: Vec) -> None:
    on_negative = count & negative
    add_slab(tally, if_plus, count - on_negative)
    add_slab(tally, if_minus, on_negative)


@subroutine
def _multiply(rows: Lanes, size: int, path: Array, paw: Array, squarez: Array) -> None:
    for lane in range(0, LANES, SLAB):
        for row in range(size):
            sign = widen(load_slab(rows.counts, (row, _SIGN, lane)), np.int64)
            negative = filled(sign, 0) - sign  # All ones where the edge is negative.
            at_u = _others(rows, row, lane, _NEGATIVE_U, _DEGREE_U)
            at_v = _others(rows, row, lane, _NEGATIVE_V, _DEGREE_V)
            n_apexes = rows.sizes[row, _APEXES]
            none = filled(at_u[0], 0)
            apexes = path_kinds(rows.counts, row, lane, n_apexes) if n_apexes else (none, none, none, none)

            for a in range(2):
                for b in range(2):
                    paths = times(at_u[a], at_v[b]) - widen(apexes[2 * a + b], np.int64)
                    _add_by_sign(path, (a, 0, b, lane), (a, 1, b, lane), negative, paths)
            if n_apexes == 0:
                continue

            for corner in range(2):  # The sign of the apex's edge to the vertex that carries the tail.
                for across in range(2):
                    for tail in range(2):
                        own = int(corner == tail)
                        paws = times(apexes[2 * corner + across], at_u[tail] - own)
                        paws += times(apexes[2 * across + corner], at_v[tail] - own)
                        spelling = (across, corner, tail, lane)
                        _add_by_sign(paw, (0, *spelling), (1, *spelling), negative, paws)
            if n_apexes == 1:
                continue

            pairs = pair_counts(apexes, np.int64)
            for k in range(len(pairs)):
                square = PAIR_SPELLINGS[k]
                _add_by_sign(squarez, (*square, 0, lane), (*square, 1, lane), negative, pairs[k])


@kernel
def count_on_edges(
    g: Adjacency,
    bits: Array,
    hubs: Array,
    work: Scratch,
    rows: Lanes,
    first: int,
    last: int,
    path: Array,
    paw: Array,
    squarez: Array,
) -> None:
    row = 0
    for u in range(first, last):
        if g.start[u] == g.upper[u]:
            continue
        mark(g, work, g.start[u], g.start[u + 1])
        _negative_degree(g, bits, hubs, u, rows.counts, BLOCK, 0)
        for slot in range(g.start[u], g.upper[u]):
            v = g.neighbour[slot]
            if g.start[v + 1] - g.start[v] == 1:  # Nothing hangs on an edge to a leaf.
                continue
            rows.sizes[row, _APEXES] = shared(g, work, g.start[v], g.start[v + 1])
            rows.sizes[row, _DEGREE_U] = g.start[u + 1] - g.start[u]
            rows.sizes[row, _DEGREE_V] = g.start[v + 1] - g.start[v]
            expect_paths(g, bits, work, rows.sizes[row, _APEXES])
            store(rows.counts, (row, _SIGN, 0), widen(spread(signs(g, bits, slot)), np.uint32))
            store(rows.counts, (row, _NEGATIVE_U, 0), load_lanes(rows.counts, (BLOCK, 0, 0)))
            _negative_degree(g, bits, hubs, v, rows.counts, row, _NEGATIVE_V)
            count_paths(g, bits, work, 0, rows.sizes[row, _APEXES], rows.counts, row)
            row += 1
            if row == BLOCK:
                _multiply(rows, row, path, paw, squarez)
                row = 0
        unmark(g, work, g.start[u], g.start[u + 1])
    _multiply(rows, row, path, paw, squarez)
