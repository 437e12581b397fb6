"""The signed degree and topology preserving model."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array, Sign, edge_map, vertex_map
from .._core.options import one_of, positive_number, warn, whole_number
from .._core.partition import partition_of
from .._core.seeds import kernel_key
from .._core.team import Team
from .._graphlets.census import as_asked
from .._graphlets.passes import count_one
from .._graphlets.triangles import triangle_variances
from .._kernels.draws import draw_independent
from .base import SignModel
from .solver import fixed_point, newton

_MAX_ITER = {"newton": 200, "fixed_point": 100_000}


class STP(SignModel):
    r"""The signed degree and topology preserving null model of Hao and Kovács, fitted to a graph.

    The edges stay. Each is positive, independently, with probability :math:`1 / (1 + \alpha_i \alpha_j)`, and
    :math:`\alpha` gives every vertex its observed positive degree on average.

    It is fitted to the signs that it is compared with, so its z describes and does not test. `ExactSTP` tests.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    blocks
        A vertex map, its name, or a flat or nested block state. The model then also keeps the expected number of
        positive edges between each pair of blocks, by one more term in the log-odds.
    solver
        ``"newton"`` fixes the edges whose signs the degrees force, and runs Newton's method on the rest.
        ``"fixed_point"`` is the paper's iteration with its stopping rule, which is slow and usually misses `tol`.
    tol
        The largest acceptable error in an expected degree or block total. A fit that misses it warns.
    max_iter
        The most steps to take: by default 200 for Newton and 100,000 for the fixed point.

    Attributes
    ----------
    probability : EdgePropertyMap
        Each edge's chance of being positive. This is the whole model, for reading: changing it changes nothing.
    alpha : VertexPropertyMap
        With Newton it describes the free edges only, and is NaN at a vertex that has none.
    residual : float
        The largest error in an expected degree or block total.
    converged : bool
        Whether that is within `tol`.
    n_iter : int
        The steps taken.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> model = gs.STP(g)
    >>> model.residual < 1e-8
    True
    >>> graph, sign = model.sample(rng=1)
    >>> graph is g
    True
    """

    _name = "stp"

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        blocks: Any = None,
        solver: str = "newton",
        tol: float = 1e-8,
        max_iter: "int | None" = None,
    ) -> None:
        one_of("solver", solver, _MAX_ITER)
        steps = _MAX_ITER[solver] if max_iter is None else whole_number("max_iter", max_iter, 1)
        if blocks is not None and solver != "newton":
            raise ValueError("The paper's fixed point has no terms for blocks. Use solver='newton'.")
        super().__init__(g, sign)
        edges = self._edges
        self._options: dict[str, Any] = {"solver": solver, "tol": positive_number("tol", tol), "max_iter": steps}
        group = None
        if blocks is not None:
            partition = partition_of(g, edges, blocks)
            group = partition.pairs(edges)[1]
            self._options["blocks"] = partition.mark()
        fit = newton(edges, group, tol, steps) if solver == "newton" else fixed_point(edges, steps)

        excess = fit.negative - edges.negative
        errors = [edges.degree(excess)] + ([] if group is None else [np.bincount(group, excess)])
        self._negative = fit.negative
        self.probability = edge_map(g, edges, 1 - fit.negative, "double")
        self.alpha = vertex_map(g, edges, fit.alpha, "double")
        self.residual = float(np.abs(np.concatenate(errors)).max(initial=0))
        self.converged = bool(self.residual <= tol)
        self.n_iter = fit.n_iter
        for note in self._notes():
            warn(note)

    def expected_census(self, *, max_size: int = 4, induced: bool = True, n_jobs: "int | None" = None) -> pd.Series:
        """Return the mean of `census` under the model, in closed form."""
        return self._expected_census(max_size, induced, n_jobs)

    def _settings(self) -> dict[str, Any]:
        return self._options

    def _notes(self) -> list[str]:
        if self.converged:
            return []
        cure = "Raise max_iter." if self._options["solver"] == "newton" else "Use solver='newton'."
        return [
            f"The STP fit did not converge to its tolerance of {self._options['tol']:g}: after {self.n_iter:,} steps "
            f"an expected degree or block total is off by {self.residual:.3g}. {cure}"
        ]

    def _exact_means(self, max_size: int, induced: bool, team: Team, observed: "Array | None" = None) -> Array:
        means = as_asked(count_one(self._topology, self._negative, max_size, team), induced)
        return np.asarray(np.maximum(means, 0))  # Rounding can leave an impossible class just below zero.

    def _exact_deviations(self, team: Team) -> dict[str, float]:
        return {name: value**0.5 for name, value in triangle_variances(self._topology, self._negative, team).items()}

    @cached_property
    def _thresholds(self) -> tuple[Array, Array]:
        """The chances of the edges that can go either way, as fractions of 2^64, and which edges those are."""
        free = np.flatnonzero((self._negative > 0) & (self._negative < 1))
        return np.ldexp(self._negative[free], 64).astype(np.uint64), free

    def _draw(self, rng: np.random.Generator, count: int, team: Team) -> Array:
        word = -(self._negative >= 1).astype(np.int64)
        draw_independent(*self._thresholds, kernel_key(rng), word)
        return word
