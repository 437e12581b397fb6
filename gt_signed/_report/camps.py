"""The section of a report on camps and the frustration index."""

from functools import partial

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._balance.camps import frustrated
from .._balance.find_camps import Camps, camps_finding, in_divided_component
from .._balance.frustration import Frustration
from .._core.edges import Array, components
from .._core.guard import checked
from .._core.maps import vertex_map, vertex_names, vertex_values
from .._core.sections import Figure, Section
from .._core.text import Parts, counted
from .._draw.network import name_tags, plot_network
from .._draw.style import Axes
from .._inference import references
from .study import Study

_MEMBERS_LISTED = 8
_CAMPS_LISTED = 12
_MOST_NAME_TAGS = 40

# The last colour serves for all further camps.
_COLOURS = {
    "gold": (230, 171, 2),
    "grey": (70, 70, 70),
    "green": (102, 194, 165),
    "lilac": (194, 165, 207),
    "white": (255, 255, 255),
}

_AGAINST = "A tie is against a split if it is negative within a camp or positive between two."
_CAMPS_METHOD = (
    "We fitted camps by a logistic model of each tie's sign, with a friendliness for each vertex and one term for "
    "being in the same camp, and chose their number by minimum description length."
)
_FRUSTRATION_METHOD = (
    "The frustration index (Harary 1959) was bounded by simulated annealing and by cycles that share no tie, and on "
    "small graphs by integer programming."
)


def camps_section(study: Study) -> Section:
    named = study.named_camps
    gist = _gist(study)
    parts: Parts = list(gist)
    methods = []
    if study.camps is not None:
        methods.append(_CAMPS_METHOD)
    if named is not None:
        parts.append(_members(study.graph, named))
    if study.frustration:
        measure = _frustration_sentence(study)
        gist.append(measure)
        parts += [measure, _AGAINST]
        methods.append(_FRUSTRATION_METHOD)
    return Section(
        title="Camps",
        parts=parts,
        brief=[" ".join(gist)] if gist else [],
        figures=[Figure(partial(_draw_network, study.graph, named), _caption(named))],
        methods=" ".join(methods),
        references=(references.HARARY,) if study.frustration else (),
    )


def _gist(study: Study) -> list[str]:
    if not study.shows_balance:
        return ["No camps are named, as balance is not shown."]
    if study.camps is None:  # The search was left out, and a note says so.
        return []
    if study.named_camps is None:
        return [camps_finding(study.camps)]
    edges = checked(study.graph, None)
    camp = vertex_values(study.graph, edges, study.camps.partition)
    is_against = frustrated(edges, camp)[in_divided_component(edges, camp)[edges.u]]
    against = f"{counted(int(is_against.sum()), 'tie goes', 'ties go')} against them ({is_against.mean():.1%})."
    return [f"{camps_finding(study.camps)} {against}"]


def _frustration_sentence(study: Study) -> str:
    def bounds(index: Frustration) -> str:
        return f"{index.upper:,}" if index.exact else f"between {index.lower:,} and {index.upper:,}"

    return (
        f"The frustration index, the fewest ties against any split, is {bounds(study.frustration[2])} for two camps "
        f"and {bounds(study.frustration['any'])} for any number."
    )


def _members(g: Graph, camps: Camps) -> pd.DataFrame:
    """List each camp's size and best connected members. Camps in different components are different camps."""
    edges = checked(g, None)
    names = pd.Series(vertex_names(g, edges)).astype(str)
    if "side" in g.vp and names.duplicated().any():
        sides = pd.Series(vertex_values(g, edges, g.vp["side"])).astype(str)
        names = names + " (side " + sides + ")"
    people = pd.DataFrame(
        {
            "component": _components_by_size(components(edges.n, edges.u, edges.v)),
            "camp": vertex_values(g, edges, camps.partition),
            "name": names,
            "ties": edges.degree(),
        }
    )
    is_divided = in_divided_component(edges, people["camp"].to_numpy())
    groups = people[is_divided].sort_values("ties", ascending=False, kind="stable").groupby(["component", "camp"])
    table = pd.DataFrame({"size": groups.size(), "best connected members": groups["name"].agg(_first_names)})
    table = table.reset_index()
    if table["component"].nunique() == 1:
        table = table.drop(columns="component")
    return table.head(_CAMPS_LISTED)


def _components_by_size(component: Array) -> Array:
    largest_first = np.argsort(-np.bincount(component), kind="stable")
    return np.asarray(np.argsort(largest_first)[component])


def _first_names(names: pd.Series) -> str:
    listed = ", ".join(names.head(_MEMBERS_LISTED))
    return f"{listed}, ..." if len(names) > _MEMBERS_LISTED else listed


def _caption(named: Camps | None) -> str:
    if named is None:
        return "The network."
    keys = [f"camp {number} is {colour}" for number, colour in enumerate(list(_COLOURS)[: named.count])]
    ending = ", as are all the rest." if named.count > len(_COLOURS) else "."
    return f"The network: {', '.join(keys)}{ending}"


def _draw_network(g: Graph, named: Camps | None) -> Axes:
    edges = checked(g, None)
    options = name_tags(g, edges) if edges.n <= _MOST_NAME_TAGS else {}
    if named is not None:
        palette = np.array([(*colour, 255) for colour in _COLOURS.values()]) / 255
        camp = vertex_values(g, edges, named.partition)
        options["vertex_fill_color"] = vertex_map(g, edges, palette[np.minimum(camp, len(palette) - 1)], "double")
    return plot_network(g, **options)
