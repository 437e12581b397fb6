"""A table of edges or of vertices, wherever it came from."""

import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
from pandas.api.types import is_scalar

from ..._base.dates import seconds_since_1970
from ..._numerics.arrays import Array
from ..._numerics.numbering import renumber
from .grid import Column, cell_text, cell_texts

_MAX_DESCRIBED = 12  # The columns that a message lists.


def _no_seconds(_position: int) -> None:
    return None


@dataclass(frozen=True)
class Table:
    """Columns that are fetched when needed, with their names if they have any."""

    names: Sequence[Hashable] | None
    width: int  # The number of columns.
    column: Callable[[int], Column]  # Fetches the column at a position.
    where: Callable[[int], str]  # Says where a row stands in the source, as in "line 7".
    # Fetches a data frame's column of dates as seconds since 1970, and gives None for any other column. Turning such
    # dates into text and reading them back would be slow.
    seconds: Callable[[int], Array | None] = _no_seconds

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

        def seconds(position: int) -> Array | None:
            whole = self.seconds(position)
            return None if whole is None else whole[rows]

        return Table(self.names, self.width, column, where, seconds)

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

    @cache
    def seconds(position: int) -> Array | None:
        return _date_seconds(frame.iloc[:, position])

    return Table(list(frame.columns), frame.shape[1], column, where, seconds)


def _date_seconds(series: pd.Series) -> Array | None:
    """Return pandas' dates, or the starts of its periods, as seconds since 1970. Return None for other types."""
    if isinstance(series.dtype, pd.PeriodDtype):
        # A period of one second is stored as its count from 1970. Unlike a timestamp, it can lie before 1678.
        starts = pd.PeriodIndex(series).asfreq(pd.offsets.Second(), how="start")
        return np.where(series.isna(), np.nan, starts.astype("int64"))
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        series = series.dt.tz_convert(None)  # This gives the same moments in UTC, without a zone.
    if isinstance(series.dtype, np.dtype) and series.dtype.kind == "M":
        return seconds_since_1970(series.to_numpy())
    return None


def column_of(items: Array) -> Column:
    """Return an array as a column. Python objects of any type become text."""
    try:
        codes, values = Column.of(items)
    except TypeError:  # Cells such as lists can't be hashed.
        codes, values = Column.of(cell_texts(item if is_scalar(item) else str(item) for item in items))
    if values.dtype == object:
        values = cell_texts(values)
    return Column(codes, values)


def key(name: object) -> str:
    """Return the letters and digits of a name, in lower case, so that "Source ID" and "source_id" are equal."""
    text = unicodedata.normalize("NFKC", cell_text(name)).casefold()
    return re.sub(r"[\W_]+", "", text)
