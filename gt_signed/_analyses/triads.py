"""Which directed triads are surprising, and what share of them fits balance and status."""

from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.files import PathLike
from .._base.notes import Note, has_note
from .._base.text import Parts
from .._draw.fold_change import draw_fold_changes
from .._draw.style import Axes, Patterns
from .._draw.triads import draw_triads, triad_glyph
from .._graph.guard import checked
from .._graph.maps import Sign
from .._graphlets.triads.catalogue import select_triads, triad_classes
from .._graphlets.triads.census import Triads
from .._inference import storage
from .._inference.outcomes import CONTRADICTED, NOT_SHOWN, SHOWN, UNDETERMINED
from .._inference.patterns import PatternTest, figures, for_printing, marked_table, pattern_test, stands_out
from .._inference.result import Result, decode_whole, encode_whole
from .._inference.run import Run, Sampling
from .._inference.statistics import FEWEST_SAMPLES, THRESHOLD, is_significant
from .._inference.storage import Document
from .._nulls.choose import Null
from .._numerics.seeds import Rng
from .._workers.executors import Executor

_THEORIES = ["balance", "status"]
_CLASSES_LISTED = 10

ABSORBED = "Status is a property of vertices, so a null that keeps each vertex's signed degrees absorbs it."
_NOT_YET_STATUS = "That does not show status: raters who differ in harshness do the same. Ask status_test."


class Fit(Enum):
    """How the share of semicycles that fit a theory compares with chance."""

    MORE = "fits more often than by chance"
    FEWER = "fits less often than by chance"
    AS_CHANCE = "fits about as often as by chance"
    UNKNOWN = "can't be judged"


_OUTCOME_OF_FIT = {Fit.MORE: SHOWN, Fit.FEWER: CONTRADICTED, Fit.AS_CHANCE: NOT_SHOWN, Fit.UNKNOWN: UNDETERMINED}


