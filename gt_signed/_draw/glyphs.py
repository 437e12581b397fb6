"""Small drawings of the patterns."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._graphlets import catalogue
from .style import INK, LINES

_CORNERS = {3: np.array([(0, 0.05), (0.5, 0.92), (1, 0.05)]), 4: np.array([(0, 0), (0, 1), (1, 1), (1, 0)])}
_SIZE = 16  # Points.


def glyph(name: str, size: float = _SIZE) -> Any:
    from matplotlib.lines import Line2D
    from matplotlib.offsetbox import DrawingArea

    pattern = catalogue.parse(name)
    corners, area, scale = size * _CORNERS[pattern.size], DrawingArea(size, size), (size / _SIZE) ** 0.5
    for edge, sign in zip(pattern.edges, pattern.signs, strict=True):
        area.add_artist(Line2D(*corners[list(edge)].T, linewidth=1.3 * scale, **LINES[sign]))
    area.add_artist(Line2D(*corners.T, linestyle="none", marker="o", markersize=2.4 * scale, color=INK))
    return area


def label_patterns(ax: Any, names: list[str], glyph: Callable[[str], Any]) -> None:
    """Put each pattern's drawing under the x axis, and its name under that."""
    from matplotlib.offsetbox import AnnotationBbox

    ax.set_xticks(range(len(names)), names, rotation=90, family="monospace", size=8)
    ax.tick_params(axis="x", length=0, pad=_SIZE + 12)
    for x, name in enumerate(names):
        place = {"xycoords": ("data", "axes fraction"), "xybox": (0, -6 - _SIZE / 2), "boxcoords": "offset points"}
        box = AnnotationBbox(glyph(name), (x, 0), frameon=False, pad=0, annotation_clip=False, **place)
        ax.add_artist(box).set_in_layout(False)
