"""Moving single vertices between blocks: each to its best block, or to a draw from its posterior.

A move's cost has two parts. That of the edges is the change in graph-tool's description length (Peixoto 2017), which we
compute here since a call to graph-tool for each vertex and block would be far too slow. That of the signs comes from
`sign_model`, with the vertex's own friendliness integrated out.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import gammaln, spence

from .._graph.edges import Edges
from .._jit.compile import helper, kernel
from .._numerics.arrays import Array
from .edge_model import EdgeModel
from .sign_model import SignFit, SignModel

_WORK_IN_A_CALL = 2_000_000  # Ties times blocks. A kernel then returns within moments.
_HOPELESS = 10.0  # A block that costs so many nats more than the cheapest gets no chance.
_SETTLED = 0.005  # A sweep in which no more than this share of the vertices moves is the last.
_LONGEST_STEP = 2.0

# `_log_partitions` takes two curves from a table, over the logarithm of parts / sqrt(total).
_LOWEST = -7.0
_STEP = 0.002
_TABLE_SIZE = 7001


class _Lists(NamedTuple):
    """The ties of each end. Those of end e stand from ``start[e]`` to ``start[e + 1]``."""

    start: Array
    other: Array  # The other end.
    vertex: Array  # The vertex of that end.
    tie: Array


class _Graph(NamedTuple):
    edges: _Lists  # Those that the model of the edges counts.
    n_roles: int  # 2 if they have a direction, and otherwise 1.
    side: Array
    degree_class: Array  # By role and vertex. Equal degrees in one role have the same number.
    log_factorial: Array
    curves: Array


class _Signs(NamedTuple):
    ties: _Lists
    n_roles: int  # 0 if the blocks ignore the signs.
    sign: Array
    offset: Array  # For each tie, the level and the echo.
    friendliness: Array
    ridge: Array
    pairs: Array  # By the role, the vertex's own block, and the other's.


class Counts(NamedTuple):
    """A partition, and what the cost of its edges depends on."""

    block: Array
    side: Array  # By block, as the next three are.
    size: Array
    degree: Array  # By role first.
    log_partitions: Array  # Likewise. This is `_log_partitions` of each degree and size, which the kernel fills in.
    by_class: Array  # The number of members in each class of degrees.
    between: Array  # The number of edges from one block to another. It is symmetric if they have no direction.


class _Room(NamedTuple):
    """Working space for one vertex."""

    towards: Array  # By role, its number of edges to each block.
    neighbours: Array  # The blocks to which it has any edge, and then -1.
    cost: Array  # By block, as the next two are after the role.
    friendliness: Array
    curvature: Array


class Mover:
    """Moves the vertices of one graph."""

    def __init__(self, edge_model: EdgeModel, sign_model: SignModel) -> None:
        edges = edge_model.edges
        lists = _lists_of(edges)
        degrees = np.diff(lists.start).reshape(-1, edges.n)
        degree_class = pd.factorize((2 * degrees + np.arange(len(degrees))[:, np.newaxis]).ravel())[0]
        degree_class = degree_class.reshape(degrees.shape)
        log_factorial = gammaln(np.arange(2 * edges.m + 2 * edges.n + 2) + 1)
        self.graph = _Graph(lists, len(degrees), edge_model.side, degree_class, log_factorial, _curves())
        self._edges = edges
        self._degrees = degrees
        self._sign_model = sign_model
        self._ties = _lists_of(sign_model.edges)

    def counts(self, block: Array) -> Counts:
        n_blocks = int(block.max()) + 1
        side = np.zeros(n_blocks, np.int64)
        side[block] = self.graph.side
        degree = np.array([np.bincount(block, each) for each in self._degrees], np.int64)
        classes = self.graph.degree_class
        by_class = _table(np.tile(block, len(classes)), classes.ravel(), n_blocks, int(classes.max()) + 1)
        between = _table(block[self._edges.u], block[self._edges.v], n_blocks, n_blocks)
        if not self._edges.directed:
            between = between + between.T - np.diag(between.diagonal())
        return Counts(
            block.astype(np.int64), side, np.bincount(block), degree, np.zeros(degree.shape), by_class, between
        )

    def swept(
        self, block: Array, fit: SignFit | None, n_sweeps: int, rng: np.random.Generator, chances: Array | None = None
    ) -> Array:
        """Give every vertex some turns, and return the new blocks. No block is left empty.

        Without `fit`, the signs are ignored. Without `chances`, a vertex takes its best block, and the sweeps end once
        few move. With them, it draws its block, and adds the chances of that draw to its row.
        """
        counts = self.counts(block)
        signs = self._signs(fit, len(counts.size))
        n, n_blocks = len(block), len(counts.size)
        towards, neighbours = np.zeros((2, n_blocks), np.int64), np.zeros(n_blocks + 1, np.int64)
        room = _Room(towards, neighbours, np.zeros(n_blocks), *np.zeros((2, 2, n_blocks)))
        is_drawn = chances is not None
        sums = np.zeros((0, 0)) if chances is None else chances
        n_calls = min(math.ceil(self._edges.m * n_blocks / _WORK_IN_A_CALL), n)
        for _ in range(n_sweeps):
            n_moved = 0
            for turn in np.array_split(rng.permutation(n), n_calls):
                luck = rng.random(len(turn)), rng.normal(size=(len(turn), 2))
                n_moved += _sweep(turn, self.graph, signs, counts, room, is_drawn, *luck, sums)
            if n_moved <= _SETTLED * n and not is_drawn:
                break
        return counts.block

    def _signs(self, fit: SignFit | None, n_blocks: int) -> _Signs:
        model = self._sign_model
        sign = model.edges.sign.astype(float)
        if fit is None:
            return _Signs(self._ties, 0, sign, sign, np.zeros(0), np.zeros(0), np.zeros((2, n_blocks, n_blocks)))
        offset = fit.level + fit.echo * model.echoed
        pairs = np.array([fit.pairs, fit.pairs.T])
        return _Signs(self._ties, model.n_roles, sign, offset, fit.friendliness.copy(), fit.end_ridge.copy(), pairs)


def _lists_of(edges: Edges) -> _Lists:
    second_end = edges.v + edges.n if edges.directed else edges.v
    own, other = np.append(edges.u, second_end), np.append(second_end, edges.u)
    order = np.argsort(own, kind="stable")
    start = np.append(0, np.cumsum(np.bincount(own, minlength=edges.n * (2 if edges.directed else 1))))
    other = other[order].astype(np.int64)
    return _Lists(start, other, other % edges.n, order % edges.m)


def _table(rows: Array, columns: Array, n_rows: int, n_columns: int) -> Array:
    return np.bincount(rows * n_columns + columns, minlength=n_rows * n_columns).reshape(n_rows, n_columns)


@cache
def _curves() -> Array:
    """Tabulate the two functions in Szekeres's formula for the number of partitions of a whole number."""
    v = np.geomspace(1e-7, 2000, 100_000)
    u = v / np.sqrt(spence(np.exp(-v)))
    log_f = np.log(v / (2**1.5 * np.pi * u)) - np.log(-np.expm1(-v) - u**2 / 2 * np.exp(-v)) / 2
    g = 2 * v / u - u * np.log(-np.expm1(-v))
    places = _LOWEST + _STEP * np.arange(_TABLE_SIZE)
    return np.array([np.interp(places, np.log(u), curve) for curve in (log_f, g)])


