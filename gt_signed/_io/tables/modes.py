"""Noticing two columns that number different things, such as users and items. Such a network has two *modes*.

Read as one set of vertices, user 1 and item 1 become one, and the graph gets triangles that it doesn't have.
"""

import re

import numpy as np
import pandas as pd

from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import Guess, UnclearTable
from .numerals import numbers
from .table import Table

# The names of columns that hold things which people rate or vote on.
_THING_NAMES = re.compile(
    r"(?:item|movie|film|product|book|song|business|bill|rollcall|roll|rc|resolution|motion|proposal|case|event|question"
    r"|statement|issue|topic|paper|article|post|comment|video|joke)s?(?:id|no|nr|num|number|code|name|idx|index)?"
)

# With less than this, the numbers can't show that there are two modes.
_MIN_TIES = 12
_MIN_TIES_PER_ID = 1.3
_MIN_IDS = 3
_MIN_SIZE_RATIO = 1.2  # Of the larger side to the smaller. In one set of vertices the two columns are about equal.

# If chance gives fewer self-loops than this, their number says nothing, and the sizes must speak more clearly.
_MIN_EXPECTED_LOOPS = 3
_CLEAR_TIES = 100
_CLEAR_SIZE_RATIO = 1.5


def refuse_two_modes(table: Table, positions: tuple[int, int], u: Array, v: Array) -> None:
    """Refuse the end columns at `positions` if they share ids that seem to mean different things.

    Tie k runs from vertex ``u[k]`` to ``v[k]``, where an id in both columns counts as one vertex.
    """
    sources = table.column(positions[0]).values
    targets = table.column(positions[1]).values
    two_modes = one_is_named_as_a_thing(table, positions) or _numbered_apart(sources, targets, u, v)
    if two_modes and np.isin(u, v).any():
        raise UnclearTable(
            f"The columns {table.describe(positions)} look like two kinds of vertex, such as people and items, that "
            f"share ids. Pass {argument('two_mode', True)} to keep the two sides apart, or "
            f"{argument('two_mode', False)} if an id is one vertex.",
            [
                Guess(("the two ends are different things",), {"two_mode": True}),
                Guess(("an id is the same vertex in both columns",), {"two_mode": False}),
            ],
        )


def one_is_named_as_a_thing(table: Table, positions: tuple[int, int]) -> bool:
    if not table.keys:
        return False
    things = [position for position in positions if _THING_NAMES.fullmatch(table.keys[position])]
    return len(things) == 1


def _numbered_apart(sources: Array, targets: Array, u: Array, v: Array) -> bool:
    """Whether each column counts from the start to an end of its own, and equal ids are as unrelated as any others.

    `sources` and `targets` are the distinct values of the two columns, in the order in which they first appear. In one
    set of vertices, self-loops are rarer than chance, ties are returned more often, or the smaller id stands first.
    """
    n_fewer, n_more = sorted([len(sources), len(targets)])
    enough_ties = len(u) >= max(_MIN_TIES, _MIN_TIES_PER_ID * n_more)
    sizes_differ = n_more >= max(_MIN_SIZE_RATIO * n_fewer, n_fewer + 2)
    if not enough_ties or n_fewer < _MIN_IDS or not sizes_differ:
        return False

    source_ids = numbers(sources)
    target_ids = numbers(targets)
    if not _counts_from_the_start(source_ids) or not _counts_from_the_start(target_ids):
        return False
    lower_end, higher_end = sorted([source_ids.max(), target_ids.max()])
    if higher_end < _MIN_SIZE_RATIO * lower_end:
        return False

    n = int(max(u.max(), v.max())) + 1
    id_of_vertex = np.empty(n)
    id_of_vertex[pd.unique(u)] = source_ids
    id_of_vertex[pd.unique(v)] = target_ids
    if (id_of_vertex[u] <= id_of_vertex[v]).all() or (id_of_vertex[u] >= id_of_vertex[v]).all():
        return False

    sizes_are_clear = len(u) >= _CLEAR_TIES and higher_end >= _CLEAR_SIZE_RATIO * lower_end
    return _equal_ids_are_unrelated(u, v, n, sizes_are_clear)


def _counts_from_the_start(ids: Array) -> bool:
    """Whether distinct ids are whole numbers that start near 0 or 1, and use over half the numbers up to their end."""
    if not (ids == np.floor(ids)).all():
        return False
    latest_start = 1 + len(ids) / 20  # The first few ids may have no tie.
    return bool(0 <= ids.min() <= latest_start and ids.max() < 2 * len(ids))


def _equal_ids_are_unrelated(u: Array, v: Array, n: int, sizes_are_clear: bool) -> bool:
    """Whether self-loops and returned ties are about as common as if sources and targets were paired at random."""
    n_ties = len(u)
    out_degree = np.bincount(u, minlength=n)
    in_degree = np.bincount(v, minlength=n)
    is_loop = u == v

    expected_loops = (out_degree @ in_degree) / n_ties
    if expected_loops >= _MIN_EXPECTED_LOOPS:
        if is_loop.sum() < expected_loops / 3:
            return False
    elif not sizes_are_clear:
        return False

    source = u[~is_loop]
    target = v[~is_loop]
    chance_of_return = np.minimum(out_degree[target] * in_degree[source] / n_ties, 1)
    expected_returns = chance_of_return.sum()
    ties = u * np.int64(n) + v  # One number for each ordered pair.
    reversed_ties = target * np.int64(n) + source
    n_returned = np.isin(reversed_ties, ties).sum()
    # The limit is generous: twice what is expected, three standard deviations, and one mutual pair.
    return bool(n_returned <= 2 * expected_returns + 3 * expected_returns**0.5 + 2)
