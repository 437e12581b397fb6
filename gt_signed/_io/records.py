"""Graphs whose vertices and edges each carry a dictionary of attributes, as in networkx and in JSON."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.options import optional, warn
from .._base.spelling import Call
from .._graph.edges import Edges
from .._graph.guard import unchecked
from .._graph.maps import Sign, edge_values, is_plain, vertex_names, vertex_values
from .._graph.times import set_times_aside
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .advice import read_or_advise
from .assemble import assemble, plain_map
from .correlations import settle_correlations
from .names import point_out_repeats
from .options import OneOrSeveral, Options, RowFilter
from .tables.choose import sign_columns
from .tables.grid import Column, cell_text, cell_texts
from .tables.labels import is_amount_name
from .tables.numerals import numbers
from .tables.signs import Signs, read_signs
from .tables.table import Table, frame_table, key
from .tables.ties import AS_WRITTEN, chosen_rows, point_out_layers, signs_in, typed
from .tables.time_column import TIME_NAMES, with_times

if TYPE_CHECKING:
    import networkx

Attributes: TypeAlias = Mapping[Any, object]  # The keys are usually strings, but networkx allows others.
EdgeRecord: TypeAlias = tuple[Hashable, Hashable, Attributes]  # The source's id, the target's id and the attributes.

# Gephi adds these attributes for drawing and for time spans. Nobody needs a warning that they are left out.
_GEPHI_ATTRIBUTES = ("viz", "spells")


class SignedRows(NamedTuple):
    rows: Array  # The positions of the edges that `where` lets through.
    signs: Signs  # The signs of those edges.


def from_records(
    nodes: Mapping[Hashable, Attributes],
    edges: Sequence[EdgeRecord],
    directed: bool,
    options: Options,
    labelled: bool = False,
) -> Graph:
    """Return the graph of some nodes, given by their ids, and the edges between them.

    A vertex is named by its id. With `labelled`, its attribute "name" or "label" is preferred, if all those differ.
    """
    options.check_vertices(len(nodes))
    u, v = _numbered_ends(nodes, edges)
    vertex_table = frame_table(_plain_attributes(list(nodes.values())))
    time_keys = [key(options.time)] if options.names_time else TIME_NAMES
    edge_table = frame_table(_plain_attributes([attributes for _, _, attributes in edges], time_keys), "edge")

    vertex_columns = _typed_columns(vertex_table)
    names = _distinct_labels(vertex_columns, len(nodes)) if labelled else None
    if names is None:
        names = cell_texts(nodes)
    point_out_repeats(names)

    rows, signs = property_signs(edge_table, u, v, options)
    declines_times = options.time is False and "time" not in signs.kept
    signs = signs._replace(kept=_edge_maps(edge_table, rows, options))
    if options.directed is not None:
        directed = options.directed
    g = assemble(names, u[rows], v[rows], signs, directed)
    if declines_times:
        set_times_aside(g)

    for attribute, values in vertex_columns.items():
        if attribute != "name":
            g.vp[attribute] = plain_map(g, "v", values)
        elif not np.array_equal(cell_texts(values.tolist()), names):
            g.vp["full_name"] = plain_map(g, "v", values)  # ``vp.name`` is taken.
    return g


def _numbered_ends(nodes: Mapping[Hashable, Attributes], edges: Sequence[EdgeRecord]) -> tuple[Array, Array]:
    """Return the edges' sources and targets as positions among the nodes."""
    position_of = {node: position for position, node in enumerate(nodes)}
    try:
        sources = np.array([position_of[source] for source, _, _ in edges], np.int64)
        targets = np.array([position_of[target] for _, target, _ in edges], np.int64)
    except KeyError as error:
        raise ValueError(
            f"An edge has the end {error}, which is not among the nodes. Add it, or remove the edge."
        ) from None
    return sources, targets


def _plain_attributes(records: Sequence[Attributes], time_keys: Sequence[str] = ()) -> pd.DataFrame:
    """Return the attributes that are numbers, truth values or text. Others can't become plain maps.

    Dates become text in the attributes that may hold the times, which are those whose `key` is among `time_keys`.
    """
    # Messages name a row by its label, and people count from 1.
    frame = pd.DataFrame(list(records), index=range(1, len(records) + 1), dtype=object)
    for name in frame:
        if key(name) in time_keys:
            frame[name] = pd.Series([_date_as_text(value) for value in frame[name]], frame.index, dtype=object)
    nested = [name for name in frame if not all(value is None or np.isscalar(value) for value in frame[name])]
    worth_a_warning = [name for name in nested if name not in _GEPHI_ATTRIBUTES]
    if worth_a_warning:
        warn(f"Left out the attributes {worth_a_warning}, whose values are neither numbers nor text.", UserWarning)
    return frame.drop(columns=nested)


