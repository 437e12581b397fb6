"""The edge list that networkx writes by default. A line has two names and a dictionary: ``a b {'weight': -2}``."""

import ast
import re
import warnings
from dataclasses import replace
from functools import lru_cache

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..tables.edge_list import from_table
from ..tables.table import frame_table

_DELIMITERS = ("\t", ",", ";")  # Without one of these, blanks stand between the names.
_NUMPY_NUMBER = re.compile(r"\bnp\.\w+\(([^()]*)\)")  # numpy 2 writes its numbers as in np.int64(1).


def read_attribute_list(data: bytes, options: Options) -> Graph:
    options.refuse("a networkx edge list", *ONLY_FOR_TABLES)
    text = as_utf8(data, options.encoding).decode()
    rows = []
    line_numbers = []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip() and not line.startswith("#"):
            rows.append(_parse_line(line, number))
            line_numbers.append(number)
    frame = pd.DataFrame(rows, index=line_numbers, dtype=object)
    return from_table(frame_table(frame, "line"), replace(options, source="source", target="target"))


def _parse_line(line: str, number: int) -> dict[str, object]:
    """Return a line's source, target and attributes."""
    before_brace, brace, after_brace = line.strip().partition("{")
    # The character that stands before the dictionary also stands between the names.
    delimiter = before_brace[-1] if before_brace.endswith(_DELIMITERS) else None
    names = before_brace.strip(" \t,;").split(delimiter)
    attributes = _parse_attributes(brace + after_brace)
    if len(names) != 2 or attributes is None:
        raise ValueError(f"Malformed row at line {number}: {line!r:.60} is not two names and a dictionary. Mend it.")

    row: dict[str, object] = {"source": names[0], "target": names[1]}
    for name, value in attributes.items():
        row.setdefault(name, value)  # An attribute that is called "source" or "target" must not replace an end.
    return row


@lru_cache(maxsize=4096)  # Parsing is slow, and most files repeat a few dictionaries many times.
def _parse_attributes(text: str) -> dict[str, object] | None:
    """Return the dictionary that a text spells, or None if it spells none. No code in the text is run."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Python warns about unknown escapes in strings.
            attributes = ast.literal_eval(_NUMPY_NUMBER.sub(r"\1", text))
        return {str(name): _as_cell(value) for name, value in attributes.items()}
    except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
        return None


def _as_cell(value: object) -> object:
    """Turn a list, or any other value that a table's cell can't hold, into text."""
    if value is None or np.isscalar(value):
        return value
    return str(value)
