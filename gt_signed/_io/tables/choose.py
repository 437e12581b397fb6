"""Which columns of a table hold the two ends and the sign.

What the user says comes first, then the names of the columns, and last their content and order. If that leaves a
doubt, we ask and don't guess. The "sign columns" are one column, or a positive and a negative flag, or none in a file
whose ties all have one sign.
"""

from typing import NamedTuple

import numpy as np

from ..._base.options import warn
from ..._base.spelling import argument
from ..errors import Guess, UnclearTable
from ..options import Options, delimiter_guesses, listed
from ..reading import current, say
from .columns import (
    SIGN_NAMES,
    SOURCE_NAMES,
    TARGET_NAMES,
    TYPE_NAMES,
    WEIGHT_NAMES,
    columns_named,
    label_of,
    locate,
    may_name_signs,
)
from .ends import (
    MAX_SEARCHED,
    Candidate,
    Pair,
    all_pairs,
    candidate,
    compared_columns,
    could_be_end,
    count_pairs,
    crossed_pair,
    is_frame_index,
    is_serial,
    named_pairs,
    ranked_ends,
)
from .flags import flag_pair
from .grid import EDGE_WIDTH
from .numerals import numbers
from .sign_columns import likeliest_signs, named_among, with_both_signs
from .signs import meanings
from .table import Table
from .words import name_sign

_END_NAMES = {"source": SOURCE_NAMES, "target": TARGET_NAMES}
_MAX_GUESSES = 20
_SAMPLE_SIZE = 100  # So many distinct values are enough to show what a column holds.
_MAX_MATRIX_VALUES = 1000  # A column with this many distinct values is not searched for negative numbers.


class Choice(NamedTuple):
    """The positions of the columns that make the edges."""

    source: int
    target: int
    signs: list[int]


def choose(table: Table, options: Options) -> Choice:
    """Return the columns of an edge list, and put the choice on record."""
    _check_width(table, options)
    ends = _given_ends(table, options)
    signs = _given_signs(table, options)
    given = [*ends.values(), *signs]
    if len(set(given)) < len(given):
        raise ValueError(
            f"{argument('source')}, {argument('target')} and {argument('sign')} must be different columns."
        )
    time = _given_time(table, given, options)
    _note_roles(ends, signs)
    ends = _with_named_ends(table, ends, [*signs, *time])
    _note_roles(ends, signs)
    unknown_ends = [end for end in _END_NAMES if end not in ends]

    # The columns in where= and keep= are no ends, but one of them may hold the signs. So they go last.
    set_aside = [locate(table, name, "where") for name in options.where or ()]
    set_aside += [locate(table, name, "keep") for name in options.kept]
    unused = [position for position in range(table.width) if position not in [*ends.values(), *time]]
    unused.sort(key=lambda position: position in set_aside)
    if not signs:
        signs = _found_signs(table, unused, options, n_reserved=len(unknown_ends))
    _note_roles(ends, signs)
    unused = [position for position in unused if position not in signs and position not in set_aside]

    if unknown_ends:
        sign_position = signs[0] if signs else table.width
        guessed = _found_ends(table, unused, len(unknown_ends), sign_position)
        ends.update(zip(unknown_ends, guessed, strict=True))
        unused = [position for position in unused if position not in guessed]
    source = ends["source"]
    target = ends["target"]
    _note_roles(ends, signs)
    _check_ends(table, (source, target), [*signs, *set_aside, *time], len(unknown_ends), options)
    current().is_settled = True

    say(f"Ties run from column {table.describe([source])} to {table.describe([target])}.")
    _say_signs(table, signs, options)
    _point_out_other_scores(table, signs, unused, options)
    return Choice(source, target, signs)


def _note_roles(ends: dict[str, int], signs: list[int]) -> None:
    """Keep what has been decided so far, for an error to show."""
    current().roles = {position: end for end, position in ends.items()}
    current().roles.update(dict.fromkeys(signs, "sign"))


