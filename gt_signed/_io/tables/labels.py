"""Telling amounts from labels that only look like numbers.

The weights 1.5 and 1.50 are one amount, but the classes 1.1 and 1.10 are two labels. The cells can't show which of the
two a column holds, so we go by its name. Unless that is the usual name of an amount, texts that differ stay different.
"""

import re
from decimal import Decimal

import numpy as np

from ..._graph.times import EXACT_LIMIT
from ..._numerics.arrays import Array
from .columns import WEIGHT_NAMES
from .grid import Column, cell_text, cell_texts
from .numerals import MISSING, numbers, plain
from .table import key

_AMOUNT_NAMES = re.compile(
    r"(?:edge)?(?:amount|strength|intensity|size|count|frequency|distance|duration|correlation|probability"
    r"|age|year|time|timestamp)s?"
)
# As a number, such a text would lose its leading zero, or could be rounded.
_IDENTIFIER = re.compile(r"0\d|[-+]?\d{16}")
_WHOLE_NUMBER = re.compile(r"[-+]?\d+")
_NEGATIVE_ZERO = re.compile(r"-0\.0+")


def is_amount_name(name: object) -> bool:
    """Whether a column that is called so holds amounts, such as weights or years."""
    name_key = key(name)
    return bool(WEIGHT_NAMES.fullmatch(name_key) or _AMOUNT_NAMES.fullmatch(name_key))


def typed(column: Column, name: object = None) -> Array:
    """Return a column's cells as whole numbers or floats if all are such, and otherwise as text.

    They also stay text if two different cells would become one number, unless `name` is the name of an amount.
    """
    texts = cell_texts(column.values.tolist())
    number = numbers(column.values)
    is_blank = np.array([plain(text) in MISSING for text in texts], bool)

    has_words = (np.isnan(number) & ~is_blank).any()
    if is_blank.all() or has_words or any(_IDENTIFIER.match(text) for text in texts):
        return texts[column.codes]
    if not is_amount_name(name) and _would_merge(texts[~is_blank], number[~is_blank]):
        return texts[column.codes]

    all_whole = not is_blank.any() and (np.abs(number) < EXACT_LIMIT).all() and (number == np.round(number)).all()
    if all_whole:
        number = number.astype(np.int64)
    return number[column.codes]


def _would_merge(texts: Array, number: Array) -> bool:
    """Whether two different texts have the same number."""
    n_numbers = len(np.unique(number))
    if n_numbers == len(texts):
        return False
    return len({_spelling(text) for text in texts}) > n_numbers


def _spelling(value: object) -> str:
    """Return the form in which labels are compared."""
    text = plain(cell_text(value))
    # Rounding a small negative amount gives -0.00, which nobody uses as a label beside 0.00.
    return text.removeprefix("-") if _NEGATIVE_ZERO.fullmatch(text) else text


def without_point_zero(value: object) -> str:
    """Return 7.0 as 7. Data frames write whole numbers in that way when their column has a gap."""
    return _spelling(value).removesuffix(".0")


def values_equal_to(wanted: object, values: Array, number: Array, name: object) -> Array:
    """Return which distinct values of the column `name` are the one that the user asks for.

    `number` is ``numbers(values)``. Words are compared in any letter case.
    """
    wanted_text = cell_text(wanted)
    wanted_number = numbers(cell_texts([wanted]))[0]
    positions = np.flatnonzero((number == wanted_number) | np.isnan(number))
    spellings = {position: _spelling(values[position]) for position in positions}

    same_text = [position for position in positions if spellings[position] == _spelling(wanted)]
    same_number = [
        position
        for position in positions
        if number[position] == wanted_number and not _differ_as_whole_numbers(spellings[position], wanted_text)
    ]
    if values.dtype != object or is_amount_name(name):
        chosen = same_number or same_text
    elif same_text:
        chosen = same_text
    elif isinstance(wanted, str):
        chosen = [k for k in same_number if without_point_zero(values[k]) == without_point_zero(wanted)]
    else:
        # A Python number has no spelling of its own. It finds a label as long as only one label can be meant.
        is_clear = len({spellings[position] for position in same_number}) == 1
        chosen = same_number if is_clear else []

    is_chosen = np.zeros(len(values), bool)
    is_chosen[chosen] = True
    return is_chosen


def _differ_as_whole_numbers(first: str, second: str) -> bool:
    """Compare exactly, since long whole numbers that differ can be equal as floats."""
    both_whole = _WHOLE_NUMBER.fullmatch(first) and _WHOLE_NUMBER.fullmatch(second)
    return bool(both_whole) and Decimal(first) != Decimal(second)
