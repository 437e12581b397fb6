"""Any statistic against any null model."""

import functools
import hashlib
from dataclasses import dataclass
from types import CodeType
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array
from .._core.files import PathLike
from .._core.maps import Sign
from .._core.options import warned
from .._core.seeds import Rng
from .._core.text import Parts
from .._draw.histogram import draw_histogram
from .._draw.style import Axes
from .._nulls.choose import DEFAULT, caution, sampler_of
from . import storage
from .jobs import Statistic, StatisticJob, as_numbers
from .run import Record, Run
from .statistics import score


@dataclass(frozen=True, repr=False, eq=False)
class NullTest(Record):
    """What `null_test` returns. Each figure is a float, or a Series if the statistic returns one.

    Attributes
    ----------
    observed, mean, std, z, p_value
        As the columns of `Significance`. The mean and deviation are those of the samples.
    samples : Series or DataFrame
        The statistic of each sample.
    seed, settings, network, versions, ess, notes
        As in `Significance`.

    Examples
    --------
    >>> result = gs.null_test(gs.edge_copying(300, rng=0), gs.triangle_balance, n_samples=99, rng=0)
    >>> ax = result.plot()
    >>> list(result.table.columns)
    ['observed', 'mean', 'std', 'z', 'p_value']
    """

    observed: Any
    mean: Any
    std: Any
    z: Any
    p_value: Any

    @property
    def table(self) -> pd.DataFrame:
        """The five figures, with a row for each value of the statistic."""
        columns = {name: getattr(self, name) for name in ("observed", "mean", "std", "z", "p_value")}
        return pd.DataFrame(columns, index=pd.DataFrame(self.samples).columns)

    def plot(self, label: Any = None, *, ax: "Axes | None" = None) -> Axes:
        """Draw a histogram of the samples with the observed value marked. `label` picks one value of a Series."""
        table = self._shown()
        if label is None and len(table) == 1:
            label = table.index[0]
        if label is None or label not in table.index:
            raise ValueError(f"Say which value to draw, as in plot({table.index[0]!r}). The table's index lists them.")
        return draw_histogram(pd.DataFrame(self.samples)[label], table.loc[label], self.settings["null"], ax)

    def save(self, path: PathLike) -> None:
        """Write the whole result as JSON, for `load_result`."""
        storage.write(path, "null_test", storage.encode_statistic(self))

    def _shown(self) -> pd.DataFrame:
        table = self.table.set_axis(pd.Index(list(self.table.index)))  # Labels that only count are labels too.
        return table.drop(columns="p_value") if caution(self.settings["null"]) else table

    def _parts(self) -> Parts:
        heading = f"Null model {self.settings['null']}, {len(self.samples):,} samples, seed {self.seed}."
        return [heading, self._shown(), *self.notes]


def null_test(
    g: Graph,
    statistic: Statistic,
    sign: Sign = None,
    *,
    null: Any = DEFAULT,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    executor: Any = None,
    checkpoint: "PathLike | None" = None,
    progress: "bool | None" = None,
) -> NullTest:
    """Test any statistic against a null model.

    Arguments not listed here are those of `significance`, and a seed gives the same samples as it does there.
    Samples on which the statistic is NaN or infinite are left out of the figures, with a warning.

    Parameters
    ----------
    statistic
        A function of ``(graph, sign)`` that returns a number, or a Series with the same labels every time.
        `sign` is a map of +1 and -1, or of weights under a weighted null, and the function must read the signs from it:
        under the nulls that keep the topology, ``graph.ep.sign`` still holds the observed ones.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> result = gs.null_test(g, gs.triangle_balance, null="exact_stp", n_samples=99, rng=0)
    >>> result.observed, result.p_value
    (1.0, 0.01)
    """
    if not callable(statistic):
        raise TypeError(f"statistic must be a function of (graph, sign), not {statistic!r}.")
    run = Run(g, sign, null, n_samples, rng, checkpoint, n_jobs=n_jobs, executor=executor, progress=progress)
    name = _name(statistic)
    observed, labels = as_numbers(statistic(g, run.sampler.observed(g)))
    marks = {"statistic": name, "statistic's code": _code(statistic), "observed": [f"{x:.10g}" for x in observed]}
    ledger, columns = run.ledger(len(observed), float, **marks), pd.Index([name]) if labels is None else labels
    job = StatisticJob(run.sampler, ledger.seed, run.n_samples, statistic, labels)
    samples = run.fill(job, ledger, lambda rows: pd.DataFrame(rows, columns=columns))
    finite = samples.where(np.isfinite(samples))
    with np.errstate(invalid="ignore"):
        scores = score(np.where(np.isfinite(observed), observed, np.nan), finite.to_numpy())

    def shaped(values: Any) -> Any:
        return float(np.asarray(values)[0]) if labels is None else pd.Series(values, index=labels)

    fields = run.record(finite, ledger, statistic=name)
    fields["notes"] += _cautions(observed, finite)
    uses_sizes = name == "triangle_intensity" or getattr(statistic, "keywords", {}).get("weighted")
    fields["notes"] += warned(
        uses_sizes and run.sampler.edges.weight is None and bool(sampler_of(null) or isinstance(null, str)),
        f"{run.sampler.label} draws signs only, so every edge had size 1. To test weights, use null='weighted_stp'.",
    )
    fields["ess"] = None if fields["ess"] is None else shaped(fields["ess"])
    fields |= {column: shaped(getattr(scores, column)) for column in ("mean", "std", "z", "p_value")}
    return NullTest(observed=shaped(observed), samples=samples[name] if labels is None else samples, **fields)


def _cautions(observed: Array, finite: pd.DataFrame) -> tuple[str, ...]:
    missing, broken = int(finite.isna().any(axis=1).sum()), "The statistic is NaN or infinite on"
    notes = warned(not np.isfinite(observed).all(), f"{broken} the observed graph, so it has no z or p-value.")
    notes += warned(missing, f"{broken} {missing:,} of {len(finite):,} samples, which are left out.")
    return notes + warned(
        (finite.to_numpy() == observed).all(),
        "The statistic has its observed value on every sample. Either the null model keeps it, "
        "or it reads graph.ep.sign where it should read its sign argument.",
    )


def _name(statistic: Any) -> str:
    if isinstance(statistic, functools.partial):
        return _name(statistic.func)
    return str(getattr(statistic, "__name__", type(statistic).__name__))


def _code(statistic: Any) -> str:
    """Return a mark that changes when a user's function is edited. Ours have none, so that releases may edit them."""

    def describe(value: Any) -> Any:
        if isinstance(value, functools.partial):
            return describe(value.func), list(map(describe, value.args)), list(map(describe, value.keywords.items()))
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, describe(value.co_consts)
        if isinstance(value, tuple):
            return list(map(describe, value))
        if hasattr(value, "__code__") and not (value.__module__ or "").startswith("gt_signed"):
            return describe(value.__code__), describe(value.__defaults__)
        return value if isinstance(value, str | int | float) else None

    return hashlib.sha256(repr(describe(statistic)).encode()).hexdigest()[:12]
