"""Directed triads: each drawn with arrows, and all of them in one chart of z."""

from typing import Any

import numpy as np
import pandas as pd

from .._graphlets.triads.catalogue import ARCS, parse_triad
from .style import INK, LINES, NO_TEST, Axes, add_colour_bar, axes, literal, pyplot, z_colours, z_text

_CORNERS = np.array([(0, 0.06), (0.5, 0.93), (1, 0.06)])  # a, b and c.
_COLUMNS = 16
_CELL = 0.7  # Inches.


def triad_glyph(name: str, size: float = 18) -> Any:
    from matplotlib.lines import Line2D
    from matplotlib.offsetbox import DrawingArea
    from matplotlib.patches import Polygon

    code, corners, area = parse_triad(name), size * _CORNERS, DrawingArea(size, size)
    for k, (a, b) in enumerate(ARCS):
        if code[k] != "0":
            along = corners[b] - corners[a]
            across = np.array([along[1], -along[0]])
            start = corners[a] + 0.07 * across * (code[k ^ 1] != "0")  # The arcs of a mutual pair run side by side.
            head = start + [[0.88], [0.64], [0.64]] * along + [[0], [0.085], [-0.085]] * across
            area.add_artist(Line2D(*(start + [[0.12], [0.66]] * along).T, linewidth=size / 24, **LINES[code[k]]))
            area.add_artist(Polygon(head, color=LINES[code[k]]["color"], linewidth=0))
    area.add_artist(Line2D(*corners.T, linestyle="none", marker="o", markersize=size / 9, color=INK))
    return area


def draw_triads(table: pd.DataFrame, null: str, describes: bool, given: "Axes | None") -> Axes:
    """Lay the classes out by type. The band under a class is coloured by z if the column `marked` says so."""
    from matplotlib.offsetbox import AnnotationBbox

    places, titles, row, column = [], [], 0, 0
    for kind, rows in table.groupby("shape", sort=False):
        if column + len(rows) > _COLUMNS and column:
            row, column = row + 1, 0
        titles.append((column, row, kind))
        places += [((column + k) % _COLUMNS, row + (column + k) // _COLUMNS) for k in range(len(rows))]
        row, column = places[-1][1], places[-1][0] + 2
    ax, scale = axes(given, _CELL * _COLUMNS + 1, 1.3 * _CELL * (row + 1) + 0.6), z_colours(table["z"].to_numpy())
    for x, y, kind in titles:
        ax.text(x - 0.45, y - 0.4, kind, weight="bold", size=9, va="center")
    for (x, y), name, z, marked in zip(places, table.index, table["z"], table["marked"], strict=True):
        shown = float(np.clip(np.nan_to_num(z), scale.norm.vmin, scale.norm.vmax))
        dark = marked and abs(float(scale.norm(shown)) - 0.5) > 0.3
        look = {"facecolor": scale.to_rgba(shown) if marked else "white", "edgecolor": INK if marked else "#d0d0d0"}
        ax.add_patch(pyplot().Rectangle((x - 0.45, y + 0.27), 0.9, 0.2, linewidth=0.5, **look))
        ax.add_artist(AnnotationBbox(triad_glyph(name, 30), (x, y - 0.1), frameon=False, pad=0)).set_in_layout(False)
        ax.text(x, y + 0.21, name[-6:], ha="center", va="center", size=6, family="monospace", color="grey")
        colour = "white" if dark else "black" if marked else "grey"
        ax.text(x, y + 0.38, z_text(z) or "no z", ha="center", va="center", size=8, color=colour)
    ax.set(xlim=(-0.55, _COLUMNS - 0.45), ylim=(row + 0.55, -0.55), xticks=[], yticks=[], frame_on=False)
    rule = f"beyond |z| = 2. Its {NO_TEST}" if describes else "where the adjusted p is 0.05 or less."
    ax.set_xlabel(
        literal(f"Blue arcs are positive, and red dashed ones negative. z under {null} is coloured {rule}"), size=9
    )
    add_colour_bar(ax, scale, "z: rarer (below 0) or commoner than by chance", fraction=0.025, pad=0.01)
    return ax
