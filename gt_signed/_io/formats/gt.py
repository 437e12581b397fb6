"""graph-tool's binary format. The pickles are cut out of its bytes before graph-tool sees them.

A file holds these parts, in order. A list is a 64-bit length followed by that many items, and a string is a list of
bytes.

1. A fixed start, a byte for the version, a byte for the byte order, and a string with a comment.
2. A byte for the direction, the number of vertices, and a list of neighbours for each vertex.
3. The number of properties. Each has a byte for its owner (the graph, the vertices or the edges), a string with its
   name, a byte for its type, and then all its values.
"""

from typing import Literal, NamedTuple

import numpy as np
from graph_tool import Graph

from ..._jit.compile import Array, kernel
from ..options import Options
from .native import load_with_graph_tool, report_pickles, with_names_and_signs

GT_MAGIC = "\N{CUP ON BLACK SQUARE} gt".encode()

# graph-tool writes a `long double` as it lies in memory. That takes 16 bytes on x86-64, and 8 on Apple silicon.
LONG_DOUBLE_SIZE = np.dtype(np.longdouble).itemsize

_COUNT_SIZE = 8  # The bytes in a list's length, and in any other count.

# The codes for the types of values. Those from 0 to 5 are numbers, and those from 7 to 12 are vectors of the same.
_FIXED_NUMBER_SIZES = (1, 2, 4, 8, 8)  # These are bool, int16, int32, int64 and double.
_LONG_DOUBLE = 5
_STRING = 6
_FIRST_VECTOR = 7
_LONG_DOUBLE_VECTOR = 12
_STRING_VECTOR = 13
_PYTHON_OBJECT = 14  # Its values are pickles, stored as strings.

_ITEMS_ARE_STRINGS = 0  # This stands for the size of an item where that varies.


def read_gt(data: bytes, options: Options) -> Graph:
    options.refuse("a gt file", "encoding")
    g = load_with_graph_tool(without_pickles(data, options), "gt", options)
    return with_names_and_signs(g, options)


# The file has no index, so the only way to find the end of some lists is to hop from each length to the next. There is
# a list for each vertex or edge, which is too many for Python.
#
# `data` is the whole file as bytes, and `position` is where the first of `n_lists` lists starts:
#
#     [length][item][item]...[length][item]...
#
# If the items are strings, each of them has a length of its own, and `n_strings` counts those still to be passed.
@kernel
def skip_lists(data: Array, position: int, n_lists: int, item_size: int, big_endian: bool) -> tuple[int, int]:
    """Return the position after some lists, and how many items they have. The position is -1 if the data ends first."""
    n_items = 0
    n_strings = 0
    while n_lists or n_strings:
        if position + _COUNT_SIZE > len(data):
            return -1, n_items
        length = 0
        for step in range(_COUNT_SIZE):  # The most significant byte is taken first.
            offset = step if big_endian else _COUNT_SIZE - 1 - step
            length = (length << 8) | data[position + offset]
        position += _COUNT_SIZE
        if length < 0 or length > len(data):  # Such a length is damaged, and could overflow the sums below.
            return -1, n_items

        if n_strings:
            position += length
            n_strings -= 1
        else:
            n_lists -= 1
            n_items += length
            if item_size == _ITEMS_ARE_STRINGS:
                n_strings = length
            else:
                position += length * item_size
    if position > len(data):
        return -1, n_items
    return position, n_items


