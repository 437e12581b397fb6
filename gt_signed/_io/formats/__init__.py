"""The file formats: a module for each, and this table of them."""

from collections.abc import Callable
from typing import NamedTuple

from graph_tool import Graph

from ..options import Options
from .delimited import read_text
from .gml import read_gml
from .graphml import read_graphml
from .gt import read_gt
from .mtx import read_matrix_market
from .npz import read_npz
from .pajek import read_pajek
from .xlsx import read_workbook

_COMMENTS = r"(?:[ \t]*(?:[%#][^\n]*)?\n)*[ \t]*"


class Format(NamedTuple):
    read: Callable[[bytes, Options], Graph]
    opening: "str | None" = None  # A pattern for the start of the file, in lower case and without non-ASCII bytes.


FORMATS = {
    "edgelist": Format(read_text),
    "adjacency": Format(read_text),
    "xlsx": Format(read_workbook),
    "mtx": Format(read_matrix_market, r"\s*%%matrixmarket"),
    "npz": Format(read_npz),
    "pajek": Format(read_pajek, _COMMENTS + r"\*(?:network|vertices)\s"),
    "gt": Format(read_gt, r" gt[\x01-\x08]"),
    "graphml": Format(read_graphml, r"\s*<(?:\?xml|graphml|!--)"),
    "gml": Format(read_gml, _COMMENTS + r'(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+)*graph\s*\['),
}
