"""How well signs can be predicted on the user's own network."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.special import expit

from .._base.options import whole_number
from .._base.progress import Advance, progress_bar
from .._graph.edges import Edges
from .._graph.guard import checked
from .._graph.maps import Sign
from .._graph.threads import team_for
from .._numerics.arrays import Array
from .._numerics.numbering import number_pairs
from .._numerics.seeds import Rng, seed_of, stream
from .._numerics.team import Team
from .fit import Fit, refuse_too_few
from .regression import sklearn

_MEASURES = ("auc", "macro_f1", "log_loss")


class _Trials(NamedTuple):
    """How to hide edges. The fields are the arguments of `evaluate_prediction`."""

    hidden: float
    repeats: int
    whole_pairs: bool
    seed: int


class _Score(NamedTuple):
    """How well one model did in one trial."""

    model: str
    auc: float
    macro_f1: float
    log_loss: float


def evaluate_prediction(
    g: Graph,
    sign: Sign = None,
    *,
    hidden: float = 0.2,
    repeats: int = 5,
    whole_pairs: bool = False,
    rng: Rng = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Hide some edges, fit a `SignPredictor` to the rest, and score it on the hidden signs beside two baselines.

    Parameters
    ----------
    g : Graph
        A simple graph, directed or not.
    sign : EdgePropertyMap or str, optional
        The signs, or the name of their map. The default is ``g.ep.sign``.
    hidden : float, default 0.2
        The share of the edges to hide at random.
    repeats : int, default 5
        How many times to hide edges and fit.
    whole_pairs : bool, default False
        Hide both arcs of a returned tie together, in every column. The Notes say why that matters.
    rng : int or numpy.random.Generator, optional
        The seed.
    n_jobs : int, optional
        The number of threads. The default is graph-tool's, and -1 means all cores.
    progress : bool, optional
        Whether to show a progress bar. By default it shows in a terminal or a notebook.

    Returns
    -------
    DataFrame
        Rows for the ``majority sign``, ``ridge STP`` alone and the ``predictor``. The columns ``auc``, ``macro_f1``
        and ``log_loss`` are means over the repeats, and ``auc_std`` is the deviation between repeats.

        If some ties are returned and `whole_pairs` is False, then ``auc_whole_pairs``, ``macro_f1_whole_pairs`` and
        ``log_loss_whole_pairs`` follow. They are what ``whole_pairs=True`` gives, and they double the time.

    See Also
    --------
    SignPredictor : The model that is scored.

    Notes
    -----
    The AUC is the chance that a positive edge is ranked above a negative one, so 0.5 is guessing and 1 is perfect.
    Macro F1 is the mean of the F1 scores of the two signs. Log loss judges the chances themselves, and lower is better.

    A tie is *returned* if there is an arc each way. The two arcs mostly have the same sign, so the one that stays known
    gives the hidden one away. ``auc`` can then be above 0.9 even if every pair's sign is a coin flip. It tells how well
    an arc's sign is predicted when the reverse arc may be known. ``auc_whole_pairs`` tells how well the sign is
    predicted between two vertices with no known tie. Read that one to learn whether the rest of the network predicts
    signs.

    Examples
    --------
    >>> scores = gs.evaluate_prediction(gs.edge_copying(300, rng=0), repeats=2, rng=0)
    >>> scores["auc"].idxmax(), float(scores.loc["majority sign", "auc"])
    ('predictor', 0.5)
    """
    if not 0 < hidden < 1:
        raise ValueError(f"hidden is a share of the edges and must lie between 0 and 1, not {hidden!r}.")
    edges = checked(g, sign, directed=None)
    repeats = whole_number("repeats", repeats, 1)
    trials = _Trials(hidden, repeats, whole_pairs, seed_of(rng))
    refuse_too_few(edges, 1 - hidden)
    sklearn("metrics")  # If it is not installed, say so before the work starts.

    adds_whole_pairs = not whole_pairs and _has_returned_ties(edges)
    n_fits = 2 * repeats if adds_whole_pairs else repeats
    with team_for(n_jobs) as team, progress_bar(n_fits * Fit.STEPS, 0, "evaluating", progress, "steps") as bar:
        table = _mean_scores(edges, trials, team, bar.update)
        if adds_whole_pairs:
            of_whole_pairs = _mean_scores(edges, trials._replace(whole_pairs=True), team, bar.update)
            for measure in _MEASURES:
                table[f"{measure}_whole_pairs"] = of_whole_pairs[measure]
    return table


def _has_returned_ties(edges: Edges) -> bool:
    _, first_edge_of_pair = number_pairs(edges.u, edges.v, edges.n)
    return len(first_edge_of_pair) < edges.m


def _mean_scores(edges: Edges, trials: _Trials, team: Team, advance: Advance) -> pd.DataFrame:
    scores = []
    for repeat in range(trials.repeats):
        rng = stream(trials.seed, repeat)
        hide = _choose_hidden(edges, trials, rng)
        known = edges.subset(~hide)
        test = edges.subset(hide)
        fit = Fit(known, rng, team, advance)
        chances_by_model = {
            "majority sign": np.full(test.m, 1 - known.negative.mean()),
            "ridge STP": expit(fit.evidence.logit(test.u, test.v)),
            "predictor": fit.chances(test.u, test.v, team),
        }
        for model, chances in chances_by_model.items():
            scores.append(_score(model, chances, ~test.negative))

    by_model = pd.DataFrame(scores).groupby("model", sort=False)
    return by_model.mean().assign(auc_std=by_model["auc"].std())


def _choose_hidden(edges: Edges, trials: _Trials, rng: np.random.Generator) -> Array:
    """Return which edges to hide: a share of each sign, and at least one, so that every trial can be scored."""
    # A unit is what is hidden together: an edge, or all the arcs of a pair. Its sign is that of its first edge.
    unit_of_edge, first_edge = number_pairs(edges.u, edges.v, edges.n, ordered=not trials.whole_pairs)
    unit_is_negative = edges.negative[first_edge]
    hide_unit = np.zeros(len(first_edge), bool)
    for has_sign in (unit_is_negative, ~unit_is_negative):
        units = np.flatnonzero(has_sign)
        n_hidden = max(1, round(trials.hidden * len(units)))
        hide_unit[rng.permutation(units)[:n_hidden]] = True

    # A sign that occurs only on the second arcs of pairs is the sign of no unit, and may have been missed.
    for has_sign in (edges.negative, ~edges.negative):
        units = unit_of_edge[has_sign]
        if not hide_unit[units].any():
            hide_unit[rng.choice(units)] = True
    return hide_unit[unit_of_edge]


def _score(model: str, chances: Array, is_positive: Array) -> _Score:
    metrics = sklearn("metrics")
    return _Score(
        model=model,
        auc=metrics.roc_auc_score(is_positive, chances),
        macro_f1=metrics.f1_score(is_positive, chances > 0.5, average="macro", zero_division=0),
        log_loss=metrics.log_loss(is_positive, chances),
    )
