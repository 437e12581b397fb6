"""Showing results: in a terminal, in a notebook, and in a spreadsheet."""

import html
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from .files import PathLike, replacing

WIDTH = 80
_PATTERN, _UNBROKEN = re.compile(r"\w+:[+-]+"), r'<span style="white-space: nowrap">\g<0></span>'
Parts = list[str | pd.DataFrame]


def number(value: Any) -> str:
    """Return a number with about four significant digits and no needless exponent. NaN is a dash."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    if not isinstance(value, float):
        return str(value)
    if np.isnan(value):
        return "-"
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e19 else f"{value + 0.0:.4g}"


def counted(count: int, noun: str, plural: "str | None" = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    def cell(name: Any, value: Any) -> str:
        if name == "z" and pd.notna(value):
            return f"{value:+.1f}" if abs(value) < 1e6 else f"{value:+.1e}"
        return f"{value:.2g}" if name in ("p", "p_value", "p_adj") and pd.notna(value) else number(value)

    columns = (
        [cell(name[-1] if isinstance(name, tuple) else name, value) for value in values]
        for name, values in table.items()
    )
    return pd.DataFrame(dict(enumerate(columns)), index=table.index).set_axis(table.columns, axis=1)


def _is_labelled(table: pd.DataFrame) -> bool:
    return not isinstance(table.index, pd.RangeIndex) or table.index.name is not None


def _table_text(table: pd.DataFrame) -> str:
    """Lay a table out within the width. Long names are cut, and columns that don't fit follow below."""

    def cut(text: Any) -> Any:
        return f"{text[:27]}..." if isinstance(text, str) and len(text) > 30 else text

    def text(first: int, last: int) -> str:
        return str(cells.iloc[:, first:last].to_string(index=_is_labelled(table), index_names=False))

    cells, blocks, first = _cells(table).apply(lambda column: column.map(cut)).rename(index=cut), [], 0
    for last in range(1, cells.shape[1] + 1):
        if last == cells.shape[1] or max(map(len, text(first, last + 1).splitlines())) > WIDTH:
            blocks.append(text(first, last))
            first = last
    return "\n\n".join(blocks)


def as_text(parts: Parts) -> str:
    def block(part: "str | pd.DataFrame") -> str:
        if isinstance(part, str):
            glued = part.replace(" = ", "\0=\0")
            return textwrap.fill(glued, WIDTH, break_on_hyphens=False, break_long_words=False).replace("\0", " ")
        return _table_text(part) if len(part) else "(none)"

    return "\n\n".join(map(block, parts))


def as_html(parts: Parts) -> str:
    return "".join(
        f"<p>{_PATTERN.sub(_UNBROKEN, html.escape(part))}</p>"
        if isinstance(part, str)
        else _cells(part).to_html(index=_is_labelled(part), index_names=False, border=0)
        for part in parts
    )


class Printable:
    """A result that is made of sentences and tables."""

    def _parts(self) -> Parts:
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._parts())

    def _repr_html_(self) -> str:
        return f'<div class="tex2jax_ignore mathjax_ignore">{as_html(self._parts())}</div>'


def write_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table with its index. Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def as_cell(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value

    flat = table.reset_index(drop=not _is_labelled(table))
    for name in flat.columns:
        if not pd.api.types.is_numeric_dtype(flat[name]):
            flat[name] = flat[name].map(as_cell)
    with replacing(path) as file:
        file.write(flat.rename(columns=as_cell).to_csv(index=False).encode())
