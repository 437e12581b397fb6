"""Checking .gt and GraphML files before graph-tool sees them.

graph-tool unpickles Python-object properties, which would run whatever code the file's author put there. They are
cut out of the bytes here, so that no version of it can meet one.
"""

import re
from collections import Counter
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


class _Survey:
    """What a pass over a GraphML file finds."""

    def __init__(self, data: bytes, options: Options) -> None:
        self.keys: dict[Any, dict[str, str]] = {}
        self.uses: Counter[Any] = Counter()  # Of elements by name, and of keys as (id,).
        self._options, self._numbered = options, False
        parser = expat.ParserCreate(namespace_separator="|")
        parser.StartElementHandler = self._element
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._declaration
        try:
            parser.Parse(data, True)
        except (expat.ExpatError, LookupError) as error:
            raise ValueError(
                f"The GraphML file is truncated or malformed ({error}). Mend it or get it again."
            ) from None
        if self.uses["graph"] != 1:
            raise ValueError(
                f"The XML file holds {self.uses['graph']} GraphML graphs. Save one network in a file of its own."
            )
        if self.uses["key"] != len(self.keys):
            raise ValueError("The GraphML file declares a key id twice. Give each key its own.")

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("|")[2]
        self.uses[(attributes.get("key"),) if name == "data" else name] += 1
        if name == "key":
            self.keys[attributes.get("id")] = {"for": "", "attr.name": "", "attr.type": "string"} | attributes
        elif name == "graph":
            self._numbered = attributes.get("parse.nodeids") == "canonical"  # graph-tool allocates up to such an id.
        elif name in ("node", "edge") and self._numbered:
            for label in ("id",) if name == "node" else ("source", "target"):
                self._options.check_vertices(int(re.sub(r"\D", "", attributes.get(label, ""))[:30] or 0) + 1)

    def _declaration(self, *_: Any) -> None:
        raise ValueError("The GraphML file declares entities or attributes of its own. Remove its DOCTYPE.")

    def new_types(self) -> "dict[Any, str | None]":
        """Return the keys that graph-tool must see under another type, or with None not at all."""
        changes: dict[Any, str | None] = {}
        for label, key in self.keys.items():
            twins = [k for k in self.keys.values() if (k["for"], k["attr.name"]) == (key["for"], key["attr.name"])]
            types = {twin["attr.type"] for twin in twins}
            if not _GRAPHML_TYPES.fullmatch(key["attr.type"]):
                changes[label] = None
            elif len(types) > 1:  # NetworkX writes a key for each type of value, where a map can have only one.
                changes[label] = "double" if types <= {"int", "long", "float", "double"} else "string"
            elif types == {"boolean"} and key["for"] == "edge" and self.uses[(label,)] < self.uses["edge"]:
                changes[label] = "string"  # A missing value would turn into false, which is a sign.
        return changes


def safe_graphml(data: bytes, options: Options) -> bytes:
    survey = _Survey(data, options)
    changes = survey.new_types()
    if not changes:
        return data
    root = ElementTree.fromstring(data)
    for parent in list(root.iter()):
        kept = []
        for child in parent:
            name = child.tag.rpartition("}")[2]
            new_type = changes.get(child.get("id" if name == "key" else "key"), "") if name in ("key", "data") else ""
            if new_type and name == "key":
                child.set("attr.type", new_type)
            if new_type is not None:
                kept.append(child)
        parent[:] = kept
    _report([survey.keys[label]["attr.name"] for label, new_type in changes.items() if new_type is None])
    return bytes(ElementTree.tostring(root, encoding="utf-8"))
