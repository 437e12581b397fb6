"""From a table of observations to the variables' vectors.

The chain takes every direction for equally likely. That is true of independent, normal observations of equal spread,
and three steps make it nearly true of others.

1. Each variable is replaced by its normal scores, which takes away skew and heavy tails. A variable that nearly
   always has the same value would stay skewed, so its equal values are ranked at random.
2. Each observation is scaled, which takes away bursts in which all variables swing widely.
3. The cosine transform writes each variable as a sum of waves, whose coefficients are nearly independent even in a time
   series. Slow waves may be much stronger than fast ones, so the chain moves only within a *band*, which is a few waves
   of about the same frequency.
"""

from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.fft import dct
from scipy.stats import chi, norm, rankdata

from ..._base.notes import Note, warned
from ..._base.spelling import argument
from ..._base.text import counted
from ..._io.tables.missing_codes import as_codes, codes_in_variable, in_words
from ..._numerics.arrays import Array
from .variables import FEWEST_OBSERVATIONS, ROUNDING, Variables, check_enough_variables, listed, unit_rows

BAND_WIDTH = 10  # Wider bands would span unequal waves, and narrower ones would leave the chain little room.
_STEEP = 3.0  # If a band has this many times the power of its neighbour, the waves within both are too unequal.
_MOSTLY = 2 / 3  # A variable is lopsided if one value fills more than this share of it.
_JITTER_SEED = 314159  # It is fixed, so that the correlations that are tested depend on the data alone.
_HEAVIEST = 3.0  # No observation is scaled to more than this many times the median weight.
_FAR_OUT = 2.0  # In standard deviations.
_SCALING_ROUNDS = 5  # An outlier spoils the first estimates of the means and variances, so they are made again.


def from_table(frame: pd.DataFrame, independent: bool) -> Variables:
    _check_cells(frame)
    notes = _notes_on_codes(frame)
    is_constant = (frame.max() - frame.min() <= ROUNDING * frame.abs().max()).to_numpy()
    check_enough_variables(int((~is_constant).sum()))
    if is_constant.any():
        text = (
            f"Left out {counted(int(is_constant.sum()), 'constant column')} ({listed(frame.columns[is_constant])}), "
            "since a constant has no correlations."
        )
        notes.append(warned("constant_columns", text))
        frame = frame.loc[:, ~is_constant]

    n_observations, n_variables = frame.shape
    if n_variables > n_observations:
        text = (
            f"The table has more columns than rows. It was taken as {n_variables:,} variables with "
            f"{n_observations:,} observations each. If each row is a variable, it is the wrong way round: transpose it."
        )
        notes.append(warned("wide_table", text))

    series = np.ascontiguousarray(frame.to_numpy().T)
    if independent:
        series = _standardised(series)
    else:
        is_lopsided = _commonest_share(series) > _MOSTLY
        if is_lopsided.any():
            notes.append(_lopsided_note(frame.columns[is_lopsided]))
        series = _evened_out(_standardised(_normal_scores(series, is_lopsided)))
    vectors = dct(series, norm="ortho", axis=1)[:, 1:]  # The first coefficient is the mean, which is 0.
    bands = None if independent else _even_bands(vectors)
    return Variables(frame.columns, vectors, series @ series.T, n_observations, bands, notes)


def _check_cells(frame: pd.DataFrame) -> None:
    if _is_symmetric(frame):
        raise ValueError(
            "This is a symmetric matrix, and not a table of observations. If it holds correlations, say how many "
            f"observations they come from, with {argument('n_observations')}."
        )
    if len(frame) < FEWEST_OBSERVATIONS:
        raise ValueError(
            f"The test needs at least {FEWEST_OBSERVATIONS} observations, and the table has "
            f"{counted(len(frame), 'row')}. Each row is an observation, so transpose it if it is the wrong way round."
        )
    is_missing = ~np.isfinite(frame.to_numpy())
    if is_missing.any():
        raise ValueError(
            f"The table has {counted(int(is_missing.sum()), 'missing or infinite value')}, in "
            f"{is_missing.any(axis=1).sum():,} of its {len(frame):,} rows and in the columns "
            f"{listed(frame.columns[is_missing.any(axis=0)])}. All correlations must come from the same observations, "
            f"so remove those rows or those columns.{_how_to_leave_out(['NA'])}"
        )


def _notes_on_codes(frame: pd.DataFrame) -> list[Note]:
    """Warn of values such as 99, which may stand for a missing answer."""
    found = {name: codes_in_variable(frame[name].to_numpy()) for name in frame.columns}
    names = [name for name, codes in found.items() if len(codes)]
    if not names:
        return []
    codes = as_codes(np.unique(np.concatenate(list(found.values()))))
    subject = "The value {} stands" if len(codes) == 1 else "The values {} stand"
    text = (
        f"{subject.format(in_words(codes))} apart from the others in {counted(len(names), 'variable')} "
        f"({listed(names)}). Surveys use such codes for a missing answer. They were tested as answers, which can hide "
        f"balance or fake it. If they are codes, remove their rows.{_how_to_leave_out(codes)}"
    )
    return [warned("missing_codes", text)]


