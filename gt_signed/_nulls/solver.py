"""Solving for the probabilities of the STP model: by Newton's method, or by the paper's fixed point.

In STP each vertex v has a number x_v, and the log-odds that an edge is positive are the sum of the numbers of its ends.
To fit them is a logistic regression with an observation for each edge. Its design matrix has a row for each edge and a
column for each unknown, so that ``design @ x`` gives the log-odds of all the edges. At the maximum of the likelihood,
each vertex expects as many positive edges as it has.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import expit

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .forced import free_edges

_PAPER_TOLERANCE = 1e-3

# `ridge_fit` serves scores and predictions, which need less accuracy than a null model.
_RIDGE_TOLERANCE = 1e-3
_RIDGE_MAX_ITER = 100
_RIDGE_ON_CONSTANT = 1e-3  # This is just enough to keep the constant finite when all the edges have one sign.

_MAX_STEP = 2.0  # A Newton step is clipped to this change in each unknown.
_CLIPPED_STEPS = 120  # Clipping along singular directions can stall a fit, so a slow one goes on without it.
_LEAST_CLIPPED_SLOPE = 0.1  # A clipped step is used only if it keeps this share of the slope.

_MAX_CG_STEPS = 2000
# The linear system of a Newton step is singular on bipartite parts and with blocks. These slight additions to its
# diagonal keep rounding errors from growing along those directions.
_RELATIVE_JITTER = 1e-12
_ABSOLUTE_JITTER = 1e-14

_SAFE_CHANGE = 0.1  # If no log-odds change by more, no variance changes by much more than a tenth. Newton's step holds.
_LARGEST_CHANGE = 8  # The line search starts with a step that changes no log-odds by more than this.
_MAX_HALVINGS = 30
_SUFFICIENT_RISE = 1e-4  # A step must gain this share of what its slope promises. This is Armijo's usual constant.


class Fit(NamedTuple):
    """A fitted STP model."""

    negative: Array  # Each edge's chance of being negative.
    alpha: Array  # The paper's parameter for each vertex, exp(-x). It is NaN where the fit doesn't determine it.
    n_iter: int


def newton(edges: Edges, group: Array | None, tol: float, max_iter: int) -> Fit:
    """Fit STP until every expected degree is within `tol` of the observed one, or for `max_iter` steps.

    Forced edges keep their signs and are left out, as they would need infinite log-odds. If `group` numbers sets of
    edges, each set adds an unknown of its own to the log-odds, and so keeps its expected number of positive edges.
    """
    free = np.flatnonzero(free_edges(edges, group))
    chance_negative = edges.negative.astype(float)
    alpha = np.full(edges.n, np.nan)
    if len(free) == 0:
        return Fit(chance_negative, alpha, 0)

    # The unknowns of the vertices come first, and those of the groups after them. Only those in use get a column.
    terms = [edges.u[free], edges.v[free]]
    if group is not None:
        terms.append(edges.n + group[free])
    unknowns = np.column_stack(terms)
    is_used = np.bincount(unknowns.ravel()) > 0
    column_of = np.cumsum(is_used) - 1
    design = _design_matrix(column_of[unknowns], [1.0] * len(terms), int(is_used.sum()))

    # Start where the log-odds of an edge are the mean of the observed log-odds of its terms.
    positive = ~edges.negative[free]
    n_positive = design.T @ positive.astype(float)
    n_edges = design.T @ np.ones(len(free))
    start = np.log(n_positive / (n_edges - n_positive)) * (1 / len(terms))

    x, n_iter = Regression(design, positive).fit(start, tol, max_iter)
    chance_negative[free] = expit(-(design @ x))
    vertices = np.flatnonzero(is_used[: edges.n])
    with np.errstate(over="ignore"):
        alpha[vertices] = np.exp(-x[: len(vertices)])
    return Fit(chance_negative, alpha, n_iter)


def ridge_fit(n: int, u: Array, v: Array, positive: Array, ridge: float, of_u: float = 1.0) -> tuple[float, Array]:
    """Fit the log-odds ``c + of_u * x[u] + x[v]`` that an edge is positive, and return c and x.

    The likelihood is penalised by ``ridge * x**2 / 2`` for each of the `n` vertices, which keeps x finite.
    """
    constant_column = np.full(len(u), n)
    design = _design_matrix(np.column_stack([u, v, constant_column]), [of_u, 1.0, 1.0], n + 1)
    ridges = np.append(np.full(n, ridge), _RIDGE_ON_CONSTANT)

    # Half an edge is added to each sign, so that the start is finite even if one sign is absent.
    overall_odds = (positive.sum() + 0.5) / ((~positive).sum() + 0.5)
    start = np.append(np.zeros(n), np.log(overall_odds))
    x, _ = Regression(design, positive, ridges).fit(start, _RIDGE_TOLERANCE, _RIDGE_MAX_ITER)
    return float(x[n]), x[:n]


def _design_matrix(columns: Array, coefficients: list[float], n_columns: int) -> csr_array:
    """Return the matrix whose row e has ``coefficients[k]`` in column ``columns[e, k]``."""
    n_rows, n_terms = columns.shape
    # A sparse array keeps the type of the indices that it is given, and products are faster with 32 bits.
    index_type = np.int32 if max(columns.size, n_columns) < 2**31 else np.int64
    row_starts = np.arange(0, columns.size + 1, n_terms, dtype=index_type)
    values = np.tile(coefficients, n_rows)
    # The terms of a row stay in the given order. Sorting them would change how their sum is rounded.
    return csr_array((values, columns.ravel().astype(index_type), row_starts), shape=(n_rows, n_columns))


class Regression:
    """A logistic regression, in which edge e is positive with chance ``expit(design @ x)[e]``.

    The objective is the log-likelihood of `positive`, less the sum of ``ridge * x**2 / 2``.
    """

    def __init__(self, design: csr_array, positive: Array, ridge: Array | float = 0.0) -> None:
        self._design = design
        self._transposed = design.T
        self._positive = positive
        self._ridge = ridge
        # `design**2` would sort the design's rows.
        squares = csr_array((design.data**2, design.indices, design.indptr), shape=design.shape)
        self._squares_transposed = squares.T

    def fit(self, x: Array, tol: float, max_iter: int) -> tuple[Array, int]:
        """Maximise the objective by Newton's method, starting at x. Return the final x and the number of steps."""
        for step in range(max_iter):
            chance = expit(self._design @ x)
            # Without a ridge, the gradient of a vertex is its observed less its expected number of positive edges.
            gradient = self._transposed @ (self._positive - chance) - self._ridge * x
            error = np.abs(gradient).max()
            if error <= tol / 10:  # The margin covers the rounding in sums that the user takes in another order.
                return x, step

            # A rough direction will do far from the maximum, and none needs to be much better than `tol` asks for.
            useful_accuracy = min(0.1, error**0.5)
            finest_accuracy = tol / 100 / error
            direction = self._newton_direction(chance, gradient, max(useful_accuracy, finest_accuracy))
            if step < _CLIPPED_STEPS:
                direction = _clipped(direction, gradient)

            length = self._line_search(x, chance, gradient, direction)
            if length == 0:
                return x, step
            x += length * direction
        return x, max_iter

    def _newton_direction(self, chance: Array, gradient: Array, accuracy: float) -> Array:
        """Solve ``H @ direction = gradient``, until the largest residual has shrunk by the factor `accuracy`.

        H is ``design.T @ diag(variance) @ design + diag(ridge)``. The method is conjugate gradients, preconditioned by
        the diagonal of H. SciPy's `cg` would stop by the sum of the squared errors, but we promise each single degree.
        """
        variance = chance * (1 - chance)
        diagonal = self._squares_transposed @ variance + _ABSOLUTE_JITTER + self._ridge
        added_to_diagonal = _RELATIVE_JITTER * diagonal + _ABSOLUTE_JITTER + self._ridge
        target = accuracy * np.abs(gradient).max()

        solution = np.zeros_like(gradient)
        residual = gradient.copy()
        search = residual / diagonal
        residual_norm = (residual * search).sum()  # This is squared, and weighted by the preconditioner.
        for _ in range(_MAX_CG_STEPS + 2 * len(gradient)):
            h_times_search = self._transposed @ (variance * (self._design @ search)) + added_to_diagonal * search
            length = residual_norm / (search * h_times_search).sum()
            solution += length * search
            residual -= length * h_times_search
            if np.abs(residual).max() <= target:
                break
            scaled_residual = residual / diagonal
            previous_norm = residual_norm
            residual_norm = (residual * scaled_residual).sum()
            search = scaled_residual + residual_norm / previous_norm * search
        return solution

    def _line_search(self, x: Array, chance: Array, gradient: Array, direction: Array) -> float:
        """Return the length of a step along `direction` that raises the objective enough, or 0 if none does."""
        change = self._design @ direction  # What a whole step would add to the log-odds of each edge.
        largest_change = np.abs(change).max()
        if largest_change < _SAFE_CHANGE:
            return 1.0

        slope = (gradient * direction).sum()
        linear_penalty = (self._ridge * x * direction).sum()
        quadratic_penalty = (self._ridge * direction**2).sum() / 2
        length = min(1.0, _LARGEST_CHANGE / largest_change)
        for _ in range(_MAX_HALVINGS):
            # The rise is summed edge by edge. The likelihood itself is so large that rounding would hide a small rise.
            step = length * change
            likelihood_rise = (self._positive * step - np.log1p(chance * np.expm1(step))).sum()
            penalty_rise = length * (linear_penalty + length * quadratic_penalty)
            if likelihood_rise - penalty_rise >= _SUFFICIENT_RISE * length * slope:
                return float(length)
            length /= 2
        return 0.0


