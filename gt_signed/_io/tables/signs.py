"""What a cell says about a sign, and the signs of a whole column.

A *code* is a value that the user gave in ``positive=`` or ``negative=``. Without codes, a cell gives a sign if it is a
number other than 0, or one of the usual words.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ..._core.edges import Array
from ..._core.options import warn
from ..._core.spelling import argument
from ..._core.text import counted
from ..errors import NoNegativeValue
from ..options import Options, listed
from .grid import Column, cell_text, cell_texts
from .numerals import GROUPED, MISSING, numbers, plain
from .time_cells import Times
from .words import SIGN_WORDS, word_sign

__all__ = [
    "Meanings",
    "Signs",
    "code_arguments",
    "holds_both_signs",
    "is_sign",
    "meanings",
    "numbers",
    "read_signs",
    "some_of",
]

_MAX_SHOWN = 5  # The values that a message lists.
_MAX_SHOWN_LENGTH = 40


class Meanings(NamedTuple):
    """What the distinct values of a column mean. Each array has an entry for each value."""

    sign: Array  # +1, -1, or 0 if the value gives no sign.
    number: Array  # NaN if the value is no number.
    missing: Array  # Whether it stands for "no value".

    @property
    def known(self) -> Array:
        """Which values give a sign or are 0."""
        return np.asarray((self.sign != 0) | (self.number == 0))

    @property
    def unknown(self) -> Array:
        """Which values say something that we don't understand."""
        return np.asarray(~self.known & ~self.missing)

    @property
    def zero(self) -> Array:
        """Which values are 0 and not a code."""
        return np.asarray((self.sign == 0) & (self.number == 0))

    @property
    def two_sided(self) -> bool:
        """Whether both signs occur."""
        return bool((self.sign > 0).any() and (self.sign < 0).any())


class Signs(NamedTuple):
    """What the rows of a table say about their edges. Each array has an entry for each row."""

    sign: Array  # It is 0 for a row that is left out.
    weight: Array | None  # None if the signs are not numbers.
    skipped: dict[str, int]  # How many rows are left out as "zero", "empty" and "unknown".
    kept: Mapping[str, Array] = {}  # Other columns that become edge maps.
    times: Times | None = None

    def rows(self, rows: Array) -> "Signs":
        """Return the signs of only these rows."""
        weight = None if self.weight is None else self.weight[rows]
        kept = {name: values[rows] for name, values in self.kept.items()}
        times = None if self.times is None else self.times._replace(values=self.times.values[rows])
        return Signs(self.sign[rows], weight, self.skipped, kept, times)


def some_of(values: Array) -> str:
    """List the first few values for a message."""
    shown = [repr(cell_text(value)[:_MAX_SHOWN_LENGTH]) for value in values[:_MAX_SHOWN]]
    if len(values) > _MAX_SHOWN:
        shown.append("...")
    return ", ".join(shown)


def code_arguments() -> str:
    """Name the two arguments that take codes, for a message."""
    return f"{argument('positive')} and {argument('negative')}"


def meanings(values: Array, options: Options) -> Meanings:
    """Return what each of a column's distinct values means."""
    usual = _usual_meanings(values)
    sign = _signs_by_codes(values, usual, options) if options.has_codes else usual.sign
    return Meanings(sign, usual.number, missing=usual.missing & (sign == 0))


def _usual_meanings(values: Array) -> Meanings:
    """Return what values mean if there are no codes."""
    number = numbers(values)
    sign = np.sign(np.nan_to_num(number)).astype(np.int8)
    is_word = np.isnan(number)
    missing = is_word.copy()
    if values.dtype == object:
        words = [plain(value) for value in values[is_word]]
        among_numbers = not is_word.all()
        if among_numbers and "+" not in words:  # Then a lone dash stands for "no value", and is no minus.
            words = ["" if word == "-" else word for word in words]
        sign[is_word] = [word_sign(word) for word in words]
        missing[is_word] = [word in MISSING for word in words]
    return Meanings(sign, number, missing)


