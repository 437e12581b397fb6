"""How often each kind of short cycle occurs, against chance."""

import numpy as np
import pandas as pd

from .glyphs import glyph
from .ratio_axis import RatioAxis
from .style import CHANCE, INK, LINES, Axes, axes, pyplot

_GLYPH_SIZE = 22  # In points.
_GAP = 7


def draw_effects(table: pd.DataFrame) -> Axes:
    """Draw a row for each pattern of the table's index, with a band for chance and a dot for what was observed.

    The columns are ``words``, which labels the row, and three ratios to the mean count by chance: ``observed``, and the
    ends ``low`` and ``high`` of the band. A pattern that neither occurs nor could occur has NaN.
    """
    ax = axes(None, 6.6, 1.5 + 0.55 * len(table))
    rows = np.arange(len(table))
    axis = RatioAxis.holding(table[["observed", "low", "high"]].to_numpy())
    low = axis.place(table["low"].to_numpy())
    high = axis.place(table["high"].to_numpy())
    observed = axis.place(table["observed"].to_numpy())

    ax.axvline(0, color=INK, linewidth=0.6)
    has_band = ~np.isnan(high - low)
    # The edge keeps a band visible where the shuffles hardly differ.
    look = {"color": CHANCE, "edgecolor": CHANCE, "linewidth": 2}
    bands = ax.barh(rows[has_band], (high - low)[has_band], 0.5, low[has_band], **look)
    (dots,) = ax.plot(observed, rows, "o", color=INK, markersize=8)
    for row in rows[np.isnan(observed)]:
        ax.annotate("can't occur here", (0, row), (6, 0), textcoords="offset points", va="center", color="grey")

    ax.set_xticks(*axis.ticks("\n"), size=9)
    ax.set(xlim=axis.limits, ylim=(len(table) - 0.5, -0.5))
    _label_rows(ax, table)
    ax.spines[["top", "right", "left"]].set_visible(False)
    keys = [dots, bands, pyplot().Line2D([], [], **LINES["+"]), pyplot().Line2D([], [], **LINES["-"])]
    labels = ["this network", "95% of the shuffles", "friends", "enemies"]
    ax.legend(keys, labels, loc="lower right", bbox_to_anchor=(1, 1), ncol=2, frameon=False, fontsize=9)
    return ax


def _label_rows(ax: Axes, table: pd.DataFrame) -> None:
    """Put each pattern's glyph left of the axes, and its words left of that."""
    from matplotlib.offsetbox import AnnotationBbox

    ax.set_yticks(range(len(table)), table["words"], size=10)
    ax.tick_params(axis="y", length=0, pad=_GLYPH_SIZE + 2 * _GAP)
    for row, name in enumerate(table.index):
        box = AnnotationBbox(
            glyph(name, _GLYPH_SIZE),
            (0, row),
            xycoords=("axes fraction", "data"),
            xybox=(-_GAP - _GLYPH_SIZE / 2, 0),
            boxcoords="offset points",
            frameon=False,
            pad=0,
            annotation_clip=False,
        )
        box.set_in_layout(False)  # The padding of the words has already made room for it.
        ax.add_artist(box)
