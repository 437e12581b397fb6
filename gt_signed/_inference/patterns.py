"""Testing any family of patterns: from a run to the fields of its result."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from .._core.edges import Array
from .._core.files import PathLike
from .._core.team import Team
from .._graphlets.family import Family
from .._nulls.base import WORD, Signing
from .._nulls.choose import caution
from . import storage
from .jobs import BatchCensus, SingleCensus
from .run import Record, Run
from .statistics import score, z_errors
from .verdict import THRESHOLD, level_for

_UNSTEADY, _KURTOSIS = 0.05, 5  # A z's relative error, and its samples' excess kurtosis, beyond which it gets a note.


@dataclass(frozen=True, repr=False, eq=False)
class PatternTest(Record):
    table: pd.DataFrame
    overlaps: "pd.Series | None"
    _kind: ClassVar[str]

    @property
    def z_error(self) -> pd.Series:
        """The sampling error of each z: how much it would vary from seed to seed."""
        return z_errors(self.table, self.samples, None if self.ess is None else WORD)

    def save(self, path: PathLike) -> None:
        """Write the whole result as JSON, for `load_result`."""
        storage.write(path, self._kind, storage.encode(self))

    def _marked(self) -> pd.DataFrame:
        """Return the table with a column for the patterns that stand out from chance."""
        if caution(self.settings["null"]):
            return self.table.assign(marked=self.table["z"].abs() > THRESHOLD)
        return self.table.assign(marked=self.table["p_adjusted"] <= level_for(len(self.samples)))

    def _printed(self, table: pd.DataFrame) -> pd.DataFrame:
        left_out = ["shape", "std"] + ["p_value", "p_adjusted"] * bool(caution(self.settings["null"]))
        shown = table.drop(columns=left_out, errors="ignore").round({"fold_change": 3})
        return shown.rename(columns={"fold_change": "fold", "p_value": "p", "p_adjusted": "p_adj"})

    def _remarks(self, null: str) -> list[str]:
        lines = []
        if self.ess is not None and self.ess.notna().any():
            lines.append(f"The smallest effective sample size is {self.ess.min():,.0f}.")
        if self.overlaps is not None:
            lines.append(f"Under {null}, {self.overlaps.mean():,.1f} pairs a sample got both signs and were merged.")
        return [*lines, *self.notes]


def pattern_test(family: Family, run: Run, n_jobs: "int | None") -> dict[str, Any]:
    sampler, edges, names = run.sampler, run.sampler.edges, family.rows.index
    ledger = run.ledger(len(names) + (not isinstance(sampler, Signing)), np.int64, **family.settings)
    mean = std = None
    with Team(n_jobs) as team:
        observed = family.present(family.count(edges, team))
        if isinstance(sampler, Signing) and (sampler.permutes or sampler.chances is not None):
            mean, std = family.moments(edges, sampler.chances, observed, team)

    job = (BatchCensus if isinstance(sampler, Signing) else SingleCensus)(sampler, ledger.seed, family)  # type: ignore[arg-type]
    samples = run.fill(job, ledger, lambda rows: pd.DataFrame(family.present(rows[:, : len(names)]), columns=names))
    table, fields = (
        family.rows.join(figures(observed, samples, mean, std)),
        run.record(samples, ledger, **family.settings),
    )
    fields["notes"] += _unsteady(table, samples, WORD if sampler.is_chain else None)
    overlaps = pd.Series(edges.m - ledger.rows[:, -1], samples.index, name="overlaps") if sampler.merges else None
    return fields | {"table": table, "samples": samples, "overlaps": overlaps}


def figures(
    observed: Array, samples: pd.DataFrame, mean: "Array | None" = None, std: "Array | None" = None
) -> pd.DataFrame:
    table = pd.DataFrame({"observed": observed, **score(observed, samples.to_numpy(), mean, std)._asdict()})
    table.insert(4, "fold_change", table["observed"] / table["mean"])
    return table.set_axis(samples.columns)


def _unsteady(table: pd.DataFrame, samples: pd.DataFrame, chain: "int | None") -> tuple[str, ...]:
    """Point out the large z whose deviations rest on a few samples with huge counts."""
    z, error = table["z"], z_errors(table, samples, chain)
    names = z.index[(z.abs() > THRESHOLD) & (error > _UNSTEADY * z.abs()) & (samples.kurt() > _KURTOSIS)]
    listed = ", ".join(f"{name} ({z[name]:+.1f} ± {error[name]:.1f})" for name in names[:4])
    more = f" and {len(names) - 4} more" * (len(names) > 4)
    return (
        f"A few samples have far larger counts than the rest of {listed}{more}. Such a z changes from seed to seed, "
        "perhaps by more than its z_error shows: draw more samples, and quote the fold change.",
    ) * bool(len(names))
