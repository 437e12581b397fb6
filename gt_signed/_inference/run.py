"""What `significance` and `null_test` share: their arguments, their record of a run, and their checks on it."""

import platform
from dataclasses import dataclass
from typing import Any

import graph_tool
import numba
import numpy as np
import pandas as pd
import scipy
from graph_tool import Graph

from .._core.edges import Edges, Sign, checked, digest
from .._core.files import PathLike
from .._core.history import cleaning_record, graph_notes
from .._core.options import warn, whole_number
from .._core.team import worker_count
from .._nulls.choose import caution, is_ours, label, model_for
from .._version import __version__
from .checkpoint import saved_identity
from .executors import check_executor
from .jobs import WORD, draws_words, sample_of
from .statistics import effective_sizes


def check_run(n_samples: int, n_jobs: "int | None", executor: Any) -> int:
    worker_count(n_jobs)
    check_executor(executor)
    return whole_number("n_samples", n_samples, 2)


@dataclass(frozen=True)
class Run:
    graph: Graph
    model: Any
    edges: Edges
    n_samples: int

    @classmethod
    def of(cls, g: Graph, sign: Sign, null: Any, n_samples: int, checkpoint: "PathLike | None") -> "Run":
        model, edges = model_for(null, g, sign)
        if is_ours(model):
            model = model._resuming(saved_identity(checkpoint).get("null_options", {}))
        return cls(g, model, edges, n_samples)

    def settings(self, **more: Any) -> dict[str, Any]:
        options = dict(self.model._settings()) if is_ours(self.model) else {}
        return {"null": label(self.model), "null_options": options, "n_samples": self.n_samples, **more}

    def network(self) -> dict[str, Any]:
        edges = self.edges
        sizes = {"vertices": edges.n, "edges": edges.m, "negative_edges": int(edges.negative.sum())}
        return {**sizes, "fingerprint": edges.fingerprint(), "cleaning": cleaning_record(self.graph)}

    def identity(self, checkpointed: bool, **more: Any) -> dict[str, Any]:
        """Return what a checkpoint must agree with. A user's model is known by a sample from a fixed seed."""
        if not checkpointed:
            return {}
        identity = self.settings(graph=self.edges.fingerprint(), **more)
        if not is_ours(self.model):
            probe = checked(*sample_of(self.model, np.random.default_rng(0)))
            identity["the model's first sample"] = digest(probe.u, probe.v, probe.negative)[:12]
        return identity

    def review(self, samples: pd.DataFrame) -> "tuple[pd.Series | None, tuple[str, ...]]":
        """Return a chain's effective sample sizes, and all that the reader of the result must be told."""
        notes = [*graph_notes(self.graph, self.edges), *(self.model._notes() if is_ours(self.model) else [])]
        notes += filter(None, [caution(label(self.model))])
        if not (draws_words(self.model) and self.model._is_chain):
            return None, tuple(notes)
        ess = effective_sizes(samples, WORD)
        if ess.min() < self.n_samples / 5:
            notes.append(
                f"The effective sample size is low: {ess.min():.0f} of {self.n_samples:,} for {ess.idxmin()}, so z and "
                "p are less certain than they look. Pass null=ExactSTP(g, effort=...) with a higher effort."
            )
            warn(notes[-1])
        return ess, tuple(notes)


def versions() -> dict[str, str]:
    libraries = {module.__name__: module.__version__.split()[0] for module in (graph_tool, np, scipy, pd, numba)}
    return {"gt_signed": __version__, "python": platform.python_version(), **libraries}
