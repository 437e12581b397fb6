"""Layers: groups of edges, such as periods, within which a null model keeps the signed degrees."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._numerics.arrays import Array, digest
from .edges import Edges
from .maps import edge_values, find_map, is_plain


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


def crossed(first: Array, second: Array) -> Array:
    """Return a layer for each combination of a layer of one kind and a layer of another."""
    _, layer = np.unique(np.column_stack([first, second]), axis=0, return_inverse=True)
    return np.asarray(layer).ravel()
