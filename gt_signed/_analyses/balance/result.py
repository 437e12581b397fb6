"""What `balance_test` returns, and the words for its outcomes."""

from dataclasses import dataclass

import pandas as pd

from ..._base.sections import Figure, Section
from ..._base.text import Parts, counted
from ..._draw.balance import draw_balance
from ..._draw.style import Axes
from ..._inference.outcomes import CONTRADICTED, NOT_SHOWN, UNDETERMINED
from ..._inference.record import Record
from ..._inference.statistics import FEWEST_SAMPLES
from .. import references
from .rule import BALANCED

_OUTCOME_TEXT = {
    BALANCED: "is shown",
    NOT_SHOWN: "is not shown",
    CONTRADICTED: "is contradicted",
    UNDETERMINED: "can't be judged",
}
NOT_WHY = (
    "The test does not say why. Known groups would give the same, and so would friendship that grows with shared "
    "neighbours."
)
_TABLE_MEANING = (
    "Each tie has a residual: its sign, +1 or -1, minus the mean that the signed degrees give it. The sum adds up the "
    "product of the residuals around each cycle whose signs can vary. Balance makes it higher than in the samples."
)


@dataclass(frozen=True, repr=False, eq=False)
class BalanceTest(Record, kind="balance_test"):
    """What `balance_test` returns.

    Attributes
    ----------
    outcome : str
        ``"balanced"`` if `p_value` is at most 0.05. ``"contradicted"`` if the sum over triangles is significantly low.
        ``"not shown"`` if it is neither, which does not mean that balance is absent. ``"undetermined"`` if no signing
        could have shown balance, because too few cycles can vary or too few samples were drawn.
    p_value : float
        The one-sided p-value of triangles and squares together.
    table : DataFrame
        Rows for ``triangles`` and ``squares``. ``cycles`` counts those in which every sign can vary, ``observed`` is
        their sum of products of residuals, and ``mean`` and ``std`` are those of the samples. ``z`` is NaN if the sum
        can't vary. ``p_value`` is one-sided, for that row alone.
    samples : DataFrame
        The two sums, a row for each sample.
    seed : int
        Passed as `rng`, it repeats the run.
    settings, network, versions : dict
        As in `Significance`.
    ess : Series
        The effective sample size of each sum.
    notes : tuple of str
        What a reader of the result must be told.

    See Also
    --------
    Significance : The counts of all patterns, which give the sizes of the effects.

    Examples
    --------
    >>> result = gs.balance_test(gs.edge_copying(300, rng=0), rng=0)
    >>> print(result)
    300 vertices, ... Balance is shown (p = 0.001). ...
    >>> ax = result.plot()
    """

    samples: pd.DataFrame
    ess: pd.Series
    table: pd.DataFrame
    outcome: str
    p_value: float

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draw the samples and the observed network by their z for triangles and for squares.

        Parameters
        ----------
        ax : Axes, optional
            Where to draw, by default in a new figure.

        Returns
        -------
        Axes
            The axes that were drawn on.
        """
        samples_z = (self.samples - self.table["mean"]) / self.table["std"].where(self.table["std"] > 0)
        return draw_balance(samples_z, self.table["z"], f"{self.outcome}, p = {self.p_value:.2g}", ax)

    def _shown_table(self) -> pd.DataFrame:
        return self.table.rename(columns={"observed": "sum", "p_value": "p"})

    def _parts(self) -> Parts:
        size = f"{self.network['vertices']:,} vertices, {self.network['edges']:,} edges"
        heading = f"{size}. {len(self.samples):,} samples of {self.settings['null']}, seed {self.seed}."
        return [heading, self._shown_table(), *self.notes, f"{outcome_title(self)} {outcome_meaning(self)}"]

    def _spreadsheet(self) -> pd.DataFrame:
        return super()._spreadsheet().assign(outcome=self.outcome, p_together=self.p_value)

    def _section(self) -> Section:
        options = self.settings["null_options"]
        shapes = "triangles and 4-cycles" if self.settings["use_triangles"] else "4-cycles"
        methods = [
            f"We tested for balance against {len(self.samples):,} random signings that keep the topology and exactly "
            "keep each vertex's numbers of positive and negative ties, an exact form of the STP null model (Hao and "
            "Kovács 2024). Signings were drawn by Markov chain Monte Carlo, in chains of 64 that start at the observed "
            f"signs, with a burn-in of {options['burn_in']:,} moves and {options['spacing']:,} moves between samples, "
            "set by a pilot run. A move flips the signs along one closed walk on which they alternate.",
            "Each tie's residual was its sign minus its mean under the maximum-entropy STP model.",
            f"We summed the product of the residuals over all {shapes}, and standardised over the observed signs and "
            "the samples together.",
        ]
        if self.settings["use_triangles"]:
            methods.append(
                "The statistic was the sum of the two z, or that of the triangles alone where it was below -2."
            )
        methods.append("Its p-value is one-sided and empirical. This test is gt_signed's own.")
        if self.ess.notna().any():
            methods.append(f"The smallest effective sample size was {self.ess.min():,.0f}.")
        caption = "The observed network among the shuffles. Balance moves it up and to the right."
        alt = f"A cloud of points for the shuffles, and a star for the observed network. {outcome_title(self)}"
        return Section(
            title="The test of balance",
            parts=[_TABLE_MEANING, self._shown_table()],
            figures=[Figure(self.plot, caption, alt)] if self.table["z"].notna().any() else [],
            methods=" ".join(methods),
            references=(references.HAO,),
        )


def outcome_title(result: BalanceTest) -> str:
    return f"Balance {outcome_phrase(result)}."


def outcome_meaning(result: BalanceTest) -> str:
    """Say in a sentence or two what the outcome means."""
    kept = "each vertex's numbers of positive and negative ties"
    if "blocks" in result.settings["null_options"]:
        kept += " towards each block"
    if "layers" in result.settings["null_options"]:
        kept += " in each layer"
    n_triangles, n_squares = result.table["cycles"]
    could_vary = f"{counted(n_triangles, 'triangle')} and {counted(n_squares, 'square')} could vary"

    if result.outcome == BALANCED:
        return f"The signs agree around short cycles more than {kept} explain. {NOT_WHY}"
    if result.outcome == NOT_SHOWN:
        return f"That does not mean that it is absent: {could_vary}, and faint balance needs many to show."
    if result.outcome == CONTRADICTED:
        z = result.table.loc["triangles", "z"]
        return f"The signs agree around triangles less than {kept} explain (z = {z:+.1f})."
    if len(result.samples) < FEWEST_SAMPLES:
        return f"A test needs at least {FEWEST_SAMPLES} samples."
    return f"Given {kept}, {could_vary}. That leaves too little choice for any signs to show balance."


def outcome_phrase(result: BalanceTest) -> str:
    """Return the words that follow "balance", as in "is shown (p = 0.01)"."""
    text = _OUTCOME_TEXT[result.outcome]
    if result.outcome in (BALANCED, NOT_SHOWN):
        text += f" (p = {result.p_value:.2g})"
    return text


def summary_row(result: BalanceTest) -> dict[str, object]:
    """Return a test of balance as one row of a table of several."""
    return {
        "edges": result.network["edges"],
        "negative": result.network["negative_edges"],
        "z, triangles": round(result.table.loc["triangles", "z"], 1),
        "z, squares": round(result.table.loc["squares", "z"], 1),
        "p": result.p_value,
        "outcome": result.outcome,
    }
