"""A user's blocks as arrays."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .edges import Array, Edges, digest, pair_keys
from .maps import find_map, vertex_values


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
    """Read blocks from a vertex map, its name, or a flat or nested state, of which the lowest level counts."""
    if hasattr(blocks, "get_levels"):
        blocks = blocks.get_levels()[0]
    if hasattr(blocks, "get_blocks"):
        blocks = blocks.get_blocks()
    found = find_map(g, blocks, "v", "blocks")
    if found.value_type().startswith("vector"):
        raise TypeError("blocks= needs one label for each vertex, not a vector. Overlapping blocks are not supported.")
    block, labels = pd.factorize(vertex_values(g, edges, found), sort=True)
    if (block < 0).any():
        raise ValueError(f"{(block < 0).sum():,} vertices have NaN or None as their block. Give every vertex a label.")
    return Partition(pd.Index(labels), block)
