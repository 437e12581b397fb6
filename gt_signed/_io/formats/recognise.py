"""Telling a file's format from its content."""

import re
from typing import NamedTuple

from ..options import Options
from ..unpack import ZIP_START, zip_format
from . import FORMATS, LEADING_COMMENTS
from .matlab import is_version_4
from .sif import is_sif

_HEAD_SIZE = 2**16  # How many bytes are looked at. This leaves room for a long comment at the top.

# A table is an edge list or an adjacency matrix. Besides a text file, the formats in the second line can hold one.
_TABLE_KINDS = ("edgelist", "adjacency")
_TABLE_CONTAINERS = ("xlsx", "npz", "npy", "mat", "stata", "spss", "parquet", "r")


class _Foreign(NamedTuple):
    """A kind of file that we know and don't read. The reader of text tables might make a wrong network of it."""

    opening: str  # As in `Format`.
    title: str
    advice: str = "which we don't read. Export the network as CSV or GraphML"


_FOREIGN_FILES = (
    _Foreign(r"\s*<(?:!doctype html|html)", "a web page", "not a network. Download the data file itself"),
    _Foreign(r"\s*<(?:\?xml|!|\w[\w:.-]*(?:\s[^<>]*)?>\s*<)", "XML, but neither GraphML nor GEXF"),
    _Foreign(r'(?:\s*(?://|#)[^\n]*\n)*\s*(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w*)\s*\{', "a Graphviz DOT file"),
    _Foreign(r"\s*nodedef>", "a GDF file"),
    _Foreign(r"\s*\*(?:node|tie) data", "a NetDraw VNA file"),
    _Foreign(r"\s*\(tlp\b", "a Tulip file"),
    _Foreign(LEADING_COMMENTS + r"leda\.graph", "a LEDA file"),
    _Foreign(r"version https://git-lfs", "a Git LFS pointer", "not the data. Fetch the file with git lfs"),
    _Foreign(r"%pdf-\d", "a PDF file"),
    _Foreign(r"\{\\rtf", "an RTF file"),
    _Foreign(r"arrow1", "an Arrow or Feather file"),
    _Foreign(r"hdf\n\n\x1a", "an HDF5 file"),
    _Foreign(r"sqlite format 3", "an SQLite database"),
    _Foreign(r"\x11\x1a", "an old Excel or Office file"),
)


def recognise(data: bytes, options: Options) -> str:
    """Return the key in `FORMATS` of the format to read a file in."""
    given = options.format
    head = _plain_head(data)
    found = zip_format(data, options.max_bytes) if data.startswith(ZIP_START) else None
    if found is None:
        found = "mat" if is_version_4(data) else _format_by_opening(head)

    if given in _TABLE_KINDS and found in _TABLE_CONTAINERS:
        # The user has said what kind of table the file holds, and not how it is stored.
        return found
    if given is not None:
        return given
    if found is not None:
        return found

    for foreign in _FOREIGN_FILES:
        if re.match(foreign.opening, head):
            raise ValueError(f"This is {foreign.title}, {foreign.advice}.")
    if is_sif(_first_lines(data), options):
        return "sif"
    return "edgelist"  # Its reader recognises a matrix too.


def _plain_head(data: bytes) -> str:
    """Return the start of a file as the patterns for openings expect it."""
    # Openings are ASCII. Dropping all other bytes, and zero bytes, makes them readable in UTF-16 too.
    ascii_bytes = re.sub(rb"[\0\x80-\xff]", b"", data[:_HEAD_SIZE])
    return ascii_bytes.replace(b"\r", b"\n").decode().lower()


def _first_lines(data: bytes) -> str:
    """Return whole lines from the top of a text. An x stands for each byte beyond ASCII."""
    top = data[:_HEAD_SIZE].replace(b"\0", b"").replace(b"\r", b"\n")
    if len(data) > _HEAD_SIZE:
        top = top.rpartition(b"\n")[0]
    without_byte_order_mark = top.lstrip(b"\xef\xbb\xbf\xfe\xff")
    return re.sub(rb"[\x80-\xff]", b"x", without_byte_order_mark).decode()


def _format_by_opening(head: str) -> str | None:
    for name, file_format in FORMATS.items():
        if file_format.opening is not None and re.match(file_format.opening, head):
            return name
    return None
