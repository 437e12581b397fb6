"""The frustration index."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from .._core.cautions import graph_notes
from .._core.edges import Array, Edges
from .._core.guard import checked_with_sizes
from .._core.maps import Sign, vertex_map
from .._core.numbering import number_pairs
from .._core.options import whole_number
from .._core.seeds import Rng, generator
from .._core.text import Parts, Printable, counted
from . import bounds
from .annealing import more_camps, two_camps
from .camps import costs, friendly_parts, frustrated

_SOLVER_EDGES = 50_000  # The solver can't be interrupted, so it is kept off large graphs.


@dataclass(frozen=True, repr=False, eq=False)
class Frustration(Printable):
    """What `frustration` returns.

    Attributes
    ----------
    lower, upper : int or float
        Proven bounds on the index. They are floats if it is weighted.
    partition : VertexPropertyMap
        Camps, numbered from 0, whose cost is exactly `upper`. If more than two were allowed, the largest come first.
    camps : int or str
        How many were allowed.
    notes : tuple of str
        As in `Significance`.

    Examples
    --------
    >>> gs.frustration(gs.from_adjacency(np.eye(3) - 1))
    The frustration index is exactly 1.
    """

    lower: Any
    upper: Any
    partition: VertexPropertyMap
    notes: tuple[str, ...] = ()
    camps: "int | str" = 2

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that the index is known."""
        return self.lower == self.upper

    def _parts(self) -> Parts:
        lower, upper = (f"{bound:,.10g}" for bound in (self.lower, self.upper))
        value = f"is exactly {upper}" if self.exact else f"is not known exactly: it lies between {lower} and {upper}"
        if self.camps == 2:
            return [f"The frustration index {value}.", *self.notes]
        allowed = "any number of" if self.camps == "any" else f"up to {self.camps}"
        found = f"With {allowed} camps the frustration index {value}. The best split found has {camp_sizes(self)}."
        return [found, *self.notes]


def camp_sizes(result: Frustration) -> str:
    sizes = sorted(filter(None, np.bincount(result.partition.fa).tolist()), reverse=True)
    listed = ", ".join(f"{size:,}" for size in sizes[:8]) + f" and {len(sizes) - 8:,} more" * (len(sizes) > 8)
    return counted(len(sizes), "camp") + f" (sizes {listed})" * bool(sizes)


def frustration(
    g: Graph,
    sign: Sign = None,
    *,
    camps: "int | str" = 2,
    weighted: bool = False,
    weight: Sign = None,
    time_limit: float = 20.0,
    rng: Rng = 0,
) -> Frustration:
    """Find the fewest edges whose signs would have to change for the graph to be balanced, and the camps.

    Simulated annealing gives a partition, and cycles that share no edge give a lower bound. If the two differ, and
    the graph has at most 50,000 edges, `scipy.optimize.milp` works on the gap. The problem is NP-hard, so check the
    result's ``exact``.

    Parameters
    ----------
    g, sign
        A simple graph and its signs. In a directed graph each arc counts.
    camps
        The most camps allowed, or ``"any"``, which measures the distance from weak balance.
    weighted
        Count each edge by its size. `sign` then defaults to ``g.ep.weight``.
    weight
        An edge map or its name that gives the sizes. It implies `weighted`.
    time_limit
        Seconds for the integer program, during which Ctrl-C has to wait. 0 skips it.
    rng
        The seed of the annealing. It is fixed by default, so that a graph has one partition.

    Examples
    --------
    >>> foes = gs.from_adjacency(np.eye(5) - 1)
    >>> result = gs.frustration(foes)
    >>> result.lower, result.upper, result.exact
    (4, 4, True)
    >>> gs.frustration(foes, camps=3)
    With up to 3 camps the frustration index is exactly 2. The best split found has 3 camps (sizes 2, 2, 1).
    """
    if not time_limit >= 0:
        raise ValueError(f"time_limit is in seconds and must be 0 or more, not {time_limit!r}.")
    if isinstance(camps, str) and camps != "any":
        raise ValueError(f"camps takes a number from 2 on, or 'any', not {camps!r}.")
    given = checked_with_sizes(g, sign, weighted, weight, directed=None)
    most = max(2, given.n if camps == "any" else min(whole_number("camps", camps, 2), given.n))
    edges = _netted(given)
    camp, gap = _bounded(edges, most, time_limit, generator(rng))
    if camps != 2:
        camp = pd.factorize(friendly_parts(edges, camp) if camps == "any" else camp)[0]
        camp = np.argsort(np.argsort(-np.bincount(camp), kind="stable"))[camp]
    upper = float(costs(given, camp).sum())
    lower, upper = (upper - gap, upper) if given.weight is not None else (round(upper - gap), round(upper))
    return Frustration(lower, upper, vertex_map(g, given, camp, "int32_t"), graph_notes(g, edges), camps)


def _netted(edges: Edges) -> Edges:
    """Return one undirected edge for each pair. What two arcs cancel of each other is lost in any partition."""
    if not edges.directed:
        return edges
    pair, first = number_pairs(edges.u, edges.v, edges.n)
    net = np.bincount(pair, edges.values, len(first))
    return replace(edges.subset(first), negative=net < 0, weight=net, directed=False).subset(net != 0)


def _bounded(edges: Edges, most: int, seconds: float, rng: np.random.Generator) -> tuple[Array, float]:
    """Return camps, and by how much they may cost more than the best."""
    camp = two_camps(edges, rng) if most == 2 else more_camps(edges, most, rng)
    if not (upper := costs(edges, camp).sum()):
        return camp, 0.0
    lower, cycles = bounds.packing(edges, frustrated(edges, camp) if most == 2 else edges.negative)
    unit = np.abs(edges.values).min()
    whole = (
        np.ptp(np.abs(edges.values)) < 1e4 * unit
        and (np.abs(edges.values / unit - np.round(edges.values / unit)) < 1e-9).all()
    )

    def gap() -> float:
        if whole:
            return float(unit * math.floor((upper - lower) / unit + 1e-4))
        return float(upper - lower) if upper - lower > 1e-6 * upper else 0.0

    if gap() and seconds and edges.m * (most if 2 < most < edges.n else 1) <= _SOLVER_EDGES:
        if most == 2:
            proven, found = bounds.solve_two(edges, cycles, seconds)
        elif most < edges.n:
            proven, found = bounds.solve_several(edges, cycles, seconds, most)
        else:
            proven, found = bounds.solve_any(edges, cycles, seconds, upper)
        lower = max(lower, proven)
        if found is not None and costs(edges, found).sum() < upper:
            camp, upper = found, costs(edges, found).sum()
    return camp, gap()
