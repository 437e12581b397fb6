"""A graph as plain arrays."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from .sparse import from_entries

Array: TypeAlias = NDArray[Any]
Result = TypeVar("Result")


@dataclass(frozen=True)
class Edges:
    """The visible part of a graph: vertices renumbered from 0, and edges in the order of their indices."""

    u: Array
    v: Array
    negative: Array
    vertex_index: Array  # graph-tool's index of each vertex...
    edge_index: Array  # ...and of each edge.
    directed: bool = False
    weight: "Array | None" = None  # Signed, for the analyses that were asked to use sizes.
    known: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def n(self) -> int:
        return len(self.vertex_index)

    @property
    def m(self) -> int:
        return len(self.u)

    @property
    def sign(self) -> Array:
        return np.where(self.negative, -1, 1)

    @property
    def values(self) -> Array:
        """The weights, or else the signs."""
        return self.sign.astype(float) if self.weight is None else self.weight

    @property
    def relative(self) -> Array:
        """The values in the unit of their mean size."""
        values = self.values / np.abs(self.values).max(initial=0)  # Equal sizes then become exactly 1.
        return values / np.abs(values).mean() if self.m else values

    def subset(self, keep: Array) -> "Edges":
        """Return some of the edges, on the same vertices."""
        parts = {name: getattr(self, name) for name in ("u", "v", "negative", "edge_index", "weight")}
        return replace(self, **{name: part[keep] for name, part in parts.items() if part is not None})

    def degree(self, weight: "Array | None" = None) -> Array:
        """Return each vertex's number of edges, or the sum of their weights as floats."""
        return np.bincount(self.u, weight, self.n) + np.bincount(self.v, weight, self.n)

    def matrix(self, values: Array) -> csr_array:
        """Return the symmetric matrix that holds a value for each edge."""
        rows = np.concatenate([self.u, self.v])
        columns = np.concatenate([self.v, self.u])
        return from_entries(np.concatenate([values, values]), rows, columns, (self.n, self.n))

    def derived(self, make: "Callable[[Edges], Result]") -> Result:
        """Return ``make(self)``, which must not depend on the signs, and keep it for the next call."""
        if make not in self.known:
            self.known[make] = make(self)
        return self.known[make]

    def share_known(self, other: "Edges") -> None:
        """Share what has been `derived` with other edges, if they differ in nothing but their signs."""
        same = (self.n, self.directed) == (other.n, other.directed)
        if same and np.array_equal(self.u, other.u) and np.array_equal(self.v, other.v):
            object.__setattr__(self, "known", other.known)

    def fingerprint(self) -> str:
        weights = [] if self.weight is None else [self.weight.view(np.int64)]
        return digest(np.array([self.n] + [1] * self.directed), self.u, self.v, self.negative, *weights)


def digest(*arrays: Array) -> str:
    """Return a hash of integer arrays that is the same on every machine. Checkpoints hold it, so it must not change."""
    state = hashlib.sha256()
    for array in arrays:
        state.update(array.astype("<i8").tobytes())
    return state.hexdigest()


def pair_keys(a: Array, b: Array, size: int) -> Array:
    """Return one number for each unordered pair of numbers below `size`."""
    return np.minimum(a, b).astype(np.int64) * size + np.maximum(a, b)


def components(n: int, u: Array, v: Array, *, strong: bool = False) -> Array:
    """Return each vertex's component. With `strong`, edges are arcs from u to v."""
    if len(u) == 0:
        return np.arange(n)
    links = coo_array((np.ones(len(u)), (u.astype(np.int32), v.astype(np.int32))), shape=(n, n))
    links.has_canonical_format = True  # This spares a sort. Neither order nor repeats matter.
    return np.asarray(connected_components(links.tocsr(), connection="strong" if strong else "weak")[1])
