"""What an edge list declares about itself above its rows: in comments, or in a first row of sizes.

KONECT and SNAP are two public collections of networks, each with its own comments.
"""

import re
from dataclasses import replace

import numpy as np

from ..._base.options import warn
from ..._base.spelling import argument
from ..options import Options
from .grid import EDGE_WIDTH, Grid
from .signs import code_arguments

# KONECT's first line is like "% sym signed": undirected (sym), directed (asym) or two-mode (bip), and then the values.
_KONECT_KIND = re.compile(r"%\s*(?P<structure>sym|asym|bip)\b[ \t]*(?P<values>\w*)")
_SNAP_UNDIRECTED = re.compile(r"^#\s*undirected graph", re.IGNORECASE | re.MULTILINE)
_EDGE_COUNT = re.compile(
    r"^# Nodes: \d+ Edges: (?P<snap>\d+)|\A%\s*(?:a?sym|bip)\b.*\n% *(?P<konect>\d+) \d+ \d+\s*$", re.MULTILINE
)
_SIZE = re.compile(r"[0-9]{1,15}")

_MIN_ROWS_WITH_SIZES = 4  # In a shorter file, a short first row is as likely to be a broken edge.
_MIN_CLEAR_COUNT = 10  # A row like "8 8 5" could be a self-loop with a rating, but "8 8 21" above 21 rows is not.


def as_declared(preamble: str, options: Options) -> Options:
    """Take up what the comments above the rows say of the network, where the user has not said otherwise."""
    undirected = bool(_SNAP_UNDIRECTED.search(preamble))
    konect = _KONECT_KIND.match(preamble)
    if konect:
        _check_konect_values(konect["values"], options)
        options = replace(options, is_konect=True)
        if konect["structure"] != "asym":
            undirected = True
        if options.two_mode is None:
            options = replace(options, two_mode=konect["structure"] == "bip")
    if undirected and options.directed is None:
        options = replace(options, directed=False)
    return options


def _check_konect_values(kind: str, options: Options) -> None:
    if kind == "dynamic":
        raise ValueError(
            "This is one of KONECT's dynamic networks, where +1 and -1 mean that an edge was added and removed. "
            "They are no signs. Choose a network that KONECT calls signed."
        )
    if kind in ("weighted", "multiweighted") and not options.has_codes and options.midpoint is None:
        warn(
            "KONECT calls these values ratings, on a scale where zero means nothing, so their signs may mean nothing "
            f"either. Say which are friendly and which hostile with {code_arguments()}, or give "
            f"{argument('midpoint')}.",
            UserWarning,
        )


def check_declared_rows(preamble: str, n_rows: int) -> None:
    """Refuse a file with fewer rows than its comments declare."""
    declared = _EDGE_COUNT.search(preamble)
    if not declared:
        return
    n_declared = int(declared["snap"] or declared["konect"])
    if n_rows < n_declared:
        raise ValueError(
            f"The file is truncated: a comment declares {n_declared:,} edges, and there are {n_rows:,} rows. "
            "Get it again, or if you cut it on purpose, delete that comment."
        )


def starts_with_sizes(grid: Grid) -> bool:
    """Whether the first row gives the numbers of vertices and of rows, as in "8 21" or "8 8 21"."""
    cells = grid.row(0)[: grid.filled[0]]
    if len(grid) < _MIN_ROWS_WITH_SIZES or not 1 <= len(cells) <= EDGE_WIDTH:
        return False
    if not all(_SIZE.fullmatch(cell) for cell in cells):
        return False
    sizes = [int(cell) for cell in cells]
    body = grid[1:]

    # A last column of remarks is empty in most rows.
    is_like_other_rows = len(sizes) == EDGE_WIDTH and grid.width[0] > EDGE_WIDTH and (body.filled == EDGE_WIDTH).any()
    could_be_edge = len(sizes) >= body.usual_width() or is_like_other_rows
    if could_be_edge:
        return _are_sizes_of_square_matrix(sizes, body)
    if len(body) in (sizes[-1], max(sizes)):
        return True
    if len(sizes) == 1 and sizes[0] == _count_vertices(body):
        return True
    raise ValueError(
        f"Malformed row at {grid.where(0)}: {cells} is no edge. If it gives sizes, the file is truncated or damaged, "
        f"since {len(body):,} rows follow. Mend or delete that row."
    )


def _are_sizes_of_square_matrix(sizes: list[int], body: Grid) -> bool:
    """Whether the sizes are the rows, columns and entries of a matrix whose entries `body` lists."""
    if len(sizes) != 3:
        return False
    n_rows, n_columns, n_entries = sizes
    if n_rows != n_columns or n_entries != len(body) or n_entries < _MIN_CLEAR_COUNT:
        return False
    return n_rows >= _count_vertices(body)


def _count_vertices(body: Grid) -> int:
    return len(body.column(np.arange(2)).values)
