"""Where the unbalanced triangles sit."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph, VertexPropertyMap

from .._base.options import one_of, warn, whole_number
from .._base.text import Parts, Printable
from .._draw.network import plot_network
from .._draw.style import Axes
from .._graph.cautions import graph_notes
from .._graph.edges import Edges
from .._graph.guard import refuse_direction
from .._graph.maps import Sign, edge_map, sign_map, vertex_map, vertex_names
from .._graph.pickling import HoldsMaps
from .._graph.threads import team_for
from .._nulls.stp import STP, fitted_chances
from .._numerics.arrays import Array
from .local_counts import Figures, strong_counts, weak_counts

if TYPE_CHECKING:
    from graph_tool.inference import BlockState, NestedBlockState

_Blocks: TypeAlias = "VertexPropertyMap | str | pd.Series | Mapping[Hashable, Hashable] | BlockState | NestedBlockState"

_PRINTED_SUSPECTS = 5
_STRONG_RULE = "By the strong rule, which is used here, a triangle is unbalanced if it has one or three negative edges."
_WEAK_RULE = "By the weak rule, which is used here, a triangle is unbalanced if it has exactly one negative edge."


@dataclass(frozen=True, repr=False, eq=False)
class LocalBalance(Printable, HoldsMaps):
    """What `local_balance` returns: five vertex maps, and the same five for edges.

    Attributes
    ----------
    vertex_balanced, vertex_unbalanced : VertexPropertyMap
        The numbers of balanced and of unbalanced triangles that hold the vertex.
    vertex_expected, vertex_std : VertexPropertyMap
        The exact mean and standard deviation of the *unbalanced* number under `STP`.
    vertex_z : VertexPropertyMap
        The z of the unbalanced number. A high value marks more imbalance than the signed degrees explain. It is NaN
        where the number can't vary.
    edge_balanced, edge_unbalanced, edge_expected, edge_std, edge_z : EdgePropertyMap
        The same for the triangles that hold the edge.
    weak : bool
        Whether the weak rule was used, by which three negative edges make a balanced triangle.

    See Also
    --------
    local_balance : Makes this result.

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
    weak: bool = False
    # The strong rule can do without this, because there it equals the balanced count.
    _unbalanced_if_flipped: Array | None = field(default=None, repr=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """Cautions about the graph, as in `Significance`."""
        return graph_notes(self._graph, self._edges)

    def surprising(self, kind: str = "edges", n: int | None = 10) -> pd.DataFrame:
        """List the edges or vertices with the highest z.

        Parameters
        ----------
        kind : {"edges", "vertices"}
            What to list.
        n : int or None
            How many to list. None gives them all, ending with the most surprisingly balanced ones and then those
            that have no z.

        Returns
        -------
        pandas.DataFrame
            The names and the five figures. Rows are labelled by graph-tool's index of the edge or vertex.
        """
        one_of("kind", kind, ("edges", "vertices"))
        table = self._edge_table() if kind == "edges" else self._vertex_table()
        ranked = table.sort_values("z", ascending=False, kind="stable")
        if n is None:
            return ranked
        return ranked.dropna(subset="z").head(whole_number("n", n, 0))

    def suspects(self, kind: str = "edges", n: int | None = 10) -> pd.DataFrame:
        """List the edges or vertices that most likely cause the imbalance.

        An edge's *gain* is how many fewer unbalanced triangles there would be with its sign flipped. A vertex's gain
        is the sum of those gains of its edges that are above 0. The list is ordered by gain, and z only breaks ties,
        because z favours the bystanders of one unlikely triangle over the edge that unbalances forty.

        Parameters
        ----------
        kind : {"edges", "vertices"}
            What to list.
        n : int or None
            How many to list. None gives all that lie in an unbalanced triangle. No others are ever listed.

        Returns
        -------
        pandas.DataFrame
            The columns of `surprising`, and ``gain``.
        """
        table = self.surprising(kind, None)
        edges = self._edges
        edge_gains = self._edge_gains()
        if kind == "edges":
            table["gain"] = pd.Series(edge_gains, edges.edge_index)
        else:
            vertex_gains = edges.degree(np.maximum(edge_gains, 0)).astype(np.int64)
            table["gain"] = pd.Series(vertex_gains, edges.vertex_index)

        ranked = table[table["unbalanced"] > 0].sort_values("gain", ascending=False, kind="stable")
        if n is None:
            return ranked
        return ranked.head(whole_number("n", n, 0))

    def plot(self, **options: Any) -> Axes:
        """Draw the network with vertices and edges coloured by z.

        Parameters
        ----------
        **options : dict
            Passed on to `plot_network`.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.
        """
        options.setdefault("vertex_values", self.vertex_z)
        options.setdefault("edge_values", self.edge_z)
        options.setdefault("label", "z of unbalanced triangles")
        signs = sign_map(self._graph, self._edges, self._edges.negative)
        return plot_network(self._graph, signs, **options)

    def _edge_table(self) -> pd.DataFrame:
        edges = self._edges
        names = vertex_names(self._graph, edges)
        labels = {"source": names[edges.u], "target": names[edges.v], "sign": edges.sign}
        return self._table("edge", edges.edge_index, labels)

    def _vertex_table(self) -> pd.DataFrame:
        names = vertex_names(self._graph, self._edges)
        return self._table("vertex", self._edges.vertex_index, {"name": names})

    def _table(self, prefix: str, index: Array, labels: dict[str, Array]) -> pd.DataFrame:
        """Return the `labels`, followed by a column for each of the five maps whose names start with `prefix`."""
        columns = dict(labels)
        for figure in Figures._fields:
            values = getattr(self, f"{prefix}_{figure}")
            columns[figure] = np.asarray(values.a)[index]
        return pd.DataFrame(columns, pd.Index(index, name=prefix))

    def _edge_gains(self) -> Array:
        index = self._edges.edge_index
        before = np.asarray(self.edge_unbalanced.a)[index]
        after = self._unbalanced_if_flipped
        if after is None:
            after = np.asarray(self.edge_balanced.a)[index]
        return before - after

    def _parts(self) -> Parts:
        return [
            _WEAK_RULE if self.weak else _STRONG_RULE,
            *listed_suspects(self, "vertices", _PRINTED_SUSPECTS),
            *listed_suspects(self, "edges", _PRINTED_SUSPECTS),
            *self.notes,
        ]


def listed_suspects(local: LocalBalance, kind: str, n: int) -> Parts:
    """Return a heading and a short table of suspects, for printing."""
    table = local.suspects(kind, n).drop(columns=["expected", "std", "z"]).reset_index(drop=True)
    if kind == "vertices":
        # If there is nothing to list, the list of edges that follows says so.
        return [] if table.empty else ["The vertices whose edges cause the most imbalance:", table]
    if table.empty:
        return ["No triangle is unbalanced."]
    return [
        "The edges that cause the most imbalance. The gain is how many fewer unbalanced triangles a flip would leave:",
        table,
    ]


def local_balance(
    g: Graph, sign: Sign = None, *, weak: bool = False, blocks: "_Blocks | None" = None, n_jobs: int | None = None
) -> LocalBalance:
    """Count each vertex's and edge's balanced and unbalanced triangles, and compare them with `STP`, exactly.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        The signs, by default ``g.ep.sign``.
    weak : bool
        By default a triangle is unbalanced if it has one or three negative edges. With `weak`, it is unbalanced only
        if it has exactly one. Use that where there are more than two camps, since three members of different camps
        are rightly all foes.
    blocks : VertexPropertyMap, str, pandas.Series, dict or block state, optional
        Groups of vertices that the null model respects, as in `STP`.
    n_jobs : int, optional
        The number of threads.

    Returns
    -------
    LocalBalance
        The counts, and the mean, deviation and z of the unbalanced count, as property maps.

    See Also
    --------
    triangle_balance : The share of balanced triangles in the whole graph.
    frustration : The fewest edges that stand against a split into camps.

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
    edges, chance_negative = fitted_chances(STP(g, sign, blocks=blocks))
    count_triangles = weak_counts if weak else strong_counts
    with team_for(n_jobs) as team:
        by_vertex, by_edge, unbalanced_if_flipped = count_triangles(edges, chance_negative, team)
    if not (by_edge.balanced + by_edge.unbalanced).any():
        warn("The graph has no triangles, so every z is NaN.")

    return LocalBalance(
        vertex_balanced=vertex_map(g, edges, by_vertex.balanced, "int64_t"),
        vertex_unbalanced=vertex_map(g, edges, by_vertex.unbalanced, "int64_t"),
        vertex_expected=vertex_map(g, edges, by_vertex.expected, "double"),
        vertex_std=vertex_map(g, edges, by_vertex.std, "double"),
        vertex_z=vertex_map(g, edges, by_vertex.z, "double"),
        edge_balanced=edge_map(g, edges, by_edge.balanced, "int64_t"),
        edge_unbalanced=edge_map(g, edges, by_edge.unbalanced, "int64_t"),
        edge_expected=edge_map(g, edges, by_edge.expected, "double"),
        edge_std=edge_map(g, edges, by_edge.std, "double"),
        edge_z=edge_map(g, edges, by_edge.z, "double"),
        _graph=g,
        _edges=edges,
        weak=bool(weak),
        _unbalanced_if_flipped=unbalanced_if_flipped.astype(np.int64),
    )
