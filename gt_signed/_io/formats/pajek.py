"""Pajek's networks and projects. A file is a series of sections, each under a heading that starts with a star::

    *Vertices 3
    1 "Ann"
    *Arcs :1 "like"
    1 2 1
    *Edges :2 "dislike"
    2 3 1

Arcs have a direction and edges have none. A heading may give the number and the title of a relation. A project holds
several objects: networks, and partitions and vectors, which give a value to each vertex.
"""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._base.spelling import argument
from ..._numerics.arrays import Array
from ..assemble import assemble_mixed, numbered, plain_map, with_sides
from ..decode import as_utf8
from ..names import point_out_repeats
from ..options import ONLY_FOR_TABLES, OneOrSeveral, Options, listed
from ..tables.grid import Grid, from_text
from ..tables.signs import numbers
from ..tables.table import key
from ..tables.ties import typed
from .numbered import DEFAULT_VALUE, Lines, joined, lines_of, neighbours, sizes, vertex_numbers

_NETWORK = "*network"
_VERTEX_VALUE_OBJECTS = ("*partition", "*vector")
_OBJECTS = (_NETWORK, *_VERTEX_VALUE_OBJECTS, "*permutation", "*cluster", "*hierarchy")
_DEFAULT_RELATION = "1"

# What follows the keyword in a heading of ties. Both the number and the title may be missing.
_RELATION_HEADING = re.compile(r"(?::\s*(?P<number>\d+))?\s*(?P<title>.*)")
# What can follow a tie's two ends in place of a value: nothing, a keyword for drawing such as "c" for the colour, or
# a time span in brackets.
_NOT_A_VALUE = re.compile(r"(?i)|[cwpsal]|ap|l[prc]|lphi|la|fos|font|[hak][12]|\[.*")


class _Section(NamedTuple):
    keyword: str  # The heading's first word, in lower case and with its star.
    words: list[str]  # The rest of the heading.
    heading: Grid  # The file from the heading on, so that a message can give its line.
    rows: Grid  # The rows under the heading.


class _Object(NamedTuple):
    """A network, a partition or another part of a project."""

    keyword: str
    title: str
    sections: list[_Section]


class _Size(NamedTuple):
    n_vertices: int
    n_first_side: int  # In a two-mode network, the vertices of the first side come first. Otherwise this is 0.


class _Relation(NamedTuple):
    """What a heading says about the relation of its ties. Either field may be empty."""

    number: str
    title: str


def read_pajek(data: bytes, options: Options) -> Graph:
    options.refuse("a Pajek file", *ONLY_FOR_TABLES)
    objects = _split_into_objects(from_text(as_utf8(data, options.encoding), " ", "%#"))
    sections = _choose_network(objects, options.member)
    if len(sections) < 2 or sections[0].keyword != "*vertices":
        raise ValueError(
            "The file is truncated or not Pajek's: it needs *Vertices, and *Edges or *Arcs. Save it again."
        )
    vertex_section, *tie_sections = sections
    size = _read_size(vertex_section, options)
    names = _read_names(vertex_section.rows, size)

    titles = _titles_by_number(tie_sections)
    lines = joined([_read_ties(section, size) for section in tie_sections])
    titled_relations = pd.Series(lines.relation, dtype=object).replace(titles)
    lines = lines._replace(relation=titled_relations.to_numpy(object))
    if key(options.sign) == "relation":
        positive = _as_titles(options.positive, titles)
        negative = _as_titles(options.negative, titles)
        options = replace(options, positive=positive, negative=negative)
    lines, signs = lines.signed(options)

    g = assemble_mixed(names, lines.u, lines.v, signs, lines.mutual, options.directed)
    _add_vertex_values(g, objects)
    if size.n_first_side:
        is_second_side = np.arange(size.n_vertices) >= size.n_first_side
        return with_sides(g, is_second_side)
    return g


def _split_into_objects(grid: Grid) -> list[_Object]:
    codes, first_words = grid.column(0)
    is_keyword = np.array([word.startswith("*") for word in first_words], bool)
    heading_rows = np.flatnonzero(is_keyword[codes]).tolist()

    objects = [_Object(_NETWORK, "", [])]  # A file with only one network needs no heading for it.
    for start, end in pairwise([*heading_rows, len(grid)]):
        keyword, *words = grid.row(start)
        keyword = keyword.lower()
        if keyword in _OBJECTS:
            objects.append(_Object(keyword, " ".join(words), []))
        else:
            objects[-1].sections.append(_Section(keyword, words, grid[start:], grid[start + 1 : end]))
    return [each for each in objects if each.sections]


def _choose_network(objects: list[_Object], member: str | None) -> list[_Section]:
    """Return the sections of the only network, or of the one that `member` names."""
    networks = [each for each in objects if each.keyword == _NETWORK]
    if not networks:
        return []
    chosen = [network for network in networks if member is None or network.title == member]
    if len(chosen) != 1:
        titles = [network.title for network in networks]
        raise ValueError(f"The project holds the networks {titles}. Choose one with {argument('member')}.")
    return chosen[0].sections


