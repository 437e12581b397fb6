"""The files of Stata, SPSS and R, and Parquet files. What they hold is read like any other table or matrix.

`loaders` and `r_objects` take the content out of a file. They run in a process of their own, within limits.
"""

import re
import sys
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

import numpy as np
import pandas as pd
import scipy.sparse
from graph_tool import Graph

from ..._base.options import optional
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..errors import OverLimitError
from ..matrices import from_matrix
from ..members import unclear_member
from ..options import ONLY_FOR_TABLES, Options, two_mode_advice
from ..reading import say
from ..records import Attributes, from_records
from ..tables.grid import Grid, cell_text, cell_texts
from ..tables.table import frame_table
from .arrays import from_arrays
from .delimited import read_table
from .isolated import CallFailed, call_isolated
from .loaders import NO_NAME, Frame, load_parquet, load_spss, load_stata
from .r_objects import Content, Entries, Network, load_r
from .value_labels import with_labels

Loaded = TypeVar("Loaded")

# What a loader may use. The libraries themselves need some memory, and they hold the data in several copies.
_BASE_MEMORY = 2**30
_COPIES = 4
_BASE_SECONDS = 10
_BYTES_PER_SECOND = 50_000  # Even rdata, which is written in Python, is several times as fast.

# A file is often read again with other arguments. For a small one, starting the process takes nearly all the time.
_SMALL_FILE_SIZE = 2**20
_call_or_recall = lru_cache(maxsize=2)(call_isolated)


def read_stata(data: bytes, options: Options) -> Graph:
    return _read(load_stata, "Stata", data, options)


def read_spss(data: bytes, options: Options) -> Graph:
    version = optional("pyreadstat", "spss", "Reading SPSS files").__version__
    if [int(number) for number in re.findall(r"\d+", version)] < [1, 3, 3]:  # Before that it reads only from a path.
        raise ImportError(f"Reading SPSS files needs pyreadstat 1.3.3 or later, and this is {version}. Upgrade it.")
    return _read(load_spss, "SPSS", data, options)


def read_parquet(data: bytes, options: Options) -> Graph:
    optional("pyarrow", "parquet", "Reading Parquet files")
    return _read(load_parquet, "Parquet", data, options)


def read_r(data: bytes, options: Options) -> Graph:
    if sys.version_info < (3, 11):
        raise ImportError("Reading R's files needs rdata, which needs Python 3.11. Use that, or save the table as CSV.")
    optional("rdata", "r", "Reading R's files")
    return _read(load_r, "R", data, options)


def load_within_limits(load: Callable[[bytes, int], Loaded], kind: str, data: bytes, options: Options) -> Loaded:
    """Run a loader in a process of its own, and say what it means if that fails."""
    memory = _BASE_MEMORY + _COPIES * options.max_bytes
    seconds = _BASE_SECONDS + len(data) // _BYTES_PER_SECOND
    call = _call_or_recall if len(data) <= _SMALL_FILE_SIZE else call_isolated
    try:
        return call(load, (data, options.max_bytes), memory, seconds)
    except MemoryError:
        raise OverLimitError(
            f"The {kind} file is damaged, or its unpacked size is over the limit of {options.max_bytes:,} bytes. "
            f"If it is that large, raise {argument('max_bytes')}."
        ) from None
    except CallFailed as reason:
        raise ValueError(
            f"The {kind} file is truncated or damaged, or of a kind that we don't read ({reason}). "
            "Get it again, or export the table as CSV."
        ) from None


def _read(load: Callable[[bytes, int], Mapping[str, Content]], kind: str, data: bytes, options: Options) -> Graph:
    options.refuse(f"a binary {kind} file", "delimiter", "comments", "encoding")
    content = _choose(load_within_limits(load, kind, data, options), options)
    if isinstance(content, Network):
        return _from_network(content, options)
    if isinstance(content, Entries):
        return _from_entries(content, options)
    return _from_frame(content, options)


def _choose(contents: Mapping[str, Content], options: Options) -> Content:
    if not contents:
        raise ValueError("The file holds no data frame, matrix or igraph network. Save the ties as one of those.")
    names = [name for name in contents if options.member is None or name == options.member]
    if len(names) != 1 and list(contents) == [NO_NAME]:
        raise ValueError(f"The file holds one object, which has no name. Leave {argument('member')} out.")
    if len(names) != 1:
        raise unclear_member("The file holds", list(contents))
    if names[0] != NO_NAME:
        say(f"The object is {names[0]!r}.")
    return contents[names[0]]


def _from_network(network: Network, options: Options) -> Graph:
    options.refuse("an igraph network", *ONLY_FOR_TABLES)
    options.check_vertices(network.n_vertices)

    def records(attributes: dict[str, Array], count: int) -> list[dict[str, object]]:
        return [{name: values[row] for name, values in attributes.items()} for row in range(count)]

    # R counts the vertices from 1.
    nodes = dict[Hashable, Attributes](enumerate(records(network.vertex_attributes, network.n_vertices), start=1))
    attributes = records(network.edge_attributes, len(network.sources))
    edges = list(zip((network.sources + 1).tolist(), (network.targets + 1).tolist(), attributes, strict=True))
    return from_records(nodes, edges, network.directed, options, labelled=True)


