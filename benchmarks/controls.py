"""Controls: whether their odds ratios are right, and what they cost. `scenarios` has the false rates of the test."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import repeat
from multiprocessing import get_context

import numpy as np
from graph_tool import Graph
from scipy.special import expit

import gt_signed as gs

from . import rivals, truths
from .common import check, graph, header, in_process, medians, missed, network, row, seconds
from .scenarios import SCHOOL, be_quiet

MOST_GB = 1.5
LEAST_COVERAGE = 0.91  # 95%, less what chance can take from 400 runs.
MOST_BIAS = 0.1  # As a share of the true value, or of 1 if that is smaller.
RUNS = 400

# The number of vertices, the density, and the true log-odds.
PLANTED = [(100, 0.1, 0.0), (100, 0.1, 1.5), (100, 0.25, 1.5), (150, 0.1, 4.0), (30, 0.4, 1.5)]


def _fitted(case: tuple[int, float, float], seed: int) -> tuple[float, float]:
    """Return the estimate and its error, for a number on each tie, where friendliness varies much."""
    n, density, truth = case
    rng = np.random.default_rng([seed, 2])
    u, v = truths.random_pairs(rng, n, density)
    x = rng.random(len(u)) - 0.5
    friendliness = rng.normal(0, 1, n)
    g = graph(n, u, v, truths.flip_coins(rng, expit(friendliness[u] + friendliness[v] + truth * x)))
    found = gs.ControlledSTP(g, controls=x).coefficients.iloc[0]
    return found["log_odds"], found["error"]


def _with_and_without_noise(seed: int) -> list[float]:
    g = rivals.with_random_controls(np.random.default_rng([seed, 3]), hidden=1.0)
    test = partial(gs.balance_test, g, n_samples=199, rng=seed, n_jobs=1)
    return [test().coefficient, test(controls=rivals.RANDOM_CONTROLS).coefficient]


def _cliques_are_found(seed: int) -> list[bool]:
    """Test a school with its groups as controls, and then by keeping each pupil's signed degrees towards them."""
    g = rivals.school(np.random.default_rng([seed, 1]), cliques=4)
    groups = np.column_stack([list(g.vp[name]) for name in ("room", "gender", "club")])
    blocks = g.new_vp("int32_t", vals=np.unique(groups, axis=0, return_inverse=True)[1].ravel())
    ways = [{"controls": SCHOOL}, {"null": gs.ExactSTP(g, blocks=blocks)}]
    return [gs.balance_test(g, n_samples=199, rng=seed, n_jobs=1, **way).outcome == "balanced" for way in ways]


def accuracy() -> None:
    header("vertices", "density", "true log-odds", "mean estimate", "coverage")
    with ProcessPoolExecutor(2, get_context("spawn"), be_quiet) as pool:
        for case in PLANTED:
            estimate, error = np.array(list(pool.map(_fitted, repeat(case), range(RUNS), chunksize=10))).T
            truth = case[-1]
            coverage = (np.abs(estimate - truth) <= 1.96 * error).mean()
            row(*case, f"{estimate.mean():.2f}", f"{coverage:.1%}")
            if coverage < LEAST_COVERAGE or abs(estimate.mean() - truth) > MOST_BIAS * max(truth, 1):
                missed.append(f"the odds ratio for {case}")
        without, with_noise = np.mean(list(pool.map(_with_and_without_noise, range(40))), axis=0)
        by_controls, by_blocks = np.sum(list(pool.map(_cliques_are_found, range(20))), axis=0)
    header("work", "measured", "target")
    moved = f"from {without:.3f} to {with_noise:.3f}"
    check("Eight random controls move the coefficient", moved, "by under 0.01", abs(without - with_noise) < 0.01)
    row("Cliques in a school, of 20 runs", f"{by_controls} with controls, and {by_blocks} with `blocks=`", "")


def random_columns(g: Graph, count: int) -> list[np.ndarray]:
    return list(np.random.default_rng(0).normal(size=(count, g.num_edges())))


def on_bitcoin() -> None:
    g = network("bitcoin_alpha")
    rng = np.random.default_rng(0)
    g.vp["group"] = g.new_vp("int32_t", vals=rng.integers(2, size=g.num_vertices()))
    test = partial(gs.balance_test, g, rng=0, n_jobs=2)
    three = ["shared_neighbours", "time", "group"]
    test(controls=three, n_samples=19)  # This compiles the kernels.
    times = medians(three=partial(test, controls=three), fifty=partial(test, controls=random_columns(g, 50)))
    check("Bitcoin-Alpha: three controls", f"{times['three']:.1f} s", "at most 10 s", times["three"] <= 10)
    row("Bitcoin-Alpha: 50 controls", f"{times['fifty']:.1f} s", "")


def on_epinions() -> None:
    test = partial(gs.balance_test, network("epinions"), rng=0, n_jobs=2)
    plain, controlled = seconds(test), seconds(partial(test, controls="shared_neighbours"))
    [memory] = in_process("gs.balance_test(network('epinions'), controls='shared_neighbours', n_jobs=2)")
    measured = f"{controlled:.0f} s, {controlled / plain:.1f} times the plain test, {memory:.2f} GB"
    holds = controlled <= 3 * plain and memory < MOST_GB
    check("Epinions: one control", measured, f"at most 3 times, under {MOST_GB} GB", holds)


def against_size() -> None:
    header("heavy-tailed graph, edges", "1,000 samples with one control, s", "peak GB")
    for n_edges in (70_000, 700_000):
        code = f"from benchmarks.scale import *; g = heavy_tailed({n_edges})\n"
        code += "test = lambda: gs.balance_test(g, controls='shared_neighbours', rng=0, n_jobs=2)\n"
        size, taken, memory = in_process(f"{code}print(g.num_edges(), seconds(test))")
        row(f"{size / 1e6:.2f} M", taken, memory)


def main() -> None:
    accuracy()
    on_bitcoin()
    on_epinions()
    against_size()
