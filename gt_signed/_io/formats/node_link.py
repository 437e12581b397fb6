"""Node-link JSON, as networkx and D3 write it::

    {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "sign": -1}]}

A link gives each end by the node's id, by its name, by its position in the list, or as a copy of the whole node.
We read it ourselves, since networkx would merge repeated edges without being asked.

A list of records, one for each tie, is read as a table.
"""

import json
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from graph_tool import Graph

from ..._base.options import warn
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..reading import say
from ..records import from_records
from ..tables.edge_list import from_table
from ..tables.table import frame_table

_NAME_KEYS = ("name", "label")


def read_node_link(data: bytes, options: Options) -> Graph:
    try:
        document = json.loads(as_utf8(data, options.encoding))
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"The JSON file is truncated or malformed ({error}). Mend it or get it again.") from None
    if isinstance(document, list) and document and all(isinstance(record, dict) for record in document):
        options.refuse("a JSON file", "header", "delimiter", "comments")
        say("Each of its records is a tie.")
        frame = pd.DataFrame(document, index=range(1, len(document) + 1), dtype=object)
        return from_table(frame_table(frame, "record"), replace(options, na_is_name=True))
    options.refuse("a JSON file", *ONLY_FOR_TABLES)

    # JSON of any other form fails somewhere in this block. What is left of a node or a link are its attributes.
    try:
        nodes = {}
        for position, node in enumerate(document["nodes"]):
            node_id = _hashable(node.pop("id", position))
            nodes[node_id] = node
        links = document["links" if "links" in document else "edges"]
        ends = [_end(link.pop(key)) for link in links for key in ("source", "target")]
    except (KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError(
            "This JSON is not in node-link form, which has a list of nodes and a list of links or edges, each with a "
            "source and a target. Save it so, as a list with a record for each tie, or as CSV."
        ) from None
    if len(nodes) < len(document["nodes"]):
        raise ValueError("The JSON file gives two nodes the same id. Give each its own.")

    end_ids = _ids_of_ends(ends, nodes, document)
    edges = list(zip(end_ids[0::2], end_ids[1::2], links, strict=True))
    directed = document.get("directed") is not False
    # Ids that only count say nothing, so the nodes' names or labels are better then.
    ids_only_count = list(nodes) == list(range(len(nodes)))
    return from_records(nodes, edges, directed, options, labelled=ids_only_count)


def _hashable(value: Any) -> Hashable:
    """Turn a list back into the tuple that networkx wrote it for."""
    if isinstance(value, dict):
        raise TypeError("An object can't be an id.")
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _end(value: Any) -> Hashable:
    """Return what identifies the end of a link. D3 replaces each end by its node, and numbers the nodes in "index"."""
    if not isinstance(value, dict):
        return _hashable(value)
    for key in ("id", "index", *_NAME_KEYS):
        if key in value:
            return _hashable(value[key])
    raise KeyError("id")


def _ids_of_ends(
    ends: list[Hashable], nodes: dict[Hashable, dict[str, Any]], document: dict[str, Any]
) -> list[Hashable]:
    """Return the id of the node at each end. Sources and targets take turns in `ends`."""
    ids = list(nodes)
    id_at = dict[Hashable, Hashable](enumerate(ids))
    distinct = set(ends)
    could_be_ids = distinct <= nodes.keys()
    could_be_positions = distinct <= id_at.keys()

    if could_be_ids and could_be_positions and any(id_at[end] != end for end in distinct):
        are_positions = _prefers_positions(ends[0::2], ids, document)
    else:
        # If only some of the ends are ids, a node is probably missing. But ids that count from 1 have no 0.
        has_zero_without_id = 0 in distinct and 0 not in nodes
        are_positions = could_be_positions and (distinct.isdisjoint(ids) or has_zero_without_id)
    if are_positions:
        say("The links give the nodes' positions in the list.")
        return [id_at[end] for end in ends]
    if could_be_ids:
        return ends

    # The ends may also be names, or numbers that are written as text in only one of the two lists.
    ways = {f"{key}s": [node.get(key) for node in nodes.values()] for key in _NAME_KEYS}
    ids_only_count = ids == list(id_at)
    if not ids_only_count:
        ways["ids"] = ids
    if ids_only_count or not any(str(node_id).isdigit() for node_id in ids):
        ways["positions in the list"] = list(range(len(ids)))
    end_texts = {str(end) for end in distinct}
    for way, keys in ways.items():
        id_of_text = {str(key): node_id for key, node_id in zip(keys, ids, strict=True) if key is not None}
        if len(id_of_text) == len(ids) and end_texts <= id_of_text.keys():
            say(f"The links give the nodes' {way}.")
            return [id_of_text[str(end)] for end in ends]
    return ends  # `from_records` reports the first end that is no node.


def _prefers_positions(sources: list[Hashable], ids: list[Hashable], document: dict[str, Any]) -> bool:
    """Decide between ids and positions where both fit, and give different networks. Warn if the file leaves a doubt.

    networkx wrote positions before its version 2, and has written ids since.
    """
    if "links" not in document:  # Only recent versions call them edges.
        say("The links give the nodes' ids.")
        return False

    # All versions write the key "multigraph", and list the links in the order of their sources among the nodes.
    position_of = {node_id: position for position, node_id in enumerate(ids)}
    sorted_as_ids = _is_sorted([position_of[source] for source in sources])
    sorted_as_positions = _is_sorted(sources)
    is_settled = "multigraph" in document and sorted_as_ids != sorted_as_positions
    # The earliest versions also wrote the graph's own attributes as a list.
    are_positions = sorted_as_positions if is_settled else isinstance(document.get("graph"), list)

    if not are_positions:
        say("The links give the nodes' ids.")
    if not is_settled:
        choice = "positions" if are_positions else "ids"
        warn(
            f"The ends of the links could be the nodes' ids or their positions in the list, and were read as {choice}. "
            "If that is wrong, save the ties as an edge list.",
            UserWarning,
        )
    return are_positions


def _is_sorted(numbers: Sequence[Any]) -> bool:
    return list(numbers) == sorted(numbers)
