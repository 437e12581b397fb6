"""What `significance` and `compare` return."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from .._core.files import PathLike
from .._core.text import Parts, Printable, as_text
from .._draw.fold_change import draw_fold_changes
from .._draw.glyphs import glyph
from .._draw.style import Axes
from .._graphlets import catalogue
from .._nulls.choose import caution
from . import storage
from .patterns import PatternTest
from .verdict import Verdict, judge


class _Result(Printable):
    def _parts(self, all_patterns: bool = False) -> Parts:
        raise NotImplementedError

    def report(self, *, all_patterns: bool = False) -> str:
        """Return what printing shows: the triangle and square classes, or all, and then the verdict."""
        return as_text(self._parts(all_patterns))


@dataclass(frozen=True, repr=False, eq=False)
class Significance(PatternTest, _Result):
    """What `significance` returns.

    Attributes
    ----------
    table : DataFrame
        By pattern name: ``shape``, ``balanced``, ``observed``, ``mean``, ``std``, ``z``, ``fold_change``, ``p_value``
        (two-sided, (b + 1) / (n + 1)) and ``p_adjusted`` (Westfall and Young's, by the largest abs(z) in the table).
    samples : DataFrame
        The counts, a row for each sample.
    seed : int
        Passed as `rng`, it repeats the run.
    settings, network, versions : dict
        The arguments that decide the result, the graph's size, fingerprint and cleaning, and the software.
    ess : Series or None
        Under `ExactSTP`, each pattern's effective sample size.
    overlaps : Series or None
        Under `SignedRewire`, the pairs in each sample that got both signs.
    notes : tuple of str
        What a reader of the result must be told.

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(1000, rng=0), null="exact_stp", max_size=3, rng=0)
    >>> print(result)
    1,000 vertices, ... Verdict under exact_stp: strong balance, ...
    >>> ax = result.plot()
    """

    _kind = "significance"

    @property
    def verdict(self) -> str:
        """``"strong"``, ``"weak"``, ``"none"`` or ``"undetermined"``. Printing the result gives the grounds."""
        return self._judged().word

    def _judged(self) -> Verdict:
        return judge(self.table, self.samples, self.settings["null"])

    def plot(self, *, patterns: Any = None, ax: "Axes | None" = None) -> Axes:
        """Draw each pattern's log2 fold change, with its z. Bars that are within chance are faded.

        `patterns` is ``"all"``, or shapes and pattern names; by default the triangle and square classes.
        """
        return Comparison({self.settings["null"]: self}).plot(patterns=patterns, ax=ax)

    def _heading(self) -> str:
        kind = "graphlets" if self.settings["induced"] else "motifs"
        size = f"{self.network['vertices']:,} vertices, {self.network['edges']:,} edges"
        return f"{size}. Counts of {kind}, seed {self.seed}."

    def _conclusion(self, null: str) -> list[str]:
        return [*self._remarks(null), f"Verdict under {null}: {self._judged().grounds}"]

    def _parts(self, all_patterns: bool = False) -> Parts:
        null = self.settings["null"]
        rows = catalogue.select(self.table.index, "all" if all_patterns else None)
        heading = f"{self._heading()} {len(self.samples):,} samples of {null}."
        return [heading, self._printed(self.table.loc[rows]), *self._conclusion(null)]


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(_Result):
    """What `compare` returns. ``comparison["stp"]`` is that null's `Significance`.

    Attributes
    ----------
    results : dict
        A `Significance` for each null's label.

    Examples
    --------
    >>> result = gs.compare(gs.edge_copying(500, rng=0), nulls=["sign_shuffle", "stp"], rng=0)
    >>> result.table["z"].unstack("null").shape
    (60, 2)
    >>> ax = result.plot(patterns=["triangle", "square"])
    """

    results: dict[str, Significance]

    def __getitem__(self, null: str) -> Significance:
        return self.results[null]

    @property
    def table(self) -> pd.DataFrame:
        """The nulls' tables, indexed by null and pattern."""
        return pd.concat({null: result.table for null, result in self.results.items()}, names=["null"])

    @property
    def samples(self) -> pd.DataFrame:
        """The nulls' samples, indexed by null and sample."""
        return pd.concat({null: result.samples for null, result in self.results.items()}, names=["null"])

    @property
    def verdict(self) -> pd.Series:
        """The verdict under each null."""
        return pd.Series({null: result.verdict for null, result in self.results.items()}, name="verdict")

    @property
    def seed(self) -> int:
        """Passed as `rng`, it repeats the run."""
        return next(iter(self.results.values())).seed

    def plot(self, *, patterns: Any = None, ax: "Axes | None" = None) -> Axes:
        """Draw the nulls' fold changes side by side, as `Significance.plot` draws one."""
        names = catalogue.select(next(iter(self.results.values())).table.index, patterns)
        tables = {null: result._marked().loc[names] for null, result in self.results.items()}
        describing = [null for null, result in self.results.items() if caution(result.settings["null"])]
        return draw_fold_changes(tables, describing, glyph, ax)

    def save(self, path: PathLike) -> None:
        """Write the whole comparison as JSON, for `load_result`."""
        encoded = {null: storage.encode(result) for null, result in self.results.items()}
        storage.write(path, "comparison", {"results": encoded})

    def _parts(self, all_patterns: bool = False) -> Parts:
        first = next(iter(self.results.values()))
        rows = catalogue.select(first.table.index, "all" if all_patterns else None)
        columns = {("", name): first.table[name] for name in ("balanced", "observed")}
        for null, result in self.results.items():
            columns |= {(null, "z"): result.table["z"], (null, "fold"): result.table["fold_change"].round(3)}
        sizes = ", ".join(f"{len(result.samples):,} of {null}" for null, result in self.results.items())
        conclusions = [line for null, result in self.results.items() for line in result._conclusion(null)]
        return [f"{first._heading()} Samples: {sizes}.", pd.DataFrame(columns).loc[rows], *dict.fromkeys(conclusions)]


def with_notes(result: Any) -> pd.DataFrame:
    """Return the table for a file of its own, where it must carry the notes along."""
    if hasattr(result, "results"):
        return pd.concat(
            {name: with_notes(part) for name, part in result.results.items()}, names=result.table.index.names
        )
    return result.table.assign(notes=" ".join(result.notes)) if result.notes else result.table
