"""How many camps a network has, and who is in them."""

import math
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from .._base.notes import Note, code_of, has_note
from .._base.options import whole_number
from .._base.text import Parts, Printable, counted, number
from .._graph.cautions import graph_notes
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import Sign, vertex_map
from .._graph.partition import marked_as_fitted
from .._graph.pickling import HoldsMaps
from .._numerics.arrays import Array, components
from .._numerics.seeds import Rng, generator
from .camp_model import CampModel
from .camp_search import shortest_description
from .camps import described_sizes

_CLEAR_GAP = 0.25  # Between two camps' shares of friendly ties inside.
_TINY_SHARE = 0.05  # Of the vertices of a component.
_UNBOUNDED = "odds_ratio_unbounded"
_ONLY_WITH_BALANCE = (
    "Camps should be named only where balance_test shows balance. Other causes, such as a few vertices that spoil "
    "most of their ties, can look like camps."
)


@dataclass(frozen=True, repr=False, eq=False)
class Camps(Printable, HoldsMaps):
    """What `find_camps` returns.

    Attributes
    ----------
    count : int
        The number of camps. 1 means that no camps can be named. If the graph has several connected components, it is
        the most camps that any one of them has.
    partition : VertexPropertyMap
        Each vertex's camp, numbered from 0 with the largest first. Each component is numbered on its own, so equal
        numbers in different components mean nothing. A vertex without edges has 0, and so has every vertex if `count`
        is 1.
    odds_ratio : float
        How many times higher the odds of a friendly tie are inside a camp than between camps, for vertices of the
        same friendliness. It is NaN if `count` is 1. The camps were chosen to fit the signs, so it is too high where
        they are faint.
    evidence : float
        By how many nats the camps shorten the description of the signs, against one camp. It is 0 if `count` is 1.
    notes : tuple of str
        Cautions about the graph and about these camps.

    See Also
    --------
    find_camps : Makes this result.

    Examples
    --------
    >>> side = np.repeat([1, -1], [12, 8])
    >>> camps = gs.find_camps(gs.from_adjacency(np.outer(side, side) - np.eye(20)))
    >>> camps.count, np.bincount(camps.partition.a).tolist()
    (2, [12, 8])
    """

    count: int
    partition: VertexPropertyMap
    odds_ratio: float
    evidence: float
    notes: tuple[str, ...] = ()
    _summary: str = field(default="", repr=False)  # The sizes of the camps, in words.

    def _parts(self) -> Parts:
        finding = camps_finding(self)
        if self.count > 1:
            finding += f" {camps_evidence(self)}"
        return [finding, _ONLY_WITH_BALANCE, *self.notes]


def camps_finding(camps: Camps) -> str:
    """Say what was found, without the cautions."""
    if camps.count == 1:
        return "No camps can be named. That does not show that there are none: they may be too faint to place."
    how_much = "far" if has_note(camps.notes, _UNBOUNDED) else f"{_rounded(camps.odds_ratio)} times"
    return f"{camps._summary} The odds of a friendly tie are {how_much} higher inside a camp than between camps."


def camps_evidence(camps: Camps) -> str:
    return f"The camps shorten the description of the signs by {_rounded(camps.evidence)} nats."


def in_divided_component(edges: Edges, camp: Array) -> Array:
    """Return for each vertex whether its component has camps. Elsewhere no tie can be said to go against them."""
    component = components(edges.n, edges.u, edges.v)
    return np.isin(component, component[camp > 0])


def notes_on_finding(camps: Camps) -> list[str]:
    """Return the notes that a reader of `camps_finding` needs. It gives no odds ratio that has no upper limit."""
    return [note for note in camps.notes if code_of(note) != _UNBOUNDED]


def _rounded(value: float) -> str:
    """Keep three significant digits, which is already more than the fit can promise."""
    return number(float(f"{value:.3g}"))


