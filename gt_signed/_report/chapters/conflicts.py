"""A second test of balance, if dropping the pairs that have both signs could have decided the first."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from graph_tool import Graph

from ..._analyses.balance.balance_test import run_balance_test
from ..._analyses.balance.result import BalanceTest, outcome_phrase
from ..._base.notes import Note
from ..._base.sections import Section
from ..._base.spelling import argument
from ..._graph.cautions import many_conflicts
from ..._graph.history import history_of
from ..._nulls.exact import exact_null
from ..chapter import Place
from ..study import NetworkChapter
from .balance import BalanceChapter


class ConflictsChapter(NetworkChapter):
    name = "The second look at conflicts"
    needs = (BalanceChapter,)
    place = Place.STATISTICS
    result: BalanceTest | None  # None if the pairs were dropped before the report got the graph.

    @property
    def _loss(self) -> str:
        return many_conflicts(self.study.graph, self.study[BalanceChapter].result.network["negative_edges"])

    def applies(self) -> bool:
        return bool(self._loss)

    def compute(self) -> BalanceTest | None:
        earlier = history_of(self.study.source.raw).cleaning
        if earlier is not None and earlier.dropped_conflicts:
            return None
        return run_balance_test(self.graph, None, exact_null(self.graph, self.null()), self.study.sampling)

    @cached_property
    def graph(self) -> Graph:
        return replace(self.study.source, conflicts="negative").cleaned()

    def work(self) -> int:
        return int(self.study.source.raw.num_edges())

    def cautions(self) -> Sequence[Note]:
        second = self.result
        if second is None:
            text = (
                "That can decide the answer. To see whether it does, report on the graph as it was read, or clean it "
                f"with {argument('conflicts', 'negative')}."
            )
        else:
            change = "stays the same" if second.outcome == self.study[BalanceChapter].result.outcome else "changes"
            text = f"If all such pairs count as negative, the answer {change}: balance {outcome_phrase(second)}."
        return [Note("many_conflicts", f"{self._loss} {text}")]

    def show(self) -> list[Section]:
        if self.result is None:
            return []
        methods = "We repeated the test of balance with every pair that has both signs counted as negative."
        return [Section(title="", parts=[], methods=methods)]
