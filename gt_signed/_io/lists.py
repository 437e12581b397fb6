"""Tables that go with a network: pairs of its vertices, and what is known of each vertex."""

import re
from collections.abc import Collection, Hashable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.files import PathLike
from .._base.options import warn
from .._base.spelling import argument
from .._graph.history import history_of, record_reading, record_warnings
from .._numerics.arrays import Array
from .assemble import plain_map
from .decode import as_utf8
from .errors import with_path
from .formats.delimited import read_grid
from .formats.xlsx import only_table
from .options import MAX_BYTES, Options
from .reading import recorded, say
from .tables.columns import SOURCE_NAMES, TARGET_NAMES, columns_named, locate
from .tables.grid import Column, Grid, cell_texts
from .tables.header import without_title
from .tables.labels import typed
from .tables.signs import some_of
from .tables.table import Table, frame_table, key
from .unpack import unpack

_TOP_COMMENTS = re.compile(rb"\A(?:[#%][^\n]*\n)+")
# These are as `key` spells them. The first are what R and pandas call their row numbers in a file.
_ROW_NUMBER_NAMES = ("", "unnamed0", "x", "1")
_ID_NAMES = re.compile(r"(?:node|vertex)?(?:id|key|name)|node|vertex")
_POINT_ZERO = re.compile(r"^(-?\d+)\.0+$")
_NEARLY = 0.8
_ZIP_OPENING = b"PK"  # A workbook is a zip file.


def _grid_of(path: PathLike, encoding: str | None, member: str | None = None, comments: str | None = "") -> Grid:
    """Read the cells of a text file or a workbook, from its first full row on."""
    # These tables have no signs, and may have only two columns. So they are read like a file of one sign.
    options = Options(encoding=encoding, all_signs=1, comments=comments)
    try:
        data, _ = unpack(Path(path).expanduser(), member, MAX_BYTES)
        if data.startswith(_ZIP_OPENING):
            return without_title(only_table(data, options))
        text = as_utf8(data, encoding)
        if comments is None:
            return read_grid(text, options)
        # A name may start with # or %. So such a line is a comment only on top, or if it is too short to be a row.
        grid = read_grid(_TOP_COMMENTS.sub(lambda top: b"\n" * top[0].count(b"\n"), text), options)
        is_marked = np.array([name.startswith(("#", "%")) for name in grid.texts(0)], bool)
        return without_title(grid[~is_marked | (grid.width >= grid.usual_width())])
    except ValueError as error:
        raise with_path(error, path) from None


def read_pairs(path: PathLike, names: Collection[str], encoding: str | None) -> pd.DataFrame:
    """Return the columns called source and target or the like, or else the first two.

    `names` are the names of the network's vertices, which tell a header from a first pair.
    """
    grid = _grid_of(path, encoding)
    top = grid.row(0)
    source = _header_position(top, SOURCE_NAMES, names)
    target = _header_position(top, TARGET_NAMES, names)
    columns = [0, 1]
    if source is not None and target is not None:
        columns = [source, target]
        grid = grid[1:]
    elif len(grid) > 1 and not any(cell in names for cell in top):
        warn(f"{path}: took the first row, {top[:2]}, for a header, since it names no vertex.", UserWarning)
        grid = grid[1:]

    is_short = grid.filled <= max(columns)
    if not len(grid) or is_short.any():
        place = f"at {grid.where(int(is_short.argmax()))}" if len(grid) else "below the header"
        raise ValueError(f"{path}: there is no pair {place}. Give a source and a target in each row.")
    return pd.DataFrame(grid.texts(np.array(columns)), columns=["source", "target"])


def _header_position(cells: list[str], pattern: re.Pattern[str], vertex_names: Collection[str]) -> int | None:
    """Return the position of the first cell that matches a pattern and is not the name of a vertex."""
    for position, cell in enumerate(cells):
        if pattern.fullmatch(key(cell)) and cell not in vertex_names:
            return position
    return None


