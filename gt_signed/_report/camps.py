"""The section of a report on camps and the frustration index."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._analyses import references
from .._base.sections import Section
from .._base.text import Parts, counted
from .._camps.camps import frustrated
from .._camps.find_camps import Camps, camps_evidence, camps_finding, in_divided_component
from .._camps.frustration import Frustration
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import vertex_names, vertex_values
from .._numerics.arrays import Array, components
from .picture import picture
from .study import Study

_MEMBERS_LISTED = 8

_NATS = "A nat is a unit of information. We took the number of camps that saves the most."
_AGAINST = "A tie is against a split if it is negative within a camp or positive between two."
_CAMPS_METHOD = (
    "We fitted camps by a logistic model of each tie's sign, with a friendliness for each vertex and one term for "
    "being in the same camp, and chose their number by minimum description length."
)
_FRUSTRATION_METHOD = (
    "The frustration index (Harary 1959) was bounded by simulated annealing and by a fractional packing of cycles, "
    "and on small graphs by integer programming."
)


def camps_section(study: Study) -> Section:
    named = study.named_camps
    finding = _finding(study)
    parts: Parts = [finding or _why_no_camps(study)]
    brief: Parts = []
    methods = []
    if study.camps is not None:
        methods.append(_CAMPS_METHOD)
    if named is not None:
        parts.append(f"{camps_evidence(named)} {_NATS}")
        parts.append(_members(study.labelled, named, study.source.network_names))
    if study.frustration:
        measure = _frustration_sentence(study)
        brief.append(measure)
        parts += [measure, _AGAINST]
        methods.append(_FRUSTRATION_METHOD)
    return Section(
        title="Camps",
        parts=parts,
        brief=brief,
        finding=finding,
        figures=[picture(study.labelled, named)],
        methods=" ".join(methods),
        references=(references.HARARY,) if study.frustration else (),
    )


def _why_no_camps(study: Study) -> str:
    if study.shows_balance:
        return "The search for camps was left out, as the notes say."
    return "No camps are named, as balance is not shown."


def _finding(study: Study) -> str:
    if study.camps is None:
        return ""
    if study.named_camps is None:
        return camps_finding(study.camps)
    edges = checked(study.graph, None)
    camp = vertex_values(study.graph, edges, study.camps.partition)
    is_against = frustrated(edges, camp)[in_divided_component(edges, camp)[edges.u]]
    against = f"{counted(int(is_against.sum()), 'tie goes', 'ties go')} against them ({is_against.mean():.1%})."
    return f"{camps_finding(study.camps)} {against}"


def _frustration_sentence(study: Study) -> str:
    def bounds(index: Frustration) -> str:
        return f"{index.upper:,}" if index.exact else f"between {index.lower:,} and {index.upper:,}"

    return (
        f"The frustration index, the fewest ties against any split, is {bounds(study.frustration[2])} for two camps "
        f"and {bounds(study.frustration['any'])} for any number."
    )


def _members(g: Graph, camps: Camps, network_names: list[Hashable] | None) -> pd.DataFrame:
    """List each camp's size and best connected members. Camps in different components are different camps."""
    edges = checked(g, None)
    names = pd.Series(vertex_names(g, edges)).astype(str)
    if "side" in g.vp:
        sides = pd.Series(vertex_values(g, edges, g.vp["side"])).astype(str)
        if sides.groupby(names).nunique().max() > 1:  # Voter 1 is not bill 1.
            names = names + " (side " + sides + ")"
    component = components_by_size(edges)
    people = pd.DataFrame(
        {
            "component": component,
            "camp": vertex_values(g, edges, camps.partition),
            "name": names,
            "ties": edges.degree(),
        }
    )
    is_divided = in_divided_component(edges, people["camp"].to_numpy())
    groups = people[is_divided].sort_values("ties", ascending=False, kind="stable").groupby(["component", "camp"])
    table = pd.DataFrame({"size": groups.size(), "best connected members": groups["name"].agg(_first_names)})
    table = table.reset_index()
    needs_components = table["component"].nunique() > 1
    if network_names is not None:
        network = pd.Series(vertex_values(g, edges, g.vp["network"])).groupby(component).first()
        table.insert(0, "network", [str(network_names[number]) for number in network[table["component"]]])
        needs_components = table["component"].nunique() > table["network"].nunique()
    if not needs_components:
        table = table.drop(columns="component")
    return table


def components_by_size(edges: Edges) -> Array:
    """Return each vertex's connected component, numbered from 0 with the largest first."""
    component = components(edges.n, edges.u, edges.v)
    largest_first = np.argsort(-np.bincount(component), kind="stable")
    return np.asarray(np.argsort(largest_first)[component])


def _first_names(names: pd.Series) -> str:
    listed = ", ".join(names.head(_MEMBERS_LISTED))
    return f"{listed}, ..." if len(names) > _MEMBERS_LISTED else listed
