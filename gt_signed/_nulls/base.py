"""What the null models have in common. There are two families: those that move signs, and those that move edges."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from graph_tool import EdgePropertyMap, Graph

from .._core.edges import Array, Sign, checked, sign_map
from .._core.seeds import Rng, generator
from .._core.team import Team
from .._graphlets import catalogue
from .._graphlets.topology import Topology


class Model(ABC):
    _name: ClassVar[str]

    def __init__(self, g: Graph, sign: Sign = None) -> None:
        self._edges = checked(g, sign)
        self._graph = g

    @cached_property
    def _topology(self) -> Topology:
        return Topology(self._edges)

    def _settings(self) -> dict[str, Any]:
        """Return, as JSON values, the options that decide what is drawn."""
        return {}

    def _notes(self) -> list[str]:
        """Return what a reader of results from this model must be told."""
        return []

    def _resuming(self, saved: dict[str, Any]) -> "Model":
        """Return the model that goes on from a checkpoint with the `saved` settings, where the user left them open."""
        return self

    def _exact_means(self, max_size: int, induced: bool, team: Team, observed: "Array | None" = None) -> "Array | None":
        """Return the mean census if it has a closed form. A caller that has the observed census passes it on."""
        return None

    def _exact_deviations(self, team: Team) -> dict[str, float]:
        return {}

    @abstractmethod
    def sample(self, rng: Rng = None) -> tuple[Graph, EdgePropertyMap]: ...

    def __repr__(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self._settings().items())
        return f"<{type(self).__name__} on {self._edges.n:,} vertices and {self._edges.m:,} edges{options}>"


class SignModel(Model):
    """A model that keeps the topology. It draws 64 signings at a time, as the bits of a word for each edge."""

    _is_chain: ClassVar[bool] = False  # Whether the samples of a word follow each other in a Markov chain.

    @abstractmethod
    def _draw(self, rng: np.random.Generator, count: int, team: Team) -> Array:
        """Return words whose lowest `count` bits are samples, set where the edge is negative.

        A sample must not depend on `count`, so that a longer run starts with the samples of a shorter one.
        """

    def sample(self, rng: Rng = None) -> tuple[Graph, EdgePropertyMap]:
        """Return the graph itself and a new map of random signs."""
        return self._signed(self._draw(generator(rng), 1, Team()) & 1)

    def _signed(self, negative: Array) -> tuple[Graph, EdgePropertyMap]:
        if self._graph.num_edges() != self._edges.m:
            raise ValueError("The graph's edges have changed since this model was made. Make the model again.")
        return self._graph, sign_map(self._graph, self._edges, negative)

    def _expected_census(self, max_size: int, induced: bool, n_jobs: "int | None") -> pd.Series:
        names = catalogue.index(max_size)
        with Team(n_jobs) as team:
            return pd.Series(self._exact_means(max_size, induced, team), index=names, name="mean")
