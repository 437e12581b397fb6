"""From the user's `controls` argument to a value of each control for each edge."""

import numbers
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from graph_tool import Graph, PropertyMap

from ..._base.notes import Note
from ..._base.ordering import in_natural_order
from ..._base.spelling import argument
from ..._base.text import counted, number
from ..._graph.carried_maps import MISSING
from ..._graph.edges import Edges
from ..._graph.events import event_counts
from ..._graph.maps import edge_values, find_map, is_plain, vertex_names, vertex_values
from ..._graph.partition import FlatState, NestedState, Partitioned, has_partition, has_seen_signs, partition_of
from ..._graph.sides import find_sides
from ..._numerics.arrays import Array, pair_keys
from .control import Control, Kind, named_apart

OneControl: TypeAlias = str | PropertyMap | Array | pd.Series | Partitioned | FlatState | NestedState
Controls: TypeAlias = OneControl | Sequence[OneControl] | Mapping[str, OneControl]

NUMBERS = "numbers"
CATEGORIES = "categories"

_MOST_CATEGORIES = 10  # Whole numbers with more values are taken as numbers.
_MOST_IN_DOUBT = 50  # With more values than this, nobody is told so.
_COUNTED = {"shared_neighbours": Kind.SHARED_NEIGHBOURS, "shared_neighbors": Kind.SHARED_NEIGHBOURS}


class _Column(NamedTuple):
    """The values of one map, as numbers or as categories."""

    values: Array
    labels: tuple[str, ...] | None  # None for numbers.
    notes: tuple[Note, ...] = ()

    @property
    def is_missing(self) -> Array:
        return np.asarray(np.isnan(self.values) if self.labels is None else self.values == MISSING)


def read_controls(g: Graph, edges: Edges, controls: Controls) -> tuple[Control, ...]:
    """Read the argument for any graph. Values may still be missing, and the counted kinds have none yet."""
    numbered = enumerate(_with_names(controls), 1)
    return named_apart(_read(g, edges, given, name, f"control {position}") for position, (name, given) in numbered)


def counted_control(kind: Kind, is_own: bool = False) -> Control:
    return Control(kind.value, kind, np.empty(0), is_own=is_own)


def _with_names(controls: Controls) -> Iterator[tuple[str, Any]]:
    """Yield each control, with the name that the user gave it or an empty text."""
    if isinstance(controls, Mapping):
        yield from ((str(name), given) for name, given in controls.items())
    elif isinstance(controls, list | tuple) and not any(isinstance(each, numbers.Real) for each in controls[:1]):
        yield from (("", given) for given in controls)
    else:
        yield "", controls


def _read(g: Graph, edges: Edges, given: Any, name: str, usual_name: str) -> Control:
    name, way = _without_way(g, name)
    if isinstance(given, str):
        given, way = _without_way(g, given, way)
        kind = _counted_kind(g, edges, given)
        if kind is not None:
            return replace(counted_control(kind), name=name or kind.value)
        name = name or given
        given = _map_called(g, given)

    if isinstance(given, PropertyMap):
        control = _from_map(g, edges, given, name or _name_of(g, given) or usual_name, way)
        fitted = (_fitted_to_signs(control.name, is_drawn=False),) if has_seen_signs(given) else ()
        return replace(control, notes=(*control.notes, *fitted))
    if has_partition(given) or hasattr(given, "get_blocks") or hasattr(given, "get_levels"):
        return _from_blocks(g, edges, given, name or ("camps" if hasattr(given, "odds_ratio") else "blocks"))
    if isinstance(given, pd.Series) and isinstance(given.name, str):
        usual_name = given.name
    return _from_array(g, edges, given, name or usual_name)


def without_way(text: str) -> tuple[str, str]:
    """Part a text such as "grade:numbers" into the name, and the way in which to take its values or an empty text."""
    name, colon, way = text.rpartition(":")
    return (name, way) if colon and way in (NUMBERS, CATEGORIES) else (text, "")


def _without_way(g: Graph, text: str, otherwise: str = "") -> tuple[str, str]:
    """The same, unless the graph has a map with the whole text as its name."""
    name, way = (text, "") if text in g.vp or text in g.ep else without_way(text)
    return name, way or otherwise


def _counted_kind(g: Graph, edges: Edges, name: str) -> Kind | None:
    if name == "events" and (name not in g.ep or event_counts(g, edges) is not None):
        return Kind.EVENTS
    return _COUNTED.get(name)


