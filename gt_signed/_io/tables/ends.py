"""Which two columns of a table are likeliest to hold the ends of its edges.

There is one ranking of the pairs of columns. `choose` decides by it, and `column_guesses` gives advice by it. The two
ends of a network's edges draw on one set of names. So do two columns that describe the ends, such as each country's
GDP, and those must never rank first.
"""

import re
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._numerics.arrays import Array
from ..options import Options
from .grid import cell_texts
from .labels import is_amount_name
from .numerals import numbers
from .signs import meanings
from .table import Table, key
from .time_column import TIME_NAMES

_SECOND_ENDING = {"1": "2", "a": "b", "i": "j", "x": "y"}  # As in node1 and node2.
_MEASURE_NAMES = re.compile(r"(?:log|ln)?r?(?:gdp\w*|pop|population|income|trade|flow|exports?|imports?)")
_PERIOD_NAMES = re.compile(r"\w*(?:year|date|time|wave|period|month|quarter|week|round|session)\w*|yr|t|day")
_YEARS = (1800, 2100)

_MAX_COMPARED = 16  # So many columns are compared with each other, since every pair takes time.
MAX_SEARCHED = 200  # They are chosen among so many.
_MIN_SHARE = 0.25  # Two columns that share less of their values may do so by accident.
_CLEAR_SHARE = 0.75  # Two columns that share so much of their values hold the same things.
_MOST_LOOPS = 0.15  # The share of the rows in which two ends may be the same.
_NEARLY = 0.8
_SAMPLE_SIZE = 100  # So many distinct values are enough to show what a column holds.
_SAMPLE_ROWS = 5000  # So many rows are enough to show that one column follows from others.

Pair = tuple[int, int]  # The positions of two columns.


class Candidate(NamedTuple):
    """What speaks for a pair of columns as the ends, and against it."""

    pair: Pair
    is_named: bool  # Whether their names differ only in a paired ending.
    holds_names: bool  # Whether both could name vertices, and they are seldom equal.
    n_serial: int  # How many of them have another number in each row, as edge ids do.
    n_shared: int  # How many distinct values they share.
    share: float  # What part that is of all their distinct values.
    is_explained: bool = False  # Whether they only describe the vertices in a better pair.

    @property
    def is_one_set(self) -> bool:
        return self.n_shared > 1 and self.share >= _MIN_SHARE

    @property
    def is_likely(self) -> bool:
        return self.is_one_set and self.holds_names and not self.is_explained

    @property
    def rank(self) -> tuple[bool, bool, bool, int, int]:
        """The lower, the better."""
        return self.is_explained, not self.holds_names, not self.is_named, self.n_serial, -self.n_shared


def ranked_ends(table: Table, pairs: list[Pair]) -> list[Candidate]:
    """Return those of some pairs that have paired names or draw on one set of values, with the likeliest first."""
    candidates = [candidate(table, pair) for pair in pairs]
    candidates = [each for each in candidates if each.is_named or each.is_one_set]
    of_names = [each for each in candidates if each.is_likely]
    judged = [
        each._replace(is_explained=any(_is_better(table, other, each) for other in of_names)) for each in candidates
    ]
    return sorted(judged, key=lambda each: each.rank)


def candidate(table: Table, pair: Pair) -> Candidate:
    first, second = (pd.Index(table.column(k).values, dtype=object).drop("", errors="ignore") for k in pair)
    n_shared = int(first.isin(second).sum())
    share = n_shared / max(len(first) + len(second) - n_shared, 1)
    is_named = bool(named_pairs(table, sorted(pair)))
    holds_names = all(could_be_end(table, position) for position in pair)
    if holds_names and n_shared:  # Two ends are seldom the same vertex, and often of the same party.
        holds_names = _share_of_loops(_both_columns(table, pair)) <= _MOST_LOOPS
    return Candidate(pair, is_named, holds_names, sum(is_serial(table, k) for k in pair), n_shared, share)


def compared_columns(table: Table, positions: list[int]) -> list[int]:
    """Return the columns among which the ends are looked for. In a wide table, the likelier ones are preferred."""
    if len(positions) <= _MAX_COMPARED:
        return positions
    named = [position for pair in named_pairs(table, positions)[:_MAX_COMPARED] for position in pair]
    possible = [position for position in [*named, *positions[:MAX_SEARCHED]] if could_be_end(table, position)]
    # Answers on a short scale are commoner than ids, and have fewer values.
    by_size = sorted(dict.fromkeys(possible), key=lambda position: -min(len(table.column(position).values), 20))
    return sorted({*positions[:4], *by_size[: _MAX_COMPARED - 4]})


def all_pairs(positions: list[int]) -> list[Pair]:
    return list(combinations(positions, 2))


def named_pairs(table: Table, positions: list[int]) -> list[Pair]:
    """Return the pairs of columns whose names differ only in a paired ending."""
    position_of = {table.keys[position]: position for position in positions} if table.keys else {}
    pairs = []
    for name, position in position_of.items():
        partner = name[:-1] + _SECOND_ENDING[name[-1]] if name[-1:] in _SECOND_ENDING else None
        if partner in position_of and position < position_of[partner]:
            pairs.append((position, position_of[partner]))
    return pairs


