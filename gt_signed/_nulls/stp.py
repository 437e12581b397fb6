"""The signed degree and topology preserving model."""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.notes import Note, warned
from .._base.options import one_of, positive_number, whole_number
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import Sign, edge_map, vertex_map
from .._graph.partition import Grouping, Partition, partition_of
from .._numerics.arrays import Array
from .._numerics.seeds import kernel_key
from .._numerics.team import Team
from .base import Options, Signing, SolvedModel
from .draws import draw_independent
from .keeps import Keeps
from .roles import MUTUAL, N_DIRECTIONS, Roles, Word, in_turn
from .solver import fixed_point, newton
from .traits import Traits

_MAX_ITER = {"newton": 200, "fixed_point": 100_000}
_TOLERANCE = 1e-8

_ONLY_DESCRIBES = (
    "Plain STP is fitted to these very signs, so its z describes and does not test: it finds patterns in coin flips, "
    "and its p-values are no evidence."
)
_STP = Traits(
    label="stp",
    model="STP",
    keeps="the degrees",
    keeps_signed_degrees=True,
    why_no_test=f'{_ONLY_DESCRIBES} The exact test is null="exact_stp" (--null exact_stp).',
)
_BLOCK_STP = replace(
    _STP,
    label="block_stp",
    keeps="the signed degrees and the blocks",
    why_no_test=f"{_ONLY_DESCRIBES} The exact test is null=ExactSTP(g, blocks=...).",
)


class STP(SolvedModel):
    r"""The signed degree and topology preserving null model of Hao and Kovács, fitted to a graph.

    The edges stay. Each is positive, independently, with probability :math:`1 / (1 + \alpha_i \alpha_j)`, and
    :math:`\alpha` gives every vertex its observed positive degree on average.

    It is fitted to the signs that it is compared with, so its z describes and does not test. `ExactSTP` tests.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    blocks : VertexPropertyMap, str, Series, dict or block state, optional
        A vertex map, its name, a Series or dict by vertex name, or a flat or nested block state. The model then also
        keeps the expected number of positive edges between each pair of blocks, by one more term in the log-odds.
    reciprocity : bool
        On a directed graph, keep mutual pairs apart from one-way arcs: a pair that agrees gets one sign, and one that
        disagrees keeps its signs. Without it, every arc is signed on its own.
    solver : {"newton", "fixed_point"}
        ``"newton"`` fixes the edges whose signs the degrees force, and runs Newton's method on the rest.
        ``"fixed_point"`` is the paper's iteration with its stopping rule, which is slow and usually misses `tol`.
    tol : float
        The largest acceptable error in an expected degree or block total. A fit that misses it warns.
    max_iter : int, optional
        The most steps to take: by default 200 for Newton and 100,000 for the fixed point.

    Attributes
    ----------
    probability : EdgePropertyMap
        Each edge's chance of being positive. This is the whole model, for reading: changing it changes nothing.
    alpha : VertexPropertyMap
        With Newton it describes the free edges only, and is NaN at a vertex that has none. On a directed graph
        it is a vector: as a source, as a target, and in a mutual pair.
    residual : float
        The largest error in an expected degree or block total.
    converged : bool
        Whether that is within `tol`.
    n_iter : int
        The steps taken.

    See Also
    --------
    ExactSTP : Keeps the signed degrees exactly, and so gives a test.
    SignShuffle : Keeps only the two sign totals.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> model = gs.STP(g)
    >>> model.residual < 1e-8
    True
    >>> graph, sign = model.sample(rng=1)
    >>> graph is g
    True
    """

    _kinds = (_STP, _BLOCK_STP)

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        blocks: Grouping | None = None,
        reciprocity: bool = True,
        solver: str = "newton",
        tol: float = _TOLERANCE,
        max_iter: int | None = None,
    ) -> None:
        one_of("solver", solver, _MAX_ITER)
        steps = _MAX_ITER[solver] if max_iter is None else whole_number("max_iter", max_iter, 1)
        if blocks is not None and solver != "newton":
            raise ValueError("The paper's fixed point has no terms for blocks. Use solver='newton'.")
        edges = checked(g, sign, None)
        roles = Roles(edges, reciprocity)
        options: Options = {"solver": solver, "tol": positive_number("tol", tol), "max_iter": steps}
        options.update(roles.options)
        block = None
        group = None
        if blocks is not None:
            partition = partition_of(g, edges, blocks)
            block = partition.block
            group = _block_groups(partition, roles)
            options["blocks"] = partition.mark()

        fit = newton(roles.split, group, tol, steps) if solver == "newton" else fixed_point(roles.split, steps)
        chance_negative = roles.by_edge(fit.negative, 1.0)
        alpha = fit.alpha
        if edges.directed:
            alpha = np.full((edges.n, N_DIRECTIONS), np.nan)
            alpha[roles.vertex, roles.role] = fit.alpha

        self.probability = edge_map(g, edges, 1 - chance_negative, "double")
        self.alpha = vertex_map(g, edges, alpha, "double")
        self.residual = _largest_error(roles.split, group, fit.negative)
        self.converged = bool(self.residual <= tol)
        self.n_iter = fit.n_iter
        self._sampler = Signing(
            graph=g,
            edges=edges,
            traits=_STP if blocks is None else _BLOCK_STP,
            options=options,
            notes=self._convergence_notes(solver, tol),
            words=roles.for_edges(in_turn(_independent_signs(fit.negative))),
            chances=chance_negative,
            keeps=Keeps(block, reciprocity=bool(reciprocity)),
        )

    def _convergence_notes(self, solver: str, tol: float) -> tuple[Note, ...]:
        if self.converged:
            return ()
        cure = "Raise max_iter." if solver == "newton" else "Use solver='newton'."
        text = (
            f"The STP fit did not converge to its tolerance of {tol:g}: after {self.n_iter:,} steps an expected degree "
            f"or block total is off by {self.residual:.3g}. {cure}"
        )
        return (warned("not_converged", text),)


