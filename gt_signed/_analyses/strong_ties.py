"""Are the strong ties balanced too? The test of balance, on the stronger and on the weaker ties alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from graph_tool import Graph, GraphView

from .._base.sections import Section
from .._base.text import counted, number
from .._graph.guard import checked
from .._graph.maps import edge_map
from .._inference.run import Sampling
from .._nulls.exact import exact_null
from .._nulls.keeps import Keeps
from .._numerics.arrays import Array
from .balance.balance_test import run_balance_test
from .balance.result import BalanceTest, outcome_phrase, summary_row
from .balance.rule import BALANCED

_ROUNDING = 1e-6  # Sizes that differ by less than this share are equal. That allows for single precision.


@dataclass(frozen=True)
class BySize:
    cut: float  # The smallest size among the stronger ties.
    stronger: BalanceTest
    weaker: BalanceTest

    def section(self) -> Section:
        finding = (
            f"With weights, balance {outcome_phrase(self.stronger)} among the stronger ties, "
            f"and {outcome_phrase(self.weaker)} among the weaker ones."
        )
        if BALANCED not in (self.stronger.outcome, self.weaker.outcome):
            finding += " A half has far fewer cycles than the whole, so it shows less."
        n_stronger = self.stronger.network["edges"]
        n_weaker = self.weaker.network["edges"]
        meaning = (
            f"The stronger ties are the {n_stronger:,} whose weight has a size of {number(self.cut)} or more, which "
            f"leaves {counted(n_weaker, 'weaker one')}. Each half is tested as a network of its own. Where balance is "
            "not shown it may still be there, so two outcomes that differ don't show that the halves differ."
        )
        table = pd.DataFrame([summary_row(self.stronger), summary_row(self.weaker)], ["stronger", "weaker"])
        methods = (
            f"We repeated the test of balance on the ties whose weights have a size of {number(self.cut)} or more, and "
            "on the rest. That cut is as near to the median as equal sizes allow."
        )
        return Section(title="Weights", finding=finding, parts=[finding, meaning, table], methods=methods)


def median_cut(sizes: Array) -> float | None:
    """Return the size from which a tie counts as stronger, or None if all sizes are equal."""
    distinct, counts = np.unique(sizes, return_counts=True)
    # In another unit, equal sizes come out of a mean or a sum with different rounding. No cut may lie between those.
    is_step = np.diff(distinct) > _ROUNDING * distinct[1:]
    if not is_step.any():
        return None
    n_below = np.cumsum(counts)[:-1][is_step]
    return float(distinct[1:][is_step][np.abs(n_below - len(sizes) / 2).argmin()])


def sizes_differ(g: Graph) -> bool:
    """Whether a simple graph with weights has stronger and weaker ties."""
    return median_cut(np.abs(checked(g, None, weighted=True).values)) is not None


def balance_by_size(g: Graph, keeps: Keeps, sampling: Sampling) -> BySize:
    """Test both halves of a graph whose `sizes_differ`."""
    edges = checked(g, None, weighted=True)
    sizes = np.abs(edges.values)
    cut = median_cut(sizes)
    assert cut is not None

    def test(keep: Array) -> BalanceTest:
        half = GraphView(g, efilt=edge_map(g, edges, keep, "bool"))
        return run_balance_test(half, None, exact_null(half, keeps.on_view(g, half)), sampling)

    return BySize(cut, test(sizes >= cut), test(sizes < cut))
