"""Sorting weights into levels, and running the chain of `level_worm.py` on those.

A level is a set of edges with the same sign and with weights of similar size. The chain moves the levels between the
edges, and keeps the number of edges that each vertex has at each level.
"""

import numpy as np
import pandas as pd

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.seeds import kernel_key
from .._numerics.team import Team
from .chain import BURN_IN, FAR_LAG, FLIPS_A_CALL, MEMORY, PILOT, PILOT_KEY, Spacing, slots_by_kind
from .level_worm import EDGE, LevelWorm, walk_levels

_ROUNDING_MARGIN = 1e-9  # With this, a weight on the border between two levels always goes to the upper one.

_SHORT_LENGTH = 8  # Every move is allowed at least this many steps.
_PATIENCE = 4  # A move from a hub is also allowed this many times the steps that it is expected to need.
_SHORT_MOVE_RATE = 0.02  # How often short moves start at a vertex, for each unit of its traffic (see `_move_starts`).

# Rare levels lag behind the others, so this chain must forget more than the chain on two signs.
_LEVEL_MEMORY = MEMORY / 2


def levels_of(weight: Array, most: int) -> Array:
    """Return the level of each edge, numbered from 0 in the order of weight. Each sign gets up to `most` levels."""
    signed_level = np.zeros(len(weight), np.int64)
    for sign in (-1, 1):
        has_sign = np.sign(weight) == sign
        rank = _rank_sizes(np.abs(weight[has_sign]), most)
        signed_level[has_sign] = sign * (1 + rank)
    _, level = np.unique(signed_level, return_inverse=True)  # This closes the gaps that empty levels leave.
    return level


def _rank_sizes(sizes: Array, most: int) -> Array:
    """Return for each size a rank below `most`. Different sizes share a rank only if there are too many of them."""
    distinct_sizes, rank = np.unique(sizes, return_inverse=True)
    if len(distinct_sizes) <= most:
        return rank
    # Cut the range of the cube roots into equal parts. That suits a statistic of triangles, which multiplies three
    # such roots. Quantiles do worse.
    roots = np.cbrt(sizes / sizes.max())
    position = (roots - roots.min()) / np.ptp(roots)
    rank = (position * most + _ROUNDING_MARGIN).astype(int)
    return np.minimum(rank, most - 1)


def _observed_worm(split: Edges, level: Array) -> LevelWorm:
    """Return a chain that stands at the observed levels. It has no seed and no trail yet."""
    n_levels = int(level.max()) + 1
    ends = np.concatenate([split.u, split.v])
    slots = slots_by_kind(ends, np.tile(level, 2), split.n, n_levels)

    level_starts = slots.bounds[:-1].reshape(-1, n_levels)
    vertex_stops = slots.bounds[n_levels::n_levels]
    bounds = np.column_stack([level_starts, vertex_stops])
    starts, cumulative_chances = _move_starts(degree=np.diff(bounds))
    return LevelWorm(
        bounds=bounds,
        level=slots.kind.astype(np.int16),
        slots=slots.table,
        starts=starts,
        cumulative_chances=cumulative_chances,
        seed=np.zeros(0),
        trail=np.zeros(0),
    )


def _move_starts(degree: Array) -> tuple[Array, Array]:
    """Return the `starts` and `cumulative_chances` of a `LevelWorm`. ``degree[v, k]`` counts v's edges at level k.

    Any fixed choice of starts keeps the chain symmetric, so we choose for speed. A walk on two levels passes a vertex
    in proportion to the harmonic mean of its two degrees. Call that the traffic of the vertex. The walk is then back at
    its origin after about (total traffic) / (traffic of the origin) steps.

    Most moves start at hubs, where the walk is back soon, and each pair of levels gets work in proportion to its total
    traffic. The other moves start anywhere and are mostly short. They serve the parts that no hub reaches.
    """
    # List each vertex with every ordered pair of the levels that it has.
    present = pd.DataFrame(np.argwhere(degree), columns=["vertex", "level"])
    pairs = present.merge(present, on="vertex", suffixes=("_own", "_other"))
    pairs = pairs[pairs["level_own"] != pairs["level_other"]]
    choices = pairs.to_numpy()
    vertex, own_level, other_level = choices.T

    traffic = 1 / (1 / degree[vertex, own_level] + 1 / degree[vertex, other_level])
    n_levels = degree.shape[1]
    level_pair = own_level * n_levels + other_level
    total_traffic = np.bincount(level_pair, weights=traffic)[level_pair]

    hub_lengths = _SHORT_LENGTH + _PATIENCE * total_traffic / traffic
    hub_starts = np.column_stack([choices, hub_lengths])
    hub_rates = traffic * traffic / total_traffic

    short_starts = np.column_stack([choices, np.full(len(choices), _SHORT_LENGTH)])
    short_rates = traffic * _SHORT_MOVE_RATE

    starts = np.concatenate([hub_starts, short_starts]).astype(np.int32, order="C")
    cumulative_rates = np.cumsum(np.concatenate([hub_rates, short_rates]))
    return starts, cumulative_rates / cumulative_rates.max(initial=0)