def sign_columns(table: Table, options: Options) -> list[int]:
    """Return the positions of the sign columns, in a table that holds no ends."""
    given = _given_signs(table, options) if table.width else []
    time = _given_time(table, given, options)
    everything = [position for position in range(table.width) if position not in time]
    if not everything and not options.all_signs:
        raise ValueError("The edges have no property that could hold a sign. Save the graph with one.")
    signs = given or _found_signs(table, everything, options, n_reserved=0)
    unused = [position for position in everything if position not in signs]
    _say_signs(table, signs, options)
    _point_out_other_scores(table, signs, unused, options)
    return signs


def _check_width(table: Table, options: Options) -> None:
    needed = 2 if options.all_signs else EDGE_WIDTH
    if options.names_time and table.width == needed:
        raise ValueError(
            f"The ties themselves need all {needed} columns, so none can hold times. Leave {argument('time')} out."
        )
    if table.width < needed:
        raise UnclearTable(
            f"An edge list needs three columns (source, target, sign), and {table.where(0)} has {table.width}. "
            f"Add the signs, or give the negative ties with {argument('negative_file')} or "
            f"{argument('negative_member')}.",
            delimiter_guesses(),
        )


def _given_ends(table: Table, options: Options) -> dict[str, int]:
    """Return the positions of the ends that the user gave, under "source" and "target"."""
    ends = {}
    if options.source is not None:
        ends["source"] = locate(table, options.source, "source")
    if options.target is not None:
        ends["target"] = locate(table, options.target, "target")
    return ends


def _given_time(table: Table, taken: list[int], options: Options) -> list[int]:
    """Return the column of times in a list, which is empty unless the user gave one."""
    if not options.names_time:
        return []
    position = locate(table, options.time, "time")
    if position in taken:
        raise ValueError(f"{argument('time')} must be another column than those of the ends and the signs.")
    return [position]


def _with_named_ends(table: Table, given_ends: dict[str, int], others: list[int]) -> dict[str, int]:
    """Add the ends that the user didn't give, if a column has a usual name for them."""
    ends = dict(given_ends)
    for end, pattern in _END_NAMES.items():
        if end in ends:
            continue
        taken = [*ends.values(), *others]
        usual = [position for position in columns_named(table, pattern) if position not in taken]
        exact = [position for position in usual if table.keys[position] == end]
        found = exact or usual
        if len(found) > 1:
            raise UnclearTable(
                f"The columns {table.describe(found)} could each be the {end}. Choose one with {argument(end)}.",
                [_column_guess(table, end, position) for position in found],
            )
        if found:
            ends[end] = found[0]
    return ends


def _column_guess(table: Table, role: str, position: int) -> Guess:
    return Guess((f"the {role} is column {table.describe([position])}",), {role: label_of(table, position)})


def _given_signs(table: Table, options: Options) -> list[int]:
    """Return the sign columns that the user gave, which may be none."""
    if options.sign is None:
        return []
    given = listed(options.sign)
    if len(given) == 1 and _is_pair_of_names(given[0], table):
        given = given[0].split(",")
    if len(given) not in (1, 2):
        raise ValueError(f"{argument('sign')} takes one column, or a positive and a negative flag.")
    positions = [locate(table, wanted, "sign") for wanted in given]
    if len(positions) == 2:
        return positions
    # One flag of a pair stands for both. Otherwise a row with neither flag set would get the other sign.
    pair = flag_pair(table, list(range(table.width)), options, including=positions[0])
    return pair or positions


def _is_pair_of_names(given: object, table: Table) -> bool:
    """Whether a text like "like,dislike" names two columns, as it does on the command line."""
    return isinstance(given, str) and given.count(",") == 1 and given not in (table.names or ())


