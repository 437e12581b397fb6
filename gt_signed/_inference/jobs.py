"""The work of a run: from sample numbers to rows of results.

Sample i depends on the seed and on i alone. That is why threads, processes, clusters and resumed runs all agree.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._core.edges import Array
from .._core.seeds import stream
from .._core.team import Advance, Team
from .._graphlets.batch.lanes import LANES
from .._graphlets.family import Family
from .._nulls.base import WORD, Sampler, Signing

_CHAIN_EDGES = 2**24  # A thread runs chains side by side, to wait less on memory, up to this many edges in all.

Statistic = Callable[[Graph, EdgePropertyMap], Any]


@dataclass
class BatchCensus:
    """Raw counts for a sampler that keeps the topology, 512 samples in a walk."""

    sampler: Signing
    seed: int
    family: Family
    step = LANES

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        firsts, edges = range(start, stop, WORD), self.sampler.edges
        drawing = 0.7 if self.sampler.is_chain else 0.05  # A rough share of the time, for the progress bar.
        words = np.empty((len(firsts), edges.m), np.int64)

        together = (
            min(-(-len(firsts) // team.size), max(1, _CHAIN_EDGES // max(edges.m, 1))) if self.sampler.is_chain else 1
        )

        def draw(row: int) -> int:
            mine = firsts[row : row + together]
            rngs = [stream(self.seed, first // WORD) for first in mine]
            for place, word in enumerate(self.sampler.words(rngs, min(WORD, stop - mine[0]), team), row):
                words[place] = word
            return min(WORD * len(mine), stop - mine[0])

        for count in team.map(draw, range(0, len(firsts), together)):
            advance(drawing * count)
        scale = (1 - drawing) * (stop - start)
        return self.family.count_batch(edges, words, team, lambda share: advance(scale * share))[: stop - start]


@dataclass
class _OneByOne:
    sampler: Sampler
    seed: int
    row: ClassVar[Callable[..., Array]]
    step = 1

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        rows = []
        for number in range(start, stop):
            rows.append(self.row(number, team))
            advance(1)
        return np.array(rows)


@dataclass
class SingleCensus(_OneByOne):
    """Raw counts for any other sampler, and then the sample's number of edges."""

    family: Family

    def row(self, number: int, team: Team) -> Array:
        edges = self.sampler.arrays(stream(self.seed, number))
        return np.append(self.family.count(edges, team), edges.m)


@dataclass
class StatisticJob(_OneByOne):
    """A user's statistic, on the very samples that a census with the same seed would count."""

    n_samples: int
    statistic: Statistic
    labels: "pd.Index | None"
    _latest: tuple[int, Any] = (-1, None)

    def row(self, number: int, team: Team) -> Array:
        wanted, position = divmod(number, size := self.sampler.together)
        latest, drawn = self._latest  # Read once, as threads of an executor share this job.
        if latest != wanted:
            drawn = self.sampler.draw(stream(self.seed, wanted), min(size, self.n_samples - size * wanted), team)
            self._latest = wanted, drawn
        graph, sign = drawn(position)
        if isinstance(self.sampler, Signing):
            sign.drawn_on = self.sampler.edges  # The guard then hands our measures what is known of the topology.
        values, labels = as_numbers(self.statistic(graph, sign))
        if labels is None or self.labels is None:
            if labels is self.labels:
                return values
        elif len(labels) == len(self.labels) and labels.isin(self.labels).all():
            return values[labels.get_indexer(self.labels)]
        raise ValueError(
            f"The statistic has other labels on sample {number} than on the observed graph. "
            "Return the same labels every time, for example with Series.reindex(labels, fill_value=0)."
        )


def as_numbers(value: Any) -> "tuple[Array, pd.Index | None]":
    """Return a statistic's value as floats, and its labels unless it is a single number."""
    labels = value.index if isinstance(value, pd.Series) else None
    values = np.asarray(value if labels is None else value.infer_objects())
    if values.dtype.kind not in "biuf" or (labels is None and values.ndim):
        raise TypeError(f"The statistic must return a number or a pandas Series of numbers, not {value!r:.80}.")
    if labels is not None and (labels.has_duplicates or labels.empty):
        raise ValueError("The statistic returned a Series with repeated labels or none. Give each value its own label.")
    return values.astype(float).ravel(), labels
