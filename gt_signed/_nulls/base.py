"""A null model has two faces: the `Model` that users hold, and the `Sampler` that is all the package knows of it."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._core.edges import Array, Edges
from .._core.guard import checked
from .._core.maps import sign_map
from .._core.seeds import Rng, generator
from .._core.team import Team
from .._graphlets.family import Graphlets
from .roles import Words

WORD = 64  # The samples that a model which keeps the topology draws together.

Sample = tuple[Graph, EdgePropertyMap]


@dataclass(frozen=True)
class Sampler:
    """Samples `together` w up to `together` (w + 1) come from stream w, and none depends on how many follow it."""

    graph: Graph
    edges: Edges  # The observed ones.
    label: str
    options: dict[str, Any]  # As JSON values, all that decides what is drawn.
    notes: tuple[str, ...]  # What a reader of results must be told.
    _: KW_ONLY
    is_chain: bool = False  # Whether the samples of a stream follow each other in a Markov chain.
    merges: bool = False  # Whether a sample can have fewer edges.
    together: ClassVar[int] = 1

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        """Draw a stream's first samples, and return a function that gives each as users see it."""
        raise NotImplementedError

    def observed(self, g: Graph) -> EdgePropertyMap:
        """Return the observed signs as a statistic sees a sample's."""
        return sign_map(g, self.edges, self.edges.negative)

    def arrays(self, rng: np.random.Generator) -> Edges:
        """Return a stream's first sample, for counting."""
        return checked(*self.draw(rng, 1, Team())(0), self.edges.directed)

    @property
    def shortcut(self) -> "str | None":
        """A faster way to samples of the same distribution, if there is one."""
        return None

    def identity(self) -> dict[str, Any]:
        """Return what a checkpoint must agree with besides the label and the options."""
        return {}

    def resuming(self, saved: dict[str, Any]) -> "Sampler":
        """Return the sampler that goes on with a checkpoint's options, where the user left them open."""
        return self


@dataclass(frozen=True)
class Signing(Sampler):
    """A sampler that keeps the topology. Bit b of ``word[e]`` is set if sample b has e negative."""

    words: Words
    chances: "Array | None" = None  # Of being negative, if the ties' signs are independent.
    permutes: bool = False  # Whether every arrangement of the observed signs is equally likely.
    together = WORD

    def refuse_changes(self) -> None:
        if self.graph.num_edges() != self.edges.m:
            raise ValueError("The graph's edges have changed since this model was made. Make the model again.")

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        self.refuse_changes()
        [word] = self.words([rng], count, team)
        return lambda bit: (self.graph, sign_map(self.graph, self.edges, word >> bit & 1))


class Model:
    _sampler: Any

    def sample(self, rng: Rng = None) -> Sample:
        """Return a graph and its random signs, or weights.

        A model that keeps the edges returns the graph itself and a new map. One that rewires returns a new graph,
        with the same vertices and copies of their properties, and its ``ep.sign``.
        """
        return self._sampler.draw(generator(rng), 1, Team())(0)

    def __repr__(self) -> str:
        edges, options = self._sampler.edges, "".join(f", {k}={v!r}" for k, v in self._sampler.options.items())
        return f"<{type(self).__name__} on {edges.n:,} vertices and {edges.m:,} edges{options}>"


class SolvedModel(Model):
    def expected_census(self, *, max_size: int = 4, induced: bool = True, n_jobs: "int | None" = None) -> pd.Series:
        """Return the mean of `census` under the model, in closed form."""
        family, sampler = Graphlets(max_size, induced), self._sampler
        if sampler.edges.directed:
            raise ValueError(
                "The census is of undirected patterns. For this graph's mean counts use triad_significance."
            )
        with Team(n_jobs) as team:
            means = family.means(sampler.edges, sampler.chances, None, team)
        return pd.Series(means, index=family.rows.index, name="mean")
