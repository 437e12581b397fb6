"""How often STP and exact STP cry wolf on true-null signings, and how often they find weakly planted balance."""

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.special import expit, logit
from scipy.stats import binom

import gt_signed as gs

from .common import header, missed, network, row

N = 200
NULLS = ("exact_stp", "stp")
STRENGTHS = {"congress": (1.5, 2.0), "bitcoin_alpha": (1.0, 1.5)}


def trials(g: Graph, strength: float) -> pd.DataFrame:
    """Test N signings from the graph's own STP model, its log-odds tilted by `strength` towards two random camps."""
    ends = g.get_edges([g.edge_index])
    u, v, _ = ends[np.argsort(ends[:, 2])].T
    log_odds, tables = logit(np.array(gs.STP(g).probability.a)), {}
    for trial in range(N):
        rng = np.random.default_rng([trial, 1])
        camp = rng.choice([-1, 1], g.num_vertices())
        sign = g.new_ep("bool", vals=rng.random(len(u)) < expit(log_odds + strength * camp[u] * camp[v]))
        tables[trial] = gs.compare(g, sign, nulls=NULLS, max_size=3, rng=trial).table
    return pd.concat(tables, names=["trial"]).query("shape == 'triangle'")


def main() -> None:
    allowed = int(binom.ppf(1 - 0.05 / 8, N, 0.05))  # Chance passes this in one run of 20, over the eight rows.
    header("network", "triangle", *(f"{null}: {what}" for null in NULLS for what in ("mean z", "spread", "p < 0.05")))
    for name in STRENGTHS:
        for pattern, rows in trials(network(name), 0).groupby("pattern"):
            figures = {
                null: (part["z"].mean(), part["z"].std(), (part["p_value"] < 0.05).sum())
                for null, part in rows.groupby("null")
            }
            row(
                name,
                f"`{pattern[9:]}`",
                *(text for null in NULLS for text in "{:+.2f} {:.2f} {}".format(*figures[null]).split()),
            )
            mean, spread, alarms = figures["exact_stp"]
            if not (abs(mean) <= 0.25 and 0.8 <= spread <= 1.2 and alarms <= allowed):
                missed.append(f"calibration of {pattern} on {name}")
    print(f"\nCounts are out of {N}. Chance gives {N // 20} on average, and allows {allowed}.")

    header("network", "tilt", *(f"{null}: found" for null in NULLS))
    for name, strengths in STRENGTHS.items():
        for strength in (0, *strengths):
            rows = trials(network(name), strength).xs("triangle:++-", level="pattern")
            found = ((rows["p_value"] < 0.05) & (rows["z"] < 0)).groupby("null").sum()
            row(name, strength, *found[list(NULLS)])
