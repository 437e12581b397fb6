"""Reading a file in any of the formats."""

import zipfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from graph_tool import Graph

from .._base.files import PathLike
from .._base.options import one_of, whole_number
from .._base.spelling import Call, argument, argument_name
from .._graph.times import has_time_map
from .advice import read_or_advise
from .correlations import settle_correlations
from .errors import TooLargeToRead, with_path
from .formats import FORMATS, Format
from .formats.recognise import recognise
from .lists import with_archived_names, with_vertex_table
from .options import MAX_BYTES, MAX_VERTICES, OneOrSeveral, Options, RowFilter
from .reading import current, say, unrecorded
from .two_files import combined
from .unpack import is_netzschleuder, unpack


def read(
    path: PathLike,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    sign: OneOrSeveral = None,
    positive: OneOrSeveral = None,
    negative: OneOrSeveral = None,
    missing: OneOrSeveral = None,
    midpoint: float | None = None,
    directed: bool | None = None,
    two_mode: bool | None = None,
    where: RowFilter | None = None,
    keep: OneOrSeveral = None,
    time: str | int | None = None,
    day_first: bool | None = None,
    correlations: bool | None = None,
    nodes: "PathLike | pd.DataFrame | None" = None,
    node_key: str | int | None = None,
    negative_file: "PathLike | None" = None,
    negative_member: str | None = None,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    max_bytes: int = MAX_BYTES,
    max_vertices: int = MAX_VERTICES,
) -> Graph:
    """Read a signed network as the file has it.

    Pass the graph through `simplify` before analysing it.

    The format, compression, encoding, delimiter, header and columns are found from the content. Where that is
    ambiguous, a `ValueError` says why. It shows the first rows with the role of each column, and calls that were tried
    on the file and gave a signed network.

    Parameters
    ----------
    path : str or path
        The file, which may be compressed or in an archive.
    source : str or int, optional
        The column where each edge starts, by name in any letter case or by position from 0.
    target : str or int, optional
        The column where each edge ends.
    sign : str, int or list, optional
        The column of signs, or a list of a positive and a negative flag column. In a graph file it names an edge
        property. Pajek and DL files have the columns ``value`` and ``relation``.
    positive : str, number or list, optional
        The values that mean a positive tie, where the file has neither signed numbers nor the usual words.
    negative : str, number or list, optional
        The values that mean a negative tie.
    missing : str, number or list, optional
        The values that mean no answer, such as 9 or -99. An empty list says that there are none.
    midpoint : float, optional
        The neutral point of a rating scale. Ratings above it are positive, and ``ep.weight`` is the difference.
    directed : bool, optional
        Whether the edges have a direction. By default it is as the file declares. An edge list that doesn't say is
        directed, and a matrix that doesn't say is undirected if it is symmetric.
    two_mode : bool, optional
        Whether sources and targets, or a matrix's rows and columns, are different things even where their names are
        the same. ``vp.side`` then marks them, and the graph is undirected.
    where : dict, optional
        Take only the rows with these values, as in ``{"type": "liking", "year": [2019, 2020]}``.
    keep : str, int or list, optional
        A column, or several, to keep as edge maps. Graph files keep all their properties anyway.
    time : str, int or False, optional
        The column of times, which become ``ep.time``: seconds since 1970 in UTC for dates, and otherwise the numbers as
        given. By default it is a column called timestamp, date, time, year or wave, or SNAP's and KONECT's fourth.
        False reads no times.
    day_first : bool, optional
        Whether 01/02/2020 is in February. It is needed only where the other dates don't settle that.
    correlations : bool, optional
        Whether the values are correlations or agreements, which the tests of signs can't judge. By default that is
        guessed from their names and their pattern.
    nodes : path or pandas.DataFrame, optional
        A table with a header and a row for each vertex, whose columns become vertex maps.
    node_key : str or int, optional
        The column of `nodes` that holds the vertices' names. By default it is the one that matches them.
    negative_file : str or path, optional
        A second file, with the negative ties. Those in `path` are then positive, and neither needs a column of signs.
        `positive` then lists the values that are ties in the first file, and `negative` those in the second.
    negative_member : str, optional
        The sheet or member with the negative ties, where `member` has the positive ones. It lies in `negative_file`, or
        else in `path`.
    format : str, optional
        One of ``"edgelist"``, ``"adjacency"``, ``"xlsx"``, ``"mtx"``, ``"npz"``, ``"npy"``, ``"mat"``, ``"pajek"``,
        ``"dl"``, ``"gt"``, ``"graphml"``, ``"gexf"``, ``"gml"``, ``"json"``, ``"networkx"``, ``"stata"``,
        ``"spss"``, ``"parquet"``, ``"r"``, ``"sif"`` and ``"votes"``. The first two also say what a workbook, an array
        or a statistics file holds.
    header : bool, optional
        Whether a table's first row holds names.
    delimiter : str, optional
        The one character that stands between cells. A space means any run of spaces and tabs.
    comments : str, optional
        The characters that start a comment line, by default ``#`` and ``%``.
    encoding : str, optional
        The name of a Python codec.
    member : str, optional
        The file in an archive, the sheet in a workbook, the array in a numpy or MATLAB file, the object in a file of
        R's, or the network in a Pajek project.
    max_bytes : int, optional
        The limit on the file's unpacked size.
    max_vertices : int, optional
        The limit on the number of vertices that a file declares. Unless you change it, a small file is also refused
        if it declares over a million vertices that it has no room to give a tie.

    Returns
    -------
    graph_tool.Graph
        A graph with ``vp.name`` (strings, as typed), ``ep.sign`` and, where signs are numbers, ``ep.weight``. Rows
        with no sign are left out with a warning, and counted in ``gp.skipped_zero``, ``gp.skipped_empty`` and
        ``gp.skipped_unknown``. ``gp.read_as`` says in words what was understood, and ``gp.read_values`` counts
        the values if they are few. ``gp.read_warnings`` keeps any warnings, for the report to repeat.

    See Also
    --------
    simplify : Clean the graph, so that it can be analysed.
    from_pandas : Take a data frame that has a row for each edge.
    from_adjacency : Take a matrix.
    from_networkx : Take a networkx graph.

    Examples
    --------
    >>> from pathlib import Path
    >>> _ = Path("ties.csv").write_text("from;to;rating\\nAda;Bo;0,5\\nBo;Cy;-2\\n")
    >>> g = gs.read("ties.csv")
    >>> list(g.vp.name), g.ep.weight.a.tolist()
    (['Ada', 'Bo', 'Cy'], [0.5, -2.0])
    """
    call = Call(read, dict(locals()))
    if format is not None:
        one_of(argument_name("format"), format, FORMATS)
    whole_number("max_bytes", max_bytes, 1)
    whole_number("max_vertices", max_vertices, 0)
    options = Options.given_in(call)
    g = read_or_advise(partial(_read_source, path, negative_file), options, call, str(path))
    settle_correlations(g, correlations)
    return with_vertex_table(g, nodes, node_key, encoding)


