"""What Pajek, DL and Matrix Market have in common. They declare their vertices, and refer to them by numbers from 1."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._numerics.arrays import Array
from ..options import Options
from ..tables.grid import Column, Grid
from ..tables.signs import Signs, numbers
from ..tables.table import Table
from ..tables.ties import by_relation, chosen_rows

DEFAULT_VALUE = "1"  # The value of a tie for which the file gives none.

_WHOLE_NUMBER = re.compile(r"[0-9]{1,30}")  # The length is limited, since Python refuses to convert very long ones.


def vertex_numbers(rows: Grid, position: int, size: int) -> Array:
    """Return the column at `position`, whose cells must be numbers from 1 to `size`, as indices from 0."""
    codes, words = rows.column(position)
    values = numbers(words)
    is_vertex = (values >= 1) & (values <= size) & (np.floor(values) == values)
    if not is_vertex.all():
        row = int((~is_vertex)[codes].argmax())
        raise ValueError(
            f"Malformed row at {rows.where(row)}: {rows.row(row)[position]!r:.30} is not a vertex number "
            f"from 1 to {size:,}. Mend the row, or the declared number of vertices."
        )
    return np.asarray(values.astype(np.int64)[codes] - 1)


def sizes(rows: Grid, cells: list[str], count: int) -> list[int]:
    """Return `count` whole numbers from cells that stand in the first of `rows`."""
    if len(cells) != count or not all(_WHOLE_NUMBER.fullmatch(cell) for cell in cells):
        raise ValueError(f"Malformed row at {rows.where(0)}: it should declare the size in whole numbers. Mend it.")
    return [int(cell) for cell in cells]


class Lines(NamedTuple):
    """Ties as Pajek and DL give them. "Line" is Pajek's word for a tie. Each array has an item for each tie."""

    u: Array
    v: Array
    value: Array  # Its value, as text.
    relation: Array  # The name of the relation that it belongs to, such as "like".
    line: Array  # The number of its line in the file.
    mutual: Array  # Whether it has no direction.

    def signed(self, options: Options) -> tuple["Lines", Signs]:
        """Return the ties that `where` lets through, and their signs. Those come from the values or the relations."""
        columns = [Column.of(self.value), Column.of(self.relation)]
        table = Table(
            ["value", "relation"],
            len(columns),
            lambda position: columns[position],
            lambda row: f"line {self.line[row]}",
        )
        rows = chosen_rows(table, options)
        if rows is None:
            return self, by_relation(table, options)
        chosen = Lines(*[field[rows] for field in self])
        return chosen, by_relation(table.rows(rows), options)


def lines_of(u: Array, v: Array, value: Array | str, relation: Array | str, line: Array, mutual: bool) -> Lines:
    """Make `Lines`. A single text as the value or the relation holds for all the ties."""
    values = np.broadcast_to(np.asarray(value, object), u.shape)
    relations = np.broadcast_to(np.asarray(relation, object), u.shape)
    return Lines(u, v, values, relations, line, np.full(len(u), mutual))


def joined(parts: list[Lines]) -> Lines:
    """Return the ties of all the parts, one part after another."""
    fields = [np.concatenate(field_of_each_part) for field_of_each_part in zip(*parts, strict=True)]
    return Lines(*fields)


def neighbours(rows: Grid) -> tuple[Grid, Grid]:
    """Take apart rows that each list a vertex and then its neighbours.

    Both results have a row for each neighbour. In the first, that row starts with the vertex. In the second, it starts
    with the neighbour.
    """
    n_neighbours = rows.filled - 1
    row_of_tie = np.repeat(np.arange(len(rows)), n_neighbours)
    first_tie_of_row = np.searchsorted(row_of_tie, row_of_tie)
    cell_of_neighbour = 1 + np.arange(len(row_of_tie)) - first_tie_of_row

    sources = rows[row_of_tie]
    targets = replace(sources, first=sources.first + cell_of_neighbour, width=sources.width - cell_of_neighbour)
    return sources, targets
