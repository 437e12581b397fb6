"""Leaving out what a table of observations holds besides its data: totals, ids and missing answers."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from ..._base.notes import Note, warned
from ..._base.spelling import argument
from ..._base.text import counted
from ..._io.options import OneOrSeveral, listed
from ..._io.tables.grid import cell_texts
from ..._io.tables.numerals import numbers
from ..._io.tables.table import key
from ..._numerics.arrays import Array
from .variables import FEWEST_OBSERVATIONS
from .variables import listed as some_of

LEFT_OUT = ("summary_rows", "id_columns", "missing_rows")  # The codes of this module's notes.

# These are matched against a name's `key`.
_TOTAL_LABELS = re.compile(r"(?:grand|sub|column|col)?(?:totals?|sums?|means?|averages?|avg|median)")
_SPREAD_LABELS = re.compile(r"sd|std|stdev")  # SD is also South Dakota, so these count only right below a total.
_ID_NAMES = re.compile(
    r"id|index|unnamed0|(?:row|case|record|sample|subject|participant|respondent|response|person|patient|user|pupil)"
    r"(?:id|no|nr|number)?"
)
_SUM_TOLERANCE = 0.005  # A total may have been rounded, or taken before its terms were.


def only_data(frame: pd.DataFrame, missing: OneOrSeveral) -> tuple[pd.DataFrame, list[Note]]:
    """Return the observations and the variables of a table of floats, and notes on what was left out."""
    notes = []
    is_summary = _summary_rows(frame)
    if is_summary.any():
        text = (
            f"Left out {counted(int(is_summary.sum()), 'row')} with totals or means "
            f"({some_of(map(str, frame.index[is_summary]))}), since such a row is no observation."
        )
        notes.append(warned("summary_rows", text))
        frame = frame[~is_summary]

    ids = [name for name in frame.columns if _holds_ids(name, frame[name].to_numpy())]
    if ids:
        text = f"Left out {counted(len(ids), 'column')} of ids ({some_of(ids)}). If that is a variable, rename it."
        notes.append(warned("id_columns", text))
        frame = frame.drop(columns=ids)

    if missing is not None:
        frame, note = _complete_rows(frame, listed(missing))
        notes.append(note)
    return frame, notes


def _summary_rows(frame: pd.DataFrame) -> Array:
    """Return which rows are labelled as summaries, or stand first or last and hold the sums of all the others."""
    is_summary = np.zeros(len(frame), bool)
    for row, label in enumerate(map(key, frame.index)):
        follows_total = row > 0 and is_summary[row - 1]
        is_summary[row] = bool(_TOTAL_LABELS.fullmatch(label) or (follows_total and _SPREAD_LABELS.fullmatch(label)))
    rows = np.flatnonzero(~is_summary)
    if len(rows) <= FEWEST_OBSERVATIONS:
        return is_summary
    values = frame.to_numpy()[rows]
    for end, others in ((-1, values[:-1]), (0, values[1:])):
        total = np.nansum(others, axis=0)
        # A sum that is no larger than its terms could be matched by chance.
        is_telling = np.abs(total) > np.abs(np.nan_to_num(others)).max(axis=0)
        is_equal = np.abs(values[end] - total) <= _SUM_TOLERANCE * np.abs(total)
        if (is_equal & is_telling).sum() >= 3 and is_equal.sum() >= len(total) - 1:  # An id may be no sum.
            is_summary[rows[end]] = True
    return is_summary


def _holds_ids(name: str, values: Array) -> bool:
    known = values[~np.isnan(values)]
    if (known % 1).any() or len(np.unique(known)) < len(known) or not len(known):
        return False
    # Other names that end so may be those of variables, such as "lipid". Their values must count the rows too.
    counts_rows = np.ptp(known) == len(known) - 1 or bool((np.diff(known) > 0).all())
    return bool(_ID_NAMES.fullmatch(key(name))) or (key(name).endswith("id") and counts_rows)


def _complete_rows(frame: pd.DataFrame, codes: Iterable[object]) -> tuple[pd.DataFrame, Note]:
    texts = cell_texts(codes)
    has_gap = (frame.isna() | frame.isin(numbers(texts))).any(axis=1).to_numpy()
    in_words = ", ".join(["blank", *filter(None, texts)])
    if has_gap.all():
        raise ValueError(
            f"Every row has a missing value ({in_words}). Remove the columns that have the most, or check "
            f"{argument('missing')}."
        )
    text = f"Left out {has_gap.sum():,} of {counted(len(frame), 'row')} for a missing value ({in_words})."
    return frame[~has_gap], Note("missing_rows", text)
