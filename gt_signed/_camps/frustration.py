"""The frustration index: the cost of the best split into camps."""

from dataclasses import dataclass, replace

import numpy as np
from graph_tool import Graph, VertexPropertyMap

from .._base.options import Usual, either, whole_number
from .._base.spelling import argument_name
from .._base.text import Parts, Printable
from .._graph.cautions import graph_notes
from .._graph.edges import Edges
from .._graph.guard import checked_with_sizes
from .._graph.maps import Sign, vertex_map
from .._graph.pickling import HoldsMaps
from .._numerics.numbering import number_pairs
from .._numerics.seeds import Rng, generator
from .camps import described_sizes, friendly_parts, largest_first
from .narrowing import narrowed

_TWO = Usual(2)


@dataclass(frozen=True, repr=False, eq=False)
class Frustration(Printable, HoldsMaps):
    """What `frustration` returns.

    Attributes
    ----------
    lower, upper : int or float
        Proven bounds on the index. They are floats if it is weighted. If the sizes are not all multiples of one unit,
        bounds that agree to nine digits count as equal.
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
    max_camps: int | str | None = _TWO,
    camps: int | str = _TWO,
    weighted: bool = False,
    weight: Sign = None,
    time_limit: float = 20.0,
    prove: bool = True,
    rng: Rng = 0,
    progress: bool | None = None,
) -> Frustration:
    """Find the fewest edges whose signs would have to change for the graph to be balanced, and the camps.

    Exact rules first shrink the graph. Then simulated annealing lowers an upper bound, and a packing of unbalanced
    cycles raises a lower one, until they meet or the time is up. If a gap stays and at most 50,000 edges are left,
    `scipy.optimize.milp` works on it. The problem is NP-hard, so check the result's ``exact``.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple graph. In a directed graph each arc counts.
    sign : EdgePropertyMap or str, optional
        The signs, by default ``g.ep.sign``.
    max_camps : int, "any" or None
        The most camps allowed. ``"any"`` or None sets no limit, which measures the distance from weak balance.
    camps : int or "any"
        Another name for `max_camps`.
    weighted : bool
        Count each edge by its size. Unless `weight` is given, the sizes are those of `sign`, which then defaults to
        ``g.ep.weight``.
    weight : EdgePropertyMap or str, optional
        The sizes. Giving them turns `weighted` on. If some are negative and `sign` is not given, they give the signs
        too.
    time_limit : float
        Seconds for the whole search. A short first pass always runs, and takes a few seconds for a million edges.
        With 0 that pass is all.
    prove : bool
        With False, only look for a good split, and spend no time on the lower bound. ``lower`` is then near 0.
    rng : int or numpy.random.Generator, optional
        The seed of the search. It is fixed by default, so that a graph has one partition. Only a search that
        `time_limit` cuts short can differ from run to run.
    progress : bool, optional
        Whether to show a progress bar with the two bounds. By default a long search shows one in a terminal or a
        notebook.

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
    >>> gs.frustration(foes, max_camps=3)
    With up to 3 camps the frustration index is exactly 2. The best split found has 3 camps (sizes 2, 2, 1).
    """
    if not time_limit >= 0:  # Written so that NaN is refused too.
        raise ValueError(f"{argument_name('time_limit')} is in seconds and must be 0 or more, not {time_limit!r}.")
    name, limit = either(max_camps=max_camps, camps=camps)
    camps = "any" if limit is None else limit
    if isinstance(camps, str) and camps != "any":
        raise ValueError(f"{argument_name(name)} takes a number from 2 on, or 'any', not {camps!r}.")
    if camps != "any":
        whole_number(name, camps, 2)
    given = checked_with_sizes(g, sign, weighted, weight, directed=None)
    lower, upper, camp = narrowed(given, _most_camps(camps, given.n), time_limit, prove, generator(rng), progress)

    edges = _one_edge_for_each_pair(given)
    if camps == "any":
        # Groups that no positive edge joins can share a camp at no cost, but nothing says that they belong together.
        camp = friendly_parts(edges, camp)
    if camps != 2:
        camp = largest_first(camp)

    if given.weight is None:
        lower = round(lower)
        upper = round(upper)
    return Frustration(lower, upper, vertex_map(g, given, camp, "int32_t"), graph_notes(g, edges), camps)


def _most_camps(camps: int | str, n_vertices: int) -> int | None:
    """Return the limit as a number, or None if there is none. A camp for each vertex is as good as no limit."""
    if camps == "any":
        return None
    most = int(camps)
    return most if most == 2 or most < n_vertices else None


def _one_edge_for_each_pair(edges: Edges) -> Edges:
    """Add up the two arcs of a pair into one undirected edge."""
    if not edges.directed:
        return edges
    pair, first_arc = number_pairs(edges.u, edges.v, edges.n)
    total = np.bincount(pair, edges.values, len(first_arc))
    pairs = replace(edges.subset(first_arc), negative=total < 0, weight=total, directed=False)
    return pairs.subset(total != 0)
