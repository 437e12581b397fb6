"""Other ways to give the columns their roles, for a table that could not be read in the way that we chose."""

from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from ..errors import Guess
from ..options import TWO_MODE_MATRIX, Options
from ..reading import Reading
from .columns import SOURCE_NAMES, TARGET_NAMES, is_end_name, label_of, may_name_signs
from .ends import (
    Candidate,
    Pair,
    all_pairs,
    candidate,
    compared_columns,
    count_pairs,
    crossed_pair,
    may_overlap_by_accident,
    ranked_ends,
)
from .grid import cell_text
from .numerals import any_number, numbers
from .sign_columns import MAX_CODES, possible_signs
from .table import Table, key

_MAX_SIGN_COLUMNS = 4  # So many columns are offered for the signs.
_MAX_SEARCHED = 60  # So many columns are enough to show a table's shape.
_MIN_MATRIX_WIDTH = 4
_WIDE = 8  # So wide a matrix may start with several columns that describe its rows.
_MAX_LABEL_COLUMNS = 3


def column_guesses(reading: Reading, options: Options) -> list[Guess]:
    """Return the likely roles of the columns. A guess without changes says that the present roles are likely."""
    table = reading.table
    if table is None:
        return []
    if reading.grid is not None and not options.columns and _could_be_matrix(table):
        square = Guess(("it is a matrix",), {"format": "adjacency"})
        return [square] if len(reading.grid) - 1 <= table.width <= len(reading.grid) + 1 else [TWO_MODE_MATRIX]

    start = Guess((), {})
    if options.header is None and _starts_with_names(table):
        table = _with_header(table)
        start = Guess(("the first row holds names",), {"header": True})
    guesses = []
    for signs in _likely_signs(table, reading, options):
        for ends in _likely_ends(table, signs, reading, options):
            guess = _signs_guess(table, signs, reading, options).followed_by(ends)
            # A column's name shows the reader where the header is.
            has_name = any(isinstance(guess.changes.get(role), str) for role in ("source", "target", "sign"))
            guesses.append(guess if has_name else start.followed_by(guess))
    return guesses


def _could_be_matrix(table: Table) -> bool:
    """Whether all columns but the first few hold the same few values, as the columns of a matrix of codes do."""
    if table.width < _MIN_MATRIX_WIDTH or any(is_end_name(name) or may_name_signs(name) for name in table.keys):
        return False
    is_wide = table.width >= _WIDE
    n_label_columns = 2 if _is_label(table, 0) and _is_label(table, 1) else 1
    columns = []
    for position in range(_MAX_LABEL_COLUMNS if is_wide else n_label_columns, min(table.width, _MAX_SEARCHED)):
        codes, values = table.column(position)
        if len(values) > MAX_CODES + 1:
            return False
        columns.append(set(values[np.unique(codes[1:])]))  # The first row may hold names.
    all_values = set().union(*columns)
    first = table.column(0)
    if not (is_wide or _is_label(table, 0) or set(first.values[first.codes[1:]]) <= all_values):
        return False
    if not is_wide and any(2 * len(column) < len(all_values) for column in columns):
        return False  # A list of ties between a few numbered vertices has more ids than signs.
    commonest = max((sum(value in column for column in columns) for value in all_values), default=0)
    return len(all_values) <= MAX_CODES and commonest >= max(len(columns) - 1, _MIN_MATRIX_WIDTH - 1)


def _is_label(table: Table, position: int) -> bool:
    """Whether a column has another value in each row."""
    codes, values = table.column(position)
    return len(values) == len(codes)


def _starts_with_names(table: Table) -> bool:
    """Whether a table that was read without a header has a first row of words that never come again."""
    if table.names is not None:
        return False
    for position in range(min(table.width, _MAX_SEARCHED)):
        codes, values = table.column(position)
        if len(codes) < 2 or any_number([cell_text(values[codes[0]])]) or (codes[1:] == codes[0]).any():
            return False
    return True


def _with_header(table: Table) -> Table:
    names = [_first_text(table, position) for position in range(table.width)]
    return replace(table.rows(np.arange(1, len(table.column(0).codes))), names=names)


def _likely_signs(table: Table, reading: Reading, options: Options) -> list[list[int]]:
    """Return the likely choices of sign columns, best first."""
    present = reading.columns_for("sign")
    if options.sign is not None or options.all_signs or len(present) == 2:
        return [present]
    fixed = _fixed_ends(table, reading, options)
    if not fixed:
        ranking = ranked_ends(table, all_pairs(compared_columns(table, list(range(table.width)))))
        if ranking and ranking[0].is_likely and not may_overlap_by_accident(table, ranking[0]):
            fixed = [position for position in ranking[0].pair if position not in present]
    free = [position for position in range(table.width) if position not in fixed]
    likely = islice(possible_signs(table, free, fixed, options), _MAX_SIGN_COLUMNS)
    return [[position] for position in likely] or ([present] if present else [])


def _fixed_ends(table: Table, reading: Reading, options: Options) -> list[int]:
    """Return the ends that the user gave, or that have the usual names."""
    fixed = []
    for role, pattern in (("source", SOURCE_NAMES), ("target", TARGET_NAMES)):
        for position in reading.columns_for(role):
            if getattr(options, role) is not None or pattern.fullmatch(key(table.name(position))):
                fixed.append(position)
    return fixed


