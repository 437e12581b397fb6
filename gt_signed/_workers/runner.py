"""Getting a job's samples done: here, on worker processes, or on the user's executor."""

import pickle
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import closing, nullcontext
from typing import Any, Protocol

import numpy as np
import pandas as pd

from .._core.edges import Array
from .._core.team import Advance, Team, progress_bar, worker_count
from .checkpoint import Ledger
from .executors import Crew
from .processes import Processes
from .transport import pack

_TASK_SECONDS = 0.25
_SLOW = 300.0  # Seconds.
_WORTH_PROCESSES = 5.0  # Seconds of work left. Starting workers takes a second or two.


class Job(Protocol):
    step: int  # A task starts at a multiple of this. Jobs with a step above 1 spread each task over threads.

    def rows(self, start: int, stop: int, team: Team, advance: Advance) -> Array: ...


class WorkerError(RuntimeError):
    """A worker died during a run.

    Attributes
    ----------
    samples : DataFrame
        The samples that were finished, by number. A checkpoint, if the run had one, holds them too.

    Examples
    --------
    >>> import os
    >>> here = os.getpid()
    >>> try:
    ...     gs.null_test(gs.edge_copying(50, rng=0), lambda g, s: os.getpid() == here or os._exit(1), n_jobs=2)
    ... except gs.WorkerError as error:
    ...     len(error.samples)
    0
    """

    samples: pd.DataFrame


class _Queue:
    """The samples that nobody has taken yet, handed out in runs."""

    def __init__(self, ledger: Ledger, step: int) -> None:
        whole = np.logical_and.reduceat(
            ledger.done, np.arange(0, len(ledger.done), step)
        )  # A shorter run may have ended within a step.
        self._open, self._step, self._size, self._next = ~np.repeat(whole, step)[: len(ledger.done)], step, 1, 0
        self.left = int(self._open.sum())

    def take(self, share: int = 1) -> tuple[int, int]:
        while not self._open[self._next]:
            self._next += 1
        start = self._next
        wanted = self._open[start : start + (self._step if self._step > 1 else min(self._size, self.left // share + 1))]
        self._next += len(wanted) if wanted.all() else int(wanted.argmin())
        self.left -= self._next - start
        return start, self._next

    def took(self, count: int, seconds: float) -> None:
        """Size later tasks so that they are short, yet outweigh the cost of handing them out."""
        self._size = max(1, min(2 * count, int(count * _TASK_SECONDS / max(seconds, 1e-6))))


def run(
    job: Job,
    ledger: Ledger,
    as_frame: Callable[[Array], pd.DataFrame],
    label: str,
    when_slow: Callable[[float], None],
    n_jobs: "int | None",
    executor: Any,
    progress: "bool | None",
) -> pd.DataFrame:
    """Fill the ledger, and return its rows as `as_frame` presents them. `when_slow` is told a long run's time, once."""
    queue, total = _Queue(ledger, job.step), len(ledger.done)
    began, wanted, done, told = time.monotonic(), queue.left, 0.0, False

    def advance(more: float) -> None:
        nonlocal done, told
        bar.update(min(more, total - bar.n))
        done += more
        # The first few samples bear the cost of compiling and of starting workers.
        if (
            not told
            and done >= 5
            and (spent := time.monotonic() - began) > _SLOW / 15
            and spent * wanted > _SLOW * done
        ):
            told = True
            when_slow(spent * wanted / done)

    if queue.left:
        try:
            with progress_bar(total, total - queue.left, label, progress) as bar:
                _dispatch(job, ledger, queue, n_jobs, executor, advance)
        except Exception as error:
            if not isinstance(error, BrokenExecutor | CancelledError) and type(error).__name__ != "KilledWorker":
                raise
            raise _worker_error(error, ledger, as_frame) from error
        finally:
            ledger.write()
    return as_frame(ledger.rows).rename_axis("sample")


def _dispatch(job: Job, ledger: Ledger, queue: _Queue, n_jobs: "int | None", executor: Any, advance: Advance) -> None:
    size = worker_count(n_jobs)
    if executor is None and (job.step > 1 or size == 1):
        return _here(job, ledger, queue, size, advance)
    if executor is None and n_jobs is None:  # Nobody asked for processes, so use them only if they pay.
        _here(job, ledger, queue, 1, advance, until=_WORTH_PROCESSES)
        if not queue.left:
            return None

    try:
        payload = pack(job)
    except pickle.PicklingError:
        if executor is not None or n_jobs is not None:
            raise
        return _here(job, ledger, queue, 1, advance)
    pool = Processes(min(size, queue.left)) if executor is None else nullcontext(executor)
    with pool as executor, closing(Crew(payload, executor, size)) as workers:
        return _farm_out(workers, ledger, queue, advance)


def _here(job: Job, ledger: Ledger, queue: _Queue, threads: int, advance: Advance, until: float = np.inf) -> None:
    """Work in this process, but stop once what is left looks like taking more than `until` seconds."""
    first, at_first = time.monotonic(), queue.left
    with Team(threads) as team:
        while queue.left:
            (start, stop), began = queue.take(), time.monotonic()
            ledger.add(start, job.rows(start, stop, team, advance))
            now = time.monotonic()
            queue.took(stop - start, now - began)
            if now - first > 0.5 and (now - first) / (at_first - queue.left) * queue.left > until:
                return


def _farm_out(workers: Crew, ledger: Ledger, queue: _Queue, advance: Advance) -> None:
    running: dict[Future[Any], tuple[int, int, float]] = {}

    def submit(start: int, stop: int, again: bool) -> None:
        running[workers.submit(start, stop, again)] = start, stop, time.monotonic()

    try:
        while queue.left or running:
            while queue.left and len(running) < 2 * workers.size:
                submit(*queue.take(share=2 * workers.size), again=False)
            wait(running, timeout=1, return_when=FIRST_COMPLETED)
            for future in [future for future in running if future.done()]:  # `wait` overlooks cancelled ones.
                start, stop, began = running.pop(future)
                rows = future.result()
                if rows is None:
                    submit(start, stop, again=True)
                    continue
                ledger.add(start, rows)
                queue.took(stop - start, (time.monotonic() - began) / 2)  # It spent half that time waiting its turn.
                advance(stop - start)
    finally:
        for future, (start, _, _) in running.items():
            finished = not future.cancel() and future.done() and future.exception() is None
            if finished and future.result() is not None:  # Keep it, whatever failure is on its way up.
                ledger.add(start, future.result())


def _worker_error(cause: Exception, ledger: Ledger, as_frame: Callable[[Array], pd.DataFrame]) -> WorkerError:
    kept = f"{ledger.done.sum():,} of {len(ledger.done):,} samples were finished, and are in this error's .samples"
    resume = (
        "Pass checkpoint= to make a run resumable" if ledger.path is None else f"Run again to resume from {ledger.path}"
    )
    error = WorkerError(
        f"A worker died ({str(cause) or 'its task was cancelled'}). If memory ran out, use fewer workers. "
        f"{kept}. {resume}."
    )
    error.samples = as_frame(ledger.rows)[ledger.done].rename_axis("sample")
    return error
