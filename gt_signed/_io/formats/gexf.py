"""Gephi's GEXF, which networkx reads for us."""

import copy
import io
from collections import Counter
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from graph_tool import Graph

from ..._base.options import optional
from ..options import ONLY_FOR_TABLES, Options
from ..records import EdgeRecord, from_records
from .safe_xml import check_xml

if TYPE_CHECKING:
    import networkx

_EDGE_IDS = ("id", "networkx_key")  # These attributes only tell edges apart.
# Programs spell GEXF's namespace in many ways, and networkx knows only some. Every version of it knows this one.
_NAMESPACE = "{http://www.gexf.net/1.2draft}"


def read_gexf(data: bytes, options: Options) -> Graph:
    options.refuse("a GEXF file", *ONLY_FOR_TABLES, "encoding")
    nx = optional("networkx", "networkx", "Reading GEXF")
    counts = _count_elements(data)
    options.check_vertices(counts["node"])
    try:
        root = _in_known_namespace(data)
        counts["edge"] += _settle_directions(root, options.directed)
        graph = nx.read_gexf(io.BytesIO(ElementTree.tostring(root)))
    except (nx.NetworkXException, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise ValueError(f"networkx can't read this GEXF file ({error}). Export it as GraphML or CSV.") from None

    _check_counts(graph, counts)
    nodes = dict(graph.nodes(data=True))
    return from_records(nodes, _edges_with_defaults(graph), graph.is_directed(), options, labelled=True)


def _count_elements(data: bytes) -> Counter[str]:
    counts: Counter[str] = Counter()

    def count(name: str, _attributes: dict[str, str]) -> None:
        counts[name] += 1

    check_xml(data, "GEXF", count)
    return counts


def _in_known_namespace(data: bytes) -> ElementTree.Element:
    """Parse XML that `check_xml` has passed, and move the elements of the root's namespace to the one for networkx."""
    root = ElementTree.fromstring(data)
    own_namespace = root.tag.removesuffix("gexf")
    for element in root.iter():
        name = element.tag.rpartition("}")[2]
        if element.tag == own_namespace + name:
            element.tag = _NAMESPACE + name
    return root


def _settle_directions(root: ElementTree.Element, wants_directed: bool | None) -> int:
    """Give all edges one type, as networkx demands, and return how many edges were added.

    An edge's own type overrules the graph's default. In a directed graph, an edge without direction runs both ways.
    """
    graph = root.find(_NAMESPACE + "graph")
    edges = root.find(f"{_NAMESPACE}graph/{_NAMESPACE}edges")
    if graph is None or edges is None:
        return 0
    default = graph.get("defaultedgetype", "undirected")
    type_of = {edge: edge.attrib.pop("type", default).lower() for edge in edges.findall(_NAMESPACE + "edge")}
    types = set(type_of.values())
    is_directed = "directed" in types or (default == "directed" and types != {"undirected"})
    graph.set("defaultedgetype", "directed" if is_directed else "undirected")
    if not is_directed or wants_directed is False:
        return 0

    n_added = 0
    for edge, edge_type in type_of.items():
        source = edge.attrib["source"]
        target = edge.attrib["target"]
        if edge_type in ("undirected", "mutual") and source != target:
            returned = copy.deepcopy(edge)
            returned.attrib.update(source=target, target=source, id=f"returned {n_added}")
            edges.append(returned)
            n_added += 1
    return n_added


def _check_counts(graph: "networkx.Graph", counts: Counter[str]) -> None:
    """Without a word, networkx merges what has the same id, and adds a node for any end that is not listed."""
    n_nodes = graph.number_of_nodes()
    n_edges = graph.number_of_edges()
    if n_nodes != counts["node"] or n_edges != counts["edge"]:
        raise ValueError(
            f"The GEXF file is malformed: it lists {counts['node']:,} nodes and {counts['edge']:,} edges, which make "
            f"{n_nodes:,} and {n_edges:,}. Look for ids that repeat or are missing."
        )


def _edges_with_defaults(graph: "networkx.Graph") -> list[EdgeRecord]:
    """Return the edges, with the file's default for each attribute that an edge lacks."""
    defaults = dict(graph.graph.get("edge_default", {}))
    if any("weight" in attributes for _, _, attributes in graph.edges(data=True)):
        defaults["weight"] = 1.0  # Gephi leaves a weight of 1 out.

    edges: list[EdgeRecord] = []
    for source, target, own_attributes in graph.edges(data=True):
        attributes = dict(defaults)
        attributes.update(own_attributes)
        for name in _EDGE_IDS:
            attributes.pop(name, None)
        edges.append((source, target, attributes))
    return edges
