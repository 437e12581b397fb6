"""The exact STP model."""

from functools import partial
from typing import Any

import numpy as np
from graph_tool import Graph

from .._core.edges import Array, Edges
from .._core.guard import checked
from .._core.maps import Sign
from .._core.options import positive_number, warned
from .._core.partition import partition_of
from .._core.seeds import kernel_key
from .._core.team import Team
from .base import Model, Signing
from .chain import Chain, Layout, measure_spacing
from .roles import split_by_roles

_BURN_IN = 10  # In spacings.
_SLOW = 0.5


class ExactSTP(Model):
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

    def __init__(self, g: Graph, sign: Sign = None, *, blocks: Any = None, effort: float = 1.0) -> None:
        options: dict[str, Any] = {"effort": positive_number("effort", effort)}
        edges = split = checked(g, sign)
        if blocks is not None:
            partition = partition_of(g, edges, blocks)
            split = split_by_roles(edges, partition.block[edges.v], partition.block[edges.u])
        layout = Layout(split)
        moves, self.autocorrelation = measure_spacing(layout)
        moves = np.ceil(moves * effort).astype(np.int64)
        options["spacing"] = self.spacing = int(moves.sum())
        options["burn_in"] = self.burn_in = _BURN_IN * self.spacing
        options |= {} if blocks is None else {"blocks": partition.mark()}
        notes = warned(
            self.autocorrelation > _SLOW,
            f"The ExactSTP chain mixes slowly on this graph: at effort=1 successive signings have an autocorrelation "
            f"of {self.autocorrelation:.2f}. Raise effort until the results stop changing.",
        )
        label, words = "block_" * (blocks is not None) + "exact_stp", partial(_words, split, layout, moves)
        self._sampler = Signing(g, edges, label, options, notes, words, is_chain=True)


def _words(edges: Edges, layout: Layout, moves: Array, rng: np.random.Generator, count: int, team: Team) -> Array:
    chain = Chain(layout, kernel_key(rng), team)
    free = np.zeros((8, len(layout.free)), np.uint8)  # The words, a byte at a time.
    for bit in range(count):
        team.check()
        chain.advance(moves * (1 if bit else _BURN_IN))
        free[bit // 8] |= chain.negative().view(np.uint8) << np.uint8(bit % 8)
    word = -edges.negative.astype(np.int64)
    word[layout.free] = np.ascontiguousarray(free.T).view("<i8").ravel()
    return word
