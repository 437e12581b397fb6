"""Running a job on an executor, without sending the graph along with every task.

The packed job is called the payload, and it has a random name, its token. A worker remembers the jobs that it has seen
by their tokens. Most tasks carry only the token. A worker that doesn't know a token returns None, and that task is then
sent again with the payload attached.

A Dask client can reach each of its workers, so there the payload is handed out beforehand. Only a worker that joins
late or is restarted has to ask for it.
"""

import logging
import sys
import threading
import time
import traceback
import uuid
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Protocol, cast

from .._base.progress import ignore
from .._graph.compat import one_openmp_thread
from .._numerics.arrays import Array
from .._numerics.team import Team
from .tasks import Job, Task
from .transport import unpack

if TYPE_CHECKING:
    from distributed import Client

# Dask waits for workers without end, so we count the seconds for which a cluster has had none.
_SECONDS_BEFORE_NOTICE = 5  # Dask usually replaces a dead worker sooner than this.
_SECONDS_FOR_WORKERS = 60
_SECONDS_FOR_QUEUED_WORKERS = 3600  # A batch system may take long to start the first of them.
_DASKS_TIME_LIMIT = "distributed.scheduler.no-workers-timeout"


class NoWorkers(BrokenExecutor):
    """A cluster has had no worker for too long."""


class Executor(Protocol):
    """What ``executor=`` takes: a `concurrent.futures.Executor`, a Dask client, or anything else that works alike."""

    def submit(self, function: Callable[..., Any], /, *arguments: Any) -> Any:
        """Start ``function(*arguments)`` somewhere, and return its future. Dask has its own class of futures."""


def check_executor(executor: object) -> None:
    """Refuse a value of ``executor=`` that can't run tasks."""
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor takes a concurrent.futures.Executor or a Dask Client, not {executor!r}.")


def means_dead_worker(error: Exception) -> bool:
    """Return whether an error says that a worker is gone, and not that the job itself has failed."""
    if isinstance(error, BrokenExecutor | CancelledError):
        return True
    # Dask is optional and slow to import. If nobody has imported it, then the error is not one of its errors.
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return False
    if _is_lost_result(error):
        return True
    # Later versions of Dask raise the second error when their own limit on waiting for workers is set.
    return isinstance(error, (distributed.KilledWorker, getattr(distributed.scheduler, "NoWorkerError", ())))


