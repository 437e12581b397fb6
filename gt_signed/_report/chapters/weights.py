"""The stronger and the weaker ties, each tested alone."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from graph_tool import Graph

from ..._analyses.strong_ties import BySize, balance_by_size, sizes_differ
from ..._base.sections import Section
from ..._graph.guard import unchecked_weights
from ..study import NetworkChapter


class WeightsChapter(NetworkChapter):
    name = "The test of weights"
    result: BySize

    def applies(self) -> bool:
        raw = self.study.source.raw
        if "weight" not in raw.ep:
            return False
        if _why_unusable(raw):  # The user must hear of that.
            return True
        _, weights = unchecked_weights(raw, None)
        return len(np.unique(np.abs(weights[weights != 0]))) > 1

    @cached_property
    def graph(self) -> Graph:
        return self.study.source.cleaned(weights=True)

    def obstacle(self) -> str:
        error = _why_unusable(self.study.source.raw)
        if error:
            return f"they can't be used. {error}"
        return "" if sizes_differ(self.graph) else "they all have one size once the graph is cleaned."

    def compute(self) -> BySize:
        return balance_by_size(self.graph, self.null(), self.study.sampling)

    def notes(self) -> Mapping[str, Sequence[str]]:
        return {
            "Among the stronger ties: ": self.result.stronger.notes,
            "Among the weaker ties: ": self.result.weaker.notes,
        }

    def show(self) -> list[Section]:
        return [self.result.section()]


def _why_unusable(raw: Graph) -> str:
    try:
        unchecked_weights(raw, None)
    except (ValueError, TypeError) as error:
        return str(error)
    return ""
