"""The test of balance, which gives the headline."""

from ..._analyses.balance.balance_test import BalanceSums
from ..._analyses.balance.result import BalanceTest
from ..._analyses.balance.rule import BALANCED
from ..._base.sections import Section
from ..._inference.result import section_of
from ..._inference.run import Run
from ..chapter import Place
from ..study import SampledChapter


class BalanceChapter(SampledChapter):
    name = "The test of balance"
    place = Place.STATISTICS
    result: BalanceTest

    def measurement(self, run: Run) -> BalanceSums:
        return BalanceSums(run)

    @property
    def is_shown(self) -> bool:
        """Whether the report may claim balance."""
        return self.result.outcome == BALANCED and not self.study.of_correlations

    def show(self) -> list[Section]:
        return [section_of(self.result)]
