"""Warning of vertices whose names are the same, or differ only in how they were typed."""

import re
import unicodedata

import pandas as pd

from .._base.options import warn
from .._base.text import counted
from .._numerics.arrays import Array

# The marks that word processors put in, and the plain marks that they stand for. Invisible ones are dropped.
_PLAIN_MARKS = str.maketrans(
    {
        "\N{LEFT SINGLE QUOTATION MARK}": "'",
        "\N{RIGHT SINGLE QUOTATION MARK}": "'",
        "\N{LEFT DOUBLE QUOTATION MARK}": '"',
        "\N{RIGHT DOUBLE QUOTATION MARK}": '"',
        "\N{HYPHEN}": "-",
        "\N{EN DASH}": "-",
        "\N{EM DASH}": "-",
        "\N{ZERO WIDTH SPACE}": "",
        "\N{ZERO WIDTH NO-BREAK SPACE}": "",
    }
)
# How a spreadsheet or a data frame respells a whole number: as 7.0, or as 1.2e+11.
_RESPELLED_NUMBER = re.compile(r"\d+\.0+|\d(\.\d+)?e[-+]\d\d?")


def _folded(name: str) -> str:
    """Return a name without what a slip can change: case, Unicode form, curly marks, blanks, a full stop or .0."""
    name = unicodedata.normalize("NFKC", name).translate(_PLAIN_MARKS).casefold()
    name = " ".join(name.split())
    name = name.removesuffix(".")
    if _RESPELLED_NUMBER.fullmatch(name):
        return f"{float(name):.15g}"  # Spreadsheets keep 15 digits.
    return name


def point_out_lookalikes(names: Array) -> None:
    """Warn of names that are nearly the same. They stay as typed, but a slip may have split one vertex in two."""
    # Large networks mostly have whole numbers for names. Folding changes none of those, so we save its time.
    all_characters = "".join(names)
    if all_characters.isascii() and all_characters.isdigit():
        return
    distinct = pd.unique(names)
    folded = pd.Index([_folded(name) for name in distinct], dtype=object)
    repeats = folded[folded.duplicated()]
    if not len(repeats):
        return
    first, second = distinct[folded == repeats[0]][:2]
    warn(
        f"{counted(len(repeats), 'name differs', 'names differ')} from another only in case or spelling, such as "
        f"{first!a:.40} and {second!a:.40}. They are separate vertices: if they shouldn't be, make them agree.",
        UserWarning,
    )


def point_out_repeats(names: Array) -> None:
    """Warn of vertices that have the same name. That can happen in formats that tell vertices apart by number."""
    is_repeat = pd.Index(names, dtype=object).duplicated()
    repeats = names[is_repeat]
    if len(repeats):
        warn(
            f"{counted(len(repeats), 'vertex has', 'vertices have')} the same name as another, such as "
            f"{repeats[0]!r:.40}. They are separate vertices, but tables by name won't tell them apart.",
            UserWarning,
        )
