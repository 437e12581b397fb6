"""Timing, networks and tables."""

import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from graph_tool import Graph, spectral
from numpy.typing import NDArray

import gt_signed as gs

missed: list[str] = []


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(**works: Callable[[], Any]) -> dict[str, float]:
    """Return each work's median time of three. They take turns, so that a drift in the machine's speed hits all."""
    rounds = [{name: seconds(work) for name, work in works.items()} for _ in range(3)]
    return {name: statistics.median(times[name] for times in rounds) for name in works}


def data_file(name: str) -> Path:
    return Path(os.environ["GT_SIGNED_DATA"]) / name


@cache
def network(name: str, **cleaning: Any) -> Graph:
    return gs.simplify(gs.datasets.load(name), **cleaning)


def graph(n: int, u: Any, v: Any, positive: Any, directed: bool = False) -> Graph:
    g = Graph(directed=directed)
    g.add_vertex(n)
    g.add_edge_list(np.column_stack([u, v]))
    g.ep["sign"] = g.new_ep("int32_t", vals=np.where(positive, 1, -1))
    return g


def planted(n: int, k: int, density: float, flipped: float, seed: int) -> Graph:
    """Return k factions, vertex v in faction v % k, on a random topology with a share of the signs flipped."""
    rng = np.random.default_rng(seed)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < density, 1))
    return graph(n, u, v, (u % k == v % k) != (rng.random(len(u)) < flipped))


def pyfglt_on(g: Graph) -> Callable[[], None]:
    from pyfglt.fglt import compute

    matrix = spectral.adjacency(g).tocsc()

    def run() -> None:
        stdout, null = os.dup(1), os.open(os.devnull, os.O_WRONLY)
        os.dup2(null, 1)  # It prints from C.
        try:
            compute(matrix)
        finally:
            os.dup2(stdout, 1)
            os.close(stdout)
            os.close(null)

    return run


def in_process(code: str) -> list[float]:
    """Run code in a fresh interpreter, and return the numbers that it prints and then its peak memory in GB."""
    start = "import logging, gt_signed as gs; from benchmarks.common import *; logging.disable()"
    run = subprocess.run([sys.executable, "-c", f"{start}\n{code}\nprint(peak())"], stdout=subprocess.PIPE, check=True)
    return [float(word) for word in run.stdout.split()]


def peak() -> float:
    """Return this process's peak memory in GB. On Linux, getrusage would count the parent's too."""
    with open("/proc/self/status") as status:  # noqa: PTH123
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) * 1024 / 1e9


def reset_peak() -> None:
    """Forget the peak so far, since making a network or warming up may take more memory than the work."""
    Path("/proc/self/clear_refs").write_text("5")


def header(*columns: str) -> None:
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def row(*cells: Any) -> None:
    print(
        "| " + " | ".join(f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def check(work: str, measured: str, target: str, holds: bool) -> None:
    """Print a row of a table of targets."""
    if not holds:
        missed.append(work)
    row(work, measured, target if holds else f"{target}: **missed**")


def signed_by_planted_camps(g: Graph, flipped: float, rng: np.random.Generator) -> tuple[Graph, NDArray]:
    """Return a graph's edges with the signs of two random camps, and those camps."""
    u, v = g.get_edges().T
    camp = rng.integers(2, size=g.num_vertices())
    return graph(len(camp), u, v, (camp[u] == camp[v]) != (rng.random(len(u)) < flipped)), camp
