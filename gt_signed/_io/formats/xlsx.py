"""Excel workbooks, which openpyxl reads for us."""

import io
import warnings

from graph_tool import Graph

from ..._base.options import optional, warn
from ..._base.spelling import argument
from ..members import unclear_member
from ..options import Options
from ..tables.grid import Grid, from_rows
from ..unpack import DAMAGE_INSIDE
from .delimited import read_table


def read_workbook(data: bytes, options: Options) -> Graph:
    return read_table(only_table(data, options), options)


def only_table(data: bytes, options: Options) -> Grid:
    """Return the cells of the one sheet that holds a table, or of the sheet that `member` names."""
    sheets = _read_sheets(data, options)
    titles = [title for title, grid in sheets.items() if _holds_table(grid)]
    if not titles:
        titles = list(sheets)
    if len(titles) > 1:
        raise unclear_member("The workbook has tables on the sheets", titles)
    title = titles[0]
    if len(sheets) > 1:
        warn(f"Read the sheet {title!r}, the only one of {list(sheets)} that holds a table.", UserWarning)
    return sheets[title]


def _holds_table(grid: Grid) -> bool:
    """Whether a sheet has several rows that are wide enough for an edge. A sheet of notes rarely does."""
    n_wide_rows = (grid.filled >= 3).sum()
    return bool(n_wide_rows > 1)


def _read_sheets(data: bytes, options: Options) -> dict[str, Grid]:
    """Return by title the sheets that are not empty, or only the one that `member` names."""
    options.refuse("a workbook", "delimiter", "comments", "encoding")
    openpyxl = optional("openpyxl", "excel", "Reading .xlsx workbooks")
    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # openpyxl warns about styles and extensions, not values.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                if options.member is None or sheet.title == options.member:
                    sheet.reset_dimensions()  # If the sheet declared a wrong size, rows would be cut off.
                    sheets[sheet.title] = from_rows(sheet.iter_rows(values_only=True))
    except (*DAMAGE_INSIDE, SyntaxError) as error:
        raise ValueError(f"The workbook is truncated or damaged ({error}). Save it again.") from None

    if options.member is not None and not sheets:
        raise ValueError(
            f"The workbook has no sheet {options.member!r}. Give {argument('member')} one of {book.sheetnames}."
        )
    filled_sheets = {title: grid for title, grid in sheets.items() if len(grid)}
    if not filled_sheets:
        raise ValueError("The workbook is empty. Check that it was saved in full.")
    return filled_sheets
