"""Threads for kernels, and the progress bar."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from types import TracebackType
from typing import Any, TypeVar

import graph_tool

from .options import whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")
Advance = Callable[[float], Any]  # Told how much more of the work is done.


def ignore(_done: float) -> None:
    """The `Advance` of work that nobody watches."""


def worker_count(n_jobs: "int | None") -> int:
    if n_jobs is None:
        return int(graph_tool.openmp_get_num_threads()) if graph_tool.openmp_enabled() else os.cpu_count() or 1
    if n_jobs == -1:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return whole_number("n_jobs", n_jobs, 1)


class Team:
    """Threads that run short tasks. The caller's thread only waits, so Ctrl-C reaches it at once."""

    def __init__(self, n_jobs: "int | None" = 1) -> None:
        self.size = worker_count(n_jobs)
        self._pool = ThreadPoolExecutor(self.size) if self.size > 1 else None
        self._closed = threading.Event()
        self._local = threading.local()

    def __enter__(self) -> "Team":
        return self

    def __exit__(self, kind: "type | None", error: "BaseException | None", trace: "TracebackType | None") -> None:
        self._closed.set()
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)

    def map(self, task: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
        """Yield the results in the order of the items, so that sums don't depend on the number of threads."""
        return map(task, items) if self._pool is None else self._pool.map(task, items)

    def split(self, size: int, step: int, task: Callable[[int, int], None]) -> None:
        """Run ``task(first, last)`` over a range, in pieces."""
        list(self.map(lambda first: task(first, min(first + step, size)), range(0, size, step)))

    def check(self) -> None:
        """End a long task whose caller has given up."""
        if self._closed.is_set():
            raise CancelledError

    def own(self, make: Callable[..., Result], *arguments: Any) -> Result:
        """Return this thread's copy of a working space. It is made again only if the arguments are other objects."""
        kept = vars(self._local).setdefault("kept", {})
        identity = tuple(map(id, arguments))
        if make not in kept or kept[make][0] != identity:
            kept[make] = identity, arguments, make(*arguments)  # Holding the arguments keeps their ids from reuse.
        return kept[make][2]


def progress_bar(
    total: int, done: int, label: str, progress: "bool | None", unit: str = "samples", slow: bool = False
) -> Any:
    """Return a bar that counts units of work, and takes fractions of them. For `slow` work it shows at once."""
    if progress is None:
        wanted = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    else:
        wanted = progress
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # In a notebook without widgets it complains, and then does fine with text.
        from tqdm.auto import tqdm
    return tqdm(
        total=total,
        initial=done,
        desc=label,
        disable=not wanted,
        delay=0 if progress or slow else 0.5,
        leave=bool(progress),
        miniters=0,
        smoothing=0,
        bar_format="{l_bar}{bar}| {n:.0f}/{total:.0f} {unit} [{elapsed}<{remaining}]",
        unit=unit,
    )
