"""Finding the copies of a signed pattern."""

from typing import Any

import numpy as np
from graph_tool import Graph

from .._core.compat import routine
from .._core.edges import Array, Edges
from .._core.guard import checked
from .._core.maps import Sign, add_signed_edges, empty_graph
from .._core.options import whole_number
from . import catalogue
from .triads.catalogue import ARCS, parse_triad


def match(
    g: Graph, pattern: "str | Graph", sign: Sign = None, *, induced: bool = True, limit: "int | None" = None
) -> Array:
    """Find each copy of a signed pattern, once.

    Parameters
    ----------
    g, sign
        A simple graph and its signs.
    pattern
        A pattern's name in any of its spellings, or a simple graph of any size with ``ep.sign``. A directed graph takes
        a directed pattern or a triad's name, which may be spelled as in signnet: ``030T-P0P0N0``.
    induced
        Whether a copy's vertices must have no other edge among them.
    limit
        Stop after this many copies.

    Returns
    -------
    ndarray
        Vertex indices of `g`, a row for each copy, with the columns in the order of the pattern's vertices.

    Notes
    -----
    graph-tool's ``subgraph_isomorphism`` visits each copy once for every symmetry of the pattern, so this is for
    small graphs, rare patterns or a `limit`. To count, use `census`.

    Examples
    --------
    >>> g = gs.edge_copying(100, rng=0)
    >>> copies = gs.match(g, "triangle:+--")
    >>> copies.shape == (gs.census(g)["triangle:+--"], 3)
    True
    """
    wanted = _pattern_edges(pattern)
    if wanted.directed and isinstance(g, Graph) and not g.is_directed():
        raise ValueError(
            "The pattern is directed and the graph is not. Make the pattern undirected, or keep the graph's direction "
            "with simplify(g, directed=True)."
        )
    edges, pair = checked(g, sign, wanted.directed), tuple if wanted.directed else frozenset
    if limit is not None:
        whole_number("limit", limit, 0)
    copies: dict[tuple[frozenset[int], frozenset[Any]], list[int]] = {}
    if limit != 0 and wanted.n <= edges.n and wanted.m <= edges.m:
        small, large = (add_signed_edges(empty_graph(e.n, e.directed), e.u, e.v, e.negative) for e in (wanted, edges))
        pairs = list(zip(wanted.u.tolist(), wanted.v.tolist(), strict=True))
        labels = small.ep["sign"], large.ep["sign"]
        for mapping in routine("subgraph_isomorphism")(
            small, large, edge_label=labels, induced=induced, generator=True
        ):
            row = mapping.a.tolist()
            copies.setdefault((frozenset(row), frozenset(pair((row[a], row[b])) for a, b in pairs)), row)
            if len(copies) == limit:
                break
    return edges.vertex_index[np.array(list(copies.values()), dtype=np.int64).reshape(-1, wanted.n)]


def _pattern_edges(pattern: "str | Graph") -> Edges:
    if isinstance(pattern, str) and pattern[:1].isdigit():
        code = np.array(list(parse_triad(pattern)))
        u, v = np.array(ARCS).T
        edges = Edges(u, v, code == "-", np.arange(3), np.arange(6), True).subset(code != "0")
    elif isinstance(pattern, str):
        named = catalogue.parse(pattern)
        u, v = np.array(named.edges).T
        edges = Edges(u, v, np.array(list(named.signs)) == "-", np.arange(named.size), np.arange(len(u)))
    else:
        try:
            edges = checked(pattern, None, None)
        except (TypeError, ValueError) as error:
            raise type(error)(f"The pattern must be a name, or a graph with ep.sign. {error}") from None
    if edges.m == 0:
        raise ValueError("The pattern has no edge. Give it at least one.")
    return edges
