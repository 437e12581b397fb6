"""Tables that go with a network: pairs of its vertices, and what is known of each vertex."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from .._core.files import PathLike
from .._core.options import warn
from .decode import as_utf8
from .formats.delimited import read_grid
from .formats.xlsx import only_table
from .options import MAX_BYTES, Options
from .tables.columns import ENDS
from .tables.grid import Grid
from .tables.table import key
from .unpack import unpack


def _grid(path: PathLike, encoding: "str | None") -> Grid:
    try:
        data, options = unpack(Path(path).expanduser(), None, MAX_BYTES)[0], Options(encoding=encoding)
        return only_table(data, options) if data.startswith(b"PK") else read_grid(as_utf8(data, encoding), options)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def read_pairs(path: PathLike, names: Collection[str], encoding: "str | None") -> pd.DataFrame:
    """Return the columns called source and target or the like, or else the first two."""
    grid = _grid(path, encoding)
    top, columns = grid.row(0), [0, 1]
    found = [
        [k for k, cell in enumerate(top) if pattern.fullmatch(key(cell)) and cell not in names] for pattern in ENDS
    ]
    if all(found):
        grid, columns = grid[1:], [found[0][0], found[1][0]]
    elif len(grid) > 1 and not any(cell in names for cell in top):
        warn(f"{path}: took the first row, {top[:2]}, for a header, since it names no vertex.", UserWarning)
        grid = grid[1:]
    if not len(grid) or (grid.filled <= max(columns)).any():
        where = f"at {grid.where(int((grid.filled <= max(columns)).argmax()))}" if len(grid) else "below the header"
        raise ValueError(f"{path}: there is no pair {where}. Give a source and a target in each row.")
    return pd.DataFrame(grid.words[grid.cells(np.array(columns))], columns=["source", "target"])
