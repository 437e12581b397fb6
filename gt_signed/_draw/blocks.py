"""The signs between blocks."""

import numpy as np
import pandas as pd

from .style import Axes, add_colour_bar, axes, literal, z_cells

_LEGIBLE = 20  # Blocks whose cells have room for numbers.


def plot_block_signs(table: pd.DataFrame, *, ax: "Axes | None" = None) -> Axes:
    """Draw the z of a `block_signs` table as a matrix, hatched where there is none, and return the axes.

    Examples
    --------
    >>> ax = gs.plot_block_signs(gs.block_signs(gs.balanced_reference(400, rng=0), "group"))
    """
    if not isinstance(table, pd.DataFrame) or table.index.names != ["r", "s"] or table.empty:
        raise TypeError("plot_block_signs takes the table that block_signs returns, with at least one row.")
    ends = [table.index.get_level_values(level) for level in ("r", "s")]
    labels = ends[0].append(ends[1]).unique()
    r, s = (labels.get_indexer(end) for end in ends)
    z = np.full((len(labels), len(labels)), np.nan)
    z[r, s] = z[s, r] = table["z"]
    side = min(2.8 + 0.35 * len(labels), 9)
    drawn = axes(ax, side + 1, side)
    add_colour_bar(
        drawn, z_cells(drawn, z, 9 * (len(labels) <= _LEGIBLE)), "z of positive edges under STP (no test)", shrink=0.8
    )
    ticks = range(0, len(labels), len(labels) // (2 * _LEGIBLE) + 1)
    texts = [literal(labels[tick]) for tick in ticks]
    drawn.set_xticks(ticks, texts, rotation=90 * (max(map(len, texts)) > 3))
    drawn.set_yticks(ticks, texts)
    drawn.set(xlabel="block" + " (hatched: no z)" * bool(np.isnan(z).any()), ylabel="block")
    return drawn
