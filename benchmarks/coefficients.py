"""The balance coefficient on networks whose truth is known: its interval, and the tests of how coefficients differ.

A kind of network has no formula for its coefficient, so its *true value* is the mean over all runs. For camps with
flipped signs there is a formula, and their true value is that.
"""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from itertools import repeat

import numpy as np
from graph_tool import Graph
from scipy.special import expit
from scipy.stats import binom

import gt_signed as gs

from . import truths
from .common import graph, header, missed, row
from .truths import Random

SAMPLES = 128
LEAST_COVERAGE = 0.92
MOST_DRIFT = 0.02
RARELY = 0.001


def flipped_camps(rng: Random, n: int, density: float, flipped: float, larger: float = 0.5) -> Graph:
    u, v = truths.random_pairs(rng, n, density)
    return _with_flips(rng, n, u, v, np.arange(n) < larger * n, flipped)


def flipped_votes(rng: Random, n_voters: int, n_bills: int, density: float, flipped: float) -> Graph:
    voter, bill = np.nonzero(rng.random((n_voters, n_bills)) < density)
    n = n_voters + n_bills
    return _with_flips(rng, n, voter, n_voters + bill, np.arange(n) % 2, flipped)


def careless_people(rng: Random, n: int, density: float) -> Graph:
    """Two camps, in which some people get many signs wrong and others few. That makes cycles at a vertex dependent."""
    u, v = truths.random_pairs(rng, n, density)
    carelessness = rng.beta(1, 5, n)
    return _with_flips(rng, n, u, v, np.arange(n) % 2, (carelessness[u] + carelessness[v]) / 2)


def _with_flips(rng: Random, n: int, u: np.ndarray, v: np.ndarray, camp: np.ndarray, flipped: object) -> Graph:
    return graph(n, u, v, (camp[u] == camp[v]) != (rng.random(len(u)) < flipped))


@dataclass(frozen=True)
class Kind:
    name: str
    make: Callable[[Random], Graph]
    truth: float | None = None
    runs: int = 400


def _flipped(n: int, density: float, flipped: float, runs: int = 400) -> Kind:
    name = f"Two camps: {n} vertices, density {min(density, 1):.2g}, {flipped:.0%} flipped"
    return Kind(name, partial(flipped_camps, n=n, density=density, flipped=flipped), (1 - 2 * flipped) ** 3, runs)


_SAME_CAMPS = partial(truths.camps, n=120, density=0.4, n_camps=2, tilt=1.5)
KINDS = [
    _flipped(16, 0.6, 0.15),
    _flipped(20, 1.1, 0.15),
    _flipped(45, 16 / 44, 0.15),
    _flipped(45, 16 / 44, 0.02),
    _flipped(60, 1.1, 0.25),
    _flipped(200, 0.04, 0.15),
    _flipped(1000, 0.02, 0.15, runs=200),
    Kind("Camps of 80% and 20%", partial(flipped_camps, n=80, density=0.3, flipped=0.1, larger=0.8)),
    Kind("Three camps, friendliness varies", partial(truths.camps, n=90, density=0.25, n_camps=3, tilt=2, spread=1)),
    Kind("Two camps, some people careless", partial(careless_people, n=80, density=0.4)),
    Kind("Two camps among hostile hubs", partial(truths.hubs, tilt=1.5)),
    Kind("Congress's model, tilt 2.5", partial(truths.own_model, name="congress", tilt=2.5)),
    Kind("Bitcoin-Alpha's model, tilt 2", partial(truths.own_model, name="bitcoin_alpha", tilt=2), runs=100),
    Kind("Arcs: two camps, harsh raters", partial(truths.ratings, harshness=1, tilt=1.5)),
    Kind(
        "Two modes: 12 by 10, 10% flipped",
        partial(flipped_votes, n_voters=12, n_bills=10, density=0.9, flipped=0.1),
        0.8**4,
    ),
    Kind(
        "Two modes: 60 by 40, 15% flipped",
        partial(flipped_votes, n_voters=60, n_bills=40, density=0.3, flipped=0.15),
        0.7**4,
    ),
    Kind("Two modes, friendliness varies", partial(truths.two_mode, tilt=2, spread=1)),
    Kind("No balance: 14 vertices", partial(truths.camps, n=14, density=0.6), 0),
    Kind("No balance: friendliness varies", partial(truths.camps, n=100, density=0.2, level=1, spread=1), 0),
    Kind("No balance: 3% negative", partial(truths.camps, n=150, density=0.2, level=3.7, spread=0.5), 0),
    Kind("No balance: troublemakers", partial(truths.troublemakers, n=150), 0, runs=200),
    Kind("No balance: two modes", partial(truths.two_mode, spread=1), 0),
    Kind("The same camps, half negative", _SAME_CAMPS),
    Kind("The same camps, a fifth negative", partial(_SAME_CAMPS, level=2)),
]
DENSITIES = [_flipped(200, density, 0.2) for density in (0.06, 0.15, 0.4, 1.1)]


