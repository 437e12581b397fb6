"""What `significance` and `null_test` share: their arguments, their record of a run, and their checks on it."""

import logging
import platform
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import graph_tool
import numba
import numpy as np
import pandas as pd
import scipy
from graph_tool import Graph

from .._core.cautions import graph_notes
from .._core.edges import Array
from .._core.history import history_of
from .._core.maps import Sign
from .._core.options import warned, whole_number
from .._core.seeds import Rng
from .._core.team import worker_count
from .._core.text import Printable
from .._nulls.base import WORD
from .._nulls.choose import caution, sampler_for
from .._version import __version__
from .._workers import runner
from .._workers.checkpoint import Ledger, saved_identity
from .._workers.executors import check_executor
from .._workers.runner import Job
from .statistics import effective_sizes


def check_run(n_samples: int, n_jobs: "int | None", executor: Any) -> int:
    worker_count(n_jobs)
    check_executor(executor)
    return whole_number("n_samples", n_samples, 2)


@dataclass(frozen=True, repr=False, eq=False)
class Record(Printable):
    """What the result of any test holds."""

    samples: Any
    seed: int
    settings: dict[str, Any]
    network: dict[str, Any]
    versions: dict[str, str]
    ess: Any
    notes: tuple[str, ...]


class Run:
    """One test's sampler and the arguments that all tests share."""

    def __init__(self, g: Graph, sign: Sign, null: Any, n_samples: int, rng: Rng, checkpoint: Any, **how: Any) -> None:
        self.n_samples = check_run(n_samples, how["n_jobs"], how["executor"])
        self.sampler = sampler_for(null, g, sign).resuming(saved_identity(checkpoint).get("null_options", {}))
        self._graph, self._rng, self._checkpoint, self._how = g, rng, checkpoint, how

    def _settings(self, **more: Any) -> dict[str, Any]:
        return {
            "null": self.sampler.label,
            "null_options": dict(self.sampler.options),
            "n_samples": self.n_samples,
        } | more

    def ledger(self, width: int, dtype: type, **marks: Any) -> Ledger:
        """Return room for the samples, with those of a checkpoint that agrees with the `marks`."""
        identity = {}
        if self._checkpoint is not None:
            identity = self._settings(graph=self.sampler.edges.fingerprint(), **marks, **self.sampler.identity())
        return Ledger(np.zeros((self.n_samples, width), dtype), identity, self._rng, self._checkpoint)

    def fill(self, job: Job, ledger: Ledger, as_frame: Callable[[Array], pd.DataFrame]) -> pd.DataFrame:
        def when_slow(seconds: float) -> None:
            if self.sampler.shortcut:
                logging.getLogger("gt_signed.progress").warning(
                    f"This run will take about {seconds / 60:,.0f} minutes. {self.sampler.shortcut} is much faster."
                )

        return runner.run(job, ledger, as_frame, self.sampler.label, when_slow, **self._how)

    def record(self, samples: pd.DataFrame, ledger: Ledger, **settings: Any) -> dict[str, Any]:
        """Return the fields of a `Record` but the samples, with all that their reader must be told."""
        sampler, edges = self.sampler, self.sampler.edges
        ess = effective_sizes(samples, WORD) if sampler.is_chain else None
        notes = (*graph_notes(self._graph, edges), *sampler.notes, *filter(None, [caution(sampler.label)]))
        if ess is not None and ess.notna().any():
            model = "ExactSTP" if edges.weight is None else "WeightedSTP"
            notes += warned(
                ess.min() < self.n_samples / 5,
                f"The effective sample size is low: {ess.min():.0f} of {self.n_samples:,} for {ess.idxmin()}, so z and "
                f"p are less certain than they look. Pass null={model}(g, effort=...) with a higher effort.",
            )
        network = {"vertices": edges.n, "edges": edges.m, "negative_edges": int(edges.negative.sum())}
        network |= {"fingerprint": edges.fingerprint(), "cleaning": history_of(self._graph).counts()}  # type: ignore[dict-item]
        fields = {"seed": ledger.seed, "settings": self._settings(**settings), "network": network}
        return fields | {"versions": versions(), "ess": ess, "notes": notes}


def versions() -> dict[str, str]:
    libraries = {module.__name__: module.__version__.split()[0] for module in (graph_tool, np, scipy, pd, numba)}
    return {"gt_signed": __version__, "python": platform.python_version(), **libraries}
