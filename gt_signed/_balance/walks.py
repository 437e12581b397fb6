"""Balance by closed walks of all lengths."""

import math
from contextlib import suppress

import numpy as np
import scipy.sparse
from graph_tool import Graph
from scipy.sparse.linalg import eigsh
from scipy.special import logsumexp

from .._core.guard import checked_with_sizes
from .._core.maps import Sign
from .._core.options import one_of, warn, whole_number
from .._core.seeds import Rng, generator
from .._core.spectra import exponential, leading

_DENSE_VERTICES = 2000
_SKETCH = 16  # The leading directions that are summed exactly. On heavy-tailed graphs they hold nearly everything.
_ROUNDING = 1e-9


class Estimate(float):
    """A float with a standard error, which is 0 if it was computed exactly."""

    error: float

    def __new__(cls, value: float, error: float = 0.0) -> "Estimate":
        self = super().__new__(cls, value)
        self.error = float(error)
        return self

    def __repr__(self) -> str:
        return f"{float(self):.7g} ± {self.error:.1g}" if self.error else repr(float(self))

    def __str__(self) -> str:
        return repr(float(self))


def walk_balance(
    g: Graph,
    sign: Sign = None,
    *,
    weighted: bool = False,
    weight: Sign = None,
    method: str = "auto",
    n_probes: int = 32,
    rng: Rng = 0,
) -> float:
    """Return tr exp(A) / tr exp(abs(A)) for the signed adjacency matrix A, which is 1 for a balanced graph.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    weighted
        Let A hold the weights, divided by their mean size so that their unit doesn't matter. `sign` then defaults
        to ``g.ep.weight``.
    weight
        An edge map or its name that gives the sizes. It implies `weighted`.
    method
        ``"dense"`` takes all eigenvalues. ``"sparse"`` estimates the traces without bias from `n_probes` random
        vectors (the Hutch++ method), unless a few eigenvalues hold all of a trace. ``"auto"`` is dense up to 2,000
        vertices.
    rng
        The seed of the estimate. It is fixed by default, so that a graph has one value.

    Returns
    -------
    float
        Its attribute ``error`` is the standard error of an estimate, and 0 for the dense method.

    Examples
    --------
    >>> balance = gs.walk_balance(gs.from_adjacency(np.eye(3) - 1))
    >>> round(balance, 4), balance.error
    (0.6858, 0.0)
    """
    one_of("method", method, ("auto", "dense", "sparse"))
    whole_number("n_probes", n_probes, 2)
    edges = checked_with_sizes(g, sign, weighted, weight)
    if edges.n == 0:
        warn("The graph has no vertices, so its walk balance is NaN.")
        return Estimate(math.nan)
    if edges.m == 0:
        return Estimate(1.0)
    signed = edges.matrix(edges.relative)
    if method == "dense" or edges.n <= (_DENSE_VERTICES if method == "auto" else _SKETCH):
        above, below = (logsumexp(np.linalg.eigvalsh(matrix.toarray())) for matrix in (signed, abs(signed)))
        log_ratio, spread = above - below, 0.0
    else:
        log_ratio, spread = _estimate(signed, n_probes, generator(rng))
    value = math.exp(min(log_ratio, 0))
    if value < 1e-307:
        warn(f"The walk balance is exp({log_ratio:.6g}), too small for a float, and is returned as {value}.")
    return Estimate(value, value * spread)


def _estimate(signed: scipy.sparse.csr_matrix, n_probes: int, rng: np.random.Generator) -> tuple[float, float]:
    """Return the logarithm of the ratio, and the ratio's relative standard error."""
    n = signed.shape[0]
    sketch, probes = rng.standard_normal((n, _SKETCH)), rng.choice([-1.0, 1.0], (n, n_probes))
    matrices = signed, abs(signed)
    tops = [
        eigsh(matrix, 1, which="LA", tol=1e-4, v0=sketch[:, 0], return_eigenvectors=False)[0] for matrix in matrices
    ]
    bottom = -1.01 * tops[1]  # No eigenvalue of either matrix lies beyond the spectral radius of abs(A).
    traces = []
    for matrix, top in zip(matrices, tops, strict=True):
        if whole := _from_leading(matrix, top):
            traces.append(np.full(n_probes, whole))
            continue
        basis = np.linalg.qr(exponential(matrix, bottom, top, 0.5, sketch))[0]
        rest = probes - basis @ (basis.T @ probes)
        squares = (exponential(matrix, bottom, top, 0.5, np.hstack([basis, rest])) ** 2).sum(axis=0)
        traces.append(squares[:_SKETCH].sum() + squares[_SKETCH:])  # One estimate of tr exp(matrix - top) a probe.
    above, below = traces
    spread = (above / above.mean() - below / below.mean()).std(ddof=1) / math.sqrt(n_probes)
    return tops[0] - tops[1] + math.log(above.mean() / below.mean()), max(spread, _ROUNDING)


def _from_leading(matrix: scipy.sparse.csr_matrix, top: float) -> "float | None":
    """Return tr exp(matrix - top) from the largest eigenvalues, if all the others together can't change it."""
    negligible = top - math.log(10 * matrix.shape[0] / _ROUNDING)
    with suppress(ValueError):  # They lie too close together.
        for k in (4, _SKETCH) if negligible > 0 else ():
            if (values := leading(matrix, k, tol=1e-8)[0])[-1] < negligible:
                return float(np.exp(values - top).sum())
    return None
