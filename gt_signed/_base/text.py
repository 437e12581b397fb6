"""Showing results: in a terminal, in a notebook, and in a spreadsheet."""

import html
import re
import textwrap
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .files import PathLike, replacing
from .harmless import harmless

WIDTH = 80  # The number of characters on a line of a terminal.
TWICE = 1.995  # From here on a ratio rounds to 2.0, and reads better as a multiple than as a percentage.

# What a result shows, in order. Each part is a paragraph or a table.
Parts: TypeAlias = list[str | pd.DataFrame]

_LONGEST_CELL = 30  # A longer text is cut, so that one name can't fill a terminal's line.
_ELLIPSIS = "..."
_LARGEST_WRITTEN_OUT = 1e19  # This is about the largest count that 64 bits hold. Beyond it numbers get an exponent.
_LARGEST_Z_WRITTEN_OUT = 1e6
_LABEL_COLUMNS = ("name", "source", "target", "network")  # Vertex 2001 is no amount, and gets no comma.
_P_VALUE_COLUMNS = ("p", "p_value", "p_adj")
_COEFFICIENT_COLUMNS = ("coefficient", "low", "high")

# The name of a pattern, such as "triangle:++-". A browser would break the line at one of its signs.
_PATTERN_NAME = re.compile(r"\w+:[+-]+")
_KEPT_ON_ONE_LINE = r'<span style="white-space: nowrap">\g<0></span>'

# A spreadsheet takes a cell that starts like this for a formula.
_FORMULA_START = re.compile(r"\s*[=+\-@]|[\t\r]")


def number(value: object) -> str:
    """Write a number with about four significant digits and no needless exponent. NaN becomes a dash."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if np.isnan(value):
        return "-"
    if 1000 <= abs(value) < _LARGEST_WRITTEN_OUT:
        return f"{value:,.0f}"
    return f"{value + 0.0:.4g}"  # Adding zero turns -0.0 into 0.0.


def to_digits(value: float, digits: int) -> str:
    """Write a number rounded to so many significant digits."""
    return number(float(f"{value:.{digits}g}"))


def two_places(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}"  # Adding zero turns -0.0 into 0.0.


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """Write a count with its noun, such as "1 edge" or "2,000 edges". Give `plural` if adding an s won't do."""
    if count == 1:
        return f"{count:,} {noun}"
    return f"{count:,} {plural or noun + 's'}"


def listed(items: Iterable[str], most: int = 10) -> str:
    """Write "a, b and c". Of more than `most` items, only the first are named."""
    texts = list(items)
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1:,} others"]
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def percent_from_one(ratio: float) -> str:
    """Write how far a ratio is from 1 as a percentage. Only a change of none or of all reads as 0% or 100%."""
    change = abs(ratio - 1)
    rounds_to_none_or_all = not 0.0095 <= change < 0.995
    return f"{change:.2%}" if rounds_to_none_or_all else f"{change:.0%}"


def _cell_text(column_name: Hashable, value: Any) -> str:
    """Write one value of a table. z and p have formats of their own."""
    if column_name in _LABEL_COLUMNS and isinstance(value, int | np.integer):
        return str(value)
    if column_name == "z" and pd.notna(value):
        return f"{value:+.1f}" if abs(value) < _LARGEST_Z_WRITTEN_OUT else f"{value:+.1e}"
    if column_name in _P_VALUE_COLUMNS and pd.notna(value):
        return f"{value:.2g}"
    return number(value)


def _coefficient_text(value: object) -> str:
    """Keep the zero of 0.60, so that it lines up with 0.61."""
    if isinstance(value, float) and value == round(value, 2):
        return two_places(value)
    return number(value)


def cells_as_text(table: pd.DataFrame) -> pd.DataFrame:
    """Return the same table with each value written as text."""
    # The columns are collected by position, because two of them may have the same name.
    columns = {}
    for position, (heading, values) in enumerate(table.items()):
        name = heading[-1] if isinstance(heading, tuple) else heading  # A heading may have several levels.
        if name in _COEFFICIENT_COLUMNS and "coefficient" in table.columns:
            columns[position] = [_coefficient_text(value) for value in values]
        else:
            columns[position] = [_cell_text(name, value) for value in values]
    return pd.DataFrame(columns, index=table.index).set_axis(table.columns, axis=1)


def has_row_labels(table: pd.DataFrame) -> bool:
    """Say whether the index is worth showing, which pandas's own numbering of the rows is not."""
    return not isinstance(table.index, pd.RangeIndex) or table.index.name is not None


def _spelled_out(value: object) -> object:
    return harmless(value) if isinstance(value, str) else value


