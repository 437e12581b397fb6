"""Correlations that a table shows and its graph does not."""

import numpy as np
import pandas as pd
import pytest

import gt_signed as gs
from gt_signed._core.history import history_of

R = np.corrcoef(np.random.default_rng(0).normal(size=(25, 20)))
U, V = np.nonzero(np.triu(np.abs(R) > 0.2, 1))
VALUES = R[U, V]
SIGNS = np.sign(VALUES)


@pytest.mark.parametrize(
    ("columns", "is_firm", "is_weak"),
    [
        ({"r": VALUES, "sign": SIGNS}, True, False),
        ({"Fisher z": np.arctanh(VALUES)}, True, False),
        ({"correlation": np.abs(VALUES), "sign": SIGNS}, True, False),
        ({"weight": 100 * VALUES, "sign": SIGNS}, False, True),
        ({"r": np.ceil(3 * np.abs(VALUES)), "sign": SIGNS}, False, False),
    ],
)
def test_a_column_is_evidence_though_it_is_not_kept(columns, is_firm, is_weak, tmp_path):
    pd.DataFrame({"source": U, "target": V, **columns}).to_csv(tmp_path / "ties.csv", index=False)
    history = history_of(gs.read(tmp_path / "ties.csv"))
    assert (history.correlations, history.maybe_correlations) == (is_firm, is_weak)
