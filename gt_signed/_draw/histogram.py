"""A statistic's null distribution."""

import numpy as np
import pandas as pd

from .._numerics.arrays import Array
from .style import INK, NO_TEST, Axes, axes, literal, z_text

_N_BINS = 30
_ROUNDING = 1e-9  # Values that agree to this relative precision differ only by rounding.


def draw_histogram(samples: pd.Series, figures: pd.Series, null: str, given: Axes | None) -> Axes:
    """Draw a statistic's values in the null samples, with a line at its observed value.

    `figures` holds ``observed`` and ``z``. It holds ``p_value`` only if the null model is a test.
    """
    is_test = "p_value" in figures
    values = samples[np.isfinite(samples)].to_numpy()
    ax = axes(given, 5.5, 3.4)
    ax.hist(
        values,
        _bin_edges(values),
        color="#b5b5b5",
        edgecolor="white",
        linewidth=0.4,
        label=f"samples of {literal(null)}",
    )

    if np.isfinite(figures["observed"]):
        line_label = f"observed: z = {z_text(figures['z']) or 'none'}"
        if is_test:
            line_label += f", p = {figures['p_value']:.2g}"
        ax.axvline(figures["observed"], color=INK, linewidth=2, label=line_label)

    x_label = literal(samples.name)
    if not is_test:
        x_label += f"\nUnder {null}, {NO_TEST}"
    ax.set(xlabel=x_label, ylabel="samples")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncol=2, frameon=False, fontsize=9)
    return ax


def _bin_edges(values: Array) -> Array:
    if len(values) == 0:
        return np.histogram_bin_edges(values, _N_BINS)
    spread = np.ptp(values)
    step = _step_between(values)
    if step is not None:
        # Each bin must take equally many possible values, or some bars would be taller for no reason.
        width = step * (round(spread / step) // _N_BINS + 1)
        return np.arange(values.min() - step / 2, values.max() + width, width)
    if spread < _ROUNDING * abs(values[0]):
        # The statistic is constant, so it gets a single narrow bin.
        return values[0] + abs(values[0]) * np.array([-0.01, 0.01])
    return np.histogram_bin_edges(values, _N_BINS)


def _step_between(values: Array) -> float | None:
    """Return the step of the grid on which the values lie, as counts and their shares do, or else None."""
    if (values == np.round(values)).all():
        return 1
    gaps = np.diff(np.sort(values))
    gaps = gaps[gaps > _ROUNDING * np.abs(values).max()]
    if len(gaps) == 0:
        return None
    steps = gaps / gaps.min()
    return float(gaps.min()) if np.allclose(steps, np.round(steps), rtol=0, atol=1e-4) else None