def measured(kind: Kind, seed: int) -> tuple[float, float, float]:
    """Return one network's coefficient and the ends of its interval."""
    result = gs.balance_test(kind.make(np.random.default_rng([seed, 2])), n_samples=SAMPLES, rng=seed, n_jobs=1)
    return result.coefficient, *result.interval


def coverage(kind: Kind, runs: Iterable[tuple[float, float, float]]) -> tuple[int, float, float, float]:
    """Return the number of runs with an interval, their mean coefficient, their coverage and their mean width."""
    value, low, high = np.array([run for run in runs if not np.isnan(run[1])]).T
    truth = value.mean() if kind.truth is None else kind.truth
    return len(value), value.mean(), np.mean((low <= truth) & (truth <= high)), np.mean(high - low)


# Several networks.


def waves(
    rng: Random, n: int, density: float, flipped: tuple[float, ...], kept: float = 0.0, careless: bool = False
) -> dict:
    """The same people and ties in each wave. A share `kept` of the ties keeps its luck from one wave to the next."""
    u, v = truths.random_pairs(rng, n, density)
    factor = rng.gamma(2, 0.5, n) if careless else np.ones(n)
    luck = rng.random(len(u))
    graphs = {}
    for wave, share in enumerate(flipped):
        luck = np.where(rng.random(len(u)) < kept, luck, rng.random(len(u)))
        graphs[wave] = graph(n, u, v, (u % 2 == v % 2) != (luck < share * (factor[u] + factor[v]) / 2))
    return graphs


def groups(rng: Random, sizes: tuple[int, ...], flipped: tuple[float, ...]) -> dict:
    """Different people in each group, though they have the same numbers."""
    return {
        k: flipped_camps(rng, n, min(14 / n, 0.7), share)
        for k, (n, share) in enumerate(zip(sizes, flipped, strict=True))
    }


def falling_hostility(rng: Random, n: int, levels: tuple[float, ...]) -> dict:
    """The same camps in log-odds, while the share of negative ties falls from a half."""
    u, v = truths.random_pairs(rng, n, 0.4)
    same = truths.towards(np.arange(n) % 2, u, v)
    return {k: graph(n, u, v, truths.flip_coins(rng, expit(level + 1.5 * same))) for k, level in enumerate(levels)}


@dataclass(frozen=True)
class Series:
    name: str
    make: Callable[[Random], dict]
    differ: bool = False
    runs: int = 200
    least_power: float = 0.0  # Of the contrast between the first network and the last.


