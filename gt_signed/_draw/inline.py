"""Patterns as small SVG drawings, which a page puts beside their names. These need no matplotlib."""

import numpy as np

from .._graphlets import catalogue
from .._graphlets.triads.catalogue import ARCS, parse_triad
from .._numerics.arrays import Array
from .glyphs import CORNERS
from .style import INK, NEGATIVE, POSITIVE
from .triads import NO_ARC, arrow_points

_SIDE = 20  # Of the square that holds the vertices, in the drawing's own units.
_MARGIN = 3
_COLOURS = {"+": POSITIVE, "-": NEGATIVE}
_DASHES = {"+": "none", "-": "2.6 1.6"}


def pattern_svg(name: str) -> str:
    """Draw an undirected pattern or a directed triad. Screen readers skip it, since its name stands beside it."""
    shape = name.partition(":")[0]
    elements = _undirected(name) if shape in catalogue.SHAPES else _triad(name)
    box = f"{-_MARGIN} {-_MARGIN} {_SIDE + 2 * _MARGIN} {_SIDE + 2 * _MARGIN}"
    return f'<svg class="pattern" viewBox="{box}" aria-hidden="true">{"".join(elements)}</svg>'


def _undirected(name: str) -> list[str]:
    pattern = catalogue.parse(name)
    corners = CORNERS[pattern.size]
    lines = [_line(corners[list(edge)], sign) for edge, sign in zip(pattern.edges, pattern.signs, strict=True)]
    return [*lines, *_dots(corners)]


def _triad(name: str) -> list[str]:
    sign_of_arc = dict(zip(ARCS, parse_triad(name), strict=True))
    corners = CORNERS[3]
    elements = []
    for (source, target), sign in sign_of_arc.items():
        if sign != NO_ARC:
            is_mutual = sign_of_arc[target, source] != NO_ARC
            shaft, head = arrow_points(corners[source], corners[target], is_mutual)
            elements.append(_line(shaft, sign, width=1.1))
            elements.append(f'<polygon points="{_points(head)}" fill="{_COLOURS[sign]}"/>')
    return [*elements, *_dots(corners)]


def _line(ends: Array, sign: str, width: float = 1.7) -> str:
    look = f'stroke="{_COLOURS[sign]}" stroke-width="{width}" stroke-dasharray="{_DASHES[sign]}"'
    return f'<polyline points="{_points(ends)}" {look}/>'


def _dots(corners: Array) -> list[str]:
    return [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="1.8" fill="{INK}"/>' for x, y in _in_units(corners)]


def _points(points: Array) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in _in_units(points))


def _in_units(points: Array) -> Array:
    """Scale points of the unit square. In SVG, y runs downwards."""
    return _SIDE * np.column_stack([points[:, 0], 1 - points[:, 1]])
