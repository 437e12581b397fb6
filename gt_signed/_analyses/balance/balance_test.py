"""The test of balance."""

from dataclasses import replace

import numpy as np
import pandas as pd
from graph_tool import Graph

from ..._base.files import PathLike
from ..._base.notes import Note
from ..._base.options import warn
from ..._base.text import counted
from ..._graph.cautions import many_conflicts
from ..._graph.guard import refuse_direction
from ..._graph.maps import Sign
from ..._graph.threads import team_for
from ..._inference.measurement import Measurement, measure
from ..._inference.run import Run, Sampling
from ..._inference.statistics import is_significant
from ..._nulls.choose import Null
from ..._nulls.exact import ExactSigning
from ..._numerics.arrays import Array
from ..._numerics.seeds import Rng
from ..._workers.executors import Executor
from ..patterns.verdict import triangles_are_stray
from .residuals import ResidualCycles
from .result import BalanceTest
from .rule import BALANCED, Decision, decide

_SHAPES = pd.Index(["triangles", "squares"], name="shape")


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
        ``"exact_stp"``, or any `ExactSTP` of this graph, or a function that makes one. With ``blocks`` or ``layers``
        it tests for balance beyond those.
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
    result = run_balance_test(g, sign, null, Sampling(n_samples, rng, n_jobs, executor, checkpoint, progress))
    # The report runs the second test that this note asks for, so `run_balance_test` does without it.
    loss = many_conflicts(g, result.network["negative_edges"])
    if not loss:
        return result
    cure = "That can decide the answer. To see whether it does, test the graph from simplify(g, conflicts='negative')."
    return replace(result, notes=(*result.notes, Note("many_conflicts", f"{loss} {cure}")))


def run_balance_test(g: Graph, sign: Sign, null: Null, sampling: Sampling) -> BalanceTest:
    refuse_direction(g, sign)
    return measure(BalanceSums(Run(g, sign, null, sampling)))


class BalanceSums(Measurement[BalanceTest]):
    """The sums over triangles and over squares."""

    def __init__(self, run: Run) -> None:
        sampler = run.sampler
        if not isinstance(sampler, ExactSigning):
            raise ValueError(
                f"balance_test needs samples with exactly the observed signed degrees, and {sampler.traits.label} does "
                "not draw such signs. Pass null='exact_stp' or an ExactSTP. For any other null, use significance."
            )
        for note in run.notes_on_graph:
            if note.code == "merged_events":  # The other tests only note this, but here it can make the headline false.
                warn(note)
        cycles = ResidualCycles(sampler.edges, sampler.split)
        self.run = run
        self.counter = cycles
        self.width = len(_SHAPES)
        self.dtype = np.float64
        self.marks = {"test": "balance"}

        with team_for(run.sampling.n_jobs) as team:
            self._observed = cycles.observed(team)
            self._n_cycles = cycles.n_cycles(team)
        n_triangles, n_squares = self._n_cycles
        n_wedges, n_paths = cycles.n_paths(n_triangles)
        self._use_triangles = not triangles_are_stray(n_triangles, n_wedges, n_squares, n_paths)

    def as_frame(self, rows: Array) -> pd.DataFrame:
        return pd.DataFrame(rows, columns=_SHAPES)

    def result(self, rows: Array, seed: int) -> BalanceTest:
        samples = self.samples(rows)
        decision = decide(np.vstack([self._observed, samples]), self._n_cycles, self._use_triangles)
        ess = self.run.effective_sizes(samples)
        assert ess is not None  # The exact null is a chain.
        ess = ess.where(decision.varies)
        return BalanceTest(
            table=_table(self._observed, self._n_cycles, samples, decision),
            outcome=decision.outcome,
            p_value=decision.p_value,
            samples=samples,
            ess=ess,
            notes=self.run.notes(ess) + _shape_notes(decision, self._n_cycles[0], self._use_triangles),
            **self.run.fields(seed, {"use_triangles": self._use_triangles}),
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
