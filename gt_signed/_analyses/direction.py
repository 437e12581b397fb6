"""Balance against status: what the tests on a directed network show together.

The share of triads that fit a theory can rise for other reasons. Vertices that are hostile to everyone raise that of
balance, and raters who differ in harshness raise that of status. So a theory counts as shown only if its own test,
`balance_test` or `status_test`, agrees with the triads.
"""

import math
from dataclasses import dataclass, replace

import pandas as pd
from graph_tool import Graph

from .._base.sections import Figure, Section
from .._base.text import Parts
from .._inference.outcomes import SHOWN
from .._inference.patterns import for_printing
from .._inference.result import spreadsheet_of
from .._inference.run import Sampling
from .._inference.statistics import FEWEST_SAMPLES, is_significant
from .._nulls.choose import Null
from . import references
from .balance.balance_test import run_balance_test
from .balance.result import BalanceTest, coefficient_sentence, outcome_title
from .balance.rule import BALANCED
from .status_test import CANT_TELL, StatusTest, doubts, status_grounds, status_test
from .triads import ABSORBED, Fit, TriadSignificance, fit_of, fit_sentence, surprising_classes, triad_test

_WHAT_STATUS_IS = "Status means that people like those who rank above them, and dislike those below."
_FOLLOW = "the signs follow balance"
_NEITHER = "neither balance nor status is shown"
_TRIADS_ALT = "A chart of all triads with signed arrows. Those that differ from chance are coloured, and in the table."


@dataclass(frozen=True)
class Direction:
    exact: TriadSignificance
    shuffled: TriadSignificance
    status: StatusTest
    balance: BalanceTest

    @property
    def shows_balance(self) -> bool:
        return fit_of(self.exact, "balance") is Fit.MORE and self.balance.outcome == BALANCED

    @property
    def looks_like_status(self) -> bool:
        return fit_of(self.shuffled, "status") is Fit.MORE and is_significant(self.status.p_value)

    @property
    def shows_status(self) -> bool:
        return self.looks_like_status and self.status.outcome == SHOWN

    def conclusion(self) -> str:
        if len(self.exact.samples) < FEWEST_SAMPLES:
            return "so few samples can judge neither balance nor status"
        found = self._in_words()
        if math.isnan(self.status.p_value):
            return found
        figures = f"status correlation {self.status.correlation:+.3f}, p = {self.status.p_value:.2g}"
        if is_significant(self.status.p_value) and not self.looks_like_status:
            figures += ", but the triads don't confirm it"
        return f"{found} ({figures})"

    def _in_words(self) -> str:
        if self.shows_status:
            on_status = "the signs follow status"
        else:
            on_status = CANT_TELL if self.looks_like_status else "no status is shown"

        if self.shows_balance:
            return "the signs follow both balance and status" if self.shows_status else f"{_FOLLOW}, and {on_status}"
        if self.balance.outcome == BALANCED:
            return f"the triads alone don't confirm the balance, and {on_status}"
        if self.shows_status:
            return f"{on_status}, and no balance is shown beyond it"
        return f"no balance is shown, and {on_status}" if self.looks_like_status else _NEITHER

    def grounds(self) -> list[str]:
        """Return a paragraph on balance, and one on status."""
        on_balance = [
            fit_sentence(self.exact, "balance"),
            f"The test of balance says: {outcome_title(self.balance)} {coefficient_sentence(self.balance)}".strip(),
        ]
        on_status = [fit_sentence(self.shuffled, "status"), ABSORBED, status_grounds(self.status), *doubts(self.status)]
        return [
            " ".join(on_balance),
            " ".join(on_status),
            "A theory counts as shown only if both its tests agree, and no rival explains them.",
        ]

    def tables(self) -> Parts:
        exact = self.exact
        heading = (
            f"The share of semicycles that fit each theory, from {len(exact.samples):,} samples with seed {exact.seed}:"
        )
        theories = {result.settings["null"]: for_printing(result.theories) for result in (self.shuffled, exact)}
        return [heading, pd.concat(theories), *surprising_classes(exact)]

    def as_one_result(self, printed: str) -> TriadSignificance:
        """Return the exact test of triads, with all the rest attached to it."""
        related = {"shuffled": self.shuffled, "status": self.status, "balance": self.balance}
        return replace(self.exact, related=related, printed=printed)

    def spreadsheet(self) -> pd.DataFrame:
        """Return the table of triads, with further columns that repeat all the other figures in every row."""
        columns: dict[str, object] = {}
        for result in (self.exact, self.shuffled):
            for theory, figures in result.theories.iterrows():
                columns |= figures.add_prefix(f"{theory}_share_{result.settings['null']}_").to_dict()
        return spreadsheet_of(self.exact).assign(
            **columns,
            balance_test_coefficient=self.balance.coefficient,
            balance_test_low=self.balance.interval[0],
            balance_test_high=self.balance.interval[1],
            balance_test_outcome=self.balance.outcome,
            balance_test_p_value=self.balance.p_value,
            status_test_outcome=self.status.outcome,
            status_test_correlation=self.status.correlation,
            status_test_p_value=self.status.p_value,
            conclusion=" ".join([self.conclusion() + ".", *doubts(self.status)]),
        )

    def section(self) -> Section:
        finding = f"With direction, {self.conclusion()}."
        if self.looks_like_status:
            finding += f" {_WHAT_STATUS_IS}"
        meaning = (
            f"This uses {self.exact.network['edges']:,} arcs. A semicycle takes one arc from each side of a triangle. "
            "It fits balance if its signs multiply to plus, and status if its vertices can be ranked so that positive "
            "arcs point up and negative ones down."
        )
        methods = (
            "With direction kept, we tested the share of semicycles that fit balance against signings that keep each "
            "vertex's signed degrees as a source, as a target and in mutual pairs, and the share that fits status "
            f"(Leskovec et al. 2010) against shuffled signs, each with {len(self.exact.samples):,} samples. We also "
            "fitted each vertex's log-odds of giving and of getting a positive arc, on the arcs that are not returned "
            "and with a ridge of 0.5, and tested their Spearman correlation by permuting the vertices. We claim status "
            "only if that correlation is significantly negative too, and balance only if the test of balance agrees."
        )
        return Section(
            title="Direction",
            finding=finding,
            parts=[finding, meaning, *self.grounds(), *self.tables()],
            figures=[Figure(self.exact.plot, "Every class of directed triad, with its z.", _TRIADS_ALT)],
            methods=methods,
            references=(references.LESKOVEC,),
        )


def weigh_theories(
    g: Graph, sampling: Sampling, balance: BalanceTest | None = None, exact_null: Null = "exact_stp"
) -> Direction:
    """Run all the tests on a simple directed graph, with one seed. A checkpoint is for the exact test of triads."""
    exact = triad_test(g, None, exact_null, sampling)
    sampling = replace(sampling, rng=exact.seed, checkpoint=None)
    shuffled = triad_test(g, None, "sign_shuffle", sampling)
    status = status_test(g, n_samples=sampling.n_samples, rng=exact.seed)
    if balance is None:
        balance = run_balance_test(g, None, exact_null, sampling)
    return Direction(exact, shuffled, status, balance)
