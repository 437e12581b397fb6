"""A model of signs with camps, and the length of the description that it gives them.

An edge between i and j is positive with a chance p, where

    logit p = c + h_i + h_j + t    inside a camp,
    logit p = c + h_i + h_j - t    between two camps.

h is a vertex's *friendliness*, and has a standard normal prior. It keeps a vertex that everyone dislikes from being
taken for a camp. t is the *tilt*, and must be positive. Each connected component has its own level c and its own camps,
since no edge compares it with another. All components share t.

A split's *description length* is the number of nats that it takes to state the split, the fitted values, and then the
signs. More camps always fit the signs better, but take longer to state.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaln

from .._graph.edges import Edges
from .._numerics.arrays import Array, components
from .friendliness import Term, design_of, fit_values, surprise

# The penalty on a fitted value x is its ridge times x^2 / 2, which is a normal prior with the variance 1 / ridge.
_FRIENDLINESS_RIDGE = 1.0
_LEVEL_RIDGE = 0.01  # These two hardly matter, but keep the values finite where camps explain every sign.
_TILT_RIDGE = 0.01


class Fit(NamedTuple):
    """The model, fitted to one split."""

    camp: Array  # Numbered within each component, largest first.
    values: Array  # Each vertex's h, then each component's c, and last t.
    length: float  # The description length. It is infinite if there are camps and t is not positive.
    component_lengths: Array  # The parts of the length that belong to single components.

    @property
    def n_camps(self) -> int:
        """The most camps that any component has."""
        return int(self.camp.max()) + 1

    @property
    def tilt(self) -> float:
        return float(self.values[-1])


class CampModel:
    """Fits the model to splits of one graph, which must have edges and no isolated vertex."""

    def __init__(self, edges: Edges) -> None:
        self.edges = edges
        self.component = components(edges.n, edges.u, edges.v).astype(np.int64)
        self._component_of_edge = self.component[edges.u]
        self._component_sizes = np.bincount(self.component)
        self.n_components = len(self._component_sizes)

        self._ridge = np.concatenate(
            [np.full(edges.n, _FRIENDLINESS_RIDGE), np.full(self.n_components, _LEVEL_RIDGE), [_TILT_RIDGE]]
        )
        # The design has a row for each edge, with entries for h_u, h_v, c and t. Only the last depends on the split.
        terms = [Term(edges.n + self._component_of_edge), Term(np.full(edges.m, len(self._ridge) - 1))]
        self._design = design_of(edges.u, edges.v, terms, len(self._ridge))
        self._tilt_entries = np.flatnonzero(self._design.indices == len(self._ridge) - 1)

    def fit(self, camp: Array, start: Fit | None = None) -> Fit:
        """Fit the model to a split. The values of a similar fit, as `start`, save time."""
        edges = self.edges
        camp, camp_sizes, component_of_camp = self._renumbered(camp)
        values = np.zeros(len(self._ridge)) if start is None else start.values.copy()
        has_camps = camp.any()
        if has_camps:
            self._design.data[self._tilt_entries] = np.where(camp[edges.u] == camp[edges.v], 1, -1)
        else:
            self._design.data[self._tilt_entries] = 0
            values[-1] = 0
        values = fit_values(self._design, ~edges.negative, self._ridge, values)

        camp_counts = np.bincount(component_of_camp)
        component_lengths = self._losses(values) + self._split_lengths(camp_counts, camp_sizes, component_of_camp)
        length = float(component_lengths.sum())
        if has_camps:
            length += self._tilt_length(values[-1]) + _length_of_counts(camp_counts)
        return Fit(camp, values, length, component_lengths)

    def residuals(self, fit: Fit) -> Array:
        """Return each edge's sign minus the mean sign that levels and friendliness alone give it."""
        mean_sign = 2 * expit(self._untilted_log_odds(fit)) - 1
        return self.edges.sign - mean_sign

    def votes(self, fit: Fit) -> Array:
        """Return for each edge the log of how many times likelier its sign is inside a camp than between camps.

        With these as weights, the split of least frustration is the one under which the signs are likeliest.
        """
        log_odds = self._untilted_log_odds(fit)
        sign = self.edges.sign
        return surprise(sign, log_odds - fit.tilt) - surprise(sign, log_odds + fit.tilt)

    def _untilted_log_odds(self, fit: Fit) -> Array:
        edges = self.edges
        return fit.values[edges.u] + fit.values[edges.v] + fit.values[edges.n + self._component_of_edge]

    def _renumbered(self, camp: Array) -> tuple[Array, Array, Array]:
        """Number each component's camps from 0, by falling size. Also list every camp's size and component."""
        keys = self.component * (camp.max() + 1) + camp
        _, first_member, place, sizes = np.unique(keys, return_index=True, return_inverse=True, return_counts=True)
        component_of_camp = self.component[first_member]
        # Sort by component, then by size, and then by first member, so that equal splits get equal numbers.
        order = np.lexsort((first_member, -sizes, component_of_camp))
        first_of_component = np.searchsorted(component_of_camp, component_of_camp)
        number = np.argsort(order) - first_of_component
        return number[place], sizes, component_of_camp

    def _losses(self, values: Array) -> Array:
        """Return for each component the nats that its signs take, and the penalties on its h and c."""
        n = self.edges.n
        surprises = surprise(self.edges.sign, self._design @ values)
        penalties = self._ridge * values**2 / 2
        of_signs = np.bincount(self._component_of_edge, surprises)
        of_friendliness = np.bincount(self.component, penalties[:n])
        return of_signs + of_friendliness + penalties[n:-1]

    def _split_lengths(self, camp_counts: Array, camp_sizes: Array, component_of_camp: Array) -> Array:
        """Return for each component the nats that it takes to state the sizes of its camps, and then who is where.

        This counts each order of the camps as another split. The log K! nats that it wastes on K camps keep a few
        vertices from being split off by chance.
        """
        n = self._component_sizes
        of_sizes = _log_choose(n - 1, camp_counts - 1)
        of_members = _log_factorial(n) - np.bincount(component_of_camp, _log_factorial(camp_sizes))
        return of_sizes + of_members

    def _tilt_length(self, tilt: float) -> float:
        """A value that is fitted to m observations takes half of log m to state, at the precision that it deserves."""
        if tilt <= 0:
            return math.inf
        return math.log(self.edges.m) / 2 + _TILT_RIDGE * tilt**2 / 2


def _length_of_counts(camp_counts: Array) -> float:
    """Return the nats that it takes to state how many camps each component has, given the most that any has.

    This is 0 for a connected graph. Without it, one of many components would often seem split by chance.
    """
    n_components = len(camp_counts)
    most = camp_counts.max()
    of_frequencies = _log_choose(n_components + most - 2, most - 1)
    of_components = _log_factorial(n_components) - _log_factorial(np.bincount(camp_counts)).sum()
    return float(of_frequencies + of_components)


def _log_factorial(n: Array | int) -> Array:
    return gammaln(n + 1)


def _log_choose(n: Array, k: Array) -> Array:
    return _log_factorial(n) - _log_factorial(k) - _log_factorial(n - k)