def fitted_chances(model: STP) -> tuple[Edges, Array]:
    """Return a model's edges and their chances of being negative, for the analyses that draw no samples."""
    sampler = model._sampler
    assert sampler.chances is not None
    return sampler.edges, sampler.chances


def chances_of_negative(edges: Edges) -> Array:
    """Fit plain STP to an undirected graph, and return each edge's chance of being negative."""
    return newton(edges, None, _TOLERANCE, _MAX_ITER["newton"]).negative


def _block_groups(partition: Partition, roles: Roles) -> Array:
    """Number the sets of ties that keep their total of positive signs: one for each pair of blocks."""
    ties = roles.ties
    _, block_pair = partition.pairs(ties)
    if not ties.directed:
        return block_pair
    # Between two blocks, the arcs one way, the arcs the other way, and the mutual pairs each have their own total.
    runs_backward = partition.block[ties.u] > partition.block[ties.v]
    direction = np.where(roles.mutual, MUTUAL, runs_backward)
    group, _ = pd.factorize(N_DIRECTIONS * block_pair + direction)
    return np.asarray(group)


def _largest_error(split: Edges, group: Array | None, chance_negative: Array) -> float:
    excess = chance_negative - split.negative
    errors = split.degree(excess)
    if group is not None:
        errors = np.concatenate([errors, np.bincount(group, excess)])
    return float(np.abs(errors).max(initial=0))


def _independent_signs(chance_negative: Array) -> Word:
    free = np.flatnonzero((chance_negative > 0) & (chance_negative < 1))
    thresholds = np.ldexp(chance_negative[free], 64).astype(np.uint64)  # The chances as fractions of 2^64.
    return partial(_draw_word, chance_negative >= 1, thresholds, free)


def _draw_word(
    always_negative: Array, thresholds: Array, free: Array, rng: np.random.Generator, _count: int, _team: Team
) -> Array:
    word = -always_negative.astype(np.int64)  # -1 has all bits set.
    draw_independent(thresholds, free, kernel_key(rng), word)
    return word
