"""The signs between blocks."""

import numpy as np
import pandas as pd

from .._numerics.arrays import Array
from .style import Axes, add_colour_bar, axes, literal, z_cells

_MOST_BLOCKS_WITH_NUMBERS = 20  # With more blocks, a cell has no room for its z.
_MOST_TICKS = 40
_LONGEST_LEVEL_LABEL = 3  # Labels with more characters are turned upright, so that they don't overlap.


def plot_block_signs(table: pd.DataFrame, *, ax: Axes | None = None) -> Axes:
    """Draw the z of a `block_signs` table as a matrix.

    A pair of blocks that has no z is hatched.

    Parameters
    ----------
    table : pandas.DataFrame
        The table that `block_signs` returns, or some of its rows.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default they are those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    See Also
    --------
    block_signs : Makes the table.
    plot_network : Draws the network itself.

    Examples
    --------
    >>> ax = gs.plot_block_signs(gs.block_signs(gs.balanced_reference(400, rng=0), "group"))
    """
    if not isinstance(table, pd.DataFrame) or table.index.names != ["r", "s"] or table.empty:
        raise TypeError("plot_block_signs takes the table that block_signs returns, with at least one row.")
    labels, z = _z_matrix(table)

    height = min(2.8 + 0.35 * len(labels), 9)
    ax = axes(ax, height + 1, height)  # The extra inch is for the colour bar.
    font_size = 9 if len(labels) <= _MOST_BLOCKS_WITH_NUMBERS else 0
    scale = z_cells(ax, z, font_size)
    add_colour_bar(ax, scale, "z of positive edges under STP (no test)", shrink=0.8)

    _label_blocks(ax, labels)
    ax.set_xlabel("block (hatched: no z)" if np.isnan(z).any() else "block")
    ax.set_ylabel("block")
    return ax


def _z_matrix(table: pd.DataFrame) -> tuple[pd.Index, Array]:
    """Return the labels of the blocks, and a symmetric matrix of z with a row and a column for each."""
    first_blocks = table.index.get_level_values("r")
    second_blocks = table.index.get_level_values("s")
    labels = first_blocks.append(second_blocks).unique()
    rows = labels.get_indexer(first_blocks)
    columns = labels.get_indexer(second_blocks)
    z = np.full((len(labels), len(labels)), np.nan)
    z[rows, columns] = table["z"]
    z[columns, rows] = table["z"]
    return labels, z


def _label_blocks(ax: Axes, labels: pd.Index) -> None:
    step = len(labels) // _MOST_TICKS + 1
    ticks = range(0, len(labels), step)
    texts = [literal(labels[tick]) for tick in ticks]
    has_long_text = any(len(text) > _LONGEST_LEVEL_LABEL for text in texts)
    ax.set_xticks(ticks, texts, rotation=90 if has_long_text else 0)
    ax.set_yticks(ticks, texts)
