"""Counting the triads of a directed graph."""

import math
import re
from functools import cache
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._core.edges import Array, Edges
from ..._core.guard import checked
from ..._core.maps import Sign
from ..._core.numbering import number_pairs
from ..._core.options import warn
from ..._core.team import Advance, Team
from ..._jit.compile import aligned_zeros
from ..batch.counters import counters
from ..batch.lanes import ROW, SAMPLE_LANES, WORDS, pack
from ..family import Family
from ..topology import Topology
from ..walks import scratch
from . import kernels
from .catalogue import CLOSED, STATES, TRANSITIVE, name_of, positions_of, triad_classes

_PAIRS = ["".join(states) for states in product(STATES, repeat=2)]  # The kinds of edge, as kernels number them.
_APART = 6  # The classes that are not connected come first.


class _Skeleton:
    """The undirected graph of the pairs that have an arc, and each row's arc, or -1."""

    def __init__(self, edges: Edges) -> None:
        pair, first = number_pairs(edges.u, edges.v, edges.n)
        pairs = edges.subset(first)
        self.topology, degree = Topology(pairs), pairs.degree()
        down = degree[edges.u] * edges.n + edges.u > degree[edges.v] * edges.n + edges.v  # As the adjacency ranks them.
        arcs = np.full((pairs.m, 2), -1)
        arcs[pair, down.astype(int)] = np.arange(edges.m)
        self.arcs = arcs[self.topology.origin]
        self.present = (self.arcs >= 0) @ np.array([1, 2])

    def states(self, edges: Edges) -> Array:
        """Return the state of each pair's upward arc, and of its downward one."""
        return np.append(1 + edges.negative, 0)[self.arcs].T


@cache
def _parts(size: int) -> Array:
    """Return the matrix whose entry [a, b] is how often class b is class a with all but `size` of its pairs emptied."""
    matrix = np.zeros((len(triad_classes()), len(triad_classes())), np.int64)
    for whole, name in enumerate(triad_classes().index):
        pairs = re.findall("..", name[-6:])
        for kept in combinations([k for k in range(3) if pairs[k] != "00"], size):
            matrix[positions_of(["".join(pairs[k] if k in kept else "00" for k in range(3))]), whole] += 1
    return matrix


def _connected(closed: Array, pairs: Array) -> Array:
    """Return counts[class, ...] from those of the closed classes and pairs[a, b, ...], of which each holds three."""
    counts, (a, b) = np.zeros((len(triad_classes()), *closed.shape[1:]), np.int64), np.triu_indices(9)
    a, b = a[a > 0], b[a > 0]
    np.add.at(counts, positions_of(f"{_PAIRS[x]}{_PAIRS[y]}00" for x, y in zip(a, b, strict=True)), pairs[a, b])
    counts -= _parts(2)[:, -len(closed) :] @ closed
    counts[-len(closed) :] = closed
    return counts[_APART:]


@cache
def _sorting() -> kernels.Sorting:
    types = triad_classes()["shape"][triad_classes()["shape"].isin(CLOSED)]
    offset = np.array([(types == kind).argmax() for kind in CLOSED] + [len(types)])
    kind, counter = np.zeros(64, np.int64), np.zeros((64, 64), np.int64)
    for code in map("".join, product(STATES, repeat=6)):
        if (name := name_of(code)) in types:
            outline = sum(1 << k for k in range(6) if code[k] != "0")
            negative = sum(1 << k for k, state in enumerate(code.replace("0", "")) if state == "-")
            kind[outline] = CLOSED.index(types[name])
            counter[outline, negative] = types.index.get_loc(name) - offset[kind[outline]]
    return kernels.Sorting(kind, counter, offset)


def _space() -> tuple[Any, ...]:
    states = tuple(counters(size) for size in np.diff(_sorting().offset))
    return states, np.zeros(len(states), np.int64), aligned_zeros((64, WORDS), np.int64)


