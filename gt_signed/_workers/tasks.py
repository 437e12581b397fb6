"""Jobs, and how their samples are cut into tasks.

A job is all that is needed to compute any sample of one run. A task is a range of consecutive samples, which one
worker computes in one call.
"""

from typing import NamedTuple, Protocol

import numpy as np

from .._base.progress import Advance
from .._numerics.arrays import Array
from .._numerics.team import Team

# A task should take about this long. Then handing it out costs little in comparison, and the bar still moves smoothly.
_TASK_SECONDS = 0.25
_SHORTEST_SECONDS = 1e-6  # A coarse clock can say that a task took no time, and we divide by that time.


class Job(Protocol):
    """What the runner needs from a job."""

    # Every task starts at a multiple of this. A job with a step above 1 computes that many samples together, and
    # spreads the work over the threads of its team.
    step: int

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array:
        """Return a row for each sample from `start` up to `stop`, and report the progress to `advance`."""


class Task(NamedTuple):
    """The samples from `start` up to `stop`, which is not included."""

    start: int
    stop: int

    @property
    def n_samples(self) -> int:
        return self.stop - self.start


class TaskQueue:
    """The samples that nobody has taken yet. `left` is their number."""

    def __init__(self, done: Array, step: int) -> None:
        # A shorter run may have ended in the middle of a step. Such a step is computed again from its start.
        step_starts = np.arange(0, len(done), step)
        step_is_done = np.logical_and.reduceat(done, step_starts)
        self._needed = ~np.repeat(step_is_done, step)[: len(done)]
        self._step = step
        self._task_size = 1
        self._next_sample = 0
        self.left = int(self._needed.sum())

    def take(self, n_shares: int = 1) -> Task:
        """Return the next task. Tasks shrink to one of `n_shares` parts of the rest, so that workers end together."""
        while not self._needed[self._next_sample]:
            self._next_sample += 1
        start = self._next_sample

        if self._step > 1:
            size = self._step
        else:
            fair_share = self.left // n_shares + 1
            size = min(self._task_size, fair_share)

        # The task ends early at the end of the run, or at a sample that the checkpoint holds already.
        needed = self._needed[start : start + size]
        size = len(needed) if needed.all() else int(needed.argmin())
        self._next_sample += size
        self.left -= size
        return Task(start, start + size)

    def record_time(self, task: Task, seconds: float) -> None:
        """Choose the size of later tasks from the time that one took. The size doubles at most."""
        ideal_size = int(task.n_samples * _TASK_SECONDS / max(seconds, _SHORTEST_SECONDS))
        self._task_size = max(1, min(2 * task.n_samples, ideal_size))
