"""The course of balance over waves."""

import numpy as np
import pandas as pd

from .._numerics.arrays import Array
from .ratio_axis import RatioAxis
from .style import CHANCE, INK, NEGATIVE, Axes, literal, pyplot

_MOST_LABELS = 12


def draw_course(table: pd.DataFrame, what: str) -> Axes:
    """Draw how often `what` occurs against chance, and below that the share of negative ties.

    `table` has a row for each wave, in the order of time. Its columns are the ratios ``observed``, ``low`` and ``high``
    as in `draw_effects`, whether balance is ``shown``, and the ``negative_share``.
    """
    _, (ax, below) = pyplot().subplots(2, figsize=(6.2, 4.6), sharex=True, height_ratios=[3, 1], layout="constrained")
    x = np.arange(len(table))
    _draw_ratios(ax, x, table)
    ax.set_title(f"How often {what}", size=11, loc="left", pad=24)

    below.plot(x, 100 * table["negative_share"].to_numpy(), color=NEGATIVE, linestyle="--", marker=".")
    below.set_ylabel("negative\nties (%)")
    below.set_ylim(0, max(1, 125 * table["negative_share"].max()))
    step = max(1, int(np.ceil(len(table) / _MOST_LABELS)))
    below.set_xticks(x[::step], [literal(label) for label in table.index[::step]], rotation=30, ha="right")
    for each in (ax, below):
        each.spines[["top", "right"]].set_visible(False)
    return ax


def _draw_ratios(ax: Axes, x: Array, table: pd.DataFrame) -> None:
    axis = RatioAxis.holding(table[["observed", "low", "high"]].to_numpy())
    low = axis.place(table["low"].to_numpy())
    high = axis.place(table["high"].to_numpy())
    observed = axis.place(table["observed"].to_numpy())
    shown = table["shown"].to_numpy()

    ax.axhline(0, color=INK, linewidth=0.6)
    has_band = ~np.isnan(high - low)
    look = {"color": CHANCE, "edgecolor": CHANCE, "linewidth": 2}
    bands = ax.bar(x[has_band], (high - low)[has_band], 0.5, low[has_band], **look)
    ax.plot(x, observed, color=INK, linewidth=0.8)
    (filled,) = ax.plot(x[shown], observed[shown], "o", color=INK)
    (hollow,) = ax.plot(x[~shown], observed[~shown], "o", color=INK, markerfacecolor="white")
    ax.set_yticks(*axis.ticks(" "), size=9)
    ax.set_ylim(axis.limits)
    labels = ["balance is shown", "not shown", "95% of the shuffles"]
    options = {"frameon": False, "fontsize": 9, "borderaxespad": 0, "columnspacing": 1, "handletextpad": 0.4}
    ax.legend([filled, hollow, bands], labels, loc="lower left", bbox_to_anchor=(0, 1), ncol=3, **options)
