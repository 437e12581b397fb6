"""The order of labels, such as those of waves. W9 comes before W10, and 25/11/2019 before 03/06/2020."""

import logging
import re
from collections.abc import Sequence

import numpy as np

from .dates import date_seconds
from .spelling import argument

_DIGITS = re.compile(r"([0-9]{1,30})")


def in_natural_order(labels: Sequence[str], day_first: bool | None = None) -> list[str]:
    """Sort dates by time, and other texts by the alphabet, with the numbers in them by size."""
    ordered = sorted(labels, key=lambda label: ([_by_size(part) for part in _DIGITS.split(label)], label))
    by_date = _orders_by_date(ordered)
    if day_first in by_date:
        return by_date[day_first]
    if len(by_date) == 2 and by_date[True] != by_date[False]:
        logging.getLogger("gt_signed").warning(
            f"Dates such as {ordered[0]!r} could have their day or their month first, and were sorted as if the day "
            f"were. Read the network with {argument('day_first', True)} or {argument('day_first', False)}."
        )
    return next(iter(by_date.values()), ordered)


def _by_size(part: str) -> tuple[str, int]:
    return ("", int(part)) if _DIGITS.fullmatch(part) else (part, 0)


def _orders_by_date(labels: Sequence[str]) -> dict[bool, list[str]]:
    """Return the order of the labels if they are all dates, under whether the day is then first."""
    orders = {}
    for day_first in (True, False):
        if labels and not np.isnan(date_seconds(labels[0].strip().lower(), day_first)):
            seconds = np.array([date_seconds(label.strip().lower(), day_first) for label in labels])
            if not np.isnan(seconds).any():
                orders[day_first] = [labels[position] for position in np.argsort(seconds, kind="stable")]
    return orders


def are_dates(labels: Sequence[str]) -> bool:
    return bool(_orders_by_date(labels))


def show_their_order(labels: Sequence[str]) -> bool:
    """Whether labels are dates or differ only in their numbers. "Spring" and "autumn" don't say which came first."""
    return are_dates(labels) or len({_DIGITS.sub("0", label).lower() for label in labels}) == 1
