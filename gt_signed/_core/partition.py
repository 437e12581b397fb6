"""A user's blocks as arrays."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .edges import Array, Edges, digest, pair_keys
from .maps import find_map, vertex_names, vertex_values
from .text import counted


class Partition(NamedTuple):
    labels: pd.Index  # The user's block labels, sorted.
    block: Array  # Each vertex's position among them.

    def mark(self) -> str:
        """Return what tells these blocks from others in a checkpoint, whatever they are called."""
        return f"{len(self.labels)}:{digest(pd.factorize(self.block)[0])[:16]}"

    def pairs(self, edges: Edges) -> tuple[Array, Array]:
        """Return the keys of the pairs of blocks that have edges, and each edge's position among those."""
        keys = pair_keys(self.block[edges.u], self.block[edges.v], len(self.labels))
        return np.unique(keys, return_inverse=True)


def partition_of(g: Graph, edges: Edges, blocks: Any) -> Partition:
    """Read blocks from a vertex map, its name, a Series or dict by vertex name, or a state's lowest level."""
    if hasattr(blocks, "get_levels"):
        blocks = blocks.get_levels()[0]
    if hasattr(blocks, "get_blocks"):
        blocks = blocks.get_blocks()
    if isinstance(blocks, pd.Series | Mapping):
        values = _by_name(vertex_names(g, edges), pd.Series(blocks))
    elif (found := find_map(g, blocks, "v", "blocks")).value_type().startswith("vector"):
        raise TypeError("blocks= needs one label for each vertex, not a vector. Overlapping blocks are not supported.")
    else:
        values = vertex_values(g, edges, found)
    block, labels = pd.factorize(values, sort=True)
    if (block < 0).any():
        raise ValueError(f"{(block < 0).sum():,} vertices have NaN or None as their block. Give every vertex a label.")
    return Partition(pd.Index(labels), block)


def _by_name(names: Array, blocks: pd.Series) -> Array:
    """Names are compared as text, since a file's 7 is the name '7'. A graph without names has its indices."""
    index, texts = blocks.index.map(str), pd.Index(names).map(str)
    if index.has_duplicates:
        raise ValueError(f"blocks= has the name {index[index.duplicated()][0]!r} twice. Give each vertex one label.")
    if texts.has_duplicates:
        raise ValueError(
            f"Several vertices are called {texts[texts.duplicated()][0]!r}, so names can't give their blocks. Pass a "
            "vertex map."
        )
    if (lacking := (row := index.get_indexer(texts)) < 0).any():
        raise ValueError(
            f"blocks= lacks {counted(int(lacking.sum()), 'vertex', 'vertices')}, such as {texts[lacking][0]!r}. Give "
            "every vertex a label."
        )
    return np.asarray(blocks.to_numpy()[row])
