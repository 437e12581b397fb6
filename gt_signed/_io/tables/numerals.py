"""Reading numbers as people and spreadsheets write them.

The hard part is the two marks. In 1,200.5 the comma groups the thousands and the point is the decimal mark, and in
1.200,5 it is the other way round. A number like 1,200 could be either, so the other numbers in its column decide.
"""

import re
import unicodedata

import numpy as np
import pandas as pd

from ..._numerics.arrays import Array

# The texts that stand for "no value", in their `plain` form.
MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "?", "."}

# Digits whose marks could all be there to group the thousands.
GROUPED = re.compile(r"[1-9]\d{0,2}([.,]\d{3})+")

_NUMBER = re.compile(
    r"""
    (?P<before>[-+(]?) \s*
    (?P<digits>\d[\d.,'\s]* | [.,]\d+)
    (?P<power>e[-+]?\d+)? \s*
    (?P<after>[-)]?)
    """,
    re.VERBOSE,
)
# What may stand around the digits, and the sign that it gives. Accountants write -1 as (1) or as 1-.
_SIGN_OF_MARKS = {"": 1, "+": 1, "-": -1, "()": -1}
_MINUSES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{FULLWIDTH HYPHEN-MINUS}", "-"))


def plain(text: str) -> str:
    """Return a cell in lower case, without padding, and with any kind of minus as a hyphen."""
    text = unicodedata.normalize("NFKC", text).strip()
    text = text.removeprefix("'")  # Spreadsheets put an apostrophe in front to mark a cell as text.
    return text.translate(_MINUSES).casefold()


def numbers(values: Array) -> Array:
    """Return values as floats, NaN where they are no number. Decimal commas, grouping, (1) and 1- are understood."""
    if values.dtype != object:
        return values.astype(float)

    # An "easy" number is one that Python reads as it stands.
    found = np.array(pd.to_numeric(values, errors="coerce"), float)
    is_easy = ~np.isnan(found)
    found[is_easy] = values[is_easy].astype(float)  # pandas' own parser can be off in the last digit.

    hard = {}
    for position in np.flatnonzero(~is_easy):
        match = _NUMBER.fullmatch(plain(values[position]))
        if match:
            hard[position] = match
    if not hard:
        return found

    decimal_marks = _clear_decimal_marks(values[is_easy], [match["digits"] for match in hard.values()])
    if "," in decimal_marks and "." not in decimal_marks:
        # This column has decimal commas, so 1.200 is twelve hundred after all.
        for position in np.flatnonzero(is_easy):
            if GROUPED.fullmatch(values[position].strip(" +-")):
                found[position] = float(values[position].replace(".", ""))
    for position, match in hard.items():
        comma_groups = "." in decimal_marks and GROUPED.fullmatch(match["digits"])
        found[position] = _hard_number(match, marks_to_try=".," if comma_groups else ",.")
    return found


def any_number(cells: list[str]) -> bool:
    """Whether any of the cells is a number."""
    return not np.isnan(numbers(np.array(cells, object))).all()


def _clear_decimal_marks(easy: Array, hard_digits: list[str]) -> set[str]:
    """Return the marks that some number of a column uses as a decimal mark beyond doubt."""
    all_digits = list(hard_digits)
    # The easy numbers can be very many, and they matter only where a comma competes with their points.
    if any("," in digits for digits in hard_digits):
        all_digits.extend(value.strip(" +-") for value in easy if "." in value)

    clear = set()
    for digits in all_digits:
        marks = re.findall(r"[.,]", digits)
        if marks and not GROUPED.fullmatch(digits):
            clear.add(marks[-1])
    return clear


def _hard_number(match: re.Match[str], marks_to_try: str) -> float:
    """Read a match of `_NUMBER` with the first decimal mark that fits it. Return NaN if none does."""
    sign = _SIGN_OF_MARKS.get(match["before"] + match["after"])
    if sign is None:
        return np.nan
    digits = match["digits"].strip()
    power = match["power"] or ""
    for decimal_mark in marks_to_try:
        separator = r"[,'\s]" if decimal_mark == "." else r"[.'\s]"
        whole_part = rf"\d*|\d{{1,3}}({separator}\d{{3}})+"
        fraction = rf"\{decimal_mark}\d*"
        if re.fullmatch(f"({whole_part})({fraction})?", digits):
            ungrouped = re.sub(separator, "", digits)
            return sign * float(ungrouped.replace(",", ".") + power)
    return np.nan
