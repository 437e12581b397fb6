"""A null model has two faces: the `Model` that users hold, and the `Sampler` that is all the package knows of it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._base.notes import Note
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import sign_map
from .._graph.pickling import HoldsMaps
from .._graph.threads import team_for
from .._graphlets.family import Graphlets
from .._numerics.arrays import Array
from .._numerics.seeds import Rng, generator
from .._numerics.team import Team
from .keeps import Keeps
from .roles import Words
from .traits import Traits

# A model that keeps the edges draws this many samples together, as the bits of one *word* for each edge.
WORD = 64

Sample = tuple[Graph, EdgePropertyMap]
Options = dict[str, str | int | float]


@dataclass(frozen=True, kw_only=True)
class Sampler(HoldsMaps):
    """Draws null samples in batches.

    Each batch has its own random stream, so asking for more samples changes no earlier one.
    """

    graph: Graph
    edges: Edges  # The observed ones.
    traits: Traits
    options: Options = field(default_factory=dict)  # All else that decides what is drawn.
    notes: tuple[Note, ...] = ()  # What a reader of results must be told.
    is_chain: bool = False  # Whether the samples of a batch follow each other in a Markov chain.
    keeps: Keeps = field(default_factory=Keeps)  # The options that an exact null of the same kind would have.
    merges: bool = False  # Whether a sample can have fewer edges than the graph.
    batch_size: ClassVar[int] = 1

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "keeps" not in state:  # It was pickled by the release 02bf4c1.
            settings = {name: value for name, value in state["options"].items() if name in ("reciprocity", "effort")}
            state["keeps"] = Keeps(state.pop("block"), state.pop("layer", None), **settings)
        super().__setstate__(state)

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        """Draw the first samples of a batch, and return a function that gives each as users see it."""
        raise NotImplementedError

    def observed(self, g: Graph) -> EdgePropertyMap:
        """Return the observed signs in the same form as a sample's."""
        return sign_map(g, self.edges, self.edges.negative)

    def arrays(self, rng: np.random.Generator) -> Edges:
        """Return the first sample of a batch as arrays, for counting."""
        graph, sign = self.draw(rng, 1, Team())(0)
        return checked(graph, sign, self.edges.directed)

    @property
    def shortcut(self) -> str | None:
        """A faster way to samples of the same distribution, if there is one."""
        return None

    def identity(self) -> Options:
        """Return what a checkpoint must agree with, besides the label and the options."""
        return {}

    def resuming(self, saved: Options) -> "Sampler":
        """Return the sampler that goes on with a checkpoint's options, where the user left them open."""
        return self


@dataclass(frozen=True, kw_only=True)
class Signing(Sampler):
    """A sampler that keeps the edges and draws only their signs.

    `words` gives an array for each batch. Bit b of its entry e is set if edge e is negative in sample b.
    """

    words: Words
    chances: Array | None = None  # Each edge's chance of being negative, if the signs are independent.
    permutes: bool = False  # Whether every arrangement of the observed signs is equally likely.
    batch_size = WORD

    def refuse_changes(self) -> None:
        if self.graph.num_edges() != self.edges.m:
            raise ValueError("The graph's edges have changed since this model was made. Make the model again.")

    def draw(self, rng: np.random.Generator, count: int, team: Team) -> Callable[[int], Sample]:
        self.refuse_changes()
        [word] = self.words([rng], count, team)

        def sample(bit: int) -> Sample:
            negative = (word >> bit) & 1
            return self.graph, sign_map(self.graph, self.edges, negative)

        return sample


class Model:
    """The base of our null models. A subclass declares its `_kinds`, and builds its `_sampler`."""

    _kinds: ClassVar[tuple[Traits, ...]]  # The usual kind first, and then those that its options can make.
    _sampler: Sampler

    def sample(self, rng: Rng = None) -> Sample:
        """Draw one sample.

        Parameters
        ----------
        rng : int, Generator or None
            The seed.

        Returns
        -------
        graph : Graph
            The graph itself, if the model keeps the edges. A model that rewires returns a new graph, with the same
            vertices and copies of their properties.
        sign : EdgePropertyMap
            The random signs, or the weights if the model moves those.
        """
        return self._sampler.draw(generator(rng), 1, Team())(0)

    def __repr__(self) -> str:
        edges = self._sampler.edges
        options = "".join(f", {name}={value!r}" for name, value in self._sampler.options.items())
        return f"<{type(self).__name__} on {edges.n:,} vertices and {edges.m:,} edges{options}>"


class SolvedModel(Model):
    """A model whose mean counts have a formula."""

    _sampler: Signing

    def expected_census(self, *, max_size: int = 4, induced: bool = True, n_jobs: int | None = None) -> pd.Series:
        """Return the exact mean of `census` under the model.

        Parameters
        ----------
        max_size : {3, 4}
            The most vertices in a pattern.
        induced : bool
            Count graphlets, or else motifs.
        n_jobs : int, optional
            The number of threads.

        Returns
        -------
        Series
            The mean count of each pattern.
        """
        family = Graphlets(max_size, induced)
        if self._sampler.edges.directed:
            raise ValueError(
                "The census is of undirected patterns. For this graph's mean counts use triad_significance."
            )
        with team_for(n_jobs) as team:
            means = family.means(self._sampler.edges, self._sampler.chances, None, team)
        return pd.Series(means, index=family.rows.index, name="mean")