def _map_called(g: Graph, name: str) -> PropertyMap:
    if name in g.vp and name in g.ep:
        raise ValueError(f"The graph has both an edge and a vertex property {name!r}. Pass the map itself.")
    if name in g.vp or name in g.ep:
        return g.vp[name] if name in g.vp else g.ep[name]
    names = sorted(each for key, each in g.properties if key != "g" and each != "sign" and "gt_signed" not in each)
    choices = ", ".join(map(repr, [*names, "shared_neighbours"]))
    raise ValueError(
        f"The control {name!r} is no property of the vertices or the edges. There are: {choices}. Read a table of the "
        f"vertices with {argument('nodes')}, or further columns of the ties with {argument('keep')}."
    )


def _name_of(g: Graph, given: PropertyMap) -> str:
    """Return the name under which the graph has a map, or an empty text. A view holds its own handle to each map."""
    for owner in (g, given.get_graph()):
        for (_, name), values in {} if owner is None else owner.properties.items():
            if values is given:
                return str(name)
    return ""


def _from_map(g: Graph, edges: Edges, given: PropertyMap, name: str, way: str) -> Control:
    key = "v" if given.key_type() == "v" else "e"
    found = find_map(g, given, key, "controls")
    if not is_plain(found):
        raise TypeError(f"The control {name!r} needs one number or text in each place, not {found.value_type()}.")
    if key == "v":
        return _of_vertices(g, edges, vertex_values(g, edges, found), name, way)
    column = _column(edge_values(g, edges, found), name, way)
    kind = Kind.NUMBER if column.labels is None else Kind.CATEGORY
    return Control(name, kind, column.values, column.labels or (), column.notes)


def _column(values: Array, name: str, way: str) -> _Column:
    """Decide whether some values are numbers or categories. NaN and an empty text are missing."""
    if values.dtype == object:
        texts = pd.Series(values, dtype=object).mask(values == "")
        as_numbers = pd.to_numeric(texts, errors="coerce")
        words = texts[texts.notna() & as_numbers.isna()]
        if len(words) and way == NUMBERS:
            raise ValueError(f"The control {name!r} has the value {words.iloc[0]!r}, which is no number. Correct it.")
        if len(words) or way == CATEGORIES:
            labels = in_natural_order(list(texts.dropna().unique()), None)
            return _Column(pd.Index(labels, dtype=object).get_indexer(texts), tuple(labels))
        values = as_numbers.to_numpy()

    values = np.where(np.isfinite(values), values, np.nan).astype(float)
    codes, distinct = pd.factorize(values, sort=True)
    are_whole = bool((distinct == np.round(distinct)).all())
    taken = way or (CATEGORIES if len(distinct) <= (_MOST_CATEGORIES if are_whole else 2) else NUMBERS)
    notes: tuple[Note, ...] = ()
    if not way and are_whole and 2 < len(distinct) <= _MOST_IN_DOUBT:
        other = NUMBERS if taken == CATEGORIES else CATEGORIES
        text = (
            f"The control {name!r} holds {len(distinct)} different whole numbers, which were taken as {taken}. To take "
            f"them as {other}, call it {f'{name}:{other}'!r}."
        )
        notes = (Note("whole_numbers", text),)
    if taken == NUMBERS:
        return _Column(values, None, notes)
    return _Column(codes, tuple(f"{value:.15g}" for value in distinct), notes)


def _of_vertices(g: Graph, edges: Edges, values: Array, name: str, way: str) -> Control:
    has_ties = edges.degree() > 0
    values = np.where(has_ties, values, "" if values.dtype == object else np.nan)
    sides = find_sides(g, edges) if edges.m else None
    is_apart = False
    if sides is not None:
        of_sides = [_distinct(values[has_ties & (sides.is_second == side)]) for side in (False, True)]
        for side, own, other in zip((False, True), of_sides, reversed(of_sides), strict=True):
            # A side that has nothing to say may still have one value, such as 0 or "bill".
            if len(own) <= 1 < len(other):
                is_blank = sides.is_second == side
                values = np.where(is_blank, "" if values.dtype == object else np.nan, values)
                has_ties &= ~is_blank
                is_apart = True
        is_apart |= of_sides[0].isdisjoint(of_sides[1]) and values.dtype == object

    column = _column(values, name, way)
    lacks = column.is_missing & has_ties
    edge_lacks = lacks[edges.u] | lacks[edges.v]
    first, second = column.values[edges.u], column.values[edges.v]
    if is_apart:
        control = _as_layers(edges, column, name)
    elif column.labels is None:
        control = Control(name, Kind.DIFFERENCE, np.abs(first - second), notes=column.notes)
    else:
        control = Control(name, Kind.SAME, (first == second).astype(float), notes=column.notes)
    if not lacks.any():
        return control
    example = str(vertex_names(g, edges)[lacks.argmax()])
    lacking = f"{counted(int(lacks.sum()), 'vertex', 'vertices')}, such as {example!r}"
    missing = MISSING if control.kind.has_categories else np.nan
    return replace(control, values=np.where(edge_lacks, missing, control.values), lacking=lacking)


