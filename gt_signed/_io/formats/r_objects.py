"""The tables, matrices and igraph networks in R's .rds and .rda files.

rdata parses the file into a tree of R's objects. Its own converter gives up on the whole file if one object is unusual,
so we pick what we need from the tree. Functions and environments are never looked into. Like `loaders`, this module
runs in a process of its own.
"""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import NDArray

from .loaders import NO_NAME, Frame, check_cells

_Node: TypeAlias = Any  # One of rdata's objects.
_Values: TypeAlias = NDArray[Any]

_VECTOR_TYPES = ("LGL", "INT", "REAL", "STR")
_LATIN_1_FLAG = 1 << 2
_SECONDS_PER_UNIT = {"Date": 86_400, "POSIXct": 1}  # R counts dates in days, and times in seconds, from 1970.
_MISSING_INTEGER64 = np.iinfo(np.int64).min
_MAX_OBJECTS = 10_000  # rdata goes one call deeper for each object in an .rda file.


class Entries(NamedTuple):
    """A dense or sparse matrix of numbers that is no edge list, or that has no names to tell."""

    matrix: Any
    row_names: _Values | None = None
    column_names: _Values | None = None


class Network(NamedTuple):
    """An igraph object. Its ends are positions among the vertices, and its attributes are by name."""

    n_vertices: int
    sources: _Values
    targets: _Values
    directed: bool
    vertex_attributes: dict[str, _Values]
    edge_attributes: dict[str, _Values]


Content: TypeAlias = Frame | Entries | Network


def load_r(data: bytes, limit: int) -> dict[str, Content]:
    import rdata

    sys.setrecursionlimit(_MAX_OBJECTS)
    is_workspace = data.startswith(b"RD")
    root = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds").object
    objects = _pairs(root) if is_workspace else {NO_NAME: root}
    return dict(found for name, node in objects.items() for found in _contents(name, node, limit))


def _contents(name: str, node: _Node, limit: int) -> Iterator[tuple[str, Content]]:
    """Yield what could be a network in an object. A part of a list or an array has a name such as "waves$first"."""
    attributes = _pairs(node.attributes)
    classes = _classes(node)
    kind = node.info.type.name
    prefix = f"{name}$" if name else ""
    if "data.frame" in classes:
        yield name, _frame(node, limit)
    elif "igraph" in classes:
        yield name, _network(node)
    elif kind == "S4" and {"Dim", "Dimnames"} <= attributes.keys():
        yield from _matrix_package_entries(name, node)
    elif kind == "VEC" and "network" not in classes:
        for part_name, part in _items(node).items():
            yield from _contents(prefix + part_name, part, limit)
    elif kind in _VECTOR_TYPES and "dim" in attributes:
        check_cells(len(node.value), limit)
        array = _values(node).reshape(attributes["dim"].value, order="F")
        names = _dimension_names(attributes.get("dimnames"), array.ndim)
        if array.ndim == 2 and min(array.shape) > 1:
            yield name, _matrix(array, names[0], names[1])
        elif array.ndim == 3:
            layer_names = range(1, array.shape[2] + 1) if names[2] is None else names[2]
            for layer, layer_name in enumerate(layer_names):
                yield f"{prefix}{layer_name}", _matrix(array[:, :, layer], names[0], names[1])


def _text(node: _Node) -> str | None:
    if node.value is None:
        return None
    if not node.info.gp & _LATIN_1_FLAG:
        with contextlib.suppress(UnicodeDecodeError):
            return node.value.decode()
    return node.value.decode("latin-1")


def _pairs(node: _Node | None) -> dict[str, _Node]:
    """Return the items of a linked list, which is how R saves attributes and the objects of an .rda file."""
    items = {}
    while node is not None and node.info.type.name == "LIST":
        symbol = node.tag.referenced_object or node.tag
        item, node = node.value
        items[str(_text(symbol.value))] = item
    return items


def _items(node: _Node) -> dict[str, _Node]:
    """Return the items of a list by their names, or by their numbers from 1 unless each has a name of its own."""
    name_node = _pairs(node.attributes).get("names")
    names = [] if name_node is None else list(_values(name_node))
    if len(set(names) - {"", None}) != len(node.value):
        names = [str(number) for number in range(1, len(node.value) + 1)]
    return dict(zip(names, node.value, strict=True))


def _classes(node: _Node) -> list[str]:
    class_node = _pairs(node.attributes).get("class")
    return [] if class_node is None else list(_values(class_node))


def _values(node: _Node) -> _Values:
    """Return a vector's values. One that is missing becomes NaN or None."""
    if node.info.type.name == "STR":
        return np.array([_text(item) for item in node.value], object)
    values = node.value
    if np.ma.is_masked(values):
        kind = object if values.dtype == bool and "dim" not in _pairs(node.attributes) else float
        values = np.where(values.mask, np.nan, values.data.astype(kind))
    values = np.asarray(values)

    classes = _classes(node)
    if "factor" in classes:
        levels = _values(_pairs(node.attributes)["levels"])
        return np.array([None, *levels], object)[np.nan_to_num(values).astype(int)]  # The codes count from 1.
    if "integer64" in classes:  # The bits of each integer are saved as if they were a float's.
        integers = values.view(np.int64)
        return np.where(integers == _MISSING_INTEGER64, np.nan, integers.astype(object))
    for name, seconds in _SECONDS_PER_UNIT.items():
        if name in classes:
            moments = (values.astype(float) * seconds).astype("datetime64[s]")
            return moments.astype(object)
    return values


