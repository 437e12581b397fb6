"""Reading a file in any of the formats."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from graph_tool import Graph

from .._core.files import PathLike
from .._core.options import one_of, whole_number
from .formats import FORMATS
from .options import MAX_BYTES, MAX_VERTICES, Options
from .unpack import unpack, zip_format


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
    options = Options(source, target, sign, positive, negative, directed, header, delimiter, comments, encoding)
    try:
        data, member = unpack(Path(path).expanduser(), member, limit)
        found = _recognise(data, format, limit)
        if member is not None and found != "xlsx":
            raise ValueError(
                "member= picks a file in an archive or a sheet in a workbook, and this is neither. Leave it out."
            )
        return FORMATS[found].read(data, replace(options, max_vertices=max_vertices, format=format, member=member))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def _recognise(data: bytes, given: "str | None", limit: int) -> str:
    zipped = zip_format(data, limit) if data.startswith(b"PK\x03\x04") else None
    if given or zipped:
        return "xlsx" if zipped == "xlsx" and given in ("edgelist", "adjacency") else str(given or zipped)
    # Openings are ASCII, so dropping all other bytes reads them in UTF-16 too.
    head = re.sub(rb"[\0\x80-\xff]", b"", data[: 2**16]).replace(b"\r", b"\n").decode().lower()
    if re.match(r"\s*<(?:!doctype html|html)", head):
        raise ValueError("This is a web page, not a network. Download the data file itself.")
    return next(
        (name for name, known in FORMATS.items() if known.opening and re.match(known.opening, head)), "edgelist"
    )
