"""The paper's table of networks, and its figures."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import pandas as pd
from graph_tool import Graph

from .._analyses.patterns.results import Comparison
from .._analyses.patterns.significance import PAPER_NULLS
from .._draw.degrees import plot_degrees
from .._draw.overview import plot_overview
from .._draw.style import pyplot
from .._graph.describe import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PANELS_IN_ROW = 3


def networks_table(graphs: Mapping[str, Graph]) -> pd.DataFrame:
    summaries = {title: summary(g) for title, g in graphs.items()}
    return pd.DataFrame(summaries).T.infer_objects().rename_axis("network")


def degrees_figure(graphs: Mapping[str, Graph]) -> "Figure":
    """Draw a panel for each network, with its positive against its negative degrees."""
    n_columns = min(len(graphs), _PANELS_IN_ROW)
    n_rows = math.ceil(len(graphs) / n_columns)
    figure = pyplot().figure(figsize=(3.6 * n_columns, 3.4 * n_rows), layout="constrained")
    for position, (title, g) in enumerate(graphs.items(), 1):
        ax = plot_degrees(g, ax=figure.add_subplot(n_rows, n_columns, position))
        ax.set_title(title)
    return figure


def patterns_figure(title: str, results: Comparison, shapes: list[str]) -> "Figure":
    """Draw one network's fold changes under the paper's four nulls."""
    figure = _under_papers_nulls(results).plot(patterns=shapes).figure
    figure.suptitle(title)
    return figure


def overview_figure(runs: Mapping[str, Comparison]) -> "Figure":
    """Draw z for every network under the paper's four nulls."""
    return plot_overview({title: _under_papers_nulls(results) for title, results in runs.items()}).figure


def _under_papers_nulls(results: Comparison) -> Comparison:
    return Comparison({null: results[null] for null in PAPER_NULLS})
