"""Each network alone, where the report is about several together."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import pandas as pd
from graph_tool import GraphView

from ..._analyses.balance.balance_test import run_balance_test
from ..._analyses.balance.result import BalanceTest, summary_row
from ..._analyses.balance.rule import BALANCED
from ..._base.notes import Note, code_of
from ..._base.sections import Section
from ..._base.text import counted
from ..._graph.history import forget_cleaning
from ..._inference.statistics import LEVEL
from ..._nulls.exact import exact_null
from ..study import NetworkChapter
from .balance import BalanceChapter


class NetworksChapter(NetworkChapter):
    name = "The test of each network"
    needs = (BalanceChapter,)
    result: dict[Hashable, BalanceTest]

    def applies(self) -> bool:
        return bool(self.study.source.network_names)

    def compute(self) -> dict[Hashable, BalanceTest]:
        g = self.graph
        keeps = self.null()
        quiet = replace(self.study.sampling, progress=False)
        results = {}
        for number, name in enumerate(self.study.source.network_names or ()):
            view = GraphView(g, vfilt=g.vp["network"].a == number)
            forget_cleaning(view)
            results[name] = run_balance_test(view, None, exact_null(view, keeps.on_view(g, view)), quiet)
        return results

    def notes_in_sections(self) -> Sequence[Note]:
        on_all = self.study[BalanceChapter].result.notes
        return [
            Note(code_of(note), f"In the network {name}: {note}")
            for name, result in self.result.items()
            for note in result.notes
            if note not in on_all
        ]

    def show(self) -> list[Section]:
        results = self.result
        n_balanced = sum(result.outcome == BALANCED for result in results.values())
        gist = (
            f"Tested one by one, balance is shown in {n_balanced} of {counted(len(results), 'network')}. Without any "
            f"balance, chance would give up to {LEVEL * len(results):.1f} on average."
        )
        meaning = "A test of all together can show that some are balanced, and not that every one is."
        table = pd.DataFrame([summary_row(result) for result in results.values()], [str(name) for name in results])
        methods = (
            f"The data hold {counted(len(results), 'network')}. We tested them together, with the sums taken over all "
            "and each signed on its own, and also one by one, without correcting for their number."
        )
        brief = f"{gist} {meaning}"
        notes = self.notes_in_sections()
        if notes:
            brief += f" The page has {counted(len(notes), 'note')} on single networks."
        return [Section(title="Each network", parts=[gist, meaning, table, *notes], brief=[brief], methods=methods)]
