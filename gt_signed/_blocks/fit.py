"""Factions from signs."""

from typing import TYPE_CHECKING

import numpy as np
from graph_tool import Graph

from .._base.options import whole_number
from .._base.progress import progress_bar
from .._graph.compat import signed_state
from .._graph.generator import seeded_graph_tool
from .._graph.guard import checked
from .._graph.maps import Sign, edge_map, vertex_map, vertex_values
from .._numerics.seeds import Rng, generator

if TYPE_CHECKING:
    from graph_tool.inference import BlockState, NestedBlockState
    from tqdm import tqdm as ProgressBar

_SWEEPS_PER_ROUND = 10
_MOST_ROUNDS_WITHOUT_GAIN = 10
_SMALLEST_GAIN = 1e-6  # A description that gets shorter by fewer nats than this has changed only by rounding.
MOST_EDGES_OF_QUICK_FIT = 500  # For a larger graph the progress bar shows at once.

# Each fit is one unit of the progress bar. These shares add up to just under 1, so rounding can't overfill the bar.
_SHARE_OF_FIRST_FIT = 0.3
_SHARE_OF_REFINING = 0.69


def fit_blocks(
    g: Graph,
    sign: Sign = None,
    *,
    nested: bool = False,
    deg_corr: bool = True,
    n_restarts: int = 3,
    n_sweeps: int = 100,
    rng: Rng = None,
    progress: bool | None = None,
) -> "BlockState | NestedBlockState":
    """Fit a stochastic block model to the edges and their signs together.

    Each pair of blocks has its own density and its own chance of a positive sign, so factions are found even where
    the topology shows none.

    This misleads where some people are more popular than others. It takes those for blocks, and cuts real camps into
    their popular and unpopular members. `find_blocks` allows for that, so prefer it.

    Parameters
    ----------
    g : Graph
        A simple undirected graph, or a view of one.
    sign : EdgePropertyMap or str, optional
        The signs, as a map or its name. The default is ``g.ep.sign``.
    nested : bool, default False
        Fit a hierarchy of blocks, starting from the best flat fit.
    deg_corr : bool, default True
        Use the degree-corrected model.
    n_restarts : int, default 3
        The number of independent flat fits. The one with the shortest description is kept.
    n_sweeps : int, default 100
        The most rounds that refine each fit. A round is ten sweeps that try to merge and split blocks, and refining
        stops after ten rounds without a gain. Without it factions are often missed.
    rng : int or numpy.random.Generator, optional
        The seed. The generator inside graph-tool is reseeded from it.
    progress : bool, optional
        Whether to show a progress bar. By default it shows in a terminal or a notebook. A fit takes a minute or more
        from some ten thousand edges on.

    Returns
    -------
    BlockState or NestedBlockState
        One of graph-tool's own block states on `g`. Pass it as `blocks` to `block_signs`.

    See Also
    --------
    find_blocks : Finds blocks beyond how friendly each vertex is.
    block_signs : Counts the signs within and between the blocks.
    frustration : Finds camps by the signs alone.

    Examples
    --------
    >>> g = gs.edge_copying(60, rng=0)
    >>> state = gs.fit_blocks(g, n_restarts=1, n_sweeps=10, rng=0)
    >>> len(state.get_blocks().a)
    60
    """
    n_restarts = whole_number("n_restarts", n_restarts, 1)
    n_sweeps = whole_number("n_sweeps", n_sweeps, 0)
    edges = checked(g, sign)
    random = generator(rng)
    if edges.m == 0:
        raise ValueError("The graph has no edges, so there is nothing to fit blocks to.")
    positive = edge_map(g, edges, ~edges.negative, "double")

    n_fits = n_restarts + 1 if nested else n_restarts
    bar = progress_bar(n_fits, 0, "fitting blocks", progress, "fits", slow=edges.m > MOST_EDGES_OF_QUICK_FIT)
    with seeded_graph_tool(random), bar:
        # The fits are made one at a time, so that only the best so far stays in memory.
        flat_fits = (_refined(signed_state(g, positive, deg_corr), n_sweeps, bar) for _ in range(n_restarts))
        best = min(flat_fits, key=lambda state: state.entropy())  # The entropy is the length of the description.

        # Merging leaves gaps in the numbers of the blocks, so number them again. graph-tool 3.x needs 64 bits here.
        old_numbers, new_numbers = np.unique(vertex_values(g, edges, best.get_blocks()), return_inverse=True)
        blocks = vertex_map(g, edges, new_numbers, "int64_t")
        if not nested:
            return best.copy(b=blocks)

        # Each level above starts as a single block. There are enough levels to halve the number of blocks at each.
        n_upper_levels = len(old_numbers).bit_length() + 2
        upper_levels = [np.zeros(1, int) for _ in range(n_upper_levels)]
        hierarchy = signed_state(g, positive, deg_corr, [blocks, *upper_levels])
        return _refined(hierarchy, n_sweeps, bar)


def _refined(
    state: "BlockState | NestedBlockState", n_rounds: int, bar: "ProgressBar"
) -> "BlockState | NestedBlockState":
    """Improve a fit in place by merging and splitting blocks, and return it. This moves the bar by one unit."""
    bar_at_end = round(bar.n) + 1
    bar.update(_SHARE_OF_FIRST_FIT)
    rounds_without_gain = 0
    for _ in range(n_rounds):
        # With an infinite beta, only moves that shorten the description are accepted.
        entropy_change = state.multiflip_mcmc_sweep(beta=np.inf, niter=_SWEEPS_PER_ROUND)[0]
        bar.update(_SHARE_OF_REFINING / n_rounds)
        if entropy_change < -_SMALLEST_GAIN:
            rounds_without_gain = 0
        else:
            rounds_without_gain += 1
        if rounds_without_gain == _MOST_ROUNDS_WITHOUT_GAIN:
            break
    bar.update(bar_at_end - bar.n)
    return state
