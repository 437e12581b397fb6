"""UCINET's DL: matrices, edge lists and node lists, of one or two modes and any number of relations.

`dl_header` reads what stands before ``DATA:``, and this module reads what follows it.
"""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._base.options import warn
from ..._base.text import counted
from ..._numerics.arrays import Array
from ..assemble import assemble_matrix, assemble_mixed, assemble_sides, numbered
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options, two_mode_advice
from ..tables.grid import Grid, from_text
from ..tables.signs import numbers
from .dl_header import Header, read_header, spelled_like, without_quoted_text
from .numbered import DEFAULT_VALUE, Lines, lines_of, neighbours, vertex_numbers

_DATA_HEADING = re.compile(r"(?i)\bdata\s*:")
_QUOTED_TEXT_OR_COMMA = re.compile(r'("[^"\n]*")|,')
_END_OF_RELATION = "!"
_LEAST_MISSING_CODE = 1e37  # Files have 1E38 where a value is missing, or that number in single precision.


class _Data(NamedTuple):
    """The ties in the file. Each runs from a row to a column."""

    lines: Lines
    row_names: Array
    column_names: Array


class _Side(NamedTuple):
    """The rows or the columns of a list of ties."""

    ends: Array  # Each tie's end on this side, as a position among the names.
    names: Array


def read_dl(data: bytes, options: Options) -> Graph:
    options.refuse("a DL file", *ONLY_FOR_TABLES)
    text = as_utf8(data, options.encoding).decode()
    heading = _DATA_HEADING.search(without_quoted_text(text))
    if heading is None:
        raise ValueError("The DL file is truncated: it has no DATA: line. Get it again.")
    header = read_header(text[: heading.start()], options)
    grid = _data_cells(text, heading.end())

    is_list = header.is_edge_list or header.is_node_list
    lines, row_names, column_names = _read_lists(grid, header) if is_list else _read_matrices(grid, header)
    if not header.two_mode:
        column_names = np.array(spelled_like(column_names, row_names), object)
    if not header.two_mode and set(row_names) != set(column_names):
        raise ValueError(f"The matrix's rows and columns have different names. Make them agree. {two_mode_advice()}")
    lines, signs = _without_missing(lines).signed(options)
    if header.two_mode:
        return assemble_sides(row_names, column_names, lines.u, lines.v, signs, options)

    # The columns may list the vertices in another order than the rows do.
    row_of_column = pd.Index(row_names).get_indexer(column_names)
    targets = row_of_column[lines.v]
    if is_list or header.is_half_matrix:
        mutual = np.full(len(targets), header.is_half_matrix)
        return assemble_mixed(row_names, lines.u, targets, signs, mutual, options.directed)
    relation_numbers, _ = pd.factorize(lines.relation)
    return assemble_matrix(row_names, lines.u, targets, signs, options.directed, relation_numbers)


def _without_missing(lines: Lines) -> Lines:
    codes, values = pd.factorize(lines.value)
    is_missing = (numbers(values) >= _LEAST_MISSING_CODE)[codes]
    if not is_missing.any():
        return lines
    first = is_missing.argmax()
    warn(
        f"Left out {counted(int(is_missing.sum()), 'value')} of {lines.value[first]}, first at line "
        f"{lines.line[first]}. So large a number is taken for a code that means no value.",
        UserWarning,
    )
    return Lines(*[field[~is_missing] for field in lines])


def _data_cells(text: str, start: int) -> Grid:
    """Split the text from `start` on into cells. Outside quotes, a comma counts as a blank."""
    body = _QUOTED_TEXT_OR_COMMA.sub(lambda match: match[1] or " ", text[start:])
    # Empty lines stand in for the header, so that messages give the right line numbers.
    empty_lines = "\n" * text.count("\n", 0, start)
    grid = from_text((empty_lines + body).encode(), " ")
    if not len(grid):
        raise ValueError("The DL file is truncated: nothing follows DATA:. Get it again.")
    return grid


def _names_or_numbers(labels: list[str] | None, count: int) -> Array:
    return np.array(labels, object) if labels else numbered(1, count)