def _is_better(table: Table, names: Candidate, other: Candidate) -> bool:
    """Whether a pair of names explains another pair. If each explains the other, the one with fewer values wins.

    A country and a year give the GDP, and the GDP gives the country. But there are fewer countries than figures.
    """
    if set(names.pair) & set(other.pair) or not _explains(table, names.pair, other.pair):
        return False
    if not other.holds_names or not _explains(table, other.pair, names.pair):
        return True
    return names.n_shared < other.n_shared


def _explains(table: Table, names: Pair, values: Pair) -> bool:
    """Whether each name has one value wherever it stands, for all time or in each period."""
    vertex = _both_columns(table, names)
    value = _both_columns(table, values)
    n_rows = len(vertex) // 2
    if _share_of_loops(vertex) > _share_of_loops(value):
        return False
    periods = [np.tile(table.column(position).codes[:n_rows], 2) for position in _period_columns(table)]
    for period in [np.zeros(2 * n_rows, int), *periods]:
        rows = pd.DataFrame({"vertex": vertex, "period": period, "value": value}).drop_duplicates()
        if len(rows) <= _NEARLY * len(vertex) and not rows.duplicated(["vertex", "period"]).any():
            return True
    return False


def _both_columns(table: Table, pair: Pair) -> Array:
    """Return a number for each of the first cells of one column and then of the other. Equal cells get the same."""
    columns = [table.column(position) for position in pair]
    return pd.factorize(np.concatenate([cell_texts(values[codes[:_SAMPLE_ROWS]]) for codes, values in columns]))[0]


def _share_of_loops(both_columns: Array) -> float:
    sources, targets = np.split(both_columns, 2)
    return float((sources == targets).mean())


def _period_columns(table: Table) -> list[int]:
    def holds_years(position: int) -> bool:
        values = numbers(table.column(position).values[:_SAMPLE_SIZE])
        return bool(((values >= _YEARS[0]) & (values <= _YEARS[1])).all())

    searched = range(min(table.width, MAX_SEARCHED))
    return [
        position for position in searched if _PERIOD_NAMES.fullmatch(key(table.name(position))) or holds_years(position)
    ]


def count_pairs(table: Table, pair: Pair) -> int:
    """Return how many different pairs of values two columns have."""
    first = table.column(pair[0])
    second = table.column(pair[1])
    return len(pd.unique(first.codes.astype(np.int64) * len(second.values) + second.codes))


def crossed_pair(table: Table, positions: list[int]) -> Pair | None:
    """Return the two columns that best tell the rows apart, though each repeats its values, as voters and bills do."""
    n_rows = len(table.column(0).codes)
    repeating = [k for k in positions if 1 < len(table.column(k).values) < n_rows and could_be_end(table, k)]
    counts = {pair: count_pairs(table, pair) for pair in all_pairs(repeating)}
    # The ends tend to stand first, so the first pair that is nearly the best wins.
    return next((pair for pair, count in counts.items() if count >= _NEARLY * max(counts.values())), None)


def may_overlap_by_accident(table: Table, ends: Candidate) -> bool:
    """Whether two columns share only some numbers, as those of roll calls and of countries do."""
    are_numbers = not np.isnan(numbers(table.column(ends.pair[0]).values[:_SAMPLE_SIZE])).any()
    return are_numbers and ends.share < _CLEAR_SHARE and not ends.is_named


def could_be_end(table: Table, position: int) -> bool:
    """Whether a column could name vertices, and holds no signs, measures or times."""
    meaning = meanings(table.column(position).values[:_SAMPLE_SIZE], Options())
    name = key(table.name(position))
    stem = name[:-1] if name[-1:] in (*_SECOND_ENDING, *_SECOND_ENDING.values()) else name
    if (is_amount_name(stem) or _MEASURE_NAMES.fullmatch(stem)) and not np.isnan(meaning.number).all():
        return False
    is_measure = (meaning.number < 0).any() or (meaning.number > np.floor(meaning.number)).any()
    is_sign = np.isin(meaning.number, (0, 1)) | (np.isnan(meaning.number) & ~meaning.unknown)
    return not (is_measure or is_sign.all() or name in TIME_NAMES or is_frame_index(table, position))


def is_frame_index(table: Table, position: int) -> bool:
    """Whether a column is the index that pandas or R writes without a name. pandas reads it back as "Unnamed: 0"."""
    return position == 0 and bool(table.keys) and table.keys[0] in ("", "unnamed0")


def is_serial(table: Table, position: int) -> bool:
    """Whether a column has a different number in each row, as row numbers and edge ids do."""
    codes, values = table.column(position)
    return len(values) == len(codes) > 2 and not np.isnan(numbers(values[:_SAMPLE_SIZE])).any()
