"""graph-tool's binary format, with the pickles cut out of its bytes."""

import numpy as np
from graph_tool import Graph

from ..._jit.compile import Array, kernel
from ..options import Options
from .native import loaded, report_pickles, signed

GT_MAGIC = "\N{CUP ON BLACK SQUARE} gt".encode()

_SCALAR_SIZES = (1, 2, 4, 8, 8, 16)  # Value types 0 to 5, and as vectors 7 to 12.
_STRING, _STRINGS, _OBJECT = 6, 13, 14


def read_gt(data: bytes, options: Options) -> Graph:
    options.refuse("a gt file", "encoding")
    return signed(loaded(_safe(data, options), "gt", options), options)


@kernel
def skip_lists(data: Array, at: int, count: int, item_size: int, big_endian: bool) -> tuple[int, int]:
    """Pass lists that each start with a 64-bit length. Return the position after them and their number of items.

    An `item_size` of 0 means that the items are lists of bytes themselves. The position is -1 if the data ends first.
    """
    items, inner = 0, 0
    while count or inner:
        if at + 8 > len(data):
            return -1, items
        length = 0
        for k in range(8):
            length = length << 8 | data[at + (k if big_endian else 7 - k)]
        at += 8
        if length < 0 or length > len(data):
            return -1, items
        if inner:
            at, inner = at + length, inner - 1
        else:
            at, count, items = at + length * item_size, count - 1, items + length
            inner = 0 if item_size else length
    return at if at <= len(data) else -1, items


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, len(GT_MAGIC)
        self.big_endian = False

    def move_to(self, position: int) -> None:
        if not 0 <= position <= len(self.data):
            raise ValueError("The .gt file is truncated or damaged. Save it again.")
        self.at = position

    def number(self, size: int) -> int:
        self.move_to(self.at + size)
        return int.from_bytes(self.data[self.at - size : self.at], "big" if self.big_endian else "little")

    def lists(self, count: int, item_size: int) -> int:
        position, items = skip_lists(np.frombuffer(self.data, np.uint8), self.at, count, item_size, self.big_endian)
        self.move_to(position)
        return int(items)


def _safe(data: bytes, options: Options) -> bytes:
    cursor = _Cursor(data)
    if not data.startswith(GT_MAGIC) or cursor.number(1) != 1:
        raise ValueError("This is not version 1 of the .gt format, the one we can check. Save the graph as GraphML.")
    cursor.big_endian = bool(cursor.number(1))
    cursor.lists(1, 1)  # The comment.
    cursor.number(1)  # The direction.
    n = cursor.number(8)
    options.check_vertices(n)
    counts = (1, n, cursor.lists(n, next(size for size in (1, 2, 4, 8) if n < 256**size)))
    head, kept, dropped = data[: cursor.at], [], []
    for _ in range(cursor.number(8)):
        start, key = cursor.at, cursor.number(1)
        cursor.lists(1, 1)
        name, kind = data[start + 9 : cursor.at].decode(errors="replace"), cursor.number(1)
        if key >= len(counts) or kind > _OBJECT:
            raise ValueError(f"The property {name!r:.40} is damaged or of an unknown type. Save the graph as GraphML.")
        if kind < _STRING:
            cursor.move_to(cursor.at + counts[key] * _SCALAR_SIZES[kind])
        else:
            cursor.lists(counts[key], {_STRING: 1, _STRINGS: 0, _OBJECT: 1}.get(kind, _SCALAR_SIZES[(kind - 7) % 6]))
        if kind == _OBJECT:
            dropped.append(name)
        else:
            kept.append(data[start : cursor.at])
    report_pickles(dropped)
    return b"".join([head, len(kept).to_bytes(8, "big" if cursor.big_endian else "little"), *kept])
