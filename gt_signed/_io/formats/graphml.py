"""GraphML, which is checked and freed of pickles before graph-tool sees it.

A ``<key>`` element declares a property, with an id, a name, a type and perhaps a default. A ``<data>`` element inside
a node or an edge gives a value, and refers to its key by the id.
"""

import re
from collections import Counter
from typing import NamedTuple, TypeAlias
from xml.etree import ElementTree

from graph_tool import Graph

from ..options import Options
from .native import load_with_graph_tool, report_pickles, with_names_and_signs
from .safe_xml import check_xml

KeyId: TypeAlias = str | None  # None if the file gives no id.

_PLAIN_TYPE = re.compile(r"(vector_)?(boolean|short|int|long|float|double|string)")  # Any other may be a pickle.
_NUMBER_TYPES = {"int", "long", "float", "double"}
_OWNERS = ("graph", "node", "edge", "all")
_ID_ATTRIBUTES = {"node": ("id",), "edge": ("source", "target")}
_CANONICAL_ID = re.compile(r"n[0-9]{1,30}")
# A value with blanks before or after it. graph-tool can't read a number that has those.
_PADDED_VALUE = re.compile(rb">\s+[-+.\w]+\s*</(?:data|default)|>[-+.\w]+\s+</(?:data|default)")


def read_graphml(data: bytes, options: Options) -> Graph:
    options.refuse("a graphml file", "encoding")
    g = load_with_graph_tool(_fit_for_graph_tool(data, options), "graphml", options)
    return with_names_and_signs(g, options)


class _Key(NamedTuple):
    owner: str  # What has the property: "node", "edge", "all" and so on.
    name: str
    value_type: str

    @property
    def may_be_pickle(self) -> bool:
        return _PLAIN_TYPE.fullmatch(self.value_type) is None

    @property
    def is_drawing(self) -> bool:
        """Editors keep their drawings under keys with no name, or with an unusual owner."""
        return not self.name or self.owner not in _OWNERS


class _Survey:
    """What a first pass over a GraphML file finds. Making one refuses a file that graph-tool must not see."""

    def __init__(self, data: bytes, options: Options) -> None:
        self.keys: dict[KeyId, _Key] = {}
        self.n_elements: Counter[str] = Counter()  # By the elements' name.
        self.n_values: Counter[KeyId] = Counter()  # By the id of their key.
        self._options = options
        self._has_canonical_ids = False  # Whether the file promises the ids n0, n1 and so on.
        check_xml(data, "GraphML", self._visit)

        n_graphs = self.n_elements["graph"]
        if n_graphs != 1 or self.n_elements["hyperedge"]:
            found = "hyperedges" if self.n_elements["hyperedge"] else f"{n_graphs} GraphML graphs"
            raise ValueError(f"The XML file holds {found}. Save one network of plain edges in a file of its own.")

    def _visit(self, element: str, attributes: dict[str, str]) -> None:
        self.n_elements[element] += 1
        if element == "data":
            self.n_values[attributes.get("key")] += 1
        elif element == "key":
            self.keys[attributes.get("id")] = _Key(
                owner=attributes.get("for", "all"),
                name=attributes.get("attr.name", ""),
                value_type=attributes.get("attr.type", "string"),
            )
        elif element == "graph":
            self._has_canonical_ids = attributes.get("parse.nodeids") == "canonical"
        elif element in _ID_ATTRIBUTES:
            for attribute in _ID_ATTRIBUTES[element]:
                self._check_vertex_id(element, attribute, attributes.get(attribute))

    def _check_vertex_id(self, element: str, attribute: str, vertex_id: str | None) -> None:
        if vertex_id is None:
            raise self._malformed(element, f"no {attribute}")
        if not self._has_canonical_ids:
            return
        if not _CANONICAL_ID.fullmatch(vertex_id):
            fault = f"the {attribute} {vertex_id!r:.30}, where ids were declared as n0, n1 and so on"
            raise self._malformed(element, fault)
        # graph-tool makes all the vertices up to such an id, however large it is.
        self._options.check_vertices(int(vertex_id[1:]) + 1)

    def _malformed(self, element: str, fault: str) -> ValueError:
        number = self.n_elements[element]
        return ValueError(f"The GraphML file is malformed: {element} {number:,} has {fault}. Mend it.")

    def readable_type(self, key_id: KeyId) -> str | None:
        """Return the type that a key needs for graph-tool to read it rightly, or None if it can stay as it is."""
        key = self.keys[key_id]
        types = {other.value_type for other in self.keys.values() if (other.owner, other.name) == (key.owner, key.name)}
        if len(types) > 1:
            # networkx writes a key for each type among a property's values, but a map can have only one type.
            return "double" if types <= _NUMBER_TYPES else "string"
        some_edges_lack_it = key.owner in ("edge", "all") and self.n_values[key_id] < self.n_elements["edge"]
        if key.value_type == "boolean" and some_edges_lack_it:
            return "string"  # A missing value would turn into false, which is a sign.
        if key.owner == "all":
            return key.value_type  # The type is right, but the file must be rewritten to spell out the key's default.
        return None


