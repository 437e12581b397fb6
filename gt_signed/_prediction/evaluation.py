"""How well signs can be predicted on the user's own network."""

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.special import expit

from .._core.edges import Array
from .._core.guard import checked
from .._core.maps import Sign
from .._core.numbering import number_pairs
from .._core.options import whole_number
from .._core.seeds import Rng, seed_of, stream
from .._core.team import Team, progress_bar
from .predictor import Fit, refuse_too_few
from .regression import sklearn


def evaluate_prediction(
    g: Graph,
    sign: Sign = None,
    *,
    hidden: float = 0.2,
    repeats: int = 5,
    whole_pairs: bool = False,
    rng: Rng = None,
    n_jobs: "int | None" = None,
    progress: "bool | None" = None,
) -> pd.DataFrame:
    """Hide some edges, fit a `SignPredictor` to the rest, and score it on the hidden signs beside two baselines.

    Parameters
    ----------
    g, sign
        A simple graph, directed or not, and its signs.
    hidden, repeats
        The share of the edges to hide at random, and how many times.
    whole_pairs
        Hide both arcs of a mutual pair together. That is harder, and is the right test for ties between strangers.
    rng, n_jobs, progress
        As in `significance`.

    Returns
    -------
    DataFrame
        Rows for the ``majority sign``, ``ridge STP`` alone and the ``predictor``, with the means of ``auc``,
        ``macro_f1`` and ``log_loss``, and ``auc_std``, the deviation between repeats.

    Examples
    --------
    >>> scores = gs.evaluate_prediction(gs.edge_copying(300, rng=0), repeats=2, rng=0)
    >>> scores["auc"].idxmax(), float(scores.loc["majority sign", "auc"])
    ('predictor', 0.5)
    """
    if not 0 < hidden < 1:
        raise ValueError(f"hidden is a share of the edges and must lie between 0 and 1, not {hidden!r}.")
    edges, repeats, seed = checked(g, sign, None), whole_number("repeats", repeats, 1), seed_of(rng)
    refuse_too_few(edges, 1 - hidden)
    metrics, scores = sklearn("metrics"), []
    unit, first = number_pairs(edges.u, edges.v, edges.n, ordered=not whole_pairs)
    with Team(n_jobs) as team, progress_bar(repeats * Fit.STEPS, 0, "evaluating", progress, "steps") as bar:
        for repeat in range(repeats):
            random = stream(seed, repeat)
            hide = _hidden(edges.negative[first], hidden, random)[unit]
            known, test = edges.subset(~hide), edges.subset(hide)
            fit, truth = Fit(known, random, team, bar.update), ~test.negative
            for name, chance in {
                "majority sign": np.full(test.m, 1 - known.negative.mean()),
                "ridge STP": expit(fit.evidence.logit(test.u, test.v)),
                "predictor": fit.chances(test.u, test.v, team),
            }.items():
                f1 = metrics.f1_score(truth, chance > 0.5, average="macro", zero_division=0)
                scores.append((name, metrics.roc_auc_score(truth, chance), f1, metrics.log_loss(truth, chance)))
    groups = pd.DataFrame(scores, columns=["model", "auc", "macro_f1", "log_loss"]).groupby("model", sort=False)
    return groups.mean().assign(auc_std=groups["auc"].std())


def _hidden(negative: Array, share: float, rng: np.random.Generator) -> Array:
    """Choose a share of each sign, and at least one, so that every split can be scored."""
    hide = np.zeros(len(negative), bool)
    for side in (np.flatnonzero(negative), np.flatnonzero(~negative)):
        hide[rng.permutation(side)[: max(1, round(share * len(side)))]] = True
    return hide