def _read_matrices(grid: Grid, header: Header) -> _Data:
    """Read a matrix for each relation.

    Line breaks mean nothing in a matrix, so its cells are told apart by counting. With embedded labels, a matrix
    starts with the labels of all its columns, and then each row starts with its own label.
    """
    if header.embeds_rows != header.embeds_columns:
        # Some files declare that one side's labels are embedded, and have those of both.
        with_both = replace(header, embeds_rows=True, embeds_columns=True)
        if grid.width.sum() == _cells_per_matrix(with_both) * header.n_relations:
            header = with_both
    cells = _cells_by_relation(grid, header)
    line_of_cell = np.repeat(grid.line, grid.width).reshape(cells.shape)

    u, v = _written_entries(header)
    cell_of_entry = np.arange(len(u))
    if header.embeds_columns:
        cell_of_entry += header.n_columns
    if header.embeds_rows:
        cell_of_entry += u + 1  # Before an entry in row u stand the labels of the rows from 0 to u.
    row_names, column_names = _matrix_labels(grid, cells, header)

    word_is_tie = numbers(grid.words) != 0
    relation, entry = np.nonzero(word_is_tie[cells[:, cell_of_entry]])
    cell = cell_of_entry[entry]
    relation_names = np.array([header.relation_name(number) for number in range(header.n_relations)], object)
    lines = lines_of(
        u[entry],
        v[entry],
        value=grid.words[cells[relation, cell]],
        relation=relation_names[relation],
        line=line_of_cell[relation, cell],
        mutual=False,
    )
    return _Data(lines, row_names, column_names)


def _cells_by_relation(grid: Grid, header: Header) -> Array:
    """Return the cells' positions among ``grid.words``, with all the cells of one matrix in one row."""
    if header.is_half_matrix or not header.has_diagonal:
        is_labelled_half = header.is_half_matrix and (header.embeds_rows or header.embeds_columns)
        if header.two_mode or is_labelled_half:
            raise ValueError("We read half a DL matrix only with one mode and listed labels. Export a full matrix.")

    per_matrix = _cells_per_matrix(header)
    expected = per_matrix * header.n_relations
    found = int(grid.width.sum())
    if found != expected:
        raise ValueError(f"The DL file is truncated or damaged: it has {found:,} of {expected:,} values. Get it again.")
    start = int(grid.first[0])
    return grid.codes[start : start + expected].reshape(header.n_relations, per_matrix)


def _cells_per_matrix(header: Header) -> int:
    count = header.n_rows * header.n_columns
    if header.is_half_matrix:
        count = header.n_rows * (header.n_rows + 1) // 2
    if not header.has_diagonal:
        count -= header.n_rows
    if header.embeds_rows:
        count += header.n_rows
    if header.embeds_columns:
        count += header.n_columns
    return count


def _written_entries(header: Header) -> tuple[Array, Array]:
    """Return the row and the column of each entry that the file has for one matrix, in the file's order."""
    u, v = np.divmod(np.arange(header.n_rows * header.n_columns), header.n_columns)
    if header.layout == "upperhalf":
        is_written = u <= v
    elif header.layout == "lowerhalf":
        is_written = u >= v
    else:
        is_written = np.ones(len(u), bool)
    if not header.has_diagonal:
        is_written &= u != v
    return u[is_written], v[is_written]


def _matrix_labels(grid: Grid, cells: Array, header: Header) -> tuple[Array, Array]:
    """Return the names of the rows and those of the columns, from the data or else from the header."""
    row_labels = header.row_labels
    column_labels = header.column_labels
    if header.embeds_columns:
        column_labels = _embedded_labels(grid, cells[:, : header.n_columns])
    if header.embeds_rows:
        first_row = header.n_columns if header.embeds_columns else 0
        entries_per_row = header.n_columns if header.has_diagonal else header.n_columns - 1
        row_labels = _embedded_labels(grid, cells[:, first_row :: 1 + entries_per_row])
    if not header.two_mode:  # The labels of one side then name the other too.
        row_labels = row_labels or column_labels
        column_labels = column_labels or row_labels
    return _names_or_numbers(row_labels, header.n_rows), _names_or_numbers(column_labels, header.n_columns)


def _embedded_labels(grid: Grid, label_cells: Array) -> list[str]:
    """Return the labels of one side, which every matrix must repeat. `label_cells` has a row for each matrix."""
    in_first_matrix = label_cells[0]
    differ = (label_cells != in_first_matrix).any()
    repeat = len(set(in_first_matrix)) < len(in_first_matrix)
    if differ or repeat:
        raise ValueError("The DL file's labels repeat, or differ between its matrices. Make them agree.")
    return list(grid.words[in_first_matrix])


