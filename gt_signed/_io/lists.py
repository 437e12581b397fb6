"""Tables that go with a network: pairs of its vertices, and what is known of each vertex."""

import re
from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.files import PathLike
from .._core.options import warn
from .assemble import plain_map
from .decode import as_utf8
from .formats.delimited import read_grid
from .formats.xlsx import only_table
from .options import MAX_BYTES, Options
from .tables.columns import ENDS
from .tables.grid import Column, Grid, cell_texts
from .tables.signs import some_of
from .tables.table import Table, frame_table, key
from .tables.ties import typed
from .unpack import unpack


def _grid(path: PathLike, encoding: "str | None", member: "str | None" = None) -> Grid:
    """These tables have no signs, and may have only two columns, like a file of one sign."""
    try:
        data, options = unpack(Path(path).expanduser(), member, MAX_BYTES)[0], Options(encoding=encoding, all_signs=1)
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


def _vertex_table(path: PathLike, encoding: "str | None", member: "str | None" = None) -> Table:
    grid = _grid(path, encoding, member)
    above = [text for line, text in grid.comments if line < grid.line[0]]
    names = re.split(r"\s*[,;\t]\s*", above[-1].lstrip("#% ")) if above and member else grid.row(0)
    body = grid if above and member else grid[1:]
    body.check_widths(1, len(names))
    return Table(names, len(names), cache(body.column), body.where)


def with_vertex_table(g: Graph, nodes: Any, encoding: "str | None" = None) -> Graph:
    """Turn the columns of a table of vertices into maps. The column with most of their names says whose a row is."""
    if nodes is None:
        return g
    is_frame = isinstance(nodes, pd.DataFrame)
    table = frame_table(nodes.reset_index()) if is_frame else _vertex_table(nodes, encoding)
    names = pd.Index(list(g.vp["name"]), dtype=object)
    texts = [cell_texts(values.tolist())[codes] for codes, values in map(table.column, range(table.width))]
    nameless = is_frame and isinstance(nodes.index, pd.RangeIndex) and nodes.index.name is None
    candidates = [k for k in range(table.width) if not (nameless and k == 0)] or [0]
    ids = max(candidates, key=lambda k: names.isin(texts[k]).sum())
    if not names.isin(texts[ids]).any():
        raise ValueError(
            f"No column of nodes= holds the vertices' names, such as {some_of(names.to_numpy())}. Add one, under a "
            "header."
        )
    if (twice := pd.Index(texts[ids]).duplicated()).any():
        raise ValueError(f"nodes= has several rows for {texts[ids][twice][0]!r}. Give each vertex one.")
    if "side" in g.vp and names.has_duplicates:
        raise ValueError(
            "The two sides share names, so nodes= can't tell whose a row is. Give each side names of its own."
        )
    row = pd.Index(texts[ids]).get_indexer(names)
    for count, what in (
        ((row < 0).sum(), f"vertices have no row, such as {some_of(names[row < 0].to_numpy())}, and get empty values"),
        ((~pd.Index(texts[ids]).isin(names)).sum(), "rows name no vertex of the network, and were left out"),
    ):
        if count:
            warn(f"In nodes=, {count:,} {what}.", UserWarning)
    for k in candidates:
        if k != ids:
            name = str((table.names or [])[k])
            g.vp["full_name" if name == "name" else name] = plain_map(
                g, "v", typed(Column.of(np.append(texts[k], "")[row]))
            )
    return g


def with_archived_names(g: Graph, path: Path) -> Graph:
    """Netzschleuder's edges.csv has numbers for ends, and the nodes.csv beside it says who they are."""
    table = _vertex_table(path, None, "nodes.csv")
    columns = {
        name: table.column(k).values[table.column(k).codes]
        for k, name in enumerate(table.names or [])
        if name[:1] != "_"
    }
    frame = pd.DataFrame(columns)
    g = with_vertex_table(g, frame[frame.iloc[:, 0].isin(list(g.vp["name"]))].set_index(frame.columns[0]))
    if "full_name" in g.vp and len(set(g.vp["full_name"])) == g.num_vertices():
        g.vp["name"] = plain_map(g, "v", cell_texts(g.vp["full_name"]))
        del g.vp["full_name"]
    return g
