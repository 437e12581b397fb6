"""Which columns of a table hold the two ends and the sign."""

import re

import numpy as np

from ..._core.options import warn
from ..options import Options, listed
from .columns import ENDS, SIGNS, locate
from .ends import check_ends, guess_ends
from .signs import holds_both_signs, name_sign, numbers
from .table import Table
from .ties import flag_pair


def choose(table: Table, options: Options) -> tuple[int, int, list[int]]:
    """Return the positions of the source and the target, and of what gives the signs."""
    if table.width < 3 - abs(options.all_signs):
        raise ValueError(
            f"An edge list needs three columns (source, target, sign), and {table.where(0)} has {table.width}. "
            "Add the signs, give the negative ties with negative_file=, or if the columns were not told apart, pass "
            "delimiter=."
        )
    at = {
        end: locate(table, wanted, end) for end in ("source", "target") if (wanted := getattr(options, end)) is not None
    }
    signs = None if options.sign is None else _given_signs(table, options)
    if len({*at.values(), *(signs or ())}) < len(at) + len(signs or ()):
        raise ValueError("source=, target= and sign= must be different columns.")
    for end, pattern in zip(("source", "target"), ENDS, strict=True):
        found = [k for k in _named(table, pattern) if k not in [*at.values(), *(signs or ())]]
        found = [k for k in found if table.keys[k] == end] or found
        if end not in at and len(found) > 1:
            raise ValueError(f"The columns {table.describe(found)} could each be the {end}. Choose one with {end}=.")
        if end not in at and found:
            at[end] = found[0]

    rest = [k for k in range(table.width) if k not in at.values()]
    unknown_ends = [end for end in ("source", "target") if end not in at]
    aside = [locate(table, name, "where") for name in options.where or ()] + [
        locate(table, name, "keep") for name in options.kept
    ]
    rest = sorted(rest, key=lambda k: k in aside)  # Those are no ends.
    signs = _found_signs(table, rest, options, len(unknown_ends)) if signs is None else signs
    rest, last = [k for k in rest if k not in signs and k not in aside], signs[0] if signs else table.width
    if unknown_ends:
        at |= zip(unknown_ends, guess_ends(table, rest, len(unknown_ends), last), strict=True)
    if options.source is None and options.target is None and not options.two_mode:
        check_ends(table, (at["source"], at["target"]), [*signs, *aside], by_name=2 - len(unknown_ends))
    options.said.append(f"Ties run from column {table.describe([at['source']])} to {table.describe([at['target']])}.")
    _say_signs(table, signs, [k for k in rest if k not in at.values()], options)
    return at["source"], at["target"], signs


def sign_columns(table: Table, options: Options) -> list[int]:
    """Return the positions of what gives the signs, in a table that holds no ends."""
    everything = list(range(table.width))
    if not everything and not options.all_signs:
        raise ValueError("The edges have no property that could hold a sign. Save the graph with one.")
    signs = _found_signs(table, everything, options, 0) if options.sign is None else _given_signs(table, options)
    _say_signs(table, signs, [k for k in everything if k not in signs], options)
    return signs


def _given_signs(table: Table, options: Options) -> list[int]:
    """One flag of a pair stands for both, or a row with neither would take the other sign."""
    given = listed(options.sign)
    if (
        len(given) == 1
        and isinstance(given[0], str)
        and given[0].count(",") == 1
        and given[0] not in (table.names or ())
    ):
        given = given[0].split(",")
    if len(given) not in (1, 2):
        raise ValueError("sign= takes one column, or a positive and a negative flag.")
    found = [locate(table, wanted, "sign") for wanted in given]
    return (len(found) == 1 and flag_pair(table, list(range(table.width)), options, found[0])) or found


def _found_signs(table: Table, candidates: list[int], options: Options, reserved: int) -> list[int]:
    certain, numeric, _ = ([k for k in _named(table, pattern) if k in candidates] for pattern in SIGNS)
    if options.all_signs:  # Only a size is left to find.
        return (certain + numeric if table.names is not None else candidates[reserved:])[:1]
    settled = certain or any(holds_both_signs(table.column(k), options) for k in numeric)
    return (not settled and flag_pair(table, candidates, options)) or [
        sign_column(table, candidates, options, reserved)
    ]


def _say_signs(table: Table, signs: list[int], others: list[int], options: Options) -> None:
    if signs:
        options.said.append(
            f"{'Sizes' if options.all_signs else 'Signs'} are in column{'s' * (len(signs) > 1)} "
            f"{table.describe(signs)}."
        )
    if len(signs) != 1 or table.names is None or options.sign is not None or signs[0] in _named(table, SIGNS[0]):
        return
    scores = [k for k in _named(table, SIGNS[1]) if k in others]
    if not any(signs[0] in _named(table, pattern) for pattern in SIGNS):
        scores = [
            k for k in others if np.nan_to_num(np.modf(numbers(table.column(k).values[:100]))[0]).any() or k in scores
        ]
    if scores and not np.isnan(numbers(table.column(signs[0]).values[:100])).all():
        warn(
            f"Took the signs from {table.describe(signs)}, and not from {table.describe(scores)}. Choose with sign=.",
            UserWarning,
        )


def _named(table: Table, pattern: re.Pattern[str]) -> list[int]:
    return [k for k, name in enumerate(table.keys) if pattern.fullmatch(name)]


def sign_column(table: Table, candidates: list[int], options: Options, reserved: int = 0) -> int:
    """Pick the sign by its name, or as the one column with both signs. The first `reserved` are probably the ends."""
    certain, numeric, wordy = ([k for k in _named(table, pattern) if k in candidates] for pattern in SIGNS)
    if len(certain) == 1:
        return certain[0]
    likely = sorted({*candidates[reserved:], *numeric, *wordy})
    signed = certain or [k for k in likely if holds_both_signs(table.column(k), options)]
    if not signed and not numeric and not options.has_codes:
        signed = [k for k in candidates[:reserved] if holds_both_signs(table.column(k), options)]
    doubtful = [k for k in signed if k in numeric + wordy] or signed
    oddly_named = len(doubtful) == 1 and doubtful[0] not in numeric + wordy and not options.has_codes
    if numeric and oddly_named and not np.isnan(numbers(table.column(doubtful[0]).values)).all():
        doubtful = numeric + doubtful  # Beside a weight, signed numbers under another name might be anything.
    doubtful = (
        doubtful
        or numeric
        or [k for k in likely if table.names and name_sign(table.names[k])]
        or [k for k in likely if table.has_content(k)]
        or likely
    )
    if len(doubtful) == 1 or (table.names is None and not signed):
        return doubtful[0]
    raise ValueError(f"The sign could be in any of the columns {table.describe(doubtful)}. Choose one with sign=.")
