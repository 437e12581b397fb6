"""How often the readers take real ties for correlations, and how often they miss correlations."""

from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from graph_tool import Graph

import gt_signed as gs
from gt_signed._graph.history import history_of

from .common import header, missed, row

RUNS = 200
N_VERTICES = 60
N_OBSERVATIONS = 120
SQUARE = (N_VERTICES, N_VERTICES)

Random = np.random.Generator


def pairs(matrix: np.ndarray, name: str = "weight", with_diagonal: bool = False) -> pd.DataFrame:
    u, v = np.nonzero(np.triu(matrix, 0 if with_diagonal else 1))
    return pd.DataFrame({"source": u, "target": v, name: matrix[u, v]})


def sentiments(rng: Random, density: float, flipped: float = 0.1, smallest: float = 0.0) -> pd.DataFrame:
    """Return ties between two camps, most of them weak. Ties weaker than `smallest` are left out."""
    camp = rng.choice([-1, 1], N_VERTICES)
    signs = np.outer(camp, camp) * np.where(rng.random(SQUARE) < flipped, -1, 1)
    sizes = rng.beta(1.3, 7, SQUARE).round(2)
    is_tie = (rng.random(SQUARE) < density) & (sizes >= smallest)
    return pairs(signs * sizes * is_tie, "sentiment")


def scores(rng: Random) -> pd.DataFrame:
    """Return ties between two camps on a scale from -10 to 10, on which mild scores are commonest."""
    ties = sentiments(rng, 0.16)
    return ties.assign(sentiment=np.sign(ties["sentiment"]) * np.minimum(rng.geometric(0.4, len(ties)), 10))


def mutual_sentiments(rng: Random) -> pd.DataFrame:
    """Return an arc each way for every pair. The two have the same sign, but their sizes differ."""
    ties = sentiments(rng, 1)
    returned = ties.rename(columns={"source": "target", "target": "source"})
    returned["sentiment"] *= rng.uniform(0.5, 1.5, len(ties))
    return pd.concat([ties, returned])


def correlations(rng: Random, threshold: float = 0.0) -> np.ndarray:
    r = np.corrcoef(rng.normal(size=(N_VERTICES, N_OBSERVATIONS)))
    return r * (np.abs(r) > threshold)


def fishers_z(rng: Random) -> pd.DataFrame:
    ties = pairs(correlations(rng))
    return ties.assign(weight=np.arctanh(ties["weight"]))


def r_and_sign(rng: Random) -> pd.DataFrame:
    ties = pairs(correlations(rng, 0.12), "r")
    return ties.assign(sign=np.sign(ties["r"]))


def agreements(rng: Random) -> pd.DataFrame:
    tosses = rng.choice([-1, 1], (N_VERTICES, N_OBSERVATIONS))
    return pairs(tosses @ tosses.T)


def votes(rng: Random) -> Graph:
    """Return the votes behind such agreements, for fewer voters and bills."""
    return gs.from_adjacency(rng.choice([-1, 1], (20, 40)), two_mode=True)


REAL_TIES = {
    "Sentiments in two camps, 16% of the pairs": partial(sentiments, density=0.16),
    "The same, half of the pairs": partial(sentiments, density=0.5),
    "The same, all pairs": partial(sentiments, density=1),
    "The same, 16% of the pairs, cut off at 0.1": partial(sentiments, density=0.16, smallest=0.1),
    "All pairs, random signs": partial(sentiments, density=1, flipped=0.5),
    "All pairs, rated by both ends": mutual_sentiments,
    "Scores from -10 to 10, 16% of the pairs": scores,
}
CORRELATIONS = {
    "Correlations of noise, with the diagonal": lambda rng: pairs(correlations(rng), with_diagonal=True),
    "The same, threshold 0.12": lambda rng: pairs(correlations(rng, 0.12), with_diagonal=True),
    "Columns `r` and `sign`, threshold 0.12": r_and_sign,
    "No diagonal and no telling name": lambda rng: pairs(correlations(rng)),
    "Neither, threshold 0.12": lambda rng: pairs(correlations(rng, 0.12)),
    "Neither, as Fisher's z": fishers_z,
    "Agreements between voters who toss coins": agreements,
}


def tally(make: Callable[[Random], pd.DataFrame], runs: int = RUNS) -> Counter[str]:
    counts: Counter[str] = Counter()
    for seed in range(runs):
        history = history_of(gs.from_pandas(make(np.random.default_rng(seed))))
        if history.correlations:
            counts["firm"] += 1
        elif history.maybe_correlations:
            counts["weak"] += 1
        else:
            counts["none"] += 1
    return counts


def error_rates() -> None:
    """Real ties must never lose their verdict, and correlations must get a note in nine runs of ten."""
    header(f"{RUNS} networks of {N_VERTICES} vertices", "no verdict", "a caution", "no note")
    for name, make in {**REAL_TIES, **CORRELATIONS}.items():
        counts = tally(make)
        row(name, counts["firm"], counts["weak"], counts["none"])
        holds = counts["firm"] == 0 if name in REAL_TIES else counts["none"] <= RUNS / 10
        if not holds:
            missed.append(f"the guess of correlations: {name}")
