"""Results as JSON files. docs/saved-files.md describes the format, and tests/saved holds a file of each version."""

import json
import math
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .._base.files import PathLike, replacing
from .._base.notes import UNKNOWN, Note, code_of
from .._numerics.arrays import Array

FORMAT = "gt_signed.result"
VERSION = 3

Json: TypeAlias = Any  # Text, a number, a bool, None, or lists and dicts of those.
Document: TypeAlias = dict[str, Json]

_TYPE = "@type"  # The key that marks an object as a table, a series, a tuple or a float that JSON lacks.


def write(path: PathLike, kind: str, version: int, content: Document) -> None:
    document = {"format": FORMAT, "format_version": version, "kind": kind, **content}
    text = json.dumps(document, allow_nan=False)
    with replacing(path) as file:
        file.write(text.encode() + b"\n")


def read(path: PathLike) -> Document:
    try:
        document = json.loads(Path(path).expanduser().read_bytes())
    except (ValueError, RecursionError):
        document = None
    is_ours = isinstance(document, dict) and document.get("format") == FORMAT
    if not is_ours or not isinstance(document.get("format_version"), int):
        raise ValueError(
            f"{path} is not a gt_signed result, or is cut short. load_result reads what result.save writes."
        )
    if document["format_version"] > VERSION:
        raise ValueError(
            f"{path} has result format {document['format_version']}, from a later release. Upgrade gt_signed."
        )
    return dict(document)


def encode_cell(value: object) -> Json:
    """JSON has no NaN and no infinity, so those become null, "inf" and "-inf"."""
    if not isinstance(value, float) or math.isfinite(value):
        return value
    return None if math.isnan(value) else str(value)


def encode_cells(values: pd.Series | Array) -> list[Json]:
    return [encode_cell(value) for value in values.tolist()]


def decode_floats(values: list[Json]) -> Array:
    return np.array([math.nan if value is None else float(value) for value in values])


def encode_rows(table: pd.DataFrame) -> list[Document]:
    """Return an object for each row, with the index as its first entry."""
    rows = table.reset_index().to_dict("records")
    return [{name: encode_cell(cell) for name, cell in row.items()} for row in rows]


def encode_label(label: Hashable) -> Json:
    """A label stays as it is if it is a number, text or a tuple of those. Any other becomes text."""
    if isinstance(label, np.number | np.bool_ | np.str_):
        label = label.item()
    if isinstance(label, tuple):
        return [encode_label(part) for part in label]
    if isinstance(label, str | int | float):
        return encode_cell(label)
    return str(label)


def decode_label(label: Json) -> Hashable:
    if isinstance(label, list):
        return tuple(decode_label(part) for part in label)
    return label


def encode_notes(notes: Iterable[str]) -> Document:
    return {"notes": [str(note) for note in notes], "note_codes": [code_of(note) for note in notes]}


def decode_notes(document: Document) -> tuple[Note, ...]:
    texts = document["notes"]
    codes = document.get("note_codes")
    if codes is None or len(codes) != len(texts):
        codes = [UNKNOWN] * len(texts)
    return tuple(Note(code, text) for code, text in zip(codes, texts, strict=True))


def encode_value(value: object) -> Json:
    """Return any field of a result in a form from which `decode_value` can make it again."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, pd.DataFrame):
        columns = [_encode_column(column) for _, column in value.items()]
        index = _encode_index(value.index)
        return {_TYPE: "table", "index": index, "names": _encode_index(value.columns), "columns": columns}
    if isinstance(value, pd.Series):
        return {_TYPE: "series", "index": _encode_index(value.index), "name": value.name, **_encode_column(value)}
    if isinstance(value, tuple):
        return {_TYPE: "tuple", "items": [encode_value(item) for item in value]}
    if isinstance(value, float) and not math.isfinite(value):
        return {_TYPE: "float", "value": str(value)}
    if isinstance(value, list):
        return [encode_value(item) for item in value]
    if isinstance(value, dict):
        return {key: encode_value(item) for key, item in value.items()}
    return value


def decode_value(saved: Json) -> Any:
    if isinstance(saved, list):
        return [decode_value(item) for item in saved]
    if not isinstance(saved, dict):
        return saved
    kind = saved.get(_TYPE)
    if kind == "table":
        columns = {position: _decode_column(column) for position, column in enumerate(saved["columns"])}
        table = pd.DataFrame(columns, index=_decode_index(saved["index"]))
        return table.set_axis(_decode_index(saved["names"]), axis=1)
    if kind == "series":
        return pd.Series(_decode_column(saved), _decode_index(saved["index"]), name=saved["name"])
    if kind == "tuple":
        return tuple(decode_value(item) for item in saved["items"])
    if kind == "float":
        return float(saved["value"])
    return {key: decode_value(item) for key, item in saved.items()}


def _encode_index(index: pd.Index) -> Document:
    return {"names": list(index.names), "labels": [encode_label(label) for label in index]}


def _decode_index(saved: Document) -> pd.Index:
    index = pd.Index([decode_label(label) for label in saved["labels"]], tupleize_cols=len(saved["names"]) > 1)
    return index.set_names(saved["names"])


def _encode_column(column: pd.Series) -> Document:
    return {"is_float": pd.api.types.is_float_dtype(column), "values": encode_cells(column)}


def _decode_column(saved: Document) -> Array | list[Json]:
    return decode_floats(saved["values"]) if saved["is_float"] else list(saved["values"])