def _found_signs(table: Table, candidates: list[int], options: Options, n_reserved: int) -> list[int]:
    """Find the sign columns among the candidates, of which the first `n_reserved` are probably the ends."""
    like_sign = named_among(table, candidates, SIGN_NAMES)
    like_weight = named_among(table, candidates, WEIGHT_NAMES)
    if options.all_signs:  # The sign is known, so only the sizes of the weights are left to find.
        sizes = candidates[n_reserved:] if table.names is None else like_sign + like_weight
        return sizes[:1] or _answer_column(table, candidates[n_reserved:], options)
    if options.midpoint is not None and like_weight:  # A column of signs holds no ratings.
        return [_one_of(table, like_weight)]
    if not like_sign and not with_both_signs(table, like_weight, options):
        pair = flag_pair(table, candidates, options)
        if pair:
            return pair

    likeliest = likeliest_signs(table, candidates, options, n_reserved)
    if likeliest:
        return [_one_of(table, likeliest)]
    others = sorted({*candidates[n_reserved:], *named_among(table, candidates, TYPE_NAMES)})
    others = [position for position in others[:MAX_SEARCHED] if table.has_content(position)] or others
    # With no names to go by, the signs follow the ends.
    return others[:1] if table.names is None else [_one_of(table, others)]


def _answer_column(table: Table, candidates: list[int], options: Options) -> list[int]:
    """In a file of one sign, find a column that says which rows are ties. The list is empty if there is none."""
    like_type = named_among(table, candidates, TYPE_NAMES)
    found = []
    for position in candidates:
        meaning = meanings(table.column(position).values, options)
        has_a_code = meaning.declared.any() or (options.has_codes and meaning.sign.any())
        is_named_for_it = position in like_type or name_sign(table.name(position))
        if has_a_code or (is_named_for_it and meaning.zero.any() and not meaning.unknown.any()):
            found.append(position)
    return [_one_of(table, found)] if found else []


def _one_of(table: Table, positions: list[int]) -> int:
    """Return the one column that could hold the signs, or ask which of several does."""
    if len(positions) != 1:
        raise UnclearTable(
            f"The sign could be in any of the columns {table.describe(positions)}. Choose one with {argument('sign')}.",
            [_column_guess(table, "sign", position) for position in positions[:_MAX_GUESSES]],
            about_columns=True,
        )
    return positions[0]


def _unclear_ends(problem: str) -> UnclearTable:
    message = f"{problem} Name the two ends with {argument('source')} and {argument('target')}."
    return UnclearTable(message, about_columns=True)


def _found_ends(table: Table, candidates: list[int], count: int, sign_position: int) -> list[int]:
    """Return `count` of the candidate columns: a pair named like node1 and node2, or else the first ones."""
    if len(candidates) > count:
        searched = [position for position in candidates[:MAX_SEARCHED] if not is_frame_index(table, position)]
        candidates = [position for position in searched if table.has_content(position)] + candidates[MAX_SEARCHED:]
    if len(candidates) < count or (count == 1 and len(candidates) > 1):
        raise _unclear_ends("It is not clear which columns hold the two ends of an edge.")

    if len(candidates) > 2:
        if named_pairs(table, candidates):
            ranking = ranked_ends(table, all_pairs(compared_columns(table, candidates)))
            best = ranking[0] if ranking and ranking[0].is_named else None
            if best and (best.holds_names or not candidate(table, (candidates[0], candidates[1])).holds_names):
                return list(best.pair)
        if candidates[2] < sign_position and is_serial(table, candidates[0]):
            raise _unclear_ends(f"Column {table.describe(candidates[:1])} looks like a row number, not a vertex.")

    for position in candidates[:count] if table.width > EDGE_WIDTH else ():
        values = table.column(position).values
        if len(values) < _MAX_MATRIX_VALUES and (numbers(values) < 0).any():
            raise _unclear_ends(f"Column {table.describe([position])} has negative numbers, unlike vertex names.")
    return candidates[:count]


def _check_rivals(table: Table, ends: Candidate, free: list[int], n_named: int) -> None:
    """Refuse ends that the user didn't give, if two other columns have more names in common or explain them.

    `free` are the columns that have no other use. `n_named` of the ends have usual names.
    """
    if n_named:  # Edge ids overlap with vertex numbers by accident.
        free = [position for position in free if position in ends.pair or not is_serial(table, position)]
    if n_named < 2 or ends.n_shared == 0:
        pairs = all_pairs(free)
    elif table.keys[ends.pair[0]].startswith(("source", "src")):
        return  # "From" and "to" can be dates, but a "source" and a target that overlap are beyond doubt.
    else:
        pairs = named_pairs(table, free)
    others = [pair for pair in pairs if set(pair) != set(ends.pair)]
    ranking = ranked_ends(table, [ends.pair, *others]) if others else []
    are_explained = not n_named and any(each.is_explained for each in ranking if each.pair == ends.pair)
    for rival in ranking:
        if rival.is_likely and rival.pair != ends.pair and (are_explained or rival.n_shared > ends.n_shared):
            raise _unclear_ends(
                f"The two ends could be the columns {table.describe(ends.pair)} or {table.describe(rival.pair)}."
            )