def _cells(node: _Node, n_rows: int) -> _Values:
    """Return a column. If it holds lists or a matrix, a word stands for each cell, and the other columns stay put."""
    if node.info.type.name in _VECTOR_TYPES and len(node.value) == n_rows:
        return _values(node)
    is_list = node.info.type.name == "VEC" and len(node.value) == n_rows
    if is_list and all(item.info.type.name in _VECTOR_TYPES and len(item.value) == 1 for item in node.value):
        return np.array([_values(item)[0] for item in node.value], object)
    return np.full(n_rows, "(list)", object)


def _frame(node: _Node, limit: int) -> Frame:
    attributes = _pairs(node.attributes)
    row_names = _values(attributes["row.names"])
    # Row names that only count are saved as NA and their number.
    only_count = row_names.dtype == float and len(row_names) == 2 and np.isnan(row_names[0])
    index = pd.RangeIndex(1, abs(int(row_names[1])) + 1) if only_count else pd.Index(row_names)
    check_cells(len(index) * len(node.value), limit)

    names = _values(attributes["names"])
    cells = pd.DataFrame({position: _cells(column, len(index)) for position, column in enumerate(node.value)}, index)
    value_labels = {}
    for name, column in zip(names, node.value, strict=True):
        labels = _pairs(column.attributes).get("labels")  # The package haven keeps Stata's and SPSS's labels there.
        if labels is not None and "haven_labelled" in _classes(column):
            value_labels[name] = dict(zip(_values(labels), _values(_pairs(labels.attributes)["names"]), strict=True))
    return Frame(cells.set_axis(names, axis=1), value_labels)


def _dimension_names(node: _Node | None, n_dimensions: int) -> list[_Values | None]:
    if node is None:
        return [None] * n_dimensions
    return [_values(names) if names.info.type.name == "STR" else None for names in node.value]


def _matrix(array: _Values, row_names: _Values | None, column_names: _Values | None) -> Frame | Entries:
    """R keeps edge lists in matrices too. So one that could be an edge list under a header is treated as a table."""
    is_square = array.shape[0] == array.shape[1]
    if array.dtype == bool:
        array = array.astype(float)
    if array.dtype == object or (column_names is not None and (row_names is None or not is_square)):
        return Frame(pd.DataFrame(array, row_names, column_names))
    return Entries(array, row_names, column_names)


def _matrix_package_entries(name: str, node: _Node) -> Iterator[tuple[str, Entries]]:
    """Yield a matrix of R's package Matrix, if it is of one of the usual kinds."""
    slots = _pairs(node.attributes)
    # In a name such as dgCMatrix, the second letter is for general, symmetric or triangular. The third is the layout.
    structure = _classes(node)[0][1:3]
    shape = tuple(slots["Dim"].value)
    if structure in ("gC", "sC", "tC", "gT", "sT", "tT"):
        rows = _values(slots["i"])
        values = _values(slots["x"]).astype(float) if "x" in slots else np.ones(len(rows))
        columns = _values(slots["j"]) if "j" in slots else np.repeat(np.arange(shape[1]), np.diff(slots["p"].value))
    elif structure in ("ge", "sy", "tr"):
        values = _values(slots["x"]).astype(float)
        columns, rows = np.divmod(np.arange(len(values)), shape[0])
    else:
        return

    if "uplo" in slots:  # Only the upper or the lower triangle counts.
        is_upper = _values(slots["uplo"])[0] == "U"
        counts = rows <= columns if is_upper else rows >= columns
        rows = rows[counts]
        columns = columns[counts]
        values = values[counts]
    if structure.startswith("s"):
        is_mirrored = rows != columns
        values = np.append(values, values[is_mirrored])
        rows, columns = np.append(rows, columns[is_mirrored]), np.append(columns, rows[is_mirrored])
    matrix = scipy.sparse.coo_array((values, (rows, columns)), shape=shape)
    yield name, Entries(matrix, *_dimension_names(slots["Dimnames"], 2))


def _network(node: _Node) -> Network:
    """An igraph object is a list: its size, its direction, the two ends, four indexes, and then the attributes."""
    n_vertices = int(node.value[0].value[0])
    directed = bool(node.value[1].value[0])
    sources = _values(node.value[2]).astype(np.int64)
    targets = _values(node.value[3]).astype(np.int64)
    if len(sources) != len(targets):
        raise ValueError("an edge lacks an end")
    if not directed:  # igraph saves the later vertex first, and shows the earlier one first.
        sources, targets = targets, sources

    def attributes(position: int, count: int) -> dict[str, _Values]:
        part = node.value[8].value[position]
        return {name: _cells(item, count) for name, item in _items(part).items()} if part.value else {}

    return Network(n_vertices, sources, targets, directed, attributes(2, n_vertices), attributes(3, len(sources)))
