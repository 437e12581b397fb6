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
from .sif import read_sif
from .statistics import read_parquet, read_r, read_spss, read_stata
from .votes import read_votes
from .xlsx import read_workbook


class Format(NamedTuple):
    """A format that we read."""

    title: str  # What messages call it.
    read: Callable[[bytes, Options], Graph]
    # A regular expression for how such a file starts. It sees the file in lower case, and without zero bytes or bytes
    # beyond ASCII. Text tables, SIF and zip files have none, and are recognised in other ways.
    opening: str | None = None
    has_members: bool = False  # Whether the file can hold several networks, among which `member` picks.


# Any number of blank lines and comment lines.
LEADING_COMMENTS = r"(?:[ \t]*(?:[%#][^\n]*)?\n)*[ \t]*"
# All that can stand before the name of an XML file's outermost element: declarations, comments and a prefix.
_BEFORE_XML_ROOT = r"(?s)\s*(?:<[?!].*?)?<(?:\w+:)?"

_PAJEK_OPENING = LEADING_COMMENTS + r"\*(?:network|vertices)\s"
# "dl" could be a vertex's name, so a size with a later colon, or a keyword, must follow it.
_DL_OPENING = r"\s*dl[\s,]+(?:n[rcm]?\s*[=\s]\s*\d+[\s,][^:]*:|format|labels|title)"
# Entries such as `Creator "yEd"` may come before "graph [".
_GML_OPENING = LEADING_COMMENTS + r'(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+)*graph\s*\['
# An object or a list, and the first character inside it.
_JSON_OPENING = r'\s*(?:\{\s*["}]|\[\s*["{[\]])'
# A line that ends in a Python dictionary.
_NETWORKX_OPENING = LEADING_COMMENTS + r"[^\n{\"]+[ \t,;]\{(?:'[^\n]*)?\}[ \t]*(?:\n|$)"
# Before its version 13, Stata wrote no name, but a number for the version, one for the byte order, and a 1.
_STATA_OPENING = r"<stata_dta>|[f-s][\x01\x02]\x01"
# The second kind is SPSS's portable file, which names itself after a table of characters.
_SPSS_OPENING = r"\$fl[23]@|(?s:.{40,500})spssport"
# An .rda file names itself. An .rds file has a letter for binary or text, its own version, and that of R.
_R_OPENING = r"rd[xab][23]\n|[xb]\n[\x02\x03][\x01-\x1f]|a\n+[23]\n+\d{6}\n+\d{6}\n"
_VOTES_OPENING = LEADING_COMMENTS + r"(?:src:[^\n]*\n+tgt:|e[ \t]+-?[01]\s+t[ \t][^\n]*\n+u[ \t])"

# The keys are the values of the argument `format`. Openings are tried in this order.
FORMATS = {
    "edgelist": Format("a text table", read_text),
    "adjacency": Format("a text table", read_text),
    "xlsx": Format("an Excel workbook", read_workbook, has_members=True),
    "mtx": Format("Matrix Market", read_matrix_market, r"\s*%+ ?matrixmarket"),
    "npz": Format("a numpy archive", read_npz, has_members=True),
    "npy": Format("a numpy array", read_npy, r"numpy[\x01-\x03]", has_members=True),
    "mat": Format("a MATLAB file", read_matlab, r"matlab \d\.\d mat-file", has_members=True),
    "stata": Format("a Stata file", read_stata, _STATA_OPENING),
    "spss": Format("an SPSS file", read_spss, _SPSS_OPENING),
    "parquet": Format("a Parquet file", read_parquet, r"par1[\x01-\x1f]"),
    "r": Format("a file of R's", read_r, _R_OPENING, has_members=True),
    "pajek": Format("Pajek", read_pajek, _PAJEK_OPENING, has_members=True),
    "dl": Format("UCINET DL", read_dl, _DL_OPENING),
    "gt": Format("graph-tool's format", read_gt, r" gt[\x01-\x08]"),
    "graphml": Format("GraphML", read_graphml, _BEFORE_XML_ROOT + r"graphml\b"),
    "gexf": Format("GEXF", read_gexf, _BEFORE_XML_ROOT + r"gexf\b"),
    "gml": Format("GML", read_gml, _GML_OPENING),
    "json": Format("JSON", read_node_link, _JSON_OPENING),
    "networkx": Format("a networkx edge list", read_attribute_list, _NETWORKX_OPENING),
    "sif": Format("Cytoscape's SIF", read_sif),
    "votes": Format("Wikipedia's vote records", read_votes, _VOTES_OPENING),
}
