"""Worker processes on this machine.

Each is a fresh interpreter on a pair of pipes. Forking would hang once OpenMP has run, and `multiprocessing` would
run the user's script again in every worker unless it had a ``__main__`` guard.
"""

import os
import pickle
import queue
import subprocess
import sys
import traceback
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any

import cloudpickle

from .._core.edges import Array
from .._core.team import Team, ignore
from .transport import unpack

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve(sys.stdin.buffer)"


class Processes:
    """Workers that each get the job once."""

    def __init__(self, payload: bytes, size: int) -> None:
        self.size = size
        self._threads = ThreadPoolExecutor(size)
        self._workers = [_Worker(payload) for _ in range(size)]
        self._idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, start: int, stop: int, _again: bool) -> "Future[Array | None]":
        return self._threads.submit(self._run, start, stop)

    def _run(self, start: int, stop: int) -> Array:
        worker = self._idle.get()
        try:
            return worker.rows(start, stop)
        finally:
            self._idle.put(worker)

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            with suppress(OSError), worker.process:  # Leaving the block closes the pipes and reaps the process.
                pass


class _Worker:
    def __init__(self, payload: bytes) -> None:
        # In a session of its own, Ctrl-C doesn't reach it. The caller stops it, or it ends when its pipes close.
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,
        )
        self._unsent: list[Any] = [payload]

    def rows(self, start: int, stop: int) -> Array:
        messages, self._unsent = [*self._unsent, (start, stop)], []
        try:
            for message in messages:
                pickle.dump(message, self.process.stdin)
            self.process.stdin.flush()
            rows, failure = pickle.load(self.process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            code = self.process.wait()
            raise BrokenExecutor(f"killed by signal {-code}" if code < 0 else f"exit code {code}") from None
        if failure is None:
            return rows
        packed, text = failure
        error = remote = RuntimeError(f"in a worker process:\n{text}")
        with suppress(Exception):  # Not every exception survives pickling.
            error = pickle.loads(packed)
        raise error from (None if error is remote else remote)


def serve(requests: IO[bytes]) -> None:
    """Answer requests for rows until the caller goes away."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a statistic prints must stay out of the replies.
    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError), replies:
        payload, job = pickle.load(requests), None
        while True:
            start, stop = pickle.load(requests)
            reply: tuple[Any, Any]
            try:
                job = job or unpack(payload)
                reply = job.rows(start, stop, Team(), ignore), None
            except Exception as error:
                packed = b""
                with suppress(Exception):
                    packed = cloudpickle.dumps(error)
                reply = None, (packed, traceback.format_exc())
            sys.stdout.flush()
            pickle.dump(reply, replies)
            replies.flush()
