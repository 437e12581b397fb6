"""The statistic of `balance_test`: how far the signs agree around short cycles, beyond what the degrees explain.

An edge's *residual* is its sign, +1 or -1, minus the mean of that sign under plain STP. It is near 0 for a sign that
the two ends' signed degrees make likely, and near +2 or -2 for one that surprises. The statistics are the sums, over
all triangles and over all squares, of the product of their residuals.

STP's means depend only on the signed degrees, which every sample of the exact null shares. So the observed signs and
the samples are measured with one and the same rule, and the test stays exact though the rule was fitted.
"""

import numpy as np

from ..._base.progress import Advance
from ..._graph.edges import Edges
from ..._graphlets.cycle_sums import cycle_sums
from ..._graphlets.topology import Topology
from ..._nulls.stp import chances_of_negative
from ..._numerics.arrays import Array
from ..._numerics.team import Team


class ResidualCycles:
    """The two sums, for any signing that has the signed degrees of `split`, which is `edges` on the null's roles."""

    def __init__(self, edges: Edges, split: Edges) -> None:
        chance_negative = chances_of_negative(split)
        # An edge whose sign is forced has the residual 0, so the cycles through it can be left out.
        self._is_free = (chance_negative > 0) & (chance_negative < 1)
        self._free = edges.subset(self._is_free)
        mean_sign = 1 - 2 * chance_negative[self._is_free]
        self._residuals = np.column_stack([1 - mean_sign, -1 - mean_sign])

    def observed(self, team: Team) -> Array:
        return self._of_one_signing(self._residuals, team)

    def n_cycles(self, team: Team) -> Array:
        """Return the numbers of triangles and of squares in which every edge's sign can vary."""
        return self._of_one_signing(np.ones_like(self._residuals), team).astype(np.int64)

    def n_paths(self, n_triangles: int) -> tuple[float, float]:
        """Return the numbers of paths of two and of three such edges, which those cycles close."""
        degree = self._free.degree().astype(float)
        two_edges = (degree * (degree - 1)).sum() / 2
        three_edges = ((degree[self._free.u] - 1) * (degree[self._free.v] - 1)).sum() - 3 * n_triangles
        return float(two_edges), float(three_edges)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        free_words = np.compress(self._is_free, words, axis=1)
        return cycle_sums(self._free.derived(Topology), free_words, self._residuals, team, advance)

    def _of_one_signing(self, values: Array, team: Team) -> Array:
        word = self._free.negative.astype(np.int64)
        return np.asarray(cycle_sums(self._free.derived(Topology), word[np.newaxis], values, team)[0])
