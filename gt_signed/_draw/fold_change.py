"""Bars of log2 fold change, with z."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .glyphs import label_patterns
from .style import INK, NO_TEST, Axes, axes, literal, pyplot, z_text

_BARS = [
    ("#3d3d3d", ""),
    ("#e6ab02", ""),
    ("#ffffff", "/////"),
    ("#66c2a5", "....."),
    ("#c2a5cf", "xxxxx"),
    ("#ffffff", ""),
]
_SHADE, _FADED = "#ececec", 0.22


def draw_fold_changes(
    tables: dict[str, pd.DataFrame], describing: list[str], glyph: Callable[[str], Any], given: "Axes | None"
) -> Axes:
    """Draw tables whose column `marked` says which rows stand out from chance. Those in `describing` are no tests."""
    first = next(iter(tables.values()))
    names = list(first.index)
    ax = axes(given, max(6.0, 1.2 + len(names) * max(0.34, 0.13 * len(tables))), 5.1)
    with np.errstate(divide="ignore"):
        changes = {null: np.log2(table["fold_change"].to_numpy()) for null, table in tables.items()}
    marked = {null: table["marked"].to_numpy() for null, table in tables.items()}
    for null, change in changes.items():
        change[np.isinf(change) & ~marked[null]] = np.nan  # A zero count within chance gets no bar.
    values = np.concatenate(list(changes.values()))
    low, high = values[np.isfinite(values)].min(initial=-0.1), values[np.isfinite(values)].max(initial=0.1)
    width = 0.8 / len(tables)
    # A count or a mean of zero has no logarithm. Its bar runs past all others and ends in an arrowhead.
    beyond = 1.1 * max(-low, high, 1)
    low, high = -beyond if np.isneginf(values).any() else low, beyond if np.isposinf(values).any() else high
    span = high - low

    handles = []
    for k, (null, change) in enumerate(changes.items()):
        x, height = np.arange(len(names)) - 0.4 + (k + 0.5) * width, np.clip(np.nan_to_num(change), low, high)
        colour, hatch = _BARS[(len(tables) - 1 - k) % len(_BARS)]
        look = {"facecolor": colour, "hatch": hatch, "edgecolor": INK, "linewidth": 0.5}
        handles.append(pyplot().Rectangle((0, 0), 1, 1, **look))
        for bar in np.array(ax.bar(x, height, width, **look).patches)[~marked[null]]:
            bar.set_alpha(_FADED)
        for endless, marker in ((np.isneginf(change), 11), (np.isposinf(change), 10)):
            ax.plot(x[endless], height[endless], linestyle="none", marker=marker, color=INK, markersize=5)
        for at, top, z, stands_out in zip(x, height, tables[null]["z"], marked[null], strict=True):
            side = {"xytext": (0, -6), "va": "top"} if top < 0 else {"xytext": (0, 6), "va": "bottom"}
            style = {"ha": "center", "rotation": 90, "size": 7, "color": "black" if stands_out else "grey"}
            ax.annotate(z_text(z) or "no z", (at, top), textcoords="offset points", **style, **side)
    shades = [
        ax.axvspan(x - 0.5, x + 0.5, color=_SHADE, linewidth=0, zorder=0) for x in np.flatnonzero(~first["balanced"])
    ]

    ax.axhline(0, color=INK, linewidth=0.8)
    ax.set(xlim=(-0.5, len(names) - 0.5), ylim=(low - 0.2 * span, high + 0.2 * span))
    ax.set_ylabel("log2 fold change\n(numbers are z" + "; arrows are infinite" * bool(np.isinf(values).any()) + ")")
    ax.spines[["top", "right"]].set_visible(False)
    label_patterns(ax, names, glyph)
    captions = ["Solid bars have an adjusted p of 0.05 or less; faded ones are within chance."] * (
        len(describing) < len(tables)
    )
    captions += [f"Under {' and '.join(describing)}, bars are solid beyond |z| = 2.\nIts {NO_TEST}"] * bool(describing)
    ax.set_xlabel(literal("\n".join(captions)), size=8)
    labels = [f" {literal(null)}" for null in tables] + ["unbalanced"] * bool(shades)
    ax.legend(
        handles + shades[:1],
        labels,
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncol=min(len(labels), max(3, len(names) // 4)),
        frameon=False,
        fontsize=9,
    )
    return ax
