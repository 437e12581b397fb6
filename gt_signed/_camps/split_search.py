"""An upper bound on the frustration index: the cost of the best split that annealing and recombination find.

On a large graph each run of annealing gets some regions right and others wrong. So a new split never simply replaces
the best one. The two are *recombined*, and the best keeps whatever the new one does better.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_array

from .._graph.edges import Edges
from .._numerics.arrays import Array, components
from .annealing import annealed, annealed_sides, cooling, merged
from .camps import costs, friendly_parts, perfect_sides
from .reductions import summed

# Large graphs get fewer sweeps, so that a run takes about this many steps.
_STEPS_A_RUN = 5_000_000
_FEWEST_SWEEPS = 15
_MOST_SWEEPS = 200
_MORE_SWEEPS_FOR_SIDES = 5  # So many times more, because those are cheaper.

_HOT = 2.0  # A run that starts here forgets most of the camps that it was given.
_WARM = 0.5  # One that starts here can split them...
_MILD = 0.3  # ...and one that starts here only mends their borders.
_REHEATINGS = (1.5, 0.8, 4.0, 0.4, 8.0)  # Rounds take these in turn. Dense groups melt only at the higher ones.

_PATIENCE = 10  # The search has stalled after this many rounds in a row that bring nothing.


class SplitSearch:
    """The best split so far. `most` is the most camps allowed, or None for any number."""

    def __init__(self, edges: Edges, most: int | None, rng: np.random.Generator, watch: Callable[[], None]) -> None:
        """`watch` is called between runs. If it raises an exception, `camp` and `cost` stay valid."""
        self.edges = edges
        self.is_unlimited = most is None
        self.most = edges.n if most is None else most
        self.has_sides = most == 2
        self.rng = rng
        self.watch = watch
        self.relative = edges.relative
        self.matrix = edges.matrix(self.relative)
        self.n_sweeps = int(np.clip(_STEPS_A_RUN // max(self.matrix.nnz, 1), _FEWEST_SWEEPS, _MOST_SWEEPS))
        self.n_rounds = 0
        self.n_idle_rounds = 0

        # If any split of a component is perfect, then one of these is.
        self.camp = perfect_sides(edges).astype(np.int64)
        self.cost = float(costs(edges, self.camp).sum())
        parts = friendly_parts(edges)
        if parts.max(initial=0) < self.most:
            self.offer(parts.astype(np.int64))

    @property
    def is_stalled(self) -> bool:
        return self.n_idle_rounds >= _PATIENCE

    def improve(self, price: Array | None) -> None:
        """Do one round. `price` is the packing's guess, from 0 to 1, of how far the best split frustrates each edge."""
        cost_before = self.cost
        hottest = _REHEATINGS[self.n_rounds % len(_REHEATINGS)]
        if self.n_rounds == 0 and not self.has_sides:
            sides = self._annealed_sides(self.matrix, self.rng.integers(2, size=self.edges.n), _HOT)
            self._recombine(self._annealed(self.matrix, sides, _WARM))
        self._recombine(self._fresh_split())

        if price is not None:
            # Turn over the edges that the packing gives up. That graph is nearly balanced, and so is easy to split.
            guide = self.edges.matrix(self.relative * (1 - 2 * np.minimum(price, 1)))
            self._recombine(self._annealed(self.matrix, self._annealed(guide, self.camp, max(hottest, _HOT)), _MILD))
        self._recombine(self._annealed(self.matrix, self.camp, hottest))

        self.n_rounds += 1
        self.n_idle_rounds = 0 if self.cost < cost_before else self.n_idle_rounds + 1

    def offer(self, other: Array) -> None:
        """Take from another split each connected piece of the difference that costs no more there.

        No edge joins two pieces, so each piece changes the cost by an amount of its own.
        """
        edges = self.edges
        differs = other != self.camp
        touching = edges.subset(np.flatnonzero(differs[edges.u] | differs[edges.v]))
        inside = differs[touching.u] & differs[touching.v]
        piece = components(edges.n, touching.u[inside], touching.v[inside])
        piece_of_edge = piece[np.where(differs[touching.u], touching.u, touching.v)]
        saving = np.bincount(piece_of_edge, costs(touching, self.camp) - costs(touching, other), edges.n)
        self.camp = np.where(saving[piece] >= 0, other, self.camp)
        self.cost -= float(saving[saving > 0].sum())

    def _fresh_split(self) -> Array:
        """Anneal from random camps."""
        if self.has_sides:
            return self._annealed(self.matrix, self.rng.integers(2, size=self.edges.n), _HOT)
        # Every second run begins with as many camps as it likes. Merging them brings it within the limit.
        limit = max(self.most, self.edges.n) if self.n_rounds % 2 == 0 else self.most
        self.watch()
        camp = annealed(self.matrix, self.rng.integers(limit, size=self.edges.n), limit, self._cooling(_HOT), self.rng)
        self.watch()
        camp = merged(self.edges, friendly_parts(self.edges, camp), self.most, self._cooling(_HOT), self.rng)
        return self._annealed(self.matrix, camp, _MILD)

    def _recombine(self, other: Array) -> None:
        self.offer(other)
        if self.has_sides:
            self.offer(1 - other)  # The same split, whose difference from the best falls into other pieces.
            return

        # Camps have no fixed numbers, so pieces miss much. Anneal the groups that both splits keep together, too.
        edges = self.edges
        group = friendly_parts(edges, self.camp * self.most + other)
        between = edges.subset(np.flatnonzero(group[edges.u] != group[edges.v]))
        links, _ = summed(int(group.max()) + 1, group[between.u], group[between.v], between.values)
        matrix = links.matrix(links.values / np.abs(edges.values).mean())
        camp_of_group = np.zeros(links.n, np.int64)
        camp_of_group[group] = other
        self.offer(self._annealed(matrix, camp_of_group, _MILD)[group])
        if self.is_unlimited:
            self.camp = friendly_parts(edges, self.camp).astype(np.int64)  # This frees strangers to move apart.

    def _annealed(self, matrix: csr_array, camp: Array, hottest: float) -> Array:
        if self.has_sides:
            return self._annealed_sides(matrix, camp, hottest)
        self.watch()
        return annealed(matrix, camp, self.most, self._cooling(hottest), self.rng)

    def _annealed_sides(self, matrix: csr_array, camp: Array, hottest: float) -> Array:
        self.watch()
        return annealed_sides(matrix, camp, cooling(hottest, _MORE_SWEEPS_FOR_SIDES * self.n_sweeps), self.rng)

    def _cooling(self, hottest: float) -> Array:
        return cooling(hottest, self.n_sweeps)
