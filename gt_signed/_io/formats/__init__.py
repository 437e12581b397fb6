"""The file formats: a module for each, and this table of them."""

from collections.abc import Callable
from typing import NamedTuple

from graph_tool import Graph

from ..options import Options
from .arrays import read_npy, read_npz
from .attribute_list import read_attribute_list
from .delimited import read_text
from .dl import read_dl
from .gexf import read_gexf
from .gml import read_gml
from .graphml import read_graphml
from .gt import read_gt
from .matlab import read_matlab
from .mtx import read_matrix_market
from .node_link import read_node_link
from .pajek import read_pajek
from .xlsx import read_workbook

_COMMENTS = r"(?:[ \t]*(?:[%#][^\n]*)?\n)*[ \t]*"
_XML = r"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?"


class Format(NamedTuple):
    title: str
    read: Callable[[bytes, Options], Graph]
    opening: "str | None" = None  # A pattern for the start of the file, in lower case and without non-ASCII bytes.
    has_members: bool = False  # Whether `member` picks among its contents.


FORMATS = {
    "edgelist": Format("a text table", read_text),
    "adjacency": Format("a text table", read_text),
    "xlsx": Format("an Excel workbook", read_workbook, has_members=True),
    "mtx": Format("Matrix Market", read_matrix_market, r"\s*%+ ?matrixmarket"),
    "npz": Format("a numpy archive", read_npz, has_members=True),
    "npy": Format("a numpy array", read_npy, r"numpy[\x01-\x03]", True),
    "mat": Format("a MATLAB file", read_matlab, r"matlab \d\.\d mat-file", True),
    "pajek": Format("Pajek", read_pajek, _COMMENTS + r"\*(?:network|vertices)\s", True),
    "dl": Format("UCINET DL", read_dl, r"\s*dl[\s,]+(?:n[rcm]?\s*[=\s]\s*\d+[\s,][^:]*:|format|labels|title)"),
    "gt": Format("graph-tool's format", read_gt, r" gt[\x01-\x08]"),
    "graphml": Format("GraphML", read_graphml, _XML + r"graphml\b"),
    "gexf": Format("GEXF", read_gexf, _XML + r"gexf\b"),
    "gml": Format("GML", read_gml, _COMMENTS + r'(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+)*graph\s*\['),
    "json": Format("node-link JSON", read_node_link, r'\s*(?:\{\s*["}]|\[\s*["{[\]])'),
    "networkx": Format(
        "a networkx edge list", read_attribute_list, _COMMENTS + r"[^\n{\"]+[ \t,;]\{(?:'[^\n]*)?\}[ \t]*(?:\n|$)"
    ),
}

# What we know and don't read. None of it may reach the reader of tables.
UNREAD = {
    r"\s*<(?:!doctype html|html)": "a web page, not a network. Download the data file itself",
    r"\s*<(?:\?xml|!|\w[\w:.-]*(?:\s[^<>]*)?>\s*<)": "XML, but neither GraphML nor GEXF",
    r'(?:\s*(?://|#)[^\n]*\n)*\s*(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w*)\s*\{': "a Graphviz DOT file",
    r"\s*nodedef>": "a GDF file",
    r"\s*\*(?:node|tie) data": "a NetDraw VNA file",
    r"\s*\(tlp\b": "a Tulip file",
    _COMMENTS + r"leda\.graph": "a LEDA file",
    r"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the file with git lfs",
    r"%pdf-\d": "a PDF file",
    r"\{\\rtf": "an RTF file",
    r"par1[\x01-\x1f]": "a Parquet file",
    r"arrow1": "an Arrow or Feather file",
    r"hdf\n\n\x1a": "an HDF5 file",
    r"sqlite format 3": "an SQLite database",
    r"rd[xa][23]\n|x\n[\x02\x03][\x01-\x05]": "a file of R's",
    r"\$fl[23]@": "an SPSS file",
    r"\x11\x1a": "an old Excel or Office file",
}
