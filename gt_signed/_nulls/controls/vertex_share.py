"""The part of each term that the vertices' friendliness could take over.

The signed degrees fix the total of any term of the form h[u] + h[v]. So only what is left of a term after a
least-squares fit of that form can tell signings apart.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..._numerics.arrays import Array

_ACCURACY = 1e-7  # The error of `products` is about the square of this.
_JITTER = 1e-11  # The system is singular on bipartite parts.
_MOST_STEPS = 5000
_COLUMNS_AT_ONCE = 32
_NOTHING_LEFT = 1e-8  # Of a term's sum of squares.


class VertexShare(NamedTuple):
    friendliness: Array  # The h of each vertex, in a column for each term.
    products: Array  # The weighted sums of products of what is left of the terms.


def vertex_share(incidence: csr_array, terms: csr_array, weights: Array) -> VertexShare:
    """Fit every term by weighted least squares. `incidence` has a row for each tie, with a 1 at each of its ends."""
    weighted = csr_array(incidence.multiply(weights[:, np.newaxis]))
    system = csr_array(weighted.T @ incidence)
    targets = (weighted.T @ terms).toarray()
    blocks = range(0, targets.shape[1], _COLUMNS_AT_ONCE)
    h = np.hstack([_solve(system, targets[:, first : first + _COLUMNS_AT_ONCE]) for first in blocks])
    whole = (csr_array(terms.multiply(weights[:, np.newaxis])).T @ terms).toarray()
    # With an exact h the last two would be equal. This form loses far less to an error in h.
    overlap = targets.T @ h
    return VertexShare(h, whole - overlap - overlap.T + h.T @ (system @ h))


def _solve(system: csr_array, targets: Array) -> Array:
    """Solve for several columns at once by conjugate gradients, which SciPy does only one by one."""
    diagonal = system.diagonal()[:, np.newaxis]
    solution = np.zeros_like(targets)
    residual = targets.copy()
    search = residual / diagonal
    norm = (residual * search).sum(axis=0)
    small_enough = _ACCURACY**2 * norm
    for _ in range(_MOST_STEPS):
        is_open = norm > small_enough
        if not is_open.any():
            break
        product = system @ search + _JITTER * diagonal * search
        length = np.divide(norm, (search * product).sum(axis=0), out=np.zeros_like(norm), where=is_open)
        solution += length * search
        residual -= length * product
        scaled = residual / diagonal
        previous_norm, norm = norm, (residual * scaled).sum(axis=0)
        search = scaled + np.divide(norm, previous_norm, out=np.zeros_like(norm), where=is_open) * search
    return solution


def add_something(products: Array, squares: Array) -> Array:
    """Return which terms have something left after the vertices and the terms before them have taken their shares.

    `squares` are the terms' own sums of squares. The method is Cholesky's, which skips a column without a pivot.
    """
    left = products.copy()
    adds = np.zeros(len(left), bool)
    for k in range(len(left)):
        adds[k] = left[k, k] > _NOTHING_LEFT * squares[k]
        if adds[k]:
            left[k:, k:] -= np.outer(left[k:, k], left[k, k:] / left[k, k])
    return adds