def _table_of(names: list[str], body: Grid) -> Table:
    body.check_widths(1, len(names))
    return Table(names, len(names), cache(body.column), body.where)


def with_vertex_table(
    g: Graph, nodes: "PathLike | pd.DataFrame | None", node_key: Hashable = None, encoding: str | None = None
) -> Graph:
    """Turn the columns of a table of vertices into vertex maps of `g`, and return `g`.

    The *key* is the column that says which vertex each row is about.
    """
    if nodes is None:
        if node_key is not None:
            raise ValueError(f"{argument('node_key')} names a column of {argument('nodes')}. Give that table too.")
        return g
    with recorded() as reading:
        _add_vertex_table(g, _vertex_table(nodes, encoding), node_key)
    record_reading(g, " ".join([history_of(g).layout, *reading.said]).strip())
    record_warnings(g, reading.warnings)
    return g


def _vertex_table(nodes: "PathLike | pd.DataFrame", encoding: str | None) -> Table:
    if isinstance(nodes, pd.DataFrame):
        # The index may hold the names, so it becomes the first column.
        only_counts_rows = isinstance(nodes.index, pd.RangeIndex) and nodes.index.name is None
        return frame_table(nodes if only_counts_rows and nodes.shape[1] else nodes.reset_index())
    grid = _grid_of(nodes, encoding)
    names = grid.row(0)
    lacks_corner = len(grid) > 1 and (grid[1:].filled == len(names) + 1).all()  # R's write.table leaves it out.
    return _table_of(["", *names] if lacks_corner else names, grid[1:])


def _as_ids(texts: Array, vertex_names: pd.Index) -> pd.Index:
    """Return a column's cells as the vertices spell them. A column with a gap has 14009.0 for 14009."""
    ids = pd.Index(texts, dtype=object)
    respelled = {_POINT_ZERO.sub(r"\1", name): name for name in vertex_names[~vertex_names.isin(ids)]}
    if not respelled:
        return ids
    return ids.where(ids.isin(vertex_names), [respelled.get(_POINT_ZERO.sub(r"\1", text), text) for text in texts])


def _found_key(table: Table, vertex_names: pd.Index) -> int:
    """Return the column that matches the vertices. Ask if two do, and would give different rows to some vertex."""
    ids = [_as_ids(table.column(position).texts(), vertex_names) for position in range(table.width)]
    n_matched = [int(vertex_names.isin(column).sum()) for column in ids]
    candidates = sorted(range(table.width), key=lambda position: -n_matched[position])
    matched = {position: ids[position].where(ids[position].isin(vertex_names), "") for position in candidates}
    named = [position for position in columns_named(table, _ID_NAMES) if n_matched[position] > max(n_matched) / 2]
    unique = [position for position in candidates if matched[position].drop("", errors="ignore").is_unique]
    close = [k for k in candidates if k in named or (k in unique and n_matched[k] >= _NEARLY * max(n_matched) > 0)]
    # Row numbers match any vertices that are numbered too. They count only if no other column matches as well. An
    # index that someone has set may be the ids, so it gives way only to a column that is named for them.
    as_good = [position for position in close if position and n_matched[position] >= n_matched[0]]
    gives_way = (
        bool(as_good) if table.keys[0] in _ROW_NUMBER_NAMES else table.keys[0] == "index" and set(as_good) & set(named)
    )
    if gives_way and all(name.isdecimal() for name in ids[0]):
        close = [position for position in close if position]
    if any(not matched[position].equals(matched[close[0]]) for position in close[1:]):
        raise ValueError(
            f"In {argument('nodes')}, the columns {table.describe(close)} could each hold the vertices' names. "
            f"Choose one with {argument('node_key')}."
        )
    return (close or candidates)[0]


