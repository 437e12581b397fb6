"""Cytoscape's SIF. A line has a source, a kind of interaction and any number of targets: ``a -| b c``.

A name that is alone on its line is a vertex. If the file has tabs, they part the cells, and names may hold spaces.
"""

import re
from dataclasses import replace

import numpy as np
from graph_tool import Graph

from ..._core.edges import Array
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options, listed
from ..tables.columns import is_header
from ..tables.edge_list import from_table
from ..tables.grid import Grid, from_text
from ..tables.signs import meanings
from ..tables.table import Table
from .numbered import neighbours

# Letters may say what kind of effect it is, as in -t> for transcription.
_ARROW = re.compile(r"-+[a-z]{0,3}([>|])")
_SIGN_OF_ARROWHEAD = {">": 1, "|": -1}
# The interactions that Cytoscape's manual and the Pathway Commons collection use. They have no sign.
_USUAL_INTERACTION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts[- ]with|in-complex-with|controls-[a-z-]+")
_SAMPLE_LINES = 1000


def is_sif(head: str, options: Options) -> bool:
    """Whether the start of a text is SIF. Three columns with a plain sign in the middle are left to the edge lists."""
    describes_table = any(getattr(options, name) is not None for name in (*ONLY_FOR_TABLES, "sign"))
    if describes_table or options.two_mode:
        return False
    lines = [line for line in head.split("\n")[:_SAMPLE_LINES] if line.strip() and not line.startswith("#")]
    delimiter = "\t" if any("\t" in line for line in lines) else None
    rows = [[cell.strip() for cell in line.strip().split(delimiter)] for line in lines]
    ties = [row for row in rows if len(row) >= 3]
    widths = {len(row) for row in rows}
    is_wide_table = len(widths) == 1 and max(widths) > 3
    if not ties or is_wide_table or is_header(ties[0], options):
        return False

    targets = meanings(np.array([cell for row in ties for cell in row[2:]], object), options)
    if (targets.number < 0).any() or (targets.number > np.floor(targets.number)).any():
        return False  # These are weights, and no names.
    interactions = np.array([row[1] for row in ties], object)
    if np.mean([_ARROW.fullmatch(word) is not None for word in interactions]) > 0.5:
        return True

    # Words and numbers could also be the names in an edge list. But then a sign would follow them.
    if (targets.known | targets.missing).mean() > 0.5:
        return False
    is_interaction = np.array([_USUAL_INTERACTION.fullmatch(word) is not None for word in interactions])
    is_interaction |= np.array([_ARROW.fullmatch(word) is not None for word in interactions])
    if len(widths) > 1 or options.has_codes:
        meaning = meanings(interactions, options)
        is_interaction |= (meaning.sign != 0) & ~(np.abs(meaning.number) > 1)
    return bool(is_interaction.mean() > 0.5)


def read_sif(data: bytes, options: Options) -> Graph:
    options.refuse("a SIF file", *ONLY_FOR_TABLES)
    text = as_utf8(data, options.encoding)
    has_tabs = re.search(rb"(?m)^[^#\n].*\t *\S", text) is not None
    grid = from_text(text, "\t" if has_tabs else " ", loose="#")
    lacks_target = grid.filled == 2
    if lacks_target.any():
        place = grid.where(int(lacks_target.argmax()))
        raise ValueError(f"Malformed row at {place}: it needs a source, an interaction and a target. Mend the row.")
    rows = grid[grid.filled > 2]
    if not len(rows):
        raise ValueError("The SIF file has no line with a source, an interaction and a target. Check that it is whole.")

    table = _table_of_ties(rows)
    options = _with_arrows_as_codes(table.column(1).values, options)
    sign = "interaction" if options.sign is None and not options.all_signs else options.sign
    g = from_table(table, replace(options, source="source", target="target", sign=sign, two_mode=False))
    _add_vertices(g, grid[grid.filled == 1].texts(0))
    options.check_vertices(g.num_vertices())
    return g


def _table_of_ties(rows: Grid) -> Table:
    """Return a table with a row for each target."""
    # Without its first cell, a row has an interaction and then the targets.
    rest = replace(rows, first=rows.first + 1, width=rows.width - 1, filled=rows.filled - 1)
    interactions, targets = neighbours(rest)
    sources = replace(interactions, first=interactions.first - 1)
    columns = [sources.column(0), interactions.column(0), targets.column(0)]
    return Table(["source", "interaction", "target"], len(columns), columns.__getitem__, targets.where)


def _with_arrows_as_codes(interactions: Array, options: Options) -> Options:
    """If there are arrows, give codes for each sign that the user gave none for."""
    arrows = [_ARROW.fullmatch(word) for word in interactions]
    if not any(arrows) or options.all_signs:
        return options
    sign = meanings(interactions, Options()).sign
    for position, arrow in enumerate(arrows):
        if arrow is not None:
            sign[position] = _SIGN_OF_ARROWHEAD[arrow[1]]
    given = listed(options.positive) + listed(options.negative)
    is_free = np.array([word not in given for word in interactions])
    if options.positive is None:
        options = replace(options, positive=list(interactions[is_free & (sign > 0)]))
    if options.negative is None:
        options = replace(options, negative=list(interactions[is_free & (sign < 0)]))
    return options


def _add_vertices(g: Graph, names: Array) -> None:
    """Add a vertex for each name that the graph lacks."""
    present = set(g.vp["name"])
    for name in dict.fromkeys(names):
        if name not in present:
            g.vp["name"][g.add_vertex()] = name
