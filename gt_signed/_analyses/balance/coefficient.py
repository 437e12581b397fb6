"""The balance coefficient: how much balance there is, from 0 for chance to 1 for perfect balance.

Call the product of a cycle's residuals P. The *raw* value is sum(P) / sum(|P|), which is 1 if every cycle is balanced.
The coefficient moves the raw value's mean under the null, its *centre*, to 0.

The interval asks how much the value would differ in another network of the same kind. A cycle's *influence* is how far
it pulls the raw value, and cycles that share a vertex may pull together. docs/methods.md has the formulas.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ..._base.text import two_places
from ..._graph.edges import Edges
from ..._graphlets.cycle_moments import CycleMoments
from ..._inference.statistics import FEWEST_SAMPLES, LEVEL
from ..._numerics.arrays import Array

TRIANGLES = "triangles"
SQUARES = "squares"
EDGES_IN = {TRIANGLES: 3, SQUARES: 4}
COLUMNS = ["coefficient", "low", "high"]

# An interval needs so many free cycles. They may all hang on a few signs, so it also needs the coefficient to vary
# under the null no more than that of so many independent cycles.
FEWEST_CYCLES = 20
_FEWEST_INDEPENDENT_CYCLES = 10
_FEWEST_DEGREES_OF_FREEDOM = 3
_ROUNDING = 1e-9  # A raw value that is this near to 1 or -1 is exactly that.


@dataclass(frozen=True, eq=False)
class Estimate:
    """The coefficient of one shape of cycle, and all that an interval or a comparison needs."""

    shape: str
    negative_share: float  # Of all ties.
    raw: float = math.nan
    centre: float = math.nan
    n_by_chance: float = math.nan  # How many independent cycles would vary as much as the null's samples do.
    n_effective: float = math.nan  # The same for the network as it is. It is NaN if there is no interval.
    n_samples: float = math.nan  # The effective number from which the centre was taken.
    influence: pd.Series | None = None  # The sum of the influences at each vertex that has any, by its number or name.
    parts: Array | None = None  # Of the value, by vertex. Each cycle shares its part equally among its vertices.

    @property
    def has_interval(self) -> bool:
        return not math.isnan(self.n_effective)

    @property
    def value(self) -> float:
        return self._centred(self.raw)

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's interval for the raw value, which stays between -1 and 1. Its ends are centred as the value is."""
        k = self._pull
        half = math.sqrt(k * (1 - self.raw**2) + k**2)
        return self._centred((self.raw - half) / (1 + k)), self._centred(min((self.raw + half) / (1 + k), 1))

    @property
    def error(self) -> float:
        """The standard error of the value. It is taken at the interval's middle, so that 1 is not taken as certain."""
        middle = self.raw / (1 + self._pull)
        return math.sqrt((1 - middle**2) / self.n_effective) / (1 - self.centre)

    @property
    def sampling_error(self) -> float:
        """How much the value would differ with another seed, through its centre."""
        return (1 - self.raw) / (1 - self.centre) ** 2 / math.sqrt(self.n_by_chance * self.n_samples)

    @property
    def _pull(self) -> float:
        """How strongly Wilson's interval leans towards 0."""
        if self.influence is None:
            return math.nan
        return critical_t(degrees_of_freedom(self.influence.to_numpy())) ** 2 / self.n_effective

    def _centred(self, raw: float) -> float:
        return (raw - self.centre) / (1 - self.centre)

    def by_name(self, names: Array) -> "Estimate":
        """Return the same with its influences under the vertices' names, by which networks share people."""
        if self.influence is None:
            return self
        return replace(self, influence=self.influence.groupby(names[self.influence.index.to_numpy()]).sum())


def degrees_of_freedom(influence: Array) -> float:
    """A few hubs may carry most of a variance, which is then about as uncertain as if it came from them alone."""
    if not influence.any():
        return _FEWEST_DEGREES_OF_FREEDOM
    squares = (influence / np.abs(influence).max()) ** 2
    return max(_FEWEST_DEGREES_OF_FREEDOM, 1.5 * squares.sum() ** 2 / (squares**2).sum())


def critical_t(freedom: float) -> float:
    return float(stdtrit(freedom, 1 - LEVEL / 2))