def _add_vertex_table(g: Graph, table: Table, node_key: Hashable) -> None:
    vertex_names = pd.Index(list(g.vp["name"]), dtype=object)
    key_position = _found_key(table, vertex_names) if node_key is None else locate(table, node_key, "node_key")
    row_names = _as_ids(table.column(key_position).texts(), vertex_names)
    has_name = row_names != ""
    if has_name.any() and not has_name.all():
        warn(f"In {argument('nodes')}, {(~has_name).sum():,} rows have no name, and were left out.", UserWarning)
        table = table.rows(np.flatnonzero(has_name))
        row_names = row_names[has_name]
    say(f"The table of vertices is matched by its column {table.describe([key_position])}.")
    _check_row_names(row_names, vertex_names, has_sides="side" in g.vp)
    row_of_vertex = row_names.get_indexer(vertex_names)
    _point_out_unmatched(row_names, vertex_names, row_of_vertex)

    for position in range(table.width):
        name = str(table.name(position))
        if position == key_position or not name:
            continue
        texts = table.column(position).texts()
        # A vertex without a row has the row -1, which picks the empty text that is added here.
        by_vertex = np.append(texts, "")[row_of_vertex]
        map_name = "full_name" if name == "name" else name  # vp.name stays as the edges have it.
        g.vp[map_name] = plain_map(g, "v", typed(Column.of(by_vertex), name))


def _check_row_names(row_names: pd.Index, vertex_names: pd.Index, has_sides: bool) -> None:
    """Refuse a table whose rows can't be matched to the vertices."""
    nodes = argument("nodes")
    if not vertex_names.isin(row_names).any():
        raise ValueError(
            f"No column of {nodes} holds the vertices' names, such as {some_of(vertex_names.to_numpy())}, or "
            f"{argument('node_key')} names another. Add one, under a header."
        )
    repeats = row_names[row_names.duplicated()]
    if len(repeats):
        raise ValueError(f"{nodes} has several rows for {repeats[0]!r}. Give each vertex one.")
    if has_sides and vertex_names.has_duplicates:
        raise ValueError(
            f"The two sides share names, so {nodes} can't tell whose a row is. Give each side names of its own."
        )


def _point_out_unmatched(row_names: pd.Index, vertex_names: pd.Index, row_of_vertex: Array) -> None:
    nodes = argument("nodes")
    without_row = vertex_names[row_of_vertex < 0].to_numpy()
    if len(without_row):
        warn(
            f"In {nodes}, {len(without_row):,} vertices have no row, such as {some_of(without_row)}, and get empty "
            "values.",
            UserWarning,
        )
    n_unused_rows = (~row_names.isin(vertex_names)).sum()
    if n_unused_rows:
        warn(f"In {nodes}, {n_unused_rows:,} rows name no vertex of the network, and were left out.", UserWarning)


def with_archived_names(g: Graph, path: Path) -> Graph:
    """Add the names and other columns of nodes.csv, in an archive from the Netzschleuder collection.

    The edges.csv of such an archive has numbers for ends, and the nodes.csv beside it says who they are.
    """
    frame = _archived_vertices(path)
    number_column = frame.columns[0]
    is_in_graph = frame[number_column].isin(list(g.vp["name"]))
    g = with_vertex_table(g, frame[is_in_graph], number_column)
    has_distinct_names = "full_name" in g.vp and len(set(g.vp["full_name"])) == g.num_vertices()
    if has_distinct_names:
        g.vp["name"] = plain_map(g, "v", cell_texts(g.vp["full_name"]))
        del g.vp["full_name"]
    return g


def _archived_vertices(path: Path) -> pd.DataFrame:
    grid = _grid_of(path, None, "nodes.csv", comments=None)
    comments = grid.comments_above(0)
    if comments:  # Netzschleuder writes the header as a comment.
        names = re.split(r"\s*[,;\t]\s*", comments[-1].lstrip("#% "))
    else:
        names = grid.row(0)
        grid = grid[1:]
    table = _table_of(names, grid)
    # Columns like _pos are the collection's own, and say nothing about the vertices.
    columns = {name: table.column(position).texts() for position, name in enumerate(names) if not name.startswith("_")}
    return pd.DataFrame(columns)
