"""The first rows of a table, below the role that we gave each column. A wrong guess is then easy to see."""

from .._base.text import shortened
from .reading import Reading
from .tables.grid import cell_text

_N_ROWS = 4
_MAX_COLUMNS = 8
_MAX_CELL = 14  # The characters that are shown of a cell.
_ELLIPSIS = "..."
_NO_ROLE = "-"


def preview(reading: Reading) -> list[str]:
    """Return the lines that show the table, or none if the source is no table."""
    if reading.table is not None:
        width = reading.table.width
    elif reading.grid is not None and len(reading.grid):
        width = int(reading.grid.width[:_N_ROWS].max())
    else:
        return []

    # The columns that have a role are shown even if they stand far to the right.
    by_interest = sorted(range(width), key=lambda position: reading.roles.get(position, "entry") == "entry")
    positions = sorted(by_interest[:_MAX_COLUMNS])
    rows = [
        ["column", *map(str, positions)],
        ["role", *[reading.roles.get(position, _NO_ROLE) for position in positions]],
        *_first_rows(reading, positions),
    ]
    if len(positions) < width:
        rows = [[*row, _ELLIPSIS] for row in rows]
    return ["Its first rows, with the role that we gave each column:", *_aligned(rows)]


def _first_rows(reading: Reading, positions: list[int]) -> list[list[str]]:
    """Return some cells of the first rows. Each row starts with its place in the source."""
    rows = []
    if reading.table is not None:
        table = reading.table
        if table.names is not None:
            rows.append(["name", *[cell_text(table.names[position]) for position in positions]])
        columns = [table.column(position) for position in positions]
        n_rows = min(len(columns[0].codes), _N_ROWS) if columns else 0
        for row in range(n_rows):
            rows.append([table.where(row), *[cell_text(values[codes[row]]) for codes, values in columns]])
    elif reading.grid is not None:
        for row in range(min(len(reading.grid), _N_ROWS)):
            cells = reading.grid.row(row)
            rows.append([reading.grid.where(row), *[cells[k] if k < len(cells) else "" for k in positions]])
    return rows


def _aligned(rows: list[list[str]]) -> list[str]:
    rows = [[_shown(cell) for cell in row] for row in rows]
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    lines = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]
    return [f"  {line}".rstrip() for line in lines]


def _shown(cell: str) -> str:
    """Cut a long cell, and spell out the characters that a terminal would act on."""
    text = "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in cell[: _MAX_CELL + 1])
    return shortened(text, _MAX_CELL)
