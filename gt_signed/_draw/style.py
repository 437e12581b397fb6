"""What all figures share.

Blue and solid is positive, red and dashed is negative. Nothing else is blue or red, and nothing depends on colour.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.edges import Array
from .._core.options import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes as Axes
else:
    Axes = Any

POSITIVE, NEGATIVE, INK = "#2166ac", "#d6202b", "#303030"
LINES: dict[str, dict[str, Any]] = {
    "+": {"color": POSITIVE, "linestyle": "-"},
    "-": {"color": NEGATIVE, "linestyle": (0, (1.6, 1.0))},
}
DIVERGING = "PuOr_r"
NO_TEST = "z describes and does not test; the exact test is exact_stp."


def pyplot() -> Any:
    return optional("matplotlib.pyplot", "plot", "Drawing figures")


def axes(ax: "Axes | None", width: float, height: float) -> Any:
    return pyplot().subplots(figsize=(width, height), layout="constrained")[1] if ax is None else ax


def literal(text: Any) -> str:
    """Keep matplotlib from reading a user's text as a formula."""
    return str(text).replace("$", r"\$")


def z_text(z: float) -> str:
    if np.isnan(z):
        return ""
    sign, size = "\N{MINUS SIGN}" if z < 0 else "+", abs(z)
    if np.isinf(z):
        return f"{sign}\N{INFINITY}"
    if size >= 1e6:
        return f"{sign}{size:.0e}"
    if size >= 9999.5:
        return f"{sign}{size / 1000:.0f}k"
    return f"{sign}{size:.1f}" if size < 9.95 else f"{sign}{size:.0f}"


def z_colours(values: Array) -> Any:
    """Return a colour scale for z: linear up to 2, logarithmic beyond, and even on both sides."""
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import SymLogNorm

    limit = max(4.0, float(np.abs(values[np.isfinite(values)]).max(initial=0)))
    return ScalarMappable(SymLogNorm(2, linscale=0.3, vmin=-limit, vmax=limit, clip=True), DIVERGING)


def add_colour_bar(ax: Any, scale: Any, label: str, **options: Any) -> None:
    limit = scale.norm.vmax
    steps = [step for step in ((2, 4, 10) if limit < 20 else (2, 10, 100, 1000)) if step <= limit]
    ticks = [-step for step in reversed(steps)] + [0] + steps
    bar = ax.figure.colorbar(scale, ax=ax, ticks=ticks, format="%g", label=literal(label), **options)
    bar.minorticks_off()


def z_cells(ax: Any, z: Array, size: float, **options: Any) -> Any:
    """Draw a heat map with each z written in its cell and NaN hatched, and return the colour scale."""
    scale = z_colours(z)
    shown = np.ma.masked_invalid(np.clip(z, scale.norm.vmin, scale.norm.vmax))
    ax.imshow(shown, cmap=scale.cmap, norm=scale.norm, interpolation="nearest", **options)
    ax.patch.set(facecolor="#dcdcdc", hatch="////", edgecolor="white", linewidth=0)  # It shows where z is masked.
    for row, column in zip(*np.nonzero(~np.isnan(z)), strict=True) if size else ():
        dark = abs(float(scale.norm(shown[row, column])) - 0.5) > 0.3
        ax.text(
            column, row, z_text(z[row, column]), ha="center", va="center", size=size, color="white" if dark else "black"
        )
    return scale
