"""How many threads or workers the user's `n_jobs` asks for."""

import os

import graph_tool

from .._base.options import whole_number
from .._numerics.team import Team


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


def team_for(n_jobs: int | None) -> Team:
    return Team(worker_count(n_jobs))
