"""Which columns of a table hold the two ends and the sign."""

import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .grid import Column, cell_text
from .options import Options
from .signs import holds_both_signs
from .signs import numbers as as_numbers

_AFFIXES = r"(?:node|vertex|user|gene)?(?:id|name|label)?"
_ENDS = (
    re.compile(rf"(?:source|src|from|sender|ego|rater|regulator|tail){_AFFIXES}|u|i"),
    re.compile(rf"(?:target|tgt|trg|dst|dest|destination|to|receiver|recipient|alter|ratee|head){_AFFIXES}|v|j"),
)
# A name of the first rank settles which column is the sign. The others only count towards it.
_SIGNS = (
    re.compile(r"(?:edge|link)?(?:signs?|polarity|valence|sentiment)"),
    re.compile(r"(?:edge)?(?:weights?|rating|value|score|vote|trust)|w"),
    re.compile(r"(?:edge)?(?:type|label|relation|relationship|interaction|effect|mode|regulation|tie)"),
)


@dataclass(frozen=True)
class Table:
    """Columns that are fetched when needed, with their names if they have any."""

    names: "Sequence[Any] | None"
    width: int
    column: Callable[[int], Column]
    where: Callable[[int], str]

    def describe(self, positions: Sequence[int]) -> str:
        return ", ".join(str(k) if self.names is None else repr(self.names[k]) for k in positions[:12])


def key(name: Any) -> str:
    return re.sub(r"[\W_]+", "", cell_text(name).casefold())


def is_header(cells: Sequence[str], options: Options) -> bool:
    """Whether a row has the usual names, or the user's, for at least two of the three columns."""
    keys = {key(cell) for cell in cells}
    named = [key(name) for name in options.columns if isinstance(name, str)]
    usual = sum(any(map(pattern.fullmatch, keys)) for pattern in _ENDS)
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
    for end, pattern in zip(("source", "target"), _ENDS, strict=True):
        found = [k for k in _named(table, pattern) if k not in at.values()]
        found = [k for k in found if key((table.names or [])[k]) == end] or found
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
        at |= zip(unknown_ends, _leading_ends(table, rest, len(unknown_ends), at["sign"]), strict=True)
    if len(unknown_ends) == 1 and not options.columns:
        source, target = (pd.Index(table.column(at[end]).values) for end in ("source", "target"))
        if len(source) and not source.isin(target).any():
            raise ValueError(
                f"No column looks like the {unknown_ends[0]} of the edges. Name it with {unknown_ends[0]}=."
            )
    return at["source"], at["target"], at["sign"]


def _named(table: Table, pattern: re.Pattern[str]) -> list[int]:
    return [k for k, name in enumerate(table.names or []) if pattern.fullmatch(key(name))]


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
    doubtful = doubtful or numeric or [k for k in likely if _has_content(table, k)] or likely
    if len(doubtful) == 1 or (table.names is None and not signed):
        return doubtful[0]
    raise ValueError(f"The sign could be in any of the columns {table.describe(doubtful)}. Choose one with sign=.")


def _has_content(table: Table, position: int) -> bool:
    return any(cell_text(value) for value in table.column(position).values[:2])


def _leading_ends(table: Table, rest: list[int], count: int, sign: int) -> list[int]:
    """Take the first columns as the ends, unless something speaks against it."""
    cure = "Name the two ends with source= and target="
    if len(rest) > count:
        rest = [k for k in rest if _has_content(table, k)]
    if len(rest) < count or (count == 1 and len(rest) > 1):
        raise ValueError(f"It is not clear which columns hold the two ends of an edge. {cure}.")
    columns = [table.column(k) for k in rest[: count + 1]]
    if count == 2 and len(columns) > 2 and (rest[2] < sign or table.names is not None or sign < rest[0]):
        first, second, third = (pd.Index(column.values) for column in columns)
        is_counter = len(first) == len(columns[0].codes) > 2 and (np.diff(as_numbers(columns[0].values)) == 1).all()
        if (is_counter and rest[2] < sign) or (not first.isin(second).any() and second.isin(third).any()):
            raise ValueError(f"Column {table.describe(rest[:1])} doesn't look like an end of the edges. {cure}.")
    for k, column in zip(rest[:count], columns, strict=False):
        if table.width > 3 and len(column.values) < 1000 and (as_numbers(column.values) < 0).any():
            raise ValueError(
                f"Column {table.describe([k])} has negative numbers, unlike vertex names. {cure}, "
                "or if this is a matrix, pass format='adjacency'."
            )
    return rest[:count]
