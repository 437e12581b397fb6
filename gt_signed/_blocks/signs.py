"""The signs within and between blocks."""

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.special import chdtrc

from .._graph.edges import Edges
from .._graph.guard import refuse_direction
from .._graph.maps import Sign
from .._graph.partition import Grouping, partition_of
from .._nulls.roles import Roles
from .._nulls.stp import STP, chances_of_negative, fitted_chances
from .._numerics.arrays import Array, pair_keys, z_scores

_MAX_BLOCKS = 5000  # The table then has over twelve million rows.


def block_signs(g: Graph, blocks: Grouping, sign: Sign = None) -> pd.DataFrame:
    """Compare the positive edges between each pair of blocks with what the signed degrees alone would give.

    Parameters
    ----------
    g : Graph
        A simple undirected graph, or a view of one.
    blocks : VertexPropertyMap, str, pandas.Series, dict or block state
        The block of each vertex: a vertex map, its name, labels by vertex name, or a flat or nested block state.
    sign : EdgePropertyMap or str, optional
        The signs, as a map or its name. The default is ``g.ep.sign``.

    Returns
    -------
    pandas.DataFrame
        A row for each pair of blocks ``r <= s``. ``edges`` counts its edges, and ``positive`` the positive ones.
        ``expected`` and ``std`` are the exact mean and standard deviation of that number under plain `STP`. ``z`` is
        NaN where the number can't vary.

    See Also
    --------
    find_blocks : Finds blocks from the edges and their signs.
    plot_block_signs : Draws this table.

    Notes
    -----
    If the blocks were fitted to these same signs, z describes them but is no test: the fit went looking for it.

    Examples
    --------
    >>> g = gs.balanced_reference(400, rng=0)
    >>> table = gs.block_signs(g, "group")
    >>> int(table.loc[(0, 1), "positive"]), bool(table.loc[(0, 1), "z"] < -2)
    (0, True)
    """
    refuse_direction(g, sign)
    edges, chance_negative = fitted_chances(STP(g, sign))
    partition = partition_of(g, edges, blocks)
    n_blocks = len(partition.labels)
    if n_blocks > _MAX_BLOCKS:
        raise ValueError(
            f"{n_blocks:,} blocks have too many pairs for a table. Merge them into {_MAX_BLOCKS:,} or fewer."
        )

    # The table has a row for every pair of blocks, also for those without edges. Its rows are in the order of their
    # keys, so a binary search finds the row of each pair that has edges.
    r, s = np.triu_indices(n_blocks)
    keys_with_edges, pair_of_edge = partition.pairs(edges)
    row_of_edge = np.searchsorted(pair_keys(r, s, n_blocks), keys_with_edges)[pair_of_edge]

    def sum_by_row(values: Array) -> Array:
        return np.bincount(row_of_edge, weights=values, minlength=len(r))

    # Under STP the signs are independent, so their means and their variances add up.
    chance_positive = 1 - chance_negative
    expected = sum_by_row(chance_positive)
    std = np.sqrt(sum_by_row(chance_negative * chance_positive))
    positive = sum_by_row(~edges.negative).astype(np.int64)

    columns = {
        "edges": np.bincount(row_of_edge, minlength=len(r)),
        "positive": positive,
        "expected": expected,
        "std": std,
        "z": z_scores(positive - expected, std),
    }
    index = pd.MultiIndex.from_arrays([partition.labels[r], partition.labels[s]], names=["r", "s"])
    return pd.DataFrame(columns, index=index)


def share_table(edges: Edges, block: Array, log_odds: Array) -> pd.DataFrame:
    """Return `Blocks.table`, and the mean `variance` of a sign under STP.

    `log_odds` is a matrix, with what the model adds for each two blocks.
    """
    roles = Roles(edges, reciprocity=False)
    r, s = block[edges.u], block[edges.v]
    if not edges.directed:
        r, s = np.minimum(r, s), np.maximum(r, s)
    expected = 1 - roles.by_edge(chances_of_negative(roles.split), 1.0)
    ties = pd.DataFrame({"r": r, "s": s, "share": ~edges.negative, "expected": expected, "log_odds": log_odds[r, s]})
    by_pair = ties.assign(variance=expected * (1 - expected)).groupby(["r", "s"])
    return pd.concat([by_pair.size().rename("edges"), by_pair.mean()], axis=1)


def differs_from_expected(table: pd.DataFrame) -> bool:
    """Whether the shares in a `share_table` are further from STP's than luck would put them, by chi-squared."""
    varying = table[table["variance"] > 0]
    chi_squared = (varying["edges"] * (varying["share"] - varying["expected"]) ** 2 / varying["variance"]).sum()
    return bool(len(varying) == 0 or chdtrc(len(varying), chi_squared) < 0.01)