def find_camps(g: Graph, sign: Sign = None, *, max_camps: int | str | None = None, rng: Rng = 0) -> Camps:
    r"""Find how many camps the signs support, and who is in them.

    Any network can be split, and more camps always leave fewer ties unexplained. This accepts camps only if they make
    the signs shorter to describe, counting the cost of saying who is in which camp. It is not a test: name camps only
    where `balance_test` shows balance.

    Parameters
    ----------
    g : graph_tool.Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        The signs, by default ``g.ep.sign``.
    max_camps : int or "any", optional
        The most camps allowed in a connected component. By default there is no limit.
    rng : int or numpy.random.Generator, optional
        The seed of the search. It is fixed by default, so that a graph has one answer.

    Returns
    -------
    Camps
        The number of camps, their members, how strongly they shape the signs, and the evidence for them.

    See Also
    --------
    balance_test : Whether the network is more balanced than chance.
    frustration : The split that leaves the fewest ties against it, for a given number of camps.
    find_blocks : Groups of any kind, by their ties as well as their signs.

    Notes
    -----
    A tie between i and j is friendly with a chance :math:`p`, where

    .. math:: \operatorname{logit} p = c + h_i + h_j \pm t.

    The plus holds inside a camp, and :math:`t > 0`. Each vertex's friendliness :math:`h` has a standard normal prior,
    so that a vertex which everyone dislikes is not taken for a camp. Each connected component has its own :math:`c`
    and its own camps. Which ties exist is taken as given, and is no evidence of camps.

    The description's length is the fit's penalised loss, plus the nats that it takes to state the sizes of the camps,
    their members and :math:`t`. The search fits the model and anneals the camps in turn. It may miss the shortest
    description. Above all it can miss a small camp in a large sparse graph, because the annealing places each vertex
    by its ties alone, and takes no account of the camps' sizes.

    Examples
    --------
    >>> camp = np.repeat([0, 1, 2], [10, 8, 6])
    >>> ties = np.where(camp[:, None] == camp, 1, -1) - np.eye(24)
    >>> gs.find_camps(gs.from_adjacency(ties)).count
    3
    >>> coin_flips = np.triu(np.random.default_rng(0).choice([1, -1], (24, 24)), 1)
    >>> gs.find_camps(gs.from_adjacency(coin_flips + coin_flips.T)).count
    1
    """
    edges = checked(g, sign)
    most = edges.n if max_camps in (None, "any") else whole_number("max_camps", max_camps, 1)
    random = generator(rng)
    component = components(edges.n, edges.u, edges.v)
    searched = _has_both_signs(edges, component)
    if not searched.any():
        return _no_camps(g, edges, _nothing_to_split(edges))
    if most == 1:
        return _no_camps(g, edges, Note("camps_at_limit", "No split was tried, because max_camps is 1."))

    model = CampModel(edges.among(searched))
    one_camp = model.fit(np.zeros(model.edges.n, np.int64))
    best = shortest_description(model, one_camp, min(most, model.edges.n), random)
    if best.n_camps == 1:
        return _no_camps(g, edges)

    camp = np.zeros(edges.n, np.int64)
    camp[searched] = best.camp
    notes = list(graph_notes(g, edges))
    notes += _component_notes(edges, component)
    notes += _separation_notes(edges, component, camp)
    notes += _doubtful_camp_notes(edges, component, camp)
    if best.n_camps == max_camps:
        notes.append(Note("camps_at_limit", "This is the most that max_camps allows. More camps may fit better."))
    return Camps(
        count=best.n_camps,
        partition=marked_as_fitted(vertex_map(g, edges, camp, "int32_t")),
        odds_ratio=math.exp(2 * best.tilt),
        evidence=one_camp.length - best.length,
        notes=tuple(notes),
        _summary=_summary(edges, component, camp),
    )


def _has_both_signs(edges: Edges, component: Array) -> Array:
    """Return for each vertex whether its component has both signs. Where all are alike, camps can explain nothing."""
    component_of_edge = component[edges.u]
    has_negative = np.isin(component, component_of_edge[edges.negative])
    has_positive = np.isin(component, component_of_edge[~edges.negative])
    return has_negative & has_positive