@kernel
def _sweep(
    turn: Array,
    graph: _Graph,
    signs: _Signs,
    counts: Counts,
    room: _Room,
    is_drawn: bool,
    uniform: Array,
    normal: Array,
    chances: Array,
) -> int:
    """Give these vertices their turns. Return how many moved."""
    n = len(counts.block)
    for block in range(len(counts.size)):
        _count_partitions(block, graph, counts)
    n_moved = 0
    for position, vertex in enumerate(turn):
        own = counts.block[vertex]
        if counts.size[own] == 1:
            if is_drawn:
                chances[vertex, own] += 1
            continue
        _count_neighbours(vertex, graph, counts, room)
        _add(vertex, own, -1, graph, counts, room)
        best = _price_blocks(vertex, own, _HOPELESS if is_drawn else 0.0, graph, signs, counts, room)
        new = _draw(vertex, best, uniform[position], room, chances) if is_drawn else best
        _add(vertex, new, 1, graph, counts, room)
        counts.block[vertex] = new
        n_moved += new != own
        for role in range(signs.n_roles):
            noise = normal[position, role] / math.sqrt(room.curvature[role, new]) if is_drawn else 0.0
            signs.friendliness[role * n + vertex] = room.friendliness[role, new] + noise
    return n_moved


@helper
def _count_neighbours(vertex: int, graph: _Graph, counts: Counts, room: _Room) -> None:
    n = len(counts.block)
    for block in range(len(counts.size)):
        room.towards[0, block] = room.towards[1, block] = 0
    n_neighbours = 0
    for role in range(graph.n_roles):
        for place in range(graph.edges.start[role * n + vertex], graph.edges.start[role * n + vertex + 1]):
            block = counts.block[graph.edges.vertex[place]]
            if room.towards[0, block] + room.towards[1, block] == 0:
                room.neighbours[n_neighbours] = block
                n_neighbours += 1
            room.towards[role, block] += 1
    room.neighbours[n_neighbours] = -1


