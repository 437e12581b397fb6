"""A table for LaTeX, which needs no package. Every name stays text."""

import re

import pandas as pd

from .harmless import harmless
from .text import cells_as_text, has_row_labels

_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # LaTeX would curl these, or join them with a neighbour into another character.
    "`": r"\textasciigrave{}",
    '"': r'\texttt{"}',
    # At the start of a row, these would be read as an option of the line break before them.
    "[": "{[}",
    "*": "{*}",
}
_DOUBLED = re.compile(r"([-',])(?=\1)")  # LaTeX would join the signs of "triangle:+--" into one dash.
_WITHOUT_WORDS = re.compile(r"[\d.,%e+-]*")
_NEGATIVE_NUMBER = re.compile(r"-[\d.,]+(e[+-]\d+)?")


def escaped(text: str) -> str:
    plain = "".join(_SPECIAL.get(character, character) for character in harmless(text))
    return _DOUBLED.sub(r"\1{}", plain)


def table_latex(table: pd.DataFrame) -> str:
    """Return a ``tabular`` with the cells that the page shows."""
    cells = cells_as_text(table)
    n_labels = table.index.nlevels if has_row_labels(table) else 0
    headings = [
        [""] * n_labels + [escaped(str(name)) for name in cells.columns.get_level_values(level)]
        for level in range(cells.columns.nlevels)
    ]
    headings[-1][:n_labels] = [escaped(str(name or "")) for name in table.index.names[:n_labels]]

    rows = []
    for label, texts in zip(cells.index, cells.to_numpy(), strict=True):
        labels = label if isinstance(cells.index, pd.MultiIndex) else (label,)
        rows.append([*(escaped(str(each)) for each in labels[:n_labels]), *map(_cell, texts)])

    columns = "l" * n_labels + "".join(_alignment(column) for _, column in cells.items())
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", *map(_line, headings), r"\hline", *map(_line, rows)]
    return "\n".join([*lines, r"\hline", r"\end{tabular}", ""])


def _alignment(texts: pd.Series) -> str:
    """Numbers stand to the right, and words to the left."""
    return "r" if all(map(_WITHOUT_WORDS.fullmatch, texts)) else "l"


def _cell(text: str) -> str:
    return f"$-${text[1:]}" if _NEGATIVE_NUMBER.fullmatch(text) else escaped(text)


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