def _no_camps(g: Graph, edges: Edges, *reasons: Note) -> Camps:
    partition = vertex_map(g, edges, np.zeros(edges.n, np.int64), "int32_t")
    return Camps(1, partition, math.nan, 0.0, (*graph_notes(g, edges), *reasons))


def _nothing_to_split(edges: Edges) -> Note:
    if edges.m == 0:
        return Note("no_edges", "The graph has no edges.")
    return Note("one_sign", "No connected part of the graph has ties of both signs, so camps have nothing to explain.")


def _count_distinct(values: Array) -> int:
    return len(np.unique(values))


def _summary(edges: Edges, component: Array, camp: Array) -> str:
    """Say what was found. Sizes that add up camps of different components would mean nothing, so none are given."""
    split_components = np.unique(component[camp > 0])
    n_components = _count_distinct(component[edges.u])
    if len(split_components) > 1:
        most = camp.max() + 1
        how_many = "2 camps" if most == 2 else f"up to {most} camps"
        return f"Of the {n_components:,} components with ties, {len(split_components):,} split into {how_many} each."

    sizes = described_sizes(camp[component == split_components[0]])
    if n_components == 1:
        return f"The network splits into {sizes}."
    return f"Of the {n_components:,} components with ties, one splits into {sizes}."


def _component_notes(edges: Edges, component: Array) -> list[Note]:
    notes = []
    if _count_distinct(component[edges.u]) > 1:
        text = (
            "No tie joins one component to another, so their camps have no relation. The partition numbers each "
            "component's camps from 0, and gives 0 to all of a component in which no camps can be named. The same "
            "number in two components does not mean the same camp."
        )
        notes.append(Note("camps_by_component", text))
    n_isolated = int((edges.degree() == 0).sum())
    if n_isolated:
        text = (
            f"Vertices without ties belong to no camp, though the partition gives them 0. The graph has "
            f"{counted(n_isolated, 'such vertex', 'such vertices')}."
        )
        notes.append(Note("isolated_vertices", text))
    return notes


def _doubtful_camp_notes(edges: Edges, component: Array, camp: Array) -> list[Note]:
    """Vertices that are hostile to everyone can be grouped as a camp. Such a camp is hostile within, or is tiny."""
    inside = edges.subset(camp[edges.u] == camp[edges.v])
    friendly_share = pd.Series(~inside.negative).groupby([component[inside.u], camp[inside.u]]).mean()
    friendliest = friendly_share.groupby(level=0).transform("max")
    hostile = friendly_share[(friendly_share < 0.5) & (friendliest - friendly_share > _CLEAR_GAP)]
    sizes = pd.Series(camp).groupby([component, camp]).size()
    tiny = sizes[sizes < _TINY_SHARE * sizes.groupby(level=0).transform("sum")]

    if len(hostile):
        _, number = hostile.idxmin()
        reason = f"only {hostile.min():.0%} of the ties inside it are friendly"
    elif len(tiny):
        _, number = tiny.idxmin()
        reason = f"it has only {counted(int(tiny.min()), 'member')}"
    else:
        return []
    text = (
        f"Camp {number} may be no camp: {reason}. Vertices that are hostile to everyone can be grouped like this, "
        "and the number of camps is then too high."
    )
    return [Note("doubtful_camp", text)]


def _separation_notes(edges: Edges, component: Array, camp: Array) -> list[Note]:
    """Warn where the data put no upper limit on the odds ratio, so that its value comes from the prior."""
    inside = camp[edges.u] == camp[edges.v]
    with_foes_inside = component[edges.u[inside & edges.negative]]
    with_friends_between = component[edges.u[~inside & ~edges.negative]]
    if np.isin(with_foes_inside, with_friends_between).any():
        return []
    text = (
        "Either no tie inside a camp is hostile, or none between camps is friendly. So the odds ratio could be any "
        "large number, and its exact value should not be reported."
    )
    return [Note(_UNBOUNDED, text)]