class LevelChain:
    """Makes runs of the chain, each of which starts at the observed levels."""

    def __init__(self, split: Edges, level: Array) -> None:
        self._observed = _observed_worm(split, level)
        self._m = split.m

    def draw(self, moves: int, rng: np.random.Generator, count: int, team: Team) -> Array:
        """Return `count` samples that are `moves` moves apart. Each row has the level of every edge."""
        worm = self._new_worm(kernel_key(rng))
        samples = []
        for sample in range(count):
            n_spacings = BURN_IN if sample == 0 else 1
            _advance(worm, moves * n_spacings, team)
            samples.append(self._levels(worm))
        return np.array(samples)

    def measure_spacing(self, negative_levels: int) -> Spacing:
        """Find the moves between samples, as `chain.measure_spacing` does, but for the whole graph at once.

        `negative_levels` is the number of levels with negative weights, which are the first ones.
        """
        worm = self._new_worm(PILOT_KEY)
        # Start low, as the moves are doubled from here. A small graph is cheap and noisy to measure, so it gets more.
        moves_if_large = self._m // 256
        moves_if_small = min(20 * self._m, 500)
        moves = max(moves_if_large, moves_if_small)
        affordable_flips = max(50 * self._m, 600_000)

        while True:
            states = []
            flips = []
            for _ in range(PILOT):
                flips.append(_advance(worm, moves, Team()))
                states.append(self._levels(worm))
            autocorrelation = _autocorrelation(np.array(states), negative_levels)
            if autocorrelation <= _LEVEL_MEMORY or np.mean(flips) >= affordable_flips:
                return Spacing(np.array([moves]), autocorrelation)
            moves *= 2

    def _new_worm(self, key: np.uint64) -> LevelWorm:
        longest_move = 4 * self._m + 64  # A walk may use an edge several times.
        return self._observed._replace(
            slots=self._observed.slots.copy(),
            seed=np.array([key], np.uint64),
            trail=np.empty((longest_move, 2), np.uint32),
        )

    def _levels(self, worm: LevelWorm) -> Array:
        """Return the level that each edge has now."""
        level = np.empty(self._m, np.int16)
        level[worm.slots[:, EDGE]] = worm.level
        return level


def _advance(worm: LevelWorm, moves: int, team: Team) -> int:
    """Make some moves, and return the number of flips that they took."""
    if len(worm.starts) == 0:  # No vertex has two levels, so nothing can change.
        return 0
    flips = 0
    while moves:
        team.check()
        moves_made, flips_made = walk_levels(worm, moves, FLIPS_A_CALL)
        moves -= moves_made
        flips += flips_made
    return flips


def _autocorrelation(states: Array, negative_levels: int) -> float:
    """Estimate how alike successive states are, for the positive and the negative edges apart. Return the larger."""
    near = _mean_distance(states, 1, negative_levels)
    far = _mean_distance(states, FAR_LAG, negative_levels)
    has_moved = far > 0
    by_sign = 1 - near[has_moved] / far[has_moved]
    return float(by_sign.max(initial=0))


def _mean_distance(states: Array, lag: int, negative_levels: int) -> Array:
    """Return how many positive and how many negative edges had another level `lag` states earlier, on average."""
    later = states[lag:]
    earlier = states[:-lag]
    new_levels = later[later != earlier]
    return np.bincount(new_levels < negative_levels, minlength=2) / len(later)