def _check_guessed(table: Table, ends: Candidate, free: list[int]) -> None:
    """Refuse guessed ends that are unlike names, or say the same in row after row as a congress and its chamber do."""
    has_gaps = any("" in table.column(position).values[:_SAMPLE_SIZE].tolist() for position in ends.pair)
    if not ends.holds_names or (has_gaps and not ends.is_one_set):
        fewest = min(len(table.column(position).values) for position in ends.pair)
        others = [k for k in free if k not in ends.pair and could_be_end(table, k) and not is_serial(table, k)]
        if any(len(table.column(position).values) > fewest for position in others):
            raise _unclear_ends(f"The columns {table.describe(ends.pair)} don't both look like names, and others do.")
    n_pairs = count_pairs(table, ends.pair)
    if ends.is_named or ends.is_one_set or 2 * n_pairs > len(table.column(ends.pair[0]).codes):
        return
    rival = crossed_pair(table, free)
    if rival is not None and count_pairs(table, rival) >= 2 * n_pairs:
        raise _unclear_ends(
            f"The columns {table.describe(ends.pair)} repeat the same few pairs, so they are probably not the two ends."
        )


def _check_ends(table: Table, pair: Pair, taken: list[int], n_found: int, options: Options) -> None:
    """Refuse ends if the content speaks against them. `n_found` of them were neither given nor have usual names.

    `taken` are the columns that have another use, with the signs first.
    """
    n_named = 2 - n_found
    is_open = options.source is None and options.target is None and not options.two_mode
    in_usual_order = table.names is None and taken[:1] == [2]  # The signs stand third, right after the ends.
    has_choice = table.width > 2 + len(taken) and not in_usual_order
    if not len(table.column(pair[0]).codes) or not (has_choice or n_named == 1):
        return
    ends = candidate(table, pair)
    if is_open and n_named == 1 and ends.n_shared == 0:
        raise _unclear_ends(f"The columns {table.describe(pair)} have no name in common.")
    if has_choice:
        free = compared_columns(table, [position for position in range(table.width) if position not in taken])
        if is_open:
            _check_rivals(table, ends, free, n_named)
        if n_found == 2:
            _check_guessed(table, ends, free)


def _say_signs(table: Table, signs: list[int], options: Options) -> None:
    if signs:
        content = "Sizes" if options.all_signs else "Signs"
        columns = "column" if len(signs) == 1 else "columns"
        say(f"{content} are in {columns} {table.describe(signs)}.")


def _point_out_other_scores(table: Table, signs: list[int], unused: list[int], options: Options) -> None:
    """Warn if we picked a column of numbers for the signs, and an unused column could have been meant as well."""
    if len(signs) != 1 or table.names is None or options.sign is not None:
        return
    chosen = signs[0]
    if SIGN_NAMES.fullmatch(table.keys[chosen]):
        return
    rivals = [position for position in columns_named(table, WEIGHT_NAMES) if position in unused]
    if not may_name_signs(table.keys[chosen]):  # Its name doesn't speak for it, so any other measure is a rival.
        rivals = [position for position in unused if position in rivals or _has_fractions(table, position)]
    if not rivals:
        return
    sample = numbers(table.column(chosen).values[:_SAMPLE_SIZE])
    if not np.isnan(sample).all():
        warn(
            f"Took the signs from {table.describe(signs)}, and not from {table.describe(rivals)}. "
            f"Choose with {argument('sign')}.",
            UserWarning,
        )


def _has_fractions(table: Table, position: int) -> bool:
    sample = numbers(table.column(position).values[:_SAMPLE_SIZE])
    return bool((sample > np.floor(sample)).any())