@helper
def _add(vertex: int, block: int, times: int, graph: _Graph, counts: Counts, room: _Room) -> None:
    """Put a vertex into a block's counts, or with -1 take it out."""
    counts.size[block] += times
    for role in range(graph.n_roles):
        counts.by_class[block, graph.degree_class[role, vertex]] += times
        for other in range(len(counts.size)):
            n_edges = times * room.towards[role, other]
            counts.degree[role, block] += n_edges
            if role == 0:
                counts.between[block, other] += n_edges
            if role == 1 or (graph.n_roles == 1 and other != block):
                counts.between[other, block] += n_edges
    _count_partitions(block, graph, counts)


@helper
def _count_partitions(block: int, graph: _Graph, counts: Counts) -> None:
    for role in range(graph.n_roles):
        counts.log_partitions[role, block] = _log_partitions(counts.degree[role, block], counts.size[block], graph)


@helper
def _price_blocks(
    vertex: int, own: int, margin: float, graph: _Graph, signs: _Signs, counts: Counts, room: _Room
) -> int:
    """Work out the cost of each block for a vertex that is in none. Return the cheapest.

    A block that is sure to cost more than the cheapest and the `margin` gets an infinite cost.
    """
    best = own
    for step in range(len(counts.size)):
        block = (own + step) % len(counts.size)
        room.cost[block] = np.inf
        if counts.side[block] != graph.side[vertex]:
            continue
        of_edges = _cost_of_edges(vertex, block, graph, counts, room)
        if step == 0 or of_edges < room.cost[best] + margin:  # The signs can only add to it.
            room.cost[block] = of_edges + _cost_of_signs(vertex, block, signs, counts, room)
        if room.cost[block] < room.cost[best] - 1e-9:
            best = block
    return best


@helper
def _draw(vertex: int, best: int, uniform: float, room: _Room, chances: Array) -> int:
    total = 0.0
    for cost in room.cost:
        total += math.exp(room.cost[best] - cost)
    drawn = best
    for block, cost in enumerate(room.cost):
        chance = math.exp(room.cost[best] - cost) / total
        chances[vertex, block] += chance
        if 0 <= uniform < chance:
            drawn = block
        uniform -= chance
    return drawn


