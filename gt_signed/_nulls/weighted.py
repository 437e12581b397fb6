"""The null models that move weights. A sample gives each edge a level, and deals each level's weights out at random."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from graph_tool import EdgePropertyMap, Graph

from .._core.describe import correlation
from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import Sign, edge_map
from .._core.options import positive_number, whole_number
from .._core.seeds import kernel_key, stream
from .._core.team import Team
from .base import Model, Sample, Signing
from .chain import ChainModel, Layout, chain_words, measure_spacing
from .levels import LevelChain, levels_of
from .roles import Roles, Words, in_turn
from .shuffle import shuffled_word

Levels = Callable[[np.random.Generator, int, Team], Array]  # Gives [sample, edge].


@dataclass(frozen=True, kw_only=True)
class _Weighting(Signing):
    levels: Levels

    def observed(self, g: Graph) -> EdgePropertyMap:
        return edge_map(g, self.edges, self.edges.values, "double")

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        self.refuse_changes()
        key = int(kernel_key(copy.deepcopy(rng)))  # Only looked at, so that the levels are those that `words` sees.
        levels, ordered = self.levels(rng, count, team), np.sort(self.edges.values)
        return lambda k: (
            self.graph,
            edge_map(self.graph, self.edges, _dealt(ordered, levels[k], stream(key, k)), "double"),
        )


def _dealt(ordered: Array, level: Array, rng: np.random.Generator) -> Array:
    order, weight = rng.permutation(len(level)), np.empty(len(level))
    weight[order[np.argsort(level[order], kind="stable")]] = ordered
    return weight


def _two_levels(words: Words, rng: np.random.Generator, count: int, team: Team) -> Array:
    """Read the samples of a sign model, with negative for the lower level."""
    [word] = words([rng], count, team)
    return np.array([(~word >> bit & 1).astype(np.int8) for bit in range(count)])


def _signs(levels: Levels, negative_levels: int, rng: np.random.Generator, count: int, team: Team) -> Array:
    return np.asarray(
        sum((level < negative_levels).astype(np.int64) << bit for bit, level in enumerate(levels(rng, count, team)))
    )


class WeightedSTP(ChainModel):
    """The null model that keeps the edges, the multiset of weights, and each vertex's number of edges at each level.

    This goes beyond the paper. It fits nothing, and with one level a sign it is `ExactSTP`. The test is exact given
    the levels, and approximate within one. `sample` returns the graph and a map of weights.

    Parameters
    ----------
    g, weight
        A simple graph and its signed weights, by default ``g.ep.weight``. In a directed graph a vertex keeps its
        numbers as a source and as a target, and mutual pairs are not kept alike.
    levels
        The most levels for each sign. With no more distinct values than that, each has its own. Otherwise the range
        of their cube roots is cut into equal parts.
    effort
        As in `ExactSTP`.

    Attributes
    ----------
    level : EdgePropertyMap
        Each edge's level, numbered from the most negative.
    strength_correlation : float
        How closely strengths are kept: Pearson's r between the vertices' observed strengths and a sample's, for the
        sign where it is lower.
    spacing, burn_in, autocorrelation
        As in `ExactSTP`.

    Examples
    --------
    >>> ratings = np.triu(np.random.default_rng(0).integers(-3, 4, (30, 30)), 1)
    >>> g = gs.from_adjacency(ratings + ratings.T)
    >>> model = gs.WeightedSTP(g)
    >>> _, weight = model.sample(rng=1)
    >>> sorted(weight.a) == sorted(g.ep.weight.a), round(model.strength_correlation, 6)
    (True, 1.0)
    """

    def __init__(self, g: Graph, weight: Sign = None, *, levels: int = 8, effort: float = 1.0) -> None:
        positive_number("effort", effort)
        if whole_number("levels", levels, 1) > 1000:
            raise ValueError(f"With {levels:,} levels a sign hardly any weight could move. Use at most 1,000.")
        edges = checked(g, weight, None, weighted=True)
        split, level = Roles(edges, reciprocity=False).split, levels_of(edges.values, levels)
        negative_levels = len(np.unique(level[edges.negative]))
        if level.max(initial=0) > 1:
            chain = LevelChain(split, level)
            moves, options, notes = self._space(chain.measure_spacing(negative_levels), effort)
            draw: Levels = partial(chain.draw, int(moves[0]))
        else:
            layout = Layout(lower := replace(split, negative=level == 0))
            moves, options, notes = self._space(measure_spacing(layout), effort)
            draw = partial(_two_levels, partial(chain_words, lower, layout, moves))

        dealt = _dealt(np.sort(edges.values), level, np.random.default_rng(0))
        strengths = [[split.degree(np.maximum(sign * w, 0)) for w in (edges.values, dealt)] for sign in (1, -1)]
        self.strength_correlation = float(np.nanmin([1.0, *(correlation(*pair) for pair in strengths)]))
        self.level = edge_map(g, edges, level, "int32_t")
        notes += (
            f"This test is exact given the {level.max(initial=0) + 1} levels of weight, and approximate within one. "
            f"Samples keep the vertices' strengths with r = {self.strength_correlation:.3f}.",
        ) * (len(np.unique(edges.values)) > len(np.unique(level)))
        options, words = options | {"levels": int(levels)}, in_turn(_signs, draw, negative_levels)
        self._sampler = _Weighting(g, edges, "weighted_stp", options, notes, words, is_chain=True, levels=draw)


class WeightShuffle(Model):
    """The null model that permutes the signed weights over the edges. Its arguments are those of `WeightedSTP`.

    Examples
    --------
    >>> g = gs.from_adjacency([[0, 5, -2], [5, 0, 1], [-2, 1, 0]])
    >>> sorted(gs.WeightShuffle(g).sample(rng=0)[1].a.tolist())
    [-2.0, 1.0, 5.0]
    """

    def __init__(self, g: Graph, weight: Sign = None) -> None:
        edges = checked(g, weight, None, weighted=True)
        words = in_turn(shuffled_word, edges.negative, np.zeros(edges.m, bool))
        draw = partial(_two_levels, words)
        self._sampler = _Weighting(g, edges, "weight_shuffle", {}, (), words, permutes=not edges.directed, levels=draw)
