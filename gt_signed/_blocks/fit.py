"""Factions from signs."""

from typing import Any

import numpy as np
from graph_tool import Graph

from .._core.compat import minimize_signed, one_openmp_thread
from .._core.edges import Sign, checked, edge_map
from .._core.options import whole_number
from .._core.seeds import Rng, generator, seeded_graph_tool


def fit_blocks(
    g: Graph,
    sign: Sign = None,
    *,
    nested: bool = False,
    deg_corr: bool = True,
    n_restarts: int = 5,
    n_sweeps: int = 100,
    rng: Rng = None,
) -> Any:
    """Fit a stochastic block model to the edges and their signs together.

    Each pair of blocks has its own density and its own chance of a positive sign, so factions are found even where
    the topology shows none.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    nested
        Fit a hierarchy of blocks.
    deg_corr
        Use the degree-corrected model.
    n_restarts
        Independent fits, of which the one with the shortest description is returned.
    n_sweeps
        Rounds of ten merge-split sweeps that refine each fit. Without them factions are often missed.
    rng
        The seed. graph-tool's own generator is reseeded from it.

    Returns
    -------
    state
        graph-tool's own block state on `g`, flat or nested. Pass it as `blocks` to `STP` and `block_signs`.

    Examples
    --------
    >>> g = gs.edge_copying(60, rng=0)
    >>> state = gs.fit_blocks(g, n_restarts=1, n_sweeps=10, rng=0)
    >>> len(state.get_blocks().a)
    60
    """
    n_restarts, n_sweeps = whole_number("n_restarts", n_restarts, 1), whole_number("n_sweeps", n_sweeps, 0)
    edges, random = checked(g, sign), generator(rng)
    if edges.m == 0:
        raise ValueError("The graph has no edges, so there is nothing to fit blocks to.")
    best = None
    for _ in range(n_restarts):
        with seeded_graph_tool(random), one_openmp_thread():
            state = minimize_signed(g, edge_map(g, edges, ~edges.negative, "double"), nested, deg_corr)
            for _ in range(n_sweeps):
                state.multiflip_mcmc_sweep(beta=np.inf, niter=10)
        if best is None or state.entropy() < best.entropy():
            best = state
    return best