def _signs_guess(table: Table, signs: list[int], reading: Reading, options: Options) -> Guess:
    if options.sign is not None or len(signs) != 1 or (reading.is_settled and signs == reading.columns_for("sign")):
        return Guess((), {})
    return Guess((f"the signs are in column {table.describe(signs)}",), {"sign": label_of(table, signs[0])})


def _likely_ends(table: Table, signs: list[int], reading: Reading, options: Options) -> list[Guess]:
    present = (*reading.columns_for("source"), *reading.columns_for("target"))
    as_they_are = [Guess((), {})]
    free = [position for position in range(table.width) if position not in signs]
    are_given = options.source is not None and options.target is not None
    if are_given or len(free) <= 2 or (reading.is_settled and len(_fixed_ends(table, reading, options)) == 2):
        return as_they_are

    free = compared_columns(table, free)
    given = {position for position, role in reading.roles.items() if _is_given_end(role, options)}
    ranking = ranked_ends(table, all_pairs(free))
    explained = {position for each in ranking if each.is_explained for position in each.pair}
    ranking = [each for each in ranking if each.is_likely and _differ(table, each.pair)]
    # Only a pair that is as good as the first is a real alternative.
    best = [each for each in ranking if each.rank == ranking[0].rank and given <= set(each.pair)][:2]
    pairs = [_in_order(table, each.pair, reading) for each in best]
    crossed = None if given else crossed_pair(table, [position for position in free if position not in explained])
    could_stay = reading.is_settled and signs == reading.columns_for("sign")

    has_clear_ends = any(
        set(each.pair) == set(present) and not may_overlap_by_accident(table, each) for each in ranking
    )
    if could_stay and has_clear_ends:
        return as_they_are
    if best and not may_overlap_by_accident(table, best[0]):
        if has_clear_ends and present not in pairs:
            pairs.insert(0, (present[0], present[1]))
        return [_ends_guess(table, pair, options) for pair in pairs]
    if could_stay and (
        crossed is None or 2 * count_pairs(table, (present[0], present[1])) > count_pairs(table, crossed)
    ):
        return as_they_are
    if crossed is None:
        return [_ends_guess(table, pair, options) for pair in pairs] or as_they_are
    return _crossed_guesses(table, candidate(table, crossed), signs, options)


def _differ(table: Table, pair: Pair) -> bool:
    """Whether two columns don't just say the same in every row."""
    return not np.array_equal(table.column(pair[0]).codes, table.column(pair[1]).codes)


def _crossed_guesses(table: Table, ends: Candidate, signs: list[int], options: Options) -> list[Guess]:
    """Guess that two columns which tell the rows apart are the ends. They may hold different things or the same."""
    two_modes = _two_mode_guess(table, ends.pair, signs, options)
    one_mode = _ends_guess(table, ends.pair, options)
    if options.two_mode is not None or not ends.n_shared:
        return [two_modes]
    if not may_overlap_by_accident(table, ends):
        return [one_mode]
    return [two_modes, one_mode.followed_by(Guess(("an id is the same vertex in both",), {"two_mode": False}))]


def _is_given_end(role: str, options: Options) -> bool:
    return role in ("source", "target") and getattr(options, role) is not None


def _in_order(table: Table, pair: Pair, reading: Reading) -> Pair:
    """Turn a pair round if its names, or the roles that it has, say that the second column is the source."""
    first, second = pair
    is_target = reading.roles.get(first) == "target" and reading.roles.get(second) == "source"
    if is_target or TARGET_NAMES.fullmatch(key(table.name(first))) or SOURCE_NAMES.fullmatch(key(table.name(second))):
        return second, first
    return pair


def _ends_guess(table: Table, pair: Pair, options: Options) -> Guess:
    ends = zip(("source", "target"), pair, strict=True)
    changes = {role: label_of(table, position) for role, position in ends if getattr(options, role) is None}
    return Guess((f"ties run from column {table.describe(pair[:1])} to {table.describe(pair[1:])}",), changes)


def _two_mode_guess(table: Table, pair: Pair, signs: list[int], options: Options) -> Guess:
    guess = _ends_guess(table, pair, options)
    changes: dict[str, Any] = {}
    conditions = []
    if options.two_mode is None:
        changes["two_mode"] = True
        conditions.append("those are different things")

    # Roll call 1 of one congress is not roll call 1 of the next. Such a column stands to the left of the ends.
    parts = [position for position in range(pair[0]) if position not in signs and _divides(table, position, pair[0])]
    if parts and options.where is None:
        changes["where"] = {label_of(table, position): [_first_text(table, position)] for position in parts}
        conditions.append(f"each value of {table.describe(parts)} is a network of its own")
    return guess.followed_by(Guess(tuple(conditions), changes))


def _divides(table: Table, position: int, end: int) -> bool:
    """Whether a column has fewer values than the column `end`, and a name there comes with several of them."""
    n_values = len(table.column(position).values)
    n_names = len(table.column(end).values)
    is_amount = (numbers(table.column(position).values) % 1 > 0).any()
    return n_values <= n_names < count_pairs(table, (position, end)) and not is_amount


def _first_text(table: Table, position: int) -> str:
    codes, values = table.column(position)
    return cell_text(values[codes[0]])
