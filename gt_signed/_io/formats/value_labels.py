"""Value labels, with which Stata and SPSS say what the codes in a column stand for, such as "friend" for 1.

A label usually says more than its code. Two columns can even have different codes for the same person. So a label
replaces its code, unless the code is on a scale such as -2 to 2, or the user's arguments speak of codes.
"""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..._base.options import warn
from ..options import Options, listed
from ..reading import say
from ..tables.columns import SOURCE_NAMES, TARGET_NAMES, columns_named, locate, may_name_signs
from ..tables.grid import cell_text, cell_texts
from ..tables.numerals import any_number
from ..tables.table import Table, frame_table
from ..tables.words import word_sign


def with_labels(cells: pd.DataFrame, value_labels: Mapping[Any, Mapping[Any, str]], options: Options) -> pd.DataFrame:
    """Return a table in which labels stand for codes. `value_labels` has those of some columns, by their names."""
    table = frame_table(cells)
    lost = [position for position, name in enumerate(cells.columns) if value_labels.get(name) == {}]
    if lost:
        warn(
            f"The value labels of {table.describe(lost)} are missing, or in too old a form, so the codes were read. "
            "Check that a code means the same in every column.",
            UserWarning,
        )
    labelled = {position for position, name in enumerate(cells.columns) if value_labels.get(name)}
    if not labelled:
        return cells
    labelled -= _columns_that_keep_codes(table, labelled, len(cells), options)

    columns = [cells.iloc[:, position] for position in range(table.width)]
    changed = []
    for position in sorted(labelled):
        column = columns[position]
        present = set(column.dropna().unique())
        if may_name_signs(table.keys[position]) and _has_only_anchors(value_labels[column.name], present):
            continue
        labels = _labels_to_use(value_labels[column.name], present)
        missing = set(cell_texts(options.missing_codes))
        if missing and (may_name_signs(table.keys[position]) or position in _given_signs(table, options)):
            labels = {code: label for code, label in labels.items() if cell_text(code) not in missing}
        if not present.isdisjoint(labels):
            texts = {code: labels.get(code, cell_text(code)) for code in present}
            columns[position] = column.map(texts)
            changed.append(position)
    if changed:
        say(f"Value labels stand for the codes in {table.describe(changed)}.")
    return pd.concat(columns, axis=1)


def _columns_that_keep_codes(table: Table, labelled: set[int], n_rows: int, options: Options) -> set[int]:
    is_like_matrix = table.width > 3 and table.width in (n_rows, n_rows + 1) and len(labelled) >= table.width - 1
    if is_like_matrix or options.format == "adjacency":  # Only the first column of a matrix can hold names.
        return set(range(0 if table.width == n_rows else 1, table.width))

    kept = {locate(table, name, "where") for name, wanted in (options.where or {}).items() if _has_number(wanted)}
    if _has_number(options.positive) or _has_number(options.negative) or options.midpoint is not None:
        if options.sign is None:
            kept.update(position for position, name in enumerate(table.keys) if may_name_signs(name))
        kept.update(_given_signs(table, options))

    # If only one end had its labels, each person would become two vertices.
    ends = _probable_ends(table, options)
    all_hold_codes = all(table.column(end).values.dtype != object for end in ends)
    if all_hold_codes and not options.two_mode and not set(ends) <= labelled - kept:
        kept.update(ends)
    return kept


def _given_signs(table: Table, options: Options) -> list[int]:
    """Return the positions of the columns in ``sign=``."""
    return [] if options.sign is None else [locate(table, name, "sign") for name in listed(options.sign)]


def _has_number(given: object) -> bool:
    return given is not None and any_number(list(cell_texts(listed(given))))


def _probable_ends(table: Table, options: Options) -> list[int]:
    """Return the two columns that the user gave or that have the usual names, or else the first two."""
    sources = (
        columns_named(table, SOURCE_NAMES) if options.source is None else [locate(table, options.source, "source")]
    )
    targets = (
        columns_named(table, TARGET_NAMES) if options.target is None else [locate(table, options.target, "target")]
    )
    if sources and targets:
        return [sources[0], targets[0]]
    return list(range(table.width))[:2]


def _has_only_anchors(labels: Mapping[Any, str], present: set[Any]) -> bool:
    """Whether a scale such as 1 to 5 has labels at its ends, and none for some ratings between them."""
    if any(isinstance(code, str) for code in present | labels.keys()) or min(present | labels.keys()) < 0:
        return False
    return any(min(labels) < code < max(labels) for code in present - labels.keys())


def _labels_to_use(labels: Mapping[Any, str], present: set[Any]) -> dict[Any, str]:
    """Return the labels that replace their codes. `present` has the codes that occur in the column."""
    labels = {code: cell_text(label).strip() for code, label in labels.items() if cell_text(label).strip()}
    # Two people can have one name, and their codes then keep them apart.
    n_codes = Counter(labels.values())
    for code, label in labels.items():
        if n_codes[label] > 1 and not word_sign(label.lower()):
            labels[code] = f"{label} ({cell_text(code)})"

    # On a signed scale most codes have their opposite. A label beyond the scale, such as "refused" for -9, is used.
    codes = {float(code) for code in present | labels.keys() if isinstance(code, int | float | np.number)}
    on_scale = {code for code in codes if -code in codes}
    is_signed_scale = len(on_scale) >= 2 and 2 * len(on_scale) >= len(codes)
    beyond_scale = {code: label for code, label in labels.items() if code not in on_scale}
    if is_signed_scale and not any(word_sign(label.lower()) for label in beyond_scale.values()):
        return beyond_scale
    return labels
