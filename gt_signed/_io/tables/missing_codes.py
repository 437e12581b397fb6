"""Noticing a survey's codes for "no answer". They are numbers such as 9, 99 or -9, so they would pass for ties.

The other values are the *scale*. We ask only about the usual codes, and only if they stand apart from the scale. So 9
is suspect beside -1 and 1, but not among the ratings from -10 to 10.
"""

import numpy as np

from ..._base.options import warn
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import Guess, UnclearTable
from ..options import Options
from ..reading import current, say
from .grid import cell_text

# 9 and 10 are RSiena's codes for "no answer" and "not there". The rest follow the habits of SPSS and of large surveys.
_SMALL_CODES = (-9, -8, 9, 10)
_RARE_CODES = (-7, 7, 8, 11)  # These mostly come along with the others.
_LARGE_SIZES = (66, 77, 88, 96, 97, 98, 99, 666, 777, 888, 996, 997, 998, 999, 8888, 9997, 9998, 9999, 99999, 999999)
USUAL_CODES = (*_SMALL_CODES, *_RARE_CODES, *_LARGE_SIZES, *[-size for size in _LARGE_SIZES])

# A value's *size* is its distance from the neutral point. A code stands apart if its size exceeds all those of the
# scale both by this difference and by this factor.
_MIN_GAP = 2
_MIN_RATIO = 1.6
_LARGE_RATIO = 3  # A code of two digits or more must exceed the scale by this factor.
_SHORT_SCALE = 5  # Beside a scale that reaches further, a small code is just another value.
_MAX_CODES = 4
_FEW_CELLS = 2  # So few cells could be the tail of a distribution.
_SHORT_TAIL = 3  # A scale that ends below this size has no tail.


def as_codes(numbers: Array) -> list[object]:
    """Return numbers as a user would type them, without a needless ".0"."""
    return [int(number) if number == int(number) else float(number) for number in numbers]


def in_words(values: list[object]) -> str:
    """Write values as "8, 9 and 10"."""
    texts = [repr(value) for value in values]
    if len(texts) == 1:
        return texts[0]
    return f"{', '.join(texts[:-1])} and {texts[-1]}"


def codes_apart(numbers: Array, counts: Array, neutral: float = 0) -> Array:
    """Return those of the numbers that are usual codes and stand apart from the rest. `counts` says how often each is.

    The same number may come twice, as it does if a file has both "9" and "9.0".
    """
    found = [_far_codes(numbers, counts, neutral), _negative_codes(numbers, counts, neutral)]
    if neutral > 0:
        found.append(_codes_past_the_end(numbers, neutral))
    return np.unique(np.concatenate(found))


def codes_in_variable(values: Array) -> Array:
    """Return the usual codes that stand apart in one variable, whose neutral point nobody has given.

    A table has many variables, so a code must fill several cells to count.
    """
    numbers, counts = np.unique(values, return_counts=True)
    # A scale such as 1 to 7 has no gaps, and its neutral point is its middle. Values that start at 0 are often counts.
    scale = numbers[numbers == 1 + np.arange(len(numbers))]
    neutral = float(scale.mean()) if numbers[0] == 1 else 0.0
    codes = codes_apart(numbers, counts, neutral)
    is_code = np.isin(numbers, codes) & np.isin(numbers, USUAL_CODES)
    return numbers[is_code] if counts[is_code].max(initial=0) > _FEW_CELLS else numbers[:0]


def _negative_codes(numbers: Array, counts: Array, neutral: float) -> Array:
    """Return the negative numbers if they seem to be codes beside a scale that has none, such as 1 to 7."""
    is_negative = numbers < 0
    ratings = numbers[~is_negative]
    if neutral > 0 and len(ratings):
        return numbers[is_negative & (neutral - numbers > ratings.max() - neutral)]
    are_usual = np.isin(numbers[is_negative], USUAL_CODES).all()
    is_scale = np.isin((1, 2, 3), ratings).all() or (ratings == 50).any()
    if are_usual and is_scale and counts[is_negative].sum() > _FEW_CELLS:
        return numbers[is_negative]
    return numbers[:0]


def _codes_past_the_end(numbers: Array, midpoint: float) -> Array:
    """Return the usual codes that lie beyond a scale with this midpoint, as 8 and 9 do beyond 1 to 7."""
    is_usual = np.isin(numbers, USUAL_CODES)
    is_past_any_end = numbers > 2 * midpoint  # A scale that starts at 0 ends there.
    is_full_scale = np.isin((6, 7, 8, 9, 10), numbers).all()
    if is_full_scale or not is_past_any_end.any() or not is_usual[is_past_any_end].all():
        return numbers[:0]
    could_end_there = (numbers == 0).any() or not (numbers == 2 * midpoint + 1).any()
    return numbers[is_past_any_end if could_end_there else is_usual & (numbers >= 2 * midpoint)]


