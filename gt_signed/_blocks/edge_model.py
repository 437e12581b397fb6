"""The model of the edges, whatever their signs: the degree-corrected block model, as graph-tool prices it.

A *hierarchy* is a list of levels. The first gives each block's group, the next each of those groups' group, and so on.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._graph.cautions import why_undirected
from .._graph.compat import block_state, fitted_block_state, refit_level
from .._graph.direction import earlier_arcs
from .._graph.edges import Edges
from .._graph.generator import seeded_graph_tool
from .._graph.maps import add_signed_edges, empty_graph
from .._numerics.arrays import Array
from .._workers.processes import Processes

# graph-tool's fit is one long call, which hears no Ctrl-C. Beyond this size it runs in a process that can be stopped.
_MOST_EDGES_HERE = 5000
_MANY_RETURNED = 0.05  # As a share of the arcs, beyond what chance gives.
_SMALLEST_GAIN = 1e-6


def direction_misleads(g: Graph, edges: Edges) -> bool:
    """Whether a block model of the arcs would find blocks that are not there.

    That model takes every arc as evidence of its own, so it counts a mutual pair twice. And in a list of undirected
    ties it would find the order of the list.
    """
    if not edges.directed:
        return False
    out_degree = np.bincount(edges.u, minlength=edges.n)
    in_degree = np.bincount(edges.v, minlength=edges.n)
    by_chance = np.minimum(out_degree[edges.v] * in_degree[edges.u] / edges.m, 1).mean()
    returned = 2 * (earlier_arcs(edges) >= 0).mean()
    return bool(returned > by_chance + _MANY_RETURNED or why_undirected(g, edges))


def as_pairs(edges: Edges) -> Edges:
    return replace(edges.subset(earlier_arcs(edges) < 0), directed=False)


class EdgeModel:
    """Prices partitions of one graph, which has no isolated vertex. `side` is as in `SignModel`."""

    def __init__(self, edges: Edges, side: Array) -> None:
        self.edges = edges
        self.side = side
        self.graph = add_signed_edges(empty_graph(edges.n, edges.directed), edges.u, edges.v, edges.negative)
        self.side_map = self.graph.new_vp("int32_t", vals=side) if side.any() else None
        self._guide: tuple[Array, list[Array]] | None = None  # Some blocks, and the hierarchy that was fitted to them.

    def length(self, block: Array) -> float:
        """Return the nats that it takes to state the blocks and the edges. A hierarchy may shorten that."""
        flat = float(self._state(block, None).entropy())
        return flat if self._guide is None else min(flat, float(self._state(block, self._guided(block)).entropy()))

    @contextmanager
    def proposing(self, nested: bool, rng: np.random.Generator) -> Iterator[Callable[[], Array]]:
        """Start graph-tool's own search for blocks, and give a function that waits for them."""
        arguments = (self.edges, self.side, nested, int(rng.integers(2**63)))
        if self.edges.m <= _MOST_EDGES_HERE:
            yield partial(_fitted_blocks, *arguments)
        else:
            with Processes(1) as worker:
                yield worker.submit(_fitted_blocks, *arguments).result

    def fit_hierarchy(self, block: Array, rng: np.random.Generator) -> list[Array]:
        """Group these blocks, and return the hierarchy. From now on it guides the pricing of similar blocks."""
        n_blocks = int(block.max()) + 1
        known = self._plain_hierarchy(block) if self._guide is None else self._guided(block)
        spare_levels = [np.zeros(1, int)] * max(n_blocks.bit_length() + 1 - len(known), 0)
        state = self._state(block, [*known, *spare_levels])
        with seeded_graph_tool(rng):
            level = 1
            while level >= 1:  # A level that changes may let those around it change too.
                change = refit_level(state, level)
                level = min(level + 1, len(state.levels) - 1) if abs(change) > _SMALLEST_GAIN else level - 1
        found = _without_gaps([np.array(groups) for groups in state.get_bs()[1:]], np.arange(n_blocks))
        best = min(found, known, self._plain_hierarchy(block), key=lambda each: self._state(block, each).entropy())
        self._guide = (block, best)
        return best

    def _guided(self, block: Array) -> list[Array]:
        """Put each block into the group that most of its members have in the guide."""
        assert self._guide is not None
        known_block, hierarchy = self._guide
        members = pd.crosstab(block, hierarchy[0][known_block])
        return _without_gaps([members.idxmax(axis=1).to_numpy(), *hierarchy[1:]], np.arange(len(members)))

    def _plain_hierarchy(self, block: Array) -> list[Array]:
        side_of_block = np.zeros(block.max() + 1, int)
        side_of_block[block] = self.side
        return _without_gaps([side_of_block, np.zeros(2, int)], np.arange(len(side_of_block)))

    def _state(self, block: Array, hierarchy: list[Array] | None) -> Any:
        return block_state(self.graph, self.graph.new_vp("int64_t", vals=block), hierarchy, self.side_map)


def _without_gaps(levels: list[Array], used: Array) -> list[Array]:
    """Number each level's groups from 0, and end at the first level that has only one."""
    hierarchy = []
    for groups in levels:
        used, numbers = np.unique(groups[used], return_inverse=True)
        hierarchy.append(numbers)
        if len(used) == 1:
            return hierarchy
    return [*hierarchy, np.zeros(len(used), int)]


def _fitted_blocks(edges: Edges, side: Array, nested: bool, seed: int) -> Array:
    model = EdgeModel(edges, side)
    with seeded_graph_tool(np.random.default_rng(seed)):
        state = fitted_block_state(model.graph, nested, model.side_map)
    return np.array((state.get_levels()[0] if nested else state).get_blocks().a)
