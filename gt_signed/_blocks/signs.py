"""The signs within and between blocks."""

from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.describe import z_scores
from .._core.edges import Array
from .._core.guard import refuse_direction
from .._core.maps import Sign
from .._core.partition import partition_of
from .._nulls.choose import sampler_of
from .._nulls.stp import STP

_MAX_BLOCKS = 5000


def block_signs(g: Graph, blocks: Any, sign: Sign = None) -> pd.DataFrame:
    """Compare the positive edges between each pair of blocks with what the signed degrees alone would give.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    blocks
        A vertex map, its name, a Series or dict by vertex name, or a flat or nested block state.

    Returns
    -------
    DataFrame
        A row for each pair of blocks ``r <= s``: its ``edges``, how many are ``positive``, the exact ``expected``
        number and ``std`` under plain `STP`, and ``z``, which is NaN where that number can't vary.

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
    model = sampler_of(STP(g, sign))
    edges, q = model.edges, model.chances
    partition = partition_of(g, edges, blocks)
    size = len(partition.labels)
    if size > _MAX_BLOCKS:
        raise ValueError(f"{size:,} blocks have too many pairs for a table. Merge them into {_MAX_BLOCKS:,} or fewer.")
    r, s = np.triu_indices(size)
    keys, pair = partition.pairs(edges)
    row = np.searchsorted(r * size + s, keys)[pair]

    def total(values: "Array | None") -> Array:
        return np.bincount(row, values, len(r))

    positive, expected, std = total(~edges.negative).astype(np.int64), total(1 - q), np.sqrt(total(q * (1 - q)))
    columns = {
        "edges": total(None),
        "positive": positive,
        "expected": expected,
        "std": std,
        "z": z_scores(positive - expected, std),
    }
    return pd.DataFrame(
        columns, pd.MultiIndex.from_arrays([partition.labels[r], partition.labels[s]], names=["r", "s"])
    )
