"""The paper's copying mechanisms."""

import numpy as np
from graph_tool import Graph

from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import add_signed_edges, empty_graph
from .._core.options import probability, whole_number
from .._core.seeds import Rng, generator
from .growth import grow

_TRIANGLE = np.array([(0, 1, 0), (1, 2, 0), (2, 0, 0)])
_TRIANGLE_AND_FOE = np.vstack([_TRIANGLE, [(3, 0, 1), (3, 1, 1), (3, 2, 1)]])


def edge_copying(
    n: int, *, p: float = 0.3, q: float = 0.85, stranger: bool = False, start: "Graph | None" = None, rng: Rng = None
) -> Graph:
    """Grow the paper's edge-copying (EC) network, which is perfectly balanced.

    Each new vertex picks a random earlier one and joins it, positively with probability `q`. It joins each of that
    one's neighbours with probability `p`, copying the sign if its own first edge is positive and reversing it if not.

    Parameters
    ----------
    n
        The number of vertices. The paper's network has 3,000.
    p, q
        As above. From ``p = 0.5`` on, the mean degree grows without bound.
    stranger
        Copy from a vertex without joining it, reversing its signs with probability ``1 - q``; so ``q=1`` copies
        without reversal. A newcomer that copied no edge picks again, so none is isolated.
    start
        The signed graph to grow from, by default a ``+++`` triangle. Its vertices come first.
    rng
        The seed.

    Examples
    --------
    >>> g = gs.edge_copying(500, rng=0)
    >>> g.num_vertices(), gs.is_balanced(g)
    (500, True)
    """
    return _grown(n, p, q, not stranger, _TRIANGLE, start, rng)


def node_copying(n: int, *, p: float = 0.4, start: "Graph | None" = None, rng: Rng = None) -> Graph:
    """Grow a network in which each new vertex repeats some of a random vertex's edges, with their signs.

    Each edge is repeated with probability `p`, and a newcomer that repeated none picks again. Copying makes no new
    sign, so the default `start` has both: a ``+++`` triangle and a common foe. It never makes ``square:+-+-``.

    Examples
    --------
    >>> int(gs.census(gs.node_copying(200, rng=0), induced=False)["square:+-+-"])
    0
    """
    return _grown(n, p, 1.0, False, _TRIANGLE_AND_FOE, start, rng)


def _grown(n: int, p: float, q: float, join: bool, default: Array, start: "Graph | None", rng: Rng) -> Graph:
    rows, size = default, int(default.max()) + 1
    if start is not None:
        edges = checked(start, None)
        rows, size = np.column_stack([edges.u, edges.v, edges.negative]), edges.n
    n, p, q = whole_number("n", n, size), probability("p", p), probability("q", q)
    if len(rows) == 0:
        raise ValueError("The start graph has no edge to copy. Give it at least one.")
    if not join and p < 1e-3:
        raise ValueError(f"With p={p} a vertex that joins nobody would hardly ever get an edge. Use p >= 0.001.")
    rows = grow(rows.astype(np.int64), size, n, p, q, join, generator(rng))
    return add_signed_edges(empty_graph(n), rows[:, 0], rows[:, 1], rows[:, 2])
