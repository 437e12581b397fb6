"""The JSON format of saved results. docs/saved-files.md describes it, and tests/saved holds a file of each version."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .._core.files import PathLike, replacing

FORMAT, VERSION = "gt_signed.result", 2
_SINCE_1 = ("significance", "comparison")  # A file gets the lowest version that can hold it.

_FLOAT_COLUMNS = ("balance", "status", "mean", "std", "z", "fold_change", "p_value", "p_adjusted")
_PLAIN_FIELDS = ("seed", "settings", "network", "versions")
_FIELDS = ("verdict", *_PLAIN_FIELDS, "notes", "theories", "table", "z_error", "ess", "overlaps")


def _plain(value: Any) -> Any:
    """Return tables as lists of rows. JSON has no NaN or infinity, so those become null, "inf" and "-inf"."""
    if isinstance(value, pd.DataFrame):
        return [{name: _plain(cell) for name, cell in row.items()} for row in value.reset_index().to_dict("records")]
    if isinstance(value, pd.Series):
        return [*map(_plain, value.tolist())]
    return value if not isinstance(value, float) or math.isfinite(value) else None if math.isnan(value) else str(value)


def _floats(values: list[Any]) -> Any:
    return np.array([math.nan if value is None else float(value) for value in values])


def encode(result: Any) -> dict[str, Any]:
    fields = {name: _plain(getattr(result, name)) for name in _FIELDS if hasattr(result, name)}
    return fields | {"samples": result.samples.to_numpy().tolist()}


def decode(document: dict[str, Any]) -> dict[str, Any]:
    columns = {name: [row[name] for row in document["table"]] for name in document["table"][0]}
    names = pd.Index(columns.pop("pattern"), name="pattern")
    table = pd.DataFrame(
        {k: _floats(values) if k in _FLOAT_COLUMNS else values for k, values in columns.items()}, names
    )
    samples = pd.DataFrame(np.array(document["samples"], np.int64), columns=names).rename_axis("sample")
    ess, overlaps = document["ess"], document["overlaps"]
    return {
        **{name: document[name] for name in _PLAIN_FIELDS},
        "notes": tuple(document["notes"]),
        "table": table,
        "samples": samples,
        "ess": None if ess is None else pd.Series(_floats(ess), names, name="ess"),
        "overlaps": None if overlaps is None else pd.Series(overlaps, samples.index, name="overlaps"),
    }


def encode_statistic(result: Any) -> dict[str, Any]:
    """Labels are kept if they are numbers, text or tuples of those, and otherwise become text."""

    def label(value: Any) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        return (
            [*map(label, value)]
            if isinstance(value, tuple)
            else _plain(value)
            if isinstance(value, str | int | float)
            else str(value)
        )

    table, samples = result.table, pd.DataFrame(result.samples)
    figures = {name: _plain(table[name]) for name in table} | {
        "ess": None if result.ess is None else _plain(pd.Series(result.ess))
    }
    labels = {
        "labels": [*map(label, table.index)],
        "label_names": [*map(label, table.index.names)] if any(table.index.names) else None,
    }
    return (
        {name: getattr(result, name) for name in (*_PLAIN_FIELDS, "notes")}
        | labels
        | {
            "is_number": isinstance(result.samples, pd.Series),
            "figures": figures,
            "samples": [[*map(_plain, row)] for row in samples.to_numpy().tolist()],
        }
    )


def decode_statistic(document: dict[str, Any]) -> dict[str, Any]:
    labels, number = (
        pd.Index([tuple(x) if isinstance(x, list) else x for x in document["labels"]]),
        document["is_number"],
    )
    labels = labels.set_names(document["label_names"]) if document["label_names"] else labels
    samples = pd.DataFrame([*map(_floats, document["samples"])], columns=labels).rename_axis("sample")
    figures = {
        name: None
        if values is None
        else float(_floats(values)[0])
        if number
        else pd.Series(_floats(values), labels, name=name if name == "ess" else None)
        for name, values in document["figures"].items()
    }
    fields = {name: document[name] for name in _PLAIN_FIELDS} | {"notes": tuple(document["notes"])}
    return fields | figures | {"samples": samples[labels[0]] if number else samples}


def write(path: PathLike, kind: str, content: dict[str, Any]) -> None:
    text = json.dumps(
        {"format": FORMAT, "format_version": 1 if kind in _SINCE_1 else VERSION, "kind": kind, **content},
        allow_nan=False,
    )
    with replacing(path) as file:
        file.write(text.encode() + b"\n")


def read(path: PathLike) -> dict[str, Any]:
    try:
        document = json.loads(Path(path).expanduser().read_bytes())
    except (ValueError, RecursionError):
        document = None
    ours = isinstance(document, dict) and document.get("format") == FORMAT
    if not ours or not isinstance(document.get("format_version"), int):
        raise ValueError(
            f"{path} is not a gt_signed result, or is cut short. load_result reads what result.save writes."
        )
    if document["format_version"] > VERSION:
        raise ValueError(
            f"{path} has result format {document['format_version']}, from a later release. Upgrade gt_signed."
        )
    return document