def _fit_for_graph_tool(data: bytes, options: Options) -> bytes:
    """Return the file without pickles and drawings, and with all that graph-tool would misread put right."""
    survey = _Survey(data, options)
    if survey.n_elements["key"] != len(survey.keys):
        data = _with_keys_by_owner(data)
        survey = _Survey(data, options)
    if survey.n_elements["key"] != len(survey.keys):
        raise ValueError("The GraphML file declares a key id twice. Give each key its own.")
    dropped = {key_id for key_id, key in survey.keys.items() if key.may_be_pickle or key.is_drawing}
    new_types = {}
    for key_id in survey.keys.keys() - dropped:
        new_type = survey.readable_type(key_id)
        if new_type is not None:
            new_types[key_id] = new_type
    if not dropped and not new_types and not _PADDED_VALUE.search(data):
        return data

    root = ElementTree.fromstring(data)
    _drop_keys(root, dropped)
    _strip_values(root, survey.keys)
    _set_types(root, new_types)
    _spell_out_defaults(root, survey.keys)
    report_pickles([key.name for key in survey.keys.values() if key.may_be_pickle])
    return bytes(ElementTree.tostring(root, encoding="utf-8"))


def _with_keys_by_owner(data: bytes) -> bytes:
    """Give the keys ids of their own. Cytoscape uses one id, such as "name", for the nodes, the edges and the graph."""
    root = ElementTree.fromstring(data)
    declared = {(key.get("for"), key.get("id")) for key in _elements_called(root, "key")}
    for parent in root.iter():
        for child in parent:
            if _name_of(child) == "key" and child.get("for", "all") != "all":
                child.set("id", f"{child.get('for')}:{child.get('id')}")
            elif _name_of(child) == "data" and (_name_of(parent), child.get("key")) in declared:
                child.set("key", f"{_name_of(parent)}:{child.get('key')}")
    return bytes(ElementTree.tostring(root, encoding="utf-8"))


def _elements_called(root: ElementTree.Element, name: str) -> list[ElementTree.Element]:
    return [element for element in root.iter() if _name_of(element) == name]


def _name_of(element: ElementTree.Element) -> str:
    """Return an element's name. Its tag has the form "{namespace}name"."""
    return element.tag.rpartition("}")[2]


def _belongs_to(element: ElementTree.Element, key_ids: set[KeyId]) -> bool:
    """Whether an element declares one of these keys, or gives a value for one."""
    name = _name_of(element)
    if name == "key":
        return element.get("id") in key_ids
    return name == "data" and element.get("key") in key_ids


def _drop_keys(root: ElementTree.Element, dropped: set[KeyId]) -> None:
    if not dropped:
        return
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if not _belongs_to(child, dropped)]


def _strip_values(root: ElementTree.Element, keys: dict[KeyId, _Key]) -> None:
    """Take the blanks off all values and defaults that are not text."""
    not_text = {key_id for key_id, key in keys.items() if key.value_type != "string"}
    for element in root.iter():
        if _belongs_to(element, not_text):
            for part in element.iter():
                part.text = (part.text or "").strip()


def _set_types(root: ElementTree.Element, new_types: dict[KeyId, str]) -> None:
    for declaration in _elements_called(root, "key"):
        key_id = declaration.get("id")
        if key_id in new_types:
            declaration.set("attr.type", new_types[key_id])


def _spell_out_defaults(root: ElementTree.Element, keys: dict[KeyId, _Key]) -> None:
    """Write into the edges the defaults of the keys for "all". graph-tool uses only those of keys for edges alone."""
    defaults = {}
    for declaration in _elements_called(root, "key"):
        key_id = declaration.get("id")
        texts = [child.text for child in declaration if child.tag.endswith("default")]
        if texts and key_id is not None and keys[key_id].owner == "all":
            defaults[key_id] = texts[0]
    if not defaults:
        return

    for edge in _elements_called(root, "edge"):
        given = {child.get("key") for child in edge}
        data_tag = edge.tag.removesuffix("edge") + "data"  # This keeps the namespace.
        for key_id, text in defaults.items():
            if key_id not in given:
                value = ElementTree.SubElement(edge, data_tag, key=key_id)
                value.text = text
