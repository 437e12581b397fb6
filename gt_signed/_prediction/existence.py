"""Which absent ties are likeliest.

We hide a tenth of the edges, so that they look absent too. A regression learns to tell them from the pairs that really
have no tie. Its weights then rank the absent ties of the whole graph.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._core.edges import Array, Edges
from .features import Evidence
from .regression import regress
from .sieve import Search, Ties, sift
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
