"""Threads for kernels."""

import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from types import TracebackType
from typing import Any, NamedTuple, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


class _Workspace(NamedTuple):
    """A thread's working space, and the arguments from which it was made."""

    arguments: tuple[object, ...]
    space: Any

    def was_made_from(self, arguments: tuple[object, ...]) -> bool:
        """Say whether these are the very same objects. Comparing their contents would be too slow."""
        if len(arguments) != len(self.arguments):
            return False
        return all(new is old for new, old in zip(arguments, self.arguments, strict=True))


class _ThreadState(threading.local):
    """What each thread keeps for itself. Python runs `__init__` again in every thread that uses the object."""

    def __init__(self) -> None:
        self.workspaces: dict[Callable[..., object], _Workspace] = {}


class Team:
    """Threads that run short tasks.

    The caller's thread only waits, so Ctrl-C reaches it at once. A team of one has no threads, and runs each task in
    the caller's.
    """

    def __init__(self, size: int = 1) -> None:
        self.size = size
        self._pool = ThreadPoolExecutor(self.size) if self.size > 1 else None
        self._closed = threading.Event()
        self._this_thread = _ThreadState()

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._closed.set()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield the results in the order of the items, so that sums don't depend on the number of threads."""
        if self._pool is None:
            return map(task, items)
        return self._pool.map(task, items)

    def split(self, size: int, step: int, task: Callable[[int, int], None]) -> None:
        """Cut ``range(size)`` into pieces of length `step`, run ``task(start, stop)`` on each, and wait for all."""

        def run_piece(start: int) -> None:
            task(start, min(start + step, size))

        list(self.map(run_piece, range(0, size, step)))

    def check(self) -> None:
        """End a long task if its caller has given up. Such a task calls this now and then."""
        if self._closed.is_set():
            raise CancelledError

    def own(self, make: Callable[..., Result], *arguments: object) -> Result:
        """Return this thread's own ``make(*arguments)``, which is working space for a kernel.

        It is kept for the thread's next task, and is made again only if the arguments are other objects.
        """
        workspaces = self._this_thread.workspaces
        if make not in workspaces or not workspaces[make].was_made_from(arguments):
            workspaces[make] = _Workspace(arguments, make(*arguments))
        return workspaces[make].space
