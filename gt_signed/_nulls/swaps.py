"""Double edge swaps, which turn the edges a-b and c-d into a-d and c-b, and so keep every degree.

A swap must not repeat an edge, so we keep the edges in a hash table. The table is an array whose length is a power of
two, and each cell is empty or holds the key of an edge. A key has a home cell. If that is taken, the key goes into the
next empty cell after it, where the first cell follows the last one. (This is known as linear probing.)
"""

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.vector import prefetch

_EMPTY = -1
_HASH_MULTIPLIER = 0x2545F4914F6CDD1D  # This odd number, from the generator xorshift64*, mixes the bits of a key well.
_AHEAD = 8  # The number of attempts between asking for some memory and using it.


def table_for(u: Array, v: Array, ordered: bool) -> Array:
    """Return the hash table of the edges from `u` to `v`. With `ordered`, a->b and b->a are different edges."""
    # The table is at most a quarter full, so that a search soon meets an empty cell.
    n_cells = 4 << len(u).bit_length()
    table = np.full(n_cells, _EMPTY)
    _fill(table, u, v, ordered)
    return table


@helper
def _key(a: int, b: int, ordered: bool) -> int:
    """Return an edge as one number, with a vertex in each half of its 64 bits."""
    if ordered or a < b:
        return (np.int64(a) << 32) | b  # type: ignore[return-value]
    return (np.int64(b) << 32) | a  # type: ignore[return-value]


@helper
def _wrapped(table: Array, position: int) -> int:
    """Return `position` modulo the length of the table."""
    return position & (len(table) - 1)


@helper
def _home(table: Array, key: int) -> int:
    """Return the cell where the search for a key begins."""
    folded = key ^ (key >> 29)  # Both vertices must reach the bits that we keep.
    mixed = folded * _HASH_MULTIPLIER
    return _wrapped(table, mixed >> 24)  # The lowest bits of a product are poorly mixed.


@helper
def _find(table: Array, key: int) -> int:
    """Return the cell that holds a key, or the empty cell where it would go."""
    cell = _home(table, key)
    while table[cell] != key and table[cell] != _EMPTY:
        cell = _wrapped(table, cell + 1)
    return cell


@helper
def _contains(table: Array, key: int) -> bool:
    return table[_find(table, key)] == key


@helper
def _insert(table: Array, key: int) -> None:
    table[_find(table, key)] = key


@helper
def _remove(table: Array, key: int) -> None:
    """Take a key out of the table."""
    # A search stops at an empty cell. So a later key that was pushed past the gap must move back into it, and that
    # leaves a new gap.
    gap = _find(table, key)
    cell = _wrapped(table, gap + 1)
    while table[cell] != _EMPTY:
        distance_from_home = _wrapped(table, cell - _home(table, table[cell]))
        distance_from_gap = _wrapped(table, cell - gap)
        if distance_from_home >= distance_from_gap:
            table[gap] = table[cell]
            gap = cell
        cell = _wrapped(table, cell + 1)
    table[gap] = _EMPTY


@kernel
def _fill(table: Array, u: Array, v: Array, ordered: bool) -> None:
    """Put the key of every edge into an empty table."""
    for edge in range(len(u)):
        _insert(table, _key(u[edge], v[edge], ordered))


@helper
def _edge_to(ends: Array, position: int) -> tuple[int, int]:
    """Return the two vertices of an edge. The second is the one at `position` in `ends`."""
    return ends[position ^ 1], ends[position]


@helper
def _prefetch_cells(ends: Array, table: Array, ordered: bool, first: int, second: int) -> None:
    """Ask for the memory of the four cells that an attempt will look at."""
    a, b = _edge_to(ends, first)
    c, d = _edge_to(ends, second)
    for key in (_key(a, b, ordered), _key(c, d, ordered), _key(a, d, ordered), _key(c, b, ordered)):
        prefetch(table, (_home(table, key),))


@kernel
def swap(ends: Array, table: Array, ordered: bool, firsts: Array, seconds: Array) -> tuple[int, int]:
    """Attempt some swaps, and keep `table` up to date. A swap that would make a loop or repeat an edge is skipped.

    Edge e joins the vertices ``ends[2 * e]`` and ``ends[2 * e + 1]``. Attempt k exchanges the vertices at the positions
    ``firsts[k]`` and ``seconds[k]`` of `ends`. Returns how many attempts were accepted, and how many had four different
    vertices.
    """
    n_attempts = len(firsts)
    n_accepted = 0
    n_apart = 0
    for attempt in range(n_attempts):
        # An attempt reads random places of two large arrays. We ask for them early, in two stages, because the places
        # in `table` depend on what `ends` holds.
        soon = attempt + _AHEAD
        later = attempt + 2 * _AHEAD
        if later < n_attempts:
            prefetch(ends, (firsts[later],))
            prefetch(ends, (seconds[later],))
            _prefetch_cells(ends, table, ordered, firsts[soon], seconds[soon])

        a, b = _edge_to(ends, firsts[attempt])
        c, d = _edge_to(ends, seconds[attempt])
        would_make_loop = a == d or c == b
        would_change_nothing = a == c or b == d
        if would_make_loop or would_change_nothing:
            continue
        n_apart += 1

        new_first = _key(a, d, ordered)
        new_second = _key(c, b, ordered)
        if _contains(table, new_first) or _contains(table, new_second):
            continue
        _remove(table, _key(a, b, ordered))
        _remove(table, _key(c, d, ordered))
        _insert(table, new_first)
        _insert(table, new_second)
        ends[firsts[attempt]] = d
        ends[seconds[attempt]] = b
        n_accepted += 1
    return n_accepted, n_apart
