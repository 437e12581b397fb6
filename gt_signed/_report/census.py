"""The sections of a report on the counts of patterns."""

from functools import partial

import pandas as pd

from .._analyses import references
from .._analyses.patterns.results import Comparison, side_by_side, verdict_of
from .._base.sections import Figure, Section
from .._base.text import Parts
from .._graphlets import catalogue
from .._inference.patterns import for_printing, stands_out
from .headline import NO_EVIDENCE
from .study import Study

_BARS = (
    "The shortest cycles under both models. A bar below zero is a pattern that is rarer than by chance, and the "
    "number on it is z."
)
_BARS_ALT = "A bar for each kind of short cycle under each of the two models. The table has the same numbers."
_NAMES = (
    "Blue solid ties are positive, and red dashed ones negative. The mean is the count by chance, and fold is the "
    "observed count divided by it. z is their difference in standard deviations, and p_adj is the p-value after "
    "correction. Cycles come first, and then the largest z."
)
_DESCRIBES = (
    "STP stands for signed degree and topology preserving. The exact model keeps everyone's numbers of friends and "
    "enemies in every shuffle. The plain model of Hao and Kovács keeps them on average. It is fitted to these very "
    "signs, so its z describes and does not test: it finds patterns in coin flips."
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
    count = f"{len(table) or 'none'} of {len(exact.table)} patterns of three or four vertices {verb}"
    gist = _qualified(study, f"After correction for testing them all, {count} from chance.")
    if len(table) and not study.shows_balance and not study.of_correlations:
        gist += (
            " That alone is no evidence of balance: a few vertices that are hostile to everyone make patterns differ, "
            "whether or not they form a camp."
        )

    parts: Parts = [gist]
    if len(table):
        parts += [_NAMES, for_printing(table)]

    methods = (
        f"We counted the {len(exact.table)} classes of connected, induced signed subgraphs on three and four vertices "
        "in the same signings. Their p-values are two-sided and empirical, and were adjusted over all classes by the "
        "largest absolute z (Westfall and Young 1993). The sizes of effects are ratios of these counts to their means."
    )
    if study.shows_balance:
        methods += (
            f" The counts of the {verdict_of(exact).cycles.shape} with one negative tie and of the other classes of "
            "that shape told strong from weak balance."
        )
    return Section(
        title="Patterns",
        parts=parts,
        brief=[gist],
        methods=methods,
        references=(references.WESTFALL,),
    )


def plain_section(study: Study) -> Section:
    table = side_by_side(Comparison({"exact": study.exact, "plain": study.plain}))
    can_occur = (table["", "observed"] > 0) | table["exact", "z"].notna()
    return Section(
        title="The exact test beside the paper's STP",
        parts=[_qualified(study, _DESCRIBES), table[can_occur]],
        figures=_figures(study),
        methods="Counts under the maximum-entropy STP model are shown for description only.",
    )


def _qualified(study: Study, text: str) -> str:
    return f"{NO_EVIDENCE} {text}" if study.of_correlations else text


def _figures(study: Study) -> list[Figure]:
    """Return a figure of the triangles and squares, if any occur."""
    copies = study.exact.table.groupby("shape")["observed"].sum()
    present = [shape for shape in ("triangle", "square") if copies[shape]]
    if not present:
        return []
    both = Comparison({"stp": study.plain, "exact_stp": study.exact})
    return [Figure(partial(both.plot, patterns=present), _qualified(study, _BARS), _BARS_ALT)]
