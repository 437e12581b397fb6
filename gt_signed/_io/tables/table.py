"""A table of edges or of vertices, wherever it came from."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd

from ..._core.edges import Array
from ..._core.numbering import renumber
from .grid import Column, cell_text, cell_texts

_MAX_DESCRIBED = 12  # The columns that a message lists.


@dataclass(frozen=True)
class Table:
    """Columns that are fetched when needed, with their names if they have any."""

    names: Sequence[Hashable] | None
    width: int  # The number of columns.
    column: Callable[[int], Column]  # Fetches the column at a position.
    where: Callable[[int], str]  # Says where a row stands in the source, as in "line 7".

    @cached_property
    def keys(self) -> list[str]:
        """The `key` of each column's name. The list is empty if the columns have no names."""
        return [key(name) for name in self.names or []]

    def name(self, position: int) -> Hashable:
        """Return a column's name, or None if the columns have no names."""
        return None if self.names is None else self.names[position]

    def rows(self, rows: Array) -> "Table":
        """Return a table of only these rows."""

        @cache
        def column(position: int) -> Column:
            whole = self.column(position)
            codes, used = renumber(whole.codes[rows], len(whole.values))
            return Column(codes, whole.values[used])

        def where(row: int) -> str:
            return self.where(rows[row] if len(rows) else 0)

        return Table(self.names, self.width, column, where)

    def has_content(self, position: int) -> bool:
        """Whether a column has any cell that isn't empty."""
        # Of two distinct values, at most one is empty.
        return any(cell_text(value) for value in self.column(position).values[:2])

    def describe(self, positions: Sequence[int]) -> str:
        """List columns for a message, by name if they have names, and otherwise by position."""
        shown = positions[:_MAX_DESCRIBED]
        if self.names is None:
            return ", ".join(str(position) for position in shown)
        return ", ".join(repr(self.names[position]) for position in shown)


def frame_table(frame: pd.DataFrame, unit: str = "row") -> Table:
    """Return a data frame as a table. `unit` is what a message calls one of its rows."""

    @cache
    def column(position: int) -> Column:
        series = frame.iloc[:, position]
        holds_numpy_numbers = isinstance(series.dtype, np.dtype) and series.dtype.kind in "iuf"
        return column_of(series.to_numpy() if holds_numpy_numbers else series.to_numpy(object))

    def where(row: int) -> str:
        label = frame.index[row] if len(frame) else 0
        return f"{unit} {label}"

    return Table(list(frame.columns), frame.shape[1], column, where)


def column_of(items: Array) -> Column:
    """Return an array as a column. Python objects of any type become text."""
    codes, values = Column.of(items)
    if values.dtype == object:
        values = cell_texts(values)
    return Column(codes, values)


def key(name: object) -> str:
    """Return the letters and digits of a name, in lower case, so that "Source ID" and "source_id" are equal."""
    text = unicodedata.normalize("NFKC", cell_text(name)).casefold()
    return re.sub(r"[\W_]+", "", text)