def shortened(text: str, longest: int) -> str:
    """Cut a text that is too long, and show that by three dots."""
    return text if len(text) <= longest else text[: longest - len(_ELLIPSIS)] + _ELLIPSIS


def _for_cell(value: object, longest: int = _LONGEST_CELL) -> object:
    return shortened(harmless(value), longest) if isinstance(value, str) else value


def _table_text(table: pd.DataFrame) -> str:
    """Lay a table out within the width. Long names are cut, and the columns that don't fit follow below."""
    if len(table) == 0:
        return "(none)"
    cells = cells_as_text(table)
    cells = cells.apply(lambda column: column.map(_for_cell))
    cells = cells.rename(columns=_spelled_out)
    cells.columns.names = [_spelled_out(name) for name in cells.columns.names]
    # The rows' names may take the room that the columns leave. pandas puts one more space between those beside names.
    columns_width = max(map(len, cells.to_string(index=False).splitlines())) + cells.shape[1] + 1
    room = max(WIDTH - columns_width, _LONGEST_CELL) if cells.index.nlevels == 1 else _LONGEST_CELL
    cells = cells.rename(index=lambda name: _for_cell(name, room))
    n_columns = cells.shape[1]

    def lay_out(start: int, stop: int) -> str:
        return str(cells.iloc[:, start:stop].to_string(index=has_row_labels(table), index_names=False))

    blocks = []
    start = 0
    while start < n_columns:
        stop = start + 1  # A block has at least one column, even if that is too wide.
        while stop < n_columns and _fits_width(lay_out(start, stop + 1)):
            stop += 1
        blocks.append(lay_out(start, stop))
        start = stop
    return "\n\n".join(blocks)


def _fits_width(text: str) -> bool:
    return all(len(line) <= WIDTH for line in text.splitlines())


def _paragraph_text(paragraph: str) -> str:
    """Break a paragraph into lines, but never inside a word or around the equals sign of "p = 0.01"."""
    glue = "\0"  # This stands in for a space at which no line may end.
    glued = harmless(paragraph.replace("\n", " ")).replace(" = ", f"{glue}={glue}")
    wrapped = textwrap.fill(glued, WIDTH, break_on_hyphens=False, break_long_words=False)
    return wrapped.replace(glue, " ")


def as_text(parts: Parts) -> str:
    """Lay paragraphs and tables out for a terminal."""
    blocks = [_paragraph_text(part) if isinstance(part, str) else _table_text(part) for part in parts]
    return "\n\n".join(blocks)


def _paragraph_html(paragraph: str) -> str:
    content = _PATTERN_NAME.sub(_KEPT_ON_ONE_LINE, html.escape(paragraph))
    return f"<p>{content}</p>"


def table_html(table: pd.DataFrame, picture: Callable[[str], str] | None = None) -> str:
    """Lay a table out. `picture` turns a row's label into HTML that goes in front of it."""
    cells = cells_as_text(table)
    if picture is None:
        return cells.to_html(index=has_row_labels(table), index_names=False, border=0)
    # pandas would escape the pictures too, so the text is escaped here.
    cells = cells.apply(lambda column: column.map(html.escape))
    cells = cells.rename(columns=html.escape, index=lambda label: picture(label) + html.escape(label))
    with pd.option_context("display.max_colwidth", None):
        return cells.to_html(index_names=False, border=0, escape=False)


def as_html(parts: Parts) -> str:
    """Lay paragraphs and tables out for a notebook or a web page."""
    blocks = [_paragraph_html(part) if isinstance(part, str) else table_html(part) for part in parts]
    return "".join(blocks)


class Printable:
    """A result that is made of sentences and tables. A subclass lists them in `_parts`."""

    def _parts(self) -> Parts:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._parts())

    def _repr_html_(self) -> str:
        # Notebooks call this method. The two classes keep them from reading dollar signs in names as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{as_html(self._parts())}</div>'


def write_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table with its row labels. Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if table.columns.nlevels > 1:
        table = table.set_axis([" ".join(map(str, names)).strip() for names in table.columns], axis=1)
    flat = table.reset_index(drop=not has_row_labels(table))
    for name in flat.columns:
        if not pd.api.types.is_numeric_dtype(flat[name]):
            flat[name] = flat[name].map(_safe_for_spreadsheet)
    flat = flat.rename(columns=_safe_for_spreadsheet)
    with replacing(path) as file:
        file.write(flat.to_csv(index=False).encode())


def _safe_for_spreadsheet(value: object) -> object:
    if isinstance(value, str) and _FORMULA_START.match(value):
        return f"'{value}"
    return value
