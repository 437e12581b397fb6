"""Rows of text cells, from a text file or a worksheet, each knowing where it stood."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._numerics.arrays import Array
from ..._numerics.numbering import renumber
from . import tokens

EDGE_WIDTH = 3  # The cells that an edge needs: a source, a target and a sign.


class Column(NamedTuple):
    """A long run of cells, stored so that work on each distinct value is done once. Cell k is ``values[codes[k]]``."""

    codes: Array
    values: Array  # The distinct values. They are all strings, or all numbers.

    @classmethod
    def of(cls, items: Array) -> "Column":
        codes, values = pd.factorize(items)
        # pandas gives missing items the code -1. Here they get a value of their own, which is NaN.
        is_missing = codes < 0
        if is_missing.any():
            codes = np.where(is_missing, len(values), codes)
            values = np.append(values, np.nan)
        return cls(codes, np.asarray(values))

    def first_row(self, is_marked: Array) -> int:
        """Return the first row whose value is marked. `is_marked` has an entry for each distinct value."""
        return int(is_marked[self.codes].argmax())

    def texts(self) -> Array:
        """Return every cell as text."""
        return cell_texts(self.values.tolist())[self.codes]


def cell_text(value: object) -> str:
    """Return a cell of a worksheet or data frame as it would be typed."""
    if isinstance(value, str):
        return value
    if value is None or value is pd.NA or value != value:  # NaN and NaT differ from themselves.
        return ""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def cell_texts(values: Iterable[object]) -> Array:
    return np.array([cell_text(value) for value in values], dtype=object)


@dataclass(frozen=True)
class Grid:
    """Rows of text cells, which need not be equally long.

    Each distinct text is stored once, in `words`, and a cell's *code* is the position of its text there. A selection of
    rows, ``grid[rows]``, shares the codes and the words with the whole grid.
    """

    codes: Array  # The code of every cell, row after row.
    words: Array  # The first word is the empty one, so an empty cell has the code 0.

    # These four have an entry for each row.
    first: Array  # Where its cells start in `codes`.
    width: Array  # How many cells it has.
    filled: Array  # How many cells it has without the empty ones at its end.
    line: Array  # Its line in the file.

    comments: list[tuple[int, str]] = field(default_factory=list)  # The line and the text of each comment.
    unit: str = "line"  # What a message calls a line.

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, rows: slice | Array) -> "Grid":
        return replace(
            self, first=self.first[rows], width=self.width[rows], filled=self.filled[rows], line=self.line[rows]
        )

    def row(self, row: int) -> list[str]:
        start = self.first[row]
        stop = start + self.width[row]
        return list(self.words[self.codes[start:stop]])

    def where(self, row: int) -> str:
        """Say where a row stands in the file, for a message."""
        return f"{self.unit} {self.line[row]}"

    def cells(self, columns: int | Array) -> Array:
        """Return the codes of a column, or of several as [row, column]. Cells that a row lacks are empty."""
        positions = np.add.outer(self.first, columns, dtype=self.first.dtype)
        cells = self.codes.take(positions, mode="clip")
        is_past_row_end = np.less_equal.outer(self.width, columns)
        cells[is_past_row_end] = 0
        return cells

    def texts(self, columns: int | Array) -> Array:
        """Return the texts of a column, or of several as [row, column]."""
        return self.words[self.cells(columns)]

    def column(self, columns: int | Array) -> Column:
        """Return a column, or the cells of several columns row after row."""
        codes, used = renumber(self.cells(columns).ravel(), len(self.words))
        return Column(codes, self.words[used])

    def without_empty_end(self) -> "Grid":
        """Leave out the columns at the right that are empty in every row, as a trailing delimiter makes them."""
        last = self.filled.max(initial=0)
        if self.width.max(initial=0) == last:
            return self
        return replace(self, width=np.minimum(self.width, last))

    def comments_above(self, row: int) -> list[str]:
        return [text for line, text in self.comments if line < self.line[row]]

    def usual_width(self) -> int:
        """Return the commonest number of cells in a row. In a tie it is the first to occur that could hold an edge."""
        counts = np.bincount(self.width)
        commonest = np.flatnonzero(counts == counts.max())
        wide_enough = commonest[commonest >= EDGE_WIDTH]
        candidates = wide_enough if len(wide_enough) else commonest
        return int(min(candidates, key=lambda width: (self.width == width).argmax()))

    def check_widths(self, least: int, most: int, cure: str = "Mend the row") -> None:
        """Refuse a row with fewer than `least` cells, or with content beyond `most` cells."""
        is_malformed = (self.width < least) | (self.filled > most)
        if not is_malformed.any():
            return
        row = int(is_malformed.argmax())
        width = self.width[row]
        fields = "field" if width == 1 else "fields"
        ends_early = row == len(self) - 1 and width < least
        hint = ", so the file may be truncated" if ends_early else ""
        raise ValueError(
            f"Malformed row at {self.where(row)}: {self.row(row)!s:.80} has {width} {fields} where {most} are "
            f"expected{hint}. {cure}."
        )


class _Fields(NamedTuple):
    """A text that has been split."""

    codes: Array  # As in a `Grid`.
    words: Array
    rows: Array  # The facts about each row, as `tokens.split` describes them.
    n_rows: int
    unclosed_line: int  # The line of a quote that is never closed, or 0.


def _split(text: bytes, delimiter: str, markers: Array) -> _Fields:
    data = np.frombuffer(text, np.uint8)
    delimiter_byte = tokens.BLANKS if delimiter == " " else ord(delimiter)
    position_type = np.int32 if len(text) < 2**31 - 2 else np.int64

    # These sizes are upper bounds, and pages that are never written cost no memory.
    keys = np.empty(len(text) + 2, np.int64)
    rows = np.empty((tokens.N_ROW_FACTS, text.count(b"\n") + 2), position_type)
    pool = np.empty(len(text) + 8, np.uint8)
    spelled = np.empty(len(text) + 8, np.uint8)

    salt = 0
    while True:
        n_rows, unclosed_line = tokens.split(data, delimiter_byte, markers, salt, keys, rows, pool)
        used_keys = keys[: rows[tokens.FIRST_FIELD, n_rows]]
        # Without the hint, pandas would size its hash table for all the fields, though most are repeats.
        codes, distinct = pd.factorize(used_keys, size_hint=1024)
        size = tokens.spell(used_keys, codes, pool, np.empty_like(distinct), spelled)
        if size != tokens.COLLISION:
            break
        salt += 1  # Two different fields got one hash, which is very rare. Try another hash.

    words = spelled[: size - 1].tobytes().decode().split("\0")
    return _Fields(codes.astype(np.int32), np.array(words, dtype=object), rows, n_rows, unclosed_line)


def from_text(text: bytes, delimiter: str, comments: str = "", loose: str = "", *, partial: bool = False) -> Grid:
    """Split text that `decode` has passed. A space as the delimiter means any run of spaces and tabs.

    Lines that start with one of `comments` are comments, and so are those that start with one of `loose` and a blank.
    With `partial` the text may be only the start of a file, so a quote need not be closed.
    """
    markers = np.zeros(256, np.uint8)
    markers[list(comments.encode())] = tokens.ALWAYS
    markers[list(loose.encode())] = tokens.LOOSE
    fields = _split(text, delimiter, markers)
    if fields.unclosed_line and not partial:
        raise ValueError(
            f"Malformed row at line {fields.unclosed_line}: a quote is never closed. "
            "Mend it, if the file isn't truncated."
        )
    first, filled, line, offset = fields.rows[:, : fields.n_rows]
    width = np.diff(fields.rows[tokens.FIRST_FIELD, : fields.n_rows + 1])

    comment_lines = []
    for row in np.flatnonzero(width == 0):
        start = offset[row]
        stop = text.index(b"\n", start)
        comment_lines.append((int(line[row]), text[start:stop].decode()))

    grid = Grid(fields.codes, fields.words, first, width, filled, line, comment_lines)
    n_comments = len(comment_lines)
    all_on_top = not width[:n_comments].any()
    if all_on_top:  # This is usual, and a slice of the other rows needs no copy.
        return grid[n_comments:]
    return grid[width > 0]


def from_rows(rows: Iterable[Sequence[object]]) -> Grid:
    """Gather a worksheet's rows, without the empty columns at its left. All get the width of the longest."""
    lines = []
    texts = []
    starts = []  # Where the content of each row starts, and where it stops.
    stops = []
    for line, row in enumerate(rows, 1):
        row_texts = [cell_text(value).strip() for value in row]
        used = [position for position, text in enumerate(row_texts) if text]
        if used:
            lines.append(line)
            texts.append(row_texts)
            starts.append(used[0])
            stops.append(used[-1] + 1)
    left = min(starts, default=0)
    right = max(stops, default=0)

    cells = [""]  # This extra cell makes the empty word the first one.
    padding = [""] * right
    for row_texts in texts:
        cells.extend((row_texts + padding)[left:right])
    codes, words = pd.factorize(np.array(cells, dtype=object))

    width = np.full(len(lines), right - left)
    first = np.cumsum(width) - width
    filled = np.array(stops, int) - left
    return Grid(codes[1:], words, first, width, filled, np.array(lines, int), unit="row")
