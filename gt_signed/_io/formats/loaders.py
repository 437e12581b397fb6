"""What the libraries for Stata, SPSS and Parquet find in a file.

These functions run in a process of their own (see `isolated`), so this module imports nothing of graph-tool's. Each
takes a file's bytes and the limit on their unpacked size, and returns what the file holds, by name.
"""

import io
from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

NO_NAME = ""  # The name of a table that is alone in its file.
_BYTES_PER_CELL = 8
_SPSS_SECONDS_BEFORE_1970 = 12_219_379_200  # SPSS counts from 14 October 1582.
_STATA_7 = 110
_STATA_7_SE = 111
_STATA_7_HEADER_SIZE = 109


class Frame(NamedTuple):
    """A table, which may hold an edge list or a matrix."""

    cells: pd.DataFrame
    # For some of the columns, the text that each code stands for, such as "friend" for 1. A column has an empty
    # entry if the file says that it has labels, but they were not found.
    value_labels: Mapping[Any, Mapping[Any, str]] = {}


def check_cells(n_cells: int, limit: int) -> None:
    """A small file can declare or unpack to any number of cells. Call this before making room for them."""
    if n_cells * _BYTES_PER_CELL > limit:
        raise MemoryError


def load_stata(data: bytes, limit: int) -> dict[str, Frame]:
    # pandas would return the rows of a truncated file without its labels. Only the newer files show where they end.
    if data.startswith(b"<stata_dta>") and b"</stata_dta>" not in data[-64:]:
        raise EOFError("its end is missing")
    if data[0] == _STATA_7:
        data = _as_stata_7_se(data)
    with pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False) as reader:
        cells = reader.read()
        label_sets = reader.value_labels()
        # Columns can share a set of labels. pandas has no public way to ask which set a column has.
        set_names = reader._lbllist if hasattr(reader, "_lbllist") else reader.lbllist
    labels = {column: label_sets.get(name, {}) for column, name in zip(cells, set_names, strict=True) if name}
    # Unless told otherwise, pandas writes the rows' numbers as a first column.
    if cells.columns[0] == "index" and cells["index"].tolist() == list(range(len(cells))):
        cells = cells.drop(columns="index")
    return {NO_NAME: Frame(cells, labels)}


def _as_stata_7_se(data: bytes) -> bytes:
    """R writes the files of Stata 7. pandas 2 knows only those of Stata 7 SE, which have other codes for the types."""
    n_columns = int.from_bytes(data[4:6], "big" if data[1] == 1 else "little")
    end = _STATA_7_HEADER_SIZE + n_columns
    # A letter stands for each type of number, and 127 plus the length for text.
    number_types = dict(zip(b"bilfd", range(251, 256), strict=True))
    types = bytes(number_types.get(code, code - 127) for code in data[_STATA_7_HEADER_SIZE:end])
    return bytes([_STATA_7_SE]) + data[1:_STATA_7_HEADER_SIZE] + types + data[end:]


def load_spss(data: bytes, limit: int) -> dict[str, Frame]:
    """The values that the file declares as missing become NaN."""
    import pyreadstat

    read = pyreadstat.read_sav if data.startswith(b"$FL") else pyreadstat.read_por
    _, about = read(io.BytesIO(data), metadataonly=True)
    check_cells((about.number_rows or 0) * (about.number_columns or 0), limit)
    cells, about = read(io.BytesIO(data))
    check_cells(cells.size, limit)
    for name, written_as in about.original_variable_types.items():
        # pyreadstat turns most kinds of date into dates, and leaves these as SPSS's own count of seconds.
        if str(written_as).startswith(("MOYR", "QYR", "WKYR")) and cells[name].dtype.kind == "f":
            cells[name] = pd.to_datetime(cells[name] - _SPSS_SECONDS_BEFORE_1970, unit="s", errors="coerce")
    return {NO_NAME: Frame(cells, {name: labels for name, labels in about.variable_value_labels.items() if labels})}


def load_parquet(data: bytes, limit: int) -> dict[str, Frame]:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data), page_checksum_verification=True)
    groups = [file.metadata.row_group(number) for number in range(file.num_row_groups)]
    check_cells(sum(group.num_rows for group in groups) * file.metadata.num_columns, limit)
    if sum(group.total_byte_size for group in groups) > limit:
        raise MemoryError
    table = file.read(use_threads=False)
    table.validate(full=True)
    if table.nbytes > limit:
        raise MemoryError
    # As floats, long ids in a column with empty cells would lose their last digits.
    return {NO_NAME: Frame(table.to_pandas(use_threads=False, integer_object_nulls=True))}