@dataclass(frozen=True, repr=False, eq=False)
class TriadSignificance(PatternTest, kind="triads"):
    """What `triad_significance` returns.

    Attributes
    ----------
    table : DataFrame
        A row for each of the 132 connected classes: its type in ``shape``, the shares of its semicycles that fit
        ``balance`` and ``status``, and the figures of `Significance`.
    samples : DataFrame
        The counts, a row for each sample.
    seed : int
        Passed as `rng`, it repeats the run.
    settings, network, versions : dict
        As in `Significance`.
    ess, overlaps : Series or None
        As in `Significance`.
    notes : tuple of str
        What a reader of the result must be told.
    related : dict
        In a file from ``gt-signed triads``, the command's other tests: ``"shuffled"``, ``"status"`` and ``"balance"``.
    printed : str
        In such a file, all that the command printed.

    See Also
    --------
    Significance : The same for undirected patterns.
    StatusTest : Says whether there is status.

    Examples
    --------
    >>> g = gs.from_adjacency(np.random.default_rng(0).choice([0, 0, 1, -1], (20, 20)) * (1 - np.eye(20)))
    >>> result = gs.triad_significance(g, rng=0)
    >>> result.table.shape, list(result.theories.index)
    ((132, 10), ['balance', 'status'])
    >>> ax = result.plot()
    """

    related: dict[str, Result] = field(default_factory=dict)
    printed: str = ""

    @property
    def theories(self) -> pd.DataFrame:
        """The share of all semicycles that fits each theory, with the figures of `table`.

        A semicycle takes one arc from each pair of a closed triad. It fits balance if its product is positive, and
        status if it is no directed cycle once its negative arcs are reversed.
        """
        return self._theories.copy()

    @property
    def outcome(self) -> str:
        """Whether more semicycles fit balance than by chance: ``"shown"``, ``"not shown"`` or ``"contradicted"``.

        It is ``"undetermined"`` if their share can't be judged, or if the null only describes, as plain STP does.
        """
        return _OUTCOME_OF_FIT[fit_of(self, "balance")] if self._traits.is_test else UNDETERMINED

    @cached_property
    def _theories(self) -> pd.DataFrame:
        classes = triad_classes().loc[self.table.index]
        counts = pd.concat([self.table[["observed"]].T, self.samples]).astype(float)
        shares = (counts @ classes[_THEORIES]).div(counts @ classes["semicycles"], axis=0)
        table = figures(shares.iloc[0].to_numpy(), shares.iloc[1:]).rename_axis("theory")
        return table.assign(p_adjusted=table["p_adjusted"].where(table["p_value"].notna()))

    def plot(self, *, patterns: Patterns = None, ax: Axes | None = None) -> Axes:
        """Draw every class with its z, in colour where it stands out from chance.

        Parameters
        ----------
        patterns : str or list of str, optional
            Some types and names. If given, those are drawn as bars of their fold change instead.
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        null = self.settings["null"]
        table = marked_table(self)
        if patterns is None:
            return draw_triads(table, null, not self._traits.is_test, ax)
        chosen = table.loc[select_triads(table.index, patterns)]
        chosen = chosen.assign(balanced=chosen["balance"] != 0)
        only_describing = [] if self._traits.is_test else [null]
        return draw_fold_changes({null: chosen}, only_describing, triad_glyph, ax)

    def _parts(self) -> Parts:
        null = self.settings["null"]
        size = f"{self.network['vertices']:,} vertices, {self.network['edges']:,} arcs"
        heading = f"{size}. {len(self.samples):,} samples of {null}, seed {self.seed}."
        conclusion = [fit_sentence(self, "balance")]
        if self._traits.keeps_signed_degrees:
            conclusion.append(f"{ABSORBED} Ask status_test.")
        else:
            conclusion.append(fit_sentence(self, "status"))
            if fit_of(self, "status") is Fit.MORE:
                conclusion.append(_NOT_YET_STATUS)
        theories = for_printing(self.theories, self._traits.is_test)
        return [heading, theories, *surprising_classes(self), *self._remarks(null), " ".join(conclusion)]

    def _format_version(self) -> int:
        return 2

    def _encode(self) -> Document:
        document = {"theories": storage.encode_rows(self.theories), **super()._encode()}
        if self.related or self.printed:
            document["related"] = {name: encode_whole(result) for name, result in self.related.items()}
            document["printed"] = self.printed
        return document

    @classmethod
    def _decode(cls, document: Document) -> "TriadSignificance":
        related = {name: decode_whole(part) for name, part in document.get("related", {}).items()}
        result = replace(super()._decode(document), related=related, printed=document.get("printed", ""))
        signs_stayed_with_one_end = (
            result.settings["null"] == "rewire" and "signs" not in result.settings["null_options"]
        )
        if not signs_stayed_with_one_end or has_note(result.notes, "earlier_rewire"):
            return result
        text = (
            "This result was saved by a release in which rewiring left each sign with one end of its arc. That kept "
            "more than the degrees, and differently on each engine. Run it again."
        )
        return result._with_note(Note("earlier_rewire", text))


def fit_of(result: TriadSignificance, theory: str) -> Fit:
    row = result.theories.loc[theory]
    if np.isnan(row["z"]) or len(result.samples) < FEWEST_SAMPLES:
        return Fit.UNKNOWN
    differs = abs(row["z"]) > THRESHOLD
    if result._traits.is_test:
        differs = differs and is_significant(row["p_adjusted"])
    if not differs:
        return Fit.AS_CHANCE
    return Fit.MORE if row["z"] > 0 else Fit.FEWER


def fit_sentence(result: TriadSignificance, theory: str) -> str:
    row = result.theories.loc[theory]
    if np.isnan(row["observed"]):
        reason = "there is no closed triad"
    elif np.isnan(row["z"]):
        reason = "the null model forces its share"
    else:
        certainty = f"z = {row['z']:+.1f}"
        if result._traits.is_test:
            certainty += f", adjusted p = {row['p_adjusted']:.2g}"
        reason = f"{row['observed']:.1%} of semicycles fit it, against {row['mean']:.1%} by chance ({certainty})"
    return f"Under {result.settings['null']}, {theory} {fit_of(result, theory).value}: {reason}."


def surprising_classes(result: TriadSignificance) -> Parts:
    null = result.settings["null"]
    found = result.table[stands_out(result)].sort_values("z", key=abs, ascending=False, kind="stable")
    if found.empty:
        return [f"Under {null}, no class stands out from chance."]
    heading = f"Under {null}, {len(found)} of {len(result.table)} classes stand out. The most surprising:"
    shown = found.head(_CLASSES_LISTED).drop(columns="p_value").round({"balance": 2, "status": 2})
    return [heading, for_printing(shown, result._traits.is_test)]


def triad_significance(
    g: Graph,
    sign: Sign = None,
    *,
    null: Null = "exact_stp",
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> TriadSignificance:
    """Test the counts of a directed graph's signed triads against a null model.

    The result also has the shares of triads that fit balance and status. The default null keeps each vertex's signed
    degrees as a source, as a target and in mutual pairs. That absorbs status, which `status_test` tests.

    Parameters
    ----------
    g : Graph
        A simple directed graph.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    null : str, model or callable
        As in `significance`.
    n_samples : int
        How many graphs to draw from the null model.
    rng : int, Generator or None
        The seed.
    n_jobs : int, optional
        As in `significance`.
    executor : Executor or Client, optional
        As in `significance`.
    checkpoint : str or Path, optional
        As in `significance`.
    progress : bool, optional
        Whether to show a bar.

    Returns
    -------
    TriadSignificance
        A table with a row for each class of triad, and the two theories.

    See Also
    --------
    triad_census : The counts alone.
    status_test : Tests whether those who are rated highly rate others lower.
    significance : The same for undirected patterns.

    Examples
    --------
    >>> rank = np.arange(30)
    >>> arcs = np.random.default_rng(0).random((30, 30)) < 0.3
    >>> g = gs.from_adjacency(arcs * np.sign(rank - rank[:, None]))
    >>> theories = gs.triad_significance(g, null="sign_shuffle", rng=0).theories
    >>> theories.loc["status", ["observed", "p_value"]].round(3).tolist()
    [1.0, 0.001]
    """
    return triad_test(g, sign, null, Sampling(n_samples, rng, n_jobs, executor, checkpoint, progress))


def triad_test(g: Graph, sign: Sign, null: Null, sampling: Sampling) -> TriadSignificance:
    checked(g, sign, directed=True)
    return pattern_test(TriadSignificance, Triads(), Run(g, sign, null, sampling))
