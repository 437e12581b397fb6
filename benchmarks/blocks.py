"""`find_blocks`: what it finds, how sure it is, the test of balance beyond its blocks, and what it costs."""

import signal
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from itertools import repeat
from multiprocessing import get_context
from typing import NamedTuple

import numpy as np
from graph_tool import Graph, GraphView
from scipy.optimize import linear_sum_assignment
from scipy.stats import binom

import gt_signed as gs
from gt_signed._blocks.sign_model import SignModel
from gt_signed._graph.compat import inference
from gt_signed._graph.generator import seeded_graph_tool
from gt_signed._graph.guard import checked

from .common import check, header, in_process, missed, network, row, seconds
from .planted_blocks import IN_A_CIRCLE, NEARLY_ALIKE, NO_BLOCKS, NO_CAMPS, adjusted_rand, camps, planted, votes

RUNS = 10


class Kind(NamedTuple):
    name: str
    make: Callable[..., Graph]
    least_right: int = 9  # In so many runs the number of blocks must be right.


def kind(name: str, log_odds: np.ndarray, spread: float, least_right: int = 9, **more: object) -> Kind:
    return Kind(name, partial(planted, log_odds=log_odds, spread=spread, **more), least_right)


def in_both_ways(name: str, *arguments: object, **more: object) -> list[Kind]:
    return [kind(name, *arguments, **more), kind(f"{name}; arcs", *arguments, directed=True, **more)]


KINDS = [
    *in_both_ways("No blocks, spread 1.5", NO_BLOCKS, 1.5),
    *in_both_ways("No blocks, spread 2", NO_BLOCKS, 2),
    *in_both_ways("Two camps, 18% flipped, spread 1.5", camps(2, 0.18), 1.5),
    *in_both_ways("Three camps, 10% flipped, spread 1", camps(3, 0.1), 1),
    *in_both_ways("Three camps, 10% flipped, spread 2", camps(3, 0.1), 2),
    *in_both_ways("Three blocks that are no camps, spread 1.2", NO_CAMPS, 1.2),
    *in_both_ways("Three communities that the signs ignore, spread 1.5", np.zeros((3, 3)), 1.5, denser_inside=6),
    kind("No blocks, and two kinds of people", NO_BLOCKS, 1.5, two_kinds=True),
    kind("No blocks; arcs, 80% returned", NO_BLOCKS, 1.5, directed=True, returned=0.8),
    kind("Camps of 80% and 20%", camps(2, 0.1), 1, shares=(0.8, 0.2)),
    kind("Three blocks, each liking the next; arcs", IN_A_CIRCLE, 1, directed=True),
    kind("Three blocks, of which two differ mostly in friendliness", NEARLY_ALIKE, 1.2, least_right=0),
    Kind("Two-mode, no blocks", partial(votes, log_odds=NO_BLOCKS, spread=1.5)),
    Kind("Two-mode, two camps", partial(votes, log_odds=camps(2, 0.18), spread=1)),
]


def _one_fit(position: int, seed: int) -> tuple[bool, float, bool]:
    g = KINDS[position].make(np.random.default_rng([seed, 4]))
    blocks = gs.find_blocks(g, rng=seed, progress=False)
    truth = np.array(g.vp.truth.a)
    index = adjusted_rand(truth, np.array(blocks.partition.a))
    return blocks.count == truth.max() + 1, index, blocks.explanation == "signed blocks"


def recovery(pool: Executor) -> None:
    header("180 vertices of mean degree 24", "right number of 10", "median adjusted Rand index", "the signs matter")
    results = [pool.map(_one_fit, repeat(position), range(RUNS)) for position in range(len(KINDS))]
    for each, runs in zip(KINDS, results, strict=True):
        is_right, index, is_signed = np.array(list(runs)).T
        row(each.name, int(is_right.sum()), f"{np.median(index):.2f}", int(is_signed.sum()))
        if is_right.sum() < each.least_right:
            missed.append(f"{each.name}: the number of blocks")