def _how_to_leave_out(codes: list[object]) -> str:
    return f" {argument('missing', codes)} leaves out those rows."


def _is_symmetric(frame: pd.DataFrame) -> bool:
    n_rows, n_columns = frame.shape
    if n_rows != n_columns or frame.empty:
        return False
    values = frame.to_numpy()
    return bool(np.allclose(values, values.T, rtol=1e-5, atol=0, equal_nan=True))


def _standardised(series: Array) -> Array:
    """Return each row with mean 0 and length 1."""
    series = series / np.abs(series).max(axis=1, keepdims=True)  # Now no square overflows, whatever the unit was.
    return unit_rows(series - series.mean(axis=1, keepdims=True))


def _commonest_share(series: Array) -> Array:
    """Return the share of each row that equals its median. A value that fills over half of a row is the median."""
    return (series == np.median(series, axis=1, keepdims=True)).mean(axis=1)


def _lopsided_note(names: pd.Index) -> Note:
    text = (
        f"One value fills over two thirds of the observations in {counted(len(names), 'variable')} "
        f"({listed(names)}). There, equal values were ranked in a fixed random order. That keeps the test valid, but "
        "it shrinks those variables' correlations, so balance among them is harder to show."
    )
    return Note("lopsided", text)


def _normal_scores(series: Array, is_lopsided: Array) -> Array:
    """Replace the k-th smallest value of each row by the k-th smallest that normal noise would have."""
    ranks = rankdata(series, axis=1)
    jitter = np.random.default_rng(_JITTER_SEED).random(ranks[is_lopsided].shape)
    ranks[is_lopsided] = rankdata(ranks[is_lopsided] + jitter / 2, axis=1)  # Different ranks are at least 1 apart.
    return norm.ppf((ranks - 0.5) / series.shape[1])


def _evened_out(series: Array) -> Array:
    """Scale each observation, so that the spreads are those of normal noise. `series` has a row for each variable.

    The observation with the k-th smallest spread gets the k-th smallest spread that noise would have. Making all
    spreads equal would leave the data more even than noise is, and so less balanced than the samples.
    """
    n_variables, n_observations = series.shape
    weights = np.ones(n_observations)
    heaviest = _heaviest_weights(series)
    scaled = series
    for _ in range(_SCALING_ROUNDS):
        spreads = _spreads(scaled)
        has_spread = spreads > ROUNDING
        # Rounding lets equal observations share a rank, whatever the last digits of their spreads are.
        ranks = rankdata(spreads.round(10))
        wanted = chi.ppf((ranks - 0.5) / n_observations, n_variables - 1)
        if has_spread.any():
            factors = wanted[has_spread] / spreads[has_spread]
            weights[has_spread] *= factors / np.median(factors)
            weights = np.minimum(weights, heaviest * np.median(weights))
        means = series @ weights / weights.sum()
        scaled = unit_rows((series - means[:, None]) * weights)
    return scaled


def _heaviest_weights(series: Array) -> Array:
    """Return a limit for each observation's weight, as a multiple of the median weight.

    An observation in which all variables are alike, such as a row of "no" answers, has almost no spread. Without a
    limit it would grow until it made all variables correlate. So no weight may carry its sum far out.
    """
    sums = np.abs(series.sum(axis=0))
    far_out = _FAR_OUT * np.sqrt(np.mean(sums**2))
    return np.clip((far_out + ROUNDING) / (sums + ROUNDING), 1, _HEAVIEST)


def _spreads(series: Array) -> Array:
    """Return each observation's spread across the variables, without the part that follows their sum.

    The chain keeps that part as it is, so it need not be even.
    """
    common = unit_rows(series.sum(axis=0, keepdims=True))
    rest: Array = series - (series @ common.T) * common
    has_rest = np.linalg.norm(rest, axis=1) > np.sqrt(ROUNDING)
    return np.linalg.norm(unit_rows(rest[has_rest]), axis=0)


def _even_bands(vectors: Array) -> list[slice]:
    """Cut the coefficients into bands, and return those in which the power changes slowly. The others will not move.

    The power of a band is the mean square of its coefficients. It changes fast among the slowest waves of a trend, and
    at the edges of a filter. The chain keeps each band's power, so choosing by it does not bias the test.
    """
    n_coefficients = vectors.shape[1]
    n_bands = max(1, round(n_coefficients / BAND_WIDTH))
    bounds = np.arange(n_bands + 1) * n_coefficients // n_bands
    bands = [slice(int(start), int(stop)) for start, stop in pairwise(bounds)]
    power = np.array([np.mean(vectors[:, band] ** 2) for band in bands])

    steep_step = np.maximum(power[:-1], power[1:]) > _STEEP * np.minimum(power[:-1], power[1:])
    is_steep = np.zeros(n_bands, bool)
    is_steep[:-1] |= steep_step
    is_steep[1:] |= steep_step
    return [band for band, steep in zip(bands, is_steep, strict=True) if not steep]
