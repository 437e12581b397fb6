"""Cytoscape's SIF. A line has a source, a kind of interaction and any number of targets: ``a -| b c``.

A name that is alone on its line is a vertex. If the file has tabs, they part the cells, and names may hold spaces.
"""

import re
from dataclasses import replace
from itertools import compress

import numpy as np
from graph_tool import Graph

from ..._base.options import warn
from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options, listed
from ..tables.columns import is_header
from ..tables.edge_list import from_table
from ..tables.grid import Grid, from_text
from ..tables.numerals import any_number
from ..tables.signs import meanings
from ..tables.table import Table
from .numbered import neighbours

# Letters may say what kind of effect it is, as in -t> for transcription.
_ARROW = re.compile(r"-+[a-z]{0,3}([>|])")
_SIGN_OF_ARROWHEAD = {">": 1, "|": -1}
# The interactions that Cytoscape's manual and the Pathway Commons collection use. They have no sign.
_USUAL_INTERACTION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts[- ]with|in-complex-with|controls-[a-z-]+")
_COMMENT_MARKERS = "#%"
_SAMPLE_LINES = 1000


def is_sif(head: str, options: Options) -> bool:
    """Whether the start of a text is SIF. Three columns with a plain sign in the middle are left to the edge lists."""
    describes_table = any(getattr(options, name) is not None for name in (*ONLY_FOR_TABLES, "sign"))
    if describes_table or options.two_mode:
        return False
    rows = _sample_rows(head)
    ties = [row for row in rows if len(row) >= 3]
    if not ties or is_header(ties[0], options) or _has_more_than_names(ties):
        return False

    interactions = np.array([row[1] for row in ties], object)
    is_interaction = np.array([_ARROW.fullmatch(word) is not None for word in interactions])
    if is_interaction.mean() > 0.5:
        return True

    # Words and numbers could also be the names in an edge list. But then a sign would follow them.
    third = meanings(np.array([row[2] for row in ties], object), options)
    if (third.known | third.missing).mean() > 0.5:
        return False
    is_interaction |= np.array([_USUAL_INTERACTION.fullmatch(word) is not None for word in interactions])
    second = meanings(interactions, options)
    is_sign = (second.sign != 0) & ~(np.abs(second.number) > 1)
    has_several_targets = any(len(row) > 3 for row in compress(ties, is_sign))
    # A single word above the first tie may be a title.
    has_lone_vertex = any(len(row) == 1 for row in rows[rows.index(ties[0]) :])
    if has_several_targets or has_lone_vertex or options.has_codes:
        is_interaction |= is_sign
    return bool(is_interaction.mean() > 0.5)


def _sample_rows(head: str) -> list[list[str]]:
    """Split the first lines as SIF does. Return no rows if commas or semicolons seem to part the cells."""
    lines = [line.strip() for line in head.split("\n")[:_SAMPLE_LINES]]
    lines = [line for line in lines if line and line[0] not in _COMMENT_MARKERS]
    if any("\t" in line for line in lines):
        return [[cell.strip() for cell in line.split("\t")] for line in lines]
    n_with_delimiter = sum("," in line or ";" in line for line in lines)
    return [] if 2 * n_with_delimiter > len(lines) else [line.split() for line in lines]


def _has_more_than_names(ties: list[list[str]]) -> bool:
    """Whether what follows the third cells looks like further columns or remarks, and not like further targets."""
    further = [cell for row in ties for cell in row[3:]]
    if not further:
        return False
    is_table = len({len(row) for row in ties}) == 1 and len(ties) > 2
    has_weights = any_number(further) and not any_number([row[2] for row in ties])
    return is_table or has_weights or "#" in further


def read_sif(data: bytes, options: Options) -> Graph:
    options.refuse("a SIF file", *ONLY_FOR_TABLES)
    text = as_utf8(data, options.encoding)
    has_tabs = re.search(rb"(?m)^[^#%\n].*\t *\S", text) is not None
    grid = from_text(text, "\t" if has_tabs else " ", loose=_COMMENT_MARKERS)
    lacks_target = grid.filled == 2
    if lacks_target.any():
        place = grid.where(int(lacks_target.argmax()))
        raise ValueError(f"Malformed row at {place}: it needs a source, an interaction and a target. Mend the row.")
    rows = grid[grid.filled > 2]
    if not len(rows):
        raise ValueError("The SIF file has no line with a source, an interaction and a target. Check that it is whole.")

    table = _table_of_ties(rows)
    interactions = table.column(1).values
    is_long = rows.filled > 3
    if is_long.any() and not has_tabs and options.format is None and not any(map(_ARROW.fullmatch, interactions)):
        warn(
            f"Read as SIF, so each word after the second is a target, as at {rows.where(int(is_long.argmax()))}. "
            f"If names hold spaces, part the cells with tabs. If not, {argument('format', 'sif')} ends this warning.",
            UserWarning,
        )
    options = _with_arrows_as_codes(interactions, options)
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
    given = listed(options.positive) + listed(options.negative) + options.missing_codes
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
