"""UCINET's DL: matrices, edge lists and node lists, of one or two modes and any number of relations."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._core.edges import Array
from ..assemble import assemble_matrix, assemble_mixed, assemble_sides, numbered
from ..decode import as_utf8
from ..options import ONLY_FOR_TABLES, Options
from ..tables.grid import Grid, from_text
from ..tables.matrix_table import TWO_MODES
from ..tables.signs import numbers
from .numbered import Lines, lines_of, neighbours, vertex_numbers

_LAYOUTS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}
_LABELS = r"(?i)\b(?:(row|col|column|matrix|level)s?\s+)?labels?\s*:"
_EMBEDDED = r"(?i)\b(?:(?:row|col|column)s?\s+)?(?:labels?\s+)?embedded\b:?"


class _Header:
    def __init__(self, text: str, options: Options) -> None:
        self.embedded = bool(re.search(_EMBEDDED, text))
        settings, *lists = re.split(_LABELS, re.sub(_EMBEDDED, " ", text))
        kinds = [{"column": "col", "level": "matrix"}.get(kind := (word or "").lower(), kind) for word in lists[::2]]
        bare = (re.sub(r"(?im)^\s*(format|diagonal)\b.*", "", part) for part in lists[1::2])
        self.labels = {
            kind: [a or b for a, b in re.findall(r'"([^"]*)"|([^\s,]+)', part)]
            for kind, part in zip(kinds, bare, strict=True)
        }
        counts = {
            name.lower(): int(value) for name, value in re.findall(r"(?i)\b(n[rcm]?)\s*[=\s,]\s*(\d{1,30})", settings)
        }
        given = re.search(r"(?i)\bformat\s*[=\s]\s*(\w+)", text)
        self.layout = _LAYOUTS.get(name := given[1].lower() if given else "fm", name + "1" * name.endswith("list"))
        self.diagonal = not re.search(r"(?i)\bdiag\w*\s*[=\s]\s*(absent|no)", text)
        if self.layout not in _LAYOUTS.values():
            raise ValueError(f"We don't read DL's format {name}. Export one of {', '.join(_LAYOUTS.values())}.")
        if "n" not in counts and not {"nr", "nc"} <= set(counts):
            raise ValueError("The DL file declares no size. Give N, or NR and NC, after DL.")
        self.shape, self.layers = (
            (counts.get("nr", counts.get("n", 0)), counts.get("nc", counts.get("n", 0))),
            counts.get("nm", 1),
        )
        differ = {"row", "col"} <= set(self.labels) and set(self.labels["row"]) != set(self.labels["col"])
        self.two_mode = bool(options.two_mode or differ or self.layout.endswith("2") or self.shape[0] != self.shape[1])
        options.check_vertices(sum(self.shape) if self.two_mode else self.shape[0])
        for kind, size in (
            ("", self.shape[0]),
            ("row", self.shape[0]),
            ("col", self.shape[1]),
            ("matrix", self.layers),
        ):
            if len(self.labels.get(kind, range(size))) != size or len(set(self.labels.get(kind, ()))) not in (0, size):
                raise ValueError(
                    f"The DL file needs {size:,} different {kind} labels. Mend them, and quote those with blanks."
                )

    def names(self, side: int) -> "list[str] | None":
        own, other = ("row", "col")[side], ("col", "row")[side]
        return self.labels.get(own) or (None if self.two_mode else self.labels.get("") or self.labels.get(other))

    def relation(self, layer: int) -> str:
        return self.labels["matrix"][layer] if "matrix" in self.labels else str(layer + 1)


def read_dl(data: bytes, options: Options) -> Graph:
    options.refuse("a DL file", *ONLY_FOR_TABLES)
    text = as_utf8(data, options.encoding).decode()
    if (start := re.search(r"(?i)\bdata\s*:", text)) is None:
        raise ValueError("The DL file is truncated: it has no DATA: line. Get it again.")
    header = _Header(text[: start.start()], options)
    body = re.sub(r'("[^"\n]*")|,', lambda match: match[1] or " ", text[start.end() :])
    grid = from_text(("\n" * text.count("\n", 0, start.end()) + body).encode(), " ")
    if not len(grid):
        raise ValueError("The DL file is truncated: nothing follows DATA:. Get it again.")
    is_list = "list" in header.layout
    lines, (rows, columns) = (_lists if is_list else _matrices)(grid, header)
    if not header.two_mode and set(rows) != set(columns):
        raise ValueError(f"The matrix's rows and columns have different names. Make them agree. {TWO_MODES}")
    lines, signs = lines.signed(options)
    if header.two_mode:
        return assemble_sides(rows, columns, lines.u, lines.v, signs, options)
    v = pd.Index(rows).get_indexer(columns)[lines.v]
    if is_list or "half" in header.layout:
        return assemble_mixed(rows, lines.u, v, signs, np.full(len(v), not is_list), options.directed)
    return assemble_matrix(rows, lines.u, v, signs, options.directed, pd.factorize(lines.relation)[0])


def _matrices(grid: Grid, header: _Header) -> tuple[Lines, list[Array]]:
    """Line breaks mean nothing in a matrix, so its cells are told apart by counting."""
    (height, width), lacking, extra = header.shape, int(not header.diagonal), int(header.embedded)
    half = "half" in header.layout
    if (half or lacking) and (header.two_mode or (extra and half)):
        raise ValueError("We read half a DL matrix only with one mode and listed labels. Export a full matrix.")
    each = (height * (height + 1) // 2 if half else height * width) - lacking * height + extra * (height + width)
    if grid.width.sum() != each * header.layers or not each:
        raise ValueError(
            f"The DL file is truncated or damaged: it has {grid.width.sum():,} of {each * header.layers:,} values. "
            "Get it again."
        )
    cells = grid.codes[grid.first[0] :][: each * header.layers].reshape(header.layers, each)
    line = np.repeat(grid.line, grid.width).reshape(cells.shape)
    u, v = np.divmod(np.arange(height * width), width)
    given = {"upperhalf": u + lacking <= v, "lowerhalf": u - lacking >= v}.get(
        header.layout, (u != v) | header.diagonal
    )
    u, v = u[given], v[given]
    at = np.arange(len(u)) + extra * (width + u + 1)
    names = [np.array(header.names(side) or numbered(1, size), object) for side, size in enumerate(header.shape)]
    if extra:
        places = width + np.arange(height) * (width - lacking + 1), np.arange(width)
        names = [grid.words[cells[0, place]] for place in places]
        if any(
            (cells[:, place] != cells[0, place]).any() or len(set(cells[0, place])) < len(place) for place in places
        ):
            raise ValueError("The DL file's labels repeat, or differ between its matrices. Make them agree.")
    layer, entry = np.nonzero((numbers(grid.words) != 0)[cells[:, at]])
    relations = np.array([header.relation(k) for k in range(header.layers)], object)[layer]
    return lines_of(
        u[entry], v[entry], grid.words[cells[layer, at[entry]]], relations, line[layer, at[entry]], False
    ), names


def _lists(grid: Grid, header: _Header) -> tuple[Lines, list[Array]]:
    parts = grid.words[grid.cells(0)] == "!"  # It ends a relation.
    layer, rows = np.cumsum(parts)[~parts], grid[~parts]
    if not len(rows) or layer[-1] >= header.layers or (layer[-1] == 0 and header.layers > 1):
        raise ValueError(
            f"The DL file declares {header.layers:,} relations, which must be parted by lines of !. Mend it."
        )
    if header.layout.startswith("edge"):
        rows.check_widths(2, 3)
        first, second = rows, replace(rows, first=rows.first + 1, width=rows.width - 1)
        values = np.where(rows.width > 2, rows.words[rows.cells(2)], "1")
    else:
        (first, second), values = neighbours(rows), np.array("1")
    ends, names = [], []
    for side, column in enumerate((first, second)):
        size, known = header.shape[side], header.names(side)
        if header.embedded:
            everyone = rows.column(np.arange(2 if header.layout.startswith("edge") else rows.width.max())).values
            seen = (rows, second)[side].column(0).values if header.two_mode else everyone[everyone != ""]
            known = list(dict.fromkeys([*(known or ()), *seen]))
            if len(known) > size:
                raise ValueError(
                    f"The DL file declares {size:,} vertices, and names {len(known):,}. Mend the size or the names."
                )
            ends.append(pd.Index(known).get_indexer(column.words[column.cells(0)]))
        else:
            ends.append(vertex_numbers(column, 0, size))
        names.append(np.array(known or numbered(1, size), object))
    codes, used = pd.factorize(layer[np.searchsorted(rows.line, first.line)])
    relations = np.array([header.relation(k) for k in used], object)[codes]
    return lines_of(ends[0], ends[1], values, relations, first.line, False), names
