"""Which columns of a table hold the two ends and the sign."""

import numbers
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..options import Options
from .ends import check_ends, guess_ends
from .signs import holds_both_signs
from .signs import numbers as as_numbers
from .table import Table, key

_AFFIXES = r"(?:node|vertex|user|gene)?(?:id|name|label)?"
ENDS = (
    re.compile(rf"(?:source|src|from|sender|ego|rater|regulator|tail){_AFFIXES}|u|i"),
    re.compile(rf"(?:target|tgt|trg|dst|dest|destination|to|receiver|recipient|alter|ratee|head){_AFFIXES}|v|j"),
)
# A name of the first rank settles which column is the sign. The others only count towards it.
_SIGNS = (
    re.compile(r"(?:edge|link)?(?:signs?|polarity|valence|sentiment)"),
    re.compile(r"(?:edge)?(?:weights?|rating|value|score|vote|trust)|w"),
    re.compile(r"(?:edge)?(?:type|label|relation|relationship|interaction|effect|mode|regulation|tie)"),
)


def is_header(cells: Sequence[str], options: Options) -> bool:
    """Whether a row has the usual names, or the user's, for at least two of the three columns."""
    keys = {key(cell) for cell in cells}
    named = [key(name) for name in options.columns if isinstance(name, str)]
    usual = sum(any(map(pattern.fullmatch, keys)) for pattern in ENDS)
    usual += any(pattern.fullmatch(name) for pattern in _SIGNS for name in keys)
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


def choose(table: Table, options: Options) -> tuple[int, int, int]:
    """Return the positions of the source, the target and the sign."""
    if table.width < 3:
        raise ValueError(
            f"An edge list needs three columns (source, target, sign), and {table.where(0)} has {table.width}. "
            "Add the signs, or if the columns were not told apart, pass delimiter=."
        )
    given = {name: getattr(options, name) for name in ("source", "target", "sign")}
    at = {name: locate(table, wanted, name) for name, wanted in given.items() if wanted is not None}
    if len(set(at.values())) < len(at):
        raise ValueError("source=, target= and sign= must be three different columns.")
    for end, pattern in zip(("source", "target"), ENDS, strict=True):
        found = [k for k in _named(table, pattern) if k not in at.values()]
        found = [k for k in found if table.keys[k] == end] or found
        if end not in at and len(found) > 1:
            raise ValueError(f"The columns {table.describe(found)} could each be the {end}. Choose one with {end}=.")
        if end not in at and found:
            at[end] = found[0]

    rest = [k for k in range(table.width) if k not in at.values()]
    unknown_ends = [end for end in ("source", "target") if end not in at]
    if "sign" not in at:
        at["sign"] = sign_column(table, rest, options, reserved=len(unknown_ends))
        rest.remove(at["sign"])
    if unknown_ends:
        at |= zip(unknown_ends, guess_ends(table, rest, len(unknown_ends), at["sign"]), strict=True)
    if options.source is None and options.target is None:
        check_ends(table, (at["source"], at["target"]), at["sign"], by_name=2 - len(unknown_ends))
    return at["source"], at["target"], at["sign"]


def _named(table: Table, pattern: re.Pattern[str]) -> list[int]:
    return [k for k, name in enumerate(table.keys) if pattern.fullmatch(name)]


def sign_column(table: Table, candidates: list[int], options: Options, reserved: int = 0) -> int:
    """Pick the sign by its name, or as the one column with both signs. The first `reserved` are probably the ends."""
    certain, numeric, wordy = ([k for k in _named(table, pattern) if k in candidates] for pattern in _SIGNS)
    if len(certain) == 1:
        return certain[0]
    likely = sorted({*candidates[reserved:], *numeric, *wordy})
    signed = certain or [k for k in likely if holds_both_signs(table.column(k), options)]
    if not signed and not numeric and not options.has_codes:
        signed = [k for k in candidates[:reserved] if holds_both_signs(table.column(k), options)]
    doubtful = [k for k in signed if k in numeric + wordy] or signed
    oddly_named = len(doubtful) == 1 and doubtful[0] not in numeric + wordy and not options.has_codes
    if numeric and oddly_named and not np.isnan(as_numbers(table.column(doubtful[0]).values)).all():
        doubtful = numeric + doubtful  # Beside a weight, signed numbers under another name might be anything.
    doubtful = doubtful or numeric or [k for k in likely if table.has_content(k)] or likely
    if len(doubtful) == 1 or (table.names is None and not signed):
        return doubtful[0]
    raise ValueError(f"The sign could be in any of the columns {table.describe(doubtful)}. Choose one with sign=.")
