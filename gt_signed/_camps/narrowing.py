"""Narrowing the gap between the two bounds on the frustration index, within a time limit.

The graph is reduced to its core. Then the search for splits and the packing of cycles take turns, and each uses what
the other has found. If both stall, an integer program gets the time that is left.

The clock only ever stops the work, and never steers it. So work that ends in time depends on the seed alone.
"""

import math
import time
from concurrent.futures import wait
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._base.progress import progress_bar
from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._workers.processes import Processes
from .camps import costs, friendly_parts, frustrated, perfect_sides
from .packing import Packing
from .programs import Solution, Task, solve
from .reductions import reduced, summed
from .split_search import SplitSearch
from .ticks import in_ticks

if TYPE_CHECKING:
    from tqdm import tqdm as ProgressBar

# The *first pass* is the rounds that run whatever the time limit. Large graphs get fewer, down to one.
_FIRST_PASS_ROUNDS = 6
_FIRST_PASS_ROUNDS_UNPROVEN = 2
_FIRST_PASS_EDGES = 300_000  # The rounds times the edges.

_SOLVER_EDGES = 50_000  # Beyond this the solver gets nowhere.
_EASY_EDGES = 100  # Up to this it is quicker than more rounds.

# The solver can't be interrupted. So it gets a moment in this process, and then starts again in one that we can end.
_EDGES_SOLVED_HERE = 5000
_SECONDS_HERE = 1.5  # Or all the time that is left, if that is less than twice as much.
_SECONDS_TO_REPLY = 0.5  # After the deadline.
_SECONDS_BETWEEN_LOOKS = 0.1

_HUGE = 1000  # An edge that is this many times the cost of a split leaves too few ticks for the edges that matter.


class Bounds(NamedTuple):
    lower: float
    upper: float
    camp: Array  # A split that costs exactly `upper`.


class _OutOfTime(Exception):
    pass


def narrowed(
    edges: Edges, most: int | None, seconds: float, prove: bool, rng: np.random.Generator, progress: bool | None
) -> Bounds:
    """Return bounds on the index with at most `most` camps, or with any number if that is None."""
    perfect = _perfect_split(edges, most)
    if perfect is not None:
        return Bounds(0.0, 0.0, perfect)
    if seconds > 0:
        _compile_kernels(most == 2, prove)

    total = math.ceil(seconds) if 0 < seconds < math.inf else 0
    with progress_bar(total, 0, "frustration", progress if seconds > 0 else False, "s") as bar:
        clock = _Clock(seconds, bar)
        bounds = _Narrowing(edges, most, prove, rng, clock).run()
        if bounds.lower < bounds.upper < np.abs(edges.values).max() / _HUGE and clock.seconds_left > 0:
            # No good split frustrates such an edge, so its size can be cut without changing the index.
            cut = replace(edges, weight=np.clip(edges.values, -2 * bounds.upper, 2 * bounds.upper))
            again = _Narrowing(cut, most, prove, rng, clock).run()
            better = again if again.upper <= bounds.upper else bounds
            bounds = better._replace(lower=min(max(bounds.lower, again.lower), better.upper))
        clock.show(bounds.lower, bounds.upper)
    return bounds


def _perfect_split(edges: Edges, most: int | None) -> Array | None:
    """Return a split that frustrates no edge, if there is an obvious one."""
    if most != 2:
        parts = friendly_parts(edges)
        is_allowed = most is None or parts.max(initial=0) < most
        if is_allowed and not frustrated(edges, parts).any():
            return parts
    sides = perfect_sides(edges)
    return None if frustrated(edges, sides).any() else sides


@cache
def _compile_kernels(two_camps: bool, prove: bool) -> None:
    """Run each kernel on a tiny graph. Its first call ever compiles it, which must not use up the time."""
    u, v = np.triu_indices(5, 1)
    edges, _ = summed(5, u, v, np.where(v == u + 1, -1000.0, 1000.0))
    rng = np.random.default_rng(0)
    search = SplitSearch(edges, 2 if two_camps else None, rng, lambda: None)
    search.improve(None)
    if prove:
        Packing(edges, two_camps, rng, lambda: None).improve(search.camp, search.cost)


class _Clock:
    """Keeps the time, and shows it and the bounds in the progress bar."""

    def __init__(self, seconds: float, bar: "ProgressBar") -> None:
        self.start = time.monotonic()
        self.seconds = seconds
        self.bar = bar

    @property
    def seconds_left(self) -> float:
        return self.seconds - (time.monotonic() - self.start)

    def show(self, lower: float, upper: float) -> None:
        self.bar.set_description(f"frustration, {lower:,.8g} to {upper:,.8g}", refresh=False)
        self.bar.update(min(time.monotonic() - self.start, self.seconds) - self.bar.n)


