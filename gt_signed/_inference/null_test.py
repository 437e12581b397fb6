"""Any statistic against any null model."""

import functools
import hashlib
from dataclasses import dataclass
from types import CodeType
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array, Sign, sign_map
from .._core.files import PathLike
from .._core.options import warn
from .._core.seeds import Rng
from .._core.text import Printable
from .._draw.histogram import draw_histogram
from .._nulls.choose import DEFAULT, caution, label
from . import runner
from .checkpoint import Ledger
from .jobs import Statistic, StatisticJob, as_numbers
from .run import Run, check_run, versions
from .statistics import score

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, repr=False, eq=False)
class NullTest(Printable):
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
    samples: Any
    seed: int
    settings: dict[str, Any]
    network: dict[str, Any]
    versions: dict[str, str]
    ess: Any
    notes: tuple[str, ...]

    @property
    def table(self) -> pd.DataFrame:
        """The five figures, with a row for each value of the statistic."""
        columns = {name: getattr(self, name) for name in ("observed", "mean", "std", "z", "p_value")}
        return pd.DataFrame(columns, index=pd.DataFrame(self.samples).columns)

    def plot(self, label: Any = None, *, ax: "Axes | None" = None) -> "Axes":
        """Draw a histogram of the samples with the observed value marked. `label` picks one value of a Series."""
        table = self._shown()
        if label is None and len(table) == 1:
            label = table.index[0]
        if label is None or label not in table.index:
            raise ValueError(f"Say which value to draw, as in plot({table.index[0]!r}). The table's index lists them.")
        return draw_histogram(pd.DataFrame(self.samples)[label], table.loc[label], self.settings["null"], ax)

    def _shown(self) -> pd.DataFrame:
        return self.table.drop(columns="p_value") if caution(self.settings["null"]) else self.table

    def _parts(self) -> "list[str | pd.DataFrame]":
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
        `sign` is a map of +1 and -1, and the function must read the signs from it: under the nulls that keep the
        topology, ``graph.ep.sign`` still holds the observed ones.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> result = gs.null_test(g, gs.triangle_balance, null="exact_stp", n_samples=99, rng=0)
    >>> result.observed, result.p_value
    (1.0, 0.01)
    """
    if not callable(statistic):
        raise TypeError(f"statistic must be a function of (graph, sign), not {statistic!r}.")
    n_samples = check_run(n_samples, n_jobs, executor)
    run, name = Run.of(g, sign, null, n_samples, checkpoint), _name(statistic)
    model, edges = run.model, run.edges
    observed, labels = as_numbers(statistic(g, sign_map(g, edges, edges.negative)))
    marks = {"statistic": name, "statistic's code": _code(statistic), "observed": [f"{x:.10g}" for x in observed]}
    ledger = Ledger(
        np.zeros((n_samples, len(observed))), run.identity(checkpoint is not None, **marks), rng, checkpoint
    )

    columns = pd.Index([name]) if labels is None else labels
    job = StatisticJob(model, ledger.seed, n_samples, statistic, labels)
    samples = runner.run(
        job, ledger, lambda rows: pd.DataFrame(rows, columns=columns), label(model), n_jobs, executor, progress
    )
    finite = samples.where(np.isfinite(samples))
    with np.errstate(invalid="ignore"):
        scores = score(np.where(np.isfinite(observed), observed, np.nan), finite.to_numpy())
    ess, notes = run.review(finite)

    def shaped(values: Any) -> Any:
        return float(np.asarray(values)[0]) if labels is None else pd.Series(values, index=labels)

    return NullTest(
        observed=shaped(observed),
        mean=shaped(scores.mean),
        std=shaped(scores.std),
        z=shaped(scores.z),
        p_value=shaped(scores.p_value),
        samples=samples[name] if labels is None else samples,
        seed=ledger.seed,
        settings=run.settings(statistic=name),
        network=run.network(),
        versions=versions(),
        ess=None if ess is None else shaped(ess),
        notes=notes + _cautions(observed, finite),
    )


def _cautions(observed: Array, finite: pd.DataFrame) -> tuple[str, ...]:
    notes = []
    if not np.isfinite(observed).all():
        notes.append("The statistic is NaN or infinite on the observed graph, so it has no z or p-value.")
    if missing := int(finite.isna().any(axis=1).sum()):
        notes.append(f"The statistic is NaN or infinite on {missing:,} of {len(finite):,} samples, which are left out.")
    if (finite.to_numpy() == observed).all():
        notes.append(
            "The statistic has its observed value on every sample. Either the null model keeps it, "
            "or it reads graph.ep.sign where it should read its sign argument."
        )
    for note in notes:
        warn(note)
    return tuple(notes)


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
