"""The search for the split with the shortest description.

Two steps take turns: fit the model to the camps, and then anneal the camps with the fitted model's votes as weights.
That finds a good split for one limit on the number of camps. The search tries a few limits that lie far apart, and then
the neighbours of the best.
"""

import math
from dataclasses import replace

import numpy as np

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .annealing import annealed, cooling, merged
from .camp_model import CampModel, Fit
from .camps import friendly_parts, frustrated, perfect_sides

_GROWTH = 1.5  # The limits are 2, 3, 4, 6, 9, 13 and so on.
_PATIENCE = 2  # The limit stops growing after this many in a row that bring nothing...
_ALWAYS_TRIED = 6  # ...but not before this one, since five camps may pay where two or three don't.
_MAX_TURNS = 5
_WORTHWHILE = 0.5  # A step that saves fewer nats than this is the last of its kind.

# These are far shorter than the runs of `frustration`, because each turn goes on from where the last one ended.
_FROM_SCRATCH = cooling(2.0, 40)
_FROM_CAMPS = cooling(0.5, 10)


def shortest_description(model: CampModel, one_camp: Fit, most: int, rng: np.random.Generator) -> Fit:
    """Return the best fit found with at most `most` camps in each component. It may be `one_camp` itself."""
    search = _Search(model, one_camp, rng)
    search.try_growing_limits(most)
    search.try_neighbours(most)
    search.try_perfect_sides()
    if search.best is not None and search.best.length < one_camp.length:
        return search.best
    return one_camp


class _Search:
    """Tries splits, and remembers the best."""

    def __init__(self, model: CampModel, one_camp: Fit, rng: np.random.Generator) -> None:
        self.model = model
        self.one_camp = one_camp
        self.rng = rng
        self.best: Fit | None = None  # The best fit that has camps, even if one camp is better still.

    def try_growing_limits(self, most: int) -> None:
        """Start from the signs, which show unequal camps best, and from the residuals, which ignore friendliness."""
        starts = [self.model.edges, self._weighted(self.model.residuals(self.one_camp))]
        limit = 2
        failures = 0
        while True:
            saved = 0.0
            for edges in starts:
                saved += self._try(self._new_camps(edges, limit), self.one_camp, limit)
            failures = 0 if saved >= _WORTHWHILE else failures + 1
            if limit == most or (failures >= _PATIENCE and limit >= _ALWAYS_TRIED):
                return
            limit = min(int(limit * _GROWTH), most)

    def try_neighbours(self, most: int) -> None:
        """Try one camp fewer than the best has, as many, and one more, for as long as that helps."""
        while self.best is not None:
            best = self.best
            edges = self._weighted(self.model.votes(best))
            if best.n_camps > 2:
                fewer = best.n_camps - 1
                # The smallest camp has the highest number. Its members join camp 0, and move on from there.
                camp = annealed(edges.matrix(edges.relative), best.camp % fewer, fewer, _FROM_CAMPS, self.rng)
                if self._try(camp, best, fewer) >= _WORTHWHILE:
                    continue
            saved = 0.0
            for limit in range(max(2, best.n_camps - 1), min(best.n_camps + 1, most) + 1):
                saved += self._try(self._new_camps(edges, limit), best, limit)
            if saved < _WORTHWHILE:
                return

    def try_perfect_sides(self) -> None:
        """Try the two sides that explain every sign, if there are such. In a sparse graph annealing can miss them."""
        edges = self.model.edges
        sides = perfect_sides(edges).astype(np.int64)
        if self.best is not None and not frustrated(edges, sides).any():
            self._try(sides, self.best, 2)

    def _new_camps(self, edges: Edges, limit: int) -> Array:
        """Anneal single vertices from random camps, and then the friendly groups that they form."""
        camp = self.rng.integers(limit, size=edges.n)
        camp = annealed(edges.matrix(edges.relative), camp, limit, _FROM_SCRATCH, self.rng)
        return merged(edges, friendly_parts(edges, camp), limit, _FROM_SCRATCH, self.rng)

    def _try(self, camp: Array, start: Fit, limit: int) -> float:
        """Improve a split, and keep it if it is the best so far. Return the nats that this saves."""
        fit = self._taken_in_turns(self.model.fit(camp, start), limit)
        saved = self._keep_if_better(fit)
        if self.model.n_components > 1 and self.best is not None:
            # Components differ, so the best split may take some from one fit and some from another.
            saved += self._keep_if_better(self._combined(self.best, fit))
            saved += self._keep_if_better(self._combined(self.best, self.one_camp))
        return saved

    def _taken_in_turns(self, fit: Fit, limit: int) -> Fit:
        """Anneal and fit in turn, for as long as that shortens the description."""
        for turns_left in reversed(range(_MAX_TURNS)):
            if not _has_camps(fit):
                break
            edges = self._weighted(self.model.votes(fit))
            camp = annealed(edges.matrix(edges.relative), fit.camp, limit, _FROM_CAMPS, self.rng)
            if np.array_equal(camp, fit.camp):
                break
            refit = self.model.fit(camp, fit)
            saved = fit.length - refit.length
            if saved > 0:
                fit = refit
            # Later turns tend to save less, so give up on a fit that would not catch up even at this pace.
            is_hopeless = fit.length - turns_left * saved > self._best_length()
            if saved < _WORTHWHILE or is_hopeless:
                break
        return fit

    def _combined(self, fit: Fit, other: Fit) -> Fit:
        """Give each component its camps from the fit that describes it more briefly."""
        other_is_shorter = other.component_lengths < fit.component_lengths
        camp = np.where(other_is_shorter[self.model.component], other.camp, fit.camp)
        if np.array_equal(camp, fit.camp):
            return fit
        return self.model.fit(camp, fit)

    def _best_length(self) -> float:
        return math.inf if self.best is None else self.best.length

    def _keep_if_better(self, fit: Fit) -> float:
        """Return the nats saved against the best fit so far."""
        length_before = self._best_length()
        if not _has_camps(fit) or fit.length >= length_before:
            return 0.0
        self.best = fit
        return length_before - fit.length

    def _weighted(self, weights: Array) -> Edges:
        """Return the graph with other signed weights, for the annealer."""
        return replace(self.model.edges, negative=weights < 0, weight=weights)


def _has_camps(fit: Fit) -> bool:
    return fit.n_camps > 1 and fit.tilt > 0
