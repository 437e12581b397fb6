"""Excel workbooks."""

import io
import warnings

from graph_tool import Graph

from ..._core.options import optional, warn
from ..options import Options
from ..tables.grid import Grid, from_rows
from ..unpack import DAMAGE_INSIDE
from .delimited import read_table


def read_workbook(data: bytes, options: Options) -> Graph:
    return read_table(only_table(data, options), options)


def only_table(data: bytes, options: Options) -> Grid:
    sheets = _sheets(data, options.member, options)
    tables = {title: grid for title, grid in sheets.items() if (grid.filled >= 3).sum() > 1} or sheets
    if len(tables) > 1:
        raise ValueError(f"The workbook has tables on the sheets {list(tables)}. Choose one with member=.")
    [(title, grid)] = tables.items()
    if len(sheets) > 1:
        warn(f"Read the sheet {title!r}, the only one of {list(sheets)} that holds a table.", UserWarning)
    return grid


def _sheets(data: bytes, member: "str | None", options: Options) -> dict[str, Grid]:
    """Return a workbook's sheets that hold anything, or the one that `member` names."""
    options.refuse("a workbook", "delimiter", "comments", "encoding")
    openpyxl = optional("openpyxl", "excel", "Reading .xlsx workbooks")
    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # They are about styles and extensions, not values.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if member in (None, sheet.title):
                    sheet.reset_dimensions()  # A wrong declared size would cut rows off.
                    sheets[sheet.title] = from_rows(sheet.iter_rows(values_only=True))
    except (*DAMAGE_INSIDE, SyntaxError) as error:
        raise ValueError(f"The workbook is truncated or damaged ({error}). Save it again.") from None
    if member is not None and not sheets:
        raise ValueError(f"The workbook has no sheet {member!r}. Give member= one of {book.sheetnames}.")
    if not any(map(len, sheets.values())):
        raise ValueError("The workbook is empty. Check that it was saved in full.")
    return {title: grid for title, grid in sheets.items() if len(grid)}
