"""The frustration index."""

from dataclasses import dataclass

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from .._core.guard import checked
from .._core.history import graph_notes
from .._core.maps import Sign, vertex_map
from .._core.seeds import Rng, generator
from .._core.text import Parts, Printable
from . import bounds
from .camps import frustrated

_SOLVER_EDGES = 50_000  # The solver can't be interrupted, so it is kept off large graphs.


@dataclass(frozen=True, repr=False, eq=False)
class Frustration(Printable):
    """What `frustration` returns.

    Attributes
    ----------
    lower, upper : int
        Proven bounds on the index.
    partition : VertexPropertyMap
        Two camps, 0 and 1, that frustrate exactly `upper` edges.
    notes : tuple of str
        As in `Significance`.

    Examples
    --------
    >>> gs.frustration(gs.from_adjacency(np.eye(3) - 1))
    The frustration index is exactly 1.
    """

    lower: int
    upper: int
    partition: VertexPropertyMap
    notes: tuple[str, ...]

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that the index is known."""
        return self.lower == self.upper

    def _parts(self) -> Parts:
        if self.exact:
            return [f"The frustration index is exactly {self.upper:,}.", *self.notes]
        return [
            f"The frustration index is not known exactly: it lies between {self.lower:,} and {self.upper:,}.",
            *self.notes,
        ]


def frustration(g: Graph, sign: Sign = None, *, time_limit: float = 20.0, rng: Rng = 0) -> Frustration:
    """Find the fewest edges whose signs would have to change for the graph to be balanced.

    Simulated annealing gives a partition, and edge-disjoint unbalanced cycles give a lower bound. If the two differ,
    and the graph has at most 50,000 edges, `scipy.optimize.milp` works on the gap. The problem is NP-hard, so check
    the result's ``exact``.

    Parameters
    ----------
    g, sign
        A simple undirected graph and its signs.
    time_limit
        Seconds for the integer program, during which Ctrl-C has to wait. 0 skips it.
    rng
        The seed of the annealing. It is fixed by default, so that a graph has one partition.

    Examples
    --------
    >>> result = gs.frustration(gs.from_adjacency(np.eye(5) - 1))
    >>> result.lower, result.upper, result.exact
    (4, 4, True)
    """
    if not time_limit >= 0:
        raise ValueError(f"time_limit is in seconds and must be 0 or more, not {time_limit!r}.")
    edges = checked(g, sign)
    side = bounds.search(edges, generator(rng))
    cycle = bounds.packed_cycles(edges, side)
    lower, upper = len(np.unique(cycle[cycle >= 0])), int(frustrated(edges, side).sum())
    if lower < upper and time_limit and edges.m <= _SOLVER_EDGES:
        proven, found = bounds.solve(edges, cycle, time_limit)
        lower = max(lower, proven)
        if found is not None and frustrated(edges, found).sum() < upper:
            side, upper = found, int(frustrated(edges, found).sum())
    return Frustration(lower, upper, vertex_map(g, edges, side, "int32_t"), graph_notes(g, edges))
