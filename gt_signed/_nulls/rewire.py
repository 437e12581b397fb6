"""The two null models that swap the ends of edges."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

import numpy as np
from graph_tool import Graph

from .._base.notes import Note
from .._base.options import one_of, whole_number
from .._graph.compat import routine
from .._graph.edges import Edges
from .._graph.generator import seeded_graph_tool
from .._graph.guard import checked, unchecked
from .._graph.maps import Sign, add_signed_edges, empty_graph, with_edges
from .._numerics.arrays import Array, pair_keys
from .._numerics.team import Team
from .base import Model, Options, Sample, Sampler
from .swaps import swap, table_for
from .traits import Traits

ENGINES = ("graph_tool", "compiled")

_USUAL_N_ITER = 4  # Attempts for each edge, as in the paper.
_MOST_N_ITER = 2000
_PILOT_ATTEMPTS = 100_000

_REWIRE = Traits(label="rewire", model="Rewire", keeps="the degrees")
_SIGNED_REWIRE = Traits(label="signed_rewire", model="SignedRewire", keeps="the degrees", keeps_signed_degrees=True)


class _Pilot(NamedTuple):
    """What a short, seeded run of swaps found."""

    accepted: float  # The share of swaps that were accepted.
    enough: int  # The `n_iter` that this calls for.


@dataclass(frozen=True, kw_only=True)
class _Rewiring(Sampler):
    """The sampler of both models. With `merges`, each sign swaps on its own, and the two are merged afterwards."""

    pilot: _Pilot
    user_chose_n_iter: bool

    @property
    def _is_compiled(self) -> bool:
        # graph-tool can't do oriented swaps: on a directed graph it takes a->b beside b->a for two different edges.
        return bool(self.options["oriented"]) or self.options.get("engine") == "compiled"

    def resuming(self, saved: Options) -> Sampler:
        options = dict(self.options)
        if not self.user_chose_n_iter and "n_iter" in saved:
            options["n_iter"] = saved["n_iter"]
        return replace(self, options=options, notes=_movement_notes(self.pilot, int(options["n_iter"])))

    @property
    def shortcut(self) -> str | None:
        if self._is_compiled:
            return None
        return f'null={self.traits.model}(g, engine="compiled") (--engine compiled)'

    def arrays(self, rng: np.random.Generator) -> Edges:
        if self.merges:
            positive, negative = _by_sign(self.edges)
            return _merged(self._swapped(positive, rng), self._swapped(negative, rng), rng)
        sample = self._swapped(self.edges, rng)
        if sample.directed:
            # A swap of arcs moves only one end, so a sign would stay with the other end for ever. The sample would
            # then keep signed out-degrees or signed in-degrees, depending on the engine.
            sample = replace(sample, negative=rng.permutation(sample.negative))
        return sample

    def _swapped(self, edges: Edges, rng: np.random.Generator) -> Edges:
        if edges.m < 2:
            return edges
        n_iter = int(self.options["n_iter"])
        if self._is_compiled:
            return _swapped_by_kernel(edges, rng, n_iter, bool(self.options["oriented"]))
        return _swapped_by_graph_tool(edges, rng, n_iter)

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        graph = with_edges(self.graph, self.arrays(rng))
        graph.gp["overlaps"] = graph.new_gp("int64_t", self.edges.m - graph.num_edges())
        return lambda _: (graph, graph.ep["sign"])


class _EdgeModel(Model):
    _within_signs: ClassVar[bool]

    def __init__(
        self,
        g: Graph,
        sign: Sign = None,
        *,
        n_iter: int | None = None,
        oriented: bool = False,
        engine: str = "graph_tool",
    ) -> None:
        one_of("engine", engine, ENGINES)
        edges = checked(g, sign, None)
        oriented = bool(oriented)
        if oriented and edges.directed:
            raise ValueError("Swaps never turn an arc round, so oriented= is for undirected graphs. Leave it out.")

        swapping_sets = _by_sign(edges) if self._within_signs else (edges,)
        pilots = [_run_pilot(some, oriented) for some in swapping_sets]
        slowest = max(pilots, key=lambda pilot: (pilot.enough, -pilot.accepted))
        attempts = min(slowest.enough, _MOST_N_ITER) if n_iter is None else whole_number("n_iter", n_iter, 1)

        options: Options = {"n_iter": attempts, "oriented": oriented}
        if engine == "compiled" and not oriented:
            options["engine"] = engine
        if edges.directed and not self._within_signs:
            options["signs"] = "shuffled"  # A checkpoint without this has samples of another null, and is refused.
        usual_kind, oriented_kind = self._kinds
        self._sampler = _Rewiring(
            graph=g,
            edges=edges,
            traits=oriented_kind if oriented else usual_kind,
            options=options,
            merges=self._within_signs,
            pilot=slowest,
            user_chose_n_iter=n_iter is not None,
        )


class Rewire(_EdgeModel):
    """The null model that swaps the ends of edges.

    It keeps every vertex's degree, or its in-degree and out-degree, and the two sign totals. It keeps neither signed
    degrees nor mutual pairs. An undirected edge carries its sign along, and the signs of arcs are shuffled afterwards.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    n_iter : int, optional
        Swaps to try for each edge. One that would make a loop or a repeat is refused. The default is 4, and
        more on a dense graph, where a pilot run finds that most are refused. Too few get a note in the result.
    oriented : bool
        Take the paper's swap literally: A→B, C→D become A→D, C→B, and no edge is turned round. That also keeps how
        often each vertex is the source of a positive and of a negative edge, so the result depends on how the edges
        were written down.
    engine : {"graph_tool", "compiled"}
        ``"graph_tool"`` swaps with `random_rewire`. ``"compiled"`` draws from the same distribution several times
        faster, so a seed gives other samples. Oriented swaps are always compiled.

    See Also
    --------
    SignedRewire : Swaps within each sign.
    ExactSTP : Keeps the edges where they are.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> h, sign = gs.Rewire(g).sample(rng=1)
    >>> bool((h.degree_property_map("total").a == g.degree_property_map("total").a).all())
    True
    """

    _kinds = (_REWIRE, replace(_REWIRE, label="rewire_oriented"))
    _within_signs = False


class SignedRewire(_EdgeModel):
    """The null model that swaps the ends of edges within each sign.

    It keeps every vertex's signed degrees, but for overlaps: a pair that ends up with both signs becomes one edge of
    random sign. A sample counts those in ``gp.overlaps``, and a `Significance` in ``overlaps``.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    n_iter : int, optional
        As in `Rewire`.
    oriented : bool
        As in `Rewire`.
    engine : {"graph_tool", "compiled"}
        As in `Rewire`.

    See Also
    --------
    Rewire : Swaps edges of either sign with each other.
    ExactSTP : Keeps the signed degrees and the edges too.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> h, sign = gs.SignedRewire(g).sample(rng=1)
    >>> h.num_edges() + h.gp.overlaps == g.num_edges()
    True
    """

    _kinds = (_SIGNED_REWIRE, replace(_SIGNED_REWIRE, label="signed_rewire_oriented"))
    _within_signs = True


def _by_sign(edges: Edges) -> tuple[Edges, Edges]:
    return edges.subset(~edges.negative), edges.subset(edges.negative)


def _pair_keys(edges: Edges) -> Array:
    if edges.directed:
        return np.asarray(edges.u * edges.n + edges.v)
    return pair_keys(edges.u, edges.v, edges.n)


def _merged(positive: Edges, negative: Edges, rng: np.random.Generator) -> Edges:
    """Put the two signs together. Where both have the same pair, a coin decides which edge is dropped."""
    _, in_positive, in_negative = np.intersect1d(
        _pair_keys(positive), _pair_keys(negative), assume_unique=True, return_indices=True
    )
    drop_positive = rng.random(len(in_positive)) < 0.5
    index = np.arange(positive.m + negative.m)
    keep = np.ones(len(index), bool)
    keep[np.where(drop_positive, in_positive, positive.m + in_negative)] = False
    both = replace(
        positive,
        u=np.concatenate([positive.u, negative.u]),
        v=np.concatenate([positive.v, negative.v]),
        negative=index >= positive.m,
        edge_index=index,
    )
    return both.subset(keep)


def _run_pilot(edges: Edges, oriented: bool) -> _Pilot:
    """Try some swaps, to learn how many attempts a sample needs.

    The attempts of a sample are fixed beforehand. Stopping at a count of accepted swaps would favour the graphs that
    allow many.
    """
    if edges.m < 2:
        return _Pilot(1.0, _USUAL_N_ITER)
    picks = np.random.default_rng(0).integers(2 * edges.m, size=(2, _PILOT_ATTEMPTS))
    if oriented or edges.directed:
        picks |= 1  # Only second ends move.
    table = table_for(edges.u, edges.v, edges.directed)
    n_accepted, n_on_four_vertices = swap(_ends(edges), table, edges.directed, picks[0], picks[1])
    share = n_accepted / n_on_four_vertices if n_on_four_vertices else 1.0
    if 0 < share < 0.5:
        return _Pilot(share, math.ceil(_USUAL_N_ITER * _PILOT_ATTEMPTS / n_accepted))
    return _Pilot(share, _USUAL_N_ITER)


def _movement_notes(pilot: _Pilot, n_iter: int) -> tuple[Note, ...]:
    if n_iter * pilot.accepted >= _USUAL_N_ITER / 2:
        return ()
    cure = f"Pass n_iter={pilot.enough} or more" if pilot.accepted else "Use a null that keeps the edges"
    text = (
        f"Rewiring barely moves this graph: {pilot.accepted:.1%} of swaps are accepted, and n_iter is {n_iter}. "
        f"The samples resemble the observed graph, which hides real effects. {cure}."
    )
    return (Note("barely_rewired", text),)


def _ends(edges: Edges) -> Array:
    """Return the ends as `swap` takes them: edge e has its first end at 2e, and its second at 2e + 1."""
    return np.column_stack([edges.u, edges.v]).astype(np.int32).ravel()


def _swapped_by_kernel(edges: Edges, rng: np.random.Generator, n_iter: int, oriented: bool) -> Edges:
    ends = _ends(edges)
    table = table_for(edges.u, edges.v, edges.directed)
    for _ in range(n_iter):
        each_edge = rng.permutation(edges.m)
        partner = rng.integers(edges.m, size=edges.m)
        picks = 2 * np.array([each_edge, partner])
        if oriented or edges.directed:
            picks += 1  # Only second ends move.
        else:
            # Either end of both edges may move. Were it always the second, a sign would stay with the first.
            picks += rng.integers(2, size=picks.shape, dtype=np.int8)
        swap(ends, table, edges.directed, picks[0], picks[1])
    return replace(edges, u=ends[::2].astype(np.int64), v=ends[1::2].astype(np.int64))


def _swapped_by_graph_tool(edges: Edges, rng: np.random.Generator, n_iter: int) -> Edges:
    g = add_signed_edges(empty_graph(edges.n, edges.directed), edges.u, edges.v, edges.negative)
    with seeded_graph_tool(rng):
        routine("random_rewire")(g, model="configuration", n_iter=n_iter, parallel_edges=False, self_loops=False)
    swapped, _ = unchecked(g, None)
    return replace(swapped, vertex_index=edges.vertex_index)
