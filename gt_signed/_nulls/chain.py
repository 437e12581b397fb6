"""Running the chain of `worm` on the free edges, and measuring how fast it forgets."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._core.edges import Array, Edges, components
from .._core.options import warned
from .._core.seeds import kernel_key
from .._core.team import Team
from .base import Model
from .forced import free_edges
from .roles import Streams
from .worm import LEFT, PART, Sides, Worms, mark_negative, walk

FLIPS_A_CALL = 2_000_000
PILOT = 16  # States in a round of measuring.
BURN_IN = 10  # In spacings.
_SLOW = 0.5  # The autocorrelation beyond which a model warns.
MEMORY = 0.25  # The most that a state may resemble the one before it.


class Layout:
    """The free edges as slots, with each connected part of them in a range of its own, largest vertex first.

    A move never leaves its part, so each part gets its own number of moves. Sharing them out at random would leave
    a small part beside a large one all but frozen.
    """

    def __init__(self, edges: Edges) -> None:
        self.free = np.flatnonzero(free_edges(edges))
        m = len(self.free)
        vertices, ends = np.unique(np.concatenate([edges.u[self.free], edges.v[self.free]]), return_inverse=True)
        n = len(vertices)
        part = components(n, ends[:m], ends[m:])
        self.edge_part = part[ends[:m]]
        self.sizes = np.bincount(self.edge_part)
        self.ranges = np.concatenate([[0], np.cumsum(2 * self.sizes)]).astype(np.int64)

        ends = np.argsort(np.lexsort((-np.bincount(ends), part)))[ends]
        slots, bounds, _ = slots_by_kind(ends, np.tile(edges.negative[self.free], 2), n, 2)
        starts = np.zeros((m // 32 + 1, 64), bool)
        starts.flat[bounds[:-1]] = True
        before = np.cumsum(starts.sum(axis=1)) - starts.sum(axis=1) - 1
        self.twins = slots[:, 0].copy()
        self.sides = Sides(
            bounds, np.column_stack([np.packbits(starts, axis=1, bitorder="little").view("<i8")[:, 0], before])
        )

        low, high = np.minimum(ends[:m], ends[m:]), np.maximum(ends[:m], ends[m:])
        order = np.argsort(low, kind="stable")  # Signs are read off vertex by vertex.
        self.free, self.edge_part = self.free[order], self.edge_part[order]
        self.by_vertex = np.searchsorted(low[order], np.arange(n + 1)), high[order].astype(np.uint32)


def slots_by_kind(ends: Array, kind: Array, n: int, kinds: int) -> tuple[Array, Array, Array]:
    """Sort the half-edges, of which edge e has e and e + m, by vertex and kind. Return slots, bounds and kinds."""
    keys, m = kinds * ends + kind, len(ends) // 2
    half = np.argsort(keys, kind="stable")
    opposite, place = np.where(half < m, half + m, half - m), np.empty_like(half)
    place[half] = np.arange(2 * m)
    slots = np.column_stack([place[opposite], ends[opposite], np.minimum(half, opposite)]).astype(np.uint32)
    return slots, np.concatenate([[0], np.cumsum(np.bincount(keys, minlength=kinds * n))]).astype(np.int32), kind[half]


class Chains:
    """Independent runs of the chain from the observed signs, one for each key."""

    def __init__(self, layout: Layout, keys: Sequence[np.uint64], team: Team) -> None:
        self._layout, self._team = layout, team
        self._worms = Worms(
            np.tile(layout.twins, (len(keys), 1)), np.array(keys, np.uint64), np.full((len(keys), 8), -1)
        )
        self._scratch = np.empty(len(layout.sides.bounds) // 2, np.int32)

    def advance(self, moves: Array) -> Array:
        """Make each part's moves, and return the flips that they took."""
        self._worms.places[:, [PART, LEFT]], flips = (-1, 0), np.zeros(len(moves), np.int64)
        while not walk(
            self._layout.sides, self._worms, self._layout.ranges, moves.astype(np.int64), flips, FLIPS_A_CALL
        ):
            self._team.check()
        return flips

    def mark(self, chain: int, bit: int, marks: Array) -> Array:
        """Set a bit in the bytes of the free edges that are negative."""
        mark_negative(self._layout.sides, self._worms.twins[chain], self._layout.by_vertex, self._scratch, bit, marks)
        return marks


