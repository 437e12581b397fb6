"""The sentences of a result."""

import numpy as np
import pandas as pd

from .statistics import THRESHOLD

_OPENINGS = {
    "strong": "strong balance",
    "weak": "weak balance",
    "none": "none (no balance beyond the null model's)",
    "undetermined": "undetermined",
}


def verdict_sentence(verdict: str, null: str, z: pd.Series) -> str:
    """Give the verdict and the rows that decided it."""
    deciding = ["triangle:++-"]
    if verdict in ("strong", "weak"):
        deciding += ["triangle:---", "triangle:+++", "triangle:+--"]
    return f"Verdict under {null}: {_OPENINGS[verdict]}, as {', '.join(_finding(name, z[name]) for name in deciding)}."


def _finding(name: str, z: float) -> str:
    if np.isnan(z):
        return f"{name} has no z: its count never varies under this null model"
    state = "within chance" if abs(z) <= THRESHOLD else "overrepresented" if z > 0 else "underrepresented"
    return f"{name} is {state} (z = {z:+.2f})"
