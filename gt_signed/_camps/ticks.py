"""Sizes as whole numbers of a tiny *tick*, so that the sums behind a lower bound have no rounding error."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._graph.edges import Edges
from .._numerics.arrays import Array

_BITS = 50  # All sizes add up to fewer than 2^50 ticks. Floats hold whole numbers exactly up to 2^53.
_MOST_UNITS = 2.0**40  # A unit is of use only if it has many ticks.
_MOST_DECIMALS = 6
_ROUNDING = 1e-14  # The relative error that a size may have from being written as a float.
_NEGLIGIBLE_GAP = 1e-9  # As a share of the upper bound. It applies only to sizes that have no unit.
_SOLVER_UNITS = 2.0**20  # For such sizes, the solver sees an upper bound of about this much.


@dataclass(frozen=True)
class Ticks:
    """A graph whose weights are in ticks, and the way back.

    Often all sizes are multiples of one *unit*, such as 1 or 0.01. Then so is the index, and a lower bound can be
    rounded up to the next multiple. Other sizes are rounded down to whole ticks, which can only lower the index.
    """

    edges: Edges
    unit: float | None
    exponent: int  # The unit, or else a size of 1, has 2^exponent ticks.

    def size(self, ticks: float) -> float:
        return math.ldexp(ticks, -self.exponent) * (1.0 if self.unit is None else self.unit)

    def lower_bound(self, lower_ticks: float, upper: float) -> float:
        """Turn a lower bound into a size. It is exactly `upper`, the cost of some split, if that split is the best."""
        if self.unit is None:
            lower = self.size(lower_ticks)
            return upper if upper - lower <= _NEGLIGIBLE_GAP * upper else lower
        n_units = math.ceil(math.ldexp(lower_ticks, -self.exponent))
        return upper if n_units >= round(upper / self.unit) else n_units * self.unit

    def slack(self, upper_ticks: float) -> float:
        """Return a gap in ticks that is surely small enough for `lower_bound` to close."""
        if self.unit is None:
            return _NEGLIGIBLE_GAP * upper_ticks / 2
        return math.ldexp(0.99, self.exponent)

    def solver_unit(self, upper_ticks: float) -> float:
        if self.unit is None:
            return upper_ticks / _SOLVER_UNITS
        return math.ldexp(1, self.exponent)


def in_ticks(edges: Edges) -> Ticks:
    sizes = np.abs(edges.values)
    unit = _common_unit(sizes)
    if unit is not None:
        sizes = np.round(sizes / unit)
    _, bits_of_total = math.frexp(sizes.sum())
    exponent = _BITS - bits_of_total
    weight = edges.sign * np.floor(np.ldexp(sizes, exponent))
    return Ticks(replace(edges, weight=weight), unit, exponent)


def _common_unit(sizes: Array) -> float | None:
    """Return the largest unit found among the multiples of the smallest size and of 1, 0.1, 0.01 and so on."""
    distinct = np.unique(sizes)
    for candidate in (distinct[0], *(10.0**-decimals for decimals in range(_MOST_DECIMALS + 1))):
        if sizes.sum() / _MOST_UNITS > candidate:
            continue
        multiples = distinct / candidate
        whole = np.round(multiples)
        if (np.abs(multiples - whole) <= _ROUNDING * multiples).all():
            return float(candidate * np.gcd.reduce(whole.astype(np.int64)))
    return None