def _signs_by_codes(values: Array, usual: Meanings, options: Options) -> Array:
    is_positive = _is_among(values, usual.number, options.positive)
    is_negative = _is_among(values, usual.number, options.negative)
    is_both = is_positive & is_negative
    if is_both.any():
        raise ValueError(f"{cell_text(values[is_both][0])!r} is in both {code_arguments()}. Choose one.")

    # If the user gave codes for one sign only, then the usual words, 1 and -1 still stand for the other.
    is_obvious = np.isnan(usual.number) | (np.abs(usual.number) == 1)
    if options.positive is None:
        is_positive = is_obvious & (usual.sign > 0) & ~is_negative
    if options.negative is None:
        is_negative = is_obvious & (usual.sign < 0) & ~is_positive
    return is_positive.astype(np.int8) - is_negative.astype(np.int8)


def _is_among(values: Array, number: Array, codes: object) -> Array:
    """Return which values are among the codes. Numbers are compared as numbers, and words in any letter case."""
    if codes is None:
        return np.zeros(len(values), bool)
    code_texts = cell_texts(listed(codes))
    found = np.isin(number, numbers(code_texts))
    code_words = {plain(text) for text in code_texts}
    is_word = np.isnan(number)
    found[is_word] = [plain(cell_text(value)) in code_words for value in values[is_word]]
    return found


def is_sign(cell: str, options: Options) -> bool:
    """Whether a cell on its own could be a sign: a number, a usual word or one of the user's codes."""
    meaning = meanings(np.array([cell], dtype=object), options)
    is_number = not np.isnan(meaning.number[0])
    return bool(meaning.sign[0]) or is_number or plain(cell) in SIGN_WORDS


def holds_both_signs(column: Column, options: Options) -> bool:
    """Whether a column's content marks it out as the signs: both occur, and we understand half of the cells."""
    meaning = meanings(column.values, options)
    # Any flag is true and false, so those words mark nothing out. A flag has at most a third value, the empty one.
    is_flag = any(plain(cell_text(value)) == "true" for value in column.values[:3])
    if is_flag and not options.has_codes:
        return False
    if not meaning.two_sided:
        return False
    n_known = meaning.known[column.codes].sum()
    n_present = (~meaning.missing[column.codes]).sum()
    return bool(2 * n_known >= n_present)


def read_signs(column: Column, options: Options, where: Callable[[int], str]) -> Signs:
    """Turn a column into signs. Refuse what looks like codes, and report the rows that give no sign.

    `where` says where a row stands in the source.
    """
    meaning = meanings(column.values, options)
    if options.all_signs:
        meaning = _with_one_sign(meaning, options.all_signs)

    unsigned = {"zero": meaning.zero, "empty": meaning.missing, "unknown": meaning.unknown}
    rows_per_value = np.bincount(column.codes, minlength=len(column.values))
    skipped = {kind: int(rows_per_value[is_kind].sum()) for kind, is_kind in unsigned.items()}

    if len(column.codes) and not options.all_signs:
        if options.has_codes:
            _check_codes(column, meaning, options)
        else:
            _check_unknown_values(column, meaning, skipped["unknown"], where)
            _check_numbers_are_signed(column, meaning)
    _point_out_skipped(column, unsigned, skipped, where)

    are_numbers = not options.has_codes and not np.isnan(meaning.number[meaning.sign != 0]).any()
    if are_numbers:
        _point_out_doubtful_commas(column.values)
    if not options.all_signs:
        options.said.append(_how_signs_were_read(column, meaning, are_numbers))
    weight = meaning.number[column.codes] if are_numbers else None
    return Signs(meaning.sign[column.codes], weight, skipped)


def _with_one_sign(meaning: Meanings, sign: int) -> Meanings:
    """Give all values the same sign, for a file that holds only positive or only negative ties."""
    if sign > 0 and (meaning.number < 0).any():
        raise ValueError(
            f"With {argument('negative_file')} this file holds the positive ties, but it has negative values. "
            "Leave that out."
        )
    return meaning._replace(sign=np.abs(meaning.sign) * sign, number=np.abs(meaning.number) * sign)