def _from_entries(entries: Entries, options: Options) -> Graph:
    matrix, rows, columns = entries
    if rows is None and columns is None:
        return from_arrays({NO_NAME: matrix}, replace(options, member=None))
    if not scipy.sparse.issparse(matrix):
        return _from_frame(Frame(pd.DataFrame(matrix, rows, columns)), options)

    options.refuse("a matrix", *ONLY_FOR_TABLES, "sign", "where", "keep")
    sides = [names for names in (rows, columns) if names is not None]
    if options.two_mode:
        return from_matrix(matrix, np.concatenate(sides) if len(sides) == 2 else None, options)
    if matrix.shape[0] == matrix.shape[1] and not np.array_equal(sides[0], sides[-1]):
        raise ValueError(
            "The sparse matrix's rows and columns differ in their names or their order. Make them agree. "
            f"{two_mode_advice()}"
        )
    return from_matrix(matrix, sides[0], options)


def _from_frame(frame: Frame, options: Options) -> Graph:
    cells = frame.cells
    if cells.empty:
        raise ValueError("The table has no rows. Check that it was saved in full.")
    if _is_named_matrix(cells) and options.format != "edgelist":
        options.refuse("a matrix", *ONLY_FOR_TABLES, "sign", "where", "keep")
        say("It is a matrix.")
        return from_matrix(cells, None, options)

    has_header = not isinstance(cells.columns, pd.RangeIndex)
    if has_header and options.header is False:
        raise ValueError(f"The file keeps its column names apart from its rows. Leave {argument('header')} out.")
    cells = with_labels(cells, frame.value_labels, options)
    if _index_has_names(cells, options):
        names = ["" if name is None else name for name in cells.index.names]
        cells = pd.concat([cells.index.to_frame().set_axis(names, axis=1), cells], axis=1)
    cells = _with_vertices_as_column_names(cells)
    return read_table(_as_grid(cells, has_header), replace(options, header=has_header))


def _is_named_matrix(cells: pd.DataFrame) -> bool:
    """Whether a table of numbers has the same names for its rows and its columns. It then need not become text."""
    is_square = cells.shape[0] == cells.shape[1]
    if not is_square or not all(isinstance(kind, np.dtype) and kind.kind in "iuf" for kind in cells.dtypes):
        return False
    return not isinstance(cells.index, pd.RangeIndex) and set(cell_texts(cells.index)) == set(cell_texts(cells.columns))


def _index_has_names(cells: pd.DataFrame, options: Options) -> bool:
    """Whether the labels of the rows say something. Plain numbers are mostly left over from choosing some rows."""
    index = cells.index
    if any(name is not None for name in index.names) or index.dtype.kind not in "iu":
        return True
    could_be_matrix = options.two_mode or options.format == "adjacency" or cells.shape[0] == cells.shape[1]
    return bool(could_be_matrix) and not index.equals(pd.RangeIndex(index[0], index[0] + len(index)))


def _with_vertices_as_column_names(cells: pd.DataFrame) -> pd.DataFrame:
    """In a matrix with its vertices in the first column, give their names to columns such as v1, v2 and v3.

    Stata and SPSS allow no number as a column's name. So it is a prefix, and then a position or a vertex's number.
    """
    if cells.shape[1] != len(cells) + 1 or len(cells) < 3:
        return cells
    diagonal = {cell_text(cells.iat[row, row + 1]) for row in range(len(cells))}
    if len(diagonal - {""}) > 1:  # This could be a short edge list.
        return cells
    vertices = list(cell_texts(cells.iloc[:, 0]))
    parts = [re.fullmatch(r"(\D+)0*(\d+)", cell_text(name)) for name in cells.columns[1:]]
    prefixes = {part[1] if part else None for part in parts}
    if len(prefixes) > 1 or None in prefixes or not set(vertices).isdisjoint(cell_texts(cells.columns)):
        return cells
    numbers = [part[2] for part in parts if part]
    if set(numbers) == set(vertices):
        return cells.set_axis(["vertex", *numbers], axis=1)
    if numbers == [str(position + 1) for position in range(len(cells))] and len(set(vertices)) == len(vertices):
        return cells.set_axis(["vertex", *vertices], axis=1)
    return cells


def _as_grid(cells: pd.DataFrame, has_header: bool) -> Grid:
    """Return the cells as text. Each distinct value of a column is converted once."""
    table = frame_table(cells)
    texts = [""]  # A grid's first word is the empty one.
    codes = np.empty((len(cells) + 1, table.width), np.int64)
    for position, name in enumerate(cells.columns):
        column = table.column(position)
        codes[0, position] = len(texts)
        codes[1:, position] = len(texts) + 1 + column.codes
        texts.extend(cell_text(value).strip() for value in [name, *column.values.tolist()])
    word_of_text, words = pd.factorize(np.array(texts, object))
    codes = word_of_text[codes]

    is_filled = codes != 0
    filled = table.width - is_filled[:, ::-1].argmax(axis=1)
    line = np.arange(len(codes))  # The header is row 0, so the others have the numbers that the user's program shows.
    grid = Grid(codes.ravel(), words, line * table.width, np.full(len(line), table.width), filled, line, unit="row")
    is_kept = is_filled.any(axis=1)
    is_kept[0] = has_header
    if not is_kept[1:].any():
        raise ValueError("Every cell of the table is empty. Check that it was saved in full.")
    return grid[is_kept]
