"""Directed triads: speed, error under a true null, and what the public networks show."""

from functools import partial

import numpy as np
import pandas as pd
from graph_tool import Graph
from scipy.special import expit

import gt_signed as gs

from .common import check, graph, header, in_process, medians, network, pyfglt_on, row
from .errors import ALLOWED, N

SAMPLES = 511


def planted(kind: str, seed: int, n: int = 300) -> Graph:
    rng = np.random.default_rng([seed, 1])
    u, v = np.nonzero((rng.random((n, n)) < 0.06) & ~np.eye(n, dtype=bool))
    rank, camp = rng.normal(size=n), rng.choice([-1, 1], n)
    odds = 0.5 + 1.5 * (rank[v] - rank[u] if kind == "status" else camp[u] * camp[v])
    return graph(n, u, v, rng.random(len(u)) < expit(odds), directed=True)


def main() -> None:
    header("work", "measured", "target")
    g = network("epinions", directed=True)
    gs.triad_significance(planted("status", 0))
    t = medians(pyfglt=pyfglt_on(network("epinions")), ours=partial(gs.triad_significance, g, rng=0, n_jobs=2))
    ratio, [memory] = (
        t["ours"] / t["pyfglt"],
        in_process("gs.triad_significance(network('epinions', directed=True), n_jobs=2)"),
    )
    check(
        "Epinions: 1,000 exact samples of 132 triads",
        f"{t['ours']:.1f} s, {ratio:.2f} pyfglt runs",
        "at most 4",
        ratio <= 4,
    )
    check("Their peak memory", f"{memory:.2f} GB", "under 1.5 GB", memory < 1.5)

    results = [gs.triad_significance(planted("status", seed), n_samples=SAMPLES, rng=seed) for seed in range(N)]
    for name in ("table", "theories"):
        alarms = sum((getattr(result, name)["p_adjusted"] <= 0.05).any() for result in results)
        check(
            f"Planted status, exact test: runs of {N} that err in `{name}`",
            str(alarms),
            f"at most {ALLOWED}",
            alarms <= ALLOWED,
        )
    for theory, z in pd.DataFrame([result.theories["z"] for result in results]).items():
        normal = abs(z.mean()) < 0.25 and 0.8 < z.std() < 1.2
        check(f"Their z of {theory}", f"mean {z.mean():+.2f}, spread {z.std():.2f}", "standard normal", normal)

    header(
        "network",
        "fit balance",
        "fit status",
        "shuffle: z of balance, status",
        "exact: z of balance, status",
        "classes",
    )
    graphs = {f"Planted {kind}": planted(kind, 0) for kind in ("status", "camps")}
    graphs |= {name: network(name, directed=True, largest_component=False) for name in gs.datasets.names()[1:]}
    for name, g in graphs.items():
        both = [gs.triad_significance(g, null=null, rng=0) for null in ("sign_shuffle", "exact_stp")]
        z = (", ".join(f"{z:+.1f}" for z in result.theories["z"]) for result in both)
        shares = (f"{share:.1%} ({mean:.1%})" for share, mean in both[1].theories[["observed", "mean"]].to_numpy())
        row(name, *shares, *z, (both[1].table["p_adjusted"] <= 0.05).sum())
