"""The test of balance for correlations."""

import math
import numbers

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..._base.files import PathLike
from ..._base.notes import Note, warned
from ..._base.options import unwrapped, whole_number
from ..._base.spelling import argument, argument_name
from ..._inference.outcomes import UNDETERMINED
from ..._inference.run import LOW_ESS, BaseRun, Sampling
from ..._inference.statistics import effective_sizes, few_samples_notes, score
from ..._io.options import OneOrSeveral
from ..._numerics.arrays import Array, digest
from ..._numerics.seeds import Rng
from ..._workers.executors import Executor
from ..balance.rule import decide
from .chain import BURN_IN, SPACING, Chain
from .matrix import from_matrix
from .not_data import only_data
from .result import CorrelationTest, assumption_notes
from .table import from_table
from .triangles import CHAIN_LENGTH, PATTERNS, TriangleJob, count_triangles, mean_sign_product, ties_of
from .variables import FEWEST_OBSERVATIONS, ROUNDING, Variables, as_frame

_NULL = "exact_correlations"


def correlation_test(
    data: pd.DataFrame | ArrayLike,
    *,
    n_observations: int | None = None,
    threshold: float = 0.0,
    independent: bool = False,
    missing: OneOrSeveral = None,
    n_samples: int = 1000,
    rng: Rng = None,
    n_jobs: int | None = None,
    executor: Executor | None = None,
    checkpoint: "PathLike | None" = None,
    progress: bool | None = None,
) -> CorrelationTest:
    """Test whether correlations are more balanced than noise and each variable's sum of correlations explain.

    This goes beyond the paper. Correlations are transitive, so the null models of signs find balance even in pure
    noise. This test compares them with random correlation matrices from equally many observations.

    Parameters
    ----------
    data : DataFrame or array_like
        A table with a row for each observation, in order of time if there is one, and a column for each variable.
        With `n_observations` it is a full matrix of correlations or covariances. A row of totals and a column of ids
        are left out, with a warning.
    n_observations : int, optional
        How many observations the matrix comes from. They must be independent, so a time series needs the table.
    threshold : float
        Only correlations that are larger than this in size are ties, in the data and in the samples alike.
    independent : bool
        Take the table's observations to be independent, normal and of equal spread, and test its plain Pearson
        correlations. By default the test does without those assumptions, which changes the correlations somewhat.
    missing : number or list, optional
        The values that mean no answer, such as 99. Rows with one of them or with NaN are then left out, and an empty
        list leaves out only the latter. By default no value may be missing.
    n_samples : int
        How many matrices to draw.
    rng : int, Generator or None
        The seed.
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
    CorrelationTest
        The outcome, its p-value, a table of triangles, and the network that was tested.

    See Also
    --------
    balance_test : The test for ties that are not correlations, and for votes as a two-mode network.

    Notes
    -----
    Every sample keeps each variable's variance and its sum of correlations exactly. The model of Masuda, Kojaku and
    Sano (2018) keeps those on average. The statistic is the mean over the triangles of the product of their signs.

    Unless the observations are `independent`, each variable is replaced by its normal scores, each observation is
    scaled by its spread across the variables, and the samples keep the variances and sums within each band of about
    ten frequencies.

    A sample of n variables by T observations takes :math:`O(n^2 (n + T))` steps.

    Examples
    --------
    >>> random = np.random.default_rng(1)
    >>> noise = random.normal(size=(120, 40))
    >>> gs.correlation_test(noise, n_samples=199, rng=0).outcome
    'not shown'
    >>> two_camps = noise + random.normal(size=(120, 1)) * np.resize([0.3, -0.3], 40)
    >>> result = gs.correlation_test(np.corrcoef(two_camps.T), n_observations=120, n_samples=199, rng=0)
    >>> result.outcome, result.p_value
    ('balanced', 0.005)
    """
    sampling = Sampling(n_samples, rng, n_jobs, executor, checkpoint, progress)
    _check_threshold(threshold)
    frame = as_frame(data)
    if n_observations is None:
        frame, left_out = only_data(frame, missing)
        variables = from_table(frame, bool(independent))
        variables = variables._replace(notes=[*left_out, *variables.notes])
    elif missing is not None:
        raise ValueError(f"{argument('missing')} leaves out observations, and a matrix has none. Leave it out.")
    else:
        variables = from_matrix(frame, whole_number("n_observations", n_observations, FEWEST_OBSERVATIONS))
    settings = {
        "data": "observations" if n_observations is None else "matrix",
        "n_observations": variables.n_observations,
        "threshold": float(threshold),
        "independent": variables.bands is None,
    }
    cut = _cut(float(threshold), variables.step)

    run = _CorrelationRun(frame, ties_of(variables.correlations, cut), sampling)
    ledger = run.ledger(len(PATTERNS), np.int64, {"test": "correlations", **settings})
    job = TriangleJob(Chain(variables), cut, ledger.seed)
    samples = run.fill(job, ledger, lambda rows: pd.DataFrame(rows, columns=PATTERNS))

    observed = count_triangles(variables.correlations, cut)
    products = mean_sign_product(np.vstack([observed, samples]))
    outcome, p_value = _decide(products, has_triangles=bool(observed.any()))
    ess = float(effective_sizes(pd.DataFrame(products[1:]), CHAIN_LENGTH).iloc[0])
    notes = (*variables.notes, *_sampling_notes(variables, ess, run.n_samples), *assumption_notes(settings, outcome))
    return CorrelationTest(
        outcome=outcome,
        p_value=p_value,
        table=_table(observed, samples),
        correlations=pd.DataFrame(variables.correlations, variables.names, variables.names),
        samples=samples,
        ess=ess,
        notes=notes,
        **run.fields(ledger.seed, {**settings, "cut": cut}),
    )


