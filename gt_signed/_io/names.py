"""Names that differ only in how they were typed."""

import re
import unicodedata

import numpy as np
import pandas as pd

from .._core.edges import Array
from .._core.options import warn
from .._core.text import counted

_PLAIN_MARKS = str.maketrans("\u2018\u2019\u201c\u201d\u2010\u2013\u2014", "''\"\"---", "\u200b\ufeff")
_DECIMAL = re.compile(r"\d+\.0+|\d(\.\d+)?e[-+]\d\d?")  # How a spreadsheet or a data frame respells a whole number.


def _folded(name: str) -> str:
    """Return a name without what tells twins apart: case, Unicode form, curly marks, blanks, a full stop or .0."""
    name = " ".join(unicodedata.normalize("NFKC", name).translate(_PLAIN_MARKS).casefold().split()).removesuffix(".")
    return f"{float(name):.15g}" if _DECIMAL.fullmatch(name) else name


def point_out_lookalikes(names: Array) -> None:
    """Names stay as typed, but one vertex split in two by a slip must not pass without a word."""
    everything = "".join(names)
    if everything.isascii() and everything.isdigit():
        return
    distinct = pd.unique(names)
    keys = pd.Index([_folded(name) for name in distinct], dtype=object)
    if keys.has_duplicates:
        first, second = distinct[np.flatnonzero(keys == keys[keys.duplicated()][0])[:2]]
        warn(
            f"{counted(int(keys.duplicated().sum()), 'name differs', 'names differ')} from another only in case or "
            f"spelling, such as {first!a:.40} and {second!a:.40}. They are separate vertices: "
            "if they shouldn't be, make them agree.",
            UserWarning,
        )


def point_out_repeats(names: Array) -> None:
    """For the formats that tell vertices apart by number, and so can give two of them one name."""
    repeated = names[pd.Index(names, dtype=object).duplicated()]
    if len(repeated):
        warn(
            f"{counted(len(repeated), 'vertex has', 'vertices have')} the same name as another, such as "
            f"{repeated[0]!r:.40}. They are separate vertices, but tables by name won't tell them apart.",
            UserWarning,
        )
