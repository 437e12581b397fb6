"""The test of correlations. `main` measures its time and memory, and the scenarios benchmark runs `error_rates`."""

import warnings
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.signal import butter, filtfilt, lfilter
from scipy.stats import binom

import gt_signed as gs

from . import correlation_guess
from .common import check, header, in_process, missed, row

RUNS = 200
SAMPLES = 99
LEVEL = 0.05
RARELY = 0.001  # A count misses its target if chance gives one as bad this rarely.
MOST_BY_CHANCE = int(binom.isf(RARELY, RUNS, LEVEL))
LEAST_POWER = 0.95
N_OBSERVATIONS = 120
N_VARIABLES = 40
SHAPE = (N_OBSERVATIONS, N_VARIABLES)
WARM_UP = 100  # A filter's first and last values are unlike the rest, so this many are thrown away.

Random = np.random.Generator


def noise(rng: Random, shape: tuple[int, int] = SHAPE) -> np.ndarray:
    return rng.normal(size=shape)


def one_factor(rng: Random, loadings: list[float] | np.ndarray) -> np.ndarray:
    """Return variables of variance 1 that follow one common factor. The loadings are repeated as often as needed."""
    loadings = np.resize(loadings, N_VARIABLES)
    return noise(rng, (N_OBSERVATIONS, 1)) * loadings + noise(rng) * np.sqrt(1 - loadings**2)


def unequal_loadings(rng: Random) -> np.ndarray:
    return one_factor(rng, rng.uniform(0, 0.8, N_VARIABLES))


def one_cluster(rng: Random) -> np.ndarray:
    return one_factor(rng, [0.6, 0, 0, 0])


def groups_beneath_a_factor(rng: Random) -> np.ndarray:
    return one_factor(rng, [0.4, -0.4]) + 0.55 * noise(rng, (N_OBSERVATIONS, 1))


def autocorrelated(rng: Random, memory: float = 0.6, n_variables: int = N_VARIABLES) -> np.ndarray:
    shocks = noise(rng, (WARM_UP + N_OBSERVATIONS, n_variables))
    return lfilter([1], [1, -memory], shocks, axis=0)[WARM_UP:]


def half_autocorrelated(rng: Random) -> np.ndarray:
    half = N_VARIABLES // 2
    return np.hstack([noise(rng, (N_OBSERVATIONS, half)), autocorrelated(rng, 0.8, half)])


def filtered(rng: Random) -> np.ndarray:
    """Return noise from which the slowest and the fast waves were taken out, as in brain scans."""
    shocks = noise(rng, (2 * WARM_UP + N_OBSERVATIONS, N_VARIABLES))
    return filtfilt(*butter(4, [0.05, 0.35], "bandpass"), shocks, axis=0)[WARM_UP:-WARM_UP]


def volatility(rng: Random) -> np.ndarray:
    """Return a spread for each observation, which drifts slowly."""
    return np.exp(0.25 * autocorrelated(rng, 0.9, 1))


def ratings(rng: Random) -> np.ndarray:
    """Return answers from 1 to 5, to questions that differ in their means and share a weak factor."""
    means = rng.uniform(2, 4.5, N_VARIABLES)
    return np.clip(np.round(means + 1.2 * one_factor(rng, [0.3])), 1, 5)


def yes_or_no(rng: Random, chance: float, shape: tuple[int, int] = SHAPE) -> np.ndarray:
    return (rng.random(shape) < chance).astype(float)


def careless_ratings(rng: Random) -> np.ndarray:
    """Return random answers from 1 to 5, of which six rows give one answer to every question."""
    table = rng.integers(1, 6, SHAPE)
    table[rng.choice(N_OBSERVATIONS, 6, replace=False)] = rng.integers(1, 6, (6, 1))
    return table


def outliers(rng: Random) -> np.ndarray:
    table = noise(rng)
    table[rng.choice(N_OBSERVATIONS, 3, replace=False)] *= 10
    return table


class Scenario(NamedTuple):
    name: str
    make: Callable[[Random], np.ndarray]
    threshold: float = 0.0
    has_camps: bool = False
    least_power: float = LEAST_POWER
    breaks_assumptions: bool = False  # Whether the result's note says that `independent=True` is wrong for such data.
    caution: str = ""  # The code of a note that names this case in both forms of the test.