def estimate(
    shape: str, free: Edges, moments: CycleMoments, samples: Array, ess: float, negative_share: float
) -> Estimate:
    """Return the coefficient from the observed sums over the `free` ties, and the samples' sums of P.

    `ess` is the effective number of those samples, which is NaN if they can't vary.
    """
    if math.isnan(ess):
        return Estimate(shape, negative_share)
    raw = moments.products / moments.sizes
    if 1 - abs(raw) < _ROUNDING:
        raw = math.copysign(1, raw)
    # Summing |P| in every sample would double the work. Its mean under plain STP stands in for those sums.
    by_chance = samples / moments.typical_sizes
    centre = float(by_chance.mean())
    if centre >= 1 - _ROUNDING:
        return Estimate(shape, negative_share)
    by_edge = (moments.products_by_edge - centre * moments.sizes_by_edge) / (moments.sizes * (1 - centre))
    found = Estimate(shape, negative_share, raw, centre, parts=free.degree(by_edge) / (2 * EDGES_IN[shape]))
    if moments.n_cycles < FEWEST_CYCLES or len(samples) < FEWEST_SAMPLES or np.ptp(by_chance) == 0:
        return found

    n_by_chance = n_effective = float(1 / by_chance.var(ddof=1))
    if n_by_chance * (1 - centre) ** 2 < _FEWEST_INDEPENDENT_CYCLES:
        return found
    by_vertex = np.zeros(free.n)
    if abs(raw) < 1:
        variance, by_vertex = _variance(EDGES_IN[shape], free, moments, raw)
        n_effective = min(n_by_chance, (1 - raw**2) / variance)
    influence = pd.Series(by_vertex)[by_vertex != 0]
    return replace(found, n_by_chance=n_by_chance, n_effective=n_effective, n_samples=ess, influence=influence)


def _variance(length: int, free: Edges, moments: CycleMoments, raw: float) -> tuple[float, Array]:
    """Return the variance of the raw value, and the sum of the influences at each vertex.

    The variance is the sum of the product of two influences, over all pairs of cycles that touch. A pair counts once if
    we add it for each vertex that it shares, take it away for each edge, and add it once more if it is one cycle twice.
    Two squares that touch in two separate places count twice, which errs on the safe side.
    """
    by_edge = (moments.products_by_edge - raw * moments.sizes_by_edge) / moments.sizes
    by_vertex = free.degree(by_edge) / 2  # A cycle has two edges at each of its vertices.
    alone = ((1 + raw**2) * moments.squares - 2 * raw * moments.signed_squares) / moments.sizes**2
    sharing_a_vertex = (by_vertex**2).sum() - (by_edge**2).sum() + alone
    sharing_an_edge = (by_edge**2).sum() - (length - 1) * alone  # A steadier floor where the vertices are few.
    return float(max(sharing_a_vertex, sharing_an_edge, alone, _ROUNDING**2)), by_vertex


def basis_of(estimates: dict[str, Estimate], use_triangles: bool) -> str:
    """Return the shape that the coefficient rests on: the triangles, unless only the squares can speak."""
    triangles = estimates[TRIANGLES]
    squares = estimates[SQUARES]
    if not use_triangles or (squares.has_interval and not triangles.has_interval):
        return SQUARES
    return SQUARES if math.isnan(triangles.raw) and not math.isnan(squares.raw) else TRIANGLES


def with_interval(value: float, interval: tuple[float, float]) -> str:
    """Write a coefficient or a difference as "0.49 (95% interval 0.14 to 0.74)"."""
    low, high = interval
    if math.isnan(value):
        return "not known"
    if math.isnan(low):
        return f"{two_places(value)} (without an interval)"
    return f"{two_places(value)} (95% interval {two_places(low)} to {two_places(high)})"


def coefficient_columns(estimates: Mapping[Any, Estimate]) -> pd.DataFrame:
    """Return the columns in which every table gives a coefficient, with a row for each estimate."""
    rows = [(each.value, *each.interval) for each in estimates.values()]
    return pd.DataFrame(rows, pd.Index(list(estimates), tupleize_cols=False), COLUMNS, dtype=float)


def for_reading(effects: pd.DataFrame) -> pd.DataFrame:
    """Return a table of coefficients with short columns, and with its networks' names as text."""
    shown = effects.drop(columns="basis").round(dict.fromkeys(COLUMNS, 2))
    shown["negative_share"] = ["-" if math.isnan(share) else f"{share:.0%}" for share in shown["negative_share"]]
    shown = shown.rename(columns={"negative_share": "negative", "p_value": "p"})
    return shown.set_axis([str(name) for name in effects.index])
