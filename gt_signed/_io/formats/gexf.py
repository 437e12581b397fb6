"""Gephi's GEXF, through networkx."""

import io
from collections import Counter

from graph_tool import Graph

from ..._core.options import optional
from ..options import ONLY_FOR_TABLES, Options
from ..records import from_records
from .graphml import check_xml


def read_gexf(data: bytes, options: Options) -> Graph:
    options.refuse("a GEXF file", *ONLY_FOR_TABLES, "encoding")
    nx = optional("networkx", "networkx", "Reading GEXF")
    counts: Counter[str] = Counter()
    check_xml(data, "GEXF", lambda tag, _: counts.update([tag.rpartition("|")[2]]))
    options.check_vertices(counts["node"])
    try:
        graph = nx.read_gexf(io.BytesIO(data))
    except (nx.NetworkXException, ValueError, LookupError, TypeError, AttributeError) as error:
        raise ValueError(f"networkx can't read this GEXF file ({error}). Export it as GraphML or CSV.") from None
    if (len(graph), graph.number_of_edges()) != (counts["node"], counts["edge"]) and b'"mutual"' not in data:
        raise ValueError(
            f"The GEXF file is malformed: it lists {counts['node']:,} nodes and {counts['edge']:,} edges, which make "
            f"{len(graph):,} and {graph.number_of_edges():,}. Look for ids that repeat or are missing."
        )
    weighted = any("weight" in found for *_, found in graph.edges(data=True))
    defaults = graph.graph.get("edge_default", {}) | (
        {"weight": 1.0} if weighted else {}
    )  # Gephi leaves a weight of 1 out.
    edges = [
        (u, v, {k: x for k, x in (defaults | found).items() if k not in ("id", "networkx_key")})
        for u, v, found in graph.edges(data=True)
    ]
    return from_records(dict(graph.nodes(data=True)), edges, graph.is_directed(), options, labelled=True)
