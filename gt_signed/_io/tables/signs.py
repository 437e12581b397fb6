"""What a cell says about a sign."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._core.edges import Array
from ..._core.options import warn
from ..._core.text import counted
from ..options import Options, listed
from .grid import Column, cell_text, cell_texts

_WORD_PAIRS = (
    "+/- true/false positive/negative pos/neg plus/minus friend/foe friends/foes friend/enemy friends/enemies "
    "friendly/hostile friendship/enmity ally/enemy allies/enemies alliance/enmity trust/distrust like/dislike "
    "agree/disagree support/oppose activator/repressor activation/repression activates/represses "
    "activator/inhibitor activation/inhibition activates/inhibits stimulation/inhibition stimulates/inhibits "
    "likes/dislikes liking/disliking esteem/disesteem praise/blame"
)
_WORDS = {word: sign for pair in _WORD_PAIRS.split() for word, sign in zip(pair.split("/"), (1, -1), strict=True)}
_HOSTILE = (
    "negat",
    "inhib",
    "repress",
    "hostil",
    "conflict",
    "antagon",
    "rival",
    "oppos",
    "against",
    "disl",
    "distrust",
)
MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "."}
_MINUSES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{FULLWIDTH HYPHEN-MINUS}", "-"))
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")
_NUMBER = re.compile(r"(?P<before>[-+(]?)\s*(?P<digits>\d[\d.,'\s]*|[.,]\d+)(?P<power>e[-+]?\d+)?\s*(?P<after>[-)]?)")


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).strip().removeprefix("'").translate(_MINUSES).casefold()


def _word_sign(text: str) -> int:
    if regulation := re.match(r"(up|down)[-_ ]?regulat", text):
        return 1 if regulation[1] == "up" else -1
    return _WORDS.get(text, 0)


def name_sign(name: Any) -> int:
    """Return the sign that a column's name stands for, as in is_inhibition or notHostile, or 0."""
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", cell_text(name))
    words = [word.lower().removeprefix("is") or "is" for word in words]
    signs = {
        -1 if word.startswith(_HOSTILE) else _word_sign(word) for word in words if word not in ("true", "false")
    } - {0}
    return signs.pop() * (-1) ** sum(word in ("not", "non", "no") for word in words) if len(signs) == 1 else 0


def numbers(values: Array) -> Array:
    """Return values as floats, NaN where they are no number. Decimal commas, grouping, (1) and 1- are understood."""
    if values.dtype != object:
        return values.astype(float)
    found = np.array(pd.to_numeric(values, errors="coerce"), float)
    easy = ~np.isnan(found)
    found[easy] = values[easy].astype(float)  # pandas' own parser can be off in the last digit.
    rest = {k: match for k in np.flatnonzero(~easy) if (match := _NUMBER.fullmatch(plain(values[k])))}
    # In 1,200 and 1.200 the mark could be either. The other numbers show which one is the decimal mark.
    has_comma = any("," in match["digits"] for match in rest.values())
    marked = [value.strip(" +-") for value in values[easy] if "." in value] if has_comma else []
    marked += [match["digits"] for match in rest.values()]
    clear = {re.sub(r"[^.,]", "", digits)[-1:] for digits in marked if not _GROUPED.fullmatch(digits)}
    if "," in clear and "." not in clear:
        grouped = [k for k in np.flatnonzero(easy) if _GROUPED.fullmatch(values[k].strip(" +-"))]
        found[grouped] = [float(values[k].replace(".", "")) for k in grouped]
    for k, match in rest.items():
        found[k] = _spelled_number(match, ".," if "." in clear and _GROUPED.fullmatch(match["digits"]) else ",.")
    return found


