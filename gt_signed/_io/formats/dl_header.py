"""The header of a UCINET DL file, which is all that stands before ``DATA:``. For example::

    DL N=3 NM=2
    FORMAT = EDGELIST1
    LABELS:
    ann, bo, cy
    MATRIX LABELS:
    like, dislike

N is the number of vertices, or NR and NC are the numbers of rows and columns. NM is the number of relations.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from ..options import Options

# The ways to lay out the data, by their abbreviations. In the name of a list, the digit is the number of modes.
_LAYOUTS = {
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "el2": "edgelist2",
    "nl1": "nodelist1",
    "nl2": "nodelist2",
}

# The kinds of label. A plain "LABELS:" names the rows and the columns alike.
_SHARED = ""
_ROW = "row"
_COLUMN = "col"
_RELATION = "matrix"
_KIND_SYNONYMS = {"column": _COLUMN, "level": _RELATION}

_LABELS_HEADING = re.compile(r"(?i)\b(?:(row|col|column|matrix|level)s?\s+)?labels?\s*:")
_LABEL = re.compile(r'"([^"]*)"|([^\s,]+)')  # A label in quotes, or a bare one.
_QUOTED = re.compile(r'"[^"\n]*"')
_EMBEDDED = re.compile(r"(?i)\b(?:(row|col|column)s?\s+)?(?:labels?\s+)?embedded\b:?")
_SETTING_LINE = re.compile(r"(?im)^\s*(format|diagonal)\b.*")
_COUNT = re.compile(r"(?i)\b(n[rcm]?)\s*[=\s,]\s*(\d{1,30})")
_FORMAT = re.compile(r"(?i)\bformat\s*[=\s]\s*(\w+)")
_NO_DIAGONAL = re.compile(r"(?i)\bdiag\w*\s*[=\s]\s*(absent|no)")


@dataclass(frozen=True)
class Header:
    layout: str  # One of the values in `_LAYOUTS`.
    n_rows: int
    n_columns: int
    n_relations: int
    two_mode: bool  # Whether the rows and the columns are different vertices.
    has_diagonal: bool
    embeds_rows: bool  # Whether the data holds the rows' labels.
    embeds_columns: bool
    labels: dict[str, list[str]]  # The lists of labels in the header, by their kind.

    @property
    def is_edge_list(self) -> bool:
        """Whether a line of data has two vertices and perhaps a value."""
        return self.layout in ("edgelist1", "edgelist2")

    @property
    def is_node_list(self) -> bool:
        """Whether a line of data has a vertex and all its neighbours."""
        return self.layout in ("nodelist1", "nodelist2")

    @property
    def is_half_matrix(self) -> bool:
        return self.layout in ("upperhalf", "lowerhalf")

    @property
    def row_labels(self) -> list[str] | None:
        return self._vertex_labels(_ROW, _COLUMN)

    @property
    def column_labels(self) -> list[str] | None:
        return self._vertex_labels(_COLUMN, _ROW)

    def _vertex_labels(self, kind: str, other_kind: str) -> list[str] | None:
        if self.two_mode:
            return self.labels.get(kind)
        # With one mode the rows are the same vertices as the columns, so any list of their labels will do.
        return self.labels.get(kind) or self.labels.get(_SHARED) or self.labels.get(other_kind)

    def relation_name(self, relation: int) -> str:
        """Return the label of a relation, given its number from 0. Relations without labels are called 1, 2, ..."""
        if _RELATION in self.labels:
            return self.labels[_RELATION][relation]
        return str(relation + 1)


def without_quoted_text(text: str) -> str:
    """Cover all that stands in quotes, so that a search for keywords finds none there. Positions stay the same."""
    return _QUOTED.sub(lambda match: "_" * len(match[0]), text)


def read_header(text: str, options: Options) -> Header:
    settings, lists = _split_at_headings(text)
    counts = {name.lower(): int(value) for name, value in _COUNT.findall(settings)}
    n_rows = counts.get("nr", counts.get("n"))
    n_columns = counts.get("nc", counts.get("n"))
    if n_rows is None or n_columns is None:
        raise ValueError("The DL file declares no size. Give N, or NR and NC, after DL.")
    n_relations = counts.get("nm", 1)

    needed = {_SHARED: n_rows, _ROW: n_rows, _COLUMN: n_columns, _RELATION: n_relations}
    labels = {}
    for kind, list_text in lists.items():
        labels[kind], later_settings = _take_labels(list_text, kind, needed[kind])
        settings += "\n" + later_settings
    layout = _layout(settings)

    if _ROW in labels and _COLUMN in labels and not options.two_mode:
        labels[_COLUMN] = spelled_like(labels[_COLUMN], labels[_ROW])
    labels_differ = _ROW in labels and _COLUMN in labels and set(labels[_ROW]) != set(labels[_COLUMN])
    is_two_mode_list = layout in ("edgelist2", "nodelist2")
    two_mode = bool(options.two_mode) or labels_differ or is_two_mode_list or n_rows != n_columns
    options.check_vertices(n_rows + n_columns if two_mode else n_rows)

    embedded = {_kind(word) for word in _EMBEDDED.findall(settings)}
    return Header(
        layout=layout,
        n_rows=n_rows,
        n_columns=n_columns,
        n_relations=n_relations,
        two_mode=two_mode,
        has_diagonal=_NO_DIAGONAL.search(settings) is None,
        embeds_rows=bool(embedded & {_SHARED, _ROW}),
        embeds_columns=bool(embedded & {_SHARED, _COLUMN}),
        labels=labels,
    )


def spelled_like(labels: Iterable[str], models: Iterable[str]) -> list[str]:
    """DL ignores letter case. Return the labels as the models spell them, if those are the same but for that."""
    labels = list(labels)
    models = list(models)
    spelling = {model.casefold(): model for model in models}
    respelled = [spelling.get(label.casefold(), label) for label in labels]
    return respelled if sorted(respelled) == sorted(models) else labels


def _kind(word: str | None) -> str:
    """Return the kind of label that the word before "labels" stands for."""
    kind = (word or _SHARED).lower()
    return _KIND_SYNONYMS.get(kind, kind)


def _split_at_headings(text: str) -> tuple[str, dict[str, str]]:
    """Return the text before the first list of labels, and the text of each list by its kind."""
    headings = list(_LABELS_HEADING.finditer(without_quoted_text(text)))
    starts = [heading.start() for heading in headings] + [len(text)]
    lists = {_kind(heading[1]): text[heading.end() : end] for heading, end in zip(headings, starts[1:], strict=True)}
    return text[: starts[0]], lists


def _take_labels(text: str, kind: str, count: int) -> tuple[list[str], str]:
    """Return the labels in a list, and the settings that follow it. Counting tells them apart, whatever they say."""
    found = list(islice(_LABEL.finditer(text), min(count, len(text))))
    labels = [label[2] or label[1] for label in found]
    rest = text[found[-1].end() :] if found else text
    is_only_settings = not _SETTING_LINE.sub("", _EMBEDDED.sub("", rest)).strip(" \t\n,")
    if len(set(labels)) != count or not is_only_settings:
        raise ValueError(
            f"The DL file needs {count:,} different {kind} labels. Mend them, and quote those with blanks."
        )
    return labels, rest


def _layout(text: str) -> str:
    declared = _FORMAT.search(text)
    if declared is None:
        return "fullmatrix"
    name = declared[1].lower()
    layout = _LAYOUTS.get(name, name)
    if layout in ("edgelist", "nodelist"):
        layout += "1"
    if layout not in _LAYOUTS.values():
        raise ValueError(f"We don't read DL's format {name}. Export one of {', '.join(_LAYOUTS.values())}.")
    return layout
