"""How often each kind of pair is closed by a positive tie, against chance."""

import numpy as np
import pandas as pd

from .style import CHANCE, INK, NO_TEST, Axes, axes


def draw_closure(table: pd.DataFrame, samples: pd.DataFrame, is_test: bool, given: Axes | None) -> Axes:
    """Draw a row for each case, with a band for the middle 95% of the samples and a dot for the observed share."""
    ax = axes(given, 6.4, 3.4)
    rows = np.arange(len(table))
    low = 100 * samples.quantile(0.025)
    high = 100 * samples.quantile(0.975)
    # The edge keeps a band visible where the samples hardly differ.
    look = {"color": CHANCE, "edgecolor": CHANCE, "linewidth": 1.5}
    ax.barh(rows, (high - low).fillna(0), 0.5, low.fillna(-100), label="95% of the shuffles", **look)
    ax.plot(100 * table["observed"], rows, "o", color=INK, markersize=6, label="observed", clip_on=False)

    labels = [f"{case}\n{closed:,} closed" for case, closed in table["closed"].items()]
    ax.set_yticks(rows, labels)
    ax.set(xlim=(0, 100), ylim=(len(table) - 0.5, -0.5))
    caption = "closed by a positive tie (%)"
    ax.set_xlabel(caption if is_test else f"{caption}\nHere {NO_TEST}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False, fontsize=9)
    return ax