@helper
def _cost_of_edges(vertex: int, block: int, graph: _Graph, counts: Counts, room: _Room) -> float:
    log_factorial = graph.log_factorial
    size = counts.size[block]
    cost = (graph.n_roles - 1) * (log_factorial[size + 1] - log_factorial[size])
    for role in range(graph.n_roles):
        n_alike = counts.by_class[block, graph.degree_class[role, vertex]]
        cost -= log_factorial[n_alike + 1] - log_factorial[n_alike]
        degree = 0
        for other in room.neighbours:
            if other < 0:
                break
            n_edges = room.towards[role, other]
            before = counts.between[block, other] if role == 0 else counts.between[other, block]
            if role == 1 and other == block:
                before += room.towards[0, block]
            cost -= log_factorial[before + n_edges] - log_factorial[before]
            degree += n_edges
        total = counts.degree[role, block]
        cost += log_factorial[total + degree] - log_factorial[total]
        cost += _log_partitions(total + degree, size + 1, graph) - counts.log_partitions[role, block]
    if graph.n_roles == 1:
        cost -= room.towards[0, block] * math.log(2)
    return float(cost)


@helper
def _log_partitions(total: int, most_parts: int, graph: _Graph) -> float:
    """Return about the log of the number of ways to write a total as a sum of at most so many parts."""
    parts = min(most_parts, total)
    if parts <= 1:
        return 0.0
    root = math.sqrt(total)
    if parts * parts < root:
        table = graph.log_factorial
        return float(table[total - 1] - table[parts - 1] - table[total - parts] - table[parts])
    place = min(max((math.log(parts / root) - _LOWEST) / _STEP, 0.0), _TABLE_SIZE - 1.001)
    row = int(place)
    along = place - row
    log_f = (1 - along) * graph.curves[0, row] + along * graph.curves[0, row + 1]
    g = (1 - along) * graph.curves[1, row] + along * graph.curves[1, row + 1]
    return float(log_f - math.log(total) + root * g)


@helper
def _cost_of_signs(vertex: int, block: int, signs: _Signs, counts: Counts, room: _Room) -> float:
    """Integrate the vertex's friendliness out by Laplace's rule, after one of Newton's steps towards its best value."""
    cost = 0.0
    for role in range(signs.n_roles):
        end = role * len(counts.block) + vertex
        _, slope, curvature = _loss(end, role, block, signs.friendliness[end], signs, counts)
        value = signs.friendliness[end] - min(max(slope / curvature, -_LONGEST_STEP), _LONGEST_STEP)
        loss, slope, curvature = _loss(end, role, block, value, signs, counts)
        cost += max(loss - slope**2 / (2 * curvature), 0.0) + math.log(curvature / signs.ridge[end]) / 2
        room.friendliness[role, block] = value - min(max(slope / curvature, -1.0), 1.0)
        room.curvature[role, block] = curvature
    return cost


@helper
def _loss(end: int, role: int, block: int, value: float, signs: _Signs, counts: Counts) -> tuple[float, float, float]:
    """Return the nats of an end's signs and its prior at this friendliness, and their first two derivatives."""
    curvature = signs.ridge[end]
    slope = curvature * value
    loss = slope * value / 2
    for place in range(signs.ties.start[end], signs.ties.start[end + 1]):
        other, tie = signs.ties.other[place], signs.ties.tie[place]
        log_odds = signs.offset[tie] + value + signs.friendliness[other]
        log_odds += signs.pairs[role, block, counts.block[signs.ties.vertex[place]]]
        odds_against = math.exp(min(-signs.sign[tie] * log_odds, 50.0))
        chance_against = odds_against / (1 + odds_against)
        loss += math.log(1 + odds_against)
        slope -= signs.sign[tie] * chance_against
        curvature += chance_against * (1 - chance_against)
    return loss, slope, curvature
