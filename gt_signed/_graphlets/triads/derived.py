"""The counts of the triads that are not closed. No kernel lists these, since they follow from smaller counts.

`__init__.py` defines the words of this package, such as closed, state and skeleton.
"""

import math
from functools import cache
from itertools import combinations, combinations_with_replacement, product

import numpy as np

from ..._numerics.arrays import Array
from .catalogue import STATES, parse_triad, positions_of, triad_classes
from .skeleton import N_EDGE_KINDS

N_DISCONNECTED = 6  # The classes that are not connected come first: the empty triad, and five with a single edge.

# By kind of edge: the two letters that it has in a code.
_LETTERS_OF_KIND = ["".join(states) for states in product(STATES, repeat=2)]
_NO_EDGE = "00"


@cache
def _parts(n_edges: int) -> Array:
    """Return the matrix whose entry [a, b] is in how many ways `n_edges` of the edges of class b form class a."""
    n_classes = len(triad_classes())
    matrix = np.zeros((n_classes, n_classes), np.int64)
    for whole, name in enumerate(triad_classes().index):
        code = parse_triad(name)
        pairs = [code[0:2], code[2:4], code[4:6]]
        with_edge = [k for k in range(3) if pairs[k] != _NO_EDGE]
        for kept in combinations(with_edge, n_edges):
            part = "".join(pairs[k] if k in kept else _NO_EDGE for k in range(3))
            matrix[positions_of([part]), whole] += 1
    return matrix


def connected_counts(closed: Array, pairs: Array) -> Array:
    """Return the counts of the connected classes.

    `closed` holds those of the closed classes. ``pairs[a, b]``, for a <= b, is the number of pairs of edges of those
    kinds that meet at a vertex. For a batch, both arguments and the result have a last axis of lanes.
    """
    # Start as if every two edges that meet were an open triad.
    kind_pairs = list(combinations_with_replacement(range(1, N_EDGE_KINDS), 2))
    codes = [_LETTERS_OF_KIND[a] + _LETTERS_OF_KIND[b] + _NO_EDGE for a, b in kind_pairs]
    first_kinds, second_kinds = np.array(kind_pairs).T
    lane_axes = closed.shape[1:]
    counts = np.zeros((len(triad_classes()), *lane_axes), np.int64)
    np.add.at(counts, positions_of(codes), pairs[first_kinds, second_kinds])

    # Then take away the three such pairs in each closed triad. The closed classes come last.
    closed_classes = slice(-len(closed), None)
    counts -= _parts(2)[:, closed_classes] @ closed
    counts[closed_classes] = closed
    return counts[N_DISCONNECTED:]


def all_counts(connected: Array, kinds: Array, n_vertices: int) -> Array:
    """Return the counts of all classes, given those of the connected ones and the kind of each edge of the skeleton.

    They are Python's integers, because the number of empty triads can outgrow 64 bits.
    """
    counts = np.zeros(len(triad_classes()), object)
    counts[N_DISCONNECTED:] = connected.tolist()

    # An edge makes a triad with each other vertex. It is the only edge of that triad, unless the triad is connected.
    alone = np.zeros(len(triad_classes()), object)
    n_of_kind = np.bincount(kinds, minlength=N_EDGE_KINDS).tolist()
    for kind in range(1, N_EDGE_KINDS):
        code = _LETTERS_OF_KIND[kind] + _NO_EDGE + _NO_EDGE
        alone[positions_of([code])] += n_of_kind[kind] * (n_vertices - 2)
    alone -= _parts(1).astype(object) @ counts
    counts[1:N_DISCONNECTED] = alone[1:N_DISCONNECTED]

    counts[0] = math.comb(n_vertices, 3) - counts.sum()  # The triads that remain are empty.
    return counts
