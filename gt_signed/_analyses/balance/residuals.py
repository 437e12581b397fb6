"""The statistic of `balance_test`: how far the signs agree around short cycles, beyond what the degrees explain.

An edge's *residual* is its sign, +1 or -1, minus the mean of that sign under plain STP. It is near 0 for a sign that
the two ends' signed degrees make likely, and near +2 or -2 for one that surprises. The statistics are the sums, over
all triangles and over all squares, of the product of their residuals.

STP's means depend only on the signed degrees, which every sample of the exact null shares. So the observed signs and
the samples are measured with one and the same rule, and the test stays exact though the rule was fitted. With controls,
the means come from STP with their terms, and the test is exact only in so far as their coefficients are right.

In a directed graph the cycles are those of its ties, whichever way they point. Two arcs that return each other with one
sign are one tie, and two that disagree are none.
"""

from dataclasses import replace

import numpy as np

from ..._base.progress import Advance
from ..._graph.edges import Edges
from ..._graphlets.cycle_moments import CycleMoments, cycle_moments
from ..._graphlets.cycle_sums import cycle_sums
from ..._graphlets.topology import Topology
from ..._nulls.exact import ExactSigning
from ..._numerics.arrays import Array
from ..._numerics.team import Team


class ResidualCycles:
    """The two sums, for any signing that a sampler draws."""

    def __init__(self, sampler: ExactSigning) -> None:
        chance_negative = sampler.chances_of_ties()
        # A tie whose sign is forced has the residual 0, so the cycles through it can be left out.
        is_free = (chance_negative > 0) & (chance_negative < 1)
        self.rows = sampler.rows_of_ties()[is_free]  # The positions of the free ties among the edges.
        self.free = replace(sampler.edges.subset(self.rows), directed=False)
        self._mean_sign = 1 - 2 * chance_negative[is_free]

    def residuals(self, negative: Array) -> Array:
        """Return the residuals for some signing of the free ties."""
        return np.asarray(np.where(negative, -1, 1) - self._mean_sign)

    def observed(self, team: Team) -> list[CycleMoments]:
        """Return the sums over the triangles and over the squares in which every tie's sign can vary."""
        mean_size = 1 - self._mean_sign**2  # Of a residual, under plain STP.
        return cycle_moments(self.free.derived(Topology), self.residuals(self.free.negative), mean_size, team)

    def n_paths(self, n_triangles: int) -> tuple[float, float]:
        """Return the numbers of paths of two and of three such edges, which those cycles close."""
        degree = self.free.degree().astype(float)
        two_edges = (degree * (degree - 1)).sum() / 2
        three_edges = ((degree[self.free.u] - 1) * (degree[self.free.v] - 1)).sum() - 3 * n_triangles
        return float(two_edges), float(three_edges)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        residuals = np.column_stack([1 - self._mean_sign, -1 - self._mean_sign])
        return cycle_sums(self.free.derived(Topology), words.take(self.rows, axis=1), residuals, team, advance)
