"""The two null models that swap the ends of edges."""

import copy
import math
from abc import abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np
from graph_tool import EdgePropertyMap, Graph

from .._core.compat import routine
from .._core.edges import Array, Edges, Sign, add_signed_edges, empty_graph, pair_keys, unchecked, with_edges
from .._core.options import whole_number
from .._core.seeds import Rng, generator, seeded_graph_tool
from .._kernels.swaps import swap, table_for
from .base import Model

_N_ITER, _MOST_ITER = 4, 2000
_PILOT = 100_000  # Attempts.


class EdgeModel(Model):
    """A model that rewires."""

    def __init__(self, g: Graph, sign: Sign = None, *, n_iter: "int | None" = None, oriented: bool = False) -> None:
        super().__init__(g, sign)
        self._oriented, self._given = bool(oriented), n_iter is not None
        self._accepted, self._enough = min((_pilot(layer, self._oriented) for layer in self._layers()), key=_slowness)
        self._n_iter = min(self._enough, _MOST_ITER) if n_iter is None else whole_number("n_iter", n_iter, 1)

    def _settings(self) -> dict[str, Any]:
        return {"n_iter": self._n_iter, "oriented": self._oriented}

    def _resuming(self, saved: dict[str, Any]) -> Model:
        model = copy.copy(self)
        model._n_iter = self._n_iter if self._given else saved.get("n_iter", self._n_iter)
        return model

    def _notes(self) -> list[str]:
        if self._n_iter * self._accepted >= _N_ITER / 2:
            return []
        cure = f"Pass n_iter={self._enough} or more" if self._accepted else "Use a null that keeps the edges"
        return [
            f"Rewiring barely moves this graph: {self._accepted:.1%} of swaps are accepted, and n_iter is "
            f"{self._n_iter}. The samples resemble the observed graph, which hides real effects. {cure}."
        ]

    def _layers(self) -> list[Edges]:
        """Return the sets of edges that swap among themselves."""
        return [self._edges]

    @abstractmethod
    def _rewired(self, rng: np.random.Generator) -> Edges: ...

    def sample(self, rng: Rng = None) -> tuple[Graph, EdgePropertyMap]:
        """Return a new graph, with the same vertices and copies of their properties, and its ``ep.sign``."""
        edges = self._rewired(generator(rng))
        graph = with_edges(self._graph, edges)
        graph.gp["overlaps"] = graph.new_gp("int64_t", self._edges.m - edges.m)
        return graph, graph.ep["sign"]


class Rewire(EdgeModel):
    """The null model that swaps the ends of edges, each edge carrying its sign along.

    It keeps every vertex's degree and the two sign totals.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    n_iter
        Swaps to try for each edge. One that would make a loop or a repeat is refused. The default is 4, and
        more on a dense graph, where a pilot run finds that most are refused. Too few get a note in the result.
    oriented
        Take the paper's swap literally: A→B, C→D become A→D, C→B, and no edge is turned round. That also keeps how
        often each vertex is an edge's source, so the result depends on how the edges were written down.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> h, sign = gs.Rewire(g).sample(rng=1)
    >>> bool((h.degree_property_map("total").a == g.degree_property_map("total").a).all())
    True
    """

    _name = "rewire"

    def _rewired(self, rng: np.random.Generator) -> Edges:
        return _swapped(self._edges, self._n_iter, self._oriented, rng)


class SignedRewire(EdgeModel):
    """The null model that swaps the ends of edges within each sign. It takes the options of `Rewire`.

    It keeps every vertex's signed degrees, but for overlaps: a pair that ends up with both signs becomes one edge of
    random sign. A sample counts those in ``gp.overlaps``, and a `Significance` in ``overlaps``.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> h, sign = gs.SignedRewire(g).sample(rng=1)
    >>> h.num_edges() + h.gp.overlaps == g.num_edges()
    True
    """

    _name = "signed_rewire"

    def _layers(self) -> list[Edges]:
        return [_subset(self._edges, part) for part in (~self._edges.negative, self._edges.negative)]

    def _rewired(self, rng: np.random.Generator) -> Edges:
        edges = self._edges
        plus, minus = (_swapped(layer, self._n_iter, self._oriented, rng) for layer in self._layers())
        keys = pair_keys(plus.u, plus.v, edges.n), pair_keys(minus.u, minus.v, edges.n)
        _, in_plus, in_minus = np.intersect1d(*keys, assume_unique=True, return_indices=True)
        keep = np.ones(edges.m, bool)
        keep[np.where(rng.random(len(in_plus)) < 0.5, in_plus, plus.m + in_minus)] = False
        u, v = np.concatenate([plus.u, minus.u]), np.concatenate([plus.v, minus.v])
        return _subset(replace(edges, u=u, v=v, negative=np.arange(edges.m) >= plus.m), keep)


def _subset(edges: Edges, keep: Array) -> Edges:
    return Edges(edges.u[keep], edges.v[keep], edges.negative[keep], edges.vertex_index, np.arange(keep.sum()))


def _pilot(edges: Edges, oriented: bool) -> tuple[float, int]:
    """Return the share of swaps among four vertices that a seeded run accepts, and the `n_iter` that this calls for.

    The attempts of a sample are fixed beforehand. Stopping at a count of accepted swaps would favour the graphs that
    allow many.
    """
    if edges.m < 2:
        return 1.0, _N_ITER
    picks = np.random.default_rng(0).integers(2 * edges.m, size=(2, _PILOT)) | oriented
    accepted, apart = swap(_ends(edges), table_for(edges.u, edges.v, False), False, *picks)
    share = accepted / apart if apart else 1.0
    return share, math.ceil(_N_ITER * _PILOT / accepted) if 0 < share < 0.5 else _N_ITER


def _slowness(pilot: tuple[float, int]) -> tuple[int, float]:
    return -pilot[1], pilot[0]


def _ends(edges: Edges) -> Array:
    return np.column_stack([edges.u, edges.v]).astype(np.int32).ravel()


def _swapped(edges: Edges, n_iter: int, oriented: bool, rng: np.random.Generator) -> Edges:
    if edges.m < 2:
        return edges
    if oriented:  # graph-tool can't do this: on a directed graph it takes a->b beside b->a for two different edges.
        ends, table = _ends(edges), table_for(edges.u, edges.v, False)
        for _ in range(n_iter):
            swap(ends, table, False, 2 * rng.permutation(edges.m) + 1, 2 * rng.integers(edges.m, size=edges.m) + 1)
        return replace(edges, v=ends[1::2].astype(np.int64))
    g = add_signed_edges(empty_graph(edges.n), edges.u, edges.v, edges.negative)
    with seeded_graph_tool(rng):
        routine("random_rewire")(g, model="configuration", n_iter=n_iter, parallel_edges=False, self_loops=False)
    return replace(unchecked(g, None)[0], vertex_index=edges.vertex_index)
