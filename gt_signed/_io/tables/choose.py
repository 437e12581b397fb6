"""Which columns of a table hold the two ends and the sign.

What the user says comes first, then the names of the columns, and last their content and order. If that leaves a
doubt, we ask and don't guess. The "sign columns" are one column, or a positive and a negative flag, or none in a file
whose ties all have one sign.
"""

from typing import NamedTuple

import numpy as np

from ..._core.options import warn
from ..._core.spelling import argument
from ..errors import Guess, UnclearTable
from ..options import Options, delimiter_guesses, listed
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
from .ends import check_ends, check_repeats, guess_ends
from .flags import flag_pair
from .grid import EDGE_WIDTH
from .numerals import numbers
from .signs import holds_both_signs, meanings
from .table import Table
from .words import name_sign

_END_NAMES = {"source": SOURCE_NAMES, "target": TARGET_NAMES}
_SAMPLE_SIZE = 100  # So many distinct values are enough to show what a column holds.


class Choice(NamedTuple):
    """The positions of the columns that make the edges."""

    source: int
    target: int
    signs: list[int]


class _SignNames(NamedTuple):
    """The positions of the columns whose names speak for holding the signs."""

    like_sign: list[int]
    like_weight: list[int]
    like_type: list[int]


def choose(table: Table, options: Options) -> Choice:
    """Return the columns of an edge list, and note the choice in `options.said`."""
    _check_width(table, options)
    ends = _given_ends(table, options)
    signs = _given_signs(table, options)
    given = [*ends.values(), *signs]
    if len(set(given)) < len(given):
        raise ValueError(
            f"{argument('source')}, {argument('target')} and {argument('sign')} must be different columns."
        )
    time = _given_time(table, given, options)
    _note_roles(ends, signs, options)
    ends = _with_named_ends(table, ends, [*signs, *time])
    _note_roles(ends, signs, options)
    unknown_ends = [end for end in _END_NAMES if end not in ends]

    # The columns in where= and keep= are no ends, but one of them may hold the signs. So they go last.
    set_aside = [locate(table, name, "where") for name in options.where or ()]
    set_aside += [locate(table, name, "keep") for name in options.kept]
    unused = [position for position in range(table.width) if position not in [*ends.values(), *time]]
    unused.sort(key=lambda position: position in set_aside)
    if not signs:
        signs = _found_signs(table, unused, options, n_reserved=len(unknown_ends))
    _note_roles(ends, signs, options)
    unused = [position for position in unused if position not in signs and position not in set_aside]

    if unknown_ends:
        sign_position = signs[0] if signs else table.width
        guessed = guess_ends(table, unused, len(unknown_ends), sign_position)
        ends.update(zip(unknown_ends, guessed, strict=True))
        unused = [position for position in unused if position not in guessed]
    source = ends["source"]
    target = ends["target"]
    _note_roles(ends, signs, options)
    if options.source is None and options.target is None and not options.two_mode:
        check_ends(table, (source, target), [*signs, *set_aside, *time], n_named=2 - len(unknown_ends))
    if len(unknown_ends) == 2:
        check_repeats(table, (source, target), [*signs, *set_aside, *time])
    options.seen.is_settled = True

    options.said.append(f"Ties run from column {table.describe([source])} to {table.describe([target])}.")
    _say_signs(table, signs, options)
    _point_out_other_scores(table, signs, unused, options)
    return Choice(source, target, signs)


def _note_roles(ends: dict[str, int], signs: list[int], options: Options) -> None:
    """Keep what has been decided so far, for an error to show."""
    options.seen.roles = {position: end for end, position in ends.items()}
    options.seen.roles.update(dict.fromkeys(signs, "sign"))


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
            f"Add the signs, or give the negative ties with {argument('negative_file')}.",
            delimiter_guesses(options),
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


def _sign_names(table: Table, candidates: list[int]) -> _SignNames:
    return _SignNames(
        like_sign=[position for position in columns_named(table, SIGN_NAMES) if position in candidates],
        like_weight=[position for position in columns_named(table, WEIGHT_NAMES) if position in candidates],
        like_type=[position for position in columns_named(table, TYPE_NAMES) if position in candidates],
    )


