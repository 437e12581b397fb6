"""The test of status: do those who are rated highly rate others lower?"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.stats import rankdata

from .._base.notes import Note, code_of, has_note
from .._base.options import whole_number
from .._base.text import Parts, counted
from .._draw.histogram import draw_histogram
from .._draw.style import Axes
from .._graph.cautions import graph_notes
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.history import history_of
from .._graph.maps import Sign
from .._inference.outcomes import CONTRADICTED, NOT_SHOWN, SHOWN, UNDETERMINED
from .._inference.result import Result
from .._inference.run import network_facts, versions
from .._inference.statistics import FEWEST_SAMPLES, few_samples_notes, is_significant, share_at_least
from .._nulls.solver import ridge_fit
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .._numerics.seeds import Rng, seed_of, stream

_RIDGE = 0.5  # Keeps the scores finite for a vertex whose arcs all have one sign.
_DECIMALS = 6  # Scores that agree to this many decimals are tied. The fit is no more precise.
_ROUNDING = 1e-12  # Correlations that differ by less are equal.
_FEWEST_VERTICES = 3
_FIXED_SPREAD = 0.4  # Of the variance that coin flips would give the raters' numbers of negative arcs.
_MANY_RETURNED = 0.2  # From this share of the arcs on, the one-way arcs may be a biased choice.
_MANY_NEUTRAL = 0.05  # Neutral answers that the reader left out, for each arc.

CANT_TELL = "these data can't tell status from popularity"
_ONLY_ONE_WAY = "status_only_one_way"
_NEUTRAL_ANSWERS = "status_from_neutral_answers"


@dataclass(frozen=True, repr=False, eq=False)
class StatusTest(Result, kind="status_test"):
    """What `status_test` returns.

    Attributes
    ----------
    correlation : float
        Spearman's correlation between how kindly a vertex rates and how highly it is rated. Status makes it negative.
        It is NaN if too few vertices both give and get one-way arcs, or if those all have one sign.
    p_value : float
        One-sided. It is NaN if the correlation is, or if it says nothing about status. That is so if a survey fixed
        everyone's numbers of positive and negative arcs, or if leaving out neutral answers could have made it.
    n_vertices : int
        How many vertices the correlation is taken over.
    samples : Series
        The correlation of each permutation.
    seed : int
        Passed as `rng`, it repeats the run.
    network, versions : dict
        As in `Significance`.
    notes : tuple of str
        What a reader of the result must be told.

    See Also
    --------
    TriadSignificance : The share of triads that fit status.

    Examples
    --------
    >>> rank = np.arange(30)
    >>> arcs = np.random.default_rng(0).random((30, 30)) < 0.3
    >>> result = gs.status_test(gs.from_adjacency(arcs * np.sign(rank - rank[:, None])), rng=0)
    >>> print(result)
    Status is shown. ...
    >>> ax = result.plot()
    """

    correlation: float
    p_value: float
    n_vertices: int
    samples: pd.Series
    seed: int
    network: dict[str, Any]
    versions: dict[str, str]
    notes: tuple[str, ...]

    @property
    def outcome(self) -> str:
        """``"shown"`` if `p_value` is at most 0.05, and ``"undetermined"`` if it is NaN or the samples are too few.

        It is ``"undetermined"`` too if only the arcs that are not returned look like status, as popularity can do that.
        It is ``"contradicted"`` if the correlation is positive and significant in a two-sided test, so that those who
        are rated highly rate others higher. Otherwise it is ``"not shown"``.
        """
        if math.isnan(self.p_value) or len(self.samples) < FEWEST_SAMPLES:
            return UNDETERMINED
        if is_significant(self.p_value):
            return UNDETERMINED if doubts(self) else SHOWN
        sizes = np.abs(np.append(self.samples, self.correlation))
        is_opposite = self.correlation > 0 and is_significant(share_at_least(sizes, self.correlation - _ROUNDING))
        return CONTRADICTED if is_opposite else NOT_SHOWN

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw a histogram of the permutations' correlations, with the observed one marked.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            z = np.divide(self.correlation - self.samples.mean(), self.samples.std())
        figures = pd.Series({"observed": self.correlation, "z": z, "p_value": self.p_value})
        return draw_histogram(self.samples, figures, "permuted vertices", ax)

    def _parts(self) -> Parts:
        is_like_popularity = has_note(self.notes, _ONLY_ONE_WAY)
        if self.outcome == UNDETERMINED and not is_like_popularity:
            return [f"Status can't be judged. {status_grounds(self)}", *self.notes]
        title = f"{CANT_TELL.capitalize()}." if is_like_popularity else f"Status is {self.outcome}."
        return [f"{title} {status_grounds(self)} {len(self.samples):,} permutations, seed {self.seed}.", *self.notes]


def doubts(result: StatusTest) -> list[str]:
    """Return the notes that give another explanation of the correlation."""
    return [note for note in result.notes if code_of(note) in (_ONLY_ONE_WAY, _NEUTRAL_ANSWERS)]


def status_grounds(result: StatusTest) -> str:
    vertices = counted(result.n_vertices, "vertex", "vertices")
    if math.isnan(result.correlation):
        return f"One-way arcs are both given and got by {vertices}, which is too few or too alike to compare."
    if has_note(result.notes, _NEUTRAL_ANSWERS):
        return f"The correlation of {result.correlation:+.3f} could come from leaving out the neutral answers."
    if math.isnan(result.p_value):
        return (
            "Nearly everyone gives the same share of positive arcs, as when each names three friends and three foes. "
            f"So nobody rates others lower, and the correlation of {result.correlation:+.3f} only reflects whose arcs "
            "are returned."
        )
    return (
        "With status, those who are rated highly rate others lower. "
        f"Over {vertices}, the correlation of the two is {result.correlation:+.3f} (p = {result.p_value:.2g})."
    )


def status_test(g: Graph, sign: Sign = None, *, n_samples: int = 1000, rng: Rng = None) -> StatusTest:
    """Test whether the vertices that are rated highly rate others lower, as the theory of status says.

    This goes beyond the paper. Triads can't show status, since they also fit it when raters merely differ in
    harshness. This test asks whether one rank explains both what a vertex gives and what it gets.

    Parameters
    ----------
    g : Graph
        A simple directed graph.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    n_samples : int
        How many permutations to draw.
    rng : int, Generator or None
        The seed.

    Returns
    -------
    StatusTest
        The correlation and its one-sided p-value.

    See Also
    --------
    status : Fits each vertex's rank.
    triad_significance : Tests the counts of directed triads.
    balance_test : The test of the rival theory.

    Notes
    -----
    Only arcs that are not returned are used, since a returned arc mostly echoes its partner. An arc's log-odds of
    being positive are fitted as c + a[source] + b[target], with a ridge of 0.5. The statistic is Spearman's
    correlation of a and b over the vertices that have both, and its p-value comes from permuting the vertices.

    If a fifth of the arcs are returned, a finding is checked on all arcs. If it does not hold there, the outcome
    is ``"undetermined"``.

    Examples
    --------
    >>> rank = np.arange(30)
    >>> arcs = np.random.default_rng(0).random((30, 30)) < 0.3
    >>> result = gs.status_test(gs.from_adjacency(arcs * np.sign(rank - rank[:, None])), n_samples=199, rng=0)
    >>> result.correlation < -0.5, result.p_value
    (True, 0.005)
    """
    edges = checked(g, sign, directed=True)
    n_samples = whole_number("n_samples", n_samples, 2)
    seed = seed_of(rng)
    one_way = _one_way(edges)
    found = _correlate(one_way, n_samples, seed)
    notes = [*graph_notes(g, edges), *few_samples_notes(n_samples)]

    p_value = found.p_value
    if not math.isnan(p_value) and _have_fixed_shares(edges):
        p_value = math.nan
    if is_significant(p_value) and one_way.m <= (1 - _MANY_RETURNED) * edges.m:
        over_all = _correlate(edges, n_samples, seed)
        had_neutral = history_of(g).skipped.get("zero", 0) >= _MANY_NEUTRAL * edges.m
        if not is_significant(over_all.p_value):
            notes.append(_only_one_way(over_all.correlation, had_neutral))
            p_value = math.nan if had_neutral else p_value
    return StatusTest(
        correlation=found.correlation,
        p_value=p_value,
        n_vertices=found.n_vertices,
        samples=pd.Series(found.samples, name="correlation").rename_axis("sample"),
        seed=seed,
        network=network_facts(g, edges),
        versions=versions(),
        notes=tuple(notes),
    )


class _Correlation(NamedTuple):
    correlation: float
    p_value: float
    n_vertices: int
    samples: Array


def _correlate(arcs: Edges, n_samples: int, seed: int) -> _Correlation:
    kindness, esteem = _giving_and_getting(arcs)
    if len(kindness) < _FEWEST_VERTICES or not np.ptp(kindness) or not np.ptp(esteem):
        return _Correlation(math.nan, math.nan, len(kindness), np.full(n_samples, math.nan))
    kindness = _unit_ranks(kindness)
    esteem = _unit_ranks(esteem)
    random = stream(seed, 0)
    correlation = float(kindness @ esteem)
    samples = np.array([kindness @ random.permutation(esteem) for _ in range(n_samples)])
    p_value = share_at_least(-np.append(samples, correlation), -correlation - _ROUNDING)
    return _Correlation(correlation, p_value, len(kindness), samples)


def _only_one_way(correlation_over_all: float, had_neutral: bool) -> Note:
    """Explain how the choice of one-way arcs can fake status.

    Let two people share a feeling about each other, and let the popular get a bonus. If a popular Ann is rated as
    neutral by Bo, their shared feeling must be bad. Bo's rating then gives no arc, and Ann's is one-way and negative.
    """
    text = (
        f"Only the arcs that are not returned look like status. Over all arcs the correlation is "
        f"{correlation_over_all:+.3f}. Popularity alone gives that if feelings are mutual and lukewarm ones give no arc"
    )
    if had_neutral:
        return Note(_NEUTRAL_ANSWERS, f"{text}, as the neutral answers here do.")
    return Note(_ONLY_ONE_WAY, f"{text}.")


def _have_fixed_shares(edges: Edges) -> bool:
    """Whether the raters' shares of positive arcs differ far less than coin flips would make them.

    A survey then fixed how many of each sign they give. The popular get their positive arcs returned, which leaves
    them with mostly negative one-way arcs. That looks like status, and is none.
    """
    n_given = np.bincount(edges.u, minlength=edges.n)
    n_negative = np.bincount(edges.u, edges.negative, edges.n)
    share = edges.negative.mean()
    rates = n_given > 0
    squares = (n_negative - share * n_given)[rates] ** 2 / (share * (1 - share) * n_given[rates])
    return bool(squares.mean() < _FIXED_SPREAD)


def _one_way(edges: Edges) -> Edges:
    pair, _ = number_pairs(edges.u, edges.v, edges.n)
    return edges.subset(np.bincount(pair)[pair] == 1)


def _giving_and_getting(arcs: Edges) -> tuple[Array, Array]:
    """Return how kindly each vertex rates, and how highly it is rated, for the vertices that do both."""
    n = arcs.n
    does_both = (np.bincount(arcs.u, minlength=n) > 0) & (np.bincount(arcs.v, minlength=n) > 0)
    if arcs.negative.all() or not arcs.negative.any():  # With one sign, all vertices are alike.
        return np.zeros(does_both.sum()), np.zeros(does_both.sum())
    # Vertex v is numbered v as a source and n + v as a target, so that it gets a score for each.
    _, scores = ridge_fit(2 * n, arcs.u, n + arcs.v, ~arcs.negative, _RIDGE)
    scores = scores.round(_DECIMALS)
    return scores[:n][does_both], scores[n:][does_both]


def _unit_ranks(values: Array) -> Array:
    """Return ranks with mean 0 and length 1. The dot product of two such arrays is Spearman's correlation."""
    ranks = rankdata(values)
    ranks = ranks - ranks.mean()
    return np.asarray(ranks / np.linalg.norm(ranks))
