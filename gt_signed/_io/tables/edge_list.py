"""Turning an edge list, which has a row for each tie, into a graph."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._numerics.arrays import Array
from ..._numerics.numbering import renumber
from ..assemble import assemble, assemble_mixed, with_sides
from ..correlations import mark_columns
from ..errors import UnclearTable
from ..names import point_out_lookalikes
from ..options import Options, delimiter_guesses
from ..reading import current, say
from .choose import choose
from .grid import EDGE_WIDTH, Column, Grid
from .header import split_header
from .missing_ends import names_in, rows_with_both_ends
from .modes import one_is_named_as_a_thing, refuse_two_modes
from .nominations import as_list_of_nominations
from .numerals import numbers
from .preamble import as_declared, check_declared_rows, starts_with_sizes
from .rows import chosen_rows, point_out_layers, point_out_mirrors
from .table import Table, key
from .ties import signs_in
from .time_column import with_times


class _Vertices(NamedTuple):
    """The vertices of an edge list, numbered in the order in which they first appear."""

    u: Array  # The source of each row.
    v: Array  # The target of each row.
    names: Array  # The name of each vertex.
    is_only_target: Array  # Whether a vertex is never a source. With two modes, these are the second side.
    names_by_column: Array  # The same names, with all those of the source column first.


def read_edge_list(grid: Grid, options: Options) -> Graph:
    """Return the graph of an edge list in a text file or a worksheet."""
    grid = grid.without_empty_end()
    if starts_with_sizes(grid):
        say("The first row gives the sizes.")
        grid = grid[1:]
        if options.header:  # That was the row which the user meant. Whether names follow it is still open.
            options = replace(options, header=None)

    names, body = split_header(grid, options)
    if not len(body):
        raise ValueError("The file has a header but no rows. Check that it was saved or downloaded in full.")
    if names is None:
        has_usual_width = body.width == body.usual_width()
        width = int(body.filled[has_usual_width].max())
    else:
        if _has_row_numbers_without_name(body, len(names)):
            names = ["", *names]
        width = len(names)

    def require_columns(count: int) -> None:
        try:
            body.check_widths(count, width, "Mend the row, or quote names that hold the delimiter")
        except ValueError as error:
            raise UnclearTable(str(error), delimiter_guesses()) from None

    # Under a header, a row may stop early once it has given the columns that are used.
    require_columns(width if names is None else min(width, EDGE_WIDTH))
    table = Table(names, width, cache(body.column), body.where)

    preamble = "\n".join(body.comments_above(0))
    check_declared_rows(preamble, len(body))
    return from_table(table, as_declared(preamble, options), require_columns)


def _has_row_numbers_without_name(body: Grid, n_names: int) -> bool:
    """Whether each row has one cell more than the header, and starts with its number from 1. R writes tables so."""
    if not (body.filled == n_names + 1).all():
        return False
    return np.array_equal(numbers(body.texts(0)), np.arange(1, len(body) + 1))


def from_table(table: Table, options: Options, require_columns: Callable[[int], None] | None = None) -> Graph:
    """Return the graph of a table. With `two_mode` a name means different vertices in the two columns.

    `require_columns` is told how many columns each row must have, once that is known, and may refuse shorter rows.
    """
    nominations = as_list_of_nominations(table, options)
    if nominations is not None:
        table, options = nominations
        require_columns = None
    whole = table
    rows = chosen_rows(table, options)
    if rows is not None:
        table = table.rows(rows)
    current().table = table
    choice = choose(table, options)
    used = [choice.source, choice.target, *choice.signs]
    if require_columns is not None:
        require_columns(max(used) + 1)

    ends = (choice.source, choice.target)
    complete = rows_with_both_ends(table, ends, options)
    if complete is not None:
        table = table.rows(complete)
    sources, targets = names_in(table, ends)
    vertices = _number_vertices(sources, targets, bool(options.two_mode))
    u = vertices.u
    v = vertices.v
    if options.two_mode is None:
        refuse_two_modes(table, ends, u, v)
    point_out_lookalikes(vertices.names_by_column)

    signs = signs_in(table, choice.signs, len(u), options)
    signs = with_times(signs, table, whole, used, options)
    is_undirected = _undirected_rows(table)
    if is_undirected is None:
        point_out_layers(table, used, u, v, signs.sign, options)
        point_out_mirrors(table, used, u, v, options)
        directed = not options.two_mode if options.directed is None else options.directed
        g = assemble(vertices.names, u, v, signs, directed)
    else:
        g = assemble_mixed(vertices.names, u, v, signs, is_undirected, options.directed)
    if options.two_mode:
        return with_sides(g, vertices.is_only_target)
    if options.two_mode is None and not options.all_signs and one_is_named_as_a_thing(table, ends):
        with_sides(g, vertices.is_only_target)  # The columns share no name, or we would have asked.
    mark_columns(g, table, u, v, signs.sign)
    return g


def _number_vertices(sources: Column, targets: Column, two_mode: bool) -> _Vertices:
    # First each distinct name gets an id. A name in both columns gets one id, unless there are two modes.
    labels = np.concatenate([sources.values, targets.values])
    id_of_label = np.arange(len(labels), dtype=np.int32)
    if not two_mode:
        codes, _ = pd.factorize(labels)
        id_of_label = codes.astype(np.int32)
    source_ids = id_of_label[: len(sources.values)]
    target_ids = id_of_label[len(sources.values) :]

    # Then the ids are renumbered in reading order: the first source, the first target, the second source, and so on.
    ends = np.column_stack([source_ids[sources.codes], target_ids[targets.codes]]).ravel()
    vertex_of_end, id_of_vertex = renumber(ends, len(labels))
    name_of_id = np.empty(len(id_of_vertex), object)
    name_of_id[id_of_label] = labels
    return _Vertices(
        u=vertex_of_end[0::2],
        v=vertex_of_end[1::2],
        names=name_of_id[id_of_vertex],
        is_only_target=id_of_vertex > source_ids.max(initial=-1),
        names_by_column=name_of_id,
    )


def _undirected_rows(table: Table) -> Array | None:
    """Return which rows are undirected according to Gephi's Type column, or None if there is no such column."""
    for position, name in enumerate(table.keys):
        if name != "type":
            continue
        codes, values = table.column(position)
        kinds = np.array([key(value) for value in values], dtype=object)
        if len(kinds) and set(kinds) <= {"directed", "undirected"}:
            is_undirected = kinds == "undirected"
            return np.asarray(is_undirected[codes])
    return None
