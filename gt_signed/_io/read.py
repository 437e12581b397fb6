"""Reading a file in any of the formats."""

import re
from pathlib import Path
from typing import Any

from graph_tool import Graph

from .._core.files import PathLike
from .._core.options import one_of, warn, whole_number
from .containers import read_npz, read_sheets
from .decode import as_utf8
from .delimited import read_grid
from .edge_list import read_edge_list
from .grid import Grid
from .matrix_table import matrix_layout, read_matrix
from .native import read_native
from .numbered_formats import read_matrix_market, read_pajek
from .options import MAX_BYTES, MAX_VERTICES, Options
from .sanitise import GT_MAGIC
from .unpack import unpack, zip_format

FORMATS = ("edgelist", "adjacency", "xlsx", "mtx", "npz", "pajek", "gt", "graphml", "gml")

_COMMENTS = r"(?:[ \t]*(?:[%#][^\n]*)?\n)*[ \t]*"
_OPENINGS = {
    "mtx": r"\s*%%matrixmarket",
    "graphml": r"\s*<(?:\?xml|graphml|!--)",
    "pajek": _COMMENTS + r"\*(?:network|vertices)\s",
    "gml": _COMMENTS + r'(?:\w+[ \t]+(?:"[^"]*"|[\d.]+)\s+)*graph\s*\[',
}


def read(
    path: PathLike,
    *,
    source: "str | int | None" = None,
    target: "str | int | None" = None,
    sign: "str | int | None" = None,
    positive: Any = None,
    negative: Any = None,
    directed: "bool | None" = None,
    format: "str | None" = None,
    header: "bool | None" = None,
    delimiter: "str | None" = None,
    comments: "str | None" = None,
    encoding: "str | None" = None,
    member: "str | None" = None,
    max_bytes: int = MAX_BYTES,
    max_vertices: int = MAX_VERTICES,
) -> Graph:
    """Read a signed network as the file has it. Pass it through `simplify` before analysing it.

    The format, compression, encoding, delimiter, header and columns are found from the content. Where that is
    ambiguous, a `ValueError` says why and names the argument that settles it.

    Parameters
    ----------
    path
        The file, which may be compressed or in an archive.
    source, target, sign
        Columns, by name in any letter case or by position from 0. In a graph file, `sign` names an edge property.
    positive, negative
        The codes for each sign, one or a list, where the file has neither signed numbers nor the usual words.
    directed
        By default as the file declares. An edge list that doesn't say is directed, and a matrix that doesn't say is
        undirected if it is symmetric.
    format
        ``"edgelist"``, ``"adjacency"``, ``"xlsx"``, ``"mtx"``, ``"npz"``, ``"pajek"``, ``"gt"``, ``"graphml"`` or
        ``"gml"``. The first two also say what a workbook holds.
    header
        Whether a table's first row holds names.
    delimiter
        One character. A space means any run of spaces and tabs.
    comments
        The characters that start a comment line, by default ``#`` and ``%``.
    encoding
        A Python codec name.
    member
        The file within an archive, or the sheet within a workbook.
    max_bytes, max_vertices
        Limits on the unpacked size and on the number of vertices that a file declares.

    Returns
    -------
    Graph
        With ``vp.name`` (strings, as typed), ``ep.sign`` and, where signs are numbers, ``ep.weight``. Rows with no
        sign are left out with a warning, and counted in ``gp.skipped_zero``, ``gp.skipped_empty`` and
        ``gp.skipped_unknown``.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("ties.csv").write_text("from;to;rating\\nAda;Bo;0,5\\nBo;Cy;-2\\n")
    >>> g = gs.read("ties.csv")
    >>> list(g.vp.name), g.ep.weight.a.tolist()
    (['Ada', 'Bo', 'Cy'], [0.5, -2.0])
    """
    if format is not None:
        one_of("format", format, FORMATS)
    limit, max_vertices = whole_number("max_bytes", max_bytes, 1), whole_number("max_vertices", max_vertices, 0)
    options = Options(
        source, target, sign, positive, negative, directed, header, delimiter, comments, encoding, max_vertices
    )
    try:
        data, member = unpack(Path(path).expanduser(), member, limit)
        return _parse(data, format, member, limit, options)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _parse(data: bytes, fmt: "str | None", member: "str | None", limit: int, options: Options) -> Graph:
    zipped = zip_format(data, limit) if data.startswith(b"PK\x03\x04") else None
    if fmt == "xlsx" or (zipped == "xlsx" and fmt in (None, "edgelist", "adjacency")):
        return _read_workbook(read_sheets(data, member, options), fmt, options)
    if member is not None:
        raise ValueError(
            "member= picks a file in an archive or a sheet in a workbook, and this is neither. Leave it out."
        )
    fmt = fmt or zipped or _recognise(data)
    if fmt == "npz":
        return read_npz(data, options)
    if fmt in ("gt", "graphml", "gml"):
        return read_native(data, fmt, options)
    text = as_utf8(data, options.encoding)
    if fmt == "mtx":
        return read_matrix_market(text, options)
    return read_pajek(text, options) if fmt == "pajek" else _read_table(read_grid(text, options), fmt, options)


def _recognise(data: bytes) -> "str | None":
    if data.startswith(GT_MAGIC):
        return "gt"
    # Openings are ASCII, so dropping all other bytes reads them in UTF-16 too.
    head = re.sub(rb"[\0\x80-\xff]", b"", data[: 2**16]).replace(b"\r", b"\n").decode().lower()
    if re.match(r"\s*<(?:!doctype html|html)", head):
        raise ValueError("This is a web page, not a network. Download the data file itself.")
    return next((fmt for fmt, opening in _OPENINGS.items() if re.match(opening, head)), None)


def _read_table(grid: Grid, fmt: "str | None", options: Options) -> Graph:
    if fmt == "adjacency" or (fmt != "edgelist" and not options.columns):
        layout = matrix_layout(grid, options, certain=fmt == "adjacency")
        if layout is not None:
            return read_matrix(layout, options)
    return read_edge_list(grid, options)


def _read_workbook(sheets: dict[str, Grid], fmt: "str | None", options: Options) -> Graph:
    tables = {title: grid for title, grid in sheets.items() if (grid.filled >= 3).sum() > 1} or sheets
    if len(tables) > 1:
        raise ValueError(f"The workbook has tables on the sheets {list(tables)}. Choose one with member=.")
    [(title, grid)] = tables.items()
    if len(sheets) > 1:
        warn(f"Read the sheet {title!r}, the only one of {list(sheets)} that holds a table.", UserWarning)
    return _read_table(grid, fmt, options)
