"""Gephi's GEXF, which networkx reads for us."""

import io
from collections import Counter
from typing import TYPE_CHECKING

from graph_tool import Graph

from ..._core.options import optional
from ..options import ONLY_FOR_TABLES, Options
from ..records import EdgeRecord, from_records
from .safe_xml import check_xml

if TYPE_CHECKING:
    import networkx

_EDGE_IDS = ("id", "networkx_key")  # These attributes only tell edges apart.


def read_gexf(data: bytes, options: Options) -> Graph:
    options.refuse("a GEXF file", *ONLY_FOR_TABLES, "encoding")
    nx = optional("networkx", "networkx", "Reading GEXF")
    counts = _count_elements(data)
    options.check_vertices(counts["node"])
    try:
        graph = nx.read_gexf(io.BytesIO(data))
    except (nx.NetworkXException, ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"networkx can't read this GEXF file ({error}). Export it as GraphML or CSV.") from None

    # networkx makes two edges of a mutual one, so the counts of a file that has those may rightly differ.
    if b'"mutual"' not in data:
        _check_counts(graph, counts)
    nodes = dict(graph.nodes(data=True))
    return from_records(nodes, _edges_with_defaults(graph), graph.is_directed(), options, labelled=True)


def _count_elements(data: bytes) -> Counter[str]:
    counts: Counter[str] = Counter()

    def count(name: str, _attributes: dict[str, str]) -> None:
        counts[name] += 1

    check_xml(data, "GEXF", count)
    return counts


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
