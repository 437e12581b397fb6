"""The null models that move weights.

Weights are sorted into a few *levels*. A sample first gives each edge a level, and then deals out each level's weights
at random among the edges that got it.
"""

import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from graph_tool import EdgePropertyMap, Graph

from .._base.notes import Note
from .._base.options import positive_number, whole_number
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import Sign, edge_map
from .._numerics.arrays import Array, correlation
from .._numerics.seeds import kernel_key, stream
from .._numerics.team import Team
from .base import Model, Sample, Signing
from .chain import Layout, chain_words, measure_spacing
from .chain_model import ChainModel
from .keeps import Keeps
from .levels import LevelChain, levels_of
from .roles import Roles, Words, in_turn
from .shuffle import shuffled_word
from .traits import Traits

# Draws a batch of samples from a random stream, and returns each edge's level in each, as [sample, edge].
DrawLevels = Callable[[np.random.Generator, int, Team], Array]

_MOST_LEVELS = 1000

_WEIGHTED_STP = Traits(
    label="weighted_stp", model="WeightedSTP", keeps="the degrees", keeps_signed_degrees=True, moves_weights=True
)
_WEIGHT_SHUFFLE = Traits(label="weight_shuffle", model="WeightShuffle", keeps="the sign totals", moves_weights=True)


@dataclass(frozen=True, kw_only=True)
class _Weighting(Signing):
    draw_levels: DrawLevels

    def observed(self, g: Graph) -> EdgePropertyMap:
        return edge_map(g, self.edges, self.edges.values, "double")

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        self.refuse_changes()
        # Take the seed for dealing from a copy, so that the levels are the same as those behind `words`.
        dealing_seed = int(kernel_key(copy.deepcopy(rng)))
        levels = self.draw_levels(rng, count, team)
        sorted_weights = np.sort(self.edges.values)

        def sample(position: int) -> Sample:
            weights = _deal(sorted_weights, levels[position], stream(dealing_seed, position))
            return self.graph, edge_map(self.graph, self.edges, weights, "double")

        return sample


def _deal(sorted_weights: Array, level: Array, rng: np.random.Generator) -> Array:
    """Give the lowest weights to the edges of the lowest level, in a random order, and so on upwards."""
    shuffled = rng.permutation(len(level))
    by_level = shuffled[np.argsort(level[shuffled], kind="stable")]
    weights = np.empty(len(level))
    weights[by_level] = sorted_weights
    return weights


def _levels_from_signs(words: Words, rng: np.random.Generator, count: int, team: Team) -> Array:
    """Draw two levels with a sign model, in which negative stands for the lower level."""
    [word] = words([rng], count, team)
    return np.array([((~word >> bit) & 1).astype(np.int8) for bit in range(count)])


def _signs_from_levels(
    draw_levels: DrawLevels, n_negative_levels: int, rng: np.random.Generator, count: int, team: Team
) -> Array:
    """Draw a batch of levels, and return only their signs, as a bit for each sample."""
    levels = draw_levels(rng, count, team)
    word = np.zeros(levels.shape[1], np.int64)
    for bit, level in enumerate(levels):
        word |= (level < n_negative_levels).astype(np.int64) << bit
    return word


def _strength_correlation(split: Edges, weights: Array, level: Array) -> float:
    """Measure how much dealing within the levels changes the vertices' sums of positive and of negative weights."""
    dealt = _deal(np.sort(weights), level, np.random.default_rng(0))
    correlations = [1.0]
    for sign in (1, -1):
        before = split.degree(np.maximum(sign * weights, 0))
        after = split.degree(np.maximum(sign * dealt, 0))
        correlations.append(correlation(before, after))
    return float(np.nanmin(correlations))


