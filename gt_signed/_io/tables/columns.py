"""What a table's columns are called."""

import numbers
import re
from collections.abc import Sequence
from typing import Any

from ..options import Options
from .table import Table, key

_AFFIXES = r"(?:node|vertex|user|gene)?(?:id|name|label)?"
ENDS = (
    re.compile(rf"(?:source|src|from|sender|ego|rater|regulator|tail){_AFFIXES}|u|i"),
    re.compile(rf"(?:target|tgt|trg|dst|dest|destination|to|receiver|recipient|alter|ratee|head){_AFFIXES}|v|j"),
)
# A name of the first rank settles which column is the sign. The others only count towards it.
SIGNS = (
    re.compile(r"(?:edge|link)?(?:signs?|polarity|valence|sentiment)"),
    re.compile(r"(?:edge)?(?:weights?|rating|value|score|vote|trust)|w"),
    re.compile(r"(?:edge)?(?:type|label|relation|relationship|interaction|effect|mode|regulation|tie)"),
)


def is_header(cells: Sequence[str], options: Options) -> bool:
    """Whether a row has the usual names, or the user's, for at least two of the three columns."""
    keys = {key(cell) for cell in cells}
    named = [key(name) for name in options.columns if isinstance(name, str)]
    usual = sum(any(map(pattern.fullmatch, keys)) for pattern in ENDS)
    usual += any(pattern.fullmatch(name) for pattern in SIGNS for name in keys)
    return usual >= 2 or (bool(named) and keys.issuperset(named))


def locate(table: Table, wanted: Any, argument: str) -> int:
    """Return the position of a column that the user gave by name, in any letter case, or by position from 0."""
    names = list(table.names or [])
    found = [k for k, name in enumerate(names) if name == wanted]
    if isinstance(wanted, str):
        found = found or [k for k, name in enumerate(names) if key(name) == key(wanted)]
    elif not found and isinstance(wanted, numbers.Integral) and -table.width <= int(wanted) < table.width:
        found = [int(wanted) % table.width]
    if len(found) != 1:
        have = (
            f"The columns are {table.describe(range(table.width))}"
            if names
            else f"There are {table.width} unnamed columns"
        )
        raise ValueError(
            f"{argument}={wanted!r} matches {'several columns' if found else 'no column'}. {have}. "
            "Give a name, or a position from 0."
        )
    return found[0]
