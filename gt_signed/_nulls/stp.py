"""The signed degree and topology preserving model."""

from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import Sign, edge_map, vertex_map
from .._core.options import one_of, positive_number, warned, whole_number
from .._core.partition import partition_of
from .._core.seeds import kernel_key
from .._core.team import Team
from .base import Signing, SolvedModel
from .draws import draw_independent
from .roles import Roles, in_turn
from .solver import fixed_point, newton

_MAX_ITER = {"newton": 200, "fixed_point": 100_000}


class STP(SolvedModel):
    r"""The signed degree and topology preserving null model of Hao and Kovács, fitted to a graph.

    The edges stay. Each is positive, independently, with probability :math:`1 / (1 + \alpha_i \alpha_j)`, and
    :math:`\alpha` gives every vertex its observed positive degree on average.

    It is fitted to the signs that it is compared with, so its z describes and does not test. `ExactSTP` tests.

    Parameters
    ----------
    g, sign
        A simple graph and its signs.
    blocks
        A vertex map, its name, a Series or dict by vertex name, or a flat or nested block state. The model then also
        keeps the expected number of positive edges between each pair of blocks, by one more term in the log-odds.
    reciprocity
        On a directed graph, keep mutual pairs apart from one-way arcs: a pair that agrees gets one sign, and one that
        disagrees keeps its signs. Without it, every arc is signed on its own.
    solver
        ``"newton"`` fixes the edges whose signs the degrees force, and runs Newton's method on the rest.
        ``"fixed_point"`` is the paper's iteration with its stopping rule, which is slow and usually misses `tol`.
    tol
        The largest acceptable error in an expected degree or block total. A fit that misses it warns.
    max_iter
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

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        blocks: Any = None,
        reciprocity: bool = True,
        solver: str = "newton",
        tol: float = 1e-8,
        max_iter: "int | None" = None,
    ) -> None:
        one_of("solver", solver, _MAX_ITER)
        steps = _MAX_ITER[solver] if max_iter is None else whole_number("max_iter", max_iter, 1)
        if blocks is not None and solver != "newton":
            raise ValueError("The paper's fixed point has no terms for blocks. Use solver='newton'.")
        edges = checked(g, sign, None)
        roles = Roles(edges, reciprocity)
        split = roles.split
        options: dict[str, Any] = {"solver": solver, "tol": positive_number("tol", tol), "max_iter": steps}
        options |= roles.options
        group = None
        if blocks is not None:
            partition = partition_of(g, edges, blocks)
            group = partition.pairs(roles.ties)[1]
            if edges.directed:  # One-way arcs in either direction, and mutual pairs, have totals of their own.
                backward = partition.block[roles.ties.u] > partition.block[roles.ties.v]
                group = pd.factorize(3 * group + np.where(roles.mutual, 2, backward))[0]
            options["blocks"] = partition.mark()
        fit = newton(split, group, tol, steps) if solver == "newton" else fixed_point(split, steps)

        excess = fit.negative - split.negative
        errors = [split.degree(excess)] + ([] if group is None else [np.bincount(group, excess)])
        chances, alpha = roles.by_edge(fit.negative, 1.0), fit.alpha
        if edges.directed:
            alpha = np.full((edges.n, 3), np.nan)
            alpha[roles.vertex, roles.role] = fit.alpha
        self.probability = edge_map(g, edges, 1 - chances, "double")
        self.alpha = vertex_map(g, edges, alpha, "double")
        self.residual = float(np.abs(np.concatenate(errors)).max(initial=0))
        self.converged = bool(self.residual <= tol)
        self.n_iter = fit.n_iter
        notes = warned(
            not self.converged,
            f"The STP fit did not converge to its tolerance of {tol:g}: after {self.n_iter:,} steps an expected degree "
            f"or block total is off by {self.residual:.3g}. "
            + ("Raise max_iter." if solver == "newton" else "Use solver='newton'."),
        )
        free = np.flatnonzero((fit.negative > 0) & (fit.negative < 1))
        words = in_turn(_word, fit.negative >= 1, np.ldexp(fit.negative[free], 64).astype(np.uint64), free)
        self._sampler = Signing(
            g, edges, "block_" * (blocks is not None) + "stp", options, notes, roles.lifted(words), chances
        )


def _word(certain: Array, thresholds: Array, free: Array, rng: np.random.Generator, _count: int, _team: Team) -> Array:
    """`thresholds` are the chances of the edges that can go either way, as fractions of 2^64."""
    word = -certain.astype(np.int64)
    draw_independent(thresholds, free, kernel_key(rng), word)
    return word
