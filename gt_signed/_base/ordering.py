"""The order of labels, such as those of waves. W9 comes before W10, and 25/11/2019 before 03/06/2020."""

import logging
import re
from collections.abc import Sequence

import numpy as np

from .dates import date_seconds
from .spelling import argument

_DIGITS = re.compile(r"([0-9]{1,30})")
_DECIMAL = re.compile(r"\d[.,]\d")  # 1.10 comes after 1.5 if they are classes, and before it if they are amounts.


def in_natural_order(labels: Sequence[str], day_first: bool | None = None) -> list[str]:
    """Sort dates by time, and other texts by the alphabet, with the numbers in them by size."""
    spell = str.lower if _differ_only_in_numbers(labels) else str
    ordered = sorted(labels, key=lambda label: ([_by_size(part) for part in _DIGITS.split(spell(label))], label))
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


def _differ_only_in_numbers(labels: Sequence[str]) -> bool:
    return len({_DIGITS.sub("0", label).lower() for label in labels}) == 1


def show_their_order(labels: Sequence[str]) -> bool:
    """Whether labels are dates, or count in one number after a possible year. "Spring" and "Q3-19" leave a doubt."""
    if are_dates(labels):
        return True
    if not _differ_only_in_numbers(labels) or _DECIMAL.search(labels[0]):
        return False
    varying = [numbers for numbers in zip(*map(_DIGITS.findall, labels), strict=True) if len(set(numbers)) > 1]
    starts_with_year = len(varying) == 2 and all(len(number) == 4 for number in varying[0])
    return len(varying) <= 1 or starts_with_year
