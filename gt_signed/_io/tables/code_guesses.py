"""What the values in a column of signs might mean, when they are neither signed numbers nor the usual words."""

import numpy as np
import pandas as pd

from ..._numerics.arrays import Array
from ..errors import Guess
from .grid import cell_text
from .missing_codes import USUAL_CODES, as_codes, in_words
from .numerals import numbers, plain
from .words import likely_sign

_FEW_VALUES = 3
_MAIN_SHARE = 0.75  # If two values fill this share of the cells, the others are probably abstentions and the like.
_MAX_WORDS = 50  # A column with more distinct words holds names or remarks.
_SCALE_ENDS = (3, 4, 5, 6, 7, 8, 9, 10)  # Short rating scales start at 0 or 1, and end at one of these.
_THERMOMETER_END = 100


def code_guesses(values: Array, counts: Array) -> list[Guess]:
    """Return the likely meanings of a column's distinct values. `counts` says how often each occurs."""
    number = numbers(values)
    if np.isnan(number).any():
        return _word_guesses(values, counts)
    if not np.isfinite(number).all():
        return []
    count_of = pd.Series(counts).groupby(number).sum()
    return [*_two_code_guesses(count_of), *_scale_guesses(count_of.index.to_numpy())]


def _sides(positive: list[object], negative: list[object]) -> Guess:
    verb = "is" if len(positive) == 1 else "are"
    condition = f"{in_words(positive)} {verb} positive and {in_words(negative)} negative"
    return Guess((condition,), {"positive": positive, "negative": negative})


def _either_way(first: object, second: object) -> list[Guess]:
    return [_sides([first], [second]), _sides([second], [first])]


def _word_guesses(values: Array, counts: Array) -> list[Guess]:
    # Codes match in any letter case, so the cases are counted together.
    words = [plain(cell_text(value)) for value in values]
    count_of = pd.Series(counts).groupby(words, sort=False).sum().sort_values(ascending=False, kind="stable")
    if not 2 <= len(count_of) <= _MAX_WORDS:
        return []
    positive = [word for word in count_of.index if likely_sign(word) > 0]
    negative = [word for word in count_of.index if likely_sign(word) < 0]
    unknown = [word for word in count_of.index if likely_sign(word) == 0]
    if positive and negative:
        return [_sides(positive, negative)]
    if positive or negative:
        return [_sides(positive or [word], negative or [word]) for word in unknown[:2]]
    if len(count_of) <= _FEW_VALUES or count_of.iloc[:2].sum() >= _MAIN_SHARE * count_of.sum():
        return _either_way(*unknown[:2])
    return []


def _two_code_guesses(count_of: pd.Series) -> list[Guess]:
    """Guess that two numbers stand for the signs, as 1 and 2 do, or 1 for yea and 6 for nay."""
    if list(count_of.index) == [0, 1]:
        return [Guess(("0 is a negative tie, and not the lack of a tie",), {"positive": [1], "negative": [0]})]
    answers = count_of.drop([0, *USUAL_CODES], errors="ignore")
    if len(answers) < 2:
        return []
    main = answers.nlargest(2)
    low, high = sorted(main.index)
    # On a longer rating scale, the two commonest answers are neighbours.
    stand_out = main.sum() >= _MAIN_SHARE * answers.sum() and high - low > 1
    if len(answers) <= _FEW_VALUES or stand_out:
        return _either_way(*as_codes(np.array([low, high])))
    return []


def _scale_guesses(levels: Array) -> list[Guess]:
    """Guess that some sorted numbers are ratings, whose neutral point lies halfway between the ends of their scale."""
    if len(levels) < _FEW_VALUES or levels[0] < 0:
        return []
    start = 0 if levels[0] == 0 else 1
    end = _scale_end(levels)
    if end is None:
        return []
    if end == _THERMOMETER_END:
        start = 0

    # A scale such as 1 to 5 is the commoner, so beside an odd end a 0 may well be no rating at all.
    starts = [1, 0] if start == 0 and end % 2 else [start]
    guesses = []
    for first in starts:
        [midpoint] = as_codes(np.array([(first + end) / 2]))
        condition = f"the ratings run from {first} for hostile to {end} for friendly"
        guesses.append(Guess((condition,), {"midpoint": midpoint}))
    if start == 1 and end != _THERMOMETER_END and (levels % 1 == 0).all():  # The scale may run the other way.
        middle = (start + end) / 2
        scale = levels[levels <= end]
        if (scale < middle).any() and (scale > middle).any():
            guesses.append(_sides(as_codes(scale[scale < middle]), as_codes(scale[scale > middle])))
    return guesses


def _scale_end(levels: Array) -> int | None:
    """Return the top of the rating scale that some sorted numbers come from, or None if they seem to be no ratings."""
    is_code = np.isin(levels, USUAL_CODES)
    if levels[~is_code].max(initial=0) == _THERMOMETER_END:
        return _THERMOMETER_END
    # The scale is the run of values without a gap. Only codes for missing answers may follow it.
    gaps = np.flatnonzero(np.diff(levels) > 1)
    n_in_scale = gaps[0] + 1 if len(gaps) else len(levels)
    end = levels[n_in_scale - 1]
    if n_in_scale >= _FEW_VALUES and end in _SCALE_ENDS and is_code[n_in_scale:].all():
        return int(end)
    return None
