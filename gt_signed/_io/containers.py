"""The two formats that are zip files inside: scipy's .npz and Excel's .xlsx."""

import io
import warnings
import zipfile
import zlib

import numpy as np
import scipy.sparse
from graph_tool import Graph

from .._core.options import optional
from .grid import Grid, from_rows
from .memory import from_matrix
from .options import Options

_DAMAGE = (OSError, EOFError, KeyError, TypeError, ValueError, zipfile.BadZipFile, zlib.error)


def read_npz(data: bytes, options: Options) -> Graph:
    options.refuse("a matrix", "source", "target", "sign", "header", "delimiter", "comments", "encoding")
    try:
        matrix = scipy.sparse.load_npz(io.BytesIO(data))  # This refuses pickles.
        if hasattr(matrix, "check_format"):
            matrix.check_format()  # An index out of range would crash the conversion.
    except (*_DAMAGE, MemoryError, NotImplementedError) as error:
        raise ValueError(
            f"This is not a sparse matrix of numbers ({error}), and pickles are never loaded. "
            "Save it with scipy.sparse.save_npz."
        ) from None
    options.check_vertices(int(np.max(matrix.shape)))
    return from_matrix(matrix, None, options)


def read_sheets(data: bytes, member: "str | None", options: Options) -> dict[str, Grid]:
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
    except (*_DAMAGE, SyntaxError) as error:
        raise ValueError(f"The workbook is truncated or damaged ({error}). Save it again.") from None
    if member is not None and not sheets:
        raise ValueError(f"The workbook has no sheet {member!r}. Give member= one of {book.sheetnames}.")
    if not any(map(len, sheets.values())):
        raise ValueError("The workbook is empty. Check that it was saved in full.")
    return {title: grid for title, grid in sheets.items() if len(grid)}
