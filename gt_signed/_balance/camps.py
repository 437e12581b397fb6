"""Whether a graph is perfectly balanced."""

import numpy as np
from graph_tool import Graph

from .._core.edges import Array, Edges, components
from .._core.guard import checked
from .._core.maps import Sign


def is_balanced(g: Graph, sign: Sign = None, *, weak: bool = False) -> bool:
    """Return whether two camps hold all positive edges inside and all negative ones between them, in linear time.

    With `weak`, any number of camps will do.

    Examples
    --------
    >>> foes = gs.from_adjacency(np.eye(3) - 1)
    >>> gs.is_balanced(foes), gs.is_balanced(foes, weak=True)
    (False, True)
    """
    edges = checked(g, sign)
    return not frustrated(edges, friendly_parts(edges) if weak else perfect_sides(edges)).any()


def friendly_parts(edges: Edges, camp: "Array | None" = None) -> Array:
    """Return the parts that positive edges hold together, within the camps if there are any."""
    joins = ~edges.negative & (True if camp is None else camp[edges.u] == camp[edges.v])
    return components(edges.n, edges.u[joins], edges.v[joins])


def perfect_sides(edges: Edges) -> Array:
    """Return sides, as bools, that frustrate no edge of any balanced component.

    Give each vertex a copy on either side, and let negative edges cross over. A balanced component then falls into
    two mirror images, and either of them says where each vertex goes.
    """
    n, cross = edges.n, edges.n * edges.negative
    label = components(
        2 * n, np.concatenate([edges.u, edges.u + n]), np.concatenate([edges.v + cross, edges.v + n - cross])
    )
    return np.asarray(label[:n] > label[n:])


def frustrated(edges: Edges, side: Array) -> Array:
    return np.asarray((side[edges.u] != side[edges.v]) != edges.negative)


def costs(edges: Edges, camp: Array) -> Array:
    return np.asarray(frustrated(edges, camp) * np.abs(edges.values))
