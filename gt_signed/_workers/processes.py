"""An executor of worker processes on this machine.

Each is a fresh interpreter on a pair of pipes. Forking would hang once OpenMP has run, `multiprocessing` would run the
user's script again in every worker, and loky's workers outlive a caller that is killed.
"""

import os
import pickle
import queue
import subprocess
import sys
import traceback
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any

import cloudpickle

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class Processes(ThreadPoolExecutor):
    """Each thread hands its call to an idle process, and waits for the reply."""

    def __init__(self, size: int) -> None:
        super().__init__(size)
        self._workers = [start_worker() for _ in range(size)]
        self._idle: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def submit(self, *call: Any) -> "Future[Any]":  # type: ignore[override]
        return super().submit(self._run, call)

    def _run(self, call: tuple[Any, ...]) -> Any:
        worker = self._idle.get()
        try:
            pickle.dump(call, worker.stdin)
            worker.stdin.flush()
            result, failure = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            code = worker.wait()
            raise BrokenExecutor(f"killed by signal {-code}" if code < 0 else f"exit code {code}") from None
        finally:
            self._idle.put(worker)
        if failure is None:
            return result
        error = remote = RuntimeError(f"in a worker process:\n{failure}")
        with suppress(Exception):  # Not every exception survives pickling.
            error = pickle.loads(result)
        raise error from (None if error is remote else remote)

    def __exit__(self, *_: Any) -> None:
        for worker in self._workers:
            worker.kill()
        self.shutdown(cancel_futures=True)
        for worker in self._workers:
            with suppress(OSError), worker:  # Leaving the block closes the pipes and reaps the process.
                pass


def start_worker() -> Any:
    """In a session of its own, Ctrl-C doesn't reach it. The caller stops it, or it ends when its pipes close."""
    env = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-c", _START, *map(str, sys.path)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=env, start_new_session=True)


def serve() -> None:
    """Answer calls until the caller goes away."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a statistic prints must stay out of the replies.
    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError), replies:
        while True:
            function, *arguments = pickle.load(sys.stdin.buffer)
            try:
                result, failure = function(*arguments), None
            except Exception as error:
                result, failure = b"", traceback.format_exc()
                with suppress(Exception):
                    result = cloudpickle.dumps(error)
            sys.stdout.flush()
            pickle.dump((result, failure), replies)
            replies.flush()
