"""Running a job on an executor, without sending the graph along with every task.

A worker keeps the jobs that it has seen, by token. A task names only its token, and a worker that doesn't know it
says so; that task is then sent again with the job attached. Dask can reach each of its workers, so there the job is
handed out beforehand, and only late or restarted workers ask.
"""

import threading
import uuid
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from .._core.compat import one_openmp_thread
from .._core.edges import Array
from .._core.team import Team, ignore
from .transport import unpack

_KEPT = 4
_jobs: dict[str, Any] = {}  # In a worker: the latest jobs, packed until first used.
_lock = threading.RLock()


def check_executor(executor: Any) -> None:
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise TypeError(f"executor takes a concurrent.futures.Executor or a Dask Client, not {executor!r}.")


class Crew:
    """An executor at work on one job. It is left running afterwards."""

    def __init__(self, payload: bytes, executor: Any, default_size: int) -> None:
        self._payload, self._token = payload, uuid.uuid4().hex
        client = getattr(executor, "_client", executor)  # A Dask Client, or the executor that one handed out.
        self._client = client if hasattr(client, "get_executor") else None
        self._executor = client.get_executor(pure=False) if self._client is executor else executor
        self.size: int = getattr(executor, "_max_workers", default_size)
        self._to_attach = self.size
        if self._client is not None:
            self._client.run(_remember, self._token, payload)
            self.size, self._to_attach = max(sum(self._client.nthreads().values()), default_size), 0

    def submit(self, start: int, stop: int, again: bool) -> "Future[Array | None]":
        attach, self._to_attach = again or self._to_attach > 0, self._to_attach - 1
        return self._executor.submit(_rows, self._token, self._payload if attach else None, start, stop)

    def close(self) -> None:
        _forget(self._token)
        if self._client is not None:
            with suppress(Exception):  # Tidying a cluster that has gone must not hide why it went.
                self._client.run(_forget, self._token, on_error="ignore")


def _remember(token: str, payload: bytes) -> None:
    with _lock:
        _jobs.setdefault(token, payload)
        for old in list(_jobs)[:-_KEPT]:
            del _jobs[old]


def _forget(token: str) -> None:
    _jobs.pop(token, None)


def _rows(token: str, payload: "bytes | None", start: int, stop: int) -> "Array | None":
    with one_openmp_thread():  # In a forked worker, more would hang.
        with _lock:
            if payload is not None:
                _remember(token, payload)
            job = _jobs.get(token)
            if isinstance(job, bytes):
                job = _jobs[token] = unpack(job)
        return None if job is None else job.rows(start, stop, Team(), ignore)
