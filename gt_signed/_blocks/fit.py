"""Factions from signs."""

from typing import Any

import numpy as np
from graph_tool import Graph

from .._core.compat import signed_state
from .._core.guard import checked
from .._core.maps import Sign, edge_map, vertex_map, vertex_values
from .._core.options import whole_number
from .._core.seeds import Rng, generator, seeded_graph_tool
from .._core.team import progress_bar

_PATIENCE = 10


def fit_blocks(
    g: Graph,
    sign: Sign = None,
    *,
    nested: bool = False,
    deg_corr: bool = True,
    n_restarts: int = 3,
    n_sweeps: int = 100,
    rng: Rng = None,
    progress: "bool | None" = None,
) -> Any:
    """Fit a stochastic block model to the edges and their signs together.

    Each pair of blocks has its own density and its own chance of a positive sign, so factions are found even where
    the topology shows none.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    nested
        Fit a hierarchy of blocks, starting from the best flat fit.
    deg_corr
        Use the degree-corrected model.
    n_restarts
        Independent flat fits, of which the one with the shortest description is kept.
    n_sweeps
        The most rounds of ten merge-split sweeps that refine each fit; it stops after ten rounds without a gain.
        Without them factions are often missed.
    rng
        The seed. graph-tool's own generator is reseeded from it.
    progress
        As in `significance`. A fit takes a minute or more from some ten thousand edges on.

    Returns
    -------
    state
        graph-tool's own block state on `g`, flat or nested. Pass it as `blocks` to `ExactSTP` and `block_signs`.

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
    positive = edge_map(g, edges, ~edges.negative, "double")
    bar = progress_bar(n_restarts + bool(nested), 0, "fitting blocks", progress, "fits", slow=edges.m > 500)
    with seeded_graph_tool(random), bar:
        fits = (_refined(signed_state(g, positive, deg_corr), n_sweeps, bar) for _ in range(n_restarts))
        best = min(fits, key=lambda state: state.entropy())
        labels, numbers = np.unique(vertex_values(g, edges, best.get_blocks()), return_inverse=True)
        lowest = vertex_map(g, edges, numbers, "int64_t")  # Without the gaps that merging leaves. 3.x needs 64 bits.
        if not nested:
            return best.copy(b=lowest)
        above = [np.zeros(1, int) for _ in range(len(labels).bit_length() + 2)]  # Room to grow a hierarchy.
        return _refined(signed_state(g, positive, deg_corr, [lowest, *above]), n_sweeps, bar)


def _refined(state: Any, n_sweeps: int, bar: Any) -> Any:
    idle, done = 0, round(bar.n) + 1
    bar.update(0.3)
    for _ in range(n_sweeps):
        idle = 0 if state.multiflip_mcmc_sweep(beta=np.inf, niter=10)[0] < -1e-6 else idle + 1
        bar.update(0.69 / n_sweeps)
        if idle == _PATIENCE:
            break
    bar.update(done - bar.n)
    return state