def _ask_for_codes() -> str:
    return f"Say what they mean with {code_arguments()}."


def _check_codes(column: Column, meaning: Meanings, options: Options) -> None:
    """Refuse codes that match nothing, or that leave the other sign to be guessed."""
    if not meaning.sign.any():
        present = column.values[~meaning.missing]
        raise ValueError(
            f"No sign matches {argument('positive')} or {argument('negative')}: the values are {some_of(present)}. "
            f"{_ask_for_codes()}"
        )
    is_left_over = (meaning.sign == 0) & ~meaning.missing
    one_side_given = options.positive is None or options.negative is None
    if is_left_over.any() and one_side_given and not meaning.two_sided:
        raise ValueError(
            f"The sign values {some_of(column.values[is_left_over])} have no meaning yet. {_ask_for_codes()} "
            "A list may be empty."
        )


def _check_unknown_values(column: Column, meaning: Meanings, n_unknown: int, where: Callable[[int], str]) -> None:
    """Refuse values that we don't know if they fill most rows, or could be the sign that doesn't occur."""
    mostly_unknown = 2 * n_unknown > len(column.codes)
    if meaning.unknown.any() and (mostly_unknown or not meaning.two_sided):
        place = where(column.first_row(meaning.unknown))
        raise ValueError(
            f"The signs {some_of(column.values[meaning.unknown])}, first at {place}, are not ones that we know. "
            f"{_ask_for_codes()}"
        )


def _check_numbers_are_signed(column: Column, meaning: Meanings) -> None:
    """Refuse a column without signs. Numbers of which none is negative, such as 1 and 2, are probably codes."""
    if not meaning.sign.any():
        raise ValueError(f"Every sign is zero or empty. Name the column that holds the signs with {argument('sign')}.")
    if (meaning.sign < 0).any():
        return
    levels = set(meaning.number[~np.isnan(meaning.number)])
    if levels == {1}:
        warn(
            "Every sign value is 1, so every edge is positive. If the signs are elsewhere or this is a code, "
            f"pass {argument('sign')}, or {code_arguments()}.",
            UserWarning,
        )
    elif levels:
        present = column.values[~meaning.missing]
        found = "only 0 and 1" if levels == {0, 1} else f"all positive ({some_of(present)})"
        raise NoNegativeValue(f"The sign values are {found}, so they are probably codes. {_ask_for_codes()}")


def _point_out_skipped(
    column: Column, unsigned: dict[str, Array], skipped: dict[str, int], where: Callable[[int], str]
) -> None:
    """Warn of the rows without a sign. For each kind, `unsigned` marks the values and `skipped` counts the rows."""
    reports = []
    for kind, is_kind in unsigned.items():
        if skipped[kind]:
            examples = f" ({some_of(column.values[is_kind])})" if kind == "unknown" else ""
            reports.append(f"{skipped[kind]:,} {kind}{examples}, first at {where(column.first_row(is_kind))}")
    if reports:
        rows = counted(sum(skipped.values()), "row")
        warn(f"Skipped {rows} without a sign: {'; '.join(reports)}.", UserWarning)


def _point_out_doubtful_commas(values: Array) -> None:
    """Warn if nothing in a column shows whether 1,200 is a little over one or is twelve hundred."""
    with_comma = [plain(value).lstrip("+-") for value in values if isinstance(value, str) and "," in value]
    if not with_comma:
        return
    all_doubtful = all(GROUPED.fullmatch(digits) for digits in with_comma)
    if all_doubtful and not any("." in value for value in values):
        warn(
            f"The comma in weights such as {with_comma[0]} was read as a decimal mark. Signs are unaffected.",
            UserWarning,
        )


def _how_signs_were_read(column: Column, meaning: Meanings, are_numbers: bool) -> str:
    if are_numbers:
        return "Numbers above 0 are positive, and those below negative."
    positive = some_of(column.values[meaning.sign > 0]) or "nothing"
    negative = some_of(column.values[meaning.sign < 0]) or "nothing"
    return f"Positive is {positive}, and negative is {negative}."
