"""Any statistic against any null model."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.files import PathLike
from .._base.notes import Note, warned
from .._base.text import Parts
from .._draw.histogram import draw_histogram
from .._draw.style import Axes
from .._graph.maps import Sign
from .._inference import storage
from .._inference.code_mark import code_mark, name_of
from .._inference.jobs import Statistic, StatisticJob, as_numbers
from .._inference.outcomes import NOT_SHOWN, SHOWN, UNDETERMINED
from .._inference.record import Record, decode_run, encode_run, notes_for_today
from .._inference.run import Run, Sampling
from .._inference.statistics import FEWEST_SAMPLES, is_significant, score
from .._inference.storage import Document
from .._nulls.base import Sampler
from .._nulls.choose import DEFAULT, Null, is_users
from .._numerics.arrays import Array
from .._numerics.seeds import Rng
from .._workers.executors import Executor
from .released_constructors import also_accepts, first_null_test

Figure: TypeAlias = float | pd.Series  # As the statistic returns a number or a Series.

_COLUMNS = ("observed", "mean", "std", "z", "p_value")


@also_accepts(first_null_test)
@dataclass(frozen=True, repr=False, eq=False)
class NullTest(Record, kind="null_test"):
    """What `null_test` returns.

    Attributes
    ----------
    observed, mean, std, z, p_value : float or Series
        As the columns of `Significance`, and a Series if the statistic returns one. The mean and deviation are those
        of the samples.
    samples : Series or DataFrame
        The statistic of each sample.
    seed : int
        Passed as `rng`, it repeats the run.
    settings, network, versions : dict
        As in `Significance`.
    ess : float, Series or None
        The effective sample size, if the samples come from Markov chains.
    notes : tuple of str
        What a reader of the result must be told.

    See Also
    --------
    Significance : The result for the counts of patterns.

    Examples
    --------
    >>> result = gs.null_test(gs.edge_copying(300, rng=0), gs.triangle_balance, n_samples=99, rng=0)
    >>> ax = result.plot()
    >>> list(result.table.columns)
    ['observed', 'mean', 'std', 'z', 'p_value']
    """

    observed: Figure
    mean: Figure
    std: Figure
    z: Figure
    p_value: Figure

    @property
    def table(self) -> pd.DataFrame:
        """The five figures, with a row for each value of the statistic."""
        columns = {name: getattr(self, name) for name in _COLUMNS}
        return pd.DataFrame(columns, index=pd.DataFrame(self.samples).columns)

    @property
    def outcome(self) -> str:
        """``"shown"`` if the statistic differs from chance, in either direction, and otherwise ``"not shown"``.

        For a Series it says whether any value differs, after correction for their number. It is ``"undetermined"`` if
        the samples are too few or never vary, or if the null only describes, as plain STP does.
        """
        samples = pd.DataFrame(self.samples)
        observed = self.table["observed"]
        values = pd.concat([observed.to_frame().T, samples])
        values = values.where(np.isfinite(values))
        can_differ = values.iloc[0].notna() & (values.count() > FEWEST_SAMPLES) & self.table["z"].notna()
        if not self._traits.is_test or not can_differ.any():
            return UNDETERMINED
        if len(observed) == 1:
            return SHOWN if is_significant(self.table["p_value"].iloc[0]) else NOT_SHOWN
        testable = values.to_numpy()[:, can_differ.to_numpy()]
        with np.errstate(invalid="ignore"):
            return SHOWN if is_significant(score(testable[0], testable[1:]).p_adjusted).any() else NOT_SHOWN

    def plot(self, label: object = None, *, ax: Axes | None = None) -> Axes:
        """Draw a histogram of the samples, with the observed value marked.

        Parameters
        ----------
        label : label, optional
            Which value to draw, if the statistic returns a Series.
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        table = self._shown()
        if label is None and len(table) == 1:
            label = table.index[0]
        if label is None or label not in table.index:
            raise ValueError(f"Say which value to draw, as in plot({table.index[0]!r}). The table's index lists them.")
        return draw_histogram(pd.DataFrame(self.samples)[label], table.loc[label], self.settings["null"], ax)

    def _shown(self) -> pd.DataFrame:
        # Printing hides an index that only counts the rows, but here 0, 1, 2 are the user's own labels.
        table = self.table.set_axis(pd.Index(list(self.table.index)))
        return table if self._traits.is_test else table.drop(columns="p_value")

    def _parts(self) -> Parts:
        heading = f"Null model {self.settings['null']}, {len(self.samples):,} samples, seed {self.seed}."
        return [heading, self._shown(), *self.notes]

    def _format_version(self) -> int:
        return 2

    def _encode(self) -> Document:
        table = self.table
        label_names = None
        if any(table.index.names):
            label_names = [storage.encode_label(name) for name in table.index.names]
        ess = None if self.ess is None else storage.encode_cells(pd.Series(self.ess))
        return {
            **encode_run(self),
            "labels": [storage.encode_label(label) for label in table.index],
            "label_names": label_names,
            "is_number": isinstance(self.samples, pd.Series),
            "figures": {**{name: storage.encode_cells(table[name]) for name in _COLUMNS}, "ess": ess},
            "samples": [storage.encode_cells(row) for row in pd.DataFrame(self.samples).to_numpy()],
        }

    @classmethod
    def _decode(cls, document: Document) -> "NullTest":
        columns = pd.Index([storage.decode_label(label) for label in document["labels"]])
        if document["label_names"]:
            columns = columns.set_names(document["label_names"])
        labels = None if document["is_number"] else columns
        rows = [storage.decode_floats(row) for row in document["samples"]]
        samples = pd.DataFrame(rows, columns=columns).rename_axis("sample")

        saved = document["figures"]
        figures = {name: _shaped(storage.decode_floats(saved[name]), labels) for name in _COLUMNS}
        ess = None if saved["ess"] is None else _shaped(storage.decode_floats(saved["ess"]), labels, "ess")
        return cls(
            samples=samples[columns[0]] if labels is None else samples,
            ess=ess,
            notes=notes_for_today(document),
            **figures,
            **decode_run(document),
        )


