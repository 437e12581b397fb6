"""The exact STP model."""

from dataclasses import dataclass, replace
from functools import partial

from graph_tool import Graph

from .._core.edges import Array, Edges
from .._core.guard import checked
from .._core.maps import Sign
from .._core.options import positive_number
from .._core.partition import Blocks, partition_of
from .base import Signing
from .chain import Layout, chain_words, measure_spacing
from .chain_model import ChainModel
from .roles import Roles
from .traits import Traits

_EXACT_STP = Traits(label="exact_stp", model="ExactSTP", keeps="the degrees", keeps_signed_degrees=True)
_BLOCK_EXACT_STP = replace(_EXACT_STP, label="block_exact_stp", keeps="the signed degrees and the blocks")


@dataclass(frozen=True, kw_only=True)
class ExactSigning(Signing):
    """The sampler of `ExactSTP`. It also tells which signed degrees it keeps."""

    split: Edges  # The graph on the roles, whose signed degrees every sample has.
    block: Array | None  # Each vertex's block, if blocks were given.


class ExactSTP(ChainModel):
    """The uniform distribution over the signings that have exactly the observed signed degrees.

    This goes beyond the paper. It fits nothing, so its z and p-values are calibrated where those of `STP` are not.
    Samples come from Markov chains of 64 samples each, which all start at the observed signs. The spacing between
    samples is measured by a pilot run, and the burn-in is ten spacings. `sample` runs a burn-in of its own each time.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    blocks : VertexPropertyMap, str, Series, dict or block state, optional
        A vertex map, its name, a Series or dict by vertex name, or a flat or nested block state. Samples then keep each
        vertex's signed degree towards each block, which tests for balance beyond the blocks.
    reciprocity : bool
        On a directed graph, keep mutual pairs apart from one-way arcs: a pair that agrees gets one sign, and one that
        disagrees keeps its signs. Without it, every arc is signed on its own.
    effort : float
        A factor on the measured spacing and burn-in. Raise it when the effective sample size is low.

    Attributes
    ----------
    spacing, burn_in : int
        The moves between two samples, and before the first.
    autocorrelation : float
        How alike the pilot found successive signings, before `effort` is applied. Over 0.5, the model warns.

    See Also
    --------
    STP : The paper's model, which keeps the signed degrees on average.
    WeightedSTP : The same idea for weights.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> _, sign = gs.ExactSTP(g).sample(rng=1)
    >>> bool((gs.signed_degrees(g, sign)[0].a == gs.signed_degrees(g)[0].a).all())
    True
    """

    _kinds = (_EXACT_STP, _BLOCK_EXACT_STP)

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        blocks: "Blocks | None" = None,
        reciprocity: bool = True,
        effort: float = 1.0,
    ) -> None:
        positive_number("effort", effort)
        edges = checked(g, sign, None)
        partition = None if blocks is None else partition_of(g, edges, blocks)
        block = None if partition is None else partition.block
        roles = Roles(edges, reciprocity, block)
        layout = Layout(roles.split)
        moves = self._set_spacing(measure_spacing(layout), effort)

        options = self._chain_options(effort)
        options.update(roles.options)
        if partition is not None:
            options["blocks"] = partition.mark()
        self._sampler = ExactSigning(
            graph=g,
            edges=edges,
            traits=_EXACT_STP if partition is None else _BLOCK_EXACT_STP,
            options=options,
            notes=self._mixing_notes(),
            is_chain=True,
            words=roles.for_edges(partial(chain_words, roles.split, layout, moves)),
            split=roles.split,
            block=block,
        )
