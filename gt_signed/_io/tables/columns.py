"""What a table's columns are called. The patterns here are matched against a name's `key`."""

import numbers
import re
from collections.abc import Hashable, Sequence

from ..._base.spelling import argument
from ..errors import MissingKeptColumn
from ..options import Options
from .table import Table, key

_END_SUFFIX = r"(?:node|vertex|user|gene)?(?:id|name|label)?"
SOURCE_NAMES = re.compile(rf"(?:source|src|from|sender|ego|rater|regulator|tail){_END_SUFFIX}|u|i")
TARGET_NAMES = re.compile(
    rf"(?:target|tgt|trg|dst|dest|destination|to|receiver|recipient|alter|ratee|rated|head){_END_SUFFIX}|v|j"
)

# A name like "sign" settles which column holds the signs. A name like "weight" or "type" only counts towards it.
SIGN_NAMES = re.compile(r"(?:edge|link)?(?:signs?|polarity|valence|sentiment)")
WEIGHT_NAMES = re.compile(r"(?:edge)?(?:weights?|rating|value|score|vote|trust)|w")
TYPE_NAMES = re.compile(r"(?:edge)?(?:type|label|relation|relationship|interaction|effect|mode|regulation|tie)")
VOTE_NAMES = re.compile(r"\w*(?:vote|ballot)\w*|cast(?:code)?|position")

_PLAIN_NAME = re.compile(r"(?!-?\d+$)[^,=]+")  # Other names would be misread on the command line.


def may_name_signs(name_key: str) -> bool:
    """Whether a column of signs is often called so."""
    return any(pattern.fullmatch(name_key) for pattern in (SIGN_NAMES, WEIGHT_NAMES, TYPE_NAMES))


def is_end_name(name_key: str) -> bool:
    """Whether a source or a target is often called so."""
    return bool(SOURCE_NAMES.fullmatch(name_key) or TARGET_NAMES.fullmatch(name_key))


def is_header(cells: Sequence[str], options: Options) -> bool:
    """Whether a row has the usual names for two of source, target and sign, or all the names that the user gave."""
    keys = {key(cell) for cell in cells}
    has_source = any(SOURCE_NAMES.fullmatch(name) for name in keys)
    has_target = any(TARGET_NAMES.fullmatch(name) for name in keys)
    has_sign = any(may_name_signs(name) for name in keys)
    if sum([has_source, has_target, has_sign]) >= 2:
        return True
    given = {key(name) for name in options.columns if isinstance(name, str)}
    return bool(given) and given <= keys


def columns_named(table: Table, pattern: re.Pattern[str]) -> list[int]:
    """Return the positions of the columns whose names match a pattern."""
    return [position for position, name in enumerate(table.keys) if pattern.fullmatch(name)]


def label_of(table: Table, position: int) -> Hashable:
    """Return what the user should type for a column: its name if that is beyond doubt, and otherwise its position."""
    name = table.name(position)
    is_plain = isinstance(name, str) and name.isprintable() and _PLAIN_NAME.fullmatch(name)
    return name if is_plain and key(name) and table.keys.count(key(name)) == 1 else position


def locate(table: Table, wanted: object, option: str) -> int:
    """Return the position of a column that the user gave by name, in any letter case, or by position from 0.

    `option` is the argument in which the user gave it, such as "source".
    """
    found = _columns_matching(table, wanted)
    if len(found) == 1:
        return found[0]

    if table.names:
        columns = f"The columns are {table.describe(range(table.width))}"
    else:
        columns = f"There are {table.width} unnamed columns"
    matched = "several columns" if found else "no column"
    message = f"{argument(option, wanted)} matches {matched}. {columns}. Give a name, or a position from 0."
    if option == "keep" and not found:
        error = MissingKeptColumn(message)
        error.column = wanted
        raise error
    raise ValueError(message)


def _columns_matching(table: Table, wanted: object) -> list[int]:
    exact = [position for position, name in enumerate(table.names or []) if name == wanted]
    if exact:
        return exact
    if isinstance(wanted, str):
        return [position for position, name in enumerate(table.keys) if name == key(wanted)]
    if isinstance(wanted, numbers.Integral) and -table.width <= int(wanted) < table.width:
        return [int(wanted) % table.width]  # As in Python, a negative position counts from the right.
    return []
