"""Learning signs from a graph's arrays.

The edges are dealt at random into ten *folds*. Each edge's features are made from the other nine folds alone, so that
it looks just like a pair whose sign is unknown. A *newcomer* is a vertex of which no edge is known.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from .._base.progress import Advance, ignore
from .._base.text import counted
from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.seeds import stream
from .._numerics.team import Team
from .features import FLAGS, Evidence
from .regression import log_odds, regress

FOLDS = 10

_FEWEST_EDGES = 30
_FEWEST_OF_A_SIGN = 5

_MOST_ROWS = 60_000  # For one regression. The ten together still see most edges.
_STRENGTHS = (0.01, 0.1, 1.0)  # See `regress`. Small graphs choose among these, and large ones take the last.
_LARGE_GRAPH = _MOST_ROWS // 4  # Edges.

# The regression needs examples of newcomers. If a kind of them is too rare, we make up to this many more.
_ENOUGH_NEWCOMERS = 150
_MADE_NEWCOMERS = 1500
_NEW_SOURCE = 1
_NEW_TARGET = 2
_NEWCOMER_KINDS = (_NEW_SOURCE, _NEW_TARGET, _NEW_SOURCE | _NEW_TARGET)


def refuse_too_few(edges: Edges, share: float = 1.0) -> None:
    """Refuse edges of which a `share` would be too few to learn from."""
    n_negative = int(edges.negative.sum())
    n_of_rarer_sign = min(n_negative, edges.m - n_negative)
    if edges.m and not n_of_rarer_sign:
        only_sign = "negative" if n_negative else "positive"
        raise ValueError(
            f"Every edge is {only_sign}, so there is nothing to learn about signs. "
            "Check that the right column was read as the sign."
        )
    if share * edges.m < _FEWEST_EDGES or share * n_of_rarer_sign < _FEWEST_OF_A_SIGN:
        edges_needed = math.ceil(_FEWEST_EDGES / share)
        needed_of_a_sign = math.ceil(_FEWEST_OF_A_SIGN / share)
        raise ValueError(
            f"The graph has {counted(edges.m, 'edge')}, {n_negative:,} of them negative, which is too few to learn "
            f"from. It needs at least {edges_needed}, with {needed_of_a_sign} of each sign."
        )


class Examples(NamedTuple):
    rows: Array  # The features.
    edge: Array  # For each row, the edge whose sign it should predict.


def training_rows(edges: Edges, fold: Array, team: Team, advance: Advance = ignore) -> Examples:
    """Return features that each come from the other folds alone. Row i describes edge i.

    Where newcomers are rare, more rows follow. Each describes an edge as if one end, or both, were a newcomer.
    """
    n_made = _newcomers_to_make(edges)
    n_rows = edges.m + FOLDS * n_made.sum()

    def describe(number: int) -> Examples:
        return _fold_examples(edges, fold, number, n_made)

    rows = np.zeros(0)
    edge_of_row = np.arange(n_rows)
    for number, examples in enumerate(team.map(describe, range(FOLDS))):
        if number == 0:  # Only now is the number of features known.
            rows = np.empty((n_rows, examples.rows.shape[1]), np.float32)
        made_places = edges.m + number * n_made.sum() + np.arange(n_made.sum())
        places = np.concatenate([np.flatnonzero(fold == number), made_places])
        rows[places] = examples.rows
        edge_of_row[places] = examples.edge
        advance(1)
    return Examples(rows, edge_of_row)


def _newcomers_to_make(edges: Edges) -> Array:
    """Return how many examples of each of the `_NEWCOMER_KINDS` every fold should add."""
    # A vertex with one edge is a newcomer to the folds that lack this edge.
    has_one_edge = edges.degree() == 1
    new_source = has_one_edge[edges.u]
    new_target = has_one_edge[edges.v]
    n_present = np.array([new_source.sum(), new_target.sum(), (new_source & new_target).sum()])
    # The made rows of all kinds together never outnumber the real ones.
    per_kind = min(_MADE_NEWCOMERS, edges.m // len(_NEWCOMER_KINDS))
    return np.where(n_present < _ENOUGH_NEWCOMERS, per_kind // FOLDS, 0)


def _fold_examples(edges: Edges, fold: Array, number: int, n_made: Array) -> Examples:
    """Describe the edges of one fold, and then some of them again with ends that are made newcomers."""
    own = np.flatnonzero(fold == number)
    evenly_spaced = np.arange(n_made.sum()) * len(own) // max(n_made.sum(), 1)
    copied = own[evenly_spaced]
    # A fixed seed will do, since the folds are random already.
    kind = stream(0, number).permutation(np.repeat(_NEWCOMER_KINDS, n_made))
    newcomer = edges.n
    made_u = np.where(kind & _NEW_SOURCE, newcomer, edges.u[copied])
    made_v = np.where(kind & _NEW_TARGET, newcomer, edges.v[copied])

    u = np.concatenate([edges.u[own], made_u])
    v = np.concatenate([edges.v[own], made_v])
    evidence = Evidence(edges.subset(fold != number))
    return Examples(evidence.features(u, v, Team()), np.concatenate([own, copied]))


class _Regressions(NamedTuple):
    """Ten regressions, of which each leaves out one fold."""

    mean_weights: Array
    held_out: Array  # Each edge's chance of being positive, by the regression that left it out.
    loss: float  # The log loss of those chances.


def _regress_by_fold(
    edges: Edges, fold: Array, examples: Examples, rows_to_fit: list[Array], strength: float
) -> _Regressions:
    is_positive = ~edges.negative[examples.edge]
    real_rows = examples.rows[: edges.m]
    all_weights = []
    held_out_odds = np.empty(edges.m)
    for number, chosen in enumerate(rows_to_fit):
        weights = regress(examples.rows[chosen], is_positive[chosen], strength)
        all_weights.append(weights)
        left_out = fold == number
        held_out_odds[left_out] = log_odds(real_rows[left_out], weights)
    loss = np.logaddexp(0, -edges.sign * held_out_odds).mean()
    return _Regressions(np.mean(all_weights, axis=0), expit(held_out_odds), float(loss))


class Fit:
    """A sign predictor on arrays.

    `held_out` is each edge's chance of being positive, from a fit without its fold. `evidence` is that of all edges.
    """

    STEPS = FOLDS + 2  # For a progress bar: each fold's features, the regressions, and the evidence of all edges.

    def __init__(self, edges: Edges, rng: np.random.Generator, team: Team, advance: Advance) -> None:
        fold = rng.permutation(edges.m) % FOLDS
        examples = training_rows(edges, fold, team, advance)
        real_features = examples.rows[: edges.m, :-FLAGS]
        self._lowest = real_features.min(axis=0)
        self._highest = real_features.max(axis=0)
        self._clip(examples.rows)

        rows_to_fit = []
        for number in range(FOLDS):
            from_other_folds = np.flatnonzero(fold[examples.edge] != number)
            rows_to_fit.append(rng.permutation(from_other_folds)[:_MOST_ROWS])
        strengths = _STRENGTHS if edges.m < _LARGE_GRAPH else _STRENGTHS[-1:]
        trials = [_regress_by_fold(edges, fold, examples, rows_to_fit, strength) for strength in strengths]
        best = min(trials, key=lambda trial: trial.loss)
        self._weights = best.mean_weights
        self.held_out = best.held_out
        advance(1)

        self.evidence = Evidence(edges)
        advance(1)

    def chances(self, u: Array, v: Array, team: Team) -> Array:
        """Return the chance that each tie from u to v is positive. None of them may be a known edge."""
        rows = self.evidence.features(u, v, team)
        self._clip(rows)
        return np.asarray(expit(log_odds(rows, self._weights)))

    def _clip(self, rows: Array) -> None:
        """Pull features into the range of the real edges. A line can't be trusted beyond what it was fitted to."""
        features = rows[:, :-FLAGS]
        np.clip(features, self._lowest, self._highest, out=features)
