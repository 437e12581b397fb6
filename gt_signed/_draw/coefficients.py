"""Balance coefficients with their intervals: a row for each network, or their course over waves.

A table has the columns ``coefficient``, ``low``, ``high`` and ``negative_share``, and any of them may be NaN.
"""

import math

import numpy as np
import pandas as pd

from .._base.text import shortened
from .._numerics.arrays import Array
from .style import INK, NEGATIVE, Axes, axes, literal, pyplot

_MOST_FULL_ROWS = 60  # More rows share that height, and not all are named.
_MOST_WAVE_LABELS = 12
_LONGEST_NAME = 40


def draw_forest(table: pd.DataFrame, basis: str, ax: Axes | None = None) -> Axes:
    """Draw a dot and a line for each row, with any share of negative ties in the right margin."""
    n_rows = len(table)
    ax = axes(ax, 6.4, 1.4 + 0.28 * min(n_rows, _MOST_FULL_ROWS))
    rows = np.arange(n_rows)
    has_interval = table["low"].notna().to_numpy()
    values = table["coefficient"].to_numpy()

    ax.axvline(0, color=INK, linewidth=0.6)
    ax.hlines(rows[has_interval], table["low"][has_interval], table["high"][has_interval], color=INK)
    size = 6 if n_rows <= _MOST_FULL_ROWS else 2
    ax.plot(values[has_interval], rows[has_interval], "o", color=INK, markersize=size, clip_on=False)
    ax.plot(values[~has_interval], rows[~has_interval], "o", color=INK, markersize=size, markerfacecolor="white")
    ax.set(xlim=_limits(table), ylim=(n_rows - 0.5, -0.5))
    ax.set_xlabel(f"Balance coefficient on {basis}, with its 95% interval\n{_key(table)}", size=9)

    named = rows[:: math.ceil(n_rows / _MOST_FULL_ROWS)]
    ax.set_yticks(named, [literal(shortened(str(name), _LONGEST_NAME)) for name in table.index[named]], size=9)
    if "negative_share" in table:
        _write_shares(ax, named, table["negative_share"].iloc[named])
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _write_shares(ax: Axes, rows: Array, shares: pd.Series) -> None:
    margin = ax.secondary_yaxis("right")
    margin.set_yticks(rows, ["" if math.isnan(share) else f"{share:.0%}" for share in shares], size=9, color=NEGATIVE)
    margin.tick_params(length=0)
    margin.spines["right"].set_visible(False)
    margin.set_ylabel("share of negative ties" if len(rows) > 3 else "negative ties", size=9, color=NEGATIVE)


def draw_course(table: pd.DataFrame, basis: str) -> Axes:
    """Draw the rows as waves in the order of time, and below them their shares of negative ties."""
    _, (ax, below) = pyplot().subplots(2, figsize=(6.2, 4.6), sharex=True, height_ratios=[3, 1], layout="constrained")
    x = np.arange(len(table))
    has_interval = table["low"].notna().to_numpy()
    values = table["coefficient"].to_numpy()

    ax.axhline(0, color=INK, linewidth=0.6)
    ax.vlines(x[has_interval], table["low"][has_interval], table["high"][has_interval], color=INK)
    ax.plot(x, values, color=INK, linewidth=0.6, linestyle=":")
    ax.plot(x[has_interval], values[has_interval], "o", color=INK)
    ax.plot(x[~has_interval], values[~has_interval], "o", color=INK, markerfacecolor="white")
    ax.set(ylim=_limits(table))
    ax.set_title(f"Balance coefficient on {basis}, with its 95% interval\n{_key(table)}", size=10, loc="left")

    below.plot(x, 100 * table["negative_share"].to_numpy(), color=NEGATIVE, linestyle="--", marker=".")
    below.set_ylabel("negative\nties (%)")
    below.set_ylim(0, max(1, 125 * table["negative_share"].max()))
    step = math.ceil(len(table) / _MOST_WAVE_LABELS)
    below.set_xticks(x[::step], [literal(label) for label in table.index[::step]], rotation=30, ha="right")
    for each in (ax, below):
        each.spines[["top", "right"]].set_visible(False)
    return ax


def _limits(table: pd.DataFrame) -> tuple[float, float]:
    """The axis always shows both ends of the scale, so that a small difference looks small."""
    lowest = np.nanmin([0, *table["coefficient"], *table["low"]])
    return float(lowest) - 0.05, 1.03


def _key(table: pd.DataFrame) -> str:
    key = "0 is chance, and 1 is perfect balance."
    if (table["coefficient"].notna() & table["low"].isna()).any():
        key += " A hollow dot has no interval."
    return key
