"""The neighbour lists that the kernels of this package walk.

Two vertices are neighbours if an edge joins them in either direction. Each vertex has one *slot* for each neighbour,
so a pair of neighbours has two slots. The slots of vertex u are ``start[u]`` up to ``start[u + 1]``.

``values[LEAVING, slot]`` describes the arc that leaves the slot's vertex, and ``values[ENTERING, slot]`` the arc that
enters it. An undirected edge counts as both. Each description is eight numbers, called *lanes*, which the processor
can multiply in one step:

=====  =======================================================================================
lanes  hold
=====  =======================================================================================
0-2    1, the sign and the residual of the pair. If it has two arcs, these are their means.
3-5    1, the sign and the residual of this arc, or zeros if there is no arc in this direction.
6-7    Zeros.
=====  =======================================================================================

An edge's *residual* is 1 if it is positive and otherwise 0, minus the chance that a model gave it of being positive.
"""

from typing import NamedTuple

import numpy as np

from .._graph.edges import Edges
from .._jit.compile import aligned_zeros
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .._numerics.sparse import from_entries

# The first index of `Lists.values`.
LEAVING = 0
ENTERING = 1

# The last index of `Lists.values`.
LANES = 8
PRESENT = 3
SIGN = 4
RESIDUAL = 5
_PAIR_LANES = slice(0, PRESENT)
_ARC_LANES = slice(PRESENT, RESIDUAL + 1)

# The columns of `Lists.logs`.
LOG_OUT = 0
LOG_IN = 1
LOG_NEIGHBOURS = 2


class Lists(NamedTuple):
    start: Array  # By vertex: its first slot.
    neighbour: Array  # By slot.
    values: Array  # By direction, slot and lane.
    damping: Array  # By vertex: the weight of a path through it. A path through a hub says little.
    logs: Array  # By vertex: log(1 + x) of its out-degree, its in-degree and its number of neighbours.


def neighbour_lists(edges: Edges, n: int, residual: Array) -> Lists:
    """Return the lists of `n` vertices. Those beyond the graph's own have no neighbours."""
    pair, first_edge = number_pairs(edges.u, edges.v, n)
    n_pairs = len(first_edge)

    # List every pair as its first edge is written, and then every pair the other way round.
    owners = np.concatenate([edges.u[first_edge], edges.v[first_edge]])
    others = np.concatenate([edges.v[first_edge], edges.u[first_edge]])
    entries = np.arange(2 * n_pairs)
    # A sparse array sorts these entries by owner, which is the order of the slots.
    by_owner = from_entries(entries, owners, others, (n, n))
    slot_of_entry = np.empty(2 * n_pairs, np.int64)
    slot_of_entry[by_owner.data] = entries

    forward_slot = slot_of_entry[pair]
    backward_slot = slot_of_entry[pair + n_pairs]
    runs_forward = edges.u == edges.u[first_edge][pair]
    source_slot = np.where(runs_forward, forward_slot, backward_slot)
    target_slot = np.where(runs_forward, backward_slot, forward_slot)

    n_neighbours = np.diff(by_owner.indptr)
    if edges.directed:
        out_degree = np.bincount(edges.u, minlength=n)
        in_degree = np.bincount(edges.v, minlength=n)
    else:
        out_degree = in_degree = n_neighbours
    return Lists(
        start=by_owner.indptr.astype(np.int64),
        neighbour=by_owner.indices.astype(np.uint32),
        values=_slot_values(edges, residual, source_slot, target_slot, 2 * n_pairs),
        damping=(1 / np.sqrt(n_neighbours + 1)).astype(np.float32),
        logs=np.log1p(np.column_stack([out_degree, in_degree, n_neighbours])).astype(np.float32),
    )


def _slot_values(edges: Edges, residual: Array, source_slot: Array, target_slot: Array, n_slots: int) -> Array:
    of_edge = np.column_stack([np.ones(edges.m), edges.sign, residual]).astype(np.float32)
    values = aligned_zeros((2, n_slots, LANES), np.float32)
    values[LEAVING, source_slot, _ARC_LANES] = of_edge
    values[ENTERING, target_slot, _ARC_LANES] = of_edge
    if not edges.directed:
        values[LEAVING, target_slot, _ARC_LANES] = of_edge
        values[ENTERING, source_slot, _ARC_LANES] = of_edge

    both_arcs = values[LEAVING, :, _ARC_LANES] + values[ENTERING, :, _ARC_LANES]
    n_arcs = both_arcs[:, :1]
    values[:, :, _PAIR_LANES] = both_arcs / n_arcs
    return values


def sum_over_neighbours(lists: Lists, values: Array) -> Array:
    """Return for each vertex the sum of its neighbours' `values`, as floats."""
    n = len(lists.damping)
    owner_of_slot = np.repeat(np.arange(n), np.diff(lists.start))
    return np.bincount(owner_of_slot, values[lists.neighbour], n)
