"""A second test of balance, with each vertex's signed degrees kept in each period of time."""

from collections.abc import Sequence

from ..._analyses.balance.balance_test import BalanceSums
from ..._analyses.balance.result import BalanceTest, outcome_phrase
from ..._analyses.balance.rule import BALANCED
from ..._base.notes import Note
from ..._base.sections import Section
from ..._inference.run import Run
from ..._nulls.keeps import Keeps
from ..chapter import Place
from ..study import SampledChapter
from .balance import BalanceChapter


class PeriodsChapter(SampledChapter):
    name = "The test of balance within periods"
    needs = (BalanceChapter,)
    place = Place.STATISTICS
    result: BalanceTest

    @property
    def _n_periods(self) -> int:
        return int(self.study.period.max(initial=-1)) + 1

    def applies(self) -> bool:
        return self.study[BalanceChapter].is_shown and self.study.times is not None and self._n_periods > 1

    def null(self) -> Keeps:
        return super().null().within(self.study.period)

    def measurement(self, run: Run) -> BalanceSums:
        return BalanceSums(run)

    def cautions(self) -> Sequence[Note]:
        kept = f"everyone's numbers of friends and enemies in each of {self._n_periods} periods"
        text = f"If the shuffles keep {kept}, balance {outcome_phrase(self.result)}."
        if self.result.outcome != BALANCED:
            text += " So reputations that change over time could explain it."
        return [Note("given_periods", text)]

    def show(self) -> list[Section]:
        periods = f"{self._n_periods} equally full periods"
        methods = f"We repeated the test of balance with signed degrees kept within {periods}."
        return [Section(title="", parts=[], methods=methods)]
