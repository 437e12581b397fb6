"""Rows of text cells, from a text file or a worksheet, each knowing where it stood."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._core.edges import Array
from ..._core.numbering import renumber
from . import tokens


class Column(NamedTuple):
    """A long run of values as numbers into its distinct ones, which are strings or else all numbers."""

    codes: Array
    values: Array

    @classmethod
    def of(cls, items: Array) -> "Column":
        codes, values = pd.factorize(items)
        if (codes < 0).any():
            codes, values = np.where(codes < 0, len(values), codes), np.append(values, np.nan)
        return cls(codes, np.asarray(values))


def cell_text(value: Any) -> str:
    """Return a cell of a worksheet or data frame as it would be typed."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value != value:  # NaN and NaT differ from themselves.
        return ""
    return str(int(value)) if isinstance(value, float | np.floating) and float(value).is_integer() else str(value)


def cell_texts(values: Iterable[Any]) -> Array:
    return np.array([cell_text(value) for value in values], dtype=object)


@dataclass(frozen=True)
class Grid:
    codes: Array  # Every cell's number among `words`, row after row.
    words: Array  # The distinct cells. The first is the empty one.
    first: Array  # By row: where its cells start...
    width: Array  # ...how many it has...
    filled: Array  # ...how many without the empty ones at its end...
    line: Array  # ...and its line in the file.
    comments: list[tuple[int, str]] = field(default_factory=list)  # With their lines.
    unit: str = "line"

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: "slice | Array") -> "Grid":
        return replace(
            self, first=self.first[rows], width=self.width[rows], filled=self.filled[rows], line=self.line[rows]
        )

    def row(self, row: int) -> list[str]:
        return list(self.words[self.codes[self.first[row] : self.first[row] + self.width[row]]])

    def where(self, row: int) -> str:
        return f"{self.unit} {self.line[row]}"

    def cells(self, columns: "int | Array") -> Array:
        """Return the codes of a column, or of several as [row, column]. Cells that a row lacks are empty."""
        cells = self.codes.take(np.add.outer(self.first, columns, dtype=self.first.dtype), mode="clip")
        cells[np.less_equal.outer(self.width, columns)] = 0
        return cells

    def column(self, columns: "int | Array") -> Column:
        codes, used = renumber(self.cells(columns).ravel(), len(self.words))
        return Column(codes, self.words[used])

    def usual_width(self) -> int:
        """Return the commonest number of cells in a row. In a tie it is the first to occur that could hold an edge."""
        counts = np.bincount(self.width)
        tied = np.flatnonzero(counts == counts.max())
        return int(min(tied, key=lambda width: (width < 3, (self.width == width).argmax())))

    def check_widths(self, least: int, most: int, cure: str = "Mend the row") -> None:
        bad = (self.width < least) | (self.filled > most)
        if bad.any():
            row = int(bad.argmax())
            cut = ", so the file may be truncated" if row == len(self) - 1 and self.width[row] < least else ""
            raise ValueError(
                f"Malformed row at {self.where(row)}: {self.row(row)!s:.80} has {self.width[row]} "
                f"field{'s' * int(self.width[row] != 1)} where {most} are expected{cut}. {cure}."
            )


def from_text(text: bytes, delimiter: str, comments: str = "", loose: str = "", *, partial: bool = False) -> Grid:
    """Split text that `decode` has passed. A space as the delimiter means any run of spaces and tabs.

    Lines that start with one of `comments` are comments, and so are those that start with one of `loose` and a blank.
    """
    markers = np.zeros(256, np.uint8)
    markers[list(comments.encode())], markers[list(loose.encode())] = tokens.ALWAYS, tokens.LOOSE
    data, byte = np.frombuffer(text, np.uint8), tokens.BLANKS if delimiter == " " else ord(delimiter)
    # These sizes are upper bounds, and pages that are never written cost no memory.
    keys, position_type = np.empty(len(text) + 2, np.int64), np.int32 if len(text) < 2**31 - 2 else np.int64
    rows = np.empty((4, text.count(b"\n") + 2), position_type)
    pool, spelled = np.empty((2, len(text) + 8), np.uint8)
    for salt in itertools.count():  # A second round is needed only if two hashes collide.
        count, unclosed = tokens.split(data, byte, markers, salt, keys, rows, pool)
        codes, distinct = pd.factorize(keys[: rows[0, count]], size_hint=1024)
        size = tokens.spell(keys[: len(codes)], codes, pool, np.empty_like(distinct), spelled)
        if size > 0:
            break
    if unclosed and not partial:
        raise ValueError(
            f"Malformed row at line {unclosed}: a quote is never closed. Mend it, if the file isn't truncated."
        )
    words = np.array(spelled[: size - 1].tobytes().decode().split("\0"), dtype=object)
    width, (first, filled, line, position) = np.diff(rows[0, : count + 1]), rows[:, :count]
    notes = np.flatnonzero(width == 0)
    found = [(int(line[k]), text[position[k] : text.index(b"\n", position[k])].decode()) for k in notes]
    all_on_top = not width[: len(notes)].any()  # Then the other rows need no copy.
    return Grid(codes.astype(np.int32), words, first, width, filled, line, found)[
        slice(len(notes), None) if all_on_top else width > 0
    ]


def from_rows(rows: Iterable[Sequence[Any]]) -> Grid:
    """Gather a worksheet's rows, without the empty columns at its left. All get the width of the longest."""
    texts = {line: [cell_text(value).strip() for value in row] for line, row in enumerate(rows, 1)}
    spans = {line: np.flatnonzero([bool(cell) for cell in row]) for line, row in texts.items() if any(row)}
    left, right = min((s[0] for s in spans.values()), default=0), max((s[-1] + 1 for s in spans.values()), default=0)
    cells = [""] + [cell for line in spans for cell in (texts[line] + [""] * right)[left:right]]
    codes, words = pd.factorize(np.array(cells, dtype=object))
    width, filled = np.full(len(spans), right - left), np.array([span[-1] + 1 - left for span in spans.values()], int)
    return Grid(codes[1:], words, np.cumsum(width) - width, width, filled, np.array(list(spans), int), unit="row")
