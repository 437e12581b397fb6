"""The exact STP model."""

from typing import Any

import numpy as np
from graph_tool import Graph

from .._core.edges import Array, Sign
from .._core.options import positive_number, warn
from .._core.partition import partition_of
from .._core.seeds import kernel_key
from .._core.team import Team
from .base import SignModel
from .chain import Chain, Layout, measure_spacing
from .roles import split_by_roles

_BURN_IN = 10  # In spacings.
_SLOW = 0.5


class ExactSTP(SignModel):
    """The uniform distribution over the signings that have exactly the observed signed degrees.

    This goes beyond the paper. It fits nothing, so its z and p-values are calibrated where those of `STP` are not.
    Samples come from Markov chains of 64 samples each, which all start at the observed signs. The spacing between
    samples is measured by a pilot run, and the burn-in is ten spacings. `sample` runs a burn-in of its own each time.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    blocks
        A vertex map, its name, or a flat or nested block state. Samples then keep each vertex's signed degree towards
        each block, which tests for balance beyond the blocks.
    effort
        A factor on the measured spacing and burn-in. Raise it when the effective sample size is low.

    Attributes
    ----------
    spacing, burn_in : int
        The moves between two samples, and before the first.
    autocorrelation : float
        How alike the pilot found successive signings, before `effort` is applied. Over 0.5, the model warns.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> _, sign = gs.ExactSTP(g).sample(rng=1)
    >>> bool((gs.signed_degrees(g, sign)[0].a == gs.signed_degrees(g)[0].a).all())
    True
    """

    _name = "exact_stp"
    _is_chain = True

    def __init__(self, g: Graph, sign: Sign = None, *, blocks: Any = None, effort: float = 1.0) -> None:
        self._effort = positive_number("effort", effort)
        super().__init__(g, sign)
        edges, self._options = self._edges, {}
        if blocks is not None:
            partition = partition_of(g, edges, blocks)
            edges = split_by_roles(edges, partition.block[edges.v], partition.block[edges.u])
            self._options["blocks"] = partition.mark()
        self._layout = Layout(edges)
        moves, self.autocorrelation = measure_spacing(self._layout)
        self._moves = np.ceil(moves * effort).astype(np.int64)
        self.spacing = int(self._moves.sum())
        self.burn_in = _BURN_IN * self.spacing
        for note in self._notes():
            warn(note)

    def _settings(self) -> dict[str, Any]:
        return {"effort": self._effort, "spacing": self.spacing, "burn_in": self.burn_in, **self._options}

    def _notes(self) -> list[str]:
        if self.autocorrelation <= _SLOW:
            return []
        return [
            f"The ExactSTP chain mixes slowly on this graph: at effort=1 successive signings have an autocorrelation "
            f"of {self.autocorrelation:.2f}. Raise effort until the results stop changing."
        ]

    def _draw(self, rng: np.random.Generator, count: int, team: Team) -> Array:
        chain = Chain(self._layout, kernel_key(rng), team)
        free = np.zeros((8, len(self._layout.free)), np.uint8)  # The words, a byte at a time.
        for bit in range(count):
            team.check()
            chain.advance(self._moves * (1 if bit else _BURN_IN))
            free[bit // 8] |= chain.negative().view(np.uint8) << np.uint8(bit % 8)
        word = -self._edges.negative.astype(np.int64)
        word[self._layout.free] = np.ascontiguousarray(free.T).view("<i8").ravel()
        return word
