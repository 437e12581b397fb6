"""Checking .gt and GraphML files before graph-tool sees them.

graph-tool unpickles Python-object properties, which would run whatever code the file's author put there. They are
cut out of the bytes here, so that no version of it can meet one.
"""

import re
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np

from .._core.options import warn
from .._kernels.binary import skip_lists
from .options import Options

GT_MAGIC = "\N{CUP ON BLACK SQUARE} gt".encode()

_SCALAR_SIZES = (1, 2, 4, 8, 8, 16)  # Value types 0 to 5, and as vectors 7 to 12.
_STRING, _STRINGS, _OBJECT = 6, 13, 14
_GRAPHML_TYPES = re.compile(r"(vector_)?(boolean|short|int|long|float|double|string)")


def _report(names: list[str]) -> None:
    if names:
        warn(f"Left out the Python-object properties {names}: they are pickles, which are never loaded.", UserWarning)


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


def safe_gt(data: bytes, options: Options) -> bytes:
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
    _report(dropped)
    return b"".join([head, len(kept).to_bytes(8, "big" if cursor.big_endian else "little"), *kept])


def safe_graphml(data: bytes, options: Options) -> bytes:
    unsafe: dict[Any, str] = {}
    graphs: list[bool] = []  # For each graph, whether its ids are vertex numbers, which graph-tool would allocate.

    def element(tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("|")[2]
        if name == "key" and not _GRAPHML_TYPES.fullmatch(attributes.get("attr.type", "string")):
            unsafe[attributes.get("id")] = attributes.get("attr.name", "")
        elif name == "graph":
            graphs.append(attributes.get("parse.nodeids") == "canonical")
        elif name in ("node", "edge") and any(graphs):
            for label in ("id",) if name == "node" else ("source", "target"):
                options.check_vertices(int(re.sub(r"\D", "", attributes.get(label, ""))[:30] or 0) + 1)

    def declaration(*_: Any) -> None:
        raise ValueError("The GraphML file declares entities or attributes of its own. Remove its DOCTYPE.")

    parser = expat.ParserCreate(namespace_separator="|")
    parser.StartElementHandler = element
    parser.EntityDeclHandler = parser.AttlistDeclHandler = declaration
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(f"The GraphML file is truncated or malformed ({error}). Mend it or get it again.") from None
    if len(graphs) != 1:
        raise ValueError(f"The XML file holds {len(graphs)} GraphML graphs. Save one network in a file of its own.")
    if not unsafe:
        return data
    root = ElementTree.fromstring(data)
    for parent in list(root.iter()):
        parent[:] = [
            child
            for child in parent
            if not (label := {"key": "id", "data": "key"}.get(child.tag.rpartition("}")[2]))
            or child.get(label) not in unsafe
        ]
    _report(list(unsafe.values()))
    return bytes(ElementTree.tostring(root, encoding="utf-8"))