def _is_lost_result(error: Exception) -> bool:
    """If a worker dies just after it has answered, Dask's executor takes the answer for an error and fails on that."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return (
        bool(frames)
        and frames[-1].f_globals.get("__name__") == "distributed.cfexecutor"
        and type(error) in (ValueError, TypeError, AttributeError)
    )


def _is_dask_client(executor: object) -> bool:
    return hasattr(executor, "get_executor")


def _private_hints(executor: Executor) -> "tuple[Client | None, int | None]":
    """Return the Dask client that made an executor, and the number of its workers. Each is None if it is not known.

    This is the only place that reads private attributes of other libraries. `concurrent.futures` has no public way to
    ask an executor for its size, and the result of Dask's ``Client.get_executor`` has no public link to its client.
    Without these hints the samples are the same, but a large pool would get too few tasks to keep it busy.
    """
    client = getattr(executor, "_client", None)
    n_workers = getattr(executor, "_max_workers", None)
    if not _is_dask_client(client):
        client = None
    return client, n_workers


class Crew:
    """An executor at work on one job. `size` is the number of tasks that it can work on at once.

    Closing the crew makes the workers forget the job. The executor is left running, as it may belong to the user.
    """

    def __init__(self, payload: bytes, executor: Executor, default_size: int) -> None:
        self._payload = payload
        self._token = uuid.uuid4().hex
        self._executor = executor
        self._has_had_workers = False
        self._last_seen = time.monotonic()  # When a worker was last known to be there, or else when the run began.
        self._has_told = False
        self._client, n_workers = _private_hints(executor)
        if _is_dask_client(executor):
            self._client = cast("Client", executor)
            # This executor returns standard futures. With pure=False, Dask doesn't hash the arguments of each task.
            self._executor = self._client.get_executor(pure=False)

        if self._client is None:
            self.size = n_workers or default_size
            # The first tasks will probably go to different workers, so each of them carries the payload.
            self._payloads_to_send = self.size
        else:
            # A worker that dies just now is no error. Its successor will ask for the payload.
            self._client.run(_remember, self._token, payload, on_error="ignore")
            n_threads = sum(self._client.nthreads().values())
            self._has_had_workers = n_threads > 0
            self.size = max(n_threads, default_size)  # A cluster that is still starting may have no workers yet.
            self._payloads_to_send = 0

    def submit(self, task: Task, again: bool) -> "Future[Array | None]":
        """Start a task. `again` says that it has come back from a worker that did not know the job."""
        needs_payload = again or self._payloads_to_send > 0
        self._payloads_to_send -= 1
        payload = self._payload if needs_payload else None
        return self._executor.submit(_compute_rows, self._token, payload, task.start, task.stop)

    def check_for_workers(self, has_answered: bool) -> None:
        """Say so if a Dask cluster has no worker, and raise `NoWorkers` if none comes.

        `has_answered` says that a task has just ended, which saves asking the cluster.
        """
        if self._client is None:
            return
        if has_answered or _has_workers(self._client):
            self._has_had_workers = True
            self._last_seen = time.monotonic()
            self._has_told = False
            return

        waited = time.monotonic() - self._last_seen
        limit = _seconds_to_wait(self._client, self._has_had_workers)
        if waited > limit:
            raise NoWorkers(
                f"The cluster has had no workers for {limit:,.0f} s. Start some, or see their logs for why each worker "
                f"died. To wait longer, raise Dask's setting {_DASKS_TIME_LIMIT}."
            )
        if waited > min(_SECONDS_BEFORE_NOTICE, limit / 2) and not self._has_told:
            self._has_told = True
            notice = f"The cluster has no workers. This run waits up to {limit:,.0f} s for one."
            logging.getLogger("gt_signed.progress").warning(notice)

    def close(self) -> None:
        _forget(self._token)  # The workers may be threads of this process.
        if self._client is not None:
            with suppress(Exception):  # If the cluster has gone, an error here would hide the error that says why.
                self._client.run(_forget, self._token, on_error="ignore")


def _has_workers(client: "Client") -> bool:
    try:
        return bool(client.nthreads())
    except OSError:  # The scheduler itself can't be reached.
        return False


def _seconds_to_wait(client: "Client", has_had_workers: bool) -> float:
    """Return for how long a run waits on a cluster without workers."""
    from dask import config
    from dask.utils import parse_timedelta

    users_limit = config.get(_DASKS_TIME_LIMIT, None)
    if users_limit:
        return float(parse_timedelta(users_limit))
    are_queued = not has_had_workers and bool(getattr(client.cluster, "plan", None))
    return _SECONDS_FOR_QUEUED_WORKERS if are_queued else _SECONDS_FOR_WORKERS


# The rest of this file runs in the workers.

# Most executors can't tell each worker to forget a job, so a worker keeps only the latest few.
_JOBS_KEPT = 4

# The jobs by token, oldest first. A job stays packed until its first task.
_jobs: dict[str, bytes | Job] = {}
_jobs_lock = threading.RLock()


def _remember(token: str, payload: bytes) -> None:
    with _jobs_lock:
        _jobs.setdefault(token, payload)
        for old_token in list(_jobs)[:-_JOBS_KEPT]:
            del _jobs[old_token]


def _forget(token: str) -> None:
    _jobs.pop(token, None)


def _find_job(token: str, payload: bytes | None) -> Job | None:
    """Return the job with this token, ready for use, or None if this worker has never been sent it."""
    with _jobs_lock:
        if payload is not None:
            _remember(token, payload)
        known = _jobs.get(token)
        if not isinstance(known, bytes):
            return known
        job: Job = unpack(known)
        _jobs[token] = job
        return job


def _compute_rows(token: str, payload: bytes | None, start: int, stop: int) -> Array | None:
    """Return the rows of a task, or None to ask for the payload."""
    with one_openmp_thread():  # If the worker was forked, OpenMP would hang with more than one thread.
        job = _find_job(token, payload)
        if job is None:
            return None
        return job.rows(start, stop, Team(), ignore)
