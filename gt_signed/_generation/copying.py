"""The paper's copying mechanisms, in which each new vertex copies edges from an earlier one."""

import numpy as np
from graph_tool import Graph

from .._base.options import probability, whole_number
from .._graph.guard import checked
from .._graph.maps import add_signed_edges, empty_graph
from .._numerics.arrays import Array
from .._numerics.seeds import Rng, generator
from .growth import grow

# The graphs that growth starts from by default. A row holds the ends of an edge, and then 1 if the edge is negative.
_TRIANGLE = np.array([(0, 1, 0), (1, 2, 0), (2, 0, 0)])
_TRIANGLE_AND_FOE = np.vstack([_TRIANGLE, [(3, 0, 1), (3, 1, 1), (3, 2, 1)]])

# A newcomer that doesn't join its model tries again until it has copied an edge. With a smaller p that takes too long.
_LEAST_P = 0.001


def edge_copying(
    n: int, *, p: float = 0.3, q: float = 0.85, stranger: bool = False, start: Graph | None = None, rng: Rng = None
) -> Graph:
    """Grow the paper's edge-copying (EC) network, which is perfectly balanced.

    Each new vertex picks a random earlier vertex as its model, and joins it by a positive or a negative edge. It also
    joins some of the model's neighbours. It copies the model's signs if its edge to the model is positive, and reverses
    them if that edge is negative.

    Parameters
    ----------
    n : int
        The number of vertices. The paper's network has 3,000.
    p : float, default 0.3
        The probability of joining each neighbour of the model. From 0.5 on, the mean degree grows without bound.
    q : float, default 0.85
        The probability that the edge to the model is positive.
    stranger : bool, default False
        Whether to copy from the model without joining it. Its signs are then reversed with probability ``1 - q``, so
        ``q=1`` never reverses them. A new vertex that copied no edge picks another model, so none is isolated.
    start : graph_tool.Graph, optional
        The signed graph to grow from. Its vertices come first in the result. The default is a ``+++`` triangle.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    graph_tool.Graph
        An undirected graph with its signs in ``ep.sign``.

    See Also
    --------
    node_copying : Copy edges without joining the model or reversing a sign.
    balanced_reference : Make a balanced network of two groups with power-law degrees.

    Examples
    --------
    >>> g = gs.edge_copying(500, rng=0)
    >>> g.num_vertices(), gs.is_balanced(g)
    (500, True)
    """
    return _grow_graph(n, p=p, q=q, join=not stranger, start=start, default_start=_TRIANGLE, rng=rng)


def node_copying(n: int, *, p: float = 0.4, start: Graph | None = None, rng: Rng = None) -> Graph:
    """Grow a network in which each new vertex repeats some of a random vertex's edges, with their signs.

    A new vertex that repeated no edge picks again, so none is isolated. This mechanism never makes ``square:+-+-``.

    Parameters
    ----------
    n : int
        The number of vertices.
    p : float, default 0.4
        The probability of repeating each edge.
    start : graph_tool.Graph, optional
        The signed graph to grow from. Its vertices come first in the result. Copying makes no new sign, so the default
        has both signs: it is a ``+++`` triangle with a common foe.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    graph_tool.Graph
        An undirected graph with its signs in ``ep.sign``.

    See Also
    --------
    edge_copying : Also join the vertex that is copied, and reverse the signs of a foe.
    balanced_reference : Make a balanced network of two groups with power-law degrees.

    Examples
    --------
    >>> g = gs.node_copying(200, rng=0)
    >>> int(gs.census(g, induced=False)["square:+-+-"])
    0
    """
    return _grow_graph(n, p=p, q=1.0, join=False, start=start, default_start=_TRIANGLE_AND_FOE, rng=rng)


def _grow_graph(
    n: int, *, p: float, q: float, join: bool, start: Graph | None, default_start: Array, rng: Rng
) -> Graph:
    """Check the arguments, and return the graph that `grow` makes from them."""
    if start is None:
        start_rows = default_start
        n_start = int(default_start.max()) + 1
    else:
        edges = checked(start, None)
        start_rows = np.column_stack([edges.u, edges.v, edges.negative])
        n_start = edges.n

    n = whole_number("n", n, n_start)
    p = probability("p", p)
    q = probability("q", q)
    if len(start_rows) == 0:
        raise ValueError("The start graph has no edge to copy. Give it at least one.")
    if not join and p < _LEAST_P:
        raise ValueError(f"With p={p} a vertex that joins nobody would hardly ever get an edge. Use p >= {_LEAST_P}.")

    rows = grow(start_rows.astype(np.int64), n_start, n, p, q, join, generator(rng))
    u, v, negative = rows.T
    return add_signed_edges(empty_graph(n), u, v, negative)