class _CorrelationRun(BaseRun):
    """A run whose samples are correlation matrices."""

    def __init__(self, frame: pd.DataFrame, ties: Array, sampling: Sampling) -> None:
        super().__init__(_NULL, {"burn_in": BURN_IN, "spacing": SPACING}, sampling)
        self._ties = ties
        self._range = [float(frame.min().min()), float(frame.max().max())]
        # This is taken of the user's numbers, whose last digits don't depend on the machine as those of results do.
        self._fingerprint = digest(np.array(frame.shape), np.ascontiguousarray(frame).view(np.int64))

    def _identity(self) -> dict[str, object]:
        return {"graph": self._fingerprint}

    def _network(self) -> dict[str, object]:
        return {
            "vertices": len(self._ties),
            "edges": int((self._ties != 0).sum()) // 2,
            "negative_edges": int((self._ties < 0).sum()) // 2,
            "fingerprint": self._fingerprint,
            "values": self._range,
        }


def _check_threshold(threshold: float) -> None:
    if not isinstance(unwrapped(threshold), numbers.Real):
        raise TypeError(f"{argument_name('threshold')} must be a number, not {threshold!r}.")
    if not 0 <= threshold < 1:
        raise ValueError(
            f"{argument_name('threshold')} is the size of a correlation, from 0 to below 1, and not {threshold!r}."
        )


def _cut(threshold: float, step: float) -> float:
    """Return the size above which a correlation is a tie, if the observed ones were rounded to multiples of `step`.

    With two decimals, a correlation is above 0.1 only if it was above 0.105 before the rounding. The samples are not
    rounded, so they must be cut there. Otherwise they would have more ties, and would seem less balanced.
    """
    if step == 0:
        return threshold + ROUNDING
    n_whole_steps = math.floor((threshold + ROUNDING) / step)
    return (n_whole_steps + 0.5) * step


def _decide(products: Array, has_triangles: bool) -> tuple[str, float]:
    """Return the outcome and the p-value. The observed mean sign product comes first, and then those of the samples."""
    # This is the rule of the test of balance, for a network whose squares say nothing.
    sums = np.column_stack([products, np.zeros(len(products))])
    decision = decide(sums, n_cycles=np.zeros(2), use_triangles=True)
    if not has_triangles:
        return UNDETERMINED, 1.0
    return decision.outcome, decision.p_value


def _table(observed: Array, samples: pd.DataFrame) -> pd.DataFrame:
    scores = score(observed, samples.to_numpy())
    columns = {"observed": observed, "mean": scores.mean, "std": scores.std, "z": scores.z, "p_value": scores.p_value}
    return pd.DataFrame(columns, PATTERNS)


def _sampling_notes(variables: Variables, ess: float, n_samples: int) -> list[Note]:
    notes = list(few_samples_notes(n_samples))
    if ess < LOW_ESS * n_samples:
        text = (
            f"The effective sample size is low: {ess:.0f} of {n_samples:,}, so z and p are less certain than they "
            f"look. Draw more samples, with {argument('n_samples')}."
        )
        notes.append(warned("low_ess", text))
    if variables.bands is not None:
        moving_power = sum(np.sum(variables.vectors[:, band] ** 2) for band in variables.bands)
        held_share = 1 - moving_power / len(variables.vectors)
        if held_share > 1 / 2:
            text = (
                f"{held_share:.0%} of the variance lies in trends, or at frequencies whose power changes steeply. The "
                "samples keep that part as it is, so balance within it can't show. If the series are levels, such as "
                "prices, test their changes."
            )
            notes.append(Note("steep_spectrum", text))
    return notes
