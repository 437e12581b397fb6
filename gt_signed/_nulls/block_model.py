"""New networks from a fitted block model: graph-tool draws the edges, and then the signs are drawn on those."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit

from .._graph.compat import routine
from .._graph.direction import earlier_arcs
from .._graph.edges import Edges
from .._graph.generator import seeded_graph_tool
from .._graph.guard import layout_of
from .._graph.maps import add_signed_edges, empty_graph, with_edges
from .._numerics.arrays import Array
from .._numerics.team import Team
from .base import Sample, Sampler
from .traits import Traits

_SWAPS_FOR_EACH_EDGE = 20

BLOCK_MODEL = Traits(
    label="block_model",
    model="Blocks",
    keeps="the degrees and the blocks",
    why_no_test=(
        "The block model was fitted to this very network, so this is a check and no test. A z beyond 2 or -2 shows "
        "something that the model misses. A smaller one does not show that the model is right."
    ),
)


@dataclass(frozen=True, kw_only=True)
class BlockSampler(Sampler):
    """A sample keeps every degree, and the number of edges between each two blocks. `_blocks` explains the rest."""

    block: Array
    friendliness: Array  # By role and vertex, as its error is. Without direction there is one role.
    error: Array
    level: float
    echo: float
    pairs: Array

    def log_odds(self, u: Array, v: Array, friendliness: Array) -> Array:
        """Return the log-odds that ties between these vertices are friendly, without any echo."""
        return np.asarray(
            self.level + friendliness[0, u] + friendliness[-1, v] + self.pairs[self.block[u], self.block[v]]
        )

    def arrays(self, rng: np.random.Generator) -> Edges:
        edges = self._swapped(rng)
        # The fitted friendliness is shrunk towards 0. A draw around it differs as much between people as the truth.
        log_odds = self.log_odds(edges.u, edges.v, rng.normal(self.friendliness, self.error))
        luck = rng.random(edges.m)
        earlier = earlier_arcs(edges)
        sign_without_echo = np.where(luck < expit(log_odds), 1, -1)
        echoed = np.where(earlier >= 0, sign_without_echo[earlier], 0)
        return replace(edges, negative=luck >= expit(log_odds + self.echo * echoed))

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        graph = with_edges(self.graph, self.arrays(rng))
        return lambda _: (graph, graph.ep["sign"])

    def _swapped(self, rng: np.random.Generator) -> Edges:
        edges = self.edges
        g = add_signed_edges(empty_graph(edges.n, edges.directed), edges.u, edges.v, edges.negative)
        with seeded_graph_tool(rng):
            routine("random_rewire")(
                g,
                model="constrained-configuration",
                block_membership=g.new_vp("int64_t", vals=self.block),
                n_iter=_SWAPS_FOR_EACH_EDGE,
                parallel_edges=False,
                self_loops=False,
            )
        return replace(layout_of(g), vertex_index=edges.vertex_index)
