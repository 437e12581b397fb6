"""A family of patterns, as a test sees it, and the family of the 60 undirected ones."""

import math
from dataclasses import astuple
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
import pandas as pd

from .._core.edges import Array, Edges
from .._core.team import Advance, Team
from . import catalogue
from .passes import count_batch, count_one
from .topology import Topology
from .triangles import triangle_variances


class Family(Protocol):
    """Counts are raw, as kernels give them and checkpoints keep them, until `present` turns them into the table's."""

    settings: dict[str, Any]
    rows: pd.DataFrame  # What the table says of each pattern before its figures.

    def count(self, edges: Edges, team: Team) -> Array: ...

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array: ...

    def present(self, raw: Array) -> Array:
        return raw

    def moments(self, edges: Edges, chances: "Array | None", observed: Array, team: Team) -> tuple[Any, Any]:
        """Return exact means and deviations, or None: under independent `chances` of being negative, or a shuffle."""
        return None, None


class Graphlets(Family):
    def __init__(self, max_size: int, induced: bool) -> None:
        self._patterns, self._size, self._induced = catalogue.patterns(max_size), int(max_size), bool(induced)
        self.settings = {"max_size": self._size, "induced": self._induced}
        self.rows = pd.DataFrame(
            [(pattern.shape, pattern.balanced) for pattern in self._patterns],
            pd.Index([pattern.name for pattern in self._patterns], name="pattern"),
            ["shape", "balanced"],
        )

    def count(self, edges: Edges, team: Team) -> Array:
        return count_one(edges.derived(Topology), edges.negative, self._size, team)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        return count_batch(edges.derived(Topology), words, self._size, team, advance)

    def present(self, raw: Array) -> Array:
        return catalogue.to_graphlets(raw) if self._induced else raw

    def means(self, edges: Edges, chances: "Array | None", observed: "Array | None", team: Team) -> Array:
        if chances is not None:  # Rounding can leave an impossible class just below zero.
            return np.maximum(self.present(count_one(edges.derived(Topology), chances, self._size, team)), 0)
        # Each copy of a shape takes a given spelling with a chance that is a ratio of falling factorials.
        observed = self.present(self.count(edges, team)) if observed is None else observed
        m, minus, means = edges.m, int(edges.negative.sum()), np.zeros(len(observed))
        for position, (shape, signs) in enumerate(map(astuple, self._patterns)):
            classes = catalogue.positions(shape)
            if copies := int(observed[np.unique(classes)].sum()) * int((classes == position).sum()):
                ways = math.perm(m - minus, signs.count("+")) * math.perm(minus, signs.count("-"))
                means[position] = Fraction(copies * ways, math.perm(m, len(signs)))
        return means

    def moments(self, edges: Edges, chances: "Array | None", observed: Array, team: Team) -> tuple[Any, Any]:
        variances = {} if chances is None else triangle_variances(edges.derived(Topology), chances, team)
        return self.means(edges, chances, observed, team), np.sqrt([variances.get(k, np.nan) for k in self.rows.index])