def _with_both_signs(table: Table, positions: list[int], options: Options) -> list[int]:
    return [position for position in positions if holds_both_signs(table.column(position), options)]


def _found_signs(table: Table, candidates: list[int], options: Options, n_reserved: int) -> list[int]:
    """Find the sign columns among the candidates, of which the first `n_reserved` are probably the ends."""
    named = _sign_names(table, candidates)
    if options.all_signs:  # The sign is known, so only the sizes of the weights are left to find.
        sizes = candidates[n_reserved:] if table.names is None else named.like_sign + named.like_weight
        return sizes[:1] or _answer_column(table, candidates[n_reserved:], named, options)
    if options.midpoint is not None and named.like_weight:  # A column of signs holds no ratings.
        return [_one_of(table, named.like_weight)]
    if not named.like_sign and not _with_both_signs(table, named.like_weight, options):
        pair = flag_pair(table, candidates, options)
        if pair:
            return pair
    return [_single_sign_column(table, candidates, named, options, n_reserved)]


def _answer_column(table: Table, candidates: list[int], named: _SignNames, options: Options) -> list[int]:
    """In a file of one sign, find a column that says which rows are ties. The list is empty if there is none."""
    found = []
    for position in candidates:
        meaning = meanings(table.column(position).values, options)
        has_a_code = meaning.declared.any() or (options.has_codes and meaning.sign.any())
        is_named_for_it = position in named.like_type or name_sign(table.name(position))
        if has_a_code or (is_named_for_it and meaning.zero.any() and not meaning.unknown.any()):
            found.append(position)
    return [_one_of(table, found)] if found else []


def _single_sign_column(
    table: Table, candidates: list[int], named: _SignNames, options: Options, n_reserved: int
) -> int:
    """Pick the sign column by its name, or as the one column with both signs."""
    if len(named.like_sign) == 1:
        return named.like_sign[0]
    likely = sorted({*candidates[n_reserved:], *named.like_weight, *named.like_type})
    signed = named.like_sign or _with_both_signs(table, likely, options)
    if not signed and not named.like_weight and not options.has_codes:
        signed = _with_both_signs(table, candidates[:n_reserved], options)  # The signs may stand before the ends.

    if signed:
        best = _best_of_signed(table, signed, named, options)
    else:
        best = _best_of_unsigned(table, likely, named)
        if table.names is None:  # With nothing else to go by, the signs follow the ends.
            return best[0]
    return _one_of(table, best)


def _one_of(table: Table, positions: list[int]) -> int:
    """Return the one column that could hold the signs, or ask which of several does."""
    if len(positions) != 1:
        raise UnclearTable(
            f"The sign could be in any of the columns {table.describe(positions)}. Choose one with {argument('sign')}.",
            [_column_guess(table, "sign", position) for position in positions],
            about_columns=True,
        )
    return positions[0]


def _best_of_signed(table: Table, signed: list[int], named: _SignNames, options: Options) -> list[int]:
    """Narrow down the columns that hold both signs."""
    well_named = [position for position in signed if position in named.like_weight + named.like_type]
    if well_named:
        return well_named
    if len(signed) == 1 and named.like_weight and not options.has_codes:
        has_numbers = not np.isnan(numbers(table.column(signed[0]).values)).all()
        if has_numbers:  # Beside a weight, signed numbers under another name might be anything, such as longitudes.
            return named.like_weight + signed
    return signed


def _best_of_unsigned(table: Table, likely: list[int], named: _SignNames) -> list[int]:
    """Narrow down the likely columns if none of them holds both signs."""
    if named.like_weight:
        return named.like_weight
    named_for_a_sign = [position for position in likely if name_sign(table.name(position))]
    if named_for_a_sign:
        return named_for_a_sign
    with_content = [position for position in likely if table.has_content(position)]
    return with_content or likely


def _say_signs(table: Table, signs: list[int], options: Options) -> None:
    if signs:
        content = "Sizes" if options.all_signs else "Signs"
        columns = "column" if len(signs) == 1 else "columns"
        options.said.append(f"{content} are in {columns} {table.describe(signs)}.")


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
