"""What a set of known edges says about the sign of any other pair.

A pair is described by a row of numbers, its *features*. One source of them is *ridge STP*: a model in which each vertex
has a friendliness, and the log-odds that an edge is positive is a constant plus the friendliness of both ends. The
ridge is a penalty that pulls each friendliness towards 0, so that it stays finite for a vertex with few edges.
"""

import numpy as np
from scipy.special import expit

from .._graph.edges import Edges
from .._nulls.solver import ridge_fit
from .._numerics.arrays import Array
from .._numerics.team import Team
from . import paths
from .lists import ENTERING, LEAVING, neighbour_lists, sum_over_neighbours

FLAGS = 3  # The last features say whether the source, the target and both have no edge.

_RIDGE = 0.4
_STEPS_PER_TASK = 2_000_000  # Few enough for a kernel to return within moments.
_PATH_SUMS = 3  # The sums over paths come in threes: of 1, of the signs and of the residuals.
_PATH_PADDING = 0.01  # Added to the weight of a pair's paths, so that a mean over no path is 0.


class Evidence:
    """Known edges with ridge STP fitted to them. Vertex n, one past the last, stands for anyone who has no edge."""

    def __init__(self, edges: Edges) -> None:
        n = edges.n + 1
        self.directed = edges.directed

        # With direction, a vertex has one friendliness as a source and another as a target. The latter are listed last.
        self._target_offset = n if edges.directed else 0
        positive = ~edges.negative
        self.constant, self._friendliness = ridge_fit(
            n + self._target_offset, edges.u, edges.v + self._target_offset, positive, _RIDGE
        )
        residual = positive - expit(self.logit(edges.u, edges.v))

        self.lists = neighbour_lists(edges, n, residual)
        self.degree = np.diff(self.lists.start).astype(np.int32)  # Each vertex's number of neighbours.
        self.reach = sum_over_neighbours(self.lists, self.degree)  # Each vertex's number of walks of two steps.
        self._log_degrees = np.log1p(_signed_degrees(edges, n)).astype(np.float32)

    def logit(self, u: Array, v: Array) -> Array:
        """Return the log-odds under ridge STP that each tie from u to v is positive."""
        return self.constant + self._friendliness[u] + self._friendliness[v + self._target_offset]

    def features(self, u: Array, v: Array, team: Team) -> Array:
        """Return a row for each pair, none of which may be a known edge."""
        if not self.directed:
            # The larger end is taken as the source, so that it does not matter which way a pair is written.
            swap = self._is_larger(v, u)
            u, v = np.where(swap, v, u), np.where(swap, u, v)

        source_is_new = self.degree[u] == 0
        target_is_new = self.degree[v] == 0
        columns = [
            self._friendliness[u],
            self._friendliness[v + self._target_offset],
            self._log_degrees[u],
            self._log_degrees[v],
            *_path_features(self._path_sums(u, v, team), self.directed),
            source_is_new,
            target_is_new,
            source_is_new & target_is_new,
        ]
        return np.column_stack([np.asarray(column, np.float32) for column in columns])

    def _is_larger(self, u: Array, v: Array) -> Array:
        """Return whether u has more neighbours than v. Among equals, the later vertex counts as the larger."""
        is_tied = self.degree[u] == self.degree[v]
        return np.where(is_tied, u > v, self.degree[u] > self.degree[v])

    def _path_sums(self, u: Array, v: Array, team: Team) -> Array:
        """Return each pair's row of `paths.sum_paths`."""
        # The walks from a start are shared by all its pairs, so it pays to start at the larger end.
        from_target = self._is_larger(v, u)
        start = np.where(from_target, v, u).astype(np.int64)
        finish = np.where(from_target, u, v).astype(np.int64)
        direction = np.where(from_target, ENTERING, LEAVING)
        ends = np.column_stack([start, finish, direction])
        order = np.argsort(2 * start + direction, kind="stable")
        sums = np.zeros((len(u), paths.WIDTH), np.float32)

        def run(task: Array) -> None:
            paths.sum_paths(self.lists, ends, task, team.own(paths.path_space, self.lists), sums)

        tasks = np.split(order, self._task_bounds(start[order], finish[order]))
        list(team.map(run, tasks))
        return sums

    def _task_bounds(self, start: Array, finish: Array) -> Array:
        """Return where to cut the pairs, which are sorted by their starts, into tasks of about equal work."""
        is_new_start = np.diff(start, prepend=-1) != 0
        steps = np.where(is_new_start, self.reach[start], 0) + self.degree[finish]
        task_of_pair = np.cumsum(steps) // _STEPS_PER_TASK
        return np.flatnonzero(np.diff(task_of_pair)) + 1


def _signed_degrees(edges: Edges, n: int) -> Array:
    """Return each vertex's numbers of positive and negative edges: with direction, those out and then those in."""

    def count_by_sign(ends: Array) -> Array:
        positive = np.bincount(ends[~edges.negative], minlength=n)
        negative = np.bincount(ends[edges.negative], minlength=n)
        return np.column_stack([positive, negative])

    leaving = count_by_sign(edges.u)
    entering = count_by_sign(edges.v)
    return np.hstack([leaving, entering]) if edges.directed else leaving + entering


def _path_features(sums: Array, directed: bool) -> list[Array]:
    """Turn the rows of `paths.sum_paths` into blocks of columns that suit a regression."""
    wedges = sums[:, paths.WEDGES : paths.WEDGE_RESIDUALS]
    wedge_residuals = sums[:, paths.WEDGE_RESIDUALS : paths.PATHS]
    long_paths = sums[:, paths.PATHS : paths.REVERSE]

    columns = []
    if directed:
        reverse_sign = sums[:, paths.REVERSE]
        columns.append(reverse_sign > 0)
        columns.append(reverse_sign < 0)
    else:
        # Every direction has the same sums, so keep only the first.
        wedges = wedges[:, :4]
        wedge_residuals = wedge_residuals[:, :1]
        long_paths = long_paths[:, :_PATH_SUMS]

    # The sums of hubs are huge, and would rule the regression if we took no logarithm.
    for block in (wedges, wedge_residuals, long_paths):
        columns.append(np.sign(block) * np.log1p(np.abs(block)))

    # The mean sign and the mean residual of the paths of three steps.
    for first in range(0, long_paths.shape[1], _PATH_SUMS):
        weight = long_paths[:, first : first + 1]
        signs_and_residuals = long_paths[:, first + 1 : first + _PATH_SUMS]
        columns.append(signs_and_residuals / (weight + _PATH_PADDING))
    return columns