class WeightedSTP(ChainModel):
    """The null model that keeps the edges, the set of weights, and each vertex's number of edges at each level.

    This goes beyond the paper. It fits nothing, and with one level a sign it is `ExactSTP`. The test is exact given
    the levels, and approximate within one. `sample` returns the graph and a map of weights.

    Parameters
    ----------
    g : Graph
        A simple graph. In a directed one a vertex keeps its numbers as a source and as a target, and mutual pairs are
        not kept alike.
    weight : EdgePropertyMap or str, optional
        Its signed weights, by default ``g.ep.weight``.
    levels : int
        The most levels for each sign. With no more distinct values than that, each has its own. Otherwise the range
        of their cube roots is cut into equal parts.
    effort : float
        As in `ExactSTP`.

    Attributes
    ----------
    level : EdgePropertyMap
        Each edge's level, numbered from the most negative.
    strength_correlation : float
        How closely strengths are kept: Pearson's r between the vertices' observed strengths and a sample's, for the
        sign where it is lower.
    spacing, burn_in : int
        As in `ExactSTP`.
    autocorrelation : float
        As in `ExactSTP`.

    See Also
    --------
    ExactSTP : The same idea for signs alone.
    WeightShuffle : Keeps nothing but the edges and the weights.

    Examples
    --------
    >>> ratings = np.triu(np.random.default_rng(0).integers(-3, 4, (30, 30)), 1)
    >>> g = gs.from_adjacency(ratings + ratings.T)
    >>> model = gs.WeightedSTP(g)
    >>> _, weight = model.sample(rng=1)
    >>> sorted(weight.a) == sorted(g.ep.weight.a), round(model.strength_correlation, 6)
    (True, 1.0)
    """

    _kinds = (_WEIGHTED_STP,)

    def __init__(self, g: Graph, weight: Sign = None, *, levels: int = 8, effort: float = 1.0) -> None:
        positive_number("effort", effort)
        if whole_number("levels", levels, 1) > _MOST_LEVELS:
            raise ValueError(
                f"With {levels:,} levels a sign hardly any weight could move. Use at most {_MOST_LEVELS:,}."
            )
        edges = checked(g, weight, None, weighted=True)
        split = Roles(edges, reciprocity=False).split
        level = levels_of(edges.values, levels)
        n_negative_levels = len(np.unique(level[edges.negative]))
        draw_levels = self._start_chain(split, level, n_negative_levels, effort)
        self.strength_correlation = _strength_correlation(split, edges.values, level)
        self.level = edge_map(g, edges, level, "int32_t")

        options = self._chain_options(effort)
        options["levels"] = int(levels)
        self._sampler = _Weighting(
            graph=g,
            edges=edges,
            traits=_WEIGHTED_STP,
            options=options,
            notes=self._mixing_notes(_WEIGHTED_STP) + self._level_notes(edges.values, level),
            is_chain=True,
            keeps=Keeps(reciprocity=False, effort=float(effort)),
            words=in_turn(partial(_signs_from_levels, draw_levels, n_negative_levels)),
            draw_levels=draw_levels,
        )

    def _start_chain(self, split: Edges, level: Array, n_negative_levels: int, effort: float) -> DrawLevels:
        if level.max(initial=0) > 1:
            chain = LevelChain(split, level)
            [n_moves] = self._set_spacing(chain.measure_spacing(n_negative_levels), effort)
            return partial(chain.draw, int(n_moves))
        # Two levels are like two signs, and the chain for signs is faster.
        as_signs = replace(split, negative=level == 0)
        layout = Layout(as_signs)
        moves = self._set_spacing(measure_spacing(layout), effort)
        return partial(_levels_from_signs, partial(chain_words, as_signs, layout, moves))

    def _level_notes(self, weights: Array, level: Array) -> tuple[Note, ...]:
        n_levels = len(np.unique(level))
        if len(np.unique(weights)) == n_levels:
            return ()
        text = (
            f"This test is exact given the {n_levels} levels of weight, and approximate within one. "
            f"Samples keep the vertices' strengths with r = {self.strength_correlation:.3f}."
        )
        return (Note("coarse_levels", text),)


class WeightShuffle(Model):
    """The null model that permutes the signed weights over the edges.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    weight : EdgePropertyMap or str, optional
        Its signed weights, by default ``g.ep.weight``.

    See Also
    --------
    WeightedSTP : Also keeps each vertex's number of edges at each level of weight.
    SignShuffle : Permutes signs alone.

    Examples
    --------
    >>> g = gs.from_adjacency([[0, 5, -2], [5, 0, 1], [-2, 1, 0]])
    >>> sorted(gs.WeightShuffle(g).sample(rng=0)[1].a.tolist())
    [-2.0, 1.0, 5.0]
    """

    _kinds = (_WEIGHT_SHUFFLE,)

    def __init__(self, g: Graph, weight: Sign = None) -> None:
        edges = checked(g, weight, None, weighted=True)
        none_mutual = np.zeros(edges.m, bool)
        words = in_turn(partial(shuffled_word, edges.negative, none_mutual))
        self._sampler = _Weighting(
            graph=g,
            edges=edges,
            traits=_WEIGHT_SHUFFLE,
            words=words,
            permutes=not edges.directed,
            draw_levels=partial(_levels_from_signs, words),
        )
