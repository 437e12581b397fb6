"""The course of balance over waves."""

import numpy as np
import pandas as pd

from .style import INK, NEGATIVE, Axes, literal, pyplot

_CHANCE_COLOUR = "#e4e4e4"
_CHANCE_Z = 2
_MOST_LABELS = 12


def draw_course(table: pd.DataFrame) -> Axes:
    """Draw z above, and the share of negative ties below. `table` has a row for each wave, in the order of time.

    Its columns are ``triangles`` and ``squares``, which hold z, and ``shown`` and ``negative_share``.
    """
    _, (ax, below) = pyplot().subplots(2, figsize=(6.4, 4.6), sharex=True, height_ratios=[3, 1], layout="constrained")
    x = np.arange(len(table))
    shown = table["shown"].to_numpy()
    ax.axhspan(-_CHANCE_Z, _CHANCE_Z, color=_CHANCE_COLOUR, label="chance")
    for shape, marker, colour in (("triangles", "^", INK), ("squares", "s", "#b07d00")):
        z = table[shape].to_numpy()
        ax.plot(x, z, marker=marker, color=colour, markerfacecolor="white", linewidth=1, label=shape)
        ax.plot(x[shown], z[shown], marker=marker, color=colour, linestyle="none")
    ax.set_ylabel("agreement around cycles (z)")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=3, frameon=False, fontsize=9)

    below.plot(x, 100 * table["negative_share"].to_numpy(), color=NEGATIVE, linestyle="--", marker=".")
    below.set_ylabel("negative\nties (%)")
    below.set_ylim(0, max(1, 125 * table["negative_share"].max()))
    step = max(1, int(np.ceil(len(table) / _MOST_LABELS)))
    below.set_xticks(x[::step], [literal(label) for label in table.index[::step]], rotation=30, ha="right")
    below.set_xlabel("Filled markers are the waves in which balance is shown.", size=8)
    for each in (ax, below):
        each.spines[["top", "right"]].set_visible(False)
    return ax