def _shaped(values: Array, labels: pd.Index | None, name: str | None = None) -> Figure:
    """Return values in the shape that the statistic has: a number if it has no labels, and otherwise a Series."""
    return float(values[0]) if labels is None else pd.Series(values, index=labels, name=name)


def null_test(
    g: Graph,
    statistic: Statistic,
    sign: Sign = None,
    *,
    null: Null = DEFAULT,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> NullTest:
    """Test any statistic against a null model.

    A seed gives the same samples as it does in `significance`. Samples on which the statistic is NaN or infinite are
    left out of the figures, with a warning.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    statistic : callable
        A function of ``(graph, sign)`` that returns a number, or a Series with the same labels every time.
        `sign` is a map of +1 and -1, or of weights under a weighted null, and the function must read the signs from it:
        under the nulls that keep the topology, ``graph.ep.sign`` still holds the observed ones.
    sign : EdgePropertyMap or str, optional
        The graph's signs, by default ``g.ep.sign``.
    null : str, model or callable
        As in `significance`. ``"weighted_stp"`` and ``"weight_shuffle"`` move weights too.
    n_samples : int
        How many graphs to draw from the null model.
    rng : int, Generator or None
        The seed.
    n_jobs : int, optional
        The number of worker processes.
    executor : Executor or Client, optional
        As in `significance`.
    checkpoint : str or Path, optional
        As in `significance`.
    progress : bool, optional
        Whether to show a bar.

    Returns
    -------
    NullTest
        The observed value, the samples, z and a two-sided p-value.

    See Also
    --------
    significance : Tests the counts of all patterns, much faster.
    balance_test : Tests for balance.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> result = gs.null_test(g, gs.triangle_balance, null="exact_stp", n_samples=99, rng=0)
    >>> result.observed, result.p_value
    (1.0, 0.01)
    """
    if not callable(statistic):
        raise TypeError(f"statistic must be a function of (graph, sign), not {statistic!r}.")
    run = Run(g, sign, null, Sampling(n_samples, rng, n_jobs, executor, checkpoint, progress))
    observed_signs = run.sampler.observed(g)
    observed_signs.sizes_come_from = []  # The guard fills this in, if the statistic uses sizes.
    observed, labels = as_numbers(statistic(g, observed_signs))

    name = name_of(statistic)
    marks = {
        "statistic": name,
        "statistic's code": code_mark(statistic),
        "observed": [f"{value:.10g}" for value in observed],
    }
    ledger = run.ledger(len(observed), float, marks)
    columns = pd.Index([name]) if labels is None else labels
    job = StatisticJob(run.sampler, ledger.seed, run.n_samples, statistic, labels)
    samples = run.fill(job, ledger, lambda rows: pd.DataFrame(rows, columns=columns))

    finite = samples.where(np.isfinite(samples))
    with np.errstate(invalid="ignore"):
        scores = score(np.where(np.isfinite(observed), observed, np.nan), finite.to_numpy())
    ess = run.effective_sizes(finite)
    notes = run.notes(ess) + _statistic_notes(observed, finite)
    notes += _size_notes(run.sampler, observed_signs.sizes_come_from)

    return NullTest(
        observed=_shaped(observed, labels),
        mean=_shaped(scores.mean, labels),
        std=_shaped(scores.std, labels),
        z=_shaped(scores.z, labels),
        p_value=_shaped(scores.p_value, labels),
        samples=samples[name] if labels is None else samples,
        ess=None if ess is None else _shaped(ess.to_numpy(), labels, "ess"),
        notes=notes,
        **run.fields(ledger.seed, {"statistic": name}),
    )


def _size_notes(sampler: Sampler, sizes_come_from: list[str]) -> tuple[Note, ...]:
    """Warn if the statistic uses sizes that the null model does not draw."""
    if not sizes_come_from or is_users(sampler):
        return ()
    label = sampler.traits.label
    has_own_sizes = "another map" in sizes_come_from
    if not sampler.traits.moves_weights:
        sizes = "each edge kept its size whatever sign it got" if has_own_sizes else "every edge had size 1"
        text = f"{label} draws signs only, so {sizes}. To test weights, use null='weighted_stp'."
    elif has_own_sizes:
        text = (
            f"{label} draws signs and sizes together, but the statistic took the sizes from another map, so those "
            "never moved. Let it pass its sign argument with weighted=True."
        )
    else:
        return ()
    return (warned("sizes_ignored", text),)


def _statistic_notes(observed: Array, finite: pd.DataFrame) -> tuple[Note, ...]:
    notes = []
    if not np.isfinite(observed).all():
        text = "The statistic is NaN or infinite on the observed graph, so it has no z or p-value."
        notes.append(warned("observed_not_finite", text))
    n_broken = int(finite.isna().any(axis=1).sum())
    if n_broken:
        text = f"The statistic is NaN or infinite on {n_broken:,} of {len(finite):,} samples, which are left out."
        notes.append(warned("samples_not_finite", text))
    if (finite.to_numpy() == observed).all():
        text = (
            "The statistic has its observed value on every sample. Either the null model keeps it, "
            "or it reads graph.ep.sign where it should read its sign argument."
        )
        notes.append(warned("constant_statistic", text))
    return tuple(notes)
