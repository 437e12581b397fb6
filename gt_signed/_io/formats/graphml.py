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
_OWNERS = ("graph", "node", "edge", "all")  # Keys for anything else, or with no name, hold drawings.


def read_graphml(data: bytes, options: Options) -> Graph:
    options.refuse("a graphml file", "encoding")
    return signed(loaded(_safe(data, options), "graphml", options), options)


def check_xml(data: bytes, kind: str, on_element: Any = None) -> None:
    """Refuse XML that is malformed, or that could expand beyond its size."""

    def refuse(*_: Any) -> None:
        raise ValueError(f"The {kind} file declares entities or attributes of its own. Remove its DOCTYPE.")

    parser = expat.ParserCreate(namespace_separator="|")
    parser.StartElementHandler, parser.EntityDeclHandler, parser.AttlistDeclHandler = on_element, refuse, refuse
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(f"The {kind} file is truncated or malformed ({error}). Mend it or get it again.") from None


class _Survey:
    """What a pass over a GraphML file finds."""

    def __init__(self, data: bytes, options: Options) -> None:
        self.keys: dict[Any, dict[str, str]] = {}
        self.uses: Counter[Any] = Counter()  # Of elements by name, and of keys as (id,).
        self._options, self._numbered = options, False
        check_xml(data, "GraphML", self._element)
        if self.uses["graph"] != 1 or self.uses["hyperedge"]:
            found = "hyperedges" if self.uses["hyperedge"] else f"{self.uses['graph']} GraphML graphs"
            raise ValueError(f"The XML file holds {found}. Save one network of plain edges in a file of its own.")
        if self.uses["key"] != len(self.keys):
            raise ValueError("The GraphML file declares a key id twice. Give each key its own.")

    def _element(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("|")[2]
        self.uses[(attributes.get("key"),) if name == "data" else name] += 1
        if name == "key":
            self.keys[attributes.get("id")] = {"for": "all", "attr.name": "", "attr.type": "string"} | attributes
        elif name == "graph":
            self._numbered = attributes.get("parse.nodeids") == "canonical"  # graph-tool allocates up to such an id.
        for label in {"node": ("id",), "edge": ("source", "target")}.get(name, ()):
            found = attributes.get(label)
            if found is None or (self._numbered and not re.fullmatch(r"n[0-9]{1,30}", found)):
                what = (
                    f"no {label}"
                    if found is None
                    else f"the {label} {found!r:.30}, where ids were declared as n0, n1 and so on"
                )
                raise ValueError(f"The GraphML file is malformed: {name} {self.uses[name]:,} has {what}. Mend it.")
            if self._numbered:
                self._options.check_vertices(int(found[1:]) + 1)

    def new_types(self) -> "dict[Any, str | None]":
        """Return the keys that must be rewritten for graph-tool, with their types, or None to leave one out."""
        changes: dict[Any, str | None] = {}
        for label, key in self.keys.items():
            twins = [k for k in self.keys.values() if (k["for"], k["attr.name"]) == (key["for"], key["attr.name"])]
            types = {twin["attr.type"] for twin in twins}
            if not (_GRAPHML_TYPES.fullmatch(key["attr.type"]) and key["attr.name"] and key["for"] in _OWNERS):
                changes[label] = None
            elif len(types) > 1:  # NetworkX writes a key for each type of value, where a map can have only one.
                changes[label] = "double" if types <= {"int", "long", "float", "double"} else "string"
            elif types == {"boolean"} and key["for"] in ("edge", "all") and self.uses[(label,)] < self.uses["edge"]:
                changes[label] = "string"  # A missing value would turn into false, which is a sign.
            elif key["for"] == "all":
                changes[label] = key["attr.type"]
        return changes


def _safe(data: bytes, options: Options) -> bytes:
    survey = _Survey(data, options)
    changes = survey.new_types()
    if not changes and not re.search(rb">\s+[-+.\w]+\s*</(?:data|default)|>[-+.\w]+\s+</(?:data|default)", data):
        return data
    root = ElementTree.fromstring(data)
    defaults: dict[Any, Any] = {}
    for parent in list(root.iter()):
        kept = []
        for child in parent:
            name = child.tag.rpartition("}")[2]
            label = child.get("id" if name == "key" else "key") if name in ("key", "data") else ""
            if changes.get(label, "") is None:
                continue
            kept.append(child)
            for value in child.iter() if label in survey.keys else ():
                value.text = (value.text or "").strip() if survey.keys[label]["attr.type"] != "string" else value.text
            if name == "key" and label in changes:
                child.set("attr.type", str(changes[label]))
                found = [value.text for value in child if value.tag.endswith("default")]
                defaults |= {label: found[0]} if found and survey.keys[label]["for"] == "all" else {}
        parent[:] = kept
        if (
            parent.tag.rpartition("}")[2] == "edge"
        ):  # graph-tool ignores the default of a key that is not for edges alone.
            for label in set(defaults) - {child.get("key") for child in kept}:
                ElementTree.SubElement(parent, parent.tag.removesuffix("edge") + "data", key=label).text = defaults[
                    label
                ]
    pickles = [key["attr.name"] for key in survey.keys.values() if not _GRAPHML_TYPES.fullmatch(key["attr.type"])]
    report_pickles(pickles)
    return bytes(ElementTree.tostring(root, encoding="utf-8"))
