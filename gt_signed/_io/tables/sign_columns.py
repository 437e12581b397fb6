"""Which column of a table is likeliest to hold the signs. `choose` decides by this, and `column_guesses` advises."""

import re
from collections.abc import Iterator

import numpy as np

from ..options import Options
from .columns import SIGN_NAMES, TYPE_NAMES, VOTE_NAMES, WEIGHT_NAMES, columns_named
from .ends import MAX_SEARCHED, count_pairs
from .numerals import numbers
from .signs import holds_both_signs
from .table import Table
from .ties import holds_votes
from .time_column import TIME_NAMES
from .words import name_sign

_ANSWER_NAMES = re.compile(r"\w*(?:rating|answer|response|feeling|stance|attitude|opinion|liking)\w*")
MAX_CODES = 12  # A column of codes has no more distinct values than this.


def named_among(table: Table, candidates: list[int], *patterns: re.Pattern[str]) -> list[int]:
    named = {position for pattern in patterns for position in columns_named(table, pattern)}
    return [position for position in sorted(candidates) if position in named]


def with_both_signs(table: Table, positions: list[int], options: Options) -> list[int]:
    return [position for position in positions if holds_both_signs(table.column(position), options)]


def likeliest_signs(table: Table, candidates: list[int], options: Options, n_reserved: int = 0) -> list[int]:
    """Return the columns that have the best claim by their names and their signs, or none if none has a claim.

    The first `n_reserved` candidates are probably the ends.
    """
    like_sign = named_among(table, candidates, SIGN_NAMES)
    like_weight = named_among(table, candidates, WEIGHT_NAMES)
    well_named = named_among(table, candidates, WEIGHT_NAMES, TYPE_NAMES)
    others = sorted({*candidates[n_reserved:][:MAX_SEARCHED], *well_named})
    if len(like_sign) == 1:
        return like_sign

    signed = like_sign or with_both_signs(table, others, options)
    if not signed and not like_weight and not options.has_codes:
        signed = with_both_signs(table, candidates[:n_reserved], options)  # The signs may stand before the ends.
    if not signed:
        return like_weight or [position for position in others if name_sign(table.name(position))]
    if set(signed) & set(well_named):
        return [position for position in signed if position in well_named]
    has_numbers = not np.isnan(numbers(table.column(signed[0]).values)).all()
    if len(signed) == 1 and has_numbers and not options.has_codes:
        # Beside a weight, signed numbers under another name might be anything, such as longitudes.
        return like_weight + signed
    return signed


def possible_signs(table: Table, candidates: list[int], ends: list[int], options: Options) -> Iterator[int]:
    """Yield the likeliest columns, and unless those are clear, the ones that could hold votes, answers or codes."""
    candidates = [position for position in candidates if not table.keys or table.keys[position] not in TIME_NAMES]
    likeliest = likeliest_signs(table, candidates, options)
    if named_among(table, likeliest, SIGN_NAMES) or with_both_signs(table, likeliest, options):
        yield from likeliest
        return

    named = named_among(table, candidates, WEIGHT_NAMES, TYPE_NAMES, VOTE_NAMES, _ANSWER_NAMES)
    searched = dict.fromkeys([*likeliest, *named[:MAX_SEARCHED], *candidates[:MAX_SEARCHED]])
    n_values = {position: len(table.column(position).values) for position in searched}
    coded = [position for position in searched if 2 <= n_values[position] <= MAX_CODES]
    votes = [position for position in coded if holds_votes(table.column(position))]
    ids = named_among(table, [position for position in named if position not in coded], VOTE_NAMES)
    answers = [position for position in [*likeliest, *named] if n_values.get(position, 0) > 1 and position not in ids]
    # A column that an end settles, such as a voter's party, says nothing of the tie.
    of_ties = [position for position in coded if not any(_is_settled_by(table, position, end) for end in ends)]
    of_ties.sort(key=lambda position: (n_values[position], -position))  # The ends have more values than codes have.
    yield from votes or dict.fromkeys([*answers, *of_ties] if ends else answers or of_ties[:1])


def _is_settled_by(table: Table, position: int, end: int) -> bool:
    codes, names = table.column(end)
    return count_pairs(table, (position, end)) == len(names) < len(codes)
