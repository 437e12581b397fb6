"""Testing any family of patterns: the run, and the part of the result that all families share."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from .._base.notes import Note
from .._base.text import counted
from .._graph.threads import team_for
from .._graphlets.family import Family, Moments
from .._nulls.base import WORD, Signing
from .._numerics.arrays import Array
from .._workers.tasks import Job
from . import storage
from .jobs import SingleCensus
from .measurement import Measurement, measure
from .record import Record, decode_run, encode_run, notes_for_today
from .run import Run
from .statistics import FEWEST_SAMPLES, THRESHOLD, estimated_moments, is_significant, score, z_errors
from .storage import Document

# A large z gets a note if its error is over this share of it, and its samples have at least this excess kurtosis.
_UNSTEADY_ERROR = 0.05
_UNSTEADY_KURTOSIS = 5
_UNSTEADY_LISTED = 4

_FLOAT_COLUMNS = ("balance", "status", "mean", "std", "z", "fold_change", "p_value", "p_adjusted")

SomeTest = TypeVar("SomeTest", bound="PatternTest")


@dataclass(frozen=True, repr=False, eq=False)
class PatternTest(Record):
    """A table with a row for each pattern of a family."""

    samples: pd.DataFrame
    ess: pd.Series | None
    table: pd.DataFrame
    overlaps: pd.Series | None

    @property
    def z_error(self) -> pd.Series:
        """The sampling error of each z: how much it would vary from seed to seed."""
        return z_errors(self.table, self.samples, None if self.ess is None else WORD)

    def _remarks(self, null: str) -> list[str]:
        lines = []
        if self.ess is not None and self.ess.notna().any():
            lines.append(f"The smallest effective sample size is {self.ess.min():,.0f}.")
        if self.overlaps is not None:
            lines.append(f"Under {null}, {self.overlaps.mean():,.1f} pairs a sample got both signs and were merged.")
        return [*lines, *self.notes]

    def _encode(self) -> Document:
        return {
            **encode_run(self),
            "table": storage.encode_rows(self.table),
            "z_error": storage.encode_cells(self.z_error),
            "ess": None if self.ess is None else storage.encode_cells(self.ess),
            "overlaps": None if self.overlaps is None else self.overlaps.tolist(),
            "samples": self.samples.to_numpy().tolist(),
        }

    @classmethod
    def _decode(cls: type[SomeTest], document: Document) -> SomeTest:
        table = _decode_table(document["table"])
        samples = pd.DataFrame(np.array(document["samples"], np.int64), columns=table.index).rename_axis("sample")
        ess = None
        if document["ess"] is not None:
            ess = pd.Series(storage.decode_floats(document["ess"]), table.index, name="ess")
        overlaps = None
        if document["overlaps"] is not None:
            overlaps = pd.Series(document["overlaps"], samples.index, name="overlaps")
        notes = notes_for_today(document)
        if "note_codes" not in document:  # It is from a release that computed p-values in the earlier way.
            notes += _earlier_p_notes(table, samples)
        return cls(table=table, samples=samples, ess=ess, overlaps=overlaps, notes=notes, **decode_run(document))

    def _with_note(self: SomeTest, note: Note) -> SomeTest:
        return replace(self, notes=(*self.notes, note))


def stands_out(result: PatternTest) -> pd.Series:
    """Return which patterns differ from chance: by their adjusted p, or by their z if the null is no test."""
    if result._traits.is_test:
        return is_significant(result.table["p_adjusted"])
    return (result.table["z"].abs() > THRESHOLD) & (len(result.samples) >= FEWEST_SAMPLES)


def marked_table(result: PatternTest) -> pd.DataFrame:
    """Return the table as figures take it, with the column ``marked`` for the patterns that stand out."""
    return result.table.assign(marked=stands_out(result))


def for_printing(table: pd.DataFrame, with_p: bool = True) -> pd.DataFrame:
    """Return a table of figures with fewer columns and shorter names."""
    left_out = ["shape", "std"] if with_p else ["shape", "std", "p_value", "p_adjusted"]
    shown = table.drop(columns=left_out, errors="ignore").round({"fold_change": 3})
    return shown.rename(columns={"fold_change": "fold", "p_value": "p", "p_adjusted": "p_adj"})


def pattern_test(result_class: type[SomeTest], family: Family, run: Run) -> SomeTest:
    return measure(PatternCounts(result_class, family, run))


class PatternCounts(Measurement[SomeTest]):
    """The count of each pattern of a family."""

    def __init__(self, result_class: type[SomeTest], family: Family, run: Run) -> None:
        self._result_class = result_class
        self._family = family
        self._names = family.rows.index
        sampler = run.sampler
        self.run = run
        self.counter = family
        # Where samples have other edges than the graph, a row ends with their number.
        self.width = len(self._names) if isinstance(sampler, Signing) else len(self._names) + 1
        self.dtype = np.int64
        self.marks = family.settings

        self._exact = Moments(mean=None, std=None)
        with team_for(run.sampling.n_jobs) as team:
            self._observed = family.present(family.count(sampler.edges, team))
            if isinstance(sampler, Signing) and (sampler.permutes or sampler.chances is not None):
                self._exact = family.moments(sampler.edges, sampler.chances, self._observed, team)

    def job(self, seed: int) -> Job:
        if isinstance(self.run.sampler, Signing):
            return super().job(seed)
        return SingleCensus(self.run.sampler, seed, self._family)

    def as_frame(self, rows: Array) -> pd.DataFrame:
        return pd.DataFrame(self._family.present(rows[:, : len(self._names)]), columns=self._names)

    def result(self, rows: Array, seed: int) -> SomeTest:
        run = self.run
        samples = self.samples(rows)
        table = self._family.rows.join(figures(self._observed, samples, self._exact.mean, self._exact.std))
        ess = run.effective_sizes(samples)
        notes = run.notes(ess) + _unsteady_notes(table, samples, WORD if run.sampler.is_chain else None)
        overlaps = None
        if run.sampler.merges:
            overlaps = pd.Series(run.sampler.edges.m - rows[:, -1], samples.index, name="overlaps")
        fields = run.fields(seed, self._family.settings)
        return self._result_class(table=table, samples=samples, ess=ess, overlaps=overlaps, notes=notes, **fields)


def figures(
    observed: Array, samples: pd.DataFrame, exact_mean: Array | None = None, exact_std: Array | None = None
) -> pd.DataFrame:
    """Return the usual columns, with a row for each column of the samples."""
    scores = score(observed, samples.to_numpy(), exact_mean, exact_std)
    table = pd.DataFrame({"observed": observed, "mean": scores.mean, "std": scores.std, "z": scores.z}, samples.columns)
    table["fold_change"] = table["observed"] / table["mean"]
    table["p_value"] = scores.p_value
    table["p_adjusted"] = scores.p_adjusted
    return table


def _unsteady_notes(table: pd.DataFrame, samples: pd.DataFrame, chain_length: int | None) -> tuple[Note, ...]:
    """Point out the large z whose deviations rest on a few samples with huge counts."""
    z = table["z"]
    error = z_errors(table, samples, chain_length)
    unsteady = (z.abs() > THRESHOLD) & (error > _UNSTEADY_ERROR * z.abs()) & (samples.kurt() > _UNSTEADY_KURTOSIS)
    names = z.index[unsteady]
    if names.empty:
        return ()
    listed = ", ".join(f"{name} ({z[name]:+.1f} ± {error[name]:.1f})" for name in names[:_UNSTEADY_LISTED])
    if len(names) > _UNSTEADY_LISTED:
        listed += f" and {len(names) - _UNSTEADY_LISTED} more"
    text = (
        f"A few samples have far larger counts than the rest of {listed}. Such a z changes from seed to seed, "
        "perhaps by more than its z_error shows: draw more samples, and quote the fold change."
    )
    return (Note("unsteady_z", text),)


def _decode_table(rows: list[Document]) -> pd.DataFrame:
    names = pd.Index([row["pattern"] for row in rows], name="pattern")
    columns = {}
    for column in rows[0]:
        values = [row[column] for row in rows]
        columns[column] = storage.decode_floats(values) if column in _FLOAT_COLUMNS else values
    del columns["pattern"]
    return pd.DataFrame(columns, names)


def _earlier_p_notes(table: pd.DataFrame, samples: pd.DataFrame) -> tuple[Note, ...]:
    """A saved table keeps its numbers. Say so if it has findings that today's p-values would not give."""
    mean_is_estimated, std_is_estimated = estimated_moments(table, samples)
    exact_mean = None if mean_is_estimated.all() else table["mean"].to_numpy()
    exact_std = table["std"].mask(std_is_estimated).to_numpy()
    today = figures(table["observed"].to_numpy(), samples, exact_mean, exact_std)
    columns = ["p_value", "p_adjusted"]
    lost = (is_significant(table[columns]) & ~is_significant(today[columns])).any(axis=1)
    if not lost.any():
        return ()
    text = (
        f"This result was saved by a release whose p-values could be too small. By today's rule, that makes "
        f"{counted(int(lost.sum()), 'pattern')} look significant by mistake, such as {lost.idxmax()}. Run it again."
    )
    return (Note("earlier_p_values", text),)