def _chances_and_hits(seed: int) -> np.ndarray:
    """Return each vertex's largest chance, and whether that block is its true one. Blocks are matched by overlap."""
    n_camps = 2 + seed % 2
    g = planted(np.random.default_rng([seed, 5]), camps(n_camps, 0.32 - 0.07 * n_camps), 1.5, directed=seed % 4 > 1)
    chances = gs.find_blocks(g, rng=seed, progress=False).chances.to_numpy()
    if chances.shape[1] != n_camps:
        return np.empty((0, 2))
    truth = np.array(g.vp.truth.a)
    _, true_block = linear_sum_assignment(chances.T @ np.eye(n_camps)[truth], maximize=True)
    return np.column_stack([chances.max(axis=1), true_block[chances.argmax(axis=1)] == truth])


def calibration(pool: Executor) -> None:
    chance, is_right = np.vstack(list(pool.map(_chances_and_hits, range(24)))).T
    header("largest chance", "vertices", "mean chance", "right")
    for low, high in ((0, 0.7), (0.7, 0.9), (0.9, 0.99), (0.99, 1)):
        among = (chance > low) & (chance <= high)
        said, found = chance[among].mean(), is_right[among].mean()
        row(f"{low} to {high}", int(among.sum()), f"{said:.3f}", f"{found:.3f}")
        if abs(said - found) > 0.01 + 3 * np.sqrt(said * (1 - said) / among.sum()):
            missed.append(f"chances from {low} to {high}")


BEYOND = {  # The camps' share of flipped signs, the hidden tilt, and the runs.
    "Two clear camps": (0.1, 0.0, 40),
    "Two fainter camps": (0.22, 0.0, 40),
    "Two clear camps, and a hidden split": (0.1, 0.8, 20),
}


