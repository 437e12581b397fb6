"""The sign shuffle."""

from fractions import Fraction
from math import perm

import numpy as np
import pandas as pd

from .._core.edges import Array
from .._core.seeds import kernel_key
from .._core.team import Team
from .._graphlets import catalogue
from .._graphlets.census import as_asked
from .._graphlets.passes import count_one
from .._kernels.draws import draw_subset
from .base import SignModel


class SignShuffle(SignModel):
    """The null model that permutes the signs over the edges. It keeps the topology and the two sign totals.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> _, sign = gs.SignShuffle(g).sample(rng=1)
    >>> bool(sign.a.sum() == g.ep.sign.a.sum())
    True
    """

    _name = "sign_shuffle"

    def expected_census(self, *, max_size: int = 4, induced: bool = True, n_jobs: "int | None" = None) -> pd.Series:
        """Return the mean of `census` under the model, in closed form."""
        return self._expected_census(max_size, induced, n_jobs)

    def _exact_means(self, max_size: int, induced: bool, team: Team, observed: "Array | None" = None) -> Array:
        """Each copy of a shape takes a given spelling with a chance that is a ratio of falling factorials."""
        patterns = catalogue.patterns(max_size)
        if observed is None:
            observed = as_asked(count_one(self._topology, self._edges.negative, max_size, team), induced)
        m, minus = self._edges.m, int(self._edges.negative.sum())
        means = np.zeros(len(patterns))
        for position, pattern in enumerate(patterns):
            classes = catalogue.positions(pattern.shape)
            copies = int(observed[np.unique(classes)].sum())
            if copies:
                ways = perm(m - minus, pattern.signs.count("+")) * perm(minus, pattern.signs.count("-"))
                means[position] = Fraction(
                    copies * int((classes == position).sum()) * ways, perm(m, len(pattern.signs))
                )
        return means

    def _draw(self, rng: np.random.Generator, count: int, team: Team) -> Array:
        m, minus = self._edges.m, int(self._edges.negative.sum())
        word = np.zeros(m, np.int64)
        for bit in range(count):
            team.check()
            draw_subset(min(minus, m - minus), kernel_key(rng), bit, word)  # Place the rarer sign.
        return word if minus <= m - minus else ~word
