"""What becomes of the user's own edge maps when the edges of a pair are merged into one."""

import numpy as np
from graph_tool import EdgePropertyMap, Graph

from .._numerics.arrays import Array
from .edges import Edges
from .guard import layout_of
from .maps import edge_map, edge_values

RETURNED = "returned_by_gt_signed"  # The map of `direction.py`.
CONTROL = "control_of_gt_signed_"  # With a number, the name of a map that carries a control.
MISSING = -1  # In place of a control's category. A missing number is NaN.
SEVERAL = -2  # The category of a pair whose edges have different ones.

# Cleaning has rules of its own for these maps. A map of weights is kept only if the user asks for it.
_OURS = ("sign", "weight", "events", "time", RETURNED)


def control_maps(g: Graph) -> list[str]:
    return [name for name in g.ep.keys() if name.startswith(CONTROL)]  # noqa: SIM118


def merged_control(values: Array, pair: Array, of_first_edge: Array) -> Array:
    """Return one value for each pair: the mean of its numbers, or the category on which its edges agree."""
    n_pairs = len(of_first_edge)
    change = values - of_first_edge[pair]
    if values.dtype.kind == "f":  # Adding the mean change leaves equal numbers exactly as they are.
        return of_first_edge + np.bincount(pair, change, n_pairs) / np.bincount(pair, minlength=n_pairs)
    merged = np.where(np.bincount(pair, change != 0, n_pairs) > 0, SEVERAL, of_first_edge)
    merged[pair[values == MISSING]] = MISSING
    return merged


def carry_maps(g: Graph, edges: Edges, first_of_pair: Array, is_kept: Array, result: Graph) -> None:
    """Give the cleaned graph `result` each edge map of `g` in which the edges of every kept pair agree.

    Both arrays have an entry for each of the `edges`: the position of the first edge of its pair, and whether that pair
    is kept. The edges of `result` stand in the order of those first edges.
    """
    names = [name for name in g.ep.keys() if name not in (*_OURS, *control_maps(g))]  # noqa: SIM118
    if not names:
        return
    is_first = first_of_pair == np.arange(edges.m)
    repeats = np.flatnonzero(is_kept & ~is_first)
    new_edges = layout_of(result)
    for name in names:
        value_type = g.ep[name].value_type()
        values = edge_values(g, edges, g.ep[name])
        if _are_equal(values[repeats], values[first_of_pair[repeats]], value_type):
            result.ep[name] = edge_map(result, new_edges, values[is_kept & is_first], value_type)


def _are_equal(first: Array, second: Array, value_type: str) -> bool:
    if first.dtype != object:
        return np.array_equal(first, second, equal_nan=True)
    if value_type == "string":
        return bool((first == second).all())
    if value_type.startswith("vector"):
        return all(list(a) == list(b) for a, b in zip(first, second, strict=True))
    return all(_are_equal_objects(a, b) for a, b in zip(first, second, strict=True))


def _are_equal_objects(first: object, second: object) -> bool:
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(np.asarray(first), np.asarray(second))
    try:
        return first is second or bool(first == second)
    except (ValueError, TypeError):  # Data frames, for example, don't say whether they are equal.
        return False


def maps_left_behind(g: Graph, result: Graph) -> list[str]:
    """Return sentences that name the edge maps of `g` that its cleaned copy `result` lacks or has replaced."""
    sentences = []
    differing = [f"ep.{name}" for name in g.ep.keys() if name not in result.ep and name not in _OURS]  # noqa: SIM118
    if differing:
        sentences.append(
            f"Cleaning left behind {', '.join(differing)}, in which the edges of a pair differ. To study such parts "
            "one by one, split the graph first."
        )
    if "weight" not in result.ep and "weight" in g.ep and _says_more_than_signs(g, g.ep["weight"]):
        sentences.append("Cleaning left behind ep.weight. To keep the sizes, pass weights=True.")
    if "events" in g.ep and g.ep["events"].a is None:
        sentences.append("Cleaning put its counts of merged ties in the place of ep.events. To keep yours, rename it.")
    if "time" in g.ep and "time" not in result.ep:
        sentences.append("Cleaning left behind ep.time, as that name is for numbers. To keep the map, rename it.")
    return sentences


def _says_more_than_signs(g: Graph, weights: EdgePropertyMap) -> bool:
    return weights.a is None or bool((np.abs(g.own_property(weights).fa) != 1).any())
