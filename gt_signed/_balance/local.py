"""Where the unbalanced triangles sit."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph, VertexPropertyMap

from .._core.cautions import graph_notes
from .._core.describe import z_scores
from .._core.edges import Array, Edges
from .._core.guard import refuse_direction
from .._core.maps import Sign, edge_map, sign_map, vertex_map, vertex_names
from .._core.options import one_of, warn, whole_number
from .._core.team import Team
from .._core.text import Parts, Printable
from .._draw.network import plot_network
from .._draw.style import Axes
from .._graphlets.topology import Topology
from .._graphlets.triangles import apex_sums
from .._nulls.choose import sampler_of
from .._nulls.stp import STP

_FIGURES = {"balanced": "int64_t", "unbalanced": "int64_t", "expected": "double", "std": "double", "z": "double"}


@dataclass(frozen=True, repr=False, eq=False)
class LocalBalance(Printable):
    """What `local_balance` returns: five vertex maps, and the same five for edges.

    Attributes
    ----------
    vertex_balanced, vertex_unbalanced, edge_balanced, edge_unbalanced
        The numbers of triangles of each kind.
    vertex_expected, vertex_std, edge_expected, edge_std
        The exact mean and deviation of the *unbalanced* number under `STP`.
    vertex_z, edge_z
        Its z, so a high value marks more imbalance than the signed degrees explain. NaN where it can't vary.

    Examples
    --------
    >>> local = gs.local_balance(gs.edge_copying(100, rng=0))
    >>> list(local.surprising("vertices", 3).columns)
    ['name', 'balanced', 'unbalanced', 'expected', 'std', 'z']
    >>> ax = local.plot()
    """

    vertex_balanced: VertexPropertyMap
    vertex_unbalanced: VertexPropertyMap
    vertex_expected: VertexPropertyMap
    vertex_std: VertexPropertyMap
    vertex_z: VertexPropertyMap
    edge_balanced: EdgePropertyMap
    edge_unbalanced: EdgePropertyMap
    edge_expected: EdgePropertyMap
    edge_std: EdgePropertyMap
    edge_z: EdgePropertyMap
    _graph: Graph = field(repr=False)
    _edges: Edges = field(repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """As in `Significance`."""
        return graph_notes(self._graph, self._edges)

    def surprising(self, kind: str = "edges", n: "int | None" = 10) -> pd.DataFrame:
        """Return the `n` ``"edges"`` or ``"vertices"`` with the highest z, by name and labelled by index.

        ``n=None`` gives them all, ending with the most surprisingly balanced ones and then those that have no z.
        """
        one_of("kind", kind, ("edges", "vertices"))
        edges, names = self._edges, vertex_names(self._graph, self._edges)
        if kind == "edges":
            prefix, index = "edge", edges.edge_index
            columns = {"source": names[edges.u], "target": names[edges.v], "sign": edges.sign}
        else:
            prefix, index, columns = "vertex", edges.vertex_index, {"name": names}
        columns |= {figure: np.asarray(getattr(self, f"{prefix}_{figure}").a)[index] for figure in _FIGURES}
        table = pd.DataFrame(columns, pd.Index(index, name=prefix))
        ranked = table.sort_values("z", ascending=False, kind="stable")
        return ranked if n is None else ranked.dropna(subset="z").head(whole_number("n", n, 0))

    def suspects(self, kind: str = "edges", n: "int | None" = 10) -> pd.DataFrame:
        """Return the `n` ``"edges"`` or ``"vertices"`` that most likely cause the imbalance, as `surprising` does.

        An edge's ``gain`` is how many fewer unbalanced triangles there would be with its sign flipped, and a vertex's
        is the sum of its edges' gains above 0. Only those in an unbalanced triangle are listed. z, which breaks ties,
        favours the bystanders of an unlikely triangle over the edge that unbalances forty.
        """
        table, edges = self.surprising(kind, None), self._edges
        gain = np.array(self.edge_unbalanced.a - self.edge_balanced.a)[edges.edge_index]
        if kind == "vertices":
            gain = edges.degree(np.maximum(gain, 0)).astype(np.int64)
        table["gain"] = pd.Series(gain, edges.edge_index if kind == "edges" else edges.vertex_index)
        ranked = table[table["unbalanced"] > 0].sort_values("gain", ascending=False, kind="stable")
        return ranked if n is None else ranked.head(whole_number("n", n, 0))

    def plot(self, **options: Any) -> Axes:
        """Draw the network with vertices and edges coloured by z. The options are those of `plot_network`."""
        shown = {"vertex_values": self.vertex_z, "edge_values": self.edge_z, "label": "z of unbalanced triangles"}
        return plot_network(self._graph, sign_map(self._graph, self._edges, self._edges.negative), **shown | options)

    def _parts(self) -> Parts:
        return [*listed_suspects(self, "vertices", 5), *listed_suspects(self, "edges", 5), *self.notes]


def listed_suspects(local: LocalBalance, kind: str, n: int) -> Parts:
    table = local.suspects(kind, n).drop(columns=["expected", "std", "z"]).reset_index(drop=True)
    if table.empty:
        return ["No triangle is unbalanced."] * (kind == "edges")
    if kind == "vertices":
        return ["The vertices whose edges cause the most imbalance:", table]
    return [
        "The edges that cause the most imbalance. The gain is how many fewer unbalanced triangles a flip would leave:",
        table,
    ]


def local_balance(g: Graph, sign: Sign = None, *, blocks: Any = None, n_jobs: "int | None" = None) -> LocalBalance:
    """Count each vertex's and edge's balanced and unbalanced triangles, and compare them with `STP`, exactly.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    blocks
        As in `STP`.
    n_jobs
        Threads.

    Notes
    -----
    Counts at one vertex or edge are far from normal, and there are many of them. Use z to rank, not to test.

    Examples
    --------
    >>> g = gs.edge_copying(300, rng=0)
    >>> flipped = int(gs.local_balance(g).edge_balanced.a.argmax())
    >>> g.ep.sign.a[flipped] *= -1
    >>> int(gs.local_balance(g).edge_unbalanced.a.argmax()) == flipped
    True
    """
    refuse_direction(g, sign)
    model = sampler_of(STP(g, sign, blocks=blocks))
    edges, signs, mean = model.edges, model.edges.sign.astype(float), 1 - 2 * model.chances
    with Team(n_jobs) as team:
        triangles, observed, _ = apex_sums(edges.derived(Topology), signs, team)
        _, first, second = apex_sums(edges.derived(Topology), mean, team)
    if not triangles.any():
        warn("The graph has no triangles, so every z is NaN.")

    # Let S be balanced minus unbalanced triangles: the sum of their sign products. Each product has the variance
    # 1 - its mean squared, and two that share an edge covary by that edge's variance times their apexes' means.
    total, expected = signs * observed, mean * first
    own, shared = triangles - mean**2 * second, (1 - mean**2) * (first**2 - second)
    by_edge = _figures(triangles, total, expected, own + shared)
    # A vertex meets each of its triangles along two edges, and two of them can share only an edge at that vertex.
    halves = (edges.degree(values) / 2 for values in (triangles, total, expected, own + 2 * shared))
    by_vertex = _figures(*halves)
    return LocalBalance(
        *(vertex_map(g, edges, values, kind) for values, kind in zip(by_vertex, _FIGURES.values(), strict=True)),
        *(edge_map(g, edges, values, kind) for values, kind in zip(by_edge, _FIGURES.values(), strict=True)),
        g,  # type: ignore[call-arg]
        edges,
    )


def _figures(triangles: Array, total: Array, expected: Array, variance: Array) -> tuple[Array, ...]:
    """Turn the figures of S into those of the unbalanced count, (triangles - S) / 2."""
    unbalanced, mean, std = (triangles - total) / 2, (triangles - expected) / 2, np.sqrt(np.maximum(variance, 0)) / 2
    excess = np.where((std == 0) & np.isclose(unbalanced, mean, rtol=1e-12), 0, unbalanced - mean)
    return triangles - unbalanced, unbalanced, mean, std, z_scores(excess, std)
