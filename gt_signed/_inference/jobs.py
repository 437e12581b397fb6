"""The work of a run: from sample numbers to rows of results.

Sample i depends on the seed and on i alone. That is why threads, processes, clusters and resumed runs all agree.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._base.progress import Advance
from .._graph.edges import Edges
from .._graphlets.batch.lanes import LANES
from .._graphlets.family import Family
from .._nulls.base import WORD, Sample, Sampler, Signing
from .._numerics.arrays import Array
from .._numerics.seeds import stream
from .._numerics.team import Team

# A thread runs several chains side by side, to wait less on memory. Together they have at most this many edges.
_CHAIN_EDGES = 2**24

Statistic = Callable[[Graph, EdgePropertyMap], float | pd.Series]


class BatchCounter(Protocol):
    """Anything that turns up to 512 signings into a row of numbers for each."""

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array: ...


@dataclass
class BatchJob:
    """For a sampler that keeps the edges: draw up to 512 samples, and count them all in one walk of the graph."""

    sampler: Signing
    seed: int
    counter: BatchCounter
    step = LANES

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        n_samples = stop - start
        drawing_share = 0.7 if self.sampler.is_chain else 0.05  # Of the time, roughly, for the progress bar.
        words = self._draw(start, stop, team, lambda n_drawn: advance(drawing_share * n_drawn))

        def counted(share: float) -> None:
            advance((1 - drawing_share) * n_samples * share)

        return self.counter.count_batch(self.sampler.edges, words, team, counted)[:n_samples]

    def _draw(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        """Return a row of words for every 64 samples."""
        first_samples = range(start, stop, WORD)
        words = np.empty((len(first_samples), self.sampler.edges.m), np.int64)
        rows_in_task = self._chains_side_by_side(len(first_samples), team)

        def task(first_row: int) -> int:
            mine = first_samples[first_row : first_row + rows_in_task]
            rngs = [stream(self.seed, first // WORD) for first in mine]
            n_left = stop - mine[0]
            for row, word in enumerate(self.sampler.words(rngs, min(WORD, n_left), team), first_row):
                words[row] = word
            return min(WORD * len(mine), n_left)

        for n_drawn in team.map(task, range(0, len(first_samples), rows_in_task)):
            advance(n_drawn)
        return words

    def _chains_side_by_side(self, n_chains: int, team: Team) -> int:
        if not self.sampler.is_chain:
            return 1
        share_of_thread = math.ceil(n_chains / team.size)
        room = max(1, _CHAIN_EDGES // max(self.sampler.edges.m, 1))
        return min(share_of_thread, room)


@dataclass
class _OneByOne:
    sampler: Sampler
    seed: int
    step = 1

    def row(self, number: int, team: Team) -> Array:
        raise NotImplementedError

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        rows = []
        for number in range(start, stop):
            rows.append(self.row(number, team))
            advance(1)
        return np.array(rows)


@dataclass
class SingleCensus(_OneByOne):
    """For a sampler that moves edges: a row has the raw counts, and then the sample's number of edges."""

    family: Family

    def row(self, number: int, team: Team) -> Array:
        edges = self.sampler.arrays(stream(self.seed, number))
        return np.append(self.family.count(edges, team), edges.m)


@dataclass
class StatisticJob(_OneByOne):
    """A user's statistic, on the very samples that a census with the same seed would count."""

    n_samples: int
    statistic: Statistic
    labels: pd.Index | None  # Those of the observed value, or None if it is a single number.
    _latest_batch: tuple[int, Callable[[int], Sample]] | None = None

    def row(self, number: int, team: Team) -> Array:
        graph, sign = self._sample(number, team)
        if isinstance(self.sampler, Signing):
            sign.drawn_on = self.sampler.edges  # The guard then hands our measures what is known of the topology.
        values, labels = as_numbers(self.statistic(graph, sign))
        if labels is None and self.labels is None:
            return values
        if (
            labels is None
            or self.labels is None
            or len(labels) != len(self.labels)
            or not labels.isin(self.labels).all()
        ):
            raise ValueError(
                f"The statistic has other labels on sample {number} than on the observed graph. "
                "Return the same labels every time, for example with Series.reindex(labels, fill_value=0)."
            )
        return np.asarray(values[labels.get_indexer(self.labels)])

    def _sample(self, number: int, team: Team) -> Sample:
        batch_size = self.sampler.batch_size
        batch, position = divmod(number, batch_size)
        latest = self._latest_batch  # Read it once, since the threads of an executor share this job.
        if latest is None or latest[0] != batch:
            count = min(batch_size, self.n_samples - batch * batch_size)
            latest = (batch, self.sampler.draw(stream(self.seed, batch), count, team))
            self._latest_batch = latest
        _, sample_at = latest
        return sample_at(position)


def as_numbers(value: float | pd.Series) -> tuple[Array, pd.Index | None]:
    """Return a statistic's value as floats, and its labels unless it is a single number."""
    labels = None
    if isinstance(value, pd.Series):
        labels = value.index
        values = np.asarray(value.infer_objects())
    else:
        values = np.asarray(value)
    is_numeric = values.dtype.kind in "biuf"
    is_bare_array = labels is None and values.ndim > 0
    if not is_numeric or is_bare_array:
        raise TypeError(f"The statistic must return a number or a pandas Series of numbers, not {value!r:.80}.")
    if labels is not None and (labels.has_duplicates or labels.empty):
        raise ValueError("The statistic returned a Series with repeated labels or none. Give each value its own label.")
    return values.astype(float).ravel(), labels