def _read_size(section: _Section, options: Options) -> _Size:
    """Read the heading "*Vertices 10". In a two-mode network it also gives the size of the first side."""
    if len(section.words) >= 2:
        n_vertices, n_first_side = sizes(section.heading, section.words[:2], 2)
    else:
        [n_vertices] = sizes(section.heading, section.words, 1)
        n_first_side = 0
    options.check_vertices(n_vertices)
    if n_first_side >= n_vertices:  # There is no second side.
        n_first_side = 0
    return _Size(n_vertices, n_first_side)


def _read_names(rows: Grid, size: _Size) -> Array:
    """Return the vertices' labels. A vertex without one is named by its number."""
    names = numbered(1, size.n_vertices)
    labelled = rows[rows.width > 1]
    names[vertex_numbers(labelled, 0, size.n_vertices)] = labelled.words[labelled.cells(1)]
    # The same name on both sides of a two-mode network is no slip.
    point_out_repeats(names[: size.n_first_side])
    point_out_repeats(names[size.n_first_side :])
    return names


def _relation_of(section: _Section) -> _Relation:
    match = _RELATION_HEADING.match(" ".join(section.words))
    assert match is not None  # Every part of the pattern is optional.
    return _Relation(match["number"] or "", match["title"])


def _titles_by_number(sections: list[_Section]) -> dict[str, str]:
    relations = [_relation_of(section) for section in sections]
    return {relation.number: relation.title for relation in relations if relation.number and relation.title}


def _as_titles(codes: OneOrSeveral, titles: dict[str, str]) -> OneOrSeveral:
    """The user may name a relation by its number. Put its title in the place of that."""
    if codes is None:
        return None
    return [titles.get(str(code), code) for code in listed(codes)]


def _read_ties(section: _Section, size: _Size) -> Lines:
    number, title = _relation_of(section)
    relation = number or title or _DEFAULT_RELATION
    mutual = section.keyword in ("*edges", "*edgeslist")
    if section.keyword in ("*edges", "*arcs"):
        return _read_pairs(section.rows, size, relation, mutual)
    if section.keyword in ("*edgeslist", "*arcslist"):
        return _read_neighbours(section.rows, size, relation, mutual)
    if section.keyword == "*matrix":
        return _read_matrix(section.rows, size, relation)
    raise ValueError(
        f"The section {section.keyword} at {section.heading.where(0)} can't be read. Save the network without it."
    )


def _read_pairs(rows: Grid, size: _Size, relation: str, mutual: bool) -> Lines:
    """Read rows that have two vertices and perhaps a value. A row may start with its own relation, as in "2: 1 3"."""
    codes, first_words = rows.column(0)
    is_prefix = np.array([word.endswith(":") for word in first_words], bool)
    without_colon = [word[:-1] for word in first_words]
    relations = np.where(is_prefix, without_colon, relation).astype(object)[codes]

    # Let each row start after its prefix.
    n_skipped = is_prefix[codes].astype(rows.first.dtype)
    rows = replace(rows, first=rows.first + n_skipped, width=rows.width - n_skipped, filled=rows.filled - n_skipped)
    # Any number of words about drawing may follow, so no row is too long.
    rows.check_widths(2, int(rows.width.max(initial=3)))

    codes, third_words = rows.column(2)
    values = np.array([DEFAULT_VALUE if _NOT_A_VALUE.fullmatch(word) else word for word in third_words], object)
    u = vertex_numbers(rows, 0, size.n_vertices)
    v = vertex_numbers(rows, 1, size.n_vertices)
    return lines_of(u, v, values[codes], relations, rows.line, mutual)


def _read_neighbours(rows: Grid, size: _Size, relation: str, mutual: bool) -> Lines:
    """Read rows that have a vertex and all its neighbours."""
    sources, targets = neighbours(rows)
    u = vertex_numbers(sources, 0, size.n_vertices)
    v = vertex_numbers(targets, 0, size.n_vertices)
    return lines_of(u, v, DEFAULT_VALUE, relation, sources.line, mutual)


def _read_matrix(rows: Grid, size: _Size, relation: str) -> Lines:
    """Read a matrix. In a two-mode network its rows are the first side, and its columns are the second."""
    is_two_mode = size.n_first_side > 0
    n_rows = size.n_first_side if is_two_mode else size.n_vertices
    n_columns = size.n_vertices - size.n_first_side
    rows.check_widths(n_columns, n_columns)
    if len(rows) != n_rows:
        raise ValueError(
            f"The file is truncated or damaged: *Matrix has {len(rows):,} of {n_rows:,} rows. Save it again."
        )
    cells = rows.cells(np.arange(n_columns))
    word_is_tie = numbers(rows.words) != 0
    row, column = np.nonzero(word_is_tie[cells])
    values = rows.words[cells[row, column]]
    return lines_of(row, size.n_first_side + column, values, relation, rows.line[row], mutual=is_two_mode)


def _add_vertex_values(g: Graph, objects: list[_Object]) -> None:
    """Turn a project's partitions and vectors into vertex maps."""
    rows_by_name = {}
    for each in objects:
        if each.keyword in _VERTEX_VALUE_OBJECTS:
            name = each.title or each.keyword.removeprefix("*")
            rows_by_name[name] = each.sections[0].rows
    for name, rows in rows_by_name.items():
        # One of another length belongs to another network of the project.
        if len(rows) == g.num_vertices() and name != "name":
            g.vp[name] = plain_map(g, "v", typed(rows.column(0)))
