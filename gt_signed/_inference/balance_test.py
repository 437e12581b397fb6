"""The test of balance."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.edges import Array
from .._core.files import PathLike
from .._core.guard import refuse_direction
from .._core.maps import Sign
from .._core.notes import Note
from .._core.sections import Figure, Section
from .._core.seeds import Rng
from .._core.team import Team
from .._core.text import Parts, counted
from .._draw.balance import draw_balance
from .._draw.style import Axes
from .._nulls.choose import Null
from .._nulls.exact import ExactSigning
from .._workers.executors import Executor
from . import references
from .balance_rule import BALANCED, CONTRADICTED, NOT_SHOWN, Decision, decide
from .jobs import BatchJob
from .record import Record
from .residuals import ResidualCycles
from .run import Run, Sampling
from .statistics import FEWEST_SAMPLES, is_significant
from .verdict import triangles_are_stray

_SHAPES = pd.Index(["triangles", "squares"], name="shape")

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
        caption = "The observed network among the random signings. Balance moves it up and to the right."
        return Section(
            title="The test of balance",
            parts=[_TABLE_MEANING, self._shown_table()],
            figures=[Figure(self.plot, caption)] if self.table["z"].notna().any() else [],
            methods=" ".join(methods),
            references=(references.HAO,),
        )


def outcome_title(result: BalanceTest) -> str:
    if result.outcome == BALANCED:
        return f"Balance is shown (p = {result.p_value:.2g})."
    if result.outcome == NOT_SHOWN:
        return f"Balance is not shown (p = {result.p_value:.2g})."
    if result.outcome == CONTRADICTED:
        return "Balance is contradicted."
    return "Balance is undetermined."


def outcome_meaning(result: BalanceTest) -> str:
    """Say in a sentence or two what the outcome means."""
    kept = "each vertex's numbers of positive and negative ties"
    if "blocks" in result.settings["null_options"]:
        kept += " towards each block"
    n_triangles, n_squares = result.table["cycles"]
    could_vary = f"{counted(n_triangles, 'triangle')} and {counted(n_squares, 'square')} could vary"

    if result.outcome == BALANCED:
        return (
            f"The signs agree around short cycles more than {kept} explain. Known groups would do that, and so "
            "would friendship that grows with shared neighbours."
        )
    if result.outcome == NOT_SHOWN:
        return f"That does not mean that it is absent: {could_vary}, and faint balance needs many to show."
    if result.outcome == CONTRADICTED:
        z = result.table.loc["triangles", "z"]
        return f"The signs agree around triangles less than {kept} explain (z = {z:+.1f})."
    if len(result.samples) < FEWEST_SAMPLES:
        return f"A test needs at least {FEWEST_SAMPLES} samples."
    return f"Given {kept}, {could_vary}. That leaves too little choice for any signs to show balance."


def balance_test(
    g: Graph,
    sign: Sign = None,
    *,
    null: Null = "exact_stp",
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> BalanceTest:
    r"""Test whether a network is more balanced than its vertices' numbers of friends and foes explain.

    This goes beyond the paper. It finds faint balance far more often than a count of triangles does, and it is less
    often fooled by vertices that are hostile to everyone. It also works on two-mode data, which has no triangles.

    Parameters
    ----------
    g : Graph
        A simple undirected graph.
    sign : EdgePropertyMap or str, optional
        Its signs, by default ``g.ep.sign``.
    null : str, ExactSTP or callable
        ``"exact_stp"``, or any `ExactSTP` of this graph, or a function that makes one. With ``blocks`` it tests for
        balance beyond those.
    n_samples : int
        How many signings to draw.
    rng : int, Generator or None
        The seed. It gives the same samples as it does in `significance`.
    n_jobs : int, optional
        The number of threads.
    executor : Executor or Client, optional
        As in `significance`.
    checkpoint : str or Path, optional
        As in `significance`.
    progress : bool, optional
        Whether to show a bar.

    Returns
    -------
    BalanceTest
        The outcome, its p-value, and a table with rows for triangles and squares.

    See Also
    --------
    significance : Counts the patterns, which gives the sizes of the effects.
    find_camps : Names the camps, where balance is shown.
    report : Runs this test and all that goes with it.

    Notes
    -----
    An edge's residual is :math:`r = s - E[s]`, with the mean under plain `STP`. :math:`C_3` is the sum over triangles
    of the product of their three residuals, and :math:`C_4` the same over all 4-cycles. Each is standardised over the
    observed signs and the samples together. The statistic is :math:`z_3 + z_4`, or :math:`z_3` alone where that is
    below -2. In a network that has two sides but for a few ties, the triangles are left out.

    A sample takes :math:`O(\sum_{uv} \min(k_u, k_v))` steps, where the sum is over the edges and k is the degree.

    Examples
    --------
    >>> result = gs.balance_test(gs.edge_copying(300, rng=0), n_samples=199, rng=0)
    >>> result.outcome, result.p_value
    ('balanced', 0.005)
    """
    return run_balance_test(g, sign, null, Sampling(n_samples, rng, n_jobs, executor, checkpoint, progress))


def run_balance_test(g: Graph, sign: Sign, null: Null, sampling: Sampling) -> BalanceTest:
    refuse_direction(g, sign)
    run = Run(g, sign, null, sampling)
    sampler = run.sampler
    if not isinstance(sampler, ExactSigning):
        raise ValueError(
            f"balance_test needs samples with exactly the observed signed degrees, and {sampler.traits.label} does not "
            "draw such signs. Pass null='exact_stp' or an ExactSTP. For any other null, use significance."
        )
    ledger = run.ledger(len(_SHAPES), float, {"test": "balance"})
    cycles = ResidualCycles(sampler.edges, sampler.split)
    with Team(sampling.n_jobs) as team:
        observed = cycles.observed(team)
        n_cycles = cycles.n_cycles(team)
    n_triangles, n_squares = n_cycles
    n_wedges, n_paths = cycles.n_paths(n_triangles)
    use_triangles = not triangles_are_stray(n_triangles, n_wedges, n_squares, n_paths)

    job = BatchJob(sampler, ledger.seed, cycles)
    samples = run.fill(job, ledger, lambda rows: pd.DataFrame(rows, columns=_SHAPES))
    decision = decide(np.vstack([observed, samples]), n_cycles, use_triangles)
    ess = run.effective_sizes(samples)
    assert ess is not None  # The exact null is a chain.
    ess = ess.where(decision.varies)
    return BalanceTest(
        table=_table(observed, n_cycles, samples, decision),
        outcome=decision.outcome,
        p_value=decision.p_value,
        samples=samples,
        ess=ess,
        notes=run.notes(ess) + _shape_notes(decision, n_triangles, use_triangles),
        **run.fields(ledger, {"use_triangles": use_triangles}),
    )


def _table(observed: Array, n_cycles: Array, samples: pd.DataFrame, decision: Decision) -> pd.DataFrame:
    table = pd.DataFrame({"cycles": n_cycles, "observed": observed}, _SHAPES)
    table["mean"] = samples.mean()
    table["std"] = samples.std().where(decision.varies, 0)
    table["z"] = ((table["observed"] - table["mean"]) / table["std"]).where(decision.varies)
    table["p_value"] = decision.p_by_shape
    return table


def _shape_notes(decision: Decision, n_triangles: int, use_triangles: bool) -> tuple[Note, ...]:
    if not use_triangles:
        text = (
            f"The network has two sides but for a few ties. Its {counted(n_triangles, 'triangle')} would only repeat "
            "what those few say, so the squares decide alone."
        )
        return (Note("stray_triangles", text),)
    triangles_vary = decision.varies[0]
    if decision.outcome == BALANCED and triangles_vary and not is_significant(decision.p_by_shape[0]):
        text = (
            f"The triangles alone do not show balance (p = {decision.p_by_shape[0]:.2g}), so this finding leans on the "
            "squares. Those also rise with other kinds of structure, such as groups that are hostile within."
        )
        return (Note("leans_on_squares", text),)
    return ()