def _distinct(values: Array) -> set[object]:
    return set(pd.Series(values).dropna().unique()) - {""}


def _as_layers(edges: Edges, column: _Column, name: str) -> Control:
    """In two-mode data, the two ends of a tie can't be alike. So the ties of each category form a layer."""
    category = column.values
    labels = column.labels
    how = "within each of its values"
    if labels is None:
        cuts = np.unique(np.nanquantile(category, [0.25, 0.5, 0.75]))
        category = np.where(np.isnan(category), MISSING, np.searchsorted(cuts, category))
        labels = (*(f"up to {number(cut)}" for cut in cuts), "the highest")
        how = "within each of its quarters. Differences inside a quarter can still look like balance"
    text = (
        f"The two sides of this network share no value of {name!r}. So it has no odds ratio. Instead, the vertices of "
        f"the other side keep their numbers of positive and negative ties {how}."
    )
    labels = ("none", *labels)
    layer, pairs = pd.factorize(pair_keys(category[edges.u] + 1, category[edges.v] + 1, len(labels)), sort=True)
    notes = (*column.notes, Note("control_as_layers", text))
    return Control(name, Kind.LAYER, layer, _pair_labels(pairs, labels), notes)


def _pair_labels(keys: Array, labels: Sequence[object]) -> tuple[str, ...]:
    firsts, seconds = np.divmod(keys, len(labels))
    return tuple(f"{labels[first]} and {labels[second]}" for first, second in zip(firsts, seconds, strict=True))


def _from_blocks(g: Graph, edges: Edges, given: Any, name: str) -> Control:
    # The best partition has taken in the luck of these signs. One that is drawn from the posterior has not.
    is_drawn = hasattr(given, "_drawn")
    blocks = given._drawn if is_drawn else given.partition if has_partition(given) else given
    if isinstance(blocks, PropertyMap):
        find_map(g, blocks, "v", "controls")
    partition = partition_of(g, edges, blocks)
    keys, pair = partition.pairs(edges)
    # The signed degrees absorb one term for each block. Those of the ties within blocks come last, and so give way.
    first, second = np.divmod(keys, len(partition.labels))
    order = np.argsort(first == second, kind="stable")
    notes: tuple[Note, ...] = ()
    if has_seen_signs(given) and len(keys) > 1:
        notes = (_fitted_to_signs(name, is_drawn),)
    labels = _pair_labels(keys[order], list(partition.labels))
    return Control(name, Kind.PAIR_OF_BLOCKS, np.argsort(order)[pair], labels, notes)


def _fitted_to_signs(name: str, is_drawn: bool) -> Note:
    text = f"The control {name!r} was fitted to these very signs, so the p-values of its odds ratios are no evidence."
    if is_drawn:
        return Note("drawn_blocks", f"{text} The test of balance still holds.")
    cure = "It can also hide some balance. For a valid test, pass the result of find_blocks itself."
    return Note("control_from_signs", f"{text} {cure}")


def _from_array(g: Graph, edges: Edges, given: Any, name: str) -> Control:
    values = np.asarray(given)
    if values.ndim != 1 or values.dtype.kind not in "biuf":
        raise TypeError(
            f"{argument('controls')} takes vertex or edge maps, their names, 'shared_neighbours', 'events', blocks, "
            f"camps, or arrays with a number for each edge. The control {name!r} is none of those: {given!r:.60}."
        )
    if len(values) == g.edge_index_range:
        values = values[edges.edge_index]
    elif len(values) != edges.m:
        raise ValueError(
            f"The control {name!r} has {counted(len(values), 'value')}, and the graph has {counted(edges.m, 'edge')}. "
            "Give one for each edge, in the order of their indices. For values of the vertices, pass a vertex map."
        )
    return Control(name, Kind.TERM, np.where(np.isfinite(values), values, np.nan).astype(float))
