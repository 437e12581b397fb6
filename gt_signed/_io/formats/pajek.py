"""Pajek's networks and projects."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..assemble import assemble_mixed, numbered, plain_map, with_sides
from ..decode import as_utf8
from ..names import point_out_repeats
from ..options import ONLY_FOR_TABLES, Options, listed
from ..tables.grid import Grid, from_text
from ..tables.signs import numbers
from ..tables.table import key
from ..tables.ties import typed
from .numbered import Lines, joined, lines_of, neighbours, sizes, vertex_numbers

_TIES = ("*edges", "*arcs", "*matrix", "*edgeslist", "*arcslist")
_BESIDE = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")
_LOOKS = re.compile(
    r"(?i)|[cwpsal]|ap|l[prc]|lphi|la|fos|font|[hak][12]|\[.*"
)  # What may follow two ends in place of a value.

Section = tuple[str, list[str], Grid, Grid]  # Its keyword, what follows that, its own row and those below.


def read_pajek(data: bytes, options: Options) -> Graph:
    options.refuse("a Pajek file", *ONLY_FOR_TABLES)
    sections, beside = _network(from_text(as_utf8(data, options.encoding), " ", "%#"), options)
    if len(sections) < 2 or sections[0][0] != "*vertices":
        raise ValueError(
            "The file is truncated or not Pajek's: it needs *Vertices, and *Edges or *Arcs. Save it again."
        )
    (_, declared, head, rows), *sections = sections
    size, *rest = sizes(head, declared[:2], min(len(declared), 2) or 1)
    options.check_vertices(size)
    first_side = rest[0] if rest and 0 < rest[0] < size else 0
    names, labelled = numbered(1, size), rows[rows.width > 1]
    names[vertex_numbers(labelled, 0, size)] = labelled.words[labelled.cells(1)]
    for side in (names[:first_side], names[first_side:]):
        point_out_repeats(side)

    headers = [re.match(r"(?::\s*(\d+))?\s*(.*)", " ".join(words)).groups() for _, words, *_ in sections]  # type: ignore[union-attr]
    titles = {number: title for number, title in headers if number and title}
    parts = []
    for (keyword, _, head, rows), (number, title) in zip(sections, headers, strict=True):
        if keyword not in _TIES:
            raise ValueError(f"The section {keyword} at {head.where(0)} can't be read. Save the network without it.")
        parts.append(_lines(keyword, rows, size, first_side, number or title or "1"))
    lines = joined(parts)
    lines = lines._replace(relation=pd.Series(lines.relation, dtype=object).replace(titles).to_numpy(object))
    if key(options.sign) == "relation":  # A relation goes by its number too.
        positive, negative = (
            None if given is None else [titles.get(str(one), one) for one in listed(given)]
            for given in (options.positive, options.negative)
        )
        options = replace(options, positive=positive, negative=negative)
    lines, signs = lines.signed(options)
    g = assemble_mixed(names, lines.u, lines.v, signs, lines.mutual, options.directed)
    for name, values in beside.items():
        if len(values) == size and name != "name":
            g.vp[name] = plain_map(g, "v", typed(values.column(0)))
    return with_sides(g, np.arange(size) >= first_side, options) if first_side else g


def _network(grid: Grid, options: Options) -> tuple[list[Section], dict[str, Grid]]:
    """Return the sections of the one network, or of that which `member` names, and the partitions and vectors."""
    codes, values = grid.column(0)
    heads = np.flatnonzero(np.array([value.startswith("*") for value in values], bool)[codes]).tolist()
    objects: list[tuple[str, str, list[Section]]] = [("*network", "", [])]
    for head, end in pairwise([*heads, len(grid)]):
        keyword, *words = grid.row(head)
        if keyword.lower() in ("*network", *_BESIDE):
            objects.append((keyword.lower(), " ".join(words), []))
        else:
            objects[-1][2].append((keyword.lower(), words, grid[head:], grid[head + 1 : end]))
    networks = [(title, sections) for kind, title, sections in objects if kind == "*network" and sections]
    chosen = [sections for title, sections in networks if options.member in (None, title)]
    if networks and len(chosen) != 1:
        raise ValueError(f"The project holds the networks {[title for title, _ in networks]}. Choose one with member=.")
    beside = {
        title or kind[1:]: sections[0][3] for kind, title, sections in objects if kind in _BESIDE[:2] and sections
    }
    return chosen[0] if chosen else [], beside


def _lines(keyword: str, rows: Grid, size: int, first_side: int, relation: str) -> Lines:
    if keyword == "*matrix":
        height, width = (first_side, size - first_side) if first_side else (size, size)
        rows.check_widths(width, width)
        if len(rows) != height:
            raise ValueError(
                f"The file is truncated or damaged: *Matrix has {len(rows):,} of {height:,} rows. Save it again."
            )
        cells = rows.cells(np.arange(width))
        u, v = np.nonzero((numbers(rows.words) != 0)[cells])
        return lines_of(u, first_side + v, rows.words[cells[u, v]], relation, rows.line[u], bool(first_side))
    mutual = keyword.startswith("*edges")
    if keyword.endswith("list"):
        first, second = neighbours(rows)
        return lines_of(
            vertex_numbers(first, 0, size), vertex_numbers(second, 0, size), "1", relation, first.line, mutual
        )
    codes, words = rows.column(0)
    prefixed = np.array([word.endswith(":") for word in words], bool)  # As in "2: 1 3", for relation 2.
    relations = np.where(prefixed, [word[:-1] for word in words], relation).astype(object)[codes]
    rows = replace(
        rows,
        first=rows.first + prefixed[codes],
        width=rows.width - prefixed[codes],
        filled=rows.filled - prefixed[codes],
    )
    rows.check_widths(2, int(rows.width.max(initial=3)))
    codes, words = rows.column(2)
    values = np.array(["1" if _LOOKS.fullmatch(word) else word for word in words], object)[codes]
    return lines_of(vertex_numbers(rows, 0, size), vertex_numbers(rows, 1, size), values, relations, rows.line, mutual)
