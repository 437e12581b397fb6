"""An executor of worker processes on this machine.

Each worker is a fresh Python interpreter. It reads pickled calls from its standard input, and writes pickled replies to
its standard output.

The usual tools don't fit. A forked process hangs once OpenMP has run, `multiprocessing` would run the user's script
again in every worker, and loky's workers outlive a caller that is killed.
"""

import os
import pickle
import queue
import subprocess
import sys
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, NamedTuple, NoReturn, TypeAlias, TypeVar, cast

import cloudpickle

Result = TypeVar("Result")
Worker: TypeAlias = "subprocess.Popen[bytes]"

# A worker gets our `sys.path` as its arguments, so that it imports the same modules as we do.
_WORKER_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class _Call(NamedTuple):
    function: Callable[..., object]
    arguments: tuple[object, ...]


class _Failure(NamedTuple):
    """A worker's reply to a call that raised an exception. Any other reply is the result of the call."""

    traceback: str
    pickled_error: bytes  # This is empty if the exception can't be pickled.


class Processes:
    """A pool of worker processes, to be used in a ``with`` block. Leaving the block kills them.

    There are as many threads as processes. A thread hands its call to an idle process and waits for the reply.
    """

    def __init__(self, size: int) -> None:
        self._threads = ThreadPoolExecutor(size)
        self._workers = [start_worker() for _ in range(size)]
        self._idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def __enter__(self) -> "Processes":
        return self

    def __exit__(self, *_: object) -> None:
        # Kill the workers first, since that wakes the threads that are waiting for them.
        for worker in self._workers:
            worker.kill()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            with suppress(OSError), worker:  # Leaving this block closes the pipes and waits for the process.
                pass

    def submit(self, function: Callable[..., Result], /, *arguments: object) -> "Future[Result]":
        future = self._threads.submit(self._run, _Call(function, arguments))
        return cast("Future[Result]", future)

    def _run(self, call: _Call) -> object:
        worker = self._idle.get()
        try:
            reply = _ask(worker, call)
        finally:
            self._idle.put(worker)
        if isinstance(reply, _Failure):
            _raise_here(reply)
        return reply


def _ask(worker: Worker, call: _Call) -> object:
    """Send a call to a worker, and wait for its reply."""
    calls = cast(IO[bytes], worker.stdin)
    replies = cast(IO[bytes], worker.stdout)
    try:
        pickle.dump(call, calls)
        calls.flush()
        return pickle.load(replies)
    except (EOFError, OSError, pickle.UnpicklingError):
        code = worker.wait()
        cause = f"killed by signal {-code}" if code < 0 else f"exit code {code}"
        raise BrokenExecutor(cause) from None


def _raise_here(failure: _Failure) -> NoReturn:
    """Raise a worker's exception in this process, with the worker's traceback as its cause."""
    remote_traceback = RuntimeError(f"in a worker process:\n{failure.traceback}")
    try:
        error = pickle.loads(failure.pickled_error)
    except Exception:  # Not every exception survives pickling.
        raise remote_traceback from None
    raise error from remote_traceback


def start_worker() -> Worker:
    """Start a worker process. It runs until it is killed or its pipes are closed."""
    # The workers already use all the cores between them, so each must keep to one thread.
    environment = dict(os.environ, OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    search_path = [str(folder) for folder in sys.path]
    return subprocess.Popen(
        [sys.executable, "-c", _WORKER_PROGRAM, *search_path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=environment,
        start_new_session=True,  # Ctrl-C then reaches only the caller, who stops the workers without tracebacks.
    )


# The rest of this file runs in the workers.

_STDOUT = 1
_STDERR = 2


def serve() -> None:
    """Answer calls until the caller goes away."""
    # What a statistic prints must stay out of the replies. Keep the pipe for those, and send prints to stderr.
    replies = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)

    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError), replies:
        while True:
            call = pickle.load(sys.stdin.buffer)
            reply = _reply_to(call)
            sys.stdout.flush()
            pickle.dump(reply, replies)
            replies.flush()


def _reply_to(call: _Call) -> object:
    try:
        return call.function(*call.arguments)
    except Exception as error:
        text = traceback.format_exc()
        try:
            return _Failure(text, cloudpickle.dumps(error))
        except Exception:
            return _Failure(text, b"")
