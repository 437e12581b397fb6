"""Double edge swaps, on a hash table of the edges that are present."""

import numpy as np

from .._jit.compile import Array, helper, kernel
from .._jit.vector import prefetch

_EMPTY = -1
_AHEAD = 8  # Attempts between asking for memory and using it.


def table_for(u: Array, v: Array, ordered: bool) -> Array:
    """Return an open-addressing table of the edges, under half full. With `ordered`, a->b and b->a differ."""
    table = np.full(4 << len(u).bit_length(), _EMPTY)
    _fill(table, u, v, ordered)
    return table


@helper
def _key(a: int, b: int, ordered: bool) -> int:
    return np.int64(a) << 32 | b if ordered or a < b else np.int64(b) << 32 | a  # type: ignore[return-value]


@helper
def _home(table: Array, key: int) -> int:
    return (key ^ key >> 29) * 0x2545F4914F6CDD1D >> 24 & len(table) - 1


@helper
def _find(table: Array, key: int) -> int:
    """Return the cell that holds a key, or the empty one where it would go."""
    at = _home(table, key)
    while table[at] != key and table[at] != _EMPTY:
        at = at + 1 & len(table) - 1
    return at


@helper
def _remove(table: Array, key: int) -> None:
    """Empty a key's cell, and move back the keys that had been pushed past it."""
    last = len(table) - 1
    hole = _find(table, key)
    at = hole + 1 & last
    while table[at] != _EMPTY:
        if at - _home(table, table[at]) & last >= at - hole & last:
            table[hole], hole = table[at], at
        at = at + 1 & last
    table[hole] = _EMPTY


@kernel
def _fill(table: Array, u: Array, v: Array, ordered: bool) -> None:
    for edge in range(len(u)):
        key = _key(u[edge], v[edge], ordered)
        table[_find(table, key)] = key


@helper
def _four_ends(ends: Array, first: int, second: int) -> tuple[int, int, int, int]:
    return ends[first ^ 1], ends[first], ends[second ^ 1], ends[second]


@kernel
def swap(ends: Array, table: Array, ordered: bool, firsts: Array, seconds: Array) -> tuple[int, int]:
    """Exchange each given pair of `ends`, unless that makes a loop or a repeat. Edge e has the ends 2e and 2e + 1.

    Returns how many attempts were accepted, and how many had four different vertices.
    """
    accepted = apart = 0
    for k in range(len(firsts)):
        if k + 2 * _AHEAD < len(firsts):
            prefetch(ends, (firsts[k + 2 * _AHEAD],))
            prefetch(ends, (seconds[k + 2 * _AHEAD],))
            a, b, c, d = _four_ends(ends, firsts[k + _AHEAD], seconds[k + _AHEAD])
            for key in (_key(a, b, ordered), _key(c, d, ordered), _key(a, d, ordered), _key(c, b, ordered)):
                prefetch(table, (_home(table, key),))
        a, b, c, d = _four_ends(ends, firsts[k], seconds[k])
        if a == d or c == b or a == c or b == d:  # noqa: SIM109
            continue
        apart += 1
        one, other = _key(a, d, ordered), _key(c, b, ordered)
        if table[_find(table, one)] == one or table[_find(table, other)] == other:
            continue
        _remove(table, _key(a, b, ordered))
        _remove(table, _key(c, d, ordered))
        table[_find(table, one)] = one
        table[_find(table, other)] = other
        ends[firsts[k]], ends[seconds[k]] = d, b
        accepted += 1
    return accepted, apart