def _date_as_text(value: object) -> object:
    if isinstance(value, pd.Period):
        return str(value.asfreq(pd.offsets.Second(), how="start"))
    return cell_text(value) if isinstance(value, date) else value


def _typed_columns(table: Table) -> dict[str, Array]:
    """Return each column by its name, as whole numbers, floats or text."""
    return {str(name): typed(table.column(position), name) for position, name in enumerate(table.names or [])}


def _distinct_labels(columns: Mapping[str, Array], n_vertices: int) -> Array | None:
    """Return the column "name" or "label", if it gives every vertex a text of its own. Else return None."""
    for attribute in ("name", "label"):
        if attribute in columns:
            labels = cell_texts(columns[attribute].tolist())
            if len(set(labels) - {""}) == n_vertices:
                return labels
    return None


def _edge_maps(table: Table, rows: Array, options: Options) -> dict[str, Array]:
    """Return the attributes of the chosen edges that become maps."""
    maps = {}
    for position, name in enumerate(table.names or []):
        if name == "sign":  # ``ep.sign`` holds the signs as they were understood.
            continue
        values = typed(table.column(position), name)
        # Analyses expect numbers in ``ep.weight``. With a midpoint, those are the differences from it.
        if name == "weight" and (values.dtype == object or options.midpoint is not None):
            continue
        maps[str(name)] = values[rows]
        if options.all_signs and not is_amount_name(name):
            maps[f"{AS_WRITTEN}{name}"] = table.column(position).texts()[rows]
    return maps


def property_signs(table: Table, u: Array, v: Array, options: Options) -> SignedRows:
    """Return the edges that count and their signs, from a table of the edges' properties."""
    if not len(u):
        no_signs = read_signs(Column.of(np.zeros(0)), options, table.where)
        return SignedRows(np.arange(0), no_signs)

    whole = table
    rows = chosen_rows(table, options)
    if rows is None:
        rows = np.arange(len(u))
    else:
        table = table.rows(rows)
    columns = sign_columns(table, options)
    signs = signs_in(table, columns, len(rows), options)
    point_out_layers(table, columns, u[rows], v[rows], signs.sign, options)
    options = replace(options, has_time_numbers=_has_time_numbers(table))
    return SignedRows(rows, with_times(signs, table, whole, columns, options))


def _has_time_numbers(table: Table) -> bool:
    """Whether a property is called "time" and holds numbers."""
    names = list(table.names or [])
    return "time" in names and not np.isnan(numbers(table.column(names.index("time")).values[:2])).all()


def from_networkx(
    graph: "networkx.Graph",
    *,
    sign: OneOrSeveral = None,
    positive: OneOrSeveral = None,
    negative: OneOrSeveral = None,
    missing: OneOrSeveral = None,
    midpoint: float | None = None,
    where: RowFilter | None = None,
    time: Hashable = None,
    day_first: bool | None = None,
    correlations: bool | None = None,
) -> Graph:
    """Return the graph of a networkx graph.

    Parameters
    ----------
    graph : networkx.Graph
        Any networkx graph. It may be directed, and may have parallel edges.
    sign : str or list, optional
        The edge attribute that holds the signs, or a list of a positive and a negative flag. By default it is found
        from the attributes' names and content, as in `read`.
    positive : str, number or list, optional
        The values that mean a positive tie, where the signs are neither signed numbers nor the usual words.
    negative : str, number or list, optional
        The values that mean a negative tie.
    missing : str, number or list, optional
        The values that mean no answer, such as 9 or -99. An empty list says that there are none.
    midpoint : float, optional
        The neutral point of a rating scale. Ratings above it are positive, and ``ep.weight`` is the difference.
    where : dict, optional
        Take only the edges whose attributes have these values, as in ``{"year": [2019, 2020]}``.
    time : str or False, optional
        The attribute of times, for ``ep.time``: seconds since 1970 in UTC for dates, and otherwise the numbers as
        given. By default it is one called timestamp, date, time, year or wave.
        False reads no times.
    day_first : bool, optional
        Whether 01/02/2020 is in February. It is needed only where the other dates don't settle that.
    correlations : bool, optional
        Whether the values are correlations or agreements, which the tests of signs can't judge. By default that is
        guessed from their names and their pattern.

    Returns
    -------
    graph_tool.Graph
        A graph with ``ep.sign`` and the other properties that `read` gives. ``vp.name`` holds the nodes as text, and
        attributes that are numbers or text become maps.

    See Also
    --------
    to_networkx : Turn a graph into a networkx graph.
    read : Read a network from a file.

    Examples
    --------
    >>> import networkx as nx
    >>> g = gs.from_networkx(nx.Graph([("a", "b", {"weight": -2.5}), ("b", "c", {"weight": 1})]))
    >>> list(g.vp.name), g.ep.sign.a.tolist()
    (['a', 'b', 'c'], [-1, 1])
    """
    call = Call(from_networkx, dict(locals()))
    # Looking for a method, and not at the class, saves importing networkx.
    if not hasattr(graph, "is_multigraph"):
        raise TypeError(f"from_networkx takes a networkx graph, not {type(graph).__name__}.")
    options = Options.given_in(call)
    nodes = dict(graph.nodes(data=True))
    edges = list(graph.edges(data=True))
    g = read_or_advise(partial(from_records, nodes, edges, graph.is_directed()), options, call)
    settle_correlations(g, correlations)
    return g