def _beyond(name: str, seed: int) -> list[bool]:
    flipped, hidden, _ = BEYOND[name]
    g = planted(np.random.default_rng([seed, 6]), camps(2, flipped), 1, n=120, hidden=hidden)
    blocks = gs.find_blocks(g, rng=seed, progress=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ways = [{"controls": blocks}, {"controls": "truth"}, {"null": gs.ExactSTP(g, blocks=blocks)}]
        tests = [gs.balance_test(g, n_samples=199, rng=seed, n_jobs=1, **way) for way in ways]
    return [blocks.count > 1, *(blocks.count > 1 and test.outcome == "balanced" for test in tests)]


def beyond(pool: Executor) -> None:
    header("120 vertices", "runs with blocks", "balance with controls=blocks", "with the true blocks", "with blocks=")
    for name, (_, hidden, runs) in BEYOND.items():
        n_found, with_fit, with_truth, by_degrees = np.sum(list(pool.map(_beyond, repeat(name), range(runs))), axis=0)
        row(name, n_found, with_fit, with_truth, by_degrees)
        if with_fit < with_truth - 3 if hidden else with_fit > binom.isf(0.01, n_found, 0.05):
            missed.append(f"{name}: balance beyond the blocks")


def _held_out(seed: int) -> list[float]:
    """Hide a tenth of the ties. Return their mean log loss under the fit, and under friendliness alone."""
    g = network("bitcoin_alpha")
    edges = checked(g, None)
    is_hidden = np.random.default_rng(seed).random(edges.m) < 0.1
    seen = GraphView(g, efilt=g.new_ep("bool", vals=~is_hidden))
    hidden = edges.subset(is_hidden)
    blocks = gs.find_blocks(seen, rng=seed, progress=False)
    fit = blocks._sampler
    # A vertex that has lost all its ties could be in any block.
    chances = blocks.chances.fillna(blocks.chances.mean()).to_numpy()
    of_ends = fit.level + fit.friendliness[0, hidden.u] + fit.friendliness[0, hidden.v]
    likelihoods = 1 / (1 + np.exp(-hidden.sign[:, None, None] * (of_ends[:, None, None] + fit.pairs)))
    with_blocks = np.einsum("er,es,ers->e", chances[hidden.u], chances[hidden.v], likelihoods)

    one_block = np.zeros(edges.n, int)
    alone = SignModel(edges.subset(~is_hidden), one_block).fit(one_block)
    log_odds = alone.level + alone.friendliness[hidden.u] + alone.friendliness[hidden.v]
    return [-np.log(with_blocks).mean(), np.logaddexp(0, -hidden.sign * log_odds).mean()]


def prediction(pool: Executor) -> None:
    losses = np.array(list(pool.map(_held_out, range(4))))
    with_blocks, alone = losses.mean(axis=0)
    header("work", "measured", "target")
    measured = f"{with_blocks:.3f}, and lower in {(losses[:, 0] < losses[:, 1]).sum()} of 4 splits"
    check("Bitcoin-Alpha: log loss of held-out signs", measured, f"at most {alone:.3f}", with_blocks <= alone)


def plain_fit(g: Graph) -> None:
    with seeded_graph_tool(np.random.default_rng(0)):
        inference().minimize_blockmodel_dl(g)


def layered_fit(g: Graph) -> None:
    """graph-tool's own model for signs has a layer for each. Its manual advises sweeps after a fit."""
    module = inference()
    arguments = {"ec": g.new_ep("int", vals=g.ep.sign.a < 0), "layers": True}
    with seeded_graph_tool(np.random.default_rng(0)):
        state = module.minimize_blockmodel_dl(g, state=module.LayeredBlockState, state_args=arguments)
        state.multiflip_mcmc_sweep(beta=np.inf, niter=50)


def cost(_: Executor) -> None:
    g = network("bitcoin_alpha")
    gs.find_blocks(network("congress"), rng=0)  # This compiles the kernel.
    plain_fit(g)  # graph-tool fills a table of its own the first time.
    plain, layered = seconds(partial(plain_fit, g)), seconds(partial(layered_fit, g))
    ours = seconds(partial(gs.find_blocks, g, rng=0))
    header("work", "measured", "target")
    target = f"at most graph-tool's fits: {plain:.1f} s plain and {layered:.1f} s layered"
    check("Bitcoin-Alpha: what `find_blocks` adds", f"{ours - plain:.1f} s", target, ours - plain <= plain + layered)

    header("six camps, mean degree 20, edges", "graph-tool's plain fit, s", "GB", "`find_blocks`, s", "GB")
    for n in (600, 6000):
        make = "from benchmarks.blocks import *\n"
        make += f"g = planted(np.random.default_rng(0), camps(6, 0.1), 1, n={n}, degree=20, denser_inside=4)\n"
        figures = [
            in_process(f"{make}reset_peak()\nprint(g.num_edges(), seconds(lambda: {call}))")
            for call in ("plain_fit(g)", "gs.find_blocks(g, rng=0)")
        ]
        row(f"{figures[0][0]:,.0f}", *figures[0][1:], *figures[1][1:])


def interrupt(_: Executor) -> None:
    """Press Ctrl-C at several moments of a fit."""
    command = [sys.executable, "-m", "gt_signed", "blocks", str(gs.datasets.fetch("bitcoin_alpha")), "--seed", "0"]
    header("Ctrl-C after so many seconds", "the command ends after", "its exit status")
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it, and so would its children.
    for moment in (4, 9, 15):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            time.sleep(moment)
            process.send_signal(signal.SIGINT)
            row(moment, seconds(process.wait), process.returncode)


PARTS = {part.__name__: part for part in (recovery, calibration, beyond, prediction, cost, interrupt)}


def main(names: list[str] | None = None) -> None:
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        for name in names or PARTS:
            PARTS[name](pool)


if __name__ == "__main__":
    main(sys.argv[1:])
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)
