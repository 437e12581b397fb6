"""Noticing two columns that number different things, such as users and items.

Read as one set of vertices, user 1 and item 1 become one, and the graph gets triangles that it doesn't have.
"""

import re

import numpy as np
import pandas as pd

from ..._core.edges import Array
from .signs import numbers
from .table import Table

_THINGS = re.compile(
    r"(?:item|movie|film|product|book|song|business|bill|rollcall|roll|resolution|motion|proposal|case|event|question"
    r"|statement|issue|topic|paper|article|post|comment|video|joke)s?(?:id|no|nr|num|number|code|name|idx|index)?"
)


def refuse_two_modes(table: Table, positions: tuple[int, int], u: Array, v: Array) -> None:
    first, second = (table.column(k).values for k in positions)
    named = table.keys and sum(bool(_THINGS.fullmatch(table.keys[k])) for k in positions) == 1
    if (named or _numbered_apart(first, second, u, v)) and np.isin(u, v).any():
        raise ValueError(
            f"The columns {table.describe(positions)} look like two kinds of vertex, such as people and items, that "
            "share ids. Pass two_mode=True to keep the two sides apart, or two_mode=False if an id is one vertex."
        )


def _numbered_apart(first: Array, second: Array, u: Array, v: Array) -> bool:
    """Whether each column counts from the start to an end of its own, and equal ids are as unrelated as any others.

    In one set of vertices, loops are rarer than chance, ties are returned more often, or the smaller id stands first.
    """
    small, large = sorted((len(first), len(second)))
    if len(u) < max(12, 1.3 * large) or small < 3 or large < max(1.2 * small, small + 2):
        return False
    ids = numbers(first), numbers(second)
    if not all(
        (side == np.floor(side)).all() and 0 <= side.min() <= 1 + len(side) / 20 and side.max() < 2 * len(side)
        for side in ids
    ):
        return False
    (low, high), n = sorted(side.max() for side in ids), int(max(u.max(), v.max())) + 1
    number = np.empty(n)
    number[pd.unique(u)], number[pd.unique(v)] = ids
    if high < 1.2 * low or (number[u] <= number[v]).all() or (number[u] >= number[v]).all():
        return False
    out, into, loop = np.bincount(u, minlength=n), np.bincount(v, minlength=n), u == v
    loops, returns = out @ into / len(u), np.minimum(out[v[~loop]] * into[u[~loop]] / len(u), 1).sum()
    returned = np.isin((v * np.int64(n) + u)[~loop], u * np.int64(n) + v).sum()
    like_chance = loop.sum() >= loops / 3 if loops >= 3 else len(u) >= 100 and high >= 1.5 * low
    return bool(like_chance and returned <= 2 * returns + 3 * returns**0.5 + 2)
