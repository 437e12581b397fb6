"""Leading eigenvectors and exponentials of sparse symmetric matrices."""

import math
from typing import Any

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh
from scipy.special import ive

from .edges import Array
from .sparse import identity

_DENSE = 300  # Vertices.
TIE = 1e-7  # Eigenvalues that agree to this relative precision are one.


def leading(matrix: Any, k: int, tol: float = 1e-10) -> tuple[Array, Array]:
    """Return the k largest eigenvalues, largest first, and their vectors, each with its largest entry positive.

    Lanczos's method can miss a repeat of an eigenvalue. So it is run again on what is left, from another start, until
    that holds nothing larger.
    """
    n, rng = matrix.shape[0], np.random.default_rng(0)
    if n <= max(_DENSE, 3 * k):
        values, vectors = np.linalg.eigh(matrix.toarray())
    else:
        values, vectors = _lanczos(matrix, max(k - 1, 1), rng, tol)
        while len(values) < n - 1:
            kept, lift = vectors, values - (values.min() - 1 - np.abs(values).max())
            rest = LinearOperator(
                (n, n), lambda x, kept=kept, lift=lift: matrix @ x - kept @ (lift * (x @ kept)), dtype=float
            )
            value, vector = _lanczos(rest, 1, rng, tol)
            done = (values >= value[0] - TIE * np.abs(values).max()).sum() >= k - 1
            values, vectors = np.append(values, value), np.hstack([vectors, vector])
            if done:
                break
    order = np.argsort(-values, kind="stable")[:k]
    vectors = vectors[:, order]
    first_largest = (np.abs(vectors) >= (1 - 1e-6) * np.abs(vectors).max(axis=0)).argmax(axis=0)
    return values[order], vectors * np.sign(vectors[first_largest, np.arange(len(order))])


def _lanczos(matrix: Any, k: int, rng: np.random.Generator, tol: float) -> tuple[Array, Array]:
    n = matrix.shape[0]
    try:
        return eigsh(matrix, k, which="LA", v0=rng.standard_normal(n), tol=tol, ncv=min(n, 2 * k + 30), maxiter=2000)
    except ArpackNoConvergence:
        raise ValueError(
            "The leading eigenvalues lie too close together to be told apart, as in long chains and lattices. "
            "Analyse a denser part of the graph."
        ) from None


def exponential(matrix: Any, bottom: float, top: float, time: float, vectors: Array) -> Array:
    """Return exp(time (matrix - top)) @ vectors, by Chebyshev's series for eigenvalues from `bottom` to `top`.

    This takes some sqrt(time top) products, where scipy's `expm_multiply` would take some `time top` of them.
    """
    centre, radius = (top + bottom) / 2, (top - bottom) / 2
    doubled = ((matrix - centre * identity(matrix.shape[0])) * (2 / radius)).tocsr()
    weights = 2 * ive(np.arange(int(9 * math.sqrt(2 * time * radius)) + 20), time * radius)
    before, term = vectors, doubled @ vectors / 2
    total = weights[0] / 2 * before + weights[1] * term
    for weight in weights[2:][weights[2:] > 1e-15]:
        before, term = term, doubled @ term - before
        total += weight * term
    return np.asarray(total)
