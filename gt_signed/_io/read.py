"""Reading a file in any of the formats."""

import re
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from graph_tool import Graph

from .._core.files import PathLike
from .._core.history import record_reading
from .._core.options import one_of, warn, whole_number
from .._core.text import counted
from .formats import FORMATS, UNREAD
from .lists import with_archived_names, with_vertex_table
from .options import MAX_BYTES, MAX_VERTICES, Options
from .two_files import combined
from .unpack import is_netzschleuder, unpack, zip_format


def read(
    path: PathLike,
    *,
    source: "str | int | None" = None,
    target: "str | int | None" = None,
    sign: Any = None,
    positive: Any = None,
    negative: Any = None,
    directed: "bool | None" = None,
    two_mode: "bool | None" = None,
    where: "Mapping[Any, Any] | None" = None,
    keep: Any = None,
    nodes: Any = None,
    negative_file: "PathLike | None" = None,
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
        It may be a list of a positive and a negative flag. Pajek and DL files have the columns ``value`` and
        ``relation``.
    positive, negative
        The codes for each sign, one or a list, where the file has neither signed numbers nor the usual words.
    directed
        By default as the file declares. An edge list that doesn't say is directed, and a matrix that doesn't say is
        undirected if it is symmetric.
    two_mode
        Whether sources and targets, or a matrix's rows and columns, are different things even where their names are
        the same. ``vp.side`` then marks them, and the graph is undirected.
    where
        Take only the rows with these values, as in ``{"type": "liking", "year": [2019, 2020]}``.
    keep
        A column, or several, to keep as edge maps. Graph files keep all their properties anyway.
    nodes
        A file or data frame with a header and a row for each vertex, whose columns become vertex maps.
    negative_file
        A second file, with the negative ties. Those in `path` are then positive, and neither needs a column of signs.
    format
        ``"edgelist"``, ``"adjacency"``, ``"xlsx"``, ``"mtx"``, ``"npz"``, ``"npy"``, ``"mat"``, ``"pajek"``, ``"dl"``,
        ``"gt"``, ``"graphml"``, ``"gexf"``, ``"gml"``, ``"json"`` or ``"networkx"``. The first two also say what a
        workbook or an array holds.
    header
        Whether a table's first row holds names.
    delimiter
        One character. A space means any run of spaces and tabs.
    comments
        The characters that start a comment line, by default ``#`` and ``%``.
    encoding
        A Python codec name.
    member
        The file in an archive, the sheet in a workbook, the array in a numpy or MATLAB file, or a Pajek project's
        network.
    max_bytes, max_vertices
        Limits on the unpacked size and on the number of vertices that a file declares.

    Returns
    -------
    Graph
        With ``vp.name`` (strings, as typed), ``ep.sign`` and, where signs are numbers, ``ep.weight``. Rows with no
        sign are left out with a warning, and counted in ``gp.skipped_zero``, ``gp.skipped_empty`` and
        ``gp.skipped_unknown``. ``gp.read_as`` says in words what was understood.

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
    options = replace(
        options,
        max_vertices=max_vertices,
        format=format,
        member=member,
        max_bytes=limit,
        two_mode=two_mode,
        where=where,
        keep=keep,
    )
    if negative_file is None:
        g = _read(path, options)
    else:
        options.refuse("a pair of files with one sign each", "positive", "negative")
        first = _read(path, replace(options, all_signs=1))
        g = combined(first, _read(negative_file, replace(options, all_signs=-1, said=[])), options)
        options.said.append(f"Its ties are positive, and those in {Path(negative_file).name} negative.")
    record_reading(g, " ".join(options.said))
    return with_vertex_table(g, nodes, encoding)


def _read(given: PathLike, options: Options) -> Graph:
    path = Path(given).expanduser()
    try:
        data, member = unpack(path, options.member, options.max_bytes)
        found = FORMATS[_recognise(data, options.format, options.max_bytes)]
        if member is not None and not found.has_members:
            raise ValueError(
                "member= picks a file in an archive or a sheet in a workbook, and this is neither. Leave it out."
            )
        options.said.append(f"The format is {found.title}.")
        g = found.read(data, replace(options, member=member))
        if not g.num_vertices():
            raise ValueError(
                f"Read as {found.title}, it holds no vertex. Check that it is the network, or pass format=."
            )
        if options.two_mode and "side" not in g.vp:
            raise ValueError(f"This is {found.title}, which says itself what its vertices are. Leave two_mode= out.")
        if not g.num_edges() and not options.all_signs:
            warn(f"{given} has {counted(g.num_vertices(), 'vertex', 'vertices')} and no edge.", UserWarning)
        if options.member is None and zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return with_archived_names(g, path) if is_netzschleuder(archive.namelist()) else g
        return g
    except ValueError as error:
        raise ValueError(f"{given}: {error}") from None


def _recognise(data: bytes, given: "str | None", limit: int) -> str:
    # Openings are ASCII, so dropping all other bytes reads them in UTF-16 too.
    head = re.sub(rb"[\0\x80-\xff]", b"", data[: 2**16]).replace(b"\r", b"\n").decode().lower()
    found = zip_format(data, limit) if data.startswith(b"PK\x03\x04") else None
    found = found or next(
        (name for name, known in FORMATS.items() if known.opening and re.match(known.opening, head)), None
    )
    if given is not None:
        holds_table = given in ("edgelist", "adjacency") and found in ("xlsx", "npz", "npy", "mat")
        return str(found) if holds_table else given
    for opening, what in UNREAD.items() if found is None else ():
        if re.match(opening, head):
            raise ValueError(
                f"This is {what}."
                if ". " in what
                else f"This is {what}, which we don't read. Export the network as CSV or GraphML."
            )
    return found or "edgelist"
