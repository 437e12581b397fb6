"""How often `find_camps` finds the planted number of camps, and how long it takes."""

import statistics
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from graph_tool import Graph
from numpy.typing import NDArray
from scipy.special import expit

import gt_signed as gs

from .common import check, graph, header, network, row

RUNS = 20
TARGET = 0.9
DENSITY = {40: 0.8, 150: 0.2}  # A vertex has about 30 ties.

# The chances of a friendly tie inside a camp, and between camps.
FRIENDLY = (0.95, 0.3)
HOSTILE = (0.7, 0.05)
EVEN = (0.9, 0.1)


class Case(NamedTuple):
    name: str
    truth: int
    make: Callable[[np.random.Generator], Graph]
    is_main: bool = False  # The main cases have a target. The others show where the method ends.


def random_pairs(n: int, density: float, rng: np.random.Generator) -> tuple[NDArray, NDArray]:
    return np.nonzero(np.triu(rng.random((n, n)) < density, 1))


def signed_by_camps(
    u: NDArray, v: NDArray, camp: NDArray, chances: tuple[float, float], spread: float, rng: np.random.Generator
) -> Graph:
    """Sign the pairs. `spread` is the standard deviation of the vertices' friendliness, in log-odds."""
    chance = np.where(camp[u] == camp[v], *chances)
    friendliness = rng.normal(0, spread, len(camp))
    log_odds = np.log(chance / (1 - chance)) + friendliness[u] + friendliness[v]
    return graph(len(camp), u, v, rng.random(len(u)) < expit(log_odds))


def camps(
    camp: NDArray, density: float, chances: tuple[float, float], rng: np.random.Generator, spread: float = 0
) -> Graph:
    u, v = random_pairs(len(camp), density, rng)
    return signed_by_camps(u, v, camp, chances, spread, rng)


def two_mode(k: int, rng: np.random.Generator) -> Graph:
    """60 voters and 90 bills."""
    voter, bill = np.nonzero(rng.random((60, 90)) < 0.4)
    return signed_by_camps(voter, 60 + bill, np.arange(150) % k, (0.8, 0.2), 0.5, rng)


def troublemakers(k: int, rng: np.random.Generator) -> Graph:
    """A tie inside a camp is friendly with the chance q_i q_j, and a fifth of the vertices have a low q."""
    q = np.where(rng.random(300) < 0.2, 0.4, 0.97)
    u, v = random_pairs(300, 0.2, rng)
    chance = q[u] * q[v] * np.where(u % k == v % k, 1, 0.3)
    return graph(300, u, v, rng.random(len(u)) < chance)


def classrooms(n_split: int, rng: np.random.Generator, room_spread: float = 0) -> Graph:
    """30 separate classes of 25, of which the first `n_split` have two camps. `room_spread` makes some friendlier."""
    rooms = [np.array(random_pairs(25, 0.4, rng)) + 25 * room for room in range(30)]
    u, v = np.hstack(rooms)
    room = u // 25
    camp = rng.integers(2, size=750)
    tilt = np.where(camp[u] == camp[v], 2.0, -2.0)
    log_odds = np.where(room < n_split, tilt, 0.8) + rng.normal(0, room_spread, 30)[room]
    return graph(750, u, v, rng.random(len(u)) < expit(log_odds))


def cases() -> Iterator[Case]:
    for n, density in DENSITY.items():
        for mood, chances in (("friendly", FRIENDLY), ("hostile", HOSTILE)):
            for k in (1, 2, 3, 5):
                yield Case(f"{n} vertices, {mood}", k, partial(camps, np.arange(n) % k, density, chances), True)
        unequal = np.arange(n) % 5 == 0
        yield Case(f"{n} vertices, camps of 80% and 20%", 2, partial(camps, unequal, density, EVEN), True)
        for k in (1, 2, 3):
            make = partial(camps, np.arange(n) % k, density, EVEN, spread=1)
            yield Case(f"{n} vertices of varying friendliness", k, make, True)

    for mood, chances in (("friendly", FRIENDLY), ("hostile", HOSTILE)):
        yield Case(f"40 vertices with 20 ties each, {mood}", 5, partial(camps, np.arange(40) % 5, 0.5, chances))
    for k in (1, 2, 3):
        yield Case("Two-mode, 60 by 90", k, partial(two_mode, k))
    for k in (1, 2, 5):
        yield Case("Complete, 40 vertices", k, partial(camps, np.arange(40) % k, 1, (0.8, 0.2)))
    yield Case("Complete, 150 vertices", 12, partial(camps, np.arange(150) % 12, 1, (0.8, 0.2)))
    for degree in (4, 8):
        for k in (1, 2, 3):
            make = partial(camps, np.arange(500) % k, degree / 500, EVEN)
            yield Case(f"Sparse, 500 vertices of mean degree {degree}", k, make)
    for k in (1, 2):
        yield Case("Troublemakers", k, partial(troublemakers, k))
    yield Case("30 classrooms", 1, partial(classrooms, 0))
    yield Case("30 classrooms of varying friendliness", 1, partial(classrooms, 0, room_spread=1))
    for n_split in (1, 15, 30):
        yield Case(f"30 classrooms, {n_split} of them split", 2, partial(classrooms, n_split))


def timed(g: Graph) -> tuple[gs.Camps, float]:
    start = time.process_time()
    result = gs.find_camps(g)
    return result, time.process_time() - start


def planted_networks() -> None:
    header("network", "camps", f"right, of {RUNS}", "other answers", "CPU seconds")
    right_in_main_cases = []
    for number, case in enumerate(cases()):
        runs = [timed(case.make(np.random.default_rng([number, run]))) for run in range(RUNS)]
        answers = Counter(result.count for result, _ in runs)
        right = answers.pop(case.truth, 0)
        others = ", ".join(f"{count} in {times}" for count, times in sorted(answers.items()))
        row(case.name, case.truth, right, others, statistics.median(seconds for _, seconds in runs))
        if case.is_main:
            right_in_main_cases.append(right)

    header("networks", "right", "target")
    right = sum(right_in_main_cases)
    total = RUNS * len(right_in_main_cases)
    name = f"The first {len(right_in_main_cases)} rows of planted camps"
    check(name, f"{right} of {total}", f"{TARGET:.0%}", right >= TARGET * total)


def real_networks() -> None:
    header("network", "measured", "target")
    result, _ = timed(network("congress"))
    check("congress", f"sizes {np.bincount(result.partition.a).tolist()}", "2 camps", result.count == 2)
    result, seconds = timed(network("bitcoin_alpha"))
    holds = result.count == 1 and seconds <= 10
    check("bitcoin_alpha", f"count {result.count}, {seconds:.1f} s", "no camps, in at most 10 s", holds)
    result, seconds = timed(network("slashdot"))
    row("slashdot", f"count {result.count}, {seconds:.0f} s", "")


def main() -> None:
    planted_networks()
    real_networks()
