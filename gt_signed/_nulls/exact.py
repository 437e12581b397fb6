"""The exact STP model."""

from functools import partial
from typing import Any

from graph_tool import Graph

from .._core.guard import checked
from .._core.maps import Sign
from .._core.options import positive_number
from .._core.partition import partition_of
from .base import Signing
from .chain import ChainModel, Layout, chain_words, measure_spacing
from .roles import Roles


class ExactSTP(ChainModel):
    """The uniform distribution over the signings that have exactly the observed signed degrees.

    This goes beyond the paper. It fits nothing, so its z and p-values are calibrated where those of `STP` are not.
    Samples come from Markov chains of 64 samples each, which all start at the observed signs. The spacing between
    samples is measured by a pilot run, and the burn-in is ten spacings. `sample` runs a burn-in of its own each time.

    Parameters
    ----------
    g, sign
        A simple graph and its signs.
    blocks
        A vertex map, its name, a Series or dict by vertex name, or a flat or nested block state. Samples then keep each
        vertex's signed degree towards each block, which tests for balance beyond the blocks.
    reciprocity
        On a directed graph, keep mutual pairs apart from one-way arcs: a pair that agrees gets one sign, and one that
        disagrees keeps its signs. Without it, every arc is signed on its own.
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

    def __init__(
        self, g: Graph, sign: Sign = None, *, blocks: Any = None, reciprocity: bool = True, effort: float = 1.0
    ) -> None:
        positive_number("effort", effort)
        edges = checked(g, sign, None)
        partition = None if blocks is None else partition_of(g, edges, blocks)
        roles = Roles(edges, reciprocity, None if partition is None else partition.block)
        layout = Layout(roles.split)
        moves, options, notes = self._space(measure_spacing(layout), effort)
        options |= roles.options | ({} if partition is None else {"blocks": partition.mark()})
        label, words = (
            "block_" * (blocks is not None) + "exact_stp",
            roles.lifted(partial(chain_words, roles.split, layout, moves)),
        )
        self._sampler = Signing(g, edges, label, options, notes, words, is_chain=True)
