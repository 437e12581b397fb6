"""Graphs whose vertices and edges each carry a dictionary, as in networkx and in JSON."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array
from .._core.guard import unchecked
from .._core.maps import Sign, edge_values, is_plain, vertex_names, vertex_values
from .._core.numbering import number_pairs
from .._core.options import optional, warn
from .assemble import assemble, plain_map
from .names import point_out_repeats
from .options import Options
from .tables.choose import sign_columns
from .tables.grid import Column, cell_texts
from .tables.signs import Signs, read_signs
from .tables.table import Table, frame_table
from .tables.ties import chosen_rows, point_out_layers, signs_in, typed

Attributes = Mapping[Any, Any]


def _frame(records: Sequence[Attributes]) -> pd.DataFrame:
    """Return the attributes that are numbers, truth values or text. Others can't become plain maps."""
    frame = pd.DataFrame(list(records), index=range(1, len(records) + 1), dtype=object)
    nested = [name for name in frame if not all(value is None or np.isscalar(value) for value in frame[name])]
    if shown := [name for name in nested if name not in ("viz", "spells")]:
        warn(f"Left out the attributes {shown}, whose values are neither numbers nor text.", UserWarning)
    return frame.drop(columns=nested)


def from_records(
    nodes: Mapping[Any, Attributes],
    edges: Sequence[tuple[Any, Any, Attributes]],
    directed: bool,
    options: Options,
    labelled: bool = False,
) -> Graph:
    """With `labelled`, a name or label that is unique stands for a vertex's id."""
    options.check_vertices(len(nodes))
    number = {node: k for k, node in enumerate(nodes)}
    try:
        u, v = (np.array([number[edge[end]] for edge in edges], np.int64) for end in (0, 1))
    except KeyError as error:
        raise ValueError(
            f"An edge has the end {error}, which is not among the nodes. Add it, or remove the edge."
        ) from None
    vertices, table = (
        frame_table(_frame(list(nodes.values()))),
        frame_table(_frame([edge[2] for edge in edges]), "edge"),
    )
    maps = {str(name): typed(vertices.column(k)) for k, name in enumerate(vertices.names or [])}
    labels = (cell_texts(maps[name].tolist()) for name in ("name", "label") if labelled and name in maps)
    names = next((found for found in labels if len(set(found) - {""}) == len(nodes)), cell_texts(nodes))
    point_out_repeats(names)

    rows, signs = property_signs(table, u, v, options)
    plain = {str(name): typed(table.column(k)) for k, name in enumerate(table.names or []) if name != "sign"}
    plain = {name: values[rows] for name, values in plain.items() if name != "weight" or values.dtype != object}
    g = assemble(
        names, u[rows], v[rows], signs._replace(kept=plain), directed if options.directed is None else options.directed
    )
    for name, values in maps.items():
        if name != "name" or not np.array_equal(cell_texts(values.tolist()), names):
            g.vp["full_name" if name == "name" else name] = plain_map(g, "v", values)
    return g


def property_signs(table: Table, u: Array, v: Array, options: Options) -> tuple[Array, Signs]:
    """Return the edges that count and their signs, from a table of their properties."""
    if not len(u):
        return np.arange(0), read_signs(Column.of(np.zeros(0)), options, table.where)
    rows = chosen_rows(table, options)
    table, rows = (table, np.arange(len(u))) if rows is None else (table.rows(rows), rows)
    columns = sign_columns(table, options)
    signs = signs_in(table, columns, len(rows), options)
    point_out_layers(table, columns, u[rows], v[rows], signs.sign, options)
    return rows, signs


def from_networkx(
    graph: Any,
    *,
    sign: Any = None,
    positive: Any = None,
    negative: Any = None,
    where: "Mapping[Any, Any] | None" = None,
) -> Graph:
    """Return the graph of any networkx graph, with its nodes as text in ``vp.name`` and its attributes as maps.

    `sign` names an edge attribute. The other arguments and the result are those of `read`.

    Examples
    --------
    >>> import networkx as nx
    >>> g = gs.from_networkx(nx.Graph([("a", "b", {"weight": -2.5}), ("b", "c", {"weight": 1})]))
    >>> list(g.vp.name), g.ep.sign.a.tolist()
    (['a', 'b', 'c'], [-1, 1])
    """
    if not hasattr(graph, "is_multigraph"):
        raise TypeError(f"from_networkx takes a networkx graph, not {type(graph).__name__}.")
    options = Options(sign=sign, positive=positive, negative=negative, where=where)
    return from_records(dict(graph.nodes(data=True)), list(graph.edges(data=True)), graph.is_directed(), options)


def to_networkx(g: Graph, sign: Sign = None) -> Any:
    """Return any graph as a networkx graph, or a multigraph if it has parallel edges. It needs that extra.

    Nodes are ``vp.name``, or indices if the graph has no names or they repeat. Edges get ``sign`` as in `to_pandas`,
    and maps of numbers and text become attributes.

    Examples
    --------
    >>> gs.to_networkx(gs.from_adjacency([[0, -3], [-3, 0]], names=["x", "y"])).edges["x", "y"]
    {'weight': -3.0, 'sign': -1}
    """
    nx, (edges, values) = optional("networkx", "networkx", "to_networkx"), unchecked(g, sign)
    names = vertex_names(g, edges)
    named = len(set(names)) == edges.n
    nodes = names if named else edges.vertex_index
    repeats = len(number_pairs(edges.u, edges.v, edges.n, edges.directed)[1]) < edges.m
    result = getattr(nx, "Multi" * repeats + "Di" * edges.directed + "Graph")()
    by_vertex = {
        name: vertex_values(g, edges, found)
        for name, found in g.vp.items()
        if is_plain(found) and (name != "name" or not named)
    }
    by_edge = {name: edge_values(g, edges, found) for name, found in g.ep.items() if is_plain(found)}
    by_edge = {name: found for name, found in by_edge.items() if name != "sign"} | {
        "sign": (values > 0) * 1 - edges.negative
    }
    attributes = pd.DataFrame(by_vertex).to_dict("records") if by_vertex else [{}] * edges.n
    result.add_nodes_from(zip(nodes.tolist(), attributes, strict=True))
    result.add_edges_from(
        zip(nodes[edges.u].tolist(), nodes[edges.v].tolist(), pd.DataFrame(by_edge).to_dict("records"), strict=True)
    )
    return result