def _read_lists(grid: Grid, header: Header) -> _Data:
    """Read an edge list or a node list for each relation."""
    rows, relation_of_row = _rows_and_relations(grid, header)
    values: Array | str = DEFAULT_VALUE
    # Both `sources` and `targets` have a row for each tie, with that end in its first cell.
    if header.is_edge_list:
        rows.check_widths(2, 3)
        sources = rows
        targets = replace(rows, first=rows.first + 1, width=rows.width - 1)
        values = np.where(rows.width > 2, rows.words[rows.cells(2)], DEFAULT_VALUE)
    else:
        sources, targets = neighbours(rows)

    if header.embeds_rows or header.embeds_columns:
        row_side, column_side = _labelled_sides(rows, sources, targets, header)
    else:
        row_side = _side_by_numbers(sources, header.row_labels, header.n_rows)
        column_side = _side_by_numbers(targets, header.column_labels, header.n_columns)

    row_of_tie = np.searchsorted(rows.line, sources.line)
    codes, used_relations = pd.factorize(relation_of_row[row_of_tie])
    relation_names = np.array([header.relation_name(number) for number in used_relations], object)
    lines = lines_of(row_side.ends, column_side.ends, values, relation_names[codes], sources.line, mutual=False)
    return _Data(lines, row_side.names, column_side.names)


def _rows_and_relations(grid: Grid, header: Header) -> tuple[Grid, Array]:
    """Return the rows that hold ties, and the number of the relation that each belongs to."""
    ends_relation = grid.words[grid.cells(0)] == _END_OF_RELATION
    rows = grid[~ends_relation]
    relation_of_row = np.cumsum(ends_relation)[~ends_relation]
    if len(rows):
        n_found = int(relation_of_row[-1]) + 1
        too_many = n_found > header.n_relations
        never_parted = n_found == 1 and header.n_relations > 1
        if not too_many and not never_parted:
            return rows, relation_of_row
    raise ValueError(
        f"The DL file declares {header.n_relations:,} relations, which must be parted by lines of !. Mend it."
    )


def _labelled_sides(rows: Grid, sources: Grid, targets: Grid, header: Header) -> tuple[_Side, _Side]:
    """Return both sides of a list in which at least one has its labels embedded."""

    def side(ends: Grid, is_embedded: bool, listed: list[str] | None, met: Array, size: int) -> _Side:
        if header.two_mode and not is_embedded and listed and set(listed).isdisjoint(met):
            is_numbered = not np.isnan(numbers(met)).any()
            if is_numbered:
                return _side_by_numbers(ends, listed, size)
        return _side_by_labels(ends, listed, met, size)

    met_as_rows, met_as_columns = _labels_in_lists(rows, targets, header)
    row_side = side(sources, header.embeds_rows, header.row_labels, met_as_rows, header.n_rows)
    column_side = side(targets, header.embeds_columns, header.column_labels, met_as_columns, header.n_columns)

    n_unnamed = header.n_rows - len(row_side.names)
    if header.two_mode:
        n_unnamed += header.n_columns - len(column_side.names)
    if n_unnamed:
        vertices = counted(n_unnamed, "vertex", "vertices")
        warn(f"Left out {vertices} that the DL file declares, but gives neither a name nor a tie.", UserWarning)
    return row_side, column_side


def _labels_in_lists(rows: Grid, targets: Grid, header: Header) -> tuple[Array, Array]:
    """Return the labels of rows and those of columns that the data mentions, in the order of their first mention."""
    if header.two_mode:
        return rows.column(0).values, targets.column(0).values
    n_label_cells = 2 if header.is_edge_list else rows.width.max()
    labels = rows.column(np.arange(n_label_cells)).values
    labels = labels[labels != ""]
    return labels, labels


def _side_by_labels(ends: Grid, listed: list[str] | None, met: Array, size: int) -> _Side:
    """Number the ends by their labels. Those that the header lists come before those that are only met in the data."""
    written = list(dict.fromkeys([*(listed or []), *met]))
    # DL ignores letter case. But if "a" and "A" are both needed to reach the declared size, they are two vertices.
    keys = written if len(written) == size else [label.casefold() for label in written]
    vertex_of_label, _ = pd.factorize(np.array(keys, object))
    _, first_spellings = np.unique(vertex_of_label, return_index=True)
    labels = [written[position] for position in first_spellings]
    if len(labels) > size:
        raise ValueError(
            f"The DL file declares {size:,} vertices, and names {len(labels):,}. Mend the size or the names."
        )
    positions = vertex_of_label[pd.Index(written).get_indexer(ends.words[ends.cells(0)])]
    return _Side(positions, _names_or_numbers(labels, size))


def _side_by_numbers(ends: Grid, listed: list[str] | None, size: int) -> _Side:
    return _Side(vertex_numbers(ends, 0, size), _names_or_numbers(listed, size))
