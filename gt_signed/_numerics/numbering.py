"""Numbering things in the order in which they first appear.

This is what `pandas.factorize` does. Our items are numbers from a known range, so a plain array can take the place of
the hash table that slows pandas down on large inputs.
"""

import numpy as np

from .._jit.compile import Array, kernel


def renumber(items: Array, size: int) -> tuple[Array, Array]:
    """Number items below `size` as they first appear.

    Return the number of each item, and the item that each number stands for. For the items 7, 2, 7 these are
    0, 1, 0 and 7, 2.
    """
    numbers = np.empty(len(items), np.int32)
    distinct = np.empty(min(size, len(items)), np.int32)
    rank_of_item = np.zeros(size, np.int32)
    n_distinct = _renumber(items.astype(np.int32, copy=False), rank_of_item, numbers, distinct)
    return numbers, distinct[:n_distinct]


# One pass over the items fills `numbers` and `distinct`, and counts the distinct items.
#
# `rank_of_item` is working space with a place for every possible item. It holds 0 for an item that has not been seen,
# 1 for the first item that was seen, 2 for the second, and so on. So an item's number is its rank minus 1.
@kernel
def _renumber(items: Array, rank_of_item: Array, numbers: Array, distinct: Array) -> int:
    n_distinct = 0
    for position in range(len(items)):
        item = items[position]
        if rank_of_item[item] == 0:
            distinct[n_distinct] = item
            n_distinct += 1
            rank_of_item[item] = n_distinct
        numbers[position] = rank_of_item[item] - 1
    return n_distinct


def number_pairs(u: Array, v: Array, n: int, ordered: bool = False) -> tuple[Array, Array]:
    """Number the pairs ``u[k], v[k]`` of vertices below n as they first appear.

    Return the number of the pair at each position, and the first position of each pair. Unless `ordered` is set,
    (a, b) and (b, a) are the same pair.
    """
    left = u.astype(np.int32, copy=False)
    right = v.astype(np.int32, copy=False)
    if not ordered:
        left, right = np.minimum(left, right), np.maximum(left, right)
    # The first position of a pair identifies that pair, and is small enough for `renumber`.
    return renumber(_first_positions(left, right, n), len(u))


def _first_positions(left: Array, right: Array, n: int) -> Array:
    """Return, for each position, the first position that holds the same pair."""
    group_ends = np.cumsum(np.bincount(left, minlength=n))
    order = np.empty(len(left), np.int32)
    last_new_pair = np.full(n, -1, np.int32)
    first = np.empty(len(left), np.int32)
    _fill_first_positions(left, right, group_ends, order, last_new_pair, first)
    return first


# A counting sort puts the positions into groups that share their left vertex. Within a group, a right vertex that has
# been seen before means a repeated pair. The answer goes into `first`, and three arrays are working space:
#
# - `order` receives the positions, group by group, and in rising order within each group.
# - `group_ends[a]` starts as the place in `order` just after the group of vertex a. It moves down as the group fills.
# - `last_new_pair[b]` is the position of the latest new pair whose right vertex is b, or -1. It is never cleared,
#   because an entry from an earlier group is recognised by its left vertex.
@kernel
def _fill_first_positions(
    left: Array, right: Array, group_ends: Array, order: Array, last_new_pair: Array, first: Array
) -> None:
    for position in range(len(left) - 1, -1, -1):
        group = left[position]
        group_ends[group] -= 1
        order[group_ends[group]] = position

    for position in order:
        earlier = last_new_pair[right[position]]
        if earlier >= 0 and left[earlier] == left[position]:
            first[position] = earlier
        else:
            first[position] = position
            last_new_pair[right[position]] = position
