"""Odds ratios with their intervals: a row for each term, or a curve over the values of one control.

A table has the columns ``odds_ratio``, ``low`` and ``high``. The last two are NaN where there is no interval. That of a
curve has a row for each of some values, and the column ``place``, which says where on its axis each lies.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from .._base.text import shortened
from .._numerics.arrays import Array
from .style import CHANCE, INK, Axes, axes, literal, pyplot

_MOST_FULL_ROWS = 60  # More rows share that height, and not all are named.
_LONGEST_NAME = 45
_CURVES_IN_A_ROW = 2
_CURVE_HEIGHT = 2.6
_NEAREST_LABELS = 0.09  # As a share of the axis.
_EXTREME = 1e30  # An odds ratio beyond this, or below its inverse, is drawn there.
_MEANING = "Odds of a friendly tie, as a factor"


def draw_odds(table: pd.DataFrame, curves: Mapping[str, pd.DataFrame]) -> Axes:
    """Draw the rows of a table and some curves in one new figure. Return its first axes."""
    width = min(len(curves), _CURVES_IN_A_ROW) or 1
    heights = [_height(table)] * (len(table) > 0) + [_CURVE_HEIGHT] * math.ceil(len(curves) / width)
    figure = pyplot().figure(figsize=(6.4, sum(heights)), layout="constrained")
    # Each row is a grid of its own, so that long names of terms don't push the curves aside.
    rows = list(figure.add_gridspec(len(heights), height_ratios=heights))
    drawn = [draw_ratios(table, figure.add_subplot(rows.pop(0).subgridspec(1, 1)[0]))] if len(table) else []
    cells = [cell for row in rows for cell in row.subgridspec(1, width)]
    drawn += [draw_curve(curve, figure.add_subplot(cell)) for curve, cell in zip(curves.values(), cells, strict=False)]
    return drawn[0]


def draw_ratios(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    ax = axes(ax, 6.4, _height(table))
    ratio, low, high = _columns(table)
    rows = np.arange(len(table))
    has_interval = ~np.isnan(low)
    size = 6 if len(rows) <= _MOST_FULL_ROWS else 2

    ax.axvline(1, color=INK, linewidth=0.6)
    ax.hlines(rows[has_interval], low[has_interval], high[has_interval], color=INK)
    ax.plot(ratio[has_interval], rows[has_interval], "o", color=INK, markersize=size)
    ax.plot(ratio[~has_interval], rows[~has_interval], "o", color=INK, markersize=size, markerfacecolor="white")
    ax.set(xscale="log", xlim=_limits(ratio, low, high), ylim=(len(rows) - 0.5, -0.5))
    _write_factors(ax.xaxis)
    named = rows[:: math.ceil(len(rows) / _MOST_FULL_ROWS)]
    ax.set_yticks(named, [literal(shortened(str(name), _LONGEST_NAME)) for name in table.index[named]], size=9)
    key = "" if has_interval.all() else "\nA hollow dot has no interval, and may lie much further out."
    ax.set_xlabel(f"{_MEANING}, with its 95% interval{key}", size=9)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def draw_curve(table: pd.DataFrame, ax: Axes | None = None) -> Axes:
    ax = axes(ax, 4.5, _CURVE_HEIGHT + 0.4)
    ratio, low, high = _columns(table)
    x = table["place"].to_numpy()
    has_interval = ~np.isnan(low)

    ax.axhline(1, color=INK, linewidth=0.6)
    ax.fill_between(x, low, high, color=CHANCE, linewidth=0)
    ax.plot(x, ratio, color=INK)
    ax.plot(x[has_interval], ratio[has_interval], "o", color=INK, markersize=4)
    ax.plot(x[~has_interval], ratio[~has_interval], "o", color=INK, markersize=4, markerfacecolor="white")
    ax.set(yscale="log", ylim=_limits(ratio, low, high))
    _write_factors(ax.yaxis)
    labelled = _far_apart(x)
    ax.set_xticks(x[labelled], [_short(value) for value in table.index[labelled]], size=9)
    ax.set_xlabel(literal(shortened(str(table.index.name), _LONGEST_NAME)), size=9)
    ax.set_title(f"{_MEANING},\nagainst {_short(table.index[0])}, with its 95% interval", size=9, loc="left")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _height(table: pd.DataFrame) -> float:
    return 0.9 + 0.28 * min(len(table), _MOST_FULL_ROWS)


def _columns(table: pd.DataFrame) -> Array:
    return np.asarray(table[["odds_ratio", "low", "high"]].to_numpy().T.clip(1 / _EXTREME, _EXTREME))


def _limits(*ratios: Array) -> tuple[float, float]:
    """The axis reaches at least from half to twice, so that a small effect looks small."""
    values = np.concatenate([*ratios, [0.5, 2]])
    return float(np.nanmin(values)) / 1.3, float(np.nanmax(values)) * 1.3


def _write_factors(axis: Any) -> None:
    """Label a logarithmic axis with plain numbers."""
    ticker = pyplot().matplotlib.ticker
    low, high = axis.get_view_interval()
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=8))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: _short(value)))
    axis.set_minor_locator(ticker.NullLocator())
    axis.set_tick_params(labelsize=9)


def _short(value: float) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e6 else f"{value:.3g}"


def _far_apart(x: Array) -> list[int]:
    """Choose the places to label: both ends, and those between that have room."""
    room = _NEAREST_LABELS * np.ptp(x)
    chosen = [0]
    for k in range(1, len(x) - 1):
        if min(x[k] - x[chosen[-1]], x[-1] - x[k]) >= room:
            chosen.append(k)
    return [*chosen, len(x) - 1]