def _spelled_number(match: re.Match[str], decimal_marks: str) -> float:
    digits, marks = match["digits"].strip(), match["before"] + match["after"]
    for point in decimal_marks if marks in ("", "+", "-", "()") else "":
        group = r"[,'\s]" if point == "." else r"[.'\s]"
        if re.fullmatch(rf"(\d*|\d{{1,3}}({group}\d{{3}})+)(\{point}\d*)?", digits):
            value = float(re.sub(group, "", digits).replace(",", ".") + (match["power"] or ""))
            return -value if marks in ("-", "()") else value
    return np.nan


class Meanings(NamedTuple):
    """For each distinct value."""

    sign: Array  # +1, -1, or 0 if it gives none.
    number: Array
    missing: Array

    @property
    def known(self) -> Array:
        return np.asarray((self.sign != 0) | (self.number == 0))

    @property
    def zero(self) -> Array:
        """Which values are 0 and not a code."""
        return np.asarray((self.sign == 0) & (self.number == 0))

    @property
    def two_sided(self) -> bool:
        return bool((self.sign > 0).any() and (self.sign < 0).any())


def meanings(values: Array, options: Options) -> Meanings:
    number = numbers(values)
    sign, missing = np.sign(np.nan_to_num(number)).astype(np.int8), np.isnan(number)
    if values.dtype == object:
        texts = [plain(value) for value in values[missing]]
        dash_is_blank = (~missing).any() and "+" not in texts  # Among numbers, a lone dash stands for "no value".
        sign[missing] = [0 if text == "-" and dash_is_blank else _word_sign(text) for text in texts]
        missing[missing] = [text in MISSING or (text == "-" and dash_is_blank) for text in texts]
    if options.has_codes:
        positive, negative = (matches(values, number, codes) for codes in (options.positive, options.negative))
        if (positive & negative).any():
            raise ValueError(
                f"{cell_text(values[positive & negative][0])!r} is in both positive= and negative=. Choose one."
            )
        obvious = np.where(np.isnan(number) | (np.abs(number) == 1), sign, 0)  # These may stand for a side not given.
        if options.positive is None:
            positive = (obvious > 0) & ~negative
        if options.negative is None:
            negative = (obvious < 0) & ~positive
        sign = positive.astype(np.int8) - negative
    return Meanings(sign, number, missing & (sign == 0))


def matches(values: Array, number: Array, codes: Any) -> Array:
    if codes is None:
        return np.zeros(len(values), bool)
    texts = cell_texts(listed(codes))
    wanted = {plain(text) for text in texts}
    found = np.isin(number, numbers(texts))
    words = np.isnan(number)
    found[words] = [plain(cell_text(value)) in wanted for value in values[words]]
    return found


def is_sign(cell: str, options: Options) -> bool:
    """Whether a cell on its own could be a sign: a number, a usual word or one of the user's codes."""
    meaning = meanings(np.array([cell], dtype=object), options)
    return bool(meaning.sign[0] or not np.isnan(meaning.number[0]) or plain(cell) in _WORDS)


def holds_both_signs(column: Column, options: Options) -> bool:
    """Whether a column's content marks it out as the signs. Any flag is true and false, so those don't."""
    meaning = meanings(column.values, options)
    if not options.has_codes and any(plain(cell_text(value)) == "true" for value in column.values[:3]):
        return False
    return meaning.two_sided and 2 * meaning.known[column.codes].sum() >= (~meaning.missing[column.codes]).sum()


class Signs(NamedTuple):
    sign: Array  # By row. 0 for a row that is left out.
    weight: "Array | None"
    skipped: dict[str, int]
    kept: Mapping[str, Array] = {}  # Other columns that become edge maps.

    def rows(self, rows: Array) -> "Signs":
        weight = None if self.weight is None else self.weight[rows]
        return Signs(self.sign[rows], weight, self.skipped, {name: values[rows] for name, values in self.kept.items()})


