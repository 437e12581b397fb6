"""The signs between blocks."""

import numpy as np
import pandas as pd

from .._numerics.arrays import Array
from .style import NEGATIVE, POSITIVE, Axes, add_colour_bar, axes, literal, z_cells

_MOST_BLOCKS_WITH_NUMBERS = 20  # With more blocks, a cell has no room for its z.
_MOST_BLOCKS_WITH_SHARES = 12
_FEWEST_TIES_FOR_COLOUR = 5  # The share of fewer is mostly luck.
_SMALLEST_EXCESS = 25  # The colours reach at least so many points, so that a small difference looks small.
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


def draw_shares(table: pd.DataFrame, sizes: Array, is_directed: bool, ax: Axes | None = None) -> Axes:
    """Draw `Blocks.table` as a matrix. A cell's colour is how far its friendly share is from the expected one."""
    from matplotlib.colors import LinearSegmentedColormap

    n_blocks = len(sizes)
    r, s = (table.index.get_level_values(level).to_numpy() for level in ("r", "s"))
    share, expected, n_ties = np.full((3, n_blocks, n_blocks), np.nan)
    for matrix, column in ((share, "share"), (expected, "expected"), (n_ties, "edges")):
        matrix[r, s] = table[column]
        if not is_directed:
            matrix[s, r] = table[column]
    excess = 100 * (share - expected)
    is_thin = n_ties < _FEWEST_TIES_FOR_COLOUR
    limit = max(_SMALLEST_EXCESS, np.abs(excess[n_ties >= _FEWEST_TIES_FOR_COLOUR]).max(initial=0))

    height = min(3.2 + 0.4 * n_blocks, 9)
    ax = axes(ax, height + 1.4, height)
    colours = LinearSegmentedColormap.from_list("signs", [NEGATIVE, "white", POSITIVE])
    shown = np.ma.masked_where(np.isnan(excess) | is_thin, excess)
    image = ax.imshow(shown, cmap=colours, vmin=-limit, vmax=limit, interpolation="nearest")
    ax.patch.set(facecolor="#dcdcdc", hatch="////", edgecolor="white", linewidth=0)
    ax.figure.colorbar(image, ax=ax, shrink=0.8, label="friendlier than expected, in percentage points")
    title = "Friendly share of the ties, against what STP expects"
    if n_blocks <= _MOST_BLOCKS_WITH_SHARES:
        title = "Friendly share of the ties, and (in brackets) what STP expects"
        for row, column in np.argwhere(~np.isnan(excess)):
            is_dark = abs(excess[row, column]) > 0.6 * limit and not is_thin[row, column]
            text = f"{share[row, column]:.0%}\n({expected[row, column]:.0%})"
            ax.text(column, row, text, ha="center", va="center", size=9, color="white" if is_dark else "black")
    ax.set_title(title, size=10)

    ticks = range(0, n_blocks, n_blocks // _MOST_TICKS + 1)
    ax.set_xticks(ticks, list(ticks), size=9)
    ax.set_yticks(ticks, [f"{block} ({sizes[block]:,})" for block in ticks], size=9)
    key = f" (hatched: under {_FEWEST_TIES_FOR_COLOUR} ties)" if shown.mask.any() else ""
    ax.set_xlabel(f"{'to ' if is_directed else ''}block{key}")
    ax.set_ylabel(f"{'from ' if is_directed else ''}block (its size)")
    return ax
