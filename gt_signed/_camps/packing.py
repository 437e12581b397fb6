"""A lower bound on the frustration index, by packing cycles fractionally.

`certificates.py` explains cycles, shares and loads. The best shares solve a linear program with too many cycles to
list. So each edge gets a *price*, which rises while the edge is overloaded and falls towards 0 while it is not. A
cycle's *length* is the sum of its edges' prices. A cycle that is shorter than 1 deserves a larger share.

Each *round* looks for short cycles, and then adjusts shares and prices by the method of multipliers. In the end the
prices are the best fractional split: they say how far each edge is frustrated.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array, vstack

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.numbering import renumber
from .camps import frustrated
from .certificates import certified_bound
from .cycle_kernels import Cover, Wanted, adjust_shares, find_cycles, fit_shares, path_space

_STEPS_A_CALL = 10_000_000  # A step looks at one edge. Kernels return this often, so that the clock is watched.
_STEPS_AN_EDGE = 300  # A round's searches take at most this many steps for each edge of the graph, and one call more.
_STEPS_OF_FIRST_SEARCHES = (256, 2000)  # Quick ones go first. They find short cycles, which leave room for more.
_STEPS_A_SEARCH = 4000
_LONGEST_REST = 8  # In rounds.

_FIRST_PRICE = 0.5  # Of the edges that the first split frustrates.
_FIRST_CROWDING = 4.0  # This keeps the paths of the first round apart, since no prices do so yet.
_TOLL = 0.002  # Each edge counts as up to three times this much longer, at random. That favours paths of few edges.
_SHORTFALL = 0.02  # A cycle must be this much shorter than 1 to be worth adding.

# The stiffness says how much a price rises when an edge's load grows by its size. It grows from round to round.
_STIFFNESS_GROWTH = 1.1
_MOST_STIFFNESS = 8.0
_PRICE_UPDATES = 3  # In each round.
_SWEEPS = 7  # Over all cycles, for each update of the prices.

# When some rounds together close too little of the gap, the next *stage* looks harder for cycles.
_ROUNDS_TO_JUDGE = 4
_WORTHWHILE_SHARE = 0.03
_STAGES = 6


class Packing:
    """The cycles and shares found so far, on a graph whose sizes are large whole numbers."""

    def __init__(self, edges: Edges, two_camps: bool, rng: np.random.Generator, watch: Callable[[], None]) -> None:
        """`watch` is called between the calls of kernels. If it raises an exception, `bound` stays valid."""
        self.edges = edges
        self.two_camps = two_camps
        self.rng = rng
        self.watch = watch
        self.size = np.abs(edges.values)
        self.finder = CycleFinder(edges, two_camps, watch)

        self.bound = 0
        self.cycles = csr_array((0, edges.m))  # A row for each cycle, with a 1 in the column of each of its edges.
        self.share = np.zeros(0)
        self.price = np.zeros(edges.m)

        self.n_rounds = 0
        self.stage = 0
        self.bounds_in_stage: list[int] = []
        # An edge for which searches keep failing rests for some rounds.
        self.n_failures = np.zeros(edges.m, np.int64)
        self.rests_until = np.zeros(edges.m, np.int64)

    @property
    def is_stalled(self) -> bool:
        """Whether even the last stage has stopped paying."""
        return self.stage >= _STAGES

    def improve(self, camp: Array, cost: float) -> None:
        """Do one round, given the best split so far and its cost."""
        # Every unbalanced cycle has a frustrated edge, and a negative one. So it is enough to start from either kind.
        is_closing = frustrated(self.edges, camp) if self.two_camps else self.edges.negative
        if self.n_rounds == 0 and self.two_camps:
            self.price[is_closing] = _FIRST_PRICE

        found = self._short_cycles(is_closing)
        in_use = self.share > 0
        cycles = csr_array(vstack([self.cycles[np.flatnonzero(in_use)], *found], format="csr"))
        share = np.zeros(cycles.shape[0])
        share[: np.count_nonzero(in_use)] = self.share[in_use]
        self._adjust(cycles, share)

        self.bound = max(self.bound, certified_bound(self.edges, cycles, self._fitted_shares(), self.two_camps))
        self.n_rounds += 1
        self._judge_stage(cost)

    def _short_cycles(self, is_closing: Array) -> list[csr_array]:
        effort = 2**self.stage
        length = self.price + _TOLL / effort * self.rng.uniform(1, 3, self.edges.m)
        room = 1 - _SHORTFALL / effort - length
        if self.stage == 0:
            # If the bound can reach the split's cost, it does so with cycles that have only one frustrated edge.
            length[is_closing] = np.inf

        is_due = is_closing & (room > 0) & (self.rests_until <= self.n_rounds)
        due = self.rng.permutation(np.flatnonzero(is_due))
        found = []
        waiting = due
        is_first = self.n_rounds == 0
        for steps in _STEPS_OF_FIRST_SEARCHES if is_first else (_STEPS_A_SEARCH * effort,):
            crowding = _FIRST_CROWDING if is_first else 1.0
            cycles, waiting = self.finder.find(waiting, room, length, steps, crowding)
            found.append(cycles)
            self.n_failures[cycles.indices[cycles.indptr[:-1]]] = 0

        self.n_failures[waiting] += 1
        rest = np.minimum(self.n_failures[waiting] // 2, _LONGEST_REST)
        self.rests_until[waiting] = self.n_rounds + 1 + rest
        return found

    def _adjust(self, cycles: csr_array, share: Array) -> None:
        """Adopt these cycles, and move their shares and the prices towards the optimum."""
        # Edges are numbered as the cycles meet them, so that a sweep reads memory nearly in order.
        numbers, used = renumber(cycles.indices, self.edges.m)
        compact = csr_array((cycles.data, numbers, cycles.indptr), shape=(len(share), len(used)))
        size = self.size[used]
        price = self.price[used]
        stiffness = min(_STIFFNESS_GROWTH ** min(self.n_rounds, 100), _MOST_STIFFNESS) / size
        for _ in range(_PRICE_UPDATES):
            self.watch()
            pressure = price + stiffness * (compact.T @ share - size)
            adjust_shares(compact.indptr, compact.indices, share, pressure, stiffness, _SWEEPS)
            price = np.maximum(pressure, 0)

        self.cycles = cycles
        self.share = share
        self.price = np.zeros(self.edges.m)
        self.price[used] = price

    def _fitted_shares(self) -> Array:
        """Return shares that prove more than those of the search, which leave small overloads and gaps."""
        share = self.share.copy()
        spare = self.size - self.cycles.T @ share
        for boldness in (0.5, 0.5, 0.0, 0.0):
            fit_shares(self.cycles.indptr, self.cycles.indices, share, spare, boldness)
        return share

    def _judge_stage(self, cost: float) -> None:
        self.bounds_in_stage.append(self.bound)
        if len(self.bounds_in_stage) <= _ROUNDS_TO_JUDGE:
            return
        earlier = self.bounds_in_stage[-1 - _ROUNDS_TO_JUDGE]
        if self.bound - earlier <= _WORTHWHILE_SHARE * (cost - earlier):
            self.stage += 1
            self.bounds_in_stage = [self.bound]
            self.rests_until[:] = 0


class CycleFinder:
    """Finds short unbalanced cycles through given edges."""

    def __init__(self, edges: Edges, two_camps: bool, watch: Callable[[], None]) -> None:
        self.edges = edges
        self.watch = watch
        self.size = np.abs(edges.values)
        usable = np.arange(edges.m) if two_camps else np.flatnonzero(~edges.negative)
        matrix = edges.subset(usable).matrix(usable + 1)  # Count from 1, since a sparse array may drop a 0.
        edge = (matrix.data - 1).astype(np.int32)
        target = (2 * matrix.indices + edges.negative[edge]).astype(np.int32)
        self.cover = Cover(matrix.indptr, target, edge)
        self.space = path_space(edges.n, matrix.nnz)

    def find(
        self, closing: Array, room: Array, length: Array, steps_a_search: int, crowding: float
    ) -> tuple[csr_array, Array]:
        """Return cycles through the `closing` edges, a row each, and those edges for which the search failed.

        The rest of the cycle through edge e is shorter than ``room[e]``. `length` grows as `find_cycles` says.
        """
        edges = self.edges
        # A positive closing edge needs a path with an odd number of negative edges.
        ends = np.column_stack([2 * edges.u[closing], 2 * edges.v[closing] + ~edges.negative[closing]])
        wanted = Wanted(closing.astype(np.int64), ends.astype(np.int64), room[closing])
        start = np.zeros(len(closing) + 1, np.int32)
        edge = np.zeros(8 * len(closing) + 4 * edges.n, np.int32)

        found = [csr_array((0, edges.m))]
        n_tried = 0
        steps_left = _STEPS_AN_EDGE * edges.m + _STEPS_A_CALL
        while n_tried < len(closing) and steps_left > 0:
            self.watch()
            rest = Wanted(*(column[n_tried:] for column in wanted))
            n_new, n_found, steps = find_cycles(
                self.cover, rest, length, self.size, crowding, steps_a_search, _STEPS_A_CALL, start, edge, self.space
            )
            n_tried += n_new
            steps_left -= steps
            n_entries = start[n_found]
            rows = (np.ones(n_entries), edge[:n_entries].copy(), start[: n_found + 1].copy())
            found.append(csr_array(rows, shape=(n_found, edges.m)))

        cycles = csr_array(vstack(found, format="csr"))
        succeeded = cycles.indices[cycles.indptr[:-1]]
        tried = closing[:n_tried]
        return cycles, tried[~np.isin(tried, succeeded)]
