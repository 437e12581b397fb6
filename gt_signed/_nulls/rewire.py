"""The two null models that swap the ends of edges."""

from dataclasses import replace

import numpy as np

from .._core.edges import Array, Edges, add_signed_edges, empty_graph, pair_keys, unchecked
from .._core.seeds import seeded_graph_tool
from .._kernels.swaps import swap_heads
from .base import EdgeModel


class Rewire(EdgeModel):
    """The null model that swaps the ends of edges, each edge carrying its sign along.

    It keeps every vertex's degree and the two sign totals.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    n_iter
        Swaps to try for each edge. One that would make a loop or a repeat is refused.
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

    def _rewired(self, rng: np.random.Generator) -> Edges:
        edges = self._edges
        plus, minus = (
            _swapped(_subset(edges, part), self._n_iter, self._oriented, rng)
            for part in (~edges.negative, edges.negative)
        )
        keys = pair_keys(plus.u, plus.v, edges.n), pair_keys(minus.u, minus.v, edges.n)
        _, in_plus, in_minus = np.intersect1d(*keys, assume_unique=True, return_indices=True)
        keep = np.ones(edges.m, bool)
        keep[np.where(rng.random(len(in_plus)) < 0.5, in_plus, plus.m + in_minus)] = False
        u, v = np.concatenate([plus.u, minus.u]), np.concatenate([plus.v, minus.v])
        return _subset(replace(edges, u=u, v=v, negative=np.arange(edges.m) >= plus.m), keep)


def _subset(edges: Edges, keep: Array) -> Edges:
    return Edges(edges.u[keep], edges.v[keep], edges.negative[keep], edges.vertex_index, np.arange(keep.sum()))


def _swapped(edges: Edges, n_iter: int, oriented: bool, rng: np.random.Generator) -> Edges:
    from graph_tool import generation

    if edges.m < 2:
        return edges
    if oriented:
        heads = edges.v.copy()
        for _ in range(n_iter):
            swap_heads(edges.u, heads, rng.permutation(edges.m), rng.integers(edges.m, size=edges.m))
        return replace(edges, v=heads)
    g = add_signed_edges(empty_graph(edges.n), edges.u, edges.v, edges.negative)
    with seeded_graph_tool(rng):
        generation.random_rewire(g, model="configuration", n_iter=n_iter, parallel_edges=False, self_loops=False)
    return replace(unchecked(g, None)[0], vertex_index=edges.vertex_index)
