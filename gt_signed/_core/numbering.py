"""`pandas.factorize` for numbers from a known range, without the hash table that slows it down on large inputs."""

import numpy as np

from .._jit.compile import Array, kernel


def renumber(items: Array, size: int) -> tuple[Array, Array]:
    """Number items below `size` as they first appear. Return the numbers, and the item that each stands for."""
    codes, distinct = np.empty(len(items), np.int32), np.empty(min(size, len(items)), np.int32)
    count = _renumber(items.astype(np.int32, copy=False), np.zeros(size, np.int32), codes, distinct)
    return codes, distinct[:count]


@kernel
def _renumber(items: Array, number: Array, codes: Array, distinct: Array) -> int:
    count = 0
    for k in range(len(items)):
        if number[items[k]] == 0:
            distinct[count] = items[k]
            count += 1
            number[items[k]] = count
        codes[k] = number[items[k]] - 1
    return count


def number_pairs(u: Array, v: Array, n: int, ordered: bool = False) -> tuple[Array, Array]:
    """Number pairs of vertices as they first appear. Return the numbers, and each pair's first position."""
    u, v, first = u.astype(np.int32, copy=False), v.astype(np.int32, copy=False), np.empty(len(u), np.int32)
    low, high = (u, v) if ordered else (np.minimum(u, v), np.maximum(u, v))
    ends = np.cumsum(np.bincount(low, minlength=n))
    _first_of_pair(low, high, ends, np.empty(len(u), np.int32), np.full(n, -1, np.int32), first)
    return renumber(first, len(u))


@kernel
def _first_of_pair(low: Array, high: Array, ends: Array, order: Array, latest: Array, first: Array) -> None:
    """Sort the positions by their low end. Among those of one vertex, a high end seen before means a repeat."""
    for k in range(len(low) - 1, -1, -1):
        ends[low[k]] -= 1
        order[ends[low[k]]] = k
    for k in order:
        if latest[high[k]] < 0 or low[latest[high[k]]] != low[k]:
            latest[high[k]] = k
        first[k] = latest[high[k]]
