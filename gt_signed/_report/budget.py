"""The time that a report may take, and how much of it is spoken for. Both are estimates, as `costs.py` makes them."""

import math
from dataclasses import dataclass
from numbers import Real

from .._base.options import positive_number, unwrapped
from .._base.spelling import argument_name
from .._base.text import to_digits

USUAL_BUDGET = 50.0


def checked_seconds(budget: object) -> float:
    budget = unwrapped(budget)
    if isinstance(budget, bool) or not isinstance(budget, Real):
        raise TypeError(f"{argument_name('budget')} takes seconds, or math.inf for no limit, not {budget!r}.")
    return positive_number("budget", float(budget))


@dataclass
class Budget:
    seconds: float = math.inf
    spent: float = 0.0

    def has_room_for(self, seconds: float) -> bool:
        return self.spent + seconds <= self.seconds

    def spend(self, seconds: float) -> None:
        self.spent += seconds

    def in_words(self) -> str:
        return f"the budget of {self.seconds:g} s"


def rough(seconds: float) -> str:
    """Write an estimate with two digits, as "120 s or so"."""
    return f"{to_digits(seconds, 2)} s or so"