class _Cursor:
    """A position in the file, which moves forward as parts are read or skipped."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = len(GT_MAGIC)
        self.byte_order: Literal["big", "little"] = "little"

    def move_to(self, position: int) -> None:
        if not 0 <= position <= len(self.data):
            raise ValueError("The .gt file is truncated or damaged. Save it again.")
        self.position = position

    def read_number(self, size: int) -> int:
        start = self.position
        self.move_to(start + size)
        return int.from_bytes(self.data[start : self.position], self.byte_order)

    def read_string(self) -> str:
        start = self.position + _COUNT_SIZE
        self.skip_lists(1, item_size=1)
        return self.data[start : self.position].decode(errors="replace")

    def skip_lists(self, n_lists: int, item_size: int) -> int:
        """Move past some lists, and return how many items they have."""
        as_array = np.frombuffer(self.data, np.uint8)
        end, n_items = skip_lists(as_array, self.position, n_lists, item_size, self.byte_order == "big")
        self.move_to(end)
        return int(n_items)


class _Property(NamedTuple):
    name: str
    value_type: int
    content: bytes  # All its bytes in the file, from its owner to its last value.


def without_pickles(data: bytes, options: Options) -> bytes:
    """Return the file without its properties of Python objects. Refuse it if its parts don't fit together."""
    cursor = _Cursor(data)
    _skip_opening(cursor)
    n_vertices = cursor.read_number(_COUNT_SIZE)
    options.check_vertices(n_vertices)
    n_edges = cursor.skip_lists(n_vertices, _vertex_index_size(n_vertices))
    before_properties = data[: cursor.position]

    n_values_by_owner = (1, n_vertices, n_edges)
    n_properties = cursor.read_number(_COUNT_SIZE)
    properties = [_read_property(cursor, n_values_by_owner) for _ in range(n_properties)]
    if cursor.position < len(data):
        _refuse_long_doubles(properties)

    report_pickles([each.name for each in properties if each.value_type == _PYTHON_OBJECT])
    kept = [each.content for each in properties if each.value_type != _PYTHON_OBJECT]
    n_kept = len(kept).to_bytes(_COUNT_SIZE, cursor.byte_order)
    return b"".join([before_properties, n_kept, *kept])


def _skip_opening(cursor: _Cursor) -> None:
    """Move up to the number of vertices, and learn the byte order on the way."""
    if not cursor.data.startswith(GT_MAGIC) or cursor.read_number(1) != 1:
        raise ValueError("This is not version 1 of the .gt format, the one we can check. Save the graph as GraphML.")
    is_big_endian = cursor.read_number(1)
    cursor.byte_order = "big" if is_big_endian else "little"
    cursor.read_string()  # This is the comment.
    cursor.read_number(1)  # This is the direction.


def _vertex_index_size(n_vertices: int) -> int:
    """Return the bytes that a neighbour takes, which are the fewest that can hold the number of vertices."""
    for size in (1, 2, 4):
        if n_vertices < 256**size:
            return size
    return 8


def _read_property(cursor: _Cursor, n_values_by_owner: tuple[int, int, int]) -> _Property:
    start = cursor.position
    owner = cursor.read_number(1)
    name = cursor.read_string()
    value_type = cursor.read_number(1)
    if owner >= len(n_values_by_owner) or value_type > _PYTHON_OBJECT:
        raise ValueError(f"The property {name!r:.40} is damaged or of an unknown type. Save the graph as GraphML.")

    n_values = n_values_by_owner[owner]
    if value_type in (_STRING, _PYTHON_OBJECT):
        cursor.skip_lists(n_values, item_size=1)
    elif value_type == _STRING_VECTOR:
        cursor.skip_lists(n_values, _ITEMS_ARE_STRINGS)
    elif value_type >= _FIRST_VECTOR:
        cursor.skip_lists(n_values, _number_size(value_type - _FIRST_VECTOR))
    else:
        cursor.move_to(cursor.position + n_values * _number_size(value_type))
    return _Property(name, value_type, cursor.data[start : cursor.position])


def _number_size(value_type: int) -> int:
    return LONG_DOUBLE_SIZE if value_type == _LONG_DOUBLE else _FIXED_NUMBER_SIZES[value_type]


def _refuse_long_doubles(properties: list[_Property]) -> None:
    """Refuse a file that has bytes left over, if the reason may be that its long doubles are longer than ours.

    The file doesn't record their size, and graph-tool would read wrong numbers from them without an error.
    """
    for each in properties:
        if each.value_type in (_LONG_DOUBLE, _LONG_DOUBLE_VECTOR):
            raise ValueError(
                f"The .gt file is damaged, or its property {each.name!r:.40} holds the long doubles of another kind "
                "of computer. Save the graph as GraphML there."
            )
