"""The frustration index: the cost of the best split into camps."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from graph_tool import Graph, VertexPropertyMap
from scipy.sparse import csr_array

from .._core.cautions import graph_notes
from .._core.edges import Array, Edges
from .._core.guard import checked_with_sizes
from .._core.maps import Sign, vertex_map
from .._core.numbering import number_pairs
from .._core.options import whole_number
from .._core.seeds import Rng, generator
from .._core.spelling import argument_name
from .._core.text import Parts, Printable
from .annealing import more_camps, two_camps
from .bounds import packing
from .camps import costs, described_sizes, friendly_parts, frustrated, largest_first
from .programs import Solution, solve_any, solve_several, solve_two

_SOLVER_EDGES = 50_000  # The solver can't be interrupted, so it is kept off large graphs.

# The solver's bounds are exact only up to its tolerances. These margins allow for that.
_NEGLIGIBLE_GAP = 1e-6  # As a share of the upper bound.
_UNIT_MARGIN = 1e-4  # As a share of the unit of which all sizes are multiples.
_WIDEST_RANGE = 1e4  # In that unit. With sizes further apart, the solver's error could exceed the margin.
_ROUNDING = 1e-9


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
        How many camps were allowed.
    notes : tuple of str
        Cautions about the graph, as in `Significance`.

    See Also
    --------
    frustration : Makes this result.

    Examples
    --------
    >>> gs.frustration(gs.from_adjacency(np.eye(3) - 1))
    The frustration index is exactly 1.
    """

    lower: int | float
    upper: int | float
    partition: VertexPropertyMap
    notes: tuple[str, ...] = ()
    camps: int | str = 2

    @property
    def exact(self) -> bool:
        """Whether the bounds meet, so that the index is known."""
        return self.lower == self.upper

    def _parts(self) -> Parts:
        if self.exact:
            value = f"is exactly {self.upper:,.10g}"
        else:
            value = f"is not known exactly: it lies between {self.lower:,.10g} and {self.upper:,.10g}"
        if self.camps == 2:
            return [f"The frustration index {value}.", *self.notes]
        allowed = "any number of" if self.camps == "any" else f"up to {self.camps}"
        found = f"With {allowed} camps the frustration index {value}. The best split found has {camp_sizes(self)}."
        return [found, *self.notes]


def camp_sizes(result: Frustration) -> str:
    """Return the number and the sizes of a result's camps, in words."""
    return described_sizes(result.partition.fa)


