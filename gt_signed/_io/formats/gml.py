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
    """Return the nodes' ids, which graph-tool drops. It also stops at a fault without a word, so count after it."""
    bare = re.sub(r'"[^"]*"|#[^\n]*', " 0 ", text)
    ids = re.findall(r"\bnode\s*\[(?:[^][]|\[[^][]*\])*?\bid\s+([^\s\]]+)", bare)
    if not 0 < bare.count("[") == bare.count("]") or '"' in bare:
        raise ValueError("The GML file is truncated or malformed: its brackets or quotes don't pair up. Get it again.")
    declared = len(re.findall(r"\bedge\s*\[", bare))
    if (len(ids), declared) != (edges.n, edges.m):
        raise ValueError(
            f"The GML file is malformed: it lists {len(ids):,} nodes and {declared:,} edges, but graph-tool reads "
            f"{edges.n:,} and {edges.m:,}. Mend what follows those, or export the network as GraphML."
        )
    return np.array(ids, object)