def _clipped(direction: Array, gradient: Array) -> Array:
    """Return a direction without its extreme entries, unless that loses most of its slope.

    A few vertices with flat likelihoods ask for huge steps. They would make the line search hold all the others back.
    """
    clipped = np.clip(direction, -_MAX_STEP, _MAX_STEP)
    full_slope = (gradient * direction).sum()
    clipped_slope = (gradient * clipped).sum()
    if clipped_slope > _LEAST_CLIPPED_SLOPE * full_slope:
        return clipped
    return direction


def fixed_point(edges: Edges, max_iter: int) -> Fit:
    """Fit STP as the paper does, until no alpha changes by a thousandth of itself, or for `max_iter` rounds.

    An edge between i and j is positive with chance p_ij = 1 / (1 + a_i a_j), where a is alpha. With k_i the number of
    positive edges at i, the paper repeats a_i <- sum_j 1 / (a_j + 1 / a_i) / k_i. Each term of that sum equals
    a_i p_ij, so a round multiplies a_i by the ratio of its expected to its observed number of positive edges.
    """
    observed = edges.degree(~edges.negative)
    # A vertex with no positive edge has an infinite alpha, and all its edges stay negative.
    has_positive = observed > 0
    is_fitted = has_positive[edges.u] & has_positive[edges.v]
    u = edges.u[is_fitted]
    v = edges.v[is_fitted]

    alpha = np.ones(edges.n)
    n_iter = 0
    while n_iter < max_iter and len(u) > 0:
        n_iter += 1
        chance_positive = 1 / (1 + alpha[u] * alpha[v])
        expected = np.bincount(u, chance_positive, edges.n) + np.bincount(v, chance_positive, edges.n)
        ratio = expected[has_positive] / observed[has_positive]
        alpha[has_positive] *= ratio
        if np.abs(ratio - 1).max() < _PAPER_TOLERANCE:
            break

    chance_negative = np.ones(edges.m)
    chance_negative[is_fitted] = 1 - 1 / (1 + alpha[u] * alpha[v])
    alpha[~has_positive] = np.inf
    alpha[edges.degree() == 0] = np.nan
    return Fit(chance_negative, alpha, n_iter)