def read_signs(column: Column, options: Options, where: Callable[[int], str]) -> Signs:
    """Turn a column into signs. Refuse what looks like codes, and report the rows that give no sign."""
    meaning = meanings(column.values, options)
    if options.all_signs:
        if options.all_signs > 0 and (meaning.number < 0).any():
            raise ValueError(
                "With negative_file= this file holds the positive ties, but it has negative values. Leave that out."
            )
        meaning = meaning._replace(
            sign=np.abs(meaning.sign) * options.all_signs, number=np.abs(meaning.number) * options.all_signs
        )
    kinds = {"zero": meaning.zero, "empty": meaning.missing, "unknown": ~meaning.known & ~meaning.missing}
    rows = np.bincount(column.codes, minlength=len(column.values))
    skipped = {kind: int(rows[mask].sum()) for kind, mask in kinds.items()}
    if len(column.codes) and not options.all_signs:
        _refuse_guessing(column, meaning, kinds["unknown"], 2 * skipped["unknown"] > len(column.codes), options, where)
    reports = [
        f"{skipped[kind]:,} {kind}{f' ({some_of(column.values[mask])})' * (kind == 'unknown')}, "
        f"first at {where(int(mask[column.codes].argmax()))}"
        for kind, mask in kinds.items()
        if skipped[kind]
    ]
    if reports:
        warn(f"Skipped {counted(sum(skipped.values()), 'row')} without a sign: {'; '.join(reports)}.", UserWarning)
    numeric = not options.has_codes and not np.isnan(meaning.number[meaning.sign != 0]).any()
    with_comma = [plain(value).lstrip("+-") for value in column.values if isinstance(value, str) and "," in value]
    if numeric and with_comma and all(map(_GROUPED.fullmatch, with_comma)) and not any("." in v for v in column.values):
        warn(
            f"The comma in weights such as {with_comma[0]} was read as a decimal mark. Signs are unaffected.",
            UserWarning,
        )
    sides = (some_of(column.values[meaning.sign == side]) or "nothing" for side in (1, -1))
    how = (
        "Numbers above 0 are positive, and those below negative."
        if numeric
        else "Positive is {}, and negative is {}.".format(*sides)
    )
    options.said.extend([how] * (not options.all_signs))
    return Signs(meaning.sign[column.codes], meaning.number[column.codes] if numeric else None, skipped)


def some_of(values: Array) -> str:
    return ", ".join(repr(cell_text(value)[:40]) for value in values[:5]) + ", ..." * (len(values) > 5)


def _refuse_guessing(
    column: Column,
    meaning: Meanings,
    unknown: Array,
    mostly_unknown: bool,
    options: Options,
    where: Callable[[int], str],
) -> None:
    cure = "Say what they mean with positive= and negative=."
    present = column.values[~meaning.missing]
    if options.has_codes:
        left = (meaning.sign == 0) & ~meaning.missing
        if not meaning.sign.any():
            raise ValueError(f"No sign matches positive= or negative=: the values are {some_of(present)}. {cure}")
        if left.any() and not meaning.two_sided and (options.positive is None or options.negative is None):
            raise ValueError(
                f"The sign values {some_of(column.values[left])} have no meaning yet. {cure} A list may be empty."
            )
        return
    if unknown.any() and (mostly_unknown or not meaning.two_sided):
        first = where(int(unknown[column.codes].argmax()))
        raise ValueError(
            f"The signs {some_of(column.values[unknown])}, first at {first}, are not ones that we know. {cure}"
        )
    if not meaning.sign.any():
        raise ValueError("Every sign is zero or empty. Name the column that holds the signs with sign=.")
    levels = set(meaning.number[~np.isnan(meaning.number)])
    if levels and not (meaning.sign < 0).any():
        if levels != {1}:
            found = "only 0 and 1" if levels == {0, 1} else f"all positive ({some_of(present)})"
            raise ValueError(f"The sign values are {found}, so they are probably codes. {cure}")
        warn(
            "Every sign value is 1, so every edge is positive. If the signs are elsewhere or this is a code, "
            "pass sign=, or positive= and negative=.",
            UserWarning,
        )
