"""Which columns of a table hold the two ends of an edge, and whether the content bears that out."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from .signs import numbers
from .table import Table

_CURE = "Name the two ends with source= and target="
_PAIRED = {("1", "2"), ("a", "b"), ("i", "j"), ("x", "y")}
_WIDE = 16  # The columns that are compared with each other.

Pair = tuple[int, int]


def guess_ends(table: Table, rest: list[int], count: int, sign: int) -> list[int]:
    """Return `count` of the columns in `rest`: a pair named like node1 and node2, or else the first ones."""
    if len(rest) > count:
        rest = [k for k in rest if table.has_content(k) and not _is_index(table, k)]
    if len(rest) < count or (count == 1 and len(rest) > 1):
        raise ValueError(f"It is not clear which columns hold the two ends of an edge. {_CURE}.")
    if count == 2 and len(rest) > 2:
        if pairs := _named_pairs(table, rest):
            return list(max(pairs, key=lambda pair: _overlap(table, pair)[0]))
        if rest[2] < sign and _is_serial(table, rest[0]):
            raise ValueError(f"Column {table.describe(rest[:1])} looks like a row number, not a vertex. {_CURE}.")
    for k in rest[:count]:
        values = table.column(k).values
        if table.width > 3 and len(values) < 1000 and (numbers(values) < 0).any():
            raise ValueError(
                f"Column {table.describe([k])} has negative numbers, unlike vertex names. {_CURE}, "
                "or if this is a matrix, pass format='adjacency'."
            )
    return rest[:count]


def check_ends(table: Table, ends: Pair, taken: list[int], by_name: int) -> None:
    """Refuse ends that the user didn't give, of which `by_name` have usual names, if the content speaks against them.

    The two ends of a network's edges draw on one set of names, so no other two columns should have more in common.
    """
    if by_name == 1 and len(table.column(ends[0]).codes) and not _overlap(table, ends)[0]:
        raise ValueError(f"The columns {table.describe(ends)} have no name in common. {_CURE}.")
    if table.width == 2 + len(taken) or (table.names is None and taken[:1] == [2]):
        return
    shared = _overlap(table, ends)[0]
    others = [k for k in range(min(table.width, _WIDE)) if k not in taken]
    if by_name:  # Edge ids overlap with vertex numbers by accident.
        others = [k for k in others if k in ends or not _is_serial(table, k)]
    rivals = list(combinations(others, 2))
    if by_name == 2 and shared:  # From and to can be dates, but source and target that overlap are beyond doubt.
        rivals = [] if table.keys[ends[0]].startswith(("source", "src")) else _named_pairs(table, others)
    for rival in rivals:
        count, share = _overlap(table, rival)
        if count > max(shared, 1) and share >= 0.25:
            raise ValueError(
                f"The two ends could be the columns {table.describe(ends)} or {table.describe(rival)}. {_CURE}."
            )


def _is_index(table: Table, position: int) -> bool:
    """Whether a column is the index that pandas or R writes without a name."""
    return bool(table.keys) and position == 0 and re.fullmatch(r"(unnamed0)?", table.keys[0]) is not None


def _is_serial(table: Table, position: int) -> bool:
    codes, values = table.column(position)
    return len(values) == len(codes) > 2 and not np.isnan(numbers(values[:100])).any()


def _named_pairs(table: Table, positions: list[int]) -> list[Pair]:
    keys = table.keys
    pairs = combinations(positions if keys else [], 2)
    return [(a, b) for a, b in pairs if keys[a][:-1] == keys[b][:-1] and (keys[a][-1:], keys[b][-1:]) in _PAIRED]


def _overlap(table: Table, pair: Pair) -> tuple[int, float]:
    """Return how many distinct values two columns share, and what part that is of all that they hold."""
    first, second = (pd.Index(table.column(k).values, dtype=object).drop("", errors="ignore") for k in pair)
    count = int(first.isin(second).sum())
    return count, count / max(len(first) + len(second) - count, 1)
