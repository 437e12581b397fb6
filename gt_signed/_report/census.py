"""The sections of a report on the counts of patterns."""

from functools import partial

import pandas as pd

from .._core.sections import Figure, Section
from .._core.text import Parts
from .._graphlets import catalogue
from .._inference import references
from .._inference.patterns import for_printing, stands_out
from .._inference.results import Comparison, side_by_side, verdict_of
from .headline import NO_EVIDENCE
from .study import Study

_ON_SCREEN = 3

_BARS = (
    "A bar below zero is a pattern that is rarer than by chance, and the number on it is z. "
    "Blue solid ties are positive and red dashed ones negative."
)
_NAMES = (
    "A name gives the shape and then the sign of each tie: squareZ is a square with one diagonal, squareX has both, "
    "and a paw is a triangle with a tail. The mean is the count by chance, fold is observed over mean, and p_adj is "
    "the p-value after correction."
)
_DESCRIBES = (
    "Plain STP is the paper's model. It is fitted to these very signs, so its z describes and does not test: it finds "
    "patterns in coin flips."
)


def patterns_section(study: Study) -> Section:
    exact = study.exact
    table = exact.table[stands_out(exact)]
    # Cycles come first, and each group is ordered by the size of z.
    keys = pd.DataFrame(
        {"is_open": ~table.index.isin(catalogue.select(exact.table.index, None)), "z": -table["z"].abs()}
    )
    table = table.loc[keys.sort_values(["is_open", "z"], kind="stable").index]

    verb = "differs" if len(table) < 2 else "differ"
    count = f"{len(table) or 'none'} of {len(exact.table)} patterns {verb}"
    gist = _qualified(study, f"After correction for testing them all, {count} from chance.")
    if len(table) and not study.shows_balance and not study.of_correlations:
        gist += (
            " That alone is no evidence of balance: a few vertices that are hostile to everyone make patterns differ, "
            "whether or not they form a camp."
        )

    def listed(most: int) -> Parts:
        if table.empty:
            return [gist]
        which = f"the first {most}" if most < len(table) else "the list"
        return [f"{gist} With cycles first and by the size of z, {which}:", for_printing(table.head(most))]

    methods = (
        f"We counted the {len(exact.table)} classes of connected, induced signed subgraphs on three and four vertices "
        "in the same signings. Their p-values are two-sided and empirical, and were adjusted over all classes by the "
        "largest absolute z (Westfall and Young 1993). Where balance is shown, the counts of the "
        f"{verdict_of(exact).cycles.shape} with one negative tie and of the other classes of that shape tell strong "
        "from weak. Counts under the maximum-entropy STP model are shown for description only."
    )
    return Section(
        title="Patterns that hold",
        parts=[*listed(len(table)), _NAMES],
        brief=listed(_ON_SCREEN),
        figures=_figures(study, ("triangle", "square"), _qualified(study, f"The shortest cycles. {_BARS}")),
        methods=methods,
        references=(references.WESTFALL,),
    )


def plain_section(study: Study) -> Section:
    table = side_by_side(Comparison({"exact": study.exact, "plain": study.plain}))
    can_occur = (table["", "observed"] > 0) | table["exact", "z"].notna()
    caption = "Squares with one or two diagonals, drawn as the shortest cycles are."
    return Section(
        title="The exact test beside the paper's STP",
        parts=[_qualified(study, _DESCRIBES), table[can_occur]],
        figures=_figures(study, ("squareZ", "squareX"), caption),
    )


def _qualified(study: Study, text: str) -> str:
    return f"{NO_EVIDENCE} {text}" if study.of_correlations else text


def _figures(study: Study, shapes: tuple[str, ...], caption: str) -> list[Figure]:
    """Return a figure of those shapes that occur, if any does."""
    copies = study.exact.table.groupby("shape")["observed"].sum()
    present = [shape for shape in shapes if copies[shape]]
    if not present:
        return []
    both = Comparison({"stp": study.plain, "exact_stp": study.exact})
    return [Figure(partial(both.plot, patterns=present), caption)]
