"""The work of a run: from sample numbers to rows of results.

Sample i depends on the seed and on i alone. That is why threads, processes, clusters and resumed runs all agree.
"""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._core.edges import Array, checked
from .._core.seeds import stream
from .._core.team import Advance, Team
from .._graphlets.passes import count_batch, count_one
from .._graphlets.topology import Topology
from .._kernels.batch.lanes import LANES
from .._nulls.base import SignModel
from .._nulls.choose import is_ours
from .._nulls.rewire import EdgeModel

WORD = 64  # The samples that a model which keeps the topology draws together.

Statistic = Callable[[Graph, EdgePropertyMap], Any]


class Job(Protocol):
    step: int  # A task starts at a multiple of this. Jobs with a step above 1 spread each task over threads.

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array: ...


class BatchCensus:
    """Motif counts for a model that keeps the topology, 512 samples in a walk."""

    step = LANES

    def __init__(self, model: SignModel, seed: int, max_size: int) -> None:
        self.model, self.seed, self.max_size = model, seed, max_size

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        firsts = range(start, stop, WORD)
        drawing = 0.7 if self.model._is_chain else 0.05  # A rough share of the time, for the progress bar.
        words = np.empty((len(firsts), self.model._edges.m), np.int64)

        def draw(row: int) -> int:
            count = min(WORD, stop - firsts[row])
            words[row] = self.model._draw(stream(self.seed, firsts[row] // WORD), count, team)
            return count

        for count in team.map(draw, range(len(firsts))):
            advance(drawing * count)
        scale = (1 - drawing) * (stop - start)
        motifs = count_batch(self.model._topology, words, self.max_size, team, lambda share: advance(scale * share))
        return motifs[: stop - start]


class _OneByOne:
    step = 1

    def row(self, number: int, team: Team) -> Array:
        raise NotImplementedError

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        rows = []
        for number in range(start, stop):
            rows.append(self.row(number, team))
            advance(1)
        return np.array(rows)


class SingleCensus(_OneByOne):
    """Motif counts for any other model, and then the sample's number of edges."""

    def __init__(self, model: Any, seed: int, max_size: int) -> None:
        self.model, self.seed, self.max_size = model, seed, max_size

    def row(self, number: int, team: Team) -> Array:
        rng = stream(self.seed, number)
        if isinstance(self.model, EdgeModel) and is_ours(self.model):
            edges = self.model._rewired(rng)
        else:
            edges = checked(*sample_of(self.model, rng))
        return np.append(count_one(Topology(edges), edges.negative, self.max_size, team), edges.m)


class StatisticJob(_OneByOne):
    """A user's statistic, on the very samples that a census with the same seed would count."""

    def __init__(self, model: Any, seed: int, n_samples: int, statistic: Statistic, labels: "pd.Index | None") -> None:
        self.model, self.seed, self.n_samples, self.statistic, self.labels = model, seed, n_samples, statistic, labels
        self._latest: tuple[int, Array] = (-1, np.zeros(0))

    def row(self, number: int, team: Team) -> Array:
        values, labels = as_numbers(self.statistic(*self._sample(number, team)))
        if labels is None or self.labels is None:
            if labels is self.labels:
                return values
        elif len(labels) == len(self.labels) and labels.isin(self.labels).all():
            return values[labels.get_indexer(self.labels)]
        raise ValueError(
            f"The statistic has other labels on sample {number} than on the observed graph. "
            "Return the same labels every time, for example with Series.reindex(labels, fill_value=0)."
        )

    def _sample(self, number: int, team: Team) -> tuple[Graph, EdgePropertyMap]:
        if not draws_words(self.model):
            return sample_of(self.model, stream(self.seed, number))
        wanted, bit = divmod(number, WORD)
        latest = self._latest  # Read once, as threads of an executor share this job.
        if latest[0] != wanted:
            count = min(WORD, self.n_samples - WORD * wanted)
            latest = self._latest = wanted, self.model._draw(stream(self.seed, wanted), count, team)
        return self.model._signed(latest[1] >> bit & 1)


def draws_words(model: Any) -> bool:
    return isinstance(model, SignModel) and is_ours(model)


def sample_of(model: Any, rng: np.random.Generator) -> tuple[Graph, EdgePropertyMap]:
    sample = model.sample(rng=rng)
    if not (isinstance(sample, tuple) and len(sample) == 2 and isinstance(sample[0], Graph)):
        raise TypeError(f"{type(model).__name__}.sample must return (graph, sign), not {type(sample).__name__}.")
    return sample


def as_numbers(value: Any) -> "tuple[Array, pd.Index | None]":
    """Return a statistic's value as floats, and its labels unless it is a single number."""
    labels = value.index if isinstance(value, pd.Series) else None
    values = np.asarray(value if labels is None else value.infer_objects())
    if values.dtype.kind not in "biuf" or (labels is None and values.ndim):
        raise TypeError(f"The statistic must return a number or a pandas Series of numbers, not {value!r:.80}.")
    if labels is not None and (labels.has_duplicates or labels.empty):
        raise ValueError("The statistic returned a Series with repeated labels or none. Give each value its own label.")
    return values.astype(float).ravel(), labels
