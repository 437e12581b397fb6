"""GraphML, checked and freed of pickles before graph-tool sees it."""

import re
from collections import Counter
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

from graph_tool import Graph

from ..options import Options
from .native import loaded, report_pickles, signed

_GRAPHML_TYPES = re.compile(r"(vector_)?(boolean|short|int|long|float|double|string)")


def read_graphml(data: bytes, options: Options) -> Graph:
    options.refuse("a graphml file", "encoding")
    return signed(loaded(_safe(data, options), "graphml", options), options)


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


def _safe(data: bytes, options: Options) -> bytes:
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
    report_pickles([survey.keys[label]["attr.name"] for label, new_type in changes.items() if new_type is None])
    return bytes(ElementTree.tostring(root, encoding="utf-8"))
