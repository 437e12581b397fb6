"""Which columns of a table hold the two ends of an edge, and whether the content bears that out."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._core.spelling import argument
from ..errors import UnclearTable
from ..options import Options
from .grid import EDGE_WIDTH
from .numerals import numbers
from .signs import meanings
from .table import Table, key
from .time_column import TIME_NAMES

_PAIRED_ENDINGS = {("1", "2"), ("a", "b"), ("i", "j"), ("x", "y")}  # As in node1 and node2.
MAX_COMPARED = 16  # Only the first columns are compared with each other, since every pair takes time.
_MIN_RIVAL_SHARE = 0.25  # Two columns that share less of their values may do so by accident.
_CLEAR_SHARE = 0.75  # Two columns that share so much of their values hold the same things.
_NEARLY = 0.8
_MAX_MATRIX_VALUES = 1000  # A column with this many distinct values is not searched for negative numbers.
_SAMPLE_SIZE = 100  # So many distinct values are enough to show that a column holds numbers.

Pair = tuple[int, int]  # The positions of two columns.


class _Overlap(NamedTuple):
    n_shared: int  # How many distinct values two columns share.
    share: float  # What part that is of all their distinct values.


def _unclear_ends(problem: str) -> UnclearTable:
    message = f"{problem} Name the two ends with {argument('source')} and {argument('target')}."
    return UnclearTable(message, about_columns=True)


def guess_ends(table: Table, candidates: list[int], count: int, sign_position: int) -> list[int]:
    """Return `count` of the candidate columns: a pair named like node1 and node2, or else the first ones."""
    if len(candidates) > count:
        candidates = [k for k in candidates if table.has_content(k) and not _is_frame_index(table, k)]
    too_few = len(candidates) < count
    several_for_one_end = count == 1 and len(candidates) > 1
    if too_few or several_for_one_end:
        raise _unclear_ends("It is not clear which columns hold the two ends of an edge.")

    if count == 2 and len(candidates) > 2:
        pairs = _named_pairs(table, candidates)
        if pairs:
            best = max(pairs, key=lambda pair: _overlap(table, pair).n_shared)
            return list(best)
        three_before_sign = candidates[2] < sign_position
        if three_before_sign and _is_serial(table, candidates[0]):
            raise _unclear_ends(f"Column {table.describe(candidates[:1])} looks like a row number, not a vertex.")

    ends = candidates[:count]
    if table.width > EDGE_WIDTH:
        for position in ends:
            _refuse_negative_numbers(table, position)
    return ends


def _refuse_negative_numbers(table: Table, position: int) -> None:
    values = table.column(position).values
    if len(values) < _MAX_MATRIX_VALUES and (numbers(values) < 0).any():
        raise _unclear_ends(f"Column {table.describe([position])} has negative numbers, unlike vertex names.")


def check_ends(table: Table, ends: Pair, taken: list[int], n_named: int) -> None:
    """Refuse ends that the user didn't give, if the content speaks against them.

    The two ends of a network's edges draw on one set of names, so no other two columns should have more in common.
    `taken` are the columns that have another use, with the signs first. `n_named` of the ends have usual names.
    """
    if n_named == 1:
        has_rows = len(table.column(ends[0]).codes) > 0
        if has_rows and _overlap(table, ends).n_shared == 0:
            raise _unclear_ends(f"The columns {table.describe(ends)} have no name in common.")

    no_other_columns = table.width == 2 + len(taken)
    in_usual_order = table.names is None and taken[:1] == [2]  # The signs stand third, right after the ends.
    if no_other_columns or in_usual_order:
        return

    n_shared = _overlap(table, ends).n_shared
    for rival in _rival_pairs(table, ends, taken, n_named, n_shared):
        overlap = _overlap(table, rival)
        if overlap.n_shared > max(n_shared, 1) and overlap.share >= _MIN_RIVAL_SHARE:
            raise _unclear_ends(f"The two ends could be the columns {table.describe(ends)} or {table.describe(rival)}.")


def check_repeats(table: Table, ends: Pair, taken: list[int]) -> None:
    """Refuse guessed ends that say the same in row after row, as a congress and its chamber do in a list of votes.

    `taken` are the columns that have another use, with the signs first.
    """
    free = [position for position in range(min(table.width, MAX_COMPARED)) if position not in taken]
    in_usual_order = table.names is None and taken[:1] == [2]
    if len(free) <= 2 or in_usual_order or _named_pairs(table, list(ends)):
        return
    n_rows = len(table.column(ends[0]).codes)
    n_pairs = count_pairs(table, ends)
    if 2 * n_pairs > n_rows or _is_one_set(table, ends):
        return
    rival = crossed_pair(table, free)
    if rival is not None and count_pairs(table, rival) >= 2 * n_pairs:
        raise _unclear_ends(
            f"The columns {table.describe(ends)} repeat the same few pairs, so they are probably not the two ends."
        )


def count_pairs(table: Table, pair: Pair) -> int:
    """Return how many different pairs of values two columns have."""
    first = table.column(pair[0])
    second = table.column(pair[1])
    pairs = first.codes.astype(np.int64) * len(second.values) + second.codes
    return len(pd.unique(pairs))


def count_shared(table: Table, pair: Pair) -> int:
    """Return how many values stand in both of two columns."""
    return _overlap(table, pair).n_shared


def overlapping_pairs(table: Table, positions: list[int]) -> list[Pair]:
    """Return the pairs of columns that seem to draw on one set of names, with those that share the most first."""
    positions = [position for position in positions if _could_be_end(table, position)]
    pairs = [pair for pair in combinations(positions, 2) if _is_one_set(table, pair)]
    # Leave out two columns that say the same in every row.
    pairs = [pair for pair in pairs if not np.array_equal(table.column(pair[0]).codes, table.column(pair[1]).codes)]
    named = _named_pairs(table, positions)

    def rank(pair: Pair) -> tuple[bool, int, int]:
        n_serial = sum(_is_serial(table, position) for position in pair)
        return pair not in named, n_serial, -_overlap(table, pair).n_shared

    pairs.sort(key=rank)
    # Only a pair that is as good as the first is a real alternative.
    return [pair for pair in pairs if rank(pair) == rank(pairs[0])]


def crossed_pair(table: Table, positions: list[int]) -> Pair | None:
    """Return the two columns that best tell the rows apart, though each repeats its values, as voters and bills do."""
    repeating = [position for position in positions if _could_be_side(table, position)]
    counts = {pair: count_pairs(table, pair) for pair in combinations(repeating, 2)}
    # The ends tend to stand first, so the first pair that is nearly the best wins.
    return next((pair for pair, count in counts.items() if count >= _NEARLY * max(counts.values())), None)


def may_overlap_by_accident(table: Table, pair: Pair) -> bool:
    """Whether two columns share only some numbers, as those of roll calls and of countries do."""
    are_numbers = not np.isnan(numbers(table.column(pair[0]).values[:_SAMPLE_SIZE])).any()
    return are_numbers and _overlap(table, pair).share < _CLEAR_SHARE and not _named_pairs(table, list(pair))


def _could_be_end(table: Table, position: int) -> bool:
    """Whether a column could name vertices, and holds no signs, measures or times."""
    values = table.column(position).values[:_SAMPLE_SIZE]
    meaning = meanings(values, Options())
    is_measure = (meaning.number < 0).any() or (meaning.number > np.floor(meaning.number)).any()
    is_sign = np.isin(meaning.number, (0, 1)) | (np.isnan(meaning.number) & ~meaning.unknown)
    is_time = key(table.name(position)) in TIME_NAMES
    return not (is_measure or is_sign.all() or is_time or _is_frame_index(table, position))


def _could_be_side(table: Table, position: int) -> bool:
    codes, values = table.column(position)
    return 1 < len(values) < len(codes) and _could_be_end(table, position)


def _is_one_set(table: Table, pair: Pair) -> bool:
    overlap = _overlap(table, pair)
    return overlap.n_shared > 1 and overlap.share >= _MIN_RIVAL_SHARE


def _rival_pairs(table: Table, ends: Pair, taken: list[int], n_named: int, n_shared: int) -> list[Pair]:
    """Return the pairs of columns that might be the ends in place of `ends`, which share `n_shared` values."""
    free = [position for position in range(min(table.width, MAX_COMPARED)) if position not in taken]
    if n_named:  # Edge ids overlap with vertex numbers by accident.
        free = [position for position in free if position in ends or not _is_serial(table, position)]
    if n_named < 2 or n_shared == 0:
        return list(combinations(free, 2))
    # "From" and "to" can be dates, but a "source" and a target that overlap are beyond doubt.
    if table.keys[ends[0]].startswith(("source", "src")):
        return []
    return _named_pairs(table, free)


def _is_frame_index(table: Table, position: int) -> bool:
    """Whether a column is the index that pandas or R writes without a name. pandas reads it back as "Unnamed: 0"."""
    return position == 0 and bool(table.keys) and table.keys[0] in ("", "unnamed0")


def _is_serial(table: Table, position: int) -> bool:
    """Whether a column has a different number in each row, as row numbers and edge ids do."""
    codes, values = table.column(position)
    if len(values) != len(codes) or len(codes) <= 2:
        return False
    return not np.isnan(numbers(values[:_SAMPLE_SIZE])).any()


def _named_pairs(table: Table, positions: list[int]) -> list[Pair]:
    """Return the pairs of columns whose names differ only in a paired ending."""
    if not table.keys:
        return []
    pairs = []
    for first, second in combinations(positions, 2):
        first_name = table.keys[first]
        second_name = table.keys[second]
        same_stem = first_name[:-1] == second_name[:-1]
        if same_stem and (first_name[-1:], second_name[-1:]) in _PAIRED_ENDINGS:
            pairs.append((first, second))
    return pairs


def _overlap(table: Table, pair: Pair) -> _Overlap:
    first = _values_without_blank(table, pair[0])
    second = _values_without_blank(table, pair[1])
    n_shared = int(first.isin(second).sum())
    n_in_either = len(first) + len(second) - n_shared
    return _Overlap(n_shared, n_shared / max(n_in_either, 1))


def _values_without_blank(table: Table, position: int) -> pd.Index:
    return pd.Index(table.column(position).values, dtype=object).drop("", errors="ignore")