SERIES = [
    Series("4 waves of 30 people, new luck in each", partial(waves, n=30, density=0.5, flipped=(0.15,) * 4)),
    Series("4 waves of 70 people, 70% kept", partial(waves, n=70, density=0.3, flipped=(0.15,) * 4, kept=0.7)),
    Series("4 waves of 40 people, 97% kept", partial(waves, n=40, density=0.4, flipped=(0.15,) * 4, kept=0.97)),
    Series("4 waves, some people careless", partial(waves, n=50, density=0.4, flipped=(0.15,) * 4, careless=True)),
    Series("4 waves without balance, 70% kept", partial(waves, n=40, density=0.4, flipped=(0.5,) * 4, kept=0.7)),
    Series("4 waves, 2% flipped", partial(waves, n=30, density=0.5, flipped=(0.02,) * 4)),
    Series("2 groups of 20 and 200 people", partial(groups, sizes=(20, 200), flipped=(0.15, 0.15))),
    Series(
        "12 groups of 20 to 42 people", partial(groups, sizes=tuple(range(20, 44, 2)), flipped=(0.15,) * 12), runs=100
    ),
    Series("The same camps, 50% to 19% negative", partial(falling_hostility, n=120, levels=(0, 1, 2)), runs=100),
    Series(
        "2 waves of 70, 15% to 25% flipped", partial(waves, n=70, density=0.3, flipped=(0.15, 0.25)), True, 100, 0.7
    ),
    Series(
        "4 waves of 70, 15% to 25% flipped, 70% kept",
        partial(waves, n=70, density=0.3, flipped=(0.15, 0.183, 0.217, 0.25), kept=0.7),
        True,
        100,
        0.7,
    ),
    Series(
        "8 groups of 30, the last without balance",
        partial(groups, sizes=(30,) * 8, flipped=(0.1,) * 7 + (0.5,)),
        True,
        100,
        0.7,
    ),
]


def findings(series: Series, seed: int) -> list[bool]:
    """Return whether each of three tests says "differ", and then whether it does so without blaming the shares."""
    graphs = series.make(np.random.default_rng([seed, 3]))
    result = gs.compare_networks(graphs, null="sign_shuffle", max_size=3, n_samples=SAMPLES, rng=seed, n_jobs=1)
    tests = [result.contrast(0, len(graphs) - 1), result.trend(), result.pooled]
    p_values = [tests[0].p_value, tests[1].p_value, result.pooled.groups["p_value"]]
    blamed = [any(note.code == "negative_share" for note in test.notes) for test in tests]
    significant = [p <= 0.05 for p in p_values]
    return [*significant, *(found and not by_share for found, by_share in zip(significant, blamed, strict=True))]


def error_rates(pool: Executor, word: str) -> None:
    """Print the tables for the kinds whose names have the word. "Coefficient" chooses them all."""

    def chosen(cases: list) -> list:
        return [case for case in cases if word in f"Coefficient: {case.name}"]

    def runs_of(task: Callable, case: Kind | Series) -> list:
        return list(pool.map(task, repeat(case), range(case.runs), chunksize=10))

    means = []
    if chosen([*KINDS, *DENSITIES]):
        header("network", "runs with an interval", "true value", "mean coefficient", "coverage", "mean width")
    for kind in chosen([*KINDS, *DENSITIES]):
        n_runs, mean, covered, width = coverage(kind, runs_of(measured, kind))
        truth = "the mean" if kind.truth is None else f"{kind.truth:.3f}"
        row(kind.name, n_runs, truth, f"{mean:.3f}", f"{covered:.1%}", f"{width:.2f}")
        if covered < LEAST_COVERAGE:
            missed.append(f"{kind.name}: the interval holds the truth in {covered:.1%} of the runs")
        if kind in DENSITIES:
            means.append(mean)
    if means and np.ptp(means) > MOST_DRIFT:
        missed.append("the coefficient depends on the density")

    if chosen(SERIES):
        header("networks", "runs", "contrast", "trend", "all differ", "of those, without a note on the shares")
    for series in chosen(SERIES):
        counts = np.sum(runs_of(findings, series), axis=0)
        row(series.name, series.runs, *counts[:3], ", ".join(map(str, counts[3:])))
        if not series.differ and counts[3:].max() > binom.isf(RARELY, series.runs, 0.05):
            missed.append(f"{series.name}: a difference is false in {counts[3:].max()} runs")
        if counts[0] < series.least_power * series.runs:
            missed.append(f"{series.name}: the contrast is found in {counts[0]} runs")
