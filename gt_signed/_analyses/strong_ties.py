"""Are the strong ties balanced too? The test of balance, on the stronger and on the weaker ties alone."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from graph_tool import Graph, GraphView

from .._base.sections import Section
from .._base.text import Parts, counted, number, two_places
from .._graph.guard import checked
from .._graph.maps import edge_map
from .._inference.outcomes import UNDETERMINED
from .._inference.run import Sampling
from .._nulls.keeps import Keeps
from .._numerics.arrays import Array
from .balance.coefficient import for_reading
from .balance.differences import Contrast, difference_sentence, share_notes
from .balance.effects import Effects, effects_of
from .balance.result import BalanceTest
from .balance.with_direction import DIRECTION_IGNORED, balance_of_each

_ROUNDING = 1e-6  # Sizes that differ by less than this share are equal. That allows for single precision.


@dataclass(frozen=True)
class BySize:
    cut: float  # The smallest size among the stronger ties.
    stronger: BalanceTest
    weaker: BalanceTest

    @cached_property
    def effects(self) -> Effects:
        return effects_of({"stronger": self.stronger, "weaker": self.weaker})

    @cached_property
    def contrast(self) -> Contrast:
        return self.effects.contrast(["stronger"], ["weaker"])

    def _finding(self) -> str:
        if self.contrast.outcome == UNDETERMINED:
            return "Stronger and weaker ties can't be compared, as too few cycles vary in one half."
        stronger, weaker = (
            f"{two_places(each.value)} among the {name} ties ({each.negative_share:.0%} negative)"
            for name, each in self.effects.estimates.items()
        )
        how = "With weights but without direction" if DIRECTION_IGNORED in self.stronger.notes else "With weights"
        sizes = f"{how}, the coefficient on {self.effects.shape} is {stronger}, and {weaker}."
        return " ".join([sizes, difference_sentence(self.contrast), *share_notes(self.contrast)])

    def section(self) -> Section:
        n_stronger = self.stronger.network["edges"]
        n_weaker = self.weaker.network["edges"]
        meaning = (
            f"The stronger ties are the {n_stronger:,} whose weight has a size of {number(self.cut)} or more, which "
            f"leaves {counted(n_weaker, 'weaker one')}. Each half is tested as a network of its own. Two outcomes that "
            "differ don't show that the halves differ. Only the test of the difference can."
        )
        methods = (
            f"We repeated the test of balance on the ties whose weights have a size of {number(self.cut)} or more, and "
            "on the rest. That cut is as near to the median as equal sizes allow. We tested the difference of their "
            "coefficients, allowing for the vertices that they share."
        )
        finding = self._finding()
        parts: Parts = [finding, meaning, for_reading(self.effects.table)]
        if DIRECTION_IGNORED in self.stronger.notes:
            parts.append(DIRECTION_IGNORED)
        return Section(title="Weights", finding=finding, parts=parts, methods=methods)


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

    halves = [GraphView(g, efilt=edge_map(g, edges, keep, "bool")) for keep in (sizes >= cut, sizes < cut)]
    return BySize(cut, *balance_of_each([(half, keeps.on_view(g, half)) for half in halves], sampling))
