"""GML, as in ``graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 sign -1 ] ]``.

graph-tool loads the file, but it drops the vertices' ids, and it stops at a fault without an error. So we also scan
the text, to find the ids and to check that nothing was lost.
"""

import html
import re

import numpy as np
from graph_tool import Graph

from ..._numerics.arrays import Array
from ..decode import as_utf8
from ..options import MAX_DEPTH, Options
from .native import load_with_graph_tool, with_names_and_signs

_STRING_OR_COMMENT = re.compile(r'"[^"]*"|#[^\n]*')
# To graph-tool, a quotation mark behind a backslash doesn't end a string.
_AS_GRAPH_TOOL_SKIPS = re.compile(rb'"(?:[^"\\]|\\.)*"|#[^\n]*', re.DOTALL)
_HTML_ESCAPE = re.compile(r"&#?\w+;")
_EDGE_START = re.compile(r"\bedge\s*\[")
_ID_FIELD = re.compile(r"\b(id|source|target)\s+([^\s\]]+)")
# Lists inside a node or an edge, such as `graphics [ ... ]`. They may have ids of their own.
_INNER_LISTS = re.compile(r"(?s)\[.*?\](?=[^]]*(?:\[|$))")


def _list_content(depth: int) -> str:
    """Return a pattern for what stands between two brackets, where lists may be nested `depth` levels deep."""
    not_a_bracket = r"[^][]"
    if depth == 0:
        return f"{not_a_bracket}*"
    return rf"(?:{not_a_bracket}|\[{_list_content(depth - 1)}\])*"


# Three levels are enough for the drawing of an edge: graphics [ Line [ point [ ... ] ] ].
_NODE_OR_EDGE = re.compile(rf"\b(node|edge)\s*\[({_list_content(3)})")


def read_gml(data: bytes, options: Options) -> Graph:
    text = as_utf8(data, options.encoding)
    _refuse_deep_lists(text)
    g = load_with_graph_tool(text, "gml", options)
    _restore_underscores(g)
    ids = _checked_ids(text.decode(), g)
    return with_names_and_signs(g, options, ids, _unescaped)


def _refuse_deep_lists(text: bytes) -> None:
    """graph-tool calls itself for each level of lists, and with too many it crashes the interpreter."""
    characters = np.frombuffer(_AS_GRAPH_TOOL_SKIPS.sub(b"", text), np.uint8)
    brackets = characters[(characters == ord("[")) | (characters == ord("]"))]
    depth = np.cumsum(np.where(brackets == ord("["), 1, -1)).max(initial=0)
    if depth > MAX_DEPTH:
        raise ValueError(
            f"The GML file has lists inside lists to a depth of {depth:,}, where a network needs about five. "
            "Check that its brackets are closed, or export the network again."
        )


def _restore_underscores(g: Graph) -> None:
    """graph-tool 2.45 reads each underscore in the name of a GML attribute as a NUL character."""
    for key, name in list(g.properties.keys()):
        if "\0" in name:
            g.properties[key, name.replace("\0", "_")] = g.properties[key, name]
            del g.properties[key, name]


def _unescaped(name: str) -> str:
    """GML writes & and letters beyond ASCII as HTML does."""
    return _HTML_ESCAPE.sub(lambda match: html.unescape(match[0]), name)


def _checked_ids(text: str, g: Graph) -> Array:
    """Return the id of each vertex of `g`, and refuse the file if `g` lacks any of its nodes or edges."""
    # Strings and comments could hold brackets and keywords, so a harmless number takes their place.
    structure = _STRING_OR_COMMENT.sub(" 0 ", text)
    n_opened = structure.count("[")
    if n_opened == 0 or n_opened != structure.count("]") or '"' in structure:
        raise ValueError("The GML file is truncated or malformed: its brackets or quotes don't pair up. Get it again.")

    mentioned_ids: list[str] = []
    n_nodes = 0
    for kind, content in _NODE_OR_EDGE.findall(structure):
        fields = dict(_ID_FIELD.findall(_INNER_LISTS.sub(" ", content)))
        id_fields = ("id",) if kind == "node" else ("source", "target")
        mentioned_ids.extend(fields[name] for name in id_fields if name in fields)
        if kind == "node":
            n_nodes += 1
    # graph-tool numbers the vertices in the order of their first mention, which may be in an edge.
    ids = list(dict.fromkeys(mentioned_ids))

    n_edges = len(_EDGE_START.findall(structure))
    if len(ids) != g.num_vertices() or n_nodes != g.num_vertices() or n_edges != g.num_edges():
        raise ValueError(
            f"The GML file is malformed: it lists {n_nodes:,} nodes and {n_edges:,} edges, but graph-tool reads "
            f"{g.num_vertices():,} and {g.num_edges():,}. Mend what follows those, or export the network as GraphML."
        )
    return np.array(ids, object)
