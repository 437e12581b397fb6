"""A table of edges, wherever it came from."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import pandas as pd

from ..._core.edges import Array
from ..._core.numbering import renumber
from .grid import Column, cell_text, cell_texts


@dataclass(frozen=True)
class Table:
    """Columns that are fetched when needed, with their names if they have any."""

    names: "Sequence[Any] | None"
    width: int
    column: Callable[[int], Column]
    where: Callable[[int], str]

    @cached_property
    def keys(self) -> list[str]:
        return [key(name) for name in self.names or []]

    def rows(self, rows: Array) -> "Table":
        def column(position: int) -> Column:
            codes, values = self.column(position)
            codes, used = renumber(codes[rows], len(values))
            return Column(codes, values[used])

        return Table(self.names, self.width, cache(column), lambda row: self.where(rows[row] if len(rows) else 0))

    def has_content(self, position: int) -> bool:
        return any(cell_text(value) for value in self.column(position).values[:2])

    def describe(self, positions: Sequence[int]) -> str:
        return ", ".join(str(k) if self.names is None else repr(self.names[k]) for k in positions[:12])


def frame_table(frame: pd.DataFrame, unit: str = "row") -> Table:
    @cache
    def column(position: int) -> Column:
        values = frame.iloc[:, position]
        plain = isinstance(values.dtype, np.dtype) and values.dtype.kind in "iuf"
        return column_of(values.to_numpy(None if plain else object))

    return Table(
        list(frame.columns), frame.shape[1], column, lambda row: f"{unit} {frame.index[row] if len(frame) else 0}"
    )


def column_of(items: Array) -> Column:
    codes, values = Column.of(items)
    return Column(codes, cell_texts(values) if values.dtype == object else values)


def key(name: Any) -> str:
    """Return the letters and digits of a name, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", cell_text(name)).casefold())
