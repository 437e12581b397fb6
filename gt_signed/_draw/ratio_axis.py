"""An axis for how often something occurs against chance, which reads "half as often" and "twice as often".

A ratio lies at its logarithm to the base 2, so that half and twice are equally far from chance. A ratio of 0 has no
logarithm. It gets a place of its own at the low end, which reads "never".
"""

from dataclasses import dataclass
from math import ceil

import numpy as np

from .._numerics.arrays import Array

_MOST_STEPS = 6  # The most ticks beside that of chance. Their labels are long.


@dataclass(frozen=True)
class RatioAxis:
    step: int  # The number of doublings from one tick to the next.
    steps_below: int
    steps_above: int
    has_never: bool

    @classmethod
    def holding(cls, ratios: Array) -> "RatioAxis":
        """Return an axis on which all these ratios fit, and which reaches at least from half to twice."""
        doublings = np.log2(ratios[np.isfinite(ratios) & (ratios > 0)])
        below = -doublings.min(initial=-1)
        above = doublings.max(initial=1)
        has_never = bool((ratios == 0).any())
        step = 1
        while ceil(below / step) + ceil(above / step) + has_never > _MOST_STEPS:
            step += 1
        return cls(step, ceil(below / step), ceil(above / step), has_never)

    @property
    def _lowest(self) -> int:
        n_steps = self.steps_below + 1 if self.has_never else self.steps_below
        return -n_steps * self.step

    @property
    def limits(self) -> tuple[float, float]:
        margin = 0.3 * self.step
        return self._lowest - margin, self.steps_above * self.step + margin

    def place(self, ratios: Array) -> Array:
        """Return where ratios lie on the axis. An infinite one lies at the high end, and NaN stays NaN."""
        with np.errstate(divide="ignore"):
            return np.clip(np.log2(ratios), self._lowest, self.steps_above * self.step)

    def ticks(self, separator: str) -> tuple[list[int], list[str]]:
        """Return the places and the labels of the ticks. The `separator` parts a label, and may be a line break."""
        places = [steps * self.step for steps in range(-self.steps_below, self.steps_above + 1)]
        labels = [separator.join(_words(doublings)) for doublings in places]
        if self.has_never:
            return [self._lowest, *places], ["never", *labels]
        return places, labels


def _words(doublings: int) -> tuple[str, str]:
    if doublings == 0:
        return "as by", "chance"
    if doublings == -1:
        return "half", "as often"
    if doublings == 1:
        return "twice", "as often"
    if doublings < 0:
        return f"1/{2**-doublings:,}", "as often"
    return f"{2**doublings:,} times", "as often"
