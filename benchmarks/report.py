"""What the whole report costs, with its page and in a fresh process, and what stopping early does to its tests."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import pairwise, repeat
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np
from graph_tool import Graph

import gt_signed as gs
from gt_signed._analyses.balance.balance_test import run_balance_test
from gt_signed._inference.run import Sampling
from gt_signed._report.chapter import Chapter

from . import truths
from .common import check, header, in_process, medians, missed, network, planted, pyfglt_on, row, seconds

MOST_GB = 1.5
MOST_GROWTH = 12
MOST_COMPILING = 15
RUNS = 1000

EPINIONS = "gs.datasets.load('epinions')"

# The code that makes each network, and the most pyfglt runs on Epinions that its report may take.
TARGETS = {
    "Epinions, with controls, census and camps alone": (f"{EPINIONS}, budget=44", 10),
    "Epinions by default, with direction and suspects too": (EPINIONS, 10),
    "Bitcoin-Alpha": ("gs.datasets.load('bitcoin_alpha')", 2.5),
    "Complete, 300 vertices": ("complete(300)", 2),
    "Complete, 1,000 vertices": ("complete(1000)", 15),
}


def complete(n: int) -> Graph:
    return planted(n, 2, 1.1, 0.25, 0)


def with_page(g: Graph, **options: Any) -> None:
    """Report on a graph. Print its number of samples, whether it has camps, and how many parts were left out."""
    result = gs.report(g, rng=0, n_jobs=2, **options)
    with tempfile.TemporaryDirectory() as folder:
        result.save(Path(folder) / "report.html")
    n_left_out = sum(getattr(note, "code", "") in ("left_out", "smaller_census") for note in result.notes)
    print(len(result.balance.samples), int(result.camps is not None), n_left_out)


class _Process:
    """A report in a process of its own, from the start of Python. It keeps what the last one printed."""

    def __init__(self, arguments: str) -> None:
        self._code = f"from benchmarks.report import *; from benchmarks.scale import *; with_page({arguments})"

    def __call__(self) -> None:
        self.n_samples, self.has_camps, self.n_left_out, self.memory = in_process(self._code)

    def facts(self) -> str:
        return f"{self.memory:.2f} GB, {self.n_samples:.0f} samples, {self.n_left_out:.0f} parts left out"


def against_pyfglt() -> None:
    for make in ("gs.datasets.load('bitcoin_alpha')", "complete(160)"):
        _Process(f"{make}, n_samples=19")()  # This compiles the kernels.
    reports = {name: _Process(make) for name, (make, _) in TARGETS.items()}
    times = medians(pyfglt=pyfglt_on(network("epinions")), **reports)
    header(f"report, where pyfglt takes {times['pyfglt']:.2f} s on Epinions", "measured", "target")
    for name, (_, most) in TARGETS.items():
        report = reports[name]
        ratio = times[name] / times["pyfglt"]
        holds = ratio <= most and report.memory < MOST_GB and report.n_samples >= 256 and bool(report.has_camps)
        measured = f"{times[name]:.1f} s, {ratio:.1f} runs, {report.facts()}"
        check(name, measured, f"at most {most} runs and {MOST_GB} GB, with camps", holds)
    whole = _Process(f"{EPINIONS}, n_samples=256, budget=np.inf")
    taken = seconds(whole)
    row(
        "Epinions, 256 samples and no budget", f"{taken:.1f} s, {taken / times['pyfglt']:.1f} runs, {whole.facts()}", ""
    )


def by_chapter() -> None:
    """Each chapter gets the time since the one before it ended."""
    g = gs.datasets.load("epinions")
    finish = Chapter.finish
    ends = {"": time.perf_counter()}

    def finish_and_note_the_time(chapter: Chapter, result: Any) -> None:
        finish(chapter, result)
        ends[chapter.name] = time.perf_counter()

    with patch.object(Chapter, "finish", finish_and_note_the_time), tempfile.TemporaryDirectory() as folder:
        gs.report(g, rng=0, n_jobs=2).save(Path(folder) / "report.html")
    ends["The page"] = time.perf_counter()
    header("the default report on Epinions", "seconds")
    for (_, start), (name, end) in pairwise(ends.items()):
        row(name, f"{end - start:.1f}")


def against_size() -> None:
    """Both reports have the same chapters and samples, so the budget hides no growth."""
    header("heavy-tailed graph with two camps", "report with 256 samples and no budget", "target")
    make = "signed_by_planted_camps(heavy_tailed({}), 0.2, np.random.default_rng(0))[0], n_samples=256, budget=np.inf"
    small, large = (seconds(_Process(make.format(n_edges))) for n_edges in (70_000, 700_000))
    start = medians(start=partial(in_process, ""))["start"]
    growth = (large - start) / (small - start)
    measured = f"{small:.1f} s and {large:.1f} s. That is {growth:.1f} times, without {start:.1f} s of starting"
    check("0.07 M and 0.69 M edges", measured, f"at most {MOST_GROWTH} times", growth <= MOST_GROWTH)


def first_run() -> None:
    header("work", "measured", "target")
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "gt_signed", "report", "--demo", "--seed", "0", "--out", f"{folder}/demo.html"]

        def demo(cache: str) -> None:
            subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, capture_output=True, check=True)

        times = medians(cold=lambda: demo(tempfile.mkdtemp(dir=folder)))
        demo(folder)
        times |= medians(warm=partial(demo, folder))
    compiling = times["cold"] - times["warm"]
    measured = f"{compiling:.1f} s: {times['cold']:.1f} s at first, and then {times['warm']:.1f} s"
    check("The demo's compiling", measured, f"at most {MOST_COMPILING} s", compiling <= MOST_COMPILING)


def _with_and_without_stopping(tilt: float, seed: int) -> tuple[bool, bool, int]:
    g = truths.camps(np.random.default_rng([seed, 4]), 30, 0.3, n_camps=2, tilt=tilt)
    samplings = (Sampling(1000, seed, n_jobs=1, may_stop=may_stop) for may_stop in (False, True))
    full, early = (run_balance_test(g, None, "exact_stp", sampling, long_cycles=True) for sampling in samplings)
    return full.outcome == "balanced", early.outcome == "balanced", len(early.samples)


def stopping() -> None:
    header(f"30 vertices, {RUNS:,} runs", "balance shown with 1,000 samples", "with stopping", "mean samples")
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for name, tilt in (("No balance", 0.0), ("Two faint camps", 0.8)):
            runs = pool.map(_with_and_without_stopping, repeat(tilt), range(RUNS), chunksize=20)
            full, early, n_samples = np.array(list(runs)).T
            row(name, full.sum(), early.sum(), f"{n_samples.mean():.0f}")
            if (early > full).any() or early.sum() < 0.99 * full.sum():
                missed.append(f"stopping early, with {name.lower()}")

    header("work", "measured", "target")
    ends = [gs.balance_test(complete(40), n_samples=256, rng=seed).interval for seed in range(100)]
    error = np.std(ends, axis=0, ddof=1).max()
    check("Complete, 40 vertices: the error of an interval's ends", f"{error:.4f}", "at most 0.002", error <= 0.002)


def main() -> None:
    against_pyfglt()
    by_chapter()
    against_size()
    first_run()
    stopping()
