"""The rows of `Report.effects`, which gathers every coefficient of a report and every comparison of them."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from .._analyses.balance.differences import outcome_of
from .._analyses.balance.effects import Effects
from .chapter import Subject

Row = Mapping[str, object]

_COLUMNS = ["coefficient", "difference", "slope", "low", "high", "p_value", "outcome", "negative_share", "basis"]


def effects_table(study: Subject) -> pd.DataFrame:
    rows = {about: row for chapter in study.chapters.values() for about, row in chapter.effects().items()}
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="about"), _COLUMNS)


def coefficient_rows(effects: Effects, prefix: str = "") -> dict[str, Row]:
    by_name: dict[Hashable, Row] = dict(zip(effects.estimates, effects.table.to_dict("records"), strict=True))
    return {f"{prefix}{name}": row for name, row in by_name.items()}


def groups_row(groups: Mapping[str, Any]) -> Row:
    return {"p_value": groups["p_value"], "outcome": outcome_of(groups["p_value"])}
