"""A statistic's null distribution."""

import numpy as np
import pandas as pd

from .style import INK, NO_TEST, Axes, axes, literal, z_text


def draw_histogram(samples: pd.Series, figures: pd.Series, null: str, given: "Axes | None") -> Axes:
    ax, values = axes(given, 5.5, 3.4), samples[np.isfinite(samples)].to_numpy()
    spread = np.ptp(values) if len(values) else 0
    if len(values) and (values == np.round(values)).all():  # Each bin takes equally many whole numbers.
        step = spread // 30 + 1
        bins = np.arange(values.min() - 0.5, values.max() + step, step)
    elif len(values) and spread < 1e-9 * abs(values[0]):
        bins = values[0] + abs(values[0]) * np.array([-0.01, 0.01])
    else:
        bins = np.histogram_bin_edges(values, 30)
    ax.hist(values, bins, color="#b5b5b5", edgecolor="white", linewidth=0.4, label=f"samples of {literal(null)}")
    if np.isfinite(figures["observed"]):
        summary = f"z = {z_text(figures['z']) or 'none'}"
        summary += f", p = {figures['p_value']:.2g}" if "p_value" in figures else ""
        ax.axvline(figures["observed"], color=INK, linewidth=2, label=f"observed: {summary}")
    ax.set(xlabel=literal(samples.name) + f"\nUnder {null}, {NO_TEST}" * ("p_value" not in figures), ylabel="samples")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False, fontsize=9)
    return ax
