"""Threads for kernels, and the progress bar."""

import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from types import TracebackType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias, TypeVar

import graph_tool

from .options import whole_number

if TYPE_CHECKING:
    from tqdm import tqdm as ProgressBar

Item = TypeVar("Item")
Result = TypeVar("Result")

# A function that is told how much more of the work is done. It usually moves a progress bar.
Advance: TypeAlias = Callable[[float], object]

_SECONDS_BEFORE_BAR = 0.5  # Work that ends sooner shows no bar, unless the user asked for one.
_BAR_FORMAT = "{l_bar}{bar}| {n:.0f}/{total:.0f} {unit} [{elapsed}<{remaining}]"


def ignore(_done: float) -> None:
    """Do nothing. This is the `Advance` of work that nobody watches."""


def worker_count(n_jobs: int | None) -> int:
    """Return how many workers `n_jobs` asks for. None means as many as graph-tool uses, and -1 means all cores."""
    if n_jobs is None:
        if graph_tool.openmp_enabled():
            return int(graph_tool.openmp_get_num_threads())
        return os.cpu_count() or 1
    if n_jobs == -1:
        if hasattr(os, "sched_getaffinity"):  # Linux can say which of the cores this process may use.
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    return whole_number("n_jobs", n_jobs, 1)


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

    def __init__(self, n_jobs: int | None = 1) -> None:
        self.size = worker_count(n_jobs)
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


def progress_bar(
    total: int, done: int, label: str, progress: bool | None, unit: str = "samples", slow: bool = False
) -> "ProgressBar":
    """Return a bar that counts units of work, and also takes fractions of a unit.

    `progress` is the user's argument. With None, the bar shows only if someone is watching, and vanishes at the end.
    For `slow` work it shows at once.
    """
    shown = _someone_is_watching() if progress is None else progress
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # In a notebook without widgets tqdm complains, and then does fine with text.
        from tqdm.auto import tqdm
    return tqdm(
        total=total,
        initial=done,
        desc=label,
        disable=not shown,
        delay=0 if progress or slow else _SECONDS_BEFORE_BAR,
        leave=bool(progress),
        miniters=0,  # However small a step is, it may redraw the bar.
        smoothing=0,  # The time that is left is estimated from the mean speed of the whole run.
        bar_format=_BAR_FORMAT,
        unit=unit,
    )


def _someone_is_watching() -> bool:
    in_notebook = "ipykernel" in sys.modules
    return in_notebook or (sys.stderr is not None and sys.stderr.isatty())
