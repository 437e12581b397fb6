"""z, p-values, and how certain they are."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._core.describe import z_scores
from .._core.edges import Array

_TIE = 1e-9  # Distances from the mean that agree to this relative precision are equal.


class Scores(NamedTuple):
    mean: Array
    std: Array
    z: Array
    p_value: Array
    p_adjusted: Array


def _unit(samples: pd.DataFrame) -> Array:
    """Return for each column a power of two near its largest value. In that unit no square overflows or vanishes."""
    return np.asarray(np.ldexp(0.5, np.frexp(samples.abs().max().fillna(0).to_numpy(float))[1]))


def score(
    observed: Array, samples: Array, exact_mean: "Array | None" = None, exact_std: "Array | None" = None
) -> Scores:
    """Compare observed values with samples[sample, column]. NaN samples are left out; a NaN `exact_std` is none.

    Exact moments go with integer counts only.
    """
    origin, unit = observed, np.ones(len(observed))  # Subtracting first keeps large integers exact.
    if observed.dtype.kind == "f":  # What differs only by rounding is the same value, or noise would get a z.
        samples = np.where(np.abs(samples - observed) <= 1e-13 * np.abs(observed), observed, samples)
        origin, unit = np.zeros(len(observed)), _unit(pd.DataFrame(samples))
    shifts, seen = pd.DataFrame((samples - origin) / unit), (observed - origin) / unit
    low, high, count = shifts.min().to_numpy(), shifts.max().to_numpy(), shifts.count().to_numpy()
    constant = low == high
    std = np.where(constant & (count > 1), 0, shifts.std())
    centre = np.where(constant, low, shifts.mean())  # The mean, less the origin.
    mean = origin + centre * unit
    if exact_mean is not None:
        rounding = 1e-13 * exact_mean.max(initial=0)
        settled = constant & (np.abs(exact_mean - mean) <= rounding)
        if exact_std is not None:
            std = np.where(np.isnan(exact_std), std, np.where(settled & (exact_std**2 <= rounding), 0, exact_std))
        mean = np.where(settled, mean, exact_mean)
        # Samples that all equal the observed count are no evidence against it, though a rare event that none of them
        # showed may put the exact mean a little to one side. Dividing that by their zero spread would give infinity.
        centre = np.where(settled | (std == 0), centre, exact_mean - observed)

    z = z_scores(seen - centre, std)
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = np.abs(shifts.to_numpy() - centre)
        sample_z = np.where(std > 0, distance / std, 0)
    p_value = ((distance >= np.abs(seen - centre) * (1 - _TIE)).sum(axis=0) + 1) / (count + 1)
    largest = np.nan_to_num(sample_z).max(axis=1)
    p_adjusted = ((largest[:, None] >= np.nan_to_num(np.abs(z)) * (1 - _TIE)).sum(axis=0) + 1) / (len(samples) + 1)
    return Scores(mean, std * unit, z, np.where((count > 0) & ~np.isnan(seen), p_value, np.nan), p_adjusted)


def effective_sizes(samples: pd.DataFrame, length: int) -> pd.Series:
    """Return each column's effective sample size, for rows that form independent chains of the given length.

    Autocorrelations are taken about the mean of all chains, so chains stuck in different places count as correlated.
    They are summed in pairs while those stay positive and fall (Geyer 1992). A column that never varies gets NaN.
    """
    n, width = samples.shape
    chains = np.zeros((-(-n // length) * length, width))
    chains[:n] = ((samples - samples.mean()) / _unit(samples)).fillna(0)
    chains = chains.reshape(-1, length, width)
    covariance = np.array([(chains[:, lag:] * chains[:, : length - lag]).sum(axis=(0, 1)) for lag in range(length)])
    varies = (samples.max() > samples.min()).to_numpy()
    pairs = (covariance[0::2] + covariance[1::2]) / np.where(varies, covariance[0], 1)
    time = 2 * np.minimum.accumulate(np.maximum(pairs, 0), axis=0).sum(axis=0) - 1
    return pd.Series(np.where(varies, samples.count() / np.maximum(time, 1), np.nan), samples.columns, name="ess")


def z_errors(table: pd.DataFrame, samples: pd.DataFrame, chain: "int | None") -> pd.Series:
    """Return how much each z would vary from seed to seed. `chain` is the length of the samples' chains, if any.

    A sample that lies u deviations from the mean moves z by u through an estimated mean, and by z (u^2 - 1) / 2
    through an estimated deviation. A mean or deviation that is not the samples' own was exact, and adds nothing.
    """
    shifts = (samples - table["observed"]).astype(float)
    centre, std, z = shifts.mean(), shifts.std(), table["z"]
    u = (shifts - centre) / std.where(std > 0)
    influence = u * np.isclose(table["observed"] + centre, table["mean"], rtol=1e-14, atol=0)
    influence += (u**2 - 1) * (z / 2 * np.isclose(std, table["std"], rtol=1e-9, atol=0))
    size = len(samples) if chain is None else effective_sizes(influence, chain).fillna(len(samples))
    error = influence.std() / np.sqrt(size)
    return error.mask((std == 0) & (table["std"] > 0), 0).where(np.isfinite(z)).rename("z_error")
