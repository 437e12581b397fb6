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
from dataclasses import dataclass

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
_EMBEDDED = re.compile(r"(?i)\b(?:(?:row|col|column)s?\s+)?(?:labels?\s+)?embedded\b:?")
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
    has_embedded_labels: bool  # Whether the data holds the vertices' names.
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


def read_header(text: str, options: Options) -> Header:
    # Splitting gives the text before the first heading, and then a kind and a text for each heading.
    settings, *label_parts = _LABELS_HEADING.split(_EMBEDDED.sub(" ", text))
    labels = _labels_by_kind(kinds=label_parts[0::2], texts=label_parts[1::2])
    layout = _layout(text)

    counts = {name.lower(): int(value) for name, value in _COUNT.findall(settings)}
    n_rows = counts.get("nr", counts.get("n"))
    n_columns = counts.get("nc", counts.get("n"))
    if n_rows is None or n_columns is None:
        raise ValueError("The DL file declares no size. Give N, or NR and NC, after DL.")

    labels_differ = _ROW in labels and _COLUMN in labels and set(labels[_ROW]) != set(labels[_COLUMN])
    is_two_mode_list = layout in ("edgelist2", "nodelist2")
    two_mode = bool(options.two_mode) or labels_differ or is_two_mode_list or n_rows != n_columns
    options.check_vertices(n_rows + n_columns if two_mode else n_rows)

    header = Header(
        layout=layout,
        n_rows=n_rows,
        n_columns=n_columns,
        n_relations=counts.get("nm", 1),
        two_mode=two_mode,
        has_diagonal=_NO_DIAGONAL.search(text) is None,
        has_embedded_labels=_EMBEDDED.search(text) is not None,
        labels=labels,
    )
    _check_labels(header)
    return header


def _labels_by_kind(kinds: list[str | None], texts: list[str]) -> dict[str, list[str]]:
    labels = {}
    for word, text in zip(kinds, texts, strict=True):
        kind = _SHARED if word is None else word.lower()
        kind = _KIND_SYNONYMS.get(kind, kind)
        only_labels = _SETTING_LINE.sub("", text)  # A setting may follow the list.
        labels[kind] = [quoted or bare for quoted, bare in _LABEL.findall(only_labels)]
    return labels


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


def _check_labels(header: Header) -> None:
    needed = {_SHARED: header.n_rows, _ROW: header.n_rows, _COLUMN: header.n_columns, _RELATION: header.n_relations}
    for kind, count in needed.items():
        labels = header.labels.get(kind)
        if labels is not None and (len(labels) != count or len(set(labels)) != count):
            raise ValueError(
                f"The DL file needs {count:,} different {kind} labels. Mend them, and quote those with blanks."
            )
