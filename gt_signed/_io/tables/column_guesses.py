"""Other ways to give the columns their roles, for a table that could not be read in the way that we chose."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import Guess
from ..options import TWO_MODE_MATRIX, Options, Seen
from .columns import SIGN_NAMES, SOURCE_NAMES, TARGET_NAMES, VOTE_NAMES, is_end_name, label_of, may_name_signs
from .ends import (
    MAX_COMPARED,
    Pair,
    count_pairs,
    count_shared,
    crossed_pair,
    may_overlap_by_accident,
    overlapping_pairs,
)
from .grid import cell_text
from .numerals import any_number, numbers
from .signs import holds_both_signs
from .table import Table, key
from .ties import holds_votes
from .time_column import TIME_NAMES

_ANSWER_NAMES = re.compile(r"\w*(?:rating|answer|response|feeling|stance|attitude|opinion|liking)\w*")
_MAX_SIGN_VALUES = 12  # A column of codes has no more distinct values than this.
_MAX_SIGN_COLUMNS = 3  # So many columns are offered for the signs.
_MAX_SEARCHED = 60  # So many columns are searched for them.
_MIN_MATRIX_WIDTH = 4
_WIDE = 8  # So wide a matrix may start with several columns that describe its rows.
_MAX_LABEL_COLUMNS = 3


def column_guesses(seen: Seen, options: Options) -> list[Guess]:
    """Return the likely roles of the columns. A guess without changes says that the present roles are likely."""
    table = seen.table
    if table is None:
        return []
    if seen.grid is not None and not options.columns and _could_be_matrix(table):
        square = Guess(("it is a matrix",), {"format": "adjacency"})
        return [square] if len(seen.grid) - 1 <= table.width <= len(seen.grid) + 1 else [TWO_MODE_MATRIX]

    start = Guess((), {})
    if options.header is None and _starts_with_names(table):
        table = _with_header(table)
        start = Guess(("the first row holds names",), {"header": True})
    guesses = []
    for signs in _likely_signs(table, seen, options):
        for ends in _likely_ends(table, signs, seen, options):
            guess = _signs_guess(table, signs, seen, options).followed_by(ends)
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
        if len(values) > _MAX_SIGN_VALUES + 1:
            return False
        columns.append(set(values[np.unique(codes[1:])]))  # The first row may hold names.
    all_values = set().union(*columns)
    first = table.column(0)
    if not (is_wide or _is_label(table, 0) or set(first.values[first.codes[1:]]) <= all_values):
        return False
    if not is_wide and any(2 * len(column) < len(all_values) for column in columns):
        return False  # A list of ties between a few numbered vertices has more ids than signs.
    commonest = max((sum(value in column for column in columns) for value in all_values), default=0)
    return len(all_values) <= _MAX_SIGN_VALUES and commonest >= max(len(columns) - 1, _MIN_MATRIX_WIDTH - 1)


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
    columns = [table.column(position) for position in range(table.width)]
    names = [cell_text(values[codes[0]]) for codes, values in columns]
    return replace(table.rows(np.arange(1, len(columns[0].codes))), names=names)


def _likely_signs(table: Table, seen: Seen, options: Options) -> list[list[int]]:
    """Return the likely choices of sign columns, best first."""
    present = seen.columns_for("sign")
    if options.sign is not None or options.all_signs or len(present) == 2:
        return [present]
    ends = _fixed_ends(table, seen, options)
    free = [position for position in range(min(table.width, _MAX_SEARCHED)) if position not in ends]
    free = [position for position in free if key(table.name(position)) not in TIME_NAMES]

    named = [position for position in free if _is_named_for_signs(table, position)]
    signed = [
        position
        for position in free
        if holds_both_signs(table.column(position), options) or holds_votes(table.column(position))
    ]
    coded = [position for position in free if 2 <= len(table.column(position).values) <= _MAX_SIGN_VALUES]
    # Failing all else, keep the present column, or take that with the fewest values, since the ends have more.
    coded.sort(key=lambda position: (position not in present, len(table.column(position).values), -position))
    named_as_sign = [position for position in named if SIGN_NAMES.fullmatch(table.keys[position])]
    likely = named_as_sign or sorted(signed, key=lambda position: position not in named) or named or coded[:1]
    return [[position] for position in likely[:_MAX_SIGN_COLUMNS]] or ([present] if present else [])


def _is_named_for_signs(table: Table, position: int) -> bool:
    name = key(table.name(position))
    has_name = may_name_signs(name) or VOTE_NAMES.fullmatch(name) or _ANSWER_NAMES.fullmatch(name)
    is_id = VOTE_NAMES.fullmatch(name) and len(table.column(position).values) > _MAX_SIGN_VALUES
    return bool(has_name) and not is_id and len(table.column(position).values) > 1


def _fixed_ends(table: Table, seen: Seen, options: Options) -> list[int]:
    """Return the ends that the user gave, or that have the usual names."""
    fixed = []
    for role, pattern in (("source", SOURCE_NAMES), ("target", TARGET_NAMES)):
        for position in seen.columns_for(role):
            if getattr(options, role) is not None or pattern.fullmatch(key(table.name(position))):
                fixed.append(position)
    return fixed


def _signs_guess(table: Table, signs: list[int], seen: Seen, options: Options) -> Guess:
    if options.sign is not None or len(signs) != 1 or (seen.is_settled and signs == seen.columns_for("sign")):
        return Guess((), {})
    return Guess((f"the signs are in column {table.describe(signs)}",), {"sign": label_of(table, signs[0])})


def _likely_ends(table: Table, signs: list[int], seen: Seen, options: Options) -> list[Guess]:
    present = (*seen.columns_for("source"), *seen.columns_for("target"))
    as_they_are = [Guess((), {})]
    free = [position for position in range(min(table.width, MAX_COMPARED)) if position not in signs]
    are_given = options.source is not None and options.target is not None
    if are_given or len(free) <= 2 or (seen.is_settled and len(_fixed_ends(table, seen, options)) == 2):
        return as_they_are

    free = [position for position in free if key(table.name(position)) not in TIME_NAMES]
    given = [position for position, role in seen.roles.items() if _is_given_end(role, options)]
    pairs = [pair for pair in overlapping_pairs(table, free) if set(given) <= set(pair)]
    crossed = None if given else crossed_pair(table, free)
    could_stay = seen.is_settled and signs == seen.columns_for("sign")

    has_clear_ends = len(present) == 2 and not set(present) & set(signs) and _is_clear(table, present)
    if could_stay and has_clear_ends:
        return as_they_are
    if pairs and not may_overlap_by_accident(table, pairs[0]):
        likely = [_in_order(table, pair, seen) for pair in pairs[:2]]
        if has_clear_ends and present not in likely:
            likely.insert(0, (present[0], present[1]))
        return [_ends_guess(table, pair, options) for pair in likely]
    if could_stay:
        n_pairs = count_pairs(table, (present[0], present[1]))
        if crossed is None or 2 * n_pairs > count_pairs(table, crossed):
            return as_they_are
    if crossed is None:
        return [_ends_guess(table, _in_order(table, pair, seen), options) for pair in pairs[:2]] or as_they_are
    return _crossed_guesses(table, crossed, signs, options)


def _is_clear(table: Table, ends: tuple[int, ...]) -> bool:
    """Whether two columns draw on one set of names beyond doubt."""
    pairs = overlapping_pairs(table, sorted(ends))
    return bool(pairs) and not may_overlap_by_accident(table, pairs[0])


def _crossed_guesses(table: Table, pair: Pair, signs: list[int], options: Options) -> list[Guess]:
    """Guess that two columns which tell the rows apart are the ends. They may hold different things or the same."""
    two_modes = _two_mode_guess(table, pair, signs, options)
    one_mode = _ends_guess(table, pair, options)
    if options.two_mode is not None or not count_shared(table, pair):
        return [two_modes]
    if not may_overlap_by_accident(table, pair):
        return [one_mode]
    return [two_modes, one_mode.followed_by(Guess(("an id is the same vertex in both",), {"two_mode": False}))]


def _is_given_end(role: str, options: Options) -> bool:
    return role in ("source", "target") and getattr(options, role) is not None


def _in_order(table: Table, pair: Pair, seen: Seen) -> Pair:
    """Turn a pair round if its names, or the roles that it has, say that the second column is the source."""
    first, second = pair
    is_target = seen.roles.get(first) == "target" and seen.roles.get(second) == "source"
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
