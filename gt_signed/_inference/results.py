"""What `significance` and `compare` return."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pandas as pd

from .._core.files import PathLike
from .._core.text import Printable, as_text
from .._draw.fold_change import draw_fold_changes
from .._graphlets import catalogue
from . import storage
from .report import verdict_sentence
from .statistics import verdict_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class _Result(Printable):
    def _parts(self, all_patterns: bool = False) -> "list[str | pd.DataFrame]":
        raise NotImplementedError

    def report(self, *, all_patterns: bool = False) -> str:
        """Return what printing shows: the triangle and square classes, or all, and then the verdict."""
        return as_text(self._parts(all_patterns))


@dataclass(frozen=True, repr=False, eq=False)
class Significance(_Result):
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
        The arguments that decide the result, the graph's size and fingerprint, and the software that ran.
    ess : Series or None
        Under `ExactSTP`, each pattern's effective sample size.
    overlaps : Series or None
        Under `SignedRewire`, the pairs in each sample that got both signs.
    notes : tuple of str
        The warnings that bear on the result.

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(1000, rng=0), max_size=3, rng=0)
    >>> print(result)
    1,000 vertices, ... Verdict under stp: strong balance, ...
    >>> ax = result.plot()
    """

    table: pd.DataFrame
    samples: pd.DataFrame
    seed: int
    settings: dict[str, Any]
    network: dict[str, Any]
    versions: dict[str, str]
    ess: "pd.Series | None"
    overlaps: "pd.Series | None"
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """``"strong"``, ``"weak"``, ``"none"`` or ``"undetermined"``, read from the triangles at abs(z) > 2."""
        return verdict_of(self.table["z"])

    def plot(self, *, patterns: Any = None, ax: "Axes | None" = None) -> "Axes":
        """Draw each pattern's log2 fold change, with its z.

        `patterns` is ``"all"``, or shapes and pattern names; by default the triangle and square classes.
        """
        return draw_fold_changes({self.settings["null"]: self.table}, patterns, ax)

    def save(self, path: PathLike) -> None:
        """Write the whole result as JSON, for `load_result`."""
        storage.write(path, "significance", storage.encode(vars(self), self.verdict))

    def _heading(self) -> str:
        kind = "graphlets" if self.settings["induced"] else "motifs"
        size = f"{self.network['vertices']:,} vertices, {self.network['edges']:,} edges"
        return f"{size}. Counts of {kind}, seed {self.seed}."

    def _conclusion(self, null: str) -> list[str]:
        lines = []
        if self.ess is not None and self.ess.notna().any():
            lines.append(f"The smallest effective sample size is {self.ess.min():,.0f}.")
        if self.overlaps is not None:
            lines.append(f"Under {null}, {self.overlaps.mean():,.1f} pairs a sample got both signs and were merged.")
        return [*lines, *self.notes, verdict_sentence(self.verdict, null, self.table["z"])]

    def _parts(self, all_patterns: bool = False) -> "list[str | pd.DataFrame]":
        null = self.settings["null"]
        rows = catalogue.select(self.table.index, "all" if all_patterns else None)
        heading = f"{self._heading()} {len(self.samples):,} samples of {null}."
        return [heading, self.table.loc[rows].drop(columns="shape"), *self._conclusion(null)]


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

    def plot(self, *, patterns: Any = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the nulls' fold changes side by side, as `Significance.plot` draws one."""
        return draw_fold_changes({null: result.table for null, result in self.results.items()}, patterns, ax)

    def save(self, path: PathLike) -> None:
        """Write the whole comparison as JSON, for `load_result`."""
        encoded = {null: storage.encode(vars(result), result.verdict) for null, result in self.results.items()}
        storage.write(path, "comparison", {"results": encoded})

    def _parts(self, all_patterns: bool = False) -> "list[str | pd.DataFrame]":
        first = next(iter(self.results.values()))
        rows = catalogue.select(first.table.index, "all" if all_patterns else None)
        columns = {("", name): first.table[name] for name in ("balanced", "observed")}
        for null, result in self.results.items():
            columns |= {(null, "z"): result.table["z"], (null, "fold"): result.table["fold_change"].round(3)}
        sizes = ", ".join(f"{len(result.samples):,} of {null}" for null, result in self.results.items())
        conclusions = [line for null, result in self.results.items() for line in result._conclusion(null)]
        return [f"{first._heading()} Samples: {sizes}.", pd.DataFrame(columns).loc[rows], *conclusions]


def load_result(path: PathLike) -> "Significance | Comparison":
    """Read what `Significance.save` or `Comparison.save` wrote, in this or any earlier release.

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(200, rng=0), n_samples=50, rng=7)
    >>> result.save("result.json")
    >>> again = gs.load_result("result.json")
    >>> again.seed, again.table.equals(result.table)
    (7, True)
    """
    document = storage.read(path)
    try:
        if document["kind"] == "comparison":
            return Comparison(
                {null: Significance(**storage.decode(part)) for null, part in document["results"].items()}
            )
        return Significance(**storage.decode(document))
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise ValueError(f"{path} is a damaged gt_signed result ({error!r}). Save the result again.") from None
