"""Calling a function in a process of its own, where a library that crashes or hangs on a damaged file does no harm.

This file is also the script that such a process runs, so it imports only the standard library.
"""

import contextlib
import os
import pickle
import signal
import subprocess
import sys
import types
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

_MAX_REASON_LENGTH = 200
# The limit is on the processor's time, which other programs can't use up. This one is for a process that only waits.
_WAITING_FACTOR = 20
# Every thread takes memory, and so does the pool that Arrow reserves by default.
_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


class CallFailed(Exception):
    """The function raised an error, crashed or took too long. The message says which."""


def call_isolated(function: Callable[..., Result], arguments: tuple[Any, ...], memory: int, seconds: int) -> Result:
    """Return ``function(*arguments)``. Raise `MemoryError` if it needs more than `memory` bytes, or else `CallFailed`.

    The function's module must not import graph-tool, which would make every call slow.
    """
    folders = {name: list(sys.modules[name].__path__) for name in _packages_above(function.__module__)}
    request = pickle.dumps((sys.path, folders, memory, seconds)) + pickle.dumps((function, arguments))
    try:
        # With -I, Python imports nothing from the folder of this script, or from the current one.
        process = subprocess.run(
            [sys.executable, "-I", __file__],
            input=request,
            capture_output=True,
            timeout=_WAITING_FACTOR * seconds,
            env=os.environ | _ENVIRONMENT,
        )
    except subprocess.TimeoutExpired:
        raise CallFailed("reading it did not end") from None
    if process.returncode == -signal.SIGXCPU:
        raise CallFailed("reading it did not end")
    if process.returncode != 0:
        last_words = process.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise CallFailed(f"the library crashed on it {last_words[:_MAX_REASON_LENGTH]}".strip())

    outcome, value = pickle.loads(process.stdout)
    if outcome == "memory":
        raise MemoryError
    if outcome == "error":
        raise CallFailed(value)
    return value


def _packages_above(module: str) -> list[str]:
    parts = module.split(".")
    return [".".join(parts[:length]) for length in range(1, len(parts))]


def _set_limits(memory: int, seconds: int) -> None:
    import resource

    limits = {resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds, resource.RLIMIT_CORE: 0}
    for kind, limit in limits.items():
        _, ceiling = resource.getrlimit(kind)
        with contextlib.suppress(ValueError, OSError, OverflowError):  # The system's own limit is then the lower.
            resource.setrlimit(kind, (limit, ceiling))


def _answer_request() -> None:
    """Run in the new process: read a call from the standard input, and write its outcome to the standard output."""
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a library prints must stay out of the answer.
    sys.path[:], folders, memory, seconds = pickle.load(sys.stdin.buffer)
    for name, folder in folders.items():
        # Empty packages stand in for ours, so that the function's module is found without importing all the others.
        sys.modules[name] = types.ModuleType(name)
        sys.modules[name].__path__ = folder
    function, arguments = pickle.load(sys.stdin.buffer)

    _set_limits(memory, seconds)
    try:
        outcome = pickle.dumps(("result", function(*arguments)))
    except MemoryError:
        outcome = pickle.dumps(("memory", None))
    except Exception as error:  # A damaged file can cause any error at all.
        reason = " ".join(str(error).split()) or type(error).__name__
        outcome = pickle.dumps(("error", reason[:_MAX_REASON_LENGTH]))
    answer.write(outcome)
    answer.close()
    os._exit(0)  # A library's threads could fail or hang in a normal exit.


if __name__ == "__main__":
    _answer_request()
