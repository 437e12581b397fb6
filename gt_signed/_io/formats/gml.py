"""GML."""

import html
import re

import numpy as np
from graph_tool import Graph

from ..._core.edges import Array, Edges
from ..._core.guard import layout_of
from ..decode import as_utf8
from ..options import Options
from .native import loaded, signed


def read_gml(data: bytes, options: Options) -> Graph:
    text = as_utf8(data, options.encoding)
    g = loaded(text, "gml", options)
    return signed(g, options, _gml_ids(text.decode(), layout_of(g)), _unescaped)


def _unescaped(name: str) -> str:
    """GML writes & and letters beyond ASCII as HTML does."""
    return re.sub(r"&#?\w+;", lambda match: html.unescape(match[0]), name)


def _gml_ids(text: str, edges: Edges) -> Array:
    """Return the ids, which graph-tool drops, in order of first mention as it does. Count, as it stops at a fault."""
    bare = re.sub(r'"[^"]*"|#[^\n]*', " 0 ", text)
    ids: dict[str, None] = {}
    nodes = 0
    for kind, body in re.findall(r"\b(node|edge)\s*\[((?:[^][]|\[(?:[^][]|\[(?:[^][]|\[[^][]*\])*\])*\])*)", bare):
        fields = dict(
            re.findall(r"\b(id|source|target)\s+([^\s\]]+)", re.sub(r"(?s)\[.*?\](?=[^]]*(?:\[|$))", " ", body))
        )
        ids |= {fields[name]: None for name in (("id",) if kind == "node" else ("source", "target")) if name in fields}
        nodes += kind == "node"
    if not 0 < bare.count("[") == bare.count("]") or '"' in bare:
        raise ValueError("The GML file is truncated or malformed: its brackets or quotes don't pair up. Get it again.")
    declared = len(re.findall(r"\bedge\s*\[", bare))
    if (len(ids), nodes, declared) != (edges.n, edges.n, edges.m):
        raise ValueError(
            f"The GML file is malformed: it lists {nodes:,} nodes and {declared:,} edges, but graph-tool reads "
            f"{edges.n:,} and {edges.m:,}. Mend what follows those, or export the network as GraphML."
        )
    return np.array(list(ids), object)
