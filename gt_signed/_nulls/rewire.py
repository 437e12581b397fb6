"""The two null models that swap the ends of edges."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from graph_tool import Graph

from .._core.compat import routine
from .._core.edges import Array, Edges, pair_keys
from .._core.guard import checked, unchecked
from .._core.maps import Sign, add_signed_edges, empty_graph, with_edges
from .._core.options import one_of, whole_number
from .._core.seeds import seeded_graph_tool
from .._core.team import Team
from .base import Model, Sample, Sampler
from .swaps import swap, table_for

ENGINES = ("graph_tool", "compiled")
_N_ITER, _MOST_ITER = 4, 2000
_PILOT = 100_000  # Attempts.


@dataclass(frozen=True)
class _Rewiring(Sampler):
    """With `merges`, each sign swaps on its own."""

    accepted: float  # The share of swaps that the pilot accepted...
    enough: int  # ...and the `n_iter` that this calls for.
    given: bool  # Whether the user chose `n_iter`.

    def resuming(self, saved: dict[str, Any]) -> Sampler:
        n_iter = (self.options if self.given else self.options | saved)["n_iter"]
        cure = f"Pass n_iter={self.enough} or more" if self.accepted else "Use a null that keeps the edges"
        notes = (
            f"Rewiring barely moves this graph: {self.accepted:.1%} of swaps are accepted, and n_iter is {n_iter}. "
            f"The samples resemble the observed graph, which hides real effects. {cure}.",
        ) * (n_iter * self.accepted < _N_ITER / 2)
        return replace(self, options=self.options | {"n_iter": n_iter}, notes=notes)

    @property
    def shortcut(self) -> "str | None":
        compiled = self.options["oriented"] or "engine" in self.options
        return None if compiled else f'null={"Signed" * self.merges}Rewire(g, engine="compiled") (--engine compiled)'

    def arrays(self, rng: np.random.Generator) -> Edges:
        layers = [_swapped(layer, rng, **self.options) for layer in _layers(self.edges, self.merges)]
        return _merged(layers[0], layers[1], rng) if self.merges else layers[0]

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        graph = with_edges(self.graph, self.arrays(rng))
        graph.gp["overlaps"] = graph.new_gp("int64_t", self.edges.m - graph.num_edges())
        return lambda _: (graph, graph.ep["sign"])


class _EdgeModel(Model):
    _by_sign: ClassVar[bool] = False

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        n_iter: "int | None" = None,
        oriented: bool = False,
        engine: str = "graph_tool",
    ) -> None:
        one_of("engine", engine, ENGINES)
        edges, oriented = checked(g, sign, None), bool(oriented)
        if oriented and edges.directed:
            raise ValueError("Swaps never turn an arc round, so oriented= is for undirected graphs. Leave it out.")
        pilots = (_pilot(layer, oriented) for layer in _layers(edges, self._by_sign))
        accepted, enough = min(pilots, key=lambda pilot: (-pilot[1], pilot[0]))
        attempts = min(enough, _MOST_ITER) if n_iter is None else whole_number("n_iter", n_iter, 1)
        label = "signed_" * self._by_sign + "rewire"
        options: dict[str, Any] = {"n_iter": attempts, "oriented": oriented}
        options |= {"engine": engine} if engine != ENGINES[0] and not oriented else {}
        pilot = accepted, enough, n_iter is not None
        self._sampler = _Rewiring(g, edges, label + "_oriented" * oriented, options, (), *pilot, merges=self._by_sign)


class Rewire(_EdgeModel):
    """The null model that swaps the ends of edges, each edge carrying its sign along.

    It keeps every vertex's degree, or in- and out-degree, and the two sign totals. It does not keep mutual pairs.

    Parameters
    ----------
    g, sign
        A simple graph and its signs.
    n_iter
        Swaps to try for each edge. One that would make a loop or a repeat is refused. The default is 4, and
        more on a dense graph, where a pilot run finds that most are refused. Too few get a note in the result.
    oriented
        Take the paper's swap literally: A→B, C→D become A→D, C→B, and no edge is turned round. That also keeps how
        often each vertex is an edge's source, so the result depends on how the edges were written down.
    engine
        ``"graph_tool"`` swaps with `random_rewire`. ``"compiled"`` draws from the same distribution several times
        faster, so a seed gives other samples. Oriented swaps are always compiled.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> h, sign = gs.Rewire(g).sample(rng=1)
    >>> bool((h.degree_property_map("total").a == g.degree_property_map("total").a).all())
    True
    """


class SignedRewire(_EdgeModel):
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

    _by_sign = True


def _layers(edges: Edges, by_sign: bool) -> list[Edges]:
    """Return the sets of edges that swap among themselves."""
    return [edges.subset(~edges.negative), edges.subset(edges.negative)] if by_sign else [edges]


def _merged(plus: Edges, minus: Edges, rng: np.random.Generator) -> Edges:
    keys = (e.u * e.n + e.v if e.directed else pair_keys(e.u, e.v, e.n) for e in (plus, minus))
    _, in_plus, in_minus = np.intersect1d(*keys, assume_unique=True, return_indices=True)  # type: ignore[call-overload]
    keep = np.ones(plus.m + minus.m, bool)
    keep[np.where(rng.random(len(in_plus)) < 0.5, in_plus, plus.m + in_minus)] = False
    index = np.arange(len(keep))
    u, v = np.concatenate([plus.u, minus.u]), np.concatenate([plus.v, minus.v])
    return replace(plus, u=u, v=v, negative=index >= plus.m, edge_index=index).subset(keep)


def _pilot(edges: Edges, oriented: bool) -> tuple[float, int]:
    """Return the share of swaps among four vertices that a seeded run accepts, and the `n_iter` that this calls for.

    The attempts of a sample are fixed beforehand. Stopping at a count of accepted swaps would favour the graphs that
    allow many.
    """
    if edges.m < 2:
        return 1.0, _N_ITER
    picks = np.random.default_rng(0).integers(2 * edges.m, size=(2, _PILOT)) | (oriented or edges.directed)
    accepted, apart = swap(_ends(edges), table_for(edges.u, edges.v, edges.directed), edges.directed, *picks)
    share = accepted / apart if apart else 1.0
    return share, math.ceil(_N_ITER * _PILOT / accepted) if 0 < share < 0.5 else _N_ITER


def _ends(edges: Edges) -> Array:
    return np.column_stack([edges.u, edges.v]).astype(np.int32).ravel()


def _swapped(edges: Edges, rng: np.random.Generator, n_iter: int, oriented: bool, engine: str = ENGINES[0]) -> Edges:
    if edges.m < 2:
        return edges
    # graph-tool can't do oriented swaps: on a directed graph it takes a->b beside b->a for two different edges.
    if oriented or engine == "compiled":
        ends, table = _ends(edges), table_for(edges.u, edges.v, edges.directed)
        for _ in range(n_iter):
            picks = 2 * np.array([rng.permutation(edges.m), rng.integers(edges.m, size=edges.m)])
            # Either end of both edges may move. Were it always the second, a sign would stay with the first.
            picks += 1 if oriented or edges.directed else rng.integers(2, size=picks.shape, dtype=np.int8)
            swap(ends, table, edges.directed, *picks)
        return replace(edges, u=ends[::2].astype(np.int64), v=ends[1::2].astype(np.int64))
    g = add_signed_edges(empty_graph(edges.n, edges.directed), edges.u, edges.v, edges.negative)
    with seeded_graph_tool(rng):
        routine("random_rewire")(g, model="configuration", n_iter=n_iter, parallel_edges=False, self_loops=False)
    return replace(unchecked(g, None)[0], vertex_index=edges.vertex_index)
