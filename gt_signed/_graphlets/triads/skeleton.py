"""The skeleton of a directed graph, which lets the undirected walks find its triads."""

import numpy as np

from ..._graph.edges import Edges
from ..._numerics.arrays import Array
from ..._numerics.numbering import number_pairs
from ..topology import Topology

N_STATES = 3
N_EDGE_KINDS = N_STATES * N_STATES

# The two arcs that an edge can have. The upward one runs from its lower to its higher vertex, as the adjacency numbers
# them.
UP = 0
DOWN = 1


class Skeleton:
    """The undirected graph of the pairs that have an arc. It does not depend on the signs.

    Attributes
    ----------
    topology
        That graph. The other attributes have a row for each edge of its adjacency.
    arcs
        In the columns `UP` and `DOWN`, that arc's position among the directed graph's edges, or -1 if it is absent.
    present
        A number in which the bits `UP` and `DOWN` are set if those arcs exist.
    """

    def __init__(self, edges: Edges) -> None:
        pair_of_arc, first_of_pair = number_pairs(edges.u, edges.v, edges.n)
        pairs = edges.subset(first_of_pair)
        self.topology = Topology(pairs)

        # The adjacency orders vertices by degree, and those of equal degree by their number.
        degree = pairs.degree()
        source_rank = degree[edges.u] * edges.n + edges.u
        target_rank = degree[edges.v] * edges.n + edges.v
        direction = np.where(source_rank > target_rank, DOWN, UP)

        arcs = np.full((pairs.m, 2), -1)
        arcs[pair_of_arc, direction] = np.arange(edges.m)
        self.arcs = arcs[self.topology.origin]
        bit_of_column = np.array([1 << UP, 1 << DOWN])
        self.present = (self.arcs >= 0) @ bit_of_column

    def states(self, edges: Edges) -> tuple[Array, Array]:
        """Return the state of each edge's upward arc, and that of its downward one, under the signs of `edges`."""
        state_of_arc = np.append(1 + edges.negative, 0)  # An absent arc has position -1, and so reads the added 0.
        states = state_of_arc[self.arcs]
        return states[:, UP], states[:, DOWN]


def edge_kinds(leaving: Array, entering: Array) -> Array:
    """Return the kinds of some edges, given the states of the arcs that leave and enter the end that we look from."""
    return N_STATES * leaving + entering
