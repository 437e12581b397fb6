"""Solving for STP's probabilities: by Newton's method, or by the paper's fixed point."""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.special import expit

from .._core.edges import Array, Edges
from .forced import free_edges

_PAPER_TOLERANCE = 1e-3
_MAX_CG_STEPS = 2000
_MAX_STEP = 2.0
_CLIPPED_STEPS = 120  # Clipping along singular directions can stall a fit, so a slow one goes on without it.
_RIDGE_TOLERANCE = 1e-3


class Fit(NamedTuple):
    negative: Array  # Each edge's chance of being negative.
    alpha: Array
    n_iter: int


def newton(edges: Edges, group: "Array | None", tol: float, max_iter: int) -> Fit:
    """Fix the forced edges, and maximise the likelihood of logit p = x_u + x_v (+ w_group) on the others."""
    free = np.flatnonzero(free_edges(edges, group))
    chance, alpha = edges.negative.astype(float), np.full(edges.n, np.nan)
    if len(free) == 0:
        return Fit(chance, alpha, 0)
    terms = [edges.u[free], edges.v[free]] + ([] if group is None else [edges.n + group[free]])
    columns = np.column_stack(terms).ravel()
    used = np.bincount(columns) > 0
    design = scipy.sparse.csr_matrix(
        (np.ones(len(columns)), (np.cumsum(used) - 1)[columns], np.arange(0, len(columns) + 1, len(terms)))
    )
    y = ~edges.negative[free]
    ones, size = design.T @ y.astype(float), design.T @ np.ones(len(y))
    x = np.log(ones / (size - ones)) * (len(y) / design.nnz)  # An edge starts at the mean of its terms' log-odds.
    x, n_iter = _logistic_regression(design, y, x, tol, max_iter)
    chance[free] = expit(-(design @ x))
    vertices = np.flatnonzero(used[: edges.n])
    with np.errstate(over="ignore"):
        alpha[vertices] = np.exp(-x[: len(vertices)])
    return Fit(chance, alpha, n_iter)


def ridge_fit(n: int, u: Array, v: Array, positive: Array, ridge: float, of_u: float = 1.0) -> tuple[float, Array]:
    """Return c and x for logit p = c + `of_u` x_u + x_v, with the penalty `ridge` x^2 / 2 to keep x finite."""
    columns = np.column_stack([u, v, np.full(len(u), n)]).ravel()
    design = scipy.sparse.csr_matrix(
        (np.tile([of_u, 1.0, 1.0], len(u)), columns, np.arange(0, len(columns) + 1, 3)), shape=(len(u), n + 1)
    )
    start = np.append(np.zeros(n), np.log((positive.sum() + 0.5) / ((~positive).sum() + 0.5)))
    x, _ = _logistic_regression(design, positive, start, _RIDGE_TOLERANCE, 100, np.append(np.full(n, ridge), 1e-3))
    return float(x[n]), x[:n]


def _logistic_regression(
    design: scipy.sparse.csr_matrix, y: Array, x: Array, tol: float, max_iter: int, ridge: Any = 0.0
) -> tuple[Array, int]:
    """From x, maximise the penalised likelihood of y under expit(design @ x). Return x and the Newton steps."""
    transposed = design.T
    unsigned = scipy.sparse.csr_matrix((np.abs(design.data), design.indices, design.indptr), design.shape)  # 0 and 1.
    for step in range(max_iter):
        p = expit(design @ x)
        gradient = transposed @ (y - p) - ridge * x
        error = np.abs(gradient).max()
        if error <= tol / 10:  # The margin covers the rounding in sums that the user takes in another order.
            return x, step
        accuracy = max(min(0.1, error**0.5), tol / 100 / error)
        direction = _newton_direction(design, unsigned, p * (1 - p), gradient, accuracy, ridge)
        # A few vertices with flat likelihoods ask for huge steps, and would make the line search hold all others back.
        clipped = np.clip(direction, -_MAX_STEP, _MAX_STEP)
        if step < _CLIPPED_STEPS and (gradient * clipped).sum() > 0.1 * (gradient * direction).sum():
            direction = clipped
        penalty = (ridge * x * direction).sum(), (ridge * direction**2).sum() / 2
        length = _line_search(p, y, design @ direction, (gradient * direction).sum(), penalty)
        if length == 0:
            return x, step
        x += length * direction
    return x, max_iter


def _newton_direction(
    design: scipy.sparse.csr_matrix,
    unsigned: scipy.sparse.csr_matrix,
    weight: Array,
    gradient: Array,
    accuracy: float,
    penalty: Any,
) -> Array:
    """Solve (design' diag(weight) design + penalty) d = gradient, by preconditioned conjugate gradients.

    The matrix is singular on bipartite parts and with blocks. A slight ridge keeps rounding from growing along those
    directions. scipy's `cg` would stop by the 2-norm, where the degrees are promised in the maximum norm.
    """
    transposed = design.T
    diagonal = unsigned.T @ weight + 1e-14 + penalty
    ridge = 1e-12 * diagonal + 1e-14 + penalty
    solution, residual = np.zeros_like(gradient), gradient.copy()
    search = residual / diagonal
    energy, target = (residual * search).sum(), accuracy * np.abs(gradient).max()
    for _ in range(_MAX_CG_STEPS + 2 * len(gradient)):
        image = transposed @ (weight * (design @ search)) + ridge * search
        length = energy / (search * image).sum()
        solution += length * search
        residual -= length * image
        if np.abs(residual).max() <= target:
            break
        scaled = residual / diagonal
        energy, previous = (residual * scaled).sum(), energy
        search = scaled + energy / previous * search
    return solution


def _line_search(p: Array, y: Array, change: Array, slope: float, penalty: tuple[float, float]) -> float:
    """Return a step along which the likelihood rises enough, or 0 if none does.

    The rise is summed as differences, edge by edge. The likelihood itself is too large to show the last steps.
    """
    largest = np.abs(change).max()
    if largest < 0.1:  # Weights change by a tenth at most, so the quadratic model holds.
        return 1.0
    length = min(1.0, 8 / largest)
    for _ in range(30):
        step = length * change
        rise = (y * step - np.log1p(p * np.expm1(step))).sum() - length * (penalty[0] + length * penalty[1])
        if rise >= 1e-4 * length * slope:
            return float(length)
        length /= 2
    return 0.0


def fixed_point(edges: Edges, max_iter: int) -> Fit:
    """Repeat a_i <- sum_j 1 / (a_j + 1 / a_i) / k_i until no a_i changes by a thousandth of itself."""
    positive = edges.degree(~edges.negative)
    active = positive > 0  # Elsewhere a is infinite, and every edge is negative.
    live = active[edges.u] & active[edges.v]
    u, v = edges.u[live], edges.v[live]
    a = np.ones(edges.n)
    n_iter = 0
    while n_iter < max_iter and live.any():
        n_iter += 1
        p = 1 / (1 + a[u] * a[v])  # 1 / (a_j + 1 / a_i) = a_i p_ij
        ratio = (np.bincount(u, p, edges.n) + np.bincount(v, p, edges.n))[active] / positive[active]
        a[active] *= ratio
        if np.abs(ratio - 1).max() < _PAPER_TOLERANCE:
            break
    chance = np.ones(edges.m)
    chance[live] = 1 - 1 / (1 + a[u] * a[v])
    a[~active] = np.where(edges.degree()[~active] > 0, np.inf, np.nan)
    return Fit(chance, a, n_iter)
