"""Sorting weights into levels, and running the chain on those."""

import numpy as np
import pandas as pd

from .._core.edges import Array, Edges
from .._core.seeds import kernel_key
from .._core.team import Team
from .chain import BURN_IN, FLIPS_A_CALL, MEMORY, PILOT, Spacing, slots_by_kind
from .level_worm import EDGE, LevelWorm, walk_levels

_SHORT, _PATIENCE, _ANYWHERE = 8, 4, 0.02


def levels_of(weight: Array, most: int) -> Array:
    """Number the levels in the order of their weights, with at most `most` for each sign.

    Equal parts of the range of the cube root suit a statistic that multiplies three of those. Quantiles did worse.
    """
    level = np.zeros(len(weight), np.int64)
    for sign in (-1, 1):
        size = np.abs(weight[side := np.sign(weight) == sign])
        distinct, rank = np.unique(size, return_inverse=True)
        if len(distinct) > most:
            root = np.cbrt(size / size.max())
            rank = np.minimum(((root - root.min()) / np.ptp(root) * most + 1e-9).astype(int), most - 1)
        level[side] = sign * (1 + rank)
    return np.unique(level, return_inverse=True)[1]


def _start(split: Edges, level: Array) -> LevelWorm:
    kinds = int(level.max()) + 1
    slots, starts, by_slot = slots_by_kind(np.concatenate([split.u, split.v]), np.tile(level, 2), split.n, kinds)
    bounds = np.column_stack([starts[:-1].reshape(-1, kinds), starts[kinds::kinds]])
    return LevelWorm(bounds, by_slot.astype(np.int16), slots, *_starts(np.diff(bounds)), np.zeros(0), np.zeros(0))


def _starts(degree: Array) -> tuple[Array, Array]:
    """Return where moves start, and how often. Any fixed choice keeps the chain symmetric.

    A walk on two levels passes a vertex in proportion to h, the harmonic mean of its two degrees, so it is back after
    some H / h steps, where H sums h. Most moves start where that is soon, and the work on two levels follows their H.
    Other moves start anywhere and are mostly short, for the parts that no hub reaches.
    """
    cells = pd.DataFrame(np.argwhere(degree), columns=["vertex", "level"])
    vertex, a, b = cells.merge(cells, on="vertex").query("level_x != level_y").to_numpy().T
    h = 1 / (1 / degree[vertex, a] + 1 / degree[vertex, b])
    total = np.bincount(pair := a * degree.shape[1] + b, h)[pair]
    lengths = np.concatenate([_SHORT + _PATIENCE * total / h, np.full(len(h), _SHORT)])
    odds = np.cumsum(np.concatenate([h * h / total, h * _ANYWHERE]))
    return np.column_stack([np.tile([vertex, a, b], 2).T, lengths]).astype(np.int32, order="C"), odds / odds.max(
        initial=0
    )


class LevelChain:
    """Runs of the chain from the observed levels."""

    def __init__(self, split: Edges, level: Array) -> None:
        self._start, self._m = _start(split, level), split.m

    def _begin(self, key: np.uint64) -> LevelWorm:
        trail = np.empty((4 * self._m + 64, 2), np.uint32)
        return self._start._replace(slots=self._start.slots.copy(), seed=np.array([key], np.uint64), trail=trail)

    def _advance(self, worm: LevelWorm, moves: int, team: Team) -> tuple[Array, int]:
        """Return the levels after some moves, and the flips that they took."""
        flips, level = 0, np.empty(self._m, np.int16)
        while moves and len(worm.odds):
            team.check()
            made, more = walk_levels(worm, moves, FLIPS_A_CALL)
            moves, flips = moves - made, flips + more
        level[worm.slots[:, EDGE]] = worm.level
        return level, flips

    def draw(self, moves: int, rng: np.random.Generator, count: int, team: Team) -> Array:
        worm = self._begin(kernel_key(rng))
        return np.array([self._advance(worm, moves * (1 if k else BURN_IN), team)[0] for k in range(count)])

    def measure_spacing(self, negative_levels: int) -> Spacing:
        """As for two levels, by the slower sign, and more strictly, since rare levels lag behind the rest."""
        worm, moves = self._begin(np.uint64(1)), max(self._m // 256, min(20 * self._m, 500))
        while True:
            states, flips = zip(*(self._advance(worm, moves, Team()) for _ in range(PILOT)), strict=True)
            history = np.array(states)
            near, far = (
                np.bincount(history[k:][history[k:] != history[:-k]] < negative_levels, minlength=2) / (PILOT - k)
                for k in (1, PILOT // 2)
            )
            memory = float((1 - near[far > 0] / far[far > 0]).max(initial=0))
            if memory <= MEMORY / 2 or np.mean(flips) >= max(50 * self._m, 600_000):
                return Spacing(np.array([moves]), memory)
            moves *= 2