class Triads(Family):
    """The 132 connected classes. `balance` and `status` are the shares of a class's semicycles that fit."""

    def __init__(self) -> None:
        known, self.settings = triad_classes().iloc[_APART:], {"patterns": "triads"}
        self.rows = known[["shape"]].join(known[["balance", "status"]].div(known["semicycles"], axis=0))

    def count(self, edges: Edges, team: Team) -> Array:
        skeleton = edges.derived(_Skeleton)
        g, degree = skeleton.topology.graph, skeleton.topology.degree
        up, down = skeleton.states(edges)
        state = (3 * up + down).astype(np.int8)

        def task(span: tuple[int, int, float]) -> Array:
            codes = np.zeros((9, 9, 9), np.int64)
            kernels.count_closed(g, state, team.own(scratch, g), *span[:2], codes)
            return codes.ravel()

        closed = np.zeros(len(triad_classes()), np.int64)
        np.add.at(closed, _all_positions(), sum(team.map(task, skeleton.topology.tasks("triangles")), 0))
        owner = np.repeat(np.arange(edges.n), degree)
        kind = np.where(g.neighbour > owner, state[g.edge], (3 * down + up)[g.edge])
        at_vertex = np.bincount(9 * owner + kind, minlength=9 * edges.n).reshape(-1, 9)[degree > 1]
        pairs = at_vertex.T @ at_vertex
        np.fill_diagonal(pairs, (pairs.diagonal() - at_vertex.sum(axis=0)) // 2)
        return _connected(closed[-_sorting().offset[-1] :], pairs)

    def count_batch(self, edges: Edges, words: Array, team: Team, advance: Advance) -> Array:
        skeleton, sorting = edges.derived(_Skeleton), _sorting()
        g, rows = skeleton.topology.graph, np.maximum(skeleton.arcs.ravel(), 0)
        bits = aligned_zeros((len(rows), WORDS), np.int64)
        team.split(len(rows), 2**14, lambda first, last: pack(words, rows, first, last, bits))
        totals = {"triangles": np.zeros((sorting.offset[-1], ROW), np.int64), "stars": np.zeros((9, 9, ROW), np.int64)}
        tasks = [(walk, *span) for walk in totals for span in skeleton.topology.tasks(walk)]

        def task(given: tuple[str, int, int, float]) -> Array:
            walk, first, last, _ = given
            tally = aligned_zeros(totals[walk].shape, np.int64)
            if walk == "stars":
                kernels.count_pairs_batch(
                    g, bits, skeleton.present, aligned_zeros((9, ROW), np.uint32), first, last, tally
                )
            else:
                work, space = team.own(scratch, g), team.own(_space)
                kernels.count_closed_batch(g, bits, skeleton.present, sorting, work, space, first, last, tally)
            return tally

        for (walk, *_), tally in zip(tasks, team.map(task, tasks), strict=True):
            totals[walk] += tally
            advance(1 / len(tasks))
        return _connected(totals["triangles"], totals["stars"]).T[SAMPLE_LANES[: 64 * len(words)]]


@cache
def _all_positions() -> Array:
    return positions_of(map("".join, product(STATES, repeat=6)))


def triad_census(g: Graph, sign: Sign = None, *, n_jobs: "int | None" = None) -> pd.Series:
    """Count every triple of vertices of a directed graph into its class, exactly.

    Parameters
    ----------
    g, sign
        A simple directed graph and its signs.
    n_jobs
        Threads.

    Returns
    -------
    Series
        Integers for all 138 classes, by names such as ``030T:+0+0-0``: the Holland-Leinhardt type, and ``+``, ``-`` or
        ``0`` for the arcs ab, ba, ac, ca, bc and cb. Beyond 3.8 million vertices the empty triples outgrow 64 bits,
        and the Series holds Python's integers.

    Notes
    -----
    Time is O(E^1.5), and memory O(V + E).

    Examples
    --------
    >>> counts = gs.triad_census(gs.from_adjacency([[0, 1, 1], [0, 0, -1], [0, 0, 0]]))
    >>> counts[counts > 0].to_dict()
    {'030T:+0+0-0': 1}
    """
    edges, counts = checked(g, sign, directed=True), np.zeros(len(triad_classes()), object)
    with Team(n_jobs) as team:
        counts[_APART:] = Triads().count(edges, team).tolist()
    up, down = edges.derived(_Skeleton).states(edges)
    found = np.bincount(3 * up + down, minlength=9)
    apart = -(_parts(1).astype(object) @ counts)  # Each pair lies in n - 2 triads, and these are the connected ones.
    for pair, count in zip(_PAIRS[1:], found[1:].tolist(), strict=True):
        apart[positions_of([f"{pair}0000"])] += count * (edges.n - 2)
    counts[1:_APART] = apart[1:_APART]
    counts[0] = math.comb(edges.n, 3) - counts.sum()
    return pd.Series(counts, triad_classes().index, np.int64 if counts.max() < 2**63 else object, name="count")


def triad_balance(g: Graph, sign: Sign = None) -> float:
    """Return the share of transitive triads that are balanced, or NaN with a warning if there is none.

    Those are the triads of types 030T, 120D, 120U and 300, and one is balanced if all its transitive semicycles are
    positive.

    References
    ----------
    S. Aref, L. Dinh, R. Rezapour and J. Diesner, "Multilevel structural evaluation of signed directed social networks
    based on balance theory", Scientific Reports 10 (2020), where it is called T.

    Examples
    --------
    >>> gs.triad_balance(gs.from_adjacency([[0, 1, -1], [0, 0, -1], [0, 0, 0]]))
    1.0
    """
    known = triad_classes().iloc[_APART:]
    counts = Triads().count(checked(g, sign, directed=True), Team()) * known["shape"].isin(TRANSITIVE).to_numpy()
    if not counts.any():
        warn("The graph has no transitive triads, so its triad balance is NaN.")
        return math.nan
    return float(counts[known["transitive_positive"]].sum() / counts.sum())