class _Narrowing:
    """One run. Inside it, costs are in ticks and belong to the core."""

    def __init__(self, edges: Edges, most: int | None, prove: bool, rng: np.random.Generator, clock: _Clock) -> None:
        self.edges = edges
        self.most = most
        self.clock = clock
        self.in_first_pass = True
        self.ticks = in_ticks(edges)
        self.reduction = reduced(self.ticks.edges, most)
        self.core = self.reduction.core
        self.search = SplitSearch(self.core, most, rng, self._watch)
        self.packing = Packing(self.core, most == 2, rng, self._watch) if prove else None
        self.solver_bound = 0.0

    def run(self) -> Bounds:
        with suppress(_OutOfTime):
            self._take_turns()
            # The solver's margin goes by the cost that it starts from. If it finds a far lower one, it runs again.
            cost_before = math.inf
            while self.packing is not None and self._suits_the_solver and self.search.cost < cost_before / 2:
                cost_before = self.search.cost
                self._run_solver(self.packing)
        camp = self.reduction.whole_split(self.search.camp)
        upper = float(costs(self.edges, camp).sum())
        return Bounds(self.ticks.lower_bound(self.reduction.certain_cost + self._lower, upper), upper, camp)

    @property
    def _lower(self) -> float:
        return 0.0 if self.packing is None else max(self.packing.bound, self.solver_bound)

    @property
    def _slack(self) -> float:
        return self.ticks.slack(self.reduction.certain_cost + self.search.cost)

    @property
    def _is_closed(self) -> bool:
        return self.search.cost - self._lower <= self._slack

    @property
    def _solver_edges(self) -> int:
        """The program for a limited number of camps, beyond two, holds each edge once for each camp."""
        copies = 1 if self.most is None or self.most == 2 else self.most
        return self.core.m * copies

    @property
    def _suits_the_solver(self) -> bool:
        return not self._is_closed and self._solver_edges <= _SOLVER_EDGES

    def _watch(self) -> None:
        self._show()
        if not self.in_first_pass and self.clock.seconds_left <= 0:
            raise _OutOfTime

    def _show(self) -> None:
        upper = self.ticks.size(self.reduction.certain_cost + self.search.cost)
        self.clock.show(self.ticks.lower_bound(self.reduction.certain_cost + self._lower, upper), upper)

    def _take_turns(self) -> None:
        most_rounds = _FIRST_PASS_ROUNDS_UNPROVEN if self.packing is None else _FIRST_PASS_ROUNDS
        for _ in range(np.clip(_FIRST_PASS_EDGES // max(self.core.m, 1), 1, most_rounds)):
            self._do_round()
        self.in_first_pass = False
        if self.packing is not None and self._solver_edges <= _EASY_EDGES:
            return
        while not self._is_closed and not self._is_stalled:
            self._watch()
            self._do_round()

    @property
    def _is_stalled(self) -> bool:
        return self.search.is_stalled and (self.packing is None or self.packing.is_stalled)

    def _do_round(self) -> None:
        packing = self.packing
        price = None if packing is None or packing.n_rounds == 0 else packing.price
        if not self._is_closed:
            self.search.improve(price)
        if not self._is_closed and packing is not None and not packing.is_stalled:
            packing.improve(self.search.camp, self.search.cost)

    def _run_solver(self, packing: Packing) -> None:
        self._watch()
        cost = self.search.cost
        unit = self.ticks.solver_unit(cost)
        task = Task(self.core, self.most, packing.cycles, cost, unit, self._slack)
        solution = Solution(0.0, None, False)
        if self._solver_edges <= _EDGES_SOLVED_HERE:
            seconds_left = self.clock.seconds_left
            seconds = seconds_left if seconds_left < 2 * _SECONDS_HERE else _SECONDS_HERE
            solution = solve(task, time.time() + seconds)

        solutions = [solution]
        if not solution.is_finished and self.clock.seconds_left > 0:
            solution = self._solved_elsewhere(task)
            # How far the first try got depends on the clock, so it counts only if the second ran out of time too.
            solutions = [solution] if solution.is_finished else [*solutions, solution]
        for solution in solutions:
            if solution.camp is not None:
                self.search.offer(solution.camp.astype(np.int64))
            if solution.lower <= self.search.cost:  # A larger one would be the solver's mistake.
                self.solver_bound = max(self.solver_bound, solution.lower)

    def _solved_elsewhere(self, task: Task) -> Solution:
        with Processes(1) as process:
            reply = process.submit(solve, task, time.time() + self.clock.seconds_left)
            while not reply.done() and self.clock.seconds_left > -_SECONDS_TO_REPLY:
                wait([reply], _SECONDS_BETWEEN_LOOKS)
                self._show()
            return reply.result() if reply.done() else Solution(0.0, None, False)
