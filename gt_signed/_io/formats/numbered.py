"""What the formats share that declare their vertices and refer to them by number."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._core.edges import Array
from ..options import Options
from ..tables.grid import Column, Grid
from ..tables.signs import Signs, numbers
from ..tables.table import Table
from ..tables.ties import by_relation, chosen_rows


def vertex_numbers(rows: Grid, position: int, size: int) -> Array:
    """Return a column of numbers from 1 as indices from 0."""
    codes, values = rows.column(position)
    found = numbers(values)
    bad = ~((found >= 1) & (found <= size) & (np.floor(found) == found))
    if bad.any():
        row = int(bad[codes].argmax())
        raise ValueError(
            f"Malformed row at {rows.where(row)}: {rows.row(row)[position]!r:.30} is not a vertex number "
            f"from 1 to {size:,}. Mend the row, or the declared number of vertices."
        )
    return np.asarray(found.astype(np.int64)[codes] - 1)


def sizes(rows: Grid, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in cells):
        raise ValueError(f"Malformed row at {rows.where(0)}: it should declare the size in whole numbers. Mend it.")
    return [int(cell) for cell in cells]


class Lines(NamedTuple):
    """Ties as Pajek and DL give them."""

    u: Array
    v: Array
    value: Array  # As text.
    relation: Array
    line: Array
    mutual: Array

    def signed(self, options: Options) -> "tuple[Lines, Signs]":
        """Return the lines that count, and their signs."""
        columns = Column.of(self.value), Column.of(self.relation)
        table = Table(["value", "relation"], 2, columns.__getitem__, lambda row: f"line {self.line[row]}")
        if (rows := chosen_rows(table, options)) is None:
            return self, by_relation(table, options)
        return Lines(*(part[rows] for part in self)), by_relation(table.rows(rows), options)


def lines_of(u: Array, v: Array, value: Any, relation: Any, line: Array, mutual: bool) -> Lines:
    texts = (np.broadcast_to(np.asarray(given, object), u.shape) for given in (value, relation))
    return Lines(u, v, next(texts), next(texts), line, np.full(len(u), mutual))


def joined(parts: list[Lines]) -> Lines:
    return Lines(*map(np.concatenate, zip(*parts, strict=True)))


def neighbours(rows: Grid) -> tuple[Grid, Grid]:
    """Turn rows of a vertex and its neighbours into two columns, with a row for each neighbour."""
    row = np.repeat(np.arange(len(rows)), rows.filled - 1)
    first, offset = rows[row], 1 + np.arange(len(row)) - np.searchsorted(row, row)
    return first, replace(first, first=first.first + offset, width=first.width - offset)
