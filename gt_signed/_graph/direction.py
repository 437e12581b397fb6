"""What an undirected graph remembers of the arcs that it was cleaned from.

Harsh raters and unpopular targets can look like balance, unless the null keeps each vertex's signs as a source and as a
target apart. A cleaned edge still points as its first arc did, so we only need to note which arcs were returned.
"""

import numpy as np
from graph_tool import Graph, GraphView

from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .carried_maps import RETURNED
from .cautions import why_in_one_order
from .edges import Edges
from .guard import layout_of, unchecked
from .maps import Sign, edge_map, edge_values


def with_returned(g: Graph, sign: Sign) -> Graph:
    """Return a view of a directed graph with a map that undirected cleaning keeps. Return any other graph as it is."""
    if not isinstance(g, Graph) or not g.is_directed():
        return g
    edges, values = unchecked(g, sign)
    has_sign = edges.negative | (values > 0)
    pair, first_arc = number_pairs(edges.u, edges.v, edges.n)
    rises = np.bincount(pair[has_sign & (edges.u < edges.v)], minlength=len(first_arc)) > 0
    falls = np.bincount(pair[has_sign & (edges.u > edges.v)], minlength=len(first_arc)) > 0
    view = GraphView(g)
    view.ep[RETURNED] = edge_map(view, edges, (rises & falls)[pair], "bool")
    return view


def returned_in(cleaned: Graph) -> Array | None:
    """Return whether each edge was a mutual pair, or None if the graph had no direction that could matter."""
    if cleaned.is_directed() or RETURNED not in cleaned.ep:
        return None
    edges = layout_of(cleaned)
    returned = edge_values(cleaned, edges, cleaned.ep[RETURNED]).astype(bool)
    ends_by_role = (edges.u[~returned], edges.v[~returned], np.append(edges.u[returned], edges.v[returned]))
    n_roles = np.sum([np.bincount(ends, minlength=edges.n) > 0 for ends in ends_by_role], axis=0)
    if not (n_roles > 1).any():  # So it is with voters and bills, or if every arc is returned.
        return None
    if not returned.any() and why_in_one_order(cleaned, edges):  # It is a list of undirected ties.
        return None
    return returned


def earlier_arcs(edges: Edges) -> Array:
    """Return for each arc the position of the earlier one that it returns, or -1. The graph must be simple."""
    pair, first_arc = number_pairs(edges.u, edges.v, edges.n)
    return np.where(first_arc[pair] == np.arange(edges.m), -1, first_arc[pair])
