"""What `significance` and `compare` return."""

from dataclasses import dataclass

import pandas as pd

from ..._base.notes import Note
from ..._base.text import Parts, as_text
from ..._draw.fold_change import draw_fold_changes
from ..._draw.glyphs import glyph
from ..._draw.style import Axes, Patterns
from ..._graphlets import catalogue
from ..._inference.collection import Collection
from ..._inference.outcomes import CONTRADICTED, NOT_SHOWN, SHOWN, UNDETERMINED
from ..._inference.patterns import PatternTest, for_printing, marked_table
from ..._inference.storage import Document
from ..released_constructors import also_accepts, first_significance
from .verdict import Verdict, judge
from .verdict_text import grounds


class _ShowsSomePatterns:
    """Printing shows only the triangles and squares, and `report` can show the rest."""

    def _parts(self, all_patterns: bool = False) -> Parts:
        raise NotImplementedError

    def report(self, *, all_patterns: bool = False) -> str:
        """Return what printing shows: a table of patterns, and then the verdict.

        Parameters
        ----------
        all_patterns : bool
            Show every pattern, and not only the triangles and squares.

        Returns
        -------
        str
            Lines of at most 80 characters.
        """
        return as_text(self._parts(all_patterns))


@also_accepts(first_significance)
@dataclass(frozen=True, repr=False, eq=False)
class Significance(_ShowsSomePatterns, PatternTest, kind="significance"):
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

    See Also
    --------
    Comparison : One of these for each of several nulls.
    BalanceTest : The test of balance alone, which finds more and is fooled less.

    Examples
    --------
    >>> result = gs.significance(gs.edge_copying(1000, rng=0), null="exact_stp", max_size=3, rng=0)
    >>> print(result)
    1,000 vertices, ... Verdict under exact_stp: strong balance, ...
    >>> ax = result.plot()
    """

    @property
    def verdict(self) -> str:
        """``"strong"``, ``"weak"``, ``"none"`` or ``"undetermined"``. Printing the result gives the grounds."""
        return verdict_of(self).word

    @property
    def outcome(self) -> str:
        """What the counts say of balance: ``"shown"``, ``"not shown"``, ``"contradicted"`` or ``"undetermined"``.

        It is "shown" if the `verdict` is "strong" or "weak". It is "contradicted" if the cycle with one negative edge
        is significantly common. Under a null that only describes, as plain STP does, it is "undetermined".
        """
        verdict = verdict_of(self)
        if verdict.obstacle is not None or not self._traits.is_test:
            return UNDETERMINED
        if verdict.word != "none":
            return SHOWN
        return CONTRADICTED if verdict.significant else NOT_SHOWN

    def plot(self, *, patterns: Patterns = None, ax: Axes | None = None) -> Axes:
        """Draw each pattern's log2 fold change, with its z.

        Bars that are within chance are faded.

        Parameters
        ----------
        patterns : str or list of str, optional
            ``"all"``, or shapes and pattern names. By default the triangle and square classes.
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        return Comparison({self.settings["null"]: self}).plot(patterns=patterns, ax=ax)

    def _heading(self) -> str:
        kind = "graphlets" if self.settings["induced"] else "motifs"
        size = f"{self.network['vertices']:,} vertices, {self.network['edges']:,} edges"
        return f"{size}. Counts of {kind}, seed {self.seed}."

    def _conclusion(self, null: str) -> list[str]:
        return [*self._remarks(null), f"Verdict under {null}: {grounds_of(self)}"]

    def _parts(self, all_patterns: bool = False) -> Parts:
        null = self.settings["null"]
        heading = f"{self._heading()} {len(self.samples):,} samples of {null}."
        table = self.table.loc[_shown_patterns(self, all_patterns)]
        return [heading, for_printing(table, self._traits.is_test), *self._conclusion(null)]

    def _format_version(self) -> int:
        return 1

    def _encode(self) -> Document:
        return {"verdict": self.verdict, **super()._encode()}

    @classmethod
    def _decode(cls, document: Document) -> "Significance":
        result = super()._decode(document)
        if document["verdict"] == result.verdict:
            return result
        text = f"This result was saved with the verdict {document['verdict']!r}, by an earlier rule."
        return result._with_note(Note("earlier_verdict", text))


def verdict_of(result: Significance) -> Verdict:
    return judge(result.table, result.samples, result._traits)


def grounds_of(result: Significance) -> str:
    return grounds(verdict_of(result), result.table, result._traits)


def _shown_patterns(result: Significance, all_patterns: bool) -> list[str]:
    return catalogue.select(result.table.index, "all" if all_patterns else None)


@dataclass(frozen=True, repr=False, eq=False)
class Comparison(_ShowsSomePatterns, Collection[str, Significance], kind="comparison"):
    """What `compare` returns: a mapping from each null's label to its `Significance`.

    Attributes
    ----------
    results : dict
        The same mapping as a dict.

    See Also
    --------
    NetworkComparison : The same for several networks under one null.

    Examples
    --------
    >>> result = gs.compare(gs.edge_copying(500, rng=0), nulls=["sign_shuffle", "stp"], rng=0)
    >>> list(result), "stp" in result
    (['sign_shuffle', 'stp'], True)
    >>> result.table["z"].unstack("null").shape
    (60, 2)
    >>> ax = result.plot(patterns=["triangle", "square"])
    """

    _level = "null"

    @property
    def verdict(self) -> pd.Series:
        """The verdict under each null."""
        return pd.Series({null: result.verdict for null, result in self.items()}, name="verdict")

    @property
    def outcome(self) -> pd.Series:
        """The outcome under each null, as `Significance.outcome` defines it."""
        return pd.Series({null: result.outcome for null, result in self.items()}, name="outcome")

    def plot(self, *, patterns: Patterns = None, ax: Axes | None = None) -> Axes:
        """Draw the nulls' fold changes side by side.

        Parameters
        ----------
        patterns : str or list of str, optional
            As in `Significance.plot`.
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        names = catalogue.select(self._first.table.index, patterns)
        tables = {null: marked_table(result).loc[names] for null, result in self.items()}
        only_describing = [null for null, result in self.items() if not result._traits.is_test]
        return draw_fold_changes(tables, only_describing, glyph, ax)

    def _parts(self, all_patterns: bool = False) -> Parts:
        sizes = ", ".join(f"{len(result.samples):,} of {null}" for null, result in self.items())
        heading = f"{self._first._heading()} Samples: {sizes}."
        lines = [line for null, result in self.items() for line in result._conclusion(null)]
        without_repeats = dict.fromkeys(lines)
        return [heading, side_by_side(self, all_patterns), *without_repeats]

    def _format_version(self) -> int:
        return 1

    def _encode(self) -> Document:
        return {"results": {null: result._encode() for null, result in self.items()}}

    @classmethod
    def _decode(cls, document: Document) -> "Comparison":
        return cls({null: Significance._decode(part) for null, part in document["results"].items()})


def side_by_side(comparison: Comparison, all_patterns: bool = False) -> pd.DataFrame:
    """Return the observed counts, and beside them the z and the fold change under each null."""
    first = comparison._first
    columns = {("", "balanced"): first.table["balanced"], ("", "observed"): first.table["observed"]}
    for null, result in comparison.items():
        columns[null, "z"] = result.table["z"]
        columns[null, "fold"] = result.table["fold_change"].round(3)
    return pd.DataFrame(columns).loc[_shown_patterns(first, all_patterns)]
