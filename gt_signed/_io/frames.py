"""To and from data frames and matrices."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import partial

import pandas as pd
from graph_tool import Graph
from numpy.typing import ArrayLike

from .._base.files import PathLike
from .._base.spelling import Call
from .._graph.guard import unchecked
from .._graph.maps import Sign, edge_values, vertex_names
from .._graph.times import has_times
from .advice import read_or_advise
from .correlations import settle_correlations
from .lists import with_vertex_table
from .matrices import Sparse, from_matrix
from .options import OneOrSeveral, Options, RowFilter
from .records import exported_signs
from .tables.edge_list import from_table
from .tables.table import frame_table


def from_pandas(
    frame: pd.DataFrame,
    *,
    source: Hashable = None,
    target: Hashable = None,
    sign: OneOrSeveral = None,
    positive: OneOrSeveral = None,
    negative: OneOrSeveral = None,
    missing: OneOrSeveral = None,
    midpoint: float | None = None,
    directed: bool | None = None,
    two_mode: bool | None = None,
    where: RowFilter | None = None,
    keep: OneOrSeveral = None,
    time: Hashable = None,
    day_first: bool | None = None,
    correlations: bool | None = None,
    nodes: "PathLike | pd.DataFrame | None" = None,
    node_key: Hashable = None,
) -> Graph:
    """Return the graph of a data frame that has a row for each edge.

    Columns that you don't name are found from their names and their content, as in `read`.

    Parameters
    ----------
    frame : pandas.DataFrame
        The edges.
    source : str or int, optional
        The column where each edge starts, by name in any letter case or by position from 0.
    target : str or int, optional
        The column where each edge ends.
    sign : str, int or list, optional
        The column of signs, or a list of a positive and a negative flag column. In a bool column, true is positive.
    positive : str, number or list, optional
        The values that mean a positive tie, where the signs are neither signed numbers nor the usual words.
    negative : str, number or list, optional
        The values that mean a negative tie.
    missing : str, number or list, optional
        The values that mean no answer, such as 9 or -99. An empty list says that there are none.
    midpoint : float, optional
        The neutral point of a rating scale. Ratings above it are positive, and ``ep.weight`` is the difference.
    directed : bool, optional
        Whether the edges have a direction. They do by default, unless the table says otherwise.
    two_mode : bool, optional
        Whether sources and targets are different things, even where their names are the same. ``vp.side`` then marks
        them, and the graph is undirected.
    where : dict, optional
        Take only the rows with these values, as in ``{"type": "liking", "year": [2019, 2020]}``.
    keep : str, int or list, optional
        A column, or several, to keep as edge maps.
    time : str, int or False, optional
        The column of times, which become ``ep.time``: seconds since 1970 in UTC for dates, and otherwise the numbers as
        given. By default it is a column called timestamp, date, time, year or wave.
        False reads no times.
    day_first : bool, optional
        Whether 01/02/2020 is in February. It is needed only where the other dates don't settle that.
    correlations : bool, optional
        Whether the values are correlations or agreements, which the tests of signs can't judge. By default that is
        guessed from their names and their pattern.
    nodes : path or pandas.DataFrame, optional
        A table with a header and a row for each vertex, whose columns become vertex maps.
    node_key : str or int, optional
        The column of `nodes` that holds the vertices' names. By default it is the one that matches them.

    Returns
    -------
    graph_tool.Graph
        A graph with ``vp.name``, ``ep.sign`` and the other properties that `read` gives.

    See Also
    --------
    read : Read a network from a file.
    from_adjacency : Take a matrix, which may also be a data frame.
    to_pandas : Turn a graph into a data frame.

    Examples
    --------
    >>> ties = pd.DataFrame({"From": ["007", "7"], "To": ["7", "NA"], "Relation": ["friend", "foe"]})
    >>> g = gs.from_pandas(ties)
    >>> list(g.vp.name), g.ep.sign.a.tolist()
    (['007', '7', 'NA'], [1, -1])
    """
    call = Call(from_pandas, dict(locals()))
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"from_pandas takes a DataFrame, not {type(frame).__name__}. For a matrix use from_adjacency.")
    # A data frame has NaN for what is missing, so its text NA is a name.
    options = replace(Options.given_in(call), na_is_name=True)
    g = read_or_advise(partial(from_table, frame_table(frame)), options, call)
    settle_correlations(g, correlations)
    return with_vertex_table(g, nodes, node_key)


def from_adjacency(
    matrix: ArrayLike | Sparse | pd.DataFrame,
    *,
    names: Iterable[object] | None = None,
    positive: OneOrSeveral = None,
    negative: OneOrSeveral = None,
    missing: OneOrSeveral = None,
    midpoint: float | None = None,
    directed: bool | None = None,
    two_mode: bool = False,
    correlations: bool | None = None,
) -> Graph:
    """Return the graph of an adjacency matrix.

    Parameters
    ----------
    matrix : array_like, SciPy sparse array or matrix, or pandas.DataFrame
        Entry (i, j) is the edge from i to j. A zero or masked entry is no edge.
    names : sequence, optional
        The vertices' names. With `two_mode`, give those of the rows and then those of the columns. By default they
        are the numbers from 0. A data frame's labels are its names, and its columns are matched to its rows by them.
    positive : str, number or list, optional
        The values that mean a positive tie, where the entries are neither signed numbers nor the usual words.
    negative : str, number or list, optional
        The values that mean a negative tie.
    missing : str, number or list, optional
        The values that mean no answer, such as 9 or -99. An empty list says that there are none.
    midpoint : float, optional
        The neutral point of a rating scale. Ratings above it are positive, and ``ep.weight`` is the difference.
    directed : bool, optional
        Whether the edges have a direction. By default a symmetric matrix gives an undirected graph.
    two_mode : bool, default False
        Whether the rows and the columns are different things, such as voters and bills. ``vp.side`` then marks them,
        and the graph is undirected.
    correlations : bool, optional
        Whether the values are correlations or agreements, which the tests of signs can't judge. By default that is
        guessed from their names and their pattern.

    Returns
    -------
    graph_tool.Graph
        A graph with ``vp.name``, ``ep.sign`` and the other properties that `read` gives.

    See Also
    --------
    read : Read a network from a file.
    from_pandas : Take a data frame that has a row for each edge.

    Examples
    --------
    >>> g = gs.from_adjacency(np.array([[0, 1, -2], [1, 0, 0], [-2, 0, 0]]), names=["a", "b", "c"])
    >>> g.is_directed(), g.ep.weight.a.tolist()
    (False, [1.0, -2.0])
    """
    call = Call(from_adjacency, dict(locals()))
    options = replace(Options.given_in(call), two_mode=two_mode or None)
    g = read_or_advise(partial(from_matrix, matrix, names), options, call)
    settle_correlations(g, correlations)
    return g


def to_pandas(g: Graph, sign: Sign = None) -> pd.DataFrame:
    """Return a data frame with a row for each edge of a graph.

    Parameters
    ----------
    g : graph_tool.Graph
        Any graph or view. It need not be simple.
    sign : graph_tool.EdgePropertyMap or str, optional
        The map of signs, or its name. By default it is ``g.ep.sign``.

    Returns
    -------
    pandas.DataFrame
        The columns are ``source``, ``target`` and ``sign``. The ends are ``vp.name``, or vertex indices if the graph
        has no names. The sign is +1 or -1, and 0 where the map holds zero or NaN. Rows are labelled by edge index, so
        ``values.a[frame.index]`` lines up any edge map with them. If the edges have times, a fourth column ``time``
        holds the numbers of ``ep.time``.

    See Also
    --------
    from_pandas : Turn a data frame into a graph.
    to_networkx : Turn a graph into a networkx graph.

    Examples
    --------
    >>> gs.to_pandas(gs.from_adjacency([[0, -3], [-3, 0]], names=["x", "y"])).to_dict("records")
    [{'source': 'x', 'target': 'y', 'sign': -1}]
    """
    edges, values = unchecked(g, sign)
    names = vertex_names(g, edges)
    columns = {
        "source": names[edges.u],
        "target": names[edges.v],
        "sign": exported_signs(values),
    }
    if has_times(g):
        columns["time"] = edge_values(g, edges, g.ep["time"])
    return pd.DataFrame(columns, index=edges.edge_index)
