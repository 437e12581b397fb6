"""A family of patterns, as a test sees it, and the family of the 60 undirected ones.

A *family* is a list of patterns together with the code that counts them. A *census* is the count of every pattern, and
a *signing* gives a sign to each edge of a graph. `__init__.py` defines the other words of this package.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd

from .._base.progress import Advance
from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.team import Team
from . import catalogue
from .passes import count_batch, count_one
from .topology import Topology
from .triangles import triangle_variances


class Moments(NamedTuple):
    """The exact mean and standard deviation of each count under a null model, or None where no formula is known."""

    mean: Array | None
    std: Array | None  # It is NaN for a pattern that has no formula while others do.


class Family(Protocol):
    """A set of patterns that can be counted, and so tested.

    Counts are *raw*, as kernels give them and checkpoints keep them, until `present` turns them into those that the
    result's table shows.
    """

    settings: dict[str, Any]  # The options that tell this family from others. They are passed on as keywords.
    rows: pd.DataFrame  # What the table says of each pattern before its figures.

    def count(self, edges: Edges, team: Team) -> Array:
        """Return the raw count of each pattern."""
        ...

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        """Return raw counts as ``counts[sample, pattern]``, for up to 512 signings of the same edges.

        Bit b of ``words[w, edge]`` is set if sample 64 w + b makes that edge negative.
        """
        ...

    def present(self, raw: Array) -> Array:
        """Turn raw counts, along the last axis, into those of the table."""
        return raw

    def moments(self, edges: Edges, chances: Array | None, observed: Array, team: Team) -> Moments:
        """Return the moments of the presented counts, of which `observed` are the graph's own.

        Each edge is negative with its own one of the `chances`, independently. With None, the signs are shuffled.
        """
        return Moments(mean=None, std=None)


class Graphlets(Family):
    """The undirected patterns of up to `max_size` vertices. Raw counts are of motifs, whatever `induced` is."""

    def __init__(self, max_size: int, induced: bool) -> None:
        self._patterns = catalogue.patterns(max_size)
        self._max_size = int(max_size)
        self._induced = bool(induced)
        self.settings = {"max_size": self._max_size, "induced": self._induced}
        self.rows = pd.DataFrame(
            [(pattern.shape, pattern.balanced) for pattern in self._patterns],
            index=pd.Index([pattern.name for pattern in self._patterns], name="pattern"),
            columns=["shape", "balanced"],
        )

    def count(self, edges: Edges, team: Team) -> Array:
        return count_one(edges.derived(Topology), edges.negative, self._max_size, team)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        return count_batch(edges.derived(Topology), words, self._max_size, team, advance)

    def present(self, raw: Array) -> Array:
        return catalogue.to_graphlets(raw) if self._induced else raw

    def moments(self, edges: Edges, chances: Array | None, observed: Array, team: Team) -> Moments:
        variance_of = {}  # Only triangles have a formula, and only under independent signs.
        if chances is not None:
            variance_of = triangle_variances(edges.derived(Topology), chances, team)
        variances = [variance_of.get(name, np.nan) for name in self.rows.index]
        return Moments(mean=self.means(edges, chances, observed, team), std=np.sqrt(variances))

    def means(self, edges: Edges, chances: Array | None, observed: Array | None, team: Team) -> Array:
        """Return only the means of `moments`. If `observed` is None and a shuffle needs it, it is counted here."""
        if chances is not None:
            mean_motifs = count_one(edges.derived(Topology), chances, self._max_size, team)
            return np.maximum(self.present(mean_motifs), 0)  # Rounding can leave an impossible class just below zero.
        if observed is None:
            observed = self.present(self.count(edges, team))
        return self._means_under_shuffle(edges, observed)

    def _means_under_shuffle(self, edges: Edges, observed: Array) -> Array:
        """A shuffle keeps the copies of each shape, and gives every spelling of a class the same chance on each."""
        n_negative = int(edges.negative.sum())
        means = np.zeros(len(observed))
        for position, pattern in enumerate(self._patterns):
            class_of_spelling = catalogue.positions(pattern.shape)
            n_copies = int(observed[np.unique(class_of_spelling)].sum())
            if n_copies:
                n_spellings = int((class_of_spelling == position).sum())
                means[position] = n_copies * n_spellings * _chance_of_spelling(pattern.signs, edges.m, n_negative)
        return means


def _chance_of_spelling(signs: str, n_edges: int, n_negative: int) -> Fraction:
    """Return the chance of drawing `signs`, in that order and without replacement, from the signs of a graph."""
    ways_for_positive = math.perm(n_edges - n_negative, signs.count("+"))
    ways_for_negative = math.perm(n_negative, signs.count("-"))
    return Fraction(ways_for_positive * ways_for_negative, math.perm(n_edges, len(signs)))
