"""Node-link JSON, as networkx and D3 write it::

    {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "sign": -1}]}

We read it ourselves, since networkx would merge repeated edges without being asked.
"""

import json
from collections.abc import Hashable

from graph_tool import Graph

from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..records import from_records


def read_node_link(data: bytes, options: Options) -> Graph:
    options.refuse("a JSON file", *ONLY_FOR_TABLES)
    try:
        document = json.loads(as_utf8(data, options.encoding))
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"The JSON file is truncated or malformed ({error}). Mend it or get it again.") from None

    # JSON of any other form fails somewhere in this block. What is left of a node or a link are its attributes.
    try:
        nodes = {}
        for position, node in enumerate(document["nodes"]):
            node_id = node.pop("id", position)
            nodes[node_id] = node
        edges = []
        ends: set[Hashable] = set()
        for link in document["links" if "links" in document else "edges"]:
            source = link.pop("source")
            target = link.pop("target")
            edges.append((source, target, link))
            ends.update((source, target))
    except (KeyError, TypeError, AttributeError):
        raise ValueError(
            "This JSON is not in node-link form, which has a list of nodes and a list of links or edges, each with a "
            "source and a target. Save it so, or as CSV."
        ) from None
    if len(nodes) < len(document["nodes"]):
        raise ValueError("The JSON file gives two nodes the same id. Give each its own.")

    ids = list(nodes)
    positions = list(range(len(nodes)))
    # Early versions of networkx refer to a node by its position, even if it has an id.
    if ends.isdisjoint(ids) and ends.issubset(positions):
        edges = [(ids[int(source)], ids[int(target)], link) for source, target, link in edges]

    directed = document.get("directed") is not False
    # Ids that only count say nothing, so the nodes' names or labels are better then.
    ids_only_count = ids == positions
    return from_records(nodes, edges, directed, options, labelled=ids_only_count)