def _far_codes(numbers: Array, counts: Array, neutral: float) -> Array:
    """Return the usual codes that lie much further from the neutral point than the scale reaches."""
    is_usual = np.isin(numbers, USUAL_CODES)
    sizes = np.abs(numbers - neutral)
    # Try the usual codes from the smallest on. All values of that size or more must be usual codes too.
    for least in np.unique(sizes[is_usual]):
        is_code = sizes >= least
        if is_usual[is_code].all() and _stand_apart(numbers, sizes, counts, is_code):
            return numbers[is_code]
    return numbers[:0]


def _stand_apart(numbers: Array, sizes: Array, counts: Array, is_code: Array) -> bool:
    scale = sizes[~is_code]
    if not scale.any() or counts[~is_code].sum() < 2:  # One cell shows no scale.
        return False
    scale_end = scale.max()
    nearest = sizes[is_code].min()
    if np.abs(numbers[is_code]).min() >= min(_LARGE_SIZES):
        return bool(nearest >= _LARGE_RATIO * scale_end)
    if scale_end > _SHORT_SCALE or nearest < scale_end + _MIN_GAP or nearest < _MIN_RATIO * scale_end:
        return False
    if len(np.unique(numbers[is_code])) > _MAX_CODES:
        return False
    if scale[scale > 0].min() > 1:  # Values such as -5, 5 and 10 are a scale with long steps.
        return False

    # Counts of events thin out towards their largest values, and leave gaps there.
    codes_are_few = counts[is_code].max() <= _FEW_CELLS
    scale_thins_out = scale_end >= _SHORT_TAIL and counts[sizes == scale_end].sum() <= _FEW_CELLS
    only_rare_codes = np.isin(numbers[is_code], _RARE_CODES).all()
    lie_on_both_sides = numbers[is_code].min() < 0 < numbers[is_code].max() and scale_end >= _SHORT_TAIL
    return not (codes_are_few and (scale_thins_out or only_rare_codes or lie_on_both_sides))


def check_missing_codes(numbers: Array, counts: Array, options: Options, is_matrix: bool = False) -> None:
    """Ask whether some values mean "no answer". If the user has named other codes already, only warn.

    `numbers` has a column's distinct values, with NaN for words and for what is known to be missing.
    """
    if options.missing is not None and not options.missing_codes:  # The user has said that there are none.
        return
    occurs = np.isfinite(numbers) & (counts > 0)
    numbers = numbers[occurs]
    counts = counts[occurs]
    suspects = codes_apart(numbers, counts, options.midpoint or 0)
    scale = numbers[~np.isin(numbers, suspects)]
    if not len(scale):
        return
    zero_is_doubtful = _zero_is_doubtful(scale, options, is_matrix)
    if not len(suspects) and not zero_is_doubtful:
        return

    findings = []
    if len(suspects):
        subject = "The value {} stands" if len(suspects) == 1 else "The values {} stand"
        low = cell_text(scale.min())
        high = cell_text(scale.max())
        others = f"are all {low}" if low == high else f"run from {low} to {high}"
        findings.append(
            f"{subject.format(in_words(as_codes(suspects)))} apart from the others, which {others}. "
            "Surveys use such codes for a missing answer."
        )
    if zero_is_doubtful:
        findings.append("A 0 could be the lowest rating, or could mean that there is no rating.")
    finding = " ".join(findings)

    # Advice that we try must settle all the codes, since nobody sees its warnings.
    if options.missing is None or (current().is_trial and len(suspects)):
        raise UnclearTable(
            f"{finding} List the codes in {argument('missing')}, or pass {argument('missing', [])} if there are none.",
            _guesses(options.missing_codes, as_codes(suspects), zero_is_doubtful),
        )
    caution = f"{finding} Such values were read as ties. If they are none, add them to {argument('missing')}."
    say(caution)
    warn(caution, UserWarning)


def _zero_is_doubtful(scale: Array, options: Options, is_matrix: bool) -> bool:
    """Whether a midpoint would turn into the most hostile ties the zeros that may stand for no tie."""
    if options.midpoint is None or options.midpoint <= 0 or scale.min() != 0:
        return False
    # The scale from 1 to 5 has its middle at 3. A scale that starts at 0 would then reach 6.
    return is_matrix or bool(scale.max() < 2 * options.midpoint)


def _guesses(known: list[object], codes: list[object], zero_is_doubtful: bool) -> list[Guess]:
    def no_answer(values: list[object]) -> str:
        return f"{in_words(values)} {'means' if len(values) == 1 else 'mean'} no answer"

    if not zero_is_doubtful:
        return [Guess((no_answer(codes),), {"missing": [*known, *codes]})]
    with_zero = Guess((no_answer([0, *codes]),), {"missing": [*known, 0, *codes]})
    conditions = ("0 is the lowest rating", no_answer(codes)) if codes else ("0 is the lowest rating",)
    return [with_zero, Guess(conditions, {"missing": [*known, *codes]})]
