"""The observed network among its samples, by the two statistics of the test of balance."""

import numpy as np
import pandas as pd

from .style import INK, Axes, axes

_SAMPLE_COLOUR = "#8c8c8c"
_LEAST_REACH = 4.0  # In deviations. The axes show at least this much, so that chance always looks alike.


def draw_balance(samples_z: pd.DataFrame, observed_z: pd.Series, outcome: str, given: Axes | None) -> Axes:
    """Draw a point for each sample, with triangles across and squares up. A z that is NaN can't vary."""
    ax = axes(given, 5.5, 4.4)
    samples = samples_z.fillna(0).to_numpy()
    # If all samples are equal and the observed sum differs, its z is infinite. It is then drawn at the edge.
    x, y = np.nan_to_num(observed_z.to_numpy(), posinf=_LEAST_REACH, neginf=-_LEAST_REACH)

    ax.axhline(0, color=_SAMPLE_COLOUR, linewidth=0.5)
    ax.axvline(0, color=_SAMPLE_COLOUR, linewidth=0.5)
    ax.scatter(samples[:, 0], samples[:, 1], s=9, color=_SAMPLE_COLOUR, alpha=0.5, linewidths=0, label="shuffles")
    ax.scatter([x], [y], s=170, marker="*", color=INK, label=f"observed: {outcome}")
    ax.update_datalim([(-_LEAST_REACH, -_LEAST_REACH), (_LEAST_REACH, _LEAST_REACH)])
    ax.margins(0.08)

    ax.set_xlabel(_axis_label("triangles", observed_z["triangles"]))
    ax.set_ylabel(_axis_label("squares", observed_z["squares"]))
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False, fontsize=9, handletextpad=0.2)
    return ax


def _axis_label(shape: str, z: float) -> str:
    return f"{shape} (none can vary)" if np.isnan(z) else f"agreement around {shape} (z)"
