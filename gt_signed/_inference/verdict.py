"""The verdict on balance, and the sentence that gives its grounds.

Any balance thins out the cycle with one negative edge. Two camps thin the cycle with three about as much, and more
camps thin it far less. Triangles decide, and squares where there are none.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from .._core.text import number
from .._nulls.choose import caution

THRESHOLD = 2  # The |z| beyond which a class is over- or underrepresented.
LEVEL = 0.05
_RATIO = 0.5  # The least depletion of three negative edges, against that of one, in strong balance.

# The class with one negative edge, the class with three, and the balanced classes that strong balance needs too.
_CYCLES = {
    "triangle": ("triangle:++-", "triangle:---", ("triangle:+++", "triangle:+--")),
    "square": ("square:+++-", "square:+---", ()),
}
_FORCING = {"block": "the signed degrees and the blocks", "shuffle": "the sign totals", "": "the degrees"}


class Verdict(NamedTuple):
    word: str
    grounds: str


def level_for(n_samples: int) -> float:
    """Return the p that counts as significant: 0.05, or the least that the samples allow."""
    return max(LEVEL, 1 / (n_samples + 1)) * (1 + 1e-9)


def deciding_classes(table: pd.DataFrame) -> tuple[str, str, tuple[str, ...]]:
    copies = table.groupby("shape")["observed"].sum()
    return _CYCLES["square" if copies.get("square", 0) and not copies["triangle"] else "triangle"]


def judge(table: pd.DataFrame, samples: pd.DataFrame, null: str) -> Verdict:
    plain = bool(caution(null))
    one, three, balanced = deciding_classes(table)
    shape = table.loc[one, "shape"]
    if not table.loc[table["shape"] == shape, "observed"].any():
        if "square:+++-" not in table.index:
            return _undetermined("there are no triangles, and squares were not counted. Count them with max_size=4")
        return _undetermined("the graph has no cycles of three or four edges, so there is no z to read")
    row, level = table.loc[one], level_for(len(samples))
    if np.isnan(row["z"]):
        forcing = next(text for word, text in _FORCING.items() if word in null)
        return _undetermined(f"{one} has no z: its count, {row['observed']:,}, is forced by {forcing} in every sample")

    found = "there are no triangles and " * (shape == "square") + effect(table, one)
    found += f" with p = {row['p_value']:.2g}" * (not plain)
    significant = abs(row["z"]) > THRESHOLD and row["p_value"] <= level
    if not significant and not _could_show(row, samples[one], level):
        return _undetermined(f"the graph is too small: {found}, and no count could be low enough to show balance")
    if not (significant and row["z"] < 0):
        return Verdict(
            "none", f"none (no balance beyond the null model's), as {found}{', within chance' * (not significant)}."
        )

    lacks = [f"{name} is not overrepresented" for name in balanced if not table.loc[name, "z"] > THRESHOLD]
    margin = table.loc[three, "std"] * plain  # Plain STP expects about that many too many of these.
    if not table.loc[three, "z"] < -THRESHOLD:
        lacks.append(f"{three} is not underrepresented")
    elif 1 - (table.loc[three, "observed"] + margin) / table.loc[three, "mean"] < _RATIO * (1 - row["fold_change"]):
        lacks.append(f"{three} is thinned less than half as much as {one}, as with more than two camps")
    word, others = "weak" if lacks else "strong", "; ".join(effect(table, name) for name in (three, *balanced))
    why_not = f" It is not strong, since {' and '.join(lacks)}." * bool(lacks)
    return Verdict(word, f"{word} balance, as {found}; {others}.{why_not}")


def _undetermined(why: str) -> Verdict:
    return Verdict("undetermined", f"undetermined, as {why}.")


def _could_show(row: pd.Series, samples: pd.Series, level: float) -> bool:
    """Whether the lowest possible count would be significant. That is 0, or a floor on which the samples pile up."""
    piled = (samples == samples.min()).sum() > max(2, LEVEL * len(samples))
    gap = row["mean"] - (min(samples.min(), row["observed"]) if piled else 0)
    as_far = ((samples - row["mean"]).abs() >= gap * (1 - 1e-9)).sum()
    return bool(gap > THRESHOLD * row["std"] and (as_far + 1) / (len(samples) + 1) <= level)


def effect(table: pd.DataFrame, name: str) -> str:
    """Say how far a class is from chance, in size and in z."""
    observed, mean, z, fold = (table.loc[name, column] for column in ("observed", "mean", "z", "fold_change"))
    if np.isnan(z):
        return f"{name} can't vary"
    if observed == 0 or mean == 0:
        return f"{name} occurs {observed:,} times where chance gives {number(float(f'{mean:.3g}'))} (z = {z:+.2f})"
    percent = f"{abs(fold - 1):.0%}" if 0.0095 <= abs(fold - 1) < 0.995 else f"{abs(fold - 1):.2%}"
    size = (
        f"{fold:,.1f} times as common as" if fold >= 1.995 else f"{percent} {'rarer' if fold < 1 else 'commoner'} than"
    )
    return f"{name} is {size} by chance (z = {z:+.2f})"
