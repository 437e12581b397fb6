"""Reading dates as people and programs write them, into seconds since the start of 1970 in UTC.

The hard part is a date like 01/02/2020, which is in February in most countries and in January in the United States.
We call that form *local*. The other dates of its column may settle the order, since no month is above 12.
"""

import re
from datetime import date, timedelta
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_MONTH_NAMES = (
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
)
_N_MONTHS = 12
_SHORTEST_MONTH_NAME = 3
_DAY = 86_400  # In seconds.
_COMPACT_HOURS = (1900_00_00_00, 2100_00_00_00)
_FIRST_DAY_OF_1970 = date(1970, 1, 1).toordinal()

# All patterns see a text in its `plain` form, which is in lower case.
_CLOCK = (
    r"(?:(?:t|:|,?\s+)(?P<hour>\d\d?):(?P<minute>[0-5]\d)(?::(?P<second>(?:[0-5]\d|60)(?:[.,]\d+)?))?"
    r"\s*(?P<half>am|pm)?\s*(?:z|utc|gmt)?"
    r"(?:(?P<zone_sign>[-+])(?P<zone_hour>[01]\d)(?::?(?P<zone_minute>[0-5]\d))?(?::(?P<zone_second>[0-5]\d))?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s+)?"
_YEAR = r"(?P<year>\d{4})"
_NAMED_MONTH = r"(?P<month>[a-z]{3,9})\.?"
_DAY_OF_MONTH = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"

_LOCAL = re.compile(rf"(?P<first>\d\d?)[-/.] ?(?P<next>\d\d?)[-/.] ?{_YEAR}{_CLOCK}")
_YEAR_FIRST = re.compile(rf"{_YEAR}[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_CLOCK}")
_FORMS = (
    _YEAR_FIRST,
    _LOCAL,
    re.compile(rf"{_WEEKDAY}{_DAY_OF_MONTH}[-/ ]?{_NAMED_MONTH},?[-/ ]?{_YEAR}{_CLOCK}"),  # 31 Dec 2020, 31dec2020
    re.compile(rf"{_WEEKDAY}{_NAMED_MONTH} {_DAY_OF_MONTH},? {_YEAR}{_CLOCK}"),  # December 31, 2020
    re.compile(rf"{_YEAR}(?:[-/](?=\d\d)|m)(?P<month>\d\d?)"),  # 2020-12, 2020m1
    re.compile(rf"(?P<month>\d\d?)/{_YEAR}"),  # 12/2020
    re.compile(rf"{_NAMED_MONTH}[- ]?{_YEAR}"),  # Dec 2020
    re.compile(rf"{_YEAR}[- ]?q(?P<quarter>[1-4])"),  # 2020Q4
    re.compile(rf"(?:q|(?=\d ?q))(?P<quarter>[1-4])(?: ?q)?[- ]?{_YEAR}"),  # Q4 2020, 4 Q 2020
    re.compile(rf"{_YEAR}h(?P<half_year>[12])"),  # 2020h2
    re.compile(rf"{_YEAR}w(?P<week>[0-5]?\d)"),  # 2020w5, whose weeks count from the first of January, as in Stata.
)
# Programs write this form, often for millions of rows. numpy reads it many times faster than we do.
_SIMPLE_ISO = re.compile(r"(?!0000)\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?Z?", re.ASCII)


class Orders(NamedTuple):
    """What a column's dates show about the order of day and month. Each text is an example, or None if none is."""

    day_first: str | None = None  # A date that can only be day first.
    month_first: str | None = None
    either: str | None = None  # A date that is another day in each order.
    year_first: str | None = None


def match_date(text: str) -> re.Match[str] | None:
    """Return the parts of a text that has the form of a date. That day need not exist."""
    for form in _FORMS:
        match = form.fullmatch(text)
        if match is None:
            continue
        month = match.groupdict().get("month", "")
        if not month.isalpha() or _month_number(month):
            return match
    return None


def orders_in(texts: list[str]) -> Orders:
    examples: dict[str, str] = {}
    for text in texts:
        match = _LOCAL.fullmatch(text)
        if match is None:
            if _YEAR_FIRST.fullmatch(text):
                examples.setdefault("year_first", text)
            continue
        first = int(match["first"])
        following = int(match["next"])
        if first > _N_MONTHS >= following:
            examples.setdefault("day_first", text)
        elif following > _N_MONTHS >= first:
            examples.setdefault("month_first", text)
        elif first != following and first <= _N_MONTHS:
            examples.setdefault("either", text)
    return Orders(**examples)


def simple_iso_seconds(texts: NDArray[Any]) -> NDArray[Any] | None:
    """Return the seconds of texts that are all valid dates of the simplest ISO form, and otherwise None."""
    if not all(map(_SIMPLE_ISO.fullmatch, texts)):
        return None
    try:
        moments = np.array([text.removesuffix("Z") for text in texts], "datetime64[us]")
    except ValueError:
        return None
    return seconds_since_1970(moments)


def seconds_since_1970(moments: NDArray[Any]) -> NDArray[Any]:
    """Return numpy dates as seconds, with NaN for a missing one."""
    # Taking the whole seconds apart keeps them exact. A float can't hold a count of nanoseconds.
    whole = moments.astype("datetime64[s]")
    fraction = (moments - whole) / np.timedelta64(1, "s")
    return np.asarray(whole.astype(np.int64) + fraction)


def compact_hours(numbers: NDArray[Any]) -> NDArray[Any] | None:
    """Return the seconds of numbers that all read as a year, month, day and hour, such as 2019031409. Else None.

    As Unix times those would lie in the 2030s.
    """
    is_known = ~np.isnan(numbers)
    known = numbers[is_known]
    if not len(known) or known.min() < _COMPACT_HOURS[0] or known.max() >= _COMPACT_HOURS[1] or (known % 1).any():
        return None
    whole = known.astype(np.int64)
    year, month, day, hour = whole // 10**6, whole // 10**4 % 100, whole // 100 % 100, whole % 100
    months = ((year - 1970) * _N_MONTHS + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    if not ((month >= 1) & (month <= _N_MONTHS) & (days.astype("datetime64[M]") == months) & (hour <= 24)).all():
        return None
    seconds = np.full(len(numbers), np.nan)
    seconds[is_known] = days.astype(np.int64) * _DAY + 3600 * hour
    return seconds


def date_seconds(text: str, day_first: bool) -> float:
    """Return a date as seconds, or NaN if it is none. A week, month or quarter stands for its first day."""
    match = match_date(text)
    if match is None:
        return np.nan
    parts = {name: part for name, part in match.groupdict().items() if part is not None}
    try:
        days = _day_of(parts, day_first).toordinal() - _FIRST_DAY_OF_1970
    except ValueError:
        return np.nan
    return days * _DAY + _clock_seconds(parts) - _zone_seconds(parts)


def _day_of(parts: dict[str, str], day_first: bool) -> date:
    year = int(parts["year"])
    if "quarter" in parts:
        return date(year, 3 * int(parts["quarter"]) - 2, 1)
    if "half_year" in parts:
        return date(year, 6 * int(parts["half_year"]) - 5, 1)
    if "week" in parts:
        return date(year, 1, 1) + timedelta(weeks=int(parts["week"]) - 1)
    if "first" not in parts:
        return date(year, _month_number(parts["month"]), int(parts.get("day", 1)))
    if day_first:
        return date(year, int(parts["next"]), int(parts["first"]))
    return date(year, int(parts["first"]), int(parts["next"]))


def _month_number(text: str) -> int:
    """Return the number of a month that is given as a number or by the start of its English name, or else 0."""
    if text.isdecimal():
        return int(text)
    for number, name in enumerate(_MONTH_NAMES, 1):
        if len(text) >= _SHORTEST_MONTH_NAME and name.startswith(text):
            return number
    return 0


def _clock_seconds(parts: dict[str, str]) -> float:
    """Return the time of day in seconds, or NaN if no clock shows it."""
    hour = int(parts.get("hour", 0))
    last_hour = 12 if "half" in parts else 23
    if hour > last_hour:
        return np.nan
    if "half" in parts:
        hour %= 12  # 12 AM is midnight.
    if parts.get("half") == "pm":
        hour += 12
    second = float(parts.get("second", "0").replace(",", "."))
    return 3600 * hour + 60 * int(parts.get("minute", 0)) + second


def _zone_seconds(parts: dict[str, str]) -> int:
    """Return how far the date's zone is ahead of UTC."""
    hours = int(parts.get("zone_hour", 0))
    minutes = int(parts.get("zone_minute", 0))
    size = 3600 * hours + 60 * minutes + int(parts.get("zone_second", 0))
    return -size if parts.get("zone_sign") == "-" else size