SCENARIOS = [
    Scenario("Noise", noise),
    Scenario("Noise, threshold 0.12", noise, threshold=0.12),
    Scenario("One common factor", partial(one_factor, loadings=[0.3])),
    Scenario("Autocorrelated noise", autocorrelated, breaks_assumptions=True),
    Scenario("Common bursts of volatility", lambda rng: noise(rng) * volatility(rng), breaks_assumptions=True),
    Scenario("Both", lambda rng: autocorrelated(rng) * volatility(rng), breaks_assumptions=True),
    Scenario("100 variables, 30 observations", partial(noise, shape=(30, 100))),
    Scenario("Heavy tails (t, 3 degrees)", lambda rng: rng.standard_t(3, SHAPE), breaks_assumptions=True),
    Scenario("Five-point ratings", ratings),
    Scenario("Ratings, six rows with one answer throughout", careless_ratings),
    Scenario("Yes or no, 5% yes", partial(yes_or_no, chance=0.05), breaks_assumptions=True),
    Scenario("Yes or no, 40% yes, 12 variables", partial(yes_or_no, chance=0.4, shape=(N_OBSERVATIONS, 12))),
    Scenario("One factor, loadings from 0 to 0.8", unequal_loadings),
    Scenario("The same, threshold 0.12", unequal_loadings, threshold=0.12, caution="uneven_factor"),
    Scenario("One factor in a quarter of the variables", one_cluster, caution="uneven_factor"),
    Scenario("The same, threshold 0.12", one_cluster, threshold=0.12, caution="uneven_factor"),
    Scenario("Three outlying observations", outliers, breaks_assumptions=True),
    Scenario("Skew (log-normal), one factor", lambda rng: np.exp(one_factor(rng, [0.4])), breaks_assumptions=True),
    Scenario("Random walks", lambda rng: noise(rng).cumsum(axis=0), breaks_assumptions=True),
    Scenario("Band-pass filtered noise", filtered, breaks_assumptions=True),
    Scenario("Half the variables autocorrelated", half_autocorrelated, breaks_assumptions=True),
    Scenario("Two camps, loadings ±0.25", partial(one_factor, loadings=[0.25, -0.25]), has_camps=True),
    # The sums of correlations already reveal such camps, so the test is not expected to find them.
    Scenario(
        "Camps of 30 and 10, loadings ±0.6",
        partial(one_factor, loadings=[0.6, 0.6, 0.6, -0.6]),
        has_camps=True,
        least_power=0,
    ),
    # Here the camps are only partly opposed, so the signs are truly less balanced than the sums explain.
    Scenario("Two camps beneath a stronger common factor", groups_beneath_a_factor, has_camps=True, least_power=0),
]


def tally(position: int, independent: bool) -> Counter[str]:
    """Count a scenario's outcomes. A finding of balance with the scenario's caution also counts as "cautioned"."""
    scenario = SCENARIOS[position]
    counts: Counter[str] = Counter()
    for seed in range(RUNS):
        table = scenario.make(np.random.default_rng(seed))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = gs.correlation_test(
                table, threshold=scenario.threshold, independent=independent, n_samples=SAMPLES, rng=seed, n_jobs=1
            )
        counts[result.outcome] += 1
        if result.outcome == "balanced":
            counts["cautioned"] += any(note.code == scenario.caution for note in result.notes)
    return counts


def judged(scenario: Scenario, independent: bool, counts: Counter[str]) -> str:
    """Return a cell of the table, and record it if it misses its target."""
    cell = f"{counts['balanced']} ({counts['contradicted']})"
    if scenario.has_camps:
        holds = counts["balanced"] >= scenario.least_power * RUNS
        is_warned_of = False
    else:
        holds = max(counts["balanced"], counts["contradicted"]) <= MOST_BY_CHANCE
        without_caution = max(counts["balanced"] - counts["cautioned"], counts["contradicted"])
        is_warned_of = without_caution <= MOST_BY_CHANCE or (independent and scenario.breaks_assumptions)
    if holds:
        return cell
    if is_warned_of:
        return f"{cell}, as its note warns"
    missed.append(f"correlations, {scenario.name}, independent={independent}")
    return f"{cell}: **missed**"


def error_rates(pool: Executor, word: str) -> None:
    """Print a row for each scenario that has the word in its name. The word "Correlations" picks them all."""
    chosen = [k for k, scenario in enumerate(SCENARIOS) if word in f"Correlations: {scenario.name}"]
    if not chosen:
        return
    print(
        f"\nRuns of {RUNS} in which correlation_test shows balance, and in parentheses contradicts it. A correct test "
        f"would err in about {LEVEL * RUNS:.0f}, and rarely in more than {MOST_BY_CHANCE}."
    )
    header(f"{N_VARIABLES} variables, {N_OBSERVATIONS} observations", "`independent=True`", "default")
    for position in chosen:
        scenario = SCENARIOS[position]
        as_independent, by_default = pool.map(partial(tally, position), [True, False])
        row(scenario.name, judged(scenario, True, as_independent), judged(scenario, False, by_default))


_TIMED_RUN = """
table = np.random.default_rng(0).normal(size=(1200, 400))
gs.correlation_test(table[:40, :10], n_samples=2)
cpu_before = time.process_time()
print(seconds(lambda: gs.correlation_test({data}, rng=0, n_jobs=2)), time.process_time() - cpu_before)
"""


def main() -> None:
    header("1,000 samples of 400 variables by 1,200 observations, on two threads", "measured", "target")
    for name, data in {"A table": "table", "A matrix": "np.corrcoef(table.T), n_observations=1200"}.items():
        wall, cpu, memory = in_process(_TIMED_RUN.format(data=data))
        check(f"{name}: time", f"{wall:.0f} s ({cpu:.0f} s of CPU)", "60 s", wall <= 60)
        check(f"{name}: memory", f"{memory:.2f} GB", "under 1 GB", memory < 1)
    correlation_guess.error_rates()