def to_networkx(g: Graph, sign: Sign = None) -> "networkx.Graph":
    """Return a graph as a networkx graph.

    This needs networkx, which the extra of that name brings.

    Parameters
    ----------
    g : graph_tool.Graph
        Any graph or view. It need not be simple.
    sign : graph_tool.EdgePropertyMap or str, optional
        The map of signs, or its name. By default it is ``g.ep.sign``.

    Returns
    -------
    networkx.Graph
        It is directed if `g` is, and a multigraph if `g` has parallel edges. Nodes are ``vp.name``, or indices if the
        graph has no names or they repeat. Edges get ``sign`` as in `to_pandas`, and maps of numbers and text become
        attributes.

    See Also
    --------
    from_networkx : Turn a networkx graph into a graph.
    to_pandas : Turn a graph into a data frame.

    Examples
    --------
    >>> gs.to_networkx(gs.from_adjacency([[0, -3], [-3, 0]], names=["x", "y"])).edges["x", "y"]
    {'weight': -3.0, 'sign': -1}
    """
    nx = optional("networkx", "networkx", "to_networkx")
    edges, values = unchecked(g, sign)
    _, first_of_pair = number_pairs(edges.u, edges.v, edges.n, edges.directed)
    has_parallel_edges = len(first_of_pair) < edges.m
    if has_parallel_edges:
        result = nx.MultiDiGraph() if edges.directed else nx.MultiGraph()
    else:
        result = nx.DiGraph() if edges.directed else nx.Graph()

    names = vertex_names(g, edges)
    names_are_nodes = len(set(names)) == edges.n
    nodes = names if names_are_nodes else edges.vertex_index
    result.add_nodes_from(zip(nodes.tolist(), _node_attributes(g, edges, names_are_nodes), strict=True))

    sources = nodes[edges.u].tolist()
    targets = nodes[edges.v].tolist()
    result.add_edges_from(zip(sources, targets, _edge_attributes(g, edges, values), strict=True))
    return result


def _node_attributes(g: Graph, edges: Edges, names_are_nodes: bool) -> list[Attributes]:
    columns = {name: vertex_values(g, edges, values) for name, values in g.vp.items() if is_plain(values)}
    if names_are_nodes:
        columns.pop("name", None)
    if not columns:
        return [{} for _ in range(edges.n)]
    return pd.DataFrame(columns).to_dict("records")


def _edge_attributes(g: Graph, edges: Edges, sign_values: Array) -> list[Attributes]:
    columns = {
        name: edge_values(g, edges, values) for name, values in g.ep.items() if is_plain(values) and name != "sign"
    }
    columns["sign"] = exported_signs(sign_values)
    return pd.DataFrame(columns).to_dict("records")


def exported_signs(values: Array) -> Array:
    """Return +1 for each positive value, -1 for each negative one, and 0 for zero and NaN."""
    signs = np.zeros(len(values), np.int64)
    signs[values > 0] = 1
    signs[values < 0] = -1
    return signs
