"""Showing results: in a terminal, in a notebook, and in a spreadsheet."""

import html
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from .files import PathLike, replacing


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
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value + 0.0:.4g}"


def _cells(table: pd.DataFrame) -> pd.DataFrame:
    def column(name: Any, values: pd.Series) -> list[str]:
        is_z = name == "z" or (isinstance(name, tuple) and name[-1] == "z")
        return [f"{value:+.1f}" if is_z and pd.notna(value) else number(value) for value in values]

    cells = pd.DataFrame({k: column(*item) for k, item in enumerate(table.items())}, index=table.index)
    return cells.set_axis(table.columns, axis=1)


def as_text(parts: "list[str | pd.DataFrame]") -> str:
    def block(part: "str | pd.DataFrame") -> str:
        if isinstance(part, str):
            return textwrap.fill(part, 100, break_on_hyphens=False, break_long_words=False)
        return str(_cells(part).to_string(index_names=False)) if len(part) else "(none)"

    return "\n\n".join(map(block, parts))


class Printable:
    """A result that is made of sentences and tables."""

    def _parts(self) -> "list[str | pd.DataFrame]":
        raise NotImplementedError

    def __repr__(self) -> str:
        return as_text(self._parts())

    def _repr_html_(self) -> str:
        blocks = [
            f"<p>{html.escape(part)}</p>"
            if isinstance(part, str)
            else _cells(part).to_html(index_names=False, border=0)
            for part in self._parts()
        ]
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(blocks)}</div>'


def write_csv(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table with its index. Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def as_cell(value: Any) -> Any:
        return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value

    flat = table.reset_index()
    for name in flat.columns:
        if not pd.api.types.is_numeric_dtype(flat[name]):
            flat[name] = flat[name].map(as_cell)
    with replacing(path) as file:
        file.write(flat.rename(columns=as_cell).to_csv(index=False).encode())
