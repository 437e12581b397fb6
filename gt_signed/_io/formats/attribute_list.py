"""The edge list that networkx writes by default: two names and a dictionary."""

import ast
import re
import warnings
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..tables.edge_list import from_table
from ..tables.table import frame_table


def read_attribute_list(data: bytes, options: Options) -> Graph:
    options.refuse("a networkx edge list", *ONLY_FOR_TABLES)
    rows = {}
    for number, line in enumerate(as_utf8(data, options.encoding).decode().split("\n"), 1):
        if line.strip() and not line.startswith("#"):
            ends, brace, rest = line.strip().partition("{")
            names, found = (
                ends.strip(" \t,;").split(ends[-1:] if ends[-1:] in ("\t", ",", ";") else None),
                _attributes(brace + rest),
            )
            if len(names) != 2 or found is None:
                raise ValueError(
                    f"Malformed row at line {number}: {line!r:.60} is not two names and a dictionary. Mend it."
                )
            rows[number] = {"source": names[0], "target": names[1]} | {
                k: v for k, v in found.items() if k not in ("source", "target")
            }
    frame = pd.DataFrame(list(rows.values()), list(rows), dtype=object)
    return from_table(frame_table(frame, "line"), replace(options, source="source", target="target"))


@lru_cache(4096)
def _attributes(text: str) -> "dict[str, Any] | None":
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # About escapes in its strings.
            found = ast.literal_eval(re.sub(r"\bnp\.\w+\(([^()]*)\)", r"\1", text))  # numpy 2 writes np.int64(1).
        return {
            str(name): value if np.isscalar(value) or value is None else str(value) for name, value in found.items()
        }
    except (ValueError, SyntaxError, TypeError, AttributeError, RecursionError, MemoryError):
        return None
