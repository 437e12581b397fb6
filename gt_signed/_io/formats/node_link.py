"""Node-link JSON, as networkx and D3 write it. It is read here, since networkx would merge repeated edges unasked."""

import json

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
    try:
        nodes = {node.pop("id", position): node for position, node in enumerate(document["nodes"])}
        edges = [
            (edge.pop("source"), edge.pop("target"), edge)
            for edge in document["links" if "links" in document else "edges"]
        ]
        ends = {end for edge in edges for end in edge[:2]}
    except (KeyError, TypeError, AttributeError):
        raise ValueError(
            "This JSON is not in node-link form, which has a list of nodes and a list of links or edges, each with a "
            "source and a target. Save it so, or as CSV."
        ) from None
    if len(nodes) < len(document["nodes"]):
        raise ValueError("The JSON file gives two nodes the same id. Give each its own.")
    if ends.isdisjoint(nodes) and ends <= set(range(len(nodes))):  # Early versions refer to nodes by position.
        ids = list(nodes)
        edges = [(ids[int(u)], ids[int(v)], edge) for u, v, edge in edges]
    has_ids = list(nodes) != list(range(len(nodes)))
    return from_records(nodes, edges, document.get("directed") is not False, options, labelled=not has_ids)