def frustration(
    g: Graph,
    sign: Sign = None,
    *,
    camps: int | str = 2,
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
    g : graph_tool.Graph
        A simple graph. In a directed graph each arc counts.
    sign : EdgePropertyMap or str, optional
        The signs, by default ``g.ep.sign``.
    camps : int or "any"
        The most camps allowed. ``"any"`` measures the distance from weak balance.
    weighted : bool
        Count each edge by its size. Unless `weight` is given, the sizes are those of `sign`, which then defaults to
        ``g.ep.weight``.
    weight : EdgePropertyMap or str, optional
        The sizes. Giving them turns `weighted` on. If some are negative and `sign` is not given, they give the signs
        too.
    time_limit : float
        Seconds for the integer program, during which Ctrl-C has to wait. 0 skips it.
    rng : int or numpy.random.Generator, optional
        The seed of the annealing. It is fixed by default, so that a graph has one partition.

    Returns
    -------
    Frustration
        Bounds on the index, and the best camps found.

    See Also
    --------
    find_camps : How many camps the signs support. The index can't say, since it only falls as camps are added.
    is_balanced : Whether the index is 0, in linear time.
    local_balance : Which edges cause the imbalance.

    Examples
    --------
    >>> foes = gs.from_adjacency(np.eye(5) - 1)
    >>> result = gs.frustration(foes)
    >>> result.lower, result.upper, result.exact
    (4, 4, True)
    >>> gs.frustration(foes, camps=3)
    With up to 3 camps the frustration index is exactly 2. The best split found has 3 camps (sizes 2, 2, 1).
    """
    if not time_limit >= 0:  # Written so that NaN is refused too.
        raise ValueError(f"{argument_name('time_limit')} is in seconds and must be 0 or more, not {time_limit!r}.")
    if isinstance(camps, str) and camps != "any":
        raise ValueError(f"camps takes a number from 2 on, or 'any', not {camps!r}.")
    given = checked_with_sizes(g, sign, weighted, weight, directed=None)
    edges = _one_edge_for_each_pair(given)

    camp, gap = _best_split(edges, _most_camps(camps, given.n), time_limit, generator(rng))
    if camps == "any":
        # Groups that no positive edge joins can share a camp at no cost, but nothing says that they belong together.
        camp = friendly_parts(edges, camp)
    if camps != 2:
        camp = largest_first(camp)

    upper = float(costs(given, camp).sum())
    lower = upper - gap
    if given.weight is None:
        lower = round(lower)
        upper = round(upper)
    return Frustration(lower, upper, vertex_map(g, given, camp, "int32_t"), graph_notes(g, edges), camps)


def _most_camps(camps: int | str, n_vertices: int) -> int:
    """Return the limit as a number. There can't be more camps than vertices, but the searches need at least two."""
    allowed = n_vertices if camps == "any" else whole_number("camps", camps, 2)
    return max(2, min(allowed, n_vertices))


def _one_edge_for_each_pair(edges: Edges) -> Edges:
    """Add up the two arcs of a pair into one undirected edge.

    Where their signs differ, the part that cancels is frustrated in every split. So it can't change which is best.
    """
    if not edges.directed:
        return edges
    pair, first_arc = number_pairs(edges.u, edges.v, edges.n)
    total = np.bincount(pair, edges.values, len(first_arc))
    pairs = replace(edges.subset(first_arc), negative=total < 0, weight=total, directed=False)
    return pairs.subset(total != 0)


class _Split(NamedTuple):
    camp: Array
    gap: float  # By how much these camps may cost more than the best.


def _best_split(edges: Edges, most: int, seconds: float, rng: np.random.Generator) -> _Split:
    camp = two_camps(edges, rng) if most == 2 else more_camps(edges, most, rng)
    upper = costs(edges, camp).sum()
    if upper == 0:
        return _Split(camp, 0.0)

    # A cycle with exactly one edge that two camps frustrate has an odd number of negative edges.
    closing = frustrated(edges, camp) if most == 2 else edges.negative
    lower, cycles = packing(edges, closing)
    unit = _common_unit(edges)
    if _gap(lower, upper, unit) != 0 and seconds > 0 and _fits_the_solver(edges, most):
        solution = _solve(edges, most, cycles, seconds, upper)
        lower = max(lower, solution.lower)
        if solution.camp is not None and costs(edges, solution.camp).sum() < upper:
            camp = solution.camp
            upper = costs(edges, camp).sum()
    return _Split(camp, _gap(lower, upper, unit))


def _fits_the_solver(edges: Edges, most: int) -> bool:
    """The program for a limited number of camps, beyond two, holds each edge once for each camp."""
    copies = most if 2 < most < edges.n else 1
    return edges.m * copies <= _SOLVER_EDGES


def _solve(edges: Edges, most: int, cycles: csr_array, seconds: float, upper: float) -> Solution:
    if most == 2:
        return solve_two(edges, cycles, seconds)
    if most < edges.n:
        return solve_several(edges, cycles, seconds, most)
    return solve_any(edges, cycles, seconds, upper)


def _common_unit(edges: Edges) -> float | None:
    """Return the smallest size if all sizes are whole multiples of it, and otherwise None."""
    sizes = np.abs(edges.values)
    unit = sizes.min()
    if np.ptp(sizes) >= _WIDEST_RANGE * unit:
        return None
    multiples = sizes / unit
    if (np.abs(multiples - np.round(multiples)) < _ROUNDING).all():
        return float(unit)
    return None


def _gap(lower: float, upper: float, unit: float | None) -> float:
    """Return by how much the index may lie below `upper`. If all costs are multiples of a unit, so is the gap."""
    gap = float(upper - lower)
    if unit is not None:
        return unit * math.floor(gap / unit + _UNIT_MARGIN)
    return gap if gap > _NEGLIGIBLE_GAP * upper else 0.0
