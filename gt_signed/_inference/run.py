"""What all tests share: their arguments, the drawing of their samples, and their record of it."""

import logging
import platform
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import graph_tool
import numba
import numpy as np
import pandas as pd
import scipy
from graph_tool import Graph
from numpy.typing import DTypeLike

from .._core.cautions import graph_notes
from .._core.edges import Array, Edges
from .._core.files import PathLike
from .._core.history import history_of
from .._core.maps import Sign
from .._core.notes import Note, warned
from .._core.options import whole_number
from .._core.seeds import Rng
from .._core.team import worker_count
from .._nulls.base import WORD
from .._nulls.choose import Null, is_users, sampler_for
from .._version import __version__
from .._workers import runner
from .._workers.checkpoint import Ledger, saved_identity
from .._workers.executors import Executor, check_executor
from .._workers.tasks import Job
from .record import RunFields
from .statistics import effective_sizes, few_samples_notes

_LOW_ESS = 0.2  # An effective sample size below this share of the samples gets a warning.


@dataclass(frozen=True)
class Sampling:
    """The arguments that say how many samples to draw, and where. Making one checks them."""

    n_samples: int
    rng: Rng = None
    n_jobs: int | None = None
    executor: Executor | None = None
    checkpoint: "PathLike | None" = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        worker_count(self.n_jobs)
        check_executor(self.executor)
        whole_number("n_samples", self.n_samples, 2)


class Run:
    """One test's samples. A test asks for a `ledger`, has it `fill`ed by a job, and takes the fields of its result."""

    def __init__(self, g: Graph, sign: Sign, null: Null, sampling: Sampling) -> None:
        saved_options = saved_identity(sampling.checkpoint).get("null_options", {})
        self.sampler = sampler_for(null, g, sign).resuming(saved_options)
        self.sampling = sampling
        self.n_samples = int(sampling.n_samples)
        self._graph = g

    def _settings(self, of_test: Mapping[str, object]) -> dict[str, object]:
        return {
            "null": self.sampler.traits.label,
            "null_options": dict(self.sampler.options),
            "n_samples": self.n_samples,
            **of_test,
        }

    def ledger(self, width: int, dtype: DTypeLike, marks: Mapping[str, object]) -> Ledger:
        """Return room for the samples, with those of a checkpoint. The `marks` tell this test from all others."""
        identity = {}
        if self.sampling.checkpoint is not None:
            identity = self._settings({"graph": self.sampler.edges.fingerprint(), **marks, **self.sampler.identity()})
        empty = np.zeros((self.n_samples, width), dtype)
        return Ledger(empty, identity, self.sampling.rng, self.sampling.checkpoint)

    def fill(self, job: Job, ledger: Ledger, as_frame: Callable[[Array], pd.DataFrame]) -> pd.DataFrame:
        """Draw the samples that the ledger lacks, and return all of them as `as_frame` presents them."""
        return runner.run(
            job,
            ledger,
            as_frame,
            self.sampler.traits.label,
            self._point_out_shortcut,
            n_jobs=self.sampling.n_jobs,
            executor=self.sampling.executor,
            progress=self.sampling.progress,
        )

    def _point_out_shortcut(self, seconds: float) -> None:
        if self.sampler.shortcut:
            logging.getLogger("gt_signed.progress").warning(
                f"This run will take about {seconds / 60:,.0f} minutes. {self.sampler.shortcut} is much faster."
            )

    def fields(self, ledger: Ledger, test_settings: Mapping[str, object]) -> RunFields:
        settings = self._settings(test_settings)
        if is_users(self.sampler):
            settings["users_model"] = True  # Its label is the name of its class, which could be that of a null of ours.
        network = network_facts(self._graph, self.sampler.edges)
        return RunFields(seed=ledger.seed, settings=settings, network=network, versions=versions())

    def effective_sizes(self, samples: pd.DataFrame) -> pd.Series | None:
        return effective_sizes(samples, WORD) if self.sampler.is_chain else None

    def notes(self, ess: pd.Series | None) -> tuple[Note, ...]:
        """Return what the reader must be told about the graph, the null and the samples."""
        sampler = self.sampler
        notes = [*graph_notes(self._graph, sampler.edges), *sampler.notes, *sampler.traits.notes]
        if ess is not None and ess.min() < _LOW_ESS * self.n_samples:
            text = (
                f"The effective sample size is low: {ess.min():.0f} of {self.n_samples:,} for {ess.idxmin()}, so z and "
                f"p are less certain than they look. Pass null={sampler.traits.model}(g, effort=...) with a higher "
                "effort."
            )
            notes.append(warned("low_ess", text))
        return (*notes, *few_samples_notes(self.n_samples))


def network_facts(g: Graph, edges: Edges) -> dict[str, object]:
    return {
        "vertices": edges.n,
        "edges": edges.m,
        "negative_edges": int(edges.negative.sum()),
        "fingerprint": edges.fingerprint(),
        "cleaning": history_of(g).counts(),
    }


def versions() -> dict[str, str]:
    found = {"gt_signed": __version__, "python": platform.python_version()}
    for library in (graph_tool, np, scipy, pd, numba):
        found[library.__name__] = library.__version__.split()[0]
    return found