def _read_source(path: PathLike, negative_file: "PathLike | None", options: Options) -> Graph:
    """Read one file, or the positive ties from one place and the negative ones from another."""
    if negative_file is None and options.negative_member is None:
        return _read_file(path, options)
    options.refuse("a pair of files with one sign each", "midpoint")
    negative_path = path if negative_file is None else negative_file
    negative_member = options.member if options.negative_member is None else options.negative_member
    # Each file has its own codes, so both may well say 1 for a tie.
    positive_ties = _read_file(path, replace(options, all_signs=1, negative=None))
    with unrecorded(current().said):  # The graph's record describes only the first file.
        negative_ties = _read_file(negative_path, replace(options, all_signs=-1, positive=None, member=negative_member))
    current().forget_table()  # From here on, an error is about both files.

    is_one_file = Path(path).expanduser().samefile(Path(negative_path).expanduser())
    has_two_codes = options.has_codes and options.positive != options.negative
    if is_one_file and negative_member == options.member and not has_two_codes:
        raise ValueError(
            f"{path} is given for both signs, so each tie would be read twice. If the negative ties are another sheet "
            f"or member of it, name that with {argument('negative_member')}."
        )
    g = combined(positive_ties, negative_ties, options)
    place = Path(negative_path).name if options.negative_member is None else repr(negative_member)
    say(f"Its ties are positive, and those in {place} negative.")
    return g


def _read_file(given_path: PathLike, options: Options) -> Graph:
    """Read one file. Errors and warnings name it as the user wrote it."""
    path = Path(given_path).expanduser()
    current().forget_table()
    try:
        g = _read_content(path, options)
        if options.member is None and _is_netzschleuder_archive(path):
            return with_archived_names(g, path)
        return g
    except ValueError as error:
        raise with_path(error, given_path) from None
    except MemoryError:
        raise TooLargeToRead(
            f"{given_path}: Out of memory while reading it. Save only the rows and columns that you need, or use a "
            "machine with more memory."
        ) from None


def _read_content(path: Path, options: Options) -> Graph:
    data, unused_member = unpack(path, options.member, options.max_bytes)
    file_format = FORMATS[recognise(data, options)]
    if unused_member is not None and not file_format.has_members:
        raise ValueError(
            f"{argument('member')} picks a file in an archive or a sheet in a workbook, and this is neither. "
            "Leave it out."
        )
    file_size = path.stat().st_size or len(data)  # A pipe has no size of its own.
    say(f"The format is {file_format.title}.")
    g = file_format.read(data, replace(options, member=unused_member, file_size=file_size))
    _check_graph(g, file_format, options)
    return g


def _check_graph(g: Graph, file_format: Format, options: Options) -> None:
    """Refuse a graph that can't be what the user meant."""
    if not g.num_vertices():
        raise ValueError(
            f"Read as {file_format.title}, it holds no vertex. "
            f"Check that it is the network, or pass {argument('format')}."
        )
    if options.names_time and g.num_edges() and not has_time_map(g):
        raise ValueError(
            f"Read as {file_format.title}, it is a matrix or has no column of times. Leave {argument('time')} out, or "
            "save the ties as an edge list."
        )
    if options.two_mode and "side" not in g.vp:
        raise ValueError(
            f"This is {file_format.title}, which says itself what its vertices are. Leave {argument('two_mode')} out."
        )


def _is_netzschleuder_archive(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return is_netzschleuder(archive.namelist())
