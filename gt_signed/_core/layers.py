"""Layers: groups of edges, such as periods, within which a null model keeps the signed degrees."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .edges import Array, Edges, digest
from .maps import edge_values, find_map, is_plain

# Pairs with up to this many events have a layer for each number. Beyond it, each layer spans a doubling.
_COUNTED_SINGLY = 8


class Layers(NamedTuple):
    layer: Array  # Each edge's layer, numbered from 0 as they first appear.
    n_without_value: int  # These edges share one layer.

    def mark(self) -> str:
        """Return what tells these layers from others in a checkpoint, whatever they are called."""
        return f"{self.layer.max(initial=-1) + 1}:{digest(self.layer)[:16]}"


def layers_of(g: Graph, edges: Edges, layers: EdgePropertyMap | str) -> Layers:
    found = find_map(g, layers, "e", "layers")
    if not is_plain(found):
        raise TypeError(f"layers= needs a number or a text for each edge, not {found.value_type()}.")
    values = pd.Series(edge_values(g, edges, found))
    if found.value_type() == "string":
        values = values.mask(values == "")
    layer, _ = pd.factorize(values, use_na_sentinel=False)
    return Layers(layer, int(values.isna().sum()))


def event_layers(events: Array) -> Array:
    """Group the edges by how many ties were merged into each.

    A merged sign depends on that number. The sum of many friendly-leaning events is nearly always positive, and even
    two differ from one or three, since only they can cancel. Large numbers are rare and differ less, so they share.
    """
    doublings = np.ceil(np.log2(np.maximum(events / _COUNTED_SINGLY, 1)))
    return np.asarray(np.minimum(events, _COUNTED_SINGLY) + doublings, np.int64)


def crossed(first: Array, second: Array) -> Array:
    """Return a layer for each combination of a layer of one kind and a layer of another."""
    _, layer = np.unique(np.column_stack([first, second]), axis=0, return_inverse=True)
    return np.asarray(layer).ravel()
