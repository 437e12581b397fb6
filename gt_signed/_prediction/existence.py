"""Which absent ties are likeliest.

We hide a tenth of the edges, so that they look absent too. A regression learns to tell them from the pairs that really
have no tie. Its weights then rank the absent ties of the whole graph.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._graph.edges import Edges
from .._graph.sides import Sides
from .._numerics.arrays import Array
from .features import Evidence
from .regression import regress
from .sieve import Search, Ties, sift
from .three_steps import three_step_search
from .two_steps import two_step_search

_HIDDEN_SHARE = 0.1
_MOST_ABSENT_PAIRS = 300_000  # To learn from.
_FEWEST_EXAMPLES = 10  # Of hidden edges, and of absent pairs. With fewer, the first feature ranks alone.
_STRENGTH = 0.1  # See `regress`.


class RankedTies(NamedTuple):
    """Absent ties, the likeliest first."""

    u: Array
    v: Array
    score: Array


class OneModeRanking:
    """Ranks the absent ties whose ends are at most two steps apart. `evidence` is that of all the `edges`."""

    def __init__(self, edges: Edges, evidence: Evidence, rng: np.random.Generator) -> None:
        self._edges = edges
        self._search = two_step_search(evidence)
        self._weights = tie_weights(edges, rng)

    def best(self, k: int, rng: np.random.Generator) -> RankedTies:
        return _best_candidates(self._search, self._edges, self._weights, k, rng)


class TwoModeRanking:
    """Ranks the absent ties across two sides whose ends are at most three steps apart.

    Stray ties are left out, since a path along one would end on the wrong side.
    """

    def __init__(self, edges: Edges, sides: Sides, rng: np.random.Generator) -> None:
        edges = edges.subset(sides.crossing(edges))
        self._is_second = sides.is_second
        # If all arcs run one way, as from voters to bills, then direction says no more than the sides do.
        self._runs_both_ways = edges.directed and bool(sides.is_second[edges.u].any())

        is_start = np.ones(edges.n, bool) if self._runs_both_ways else _smaller_side(sides, edges)
        self._n_starts = int(is_start.sum())

        # The search walks from the vertices with the lowest numbers, so number the starts first.
        self._original_number = np.argsort(~is_start, kind="stable")
        new_number = np.argsort(self._original_number)
        self._edges = replace(
            edges,
            u=new_number[edges.u],
            v=new_number[edges.v],
            vertex_index=edges.vertex_index[self._original_number],
            directed=self._runs_both_ways,
        )
        self._weights = _learn_weights(self._edges, self._search_in, rng)
        self._search = self._search_in(self._edges)

    def best(self, k: int, rng: np.random.Generator) -> RankedTies:
        ties = _best_candidates(self._search, self._edges, self._weights, k, rng)
        u = self._original_number[ties.u]
        v = self._original_number[ties.v]
        if not self._runs_both_ways:
            # Write each tie from the first side to the second, as the known ones are.
            swap = self._is_second[u]
            u, v = np.where(swap, v, u), np.where(swap, u, v)
        return RankedTies(u, v, ties.score)

    def _search_in(self, edges: Edges) -> Search:
        return three_step_search(Evidence(edges), self._n_starts)


def _smaller_side(sides: Sides, edges: Edges) -> Array:
    """Return who is on the smaller side. Each start may cost a pass over all edges, so it pays to start there."""
    has_edge = edges.degree() > 0
    first = has_edge & ~sides.is_second
    second = has_edge & sides.is_second
    return first if first.sum() <= second.sum() else second


def tie_weights(edges: Edges, rng: np.random.Generator) -> Array:
    """Return the weights of the features of the absent ties within two steps."""
    return _learn_weights(edges, lambda known: two_step_search(Evidence(known)), rng)


def sifted(
    evidence: Evidence, wanted: Edges, rate: float, weights: Array, k: int | None, rng: np.random.Generator
) -> Ties:
    """Apply `sift` to the absent ties within two steps. The benchmarks score the ranking with this."""
    return sift(two_step_search(evidence), wanted, rate, weights, k, rng)


def _learn_weights(edges: Edges, search_in: Callable[[Edges], Search], rng: np.random.Generator) -> Array:
    hidden = rng.random(edges.m) < _HIDDEN_SHARE
    search = search_in(edges.subset(~hidden))
    first_feature_alone = np.zeros(search.width)
    first_feature_alone[0] = 1

    rate = _MOST_ABSENT_PAIRS / max(search.most_candidates, 1)
    examples = sift(search, edges.subset(hidden), rate, first_feature_alone, None, rng)
    is_edge = examples.pairs[:, 2] == 1
    if min(is_edge.sum(), (~is_edge).sum()) < _FEWEST_EXAMPLES:
        return first_feature_alone
    # The constant is left out. It tells how many edges we hid, and not how many are missing.
    return regress(examples.rows, is_edge, _STRENGTH)[:-1]


def _best_candidates(search: Search, edges: Edges, weights: Array, k: int, rng: np.random.Generator) -> RankedTies:
    no_edges = edges.subset(np.zeros(0, int))
    ties = sift(search, wanted=no_edges, rate=1, weights=weights, k=k, rng=rng)
    return RankedTies(ties.pairs[:, 0], ties.pairs[:, 1], ties.rows @ weights)
