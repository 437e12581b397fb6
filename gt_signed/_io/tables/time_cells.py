"""Turning the cells of one column into times. They must be all numbers, all dates, or all labels such as W1 and W2."""

import re
from typing import NamedTuple

import numpy as np

from ..._base.dates import Orders, compact_hours, date_seconds, match_date, orders_in, simple_iso_seconds
from ..._base.spelling import argument
from ..._graph.times import EXACT_LIMIT, as_times
from ..._numerics.arrays import Array
from .numerals import MISSING, any_number, numbers, plain
from .table import Table

_NO_TIME = {*MISSING, "nat", "-"}  # pandas writes a missing date as NaT.
_LABEL = re.compile(r"(?P<prefix>[^\W\d_]\D*?)\s*(?P<number>\d{1,15})")
_ONE_COMMA_GROUP = re.compile(r"[1-9]\d{0,2},\d{3}")


class Times(NamedTuple):
    """The time of each row of a table."""

    values: Array  # They are numbers, and NaN where a row has no time.
    from_dates: bool


class UnreadableTimes(ValueError):
    """A column can't be read as times, or can be read in two ways."""


class UnclearOrder(UnreadableTimes):
    """Dates could have their day first or their month."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason} Pass {argument('day_first', True)} or {argument('day_first', False)}.")
        self.reason = reason


def is_no_time(cell: str) -> bool:
    return plain(cell) in _NO_TIME


def column_times(table: Table, whole: Table, position: int, day_first: bool | None) -> Times:
    """Return the times in a column. `whole` is the table with the rows that ``where=`` has left out."""
    seconds = table.seconds(position)
    if seconds is not None:
        return Times(seconds, from_dates=True)

    codes, cells = table.column(position)
    if cells.dtype != object:
        values = as_times(cells)
        _refuse_unread(table, position, np.isinf(values))
        return _times_of(values, codes, from_dates=False)

    first = next((cell for cell in cells if not is_no_time(cell)), "")
    from_dates = match_date(plain(first)) is not None
    if from_dates:
        values = _dates(cells, whole.column(position).values, day_first)
    elif any_number([first]):
        values = _numbers(cells)
    else:
        values = _label_numbers(cells, first)

    is_unread = ~np.isfinite(values)
    is_unread[is_unread] = [not is_no_time(cell) for cell in cells[is_unread]]
    _refuse_unread(table, position, is_unread)
    return _times_of(values, codes, from_dates)


def _times_of(values: Array, codes: Array, from_dates: bool) -> Times:
    hours = None if from_dates else compact_hours(values)
    return Times(values[codes], from_dates) if hours is None else Times(hours[codes], from_dates=True)


def _refuse_unread(table: Table, position: int, is_unread: Array) -> None:
    """Refuse the column if any of its distinct values is marked."""
    if not is_unread.any():
        return
    column = table.column(position)
    row = column.first_row(is_unread)
    cell = str(column.values[column.codes[row]])
    raise UnreadableTimes(
        f"At {table.where(row)}, {cell!r:.60} is no time, or not of the same kind as those before it. Write all as "
        "numbers, as dates with the full year such as 2020-12-31, or as labels such as W1 and W2. Leave a cell empty "
        "if its time is unknown."
    )


def _numbers(cells: Array) -> Array:
    with_comma = [cell for cell in cells if "," in cell]
    if with_comma and all(_ONE_COMMA_GROUP.fullmatch(cell) for cell in with_comma):
        raise UnreadableTimes(
            f"In {with_comma[0]!r} the comma could group thousands or mark decimals. Write the times without commas."
        )
    values = numbers(cells)
    if (np.abs(values) > EXACT_LIMIT).any():
        return _with_every_digit(cells, values)
    return values


def _with_every_digit(cells: Array, floats: Array) -> Array:
    """Return whole numbers that are too long for floats, such as nanoseconds. Other numbers stay the `floats`."""
    is_known = ~np.isnan(floats)
    try:
        whole = cells[is_known].astype(np.int64)
    except (ValueError, OverflowError):
        return floats
    if is_known.all():
        return whole
    values = floats.astype(np.longdouble)
    values[is_known] = whole
    if len(np.unique(values[is_known])) < len(np.unique(whole)):  # On some machines a long double is only a float.
        raise UnreadableTimes("They have too many digits to stand beside missing times. Write them in seconds.")
    return values


def _label_numbers(cells: Array, first: str) -> Array:
    """Return the number in each label that starts as the first one does, and NaN for the other cells."""
    values = np.full(len(cells), np.nan)
    model = _LABEL.fullmatch(plain(first))
    if model is None:
        return values
    for position, cell in enumerate(cells):
        label = _LABEL.fullmatch(plain(cell))
        if label and label["prefix"] == model["prefix"]:
            values[position] = int(label["number"])
    return values


def _dates(cells: Array, whole_column: Array, day_first: bool | None) -> Array:
    """Return each cell as seconds, or NaN if it is no date."""
    is_filled = cells != ""
    simple = simple_iso_seconds(cells[is_filled])
    if simple is not None:
        values = np.full(len(cells), np.nan)
        values[is_filled] = simple
        return values
    if day_first is None:
        day_first = _is_day_first(orders_in([plain(cell) for cell in whole_column]))
    return np.array([date_seconds(plain(cell), day_first) for cell in cells], float)


def _is_day_first(orders: Orders) -> bool:
    """Return the order that a column's dates settle. If they leave it open and it matters, ask."""
    if orders.day_first and orders.month_first:
        raise UnreadableTimes(
            f"The date {orders.day_first!r} has its day first, and {orders.month_first!r} its month. "
            "Write all dates in one way, such as 2020-12-31."
        )
    local = orders.day_first or orders.month_first or orders.either
    if local and orders.year_first:
        raise UnclearOrder(
            f"The dates {local!r} and {orders.year_first!r} are written in two ways. A spreadsheet does that when it "
            "mistakes days for months, so check them."
        )
    if orders.either and not orders.day_first and not orders.month_first:
        raise UnclearOrder(f"The date {orders.either!r} could have its day first or its month.")
    return orders.day_first is not None
