"""From the sums over triangles and squares to one p-value and an outcome.

Every step treats the observed signs as one more sample, which is what makes the p-value valid. So the arrays here have
a row for the observed signs, and then a row for each sample. Column 0 is for triangles, and column 1 for squares.
"""

from typing import NamedTuple

import numpy as np

from ..._inference.outcomes import CONTRADICTED, NOT_SHOWN, UNDETERMINED
from ..._inference.statistics import FEWEST_SAMPLES, LEVEL, THRESHOLD, is_significant, share_at_least
from ..._numerics.arrays import Array

BALANCED = "balanced"  # The tests of balance say this where others say "shown".

# The residuals come from a fit, so sums that are equal in truth differ by a little. They count as equal within this
# many deviations, and a sum can't vary if its deviation is below this much for each square root of a cycle.
_PRECISION = 1e-6


class Decision(NamedTuple):
    outcome: str
    p_value: float
    z: Array  # For triangles and squares, among the observed signs and the samples together.
    p_by_shape: Array  # One-sided, for each of the two alone.
    varies: Array


def decide(sums: Array, n_cycles: Array, use_triangles: bool) -> Decision:
    std = sums.std(axis=0, ddof=1)
    varies = std > _PRECISION * np.sqrt(n_cycles)
    z = np.where(varies, (sums - sums.mean(axis=0)) / np.where(varies, std, 1), 0)
    p_by_shape = np.array([_upper_p(column) for column in z.T])

    triangles = z[:, 0] if use_triangles else np.zeros(len(z))
    squares = z[:, 1]
    # Reversing every sign leaves each square's product as it was, so squares can't tell balance from its opposite.
    # They therefore don't count where the triangles speak against balance.
    statistic = np.where(triangles < -THRESHOLD, triangles, triangles + squares)
    p_value = _upper_p(statistic)

    if len(sums) - 1 < FEWEST_SAMPLES:
        outcome = UNDETERMINED
    elif triangles[0] < 0 and is_significant(_upper_p(np.abs(triangles))):
        outcome = CONTRADICTED
    elif is_significant(p_value):
        outcome = BALANCED
    elif _best_is_common(statistic):
        outcome = UNDETERMINED
    else:
        outcome = NOT_SHOWN
    return Decision(outcome, p_value, z[0], p_by_shape, varies)


def _upper_p(values: Array) -> float:
    return share_at_least(values, values[0] - _PRECISION)


def _best_is_common(statistic: Array) -> bool:
    """Whether so many signings share the highest value that even that value would not be significant."""
    n_at_top = int((statistic >= statistic.max() - _PRECISION).sum())
    return n_at_top > max(2, LEVEL * len(statistic))