class Spacing(NamedTuple):
    moves: Array  # By part. Stopping after a number of flips instead would favour the states that long moves reach.
    autocorrelation: float  # The largest that was measured at this spacing.


def measure_spacing(layout: Layout) -> Spacing:
    """Find for each part the moves after which signs are nearly unrelated, from a pilot run with a fixed seed.

    With d(k) the mean number of edges that differ between states k steps apart, the autocorrelation at one step is
    taken as 1 - d(1) / d(8). Moves are doubled until that is small, or until a part has had its share of work.
    """
    chain, sizes = Chains(layout, [np.uint64(1)], Team()), layout.sizes
    moves, flips, made = np.ones(len(sizes), np.int64), np.zeros(len(sizes)), np.zeros(len(sizes))
    while (short := flips < 4 * sizes + 200).any():
        flips += chain.advance(moves * short)
        made += moves * short
        moves *= 2
    flips_a_move = flips / made

    # A small part is cheap to overdo and noisy to measure, so it starts high.
    moves = np.ceil(np.maximum(1.1 * sizes, np.minimum(20 * sizes, 20_000)) / flips_a_move).astype(np.int64)
    enough = 16.0 * sizes**2  # Even a bare cycle, the slowest shape, turns over several times in this many flips.
    affordable = np.maximum(64 * sizes, 1_000_000)
    memory, unsettled = np.zeros(len(sizes)), np.ones(len(sizes), bool)
    while unsettled.any():
        states = []
        for _ in range(PILOT):
            flips += chain.advance(moves * unsettled)
            made += moves * unsettled
            states.append(chain.mark(0, 0, np.zeros(len(layout.free), np.uint8)))
        flips_a_move = flips / made  # Rare long moves can dominate this, and the warm-up may have met none.
        history = np.array(states)
        near, far = (np.bincount(layout.edge_part, (history[k:] != history[:-k]).mean(axis=0)) for k in (1, PILOT // 2))
        measured = 1 - np.divide(near, far, out=np.zeros(len(sizes)), where=far > 0)
        # A part that stays put after enough flips is rigid: only fractional signs could differ from the observed ones.
        memory[unsettled] = np.where((far == 0) & (moves * flips_a_move >= enough), 0, measured)[unsettled]
        unsettled &= (memory > MEMORY) & (moves * flips_a_move < np.minimum(enough, affordable))
        moves[unsettled] *= 2
    slow = moves * flips_a_move < enough
    return Spacing(moves, float(memory[slow].max(initial=0)))


def chain_words(edges: Edges, layout: Layout, moves: Array, rngs: Streams, count: int, team: Team) -> Iterator[Array]:
    chains = Chains(layout, [kernel_key(rng) for rng in rngs], team)
    free = np.zeros((len(rngs), 8, len(layout.free)), np.uint8)  # The words, a byte at a time.
    for bit in range(count):
        team.check()
        chains.advance(moves * (1 if bit else BURN_IN))
        for chain in range(len(rngs)):
            chains.mark(chain, bit % 8, free[chain, bit // 8])
    for marks in free:
        word = -edges.negative.astype(np.int64)
        word[layout.free] = np.ascontiguousarray(marks.T).view("<i8").ravel()
        yield word


class ChainModel(Model):
    """A model whose samples come from Markov chains of 64, which all start at the observed graph."""

    def _space(self, spacing: Spacing, effort: float) -> tuple[Array, dict[str, Any], tuple[str, ...]]:
        """Take on a measured spacing. Return the moves between samples, and the options and notes to record."""
        moves, self.autocorrelation = np.ceil(spacing.moves * effort).astype(np.int64), spacing.autocorrelation
        self.spacing = int(moves.sum())
        self.burn_in = BURN_IN * self.spacing
        notes = warned(
            self.autocorrelation > _SLOW,
            f"The {type(self).__name__} chain mixes slowly on this graph: at effort=1 successive samples have an "
            f"autocorrelation of {self.autocorrelation:.2f}. Raise effort until the results stop changing.",
        )
        return moves, {"effort": float(effort), "spacing": self.spacing, "burn_in": self.burn_in}, notes
