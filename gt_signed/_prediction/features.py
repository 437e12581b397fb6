"""What a set of known edges says about any other pair."""

import numpy as np
import scipy.sparse
from scipy.special import expit

from .._core.edges import Array, Edges
from .._core.numbering import number_pairs
from .._core.team import Team
from .._jit.compile import aligned_zeros
from .._nulls.solver import ridge_fit
from . import paths

_RIDGE = 0.4
_TASK = 2_000_000  # Steps.
FLAGS = 3  # The last features say whether the source, the target and both have no edge.


class Evidence:
    """Known edges with ridge STP fitted to them. Vertex n, one past the last, stands for anyone who has no edge."""

    def __init__(self, edges: Edges) -> None:
        self.directed, n, u, v = edges.directed, edges.n + 1, edges.u, edges.v
        self._offset = n * edges.directed  # A target's term is another than a source's only if there is direction.
        self.constant, self._terms = ridge_fit(n + self._offset, u, v + self._offset, ~edges.negative, _RIDGE)
        residual = ~edges.negative - expit(self.logit(u, v))
        own = np.column_stack([np.ones(edges.m), edges.sign, residual]).astype(np.float32)

        pair, first = number_pairs(u, v, n)
        owners, others = np.concatenate([u[first], v[first]]), np.concatenate([v[first], u[first]])
        order = scipy.sparse.csr_matrix((np.arange(len(owners)), (owners, others)), shape=(n, n))
        slot, turned = np.empty(len(owners), np.int64), len(first) * (u != u[first][pair])
        slot[order.data] = np.arange(len(owners))
        at_u, at_v = slot[pair + turned], slot[pair + len(first) - turned]
        values = aligned_zeros((2, len(owners), 8), np.float32)
        values[paths.LEAVING, at_u, 3:6] = values[paths.ENTERING, at_v, 3:6] = own
        if not edges.directed:
            values[paths.LEAVING, at_v, 3:6] = values[paths.ENTERING, at_u, 3:6] = own
        both = values[0, :, 3:6] + values[1, :, 3:6]
        values[:, :, :3] = both / both[:, :1]

        self.degree = np.diff(order.indptr)
        signed = np.column_stack([np.bincount(end[edges.negative == k], minlength=n) for end in (u, v) for k in (0, 1)])
        signed = signed if edges.directed else np.tile(signed[:, :2] + signed[:, 2:], 2)
        self._log_degrees = np.log1p(signed[:, : 4 if edges.directed else 2]).astype(np.float32)
        logs = np.log1p(np.column_stack([signed[:, :2].sum(axis=1), signed[:, 2:].sum(axis=1), self.degree]))
        damping = 1 / np.sqrt(self.degree + 1)
        lists = order.indptr.astype(np.int64), order.indices.astype(np.uint32), values
        self.lists = paths.Lists(*lists, damping.astype(np.float32), logs.astype(np.float32))
        self.reach = np.bincount(owners, self.degree[others], n)  # The steps to all that lies two steps away.

    def logit(self, u: Array, v: Array) -> Array:
        return self.constant + self._terms[u] + self._terms[v + self._offset]

    def features(self, u: Array, v: Array, team: Team) -> Array:
        """Return a row for each pair, none of which may be a known edge."""
        turn = self.degree[v] * len(self.degree) + v > self.degree[u] * len(self.degree) + u
        if not self.directed:  # The larger end is the source, whichever way the pair is written.
            u, v, turn = np.where(turn, v, u), np.where(turn, u, v), np.zeros(len(u), bool)
        ends = np.column_stack([np.where(turn, v, u), np.where(turn, u, v), turn]).astype(np.int64)
        order, sums = np.argsort(2 * ends[:, 0] + turn, kind="stable"), np.zeros((len(u), paths.WIDTH), np.float32)
        starts = ends[order, 0]
        steps = np.cumsum(self.reach[starts] * (np.diff(starts, prepend=-1) != 0) + self.degree[ends[order, 1]])
        tasks = np.split(order, np.flatnonzero(np.diff(steps // _TASK)) + 1)
        list(
            team.map(lambda task: paths.sum_paths(self.lists, ends, task, *team.own(_space, self.degree), sums), tasks)
        )

        wedges, residuals, walks, reverse = np.split(sums, [paths.WEDGE_RESIDUALS, paths.PATHS, paths.REVERSE], axis=1)
        if not self.directed:
            wedges, residuals, walks, reverse = wedges[:, :4], residuals[:, :1], walks[:, :3], reverse[:, :0]
        ratios = [walks[:, k + 1 : k + 3] / (walks[:, k : k + 1] + 0.01) for k in range(0, walks.shape[1], 3)]
        logs = [np.sign(part) * np.log1p(np.abs(part)) for part in (wedges, residuals, walks)]
        terms, new_u, new_v = (self._terms[u], self._terms[v + self._offset]), self.degree[u] == 0, self.degree[v] == 0
        columns = [*terms, self._log_degrees[u], self._log_degrees[v], reverse > 0, reverse < 0, *logs, *ratios]
        return np.column_stack([np.asarray(part, np.float32) for part in (*columns, new_u, new_v, new_u & new_v)])


def _space(degree: Array) -> tuple[Array, Array]:
    return np.zeros(len(degree), np.int64), aligned_zeros((len(degree), 8), np.float32)
