"""What the formats share that declare their vertices and refer to them by number."""

import re

import numpy as np

from ..._core.edges import Array
from ..tables.grid import Grid
from ..tables.signs import numbers


def vertex_numbers(rows: Grid, position: int, size: int) -> Array:
    """Return a column of numbers from 1 as indices from 0."""
    codes, values = rows.column(position)
    found = numbers(values)
    bad = ~((found >= 1) & (found <= size) & (np.floor(found) == found))
    if bad.any():
        row = int(bad[codes].argmax())
        raise ValueError(
            f"Malformed row at {rows.where(row)}: {rows.row(row)[position]!r:.30} is not a vertex number "
            f"from 1 to {size:,}. Mend the row, or the declared number of vertices."
        )
    return np.asarray(found.astype(np.int64)[codes] - 1)


def sizes(rows: Grid, cells: list[str], count: int) -> list[int]:
    if len(cells) != count or not all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in cells):
        raise ValueError(f"Malformed row at {rows.where(0)}: it should declare the size in whole numbers. Mend it.")
    return [int(cell) for cell in cells]
