"""The heat map of z across networks and nulls."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._graphlets import catalogue
from .._nulls.choose import caution
from .glyphs import glyph, label_patterns
from .style import NO_TEST, Axes, add_colour_bar, axes, literal, z_cells


def plot_overview(results: Mapping[str, Any], *, patterns: Any = None, ax: "Axes | None" = None) -> Axes:
    """Draw z for every network, null and pattern, with the balanced classes first and undetermined cells hatched.

    Parameters
    ----------
    results
        A `Comparison` or a `Significance` for each network's name.
    patterns
        As in `Significance.plot`.
    ax
        The axes to draw on, which are returned. By default those of a new figure.

    Examples
    --------
    >>> ax = gs.plot_overview({"EC": gs.significance(gs.edge_copying(300, rng=0), rng=0)})
    """
    if not isinstance(results, Mapping) or not results or not all(hasattr(r, "verdict") for r in results.values()):
        raise TypeError("plot_overview takes a mapping from names to results, as in {'my network': compare(g)}.")
    rows = [
        (network, null, part)
        for network, result in results.items()
        for null, part in (result.results if hasattr(result, "results") else {result.settings["null"]: result}).items()
    ]
    chosen = catalogue.select(max((part.table.index for _, _, part in rows), key=len), patterns)
    balanced = [name for name in chosen if catalogue.parse(name).balanced]
    names = balanced + [name for name in chosen if name not in balanced]
    drawn = axes(ax, 3.6 + 0.36 * len(names), 2.5 + 0.26 * len(rows))
    scale = z_cells(drawn, np.array([part.table["z"].reindex(names) for _, _, part in rows]), 6.5, aspect="auto")
    add_colour_bar(drawn, scale, "z", fraction=0.03, pad=0.01, aspect=max(8, 1.5 * len(rows)))

    drawn.set_yticks(range(len(rows)), [literal(f"{network}: {null}") for network, null, _ in rows], size=8)
    for row in range(1, len(rows)):
        if rows[row][0] != rows[row - 1][0]:
            drawn.axhline(row - 0.5, color="black", linewidth=1)
    drawn.axvline(len(balanced) - 0.5, color="black", linewidth=2)
    for title, first, last in (("balanced", 0, len(balanced)), ("unbalanced", len(balanced), len(names))):
        if last > first:
            place = {"xycoords": ("data", "axes fraction"), "xytext": (0, 4), "textcoords": "offset points"}
            drawn.annotate(title, ((first + last - 1) / 2, 1), ha="center", **place)
    label_patterns(drawn, names, glyph)
    describing = dict.fromkeys(null for _, null, part in rows if caution(part.settings["null"]))
    caption = "Hatched: no z." + f" Under {' and '.join(describing)}, {NO_TEST}" * bool(describing)
    drawn.set_xlabel(literal(caption), size=8)
    return drawn
