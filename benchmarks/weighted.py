"""The weighted test: speed, calibration, power, and Bitcoin-Alpha."""

from functools import partial

import numpy as np
import pandas as pd
from graph_tool import Graph

import gt_signed as gs

from .common import check, graph, header, network, row, seconds

N = 100


def generous(seed: int, discrete: bool, planted: float = 0.0, n: int = 200) -> Graph:
    """Weights from each vertex's generosity and noise. A share `planted` of the stronger half follows two camps."""
    rng = np.random.default_rng([seed, 1])
    u, v = np.nonzero(np.triu(rng.random((n, n)) < 0.15, 1))
    generosity = rng.normal(0.2, 0.5, n)
    w = generosity[u] + generosity[v] + rng.normal(size=len(u))
    leans = (np.abs(w) > np.median(np.abs(w))) & (rng.random(len(u)) < planted)
    g = graph(n, u, v, np.where(leans, u % 2 == v % 2, w > 0))
    g.ep["weight"] = g.new_ep("double", vals=g.ep.sign.a * (np.ceil(2 * np.abs(w)) if discrete else np.abs(w)))
    return g


def main() -> None:
    test = partial(gs.null_test, statistic=gs.triangle_intensity, null="weighted_stp", rng=0)
    test(generous(0, True), n_samples=2)
    header("work", "measured", "target")
    g, results = network("bitcoin_alpha", weights=True, largest_component=False), []
    taken = seconds(lambda: results.append(test(g)))
    check("Bitcoin-Alpha: 1,000 samples with `triangle_intensity`", f"{taken:.0f} s", "at most 30 s", taken <= 30)
    upper = np.triu(np.random.default_rng(0).normal(size=(400, 400)), 1)
    taken = seconds(lambda: test(gs.from_adjacency(upper + upper.T), n_samples=128, n_jobs=1)) / 128
    check("Complete graph of 400 vertices: a sample, one thread", f"{taken:.2f} s", "at most 0.5 s", taken <= 0.5)
    for discrete, kind in ((True, "discrete"), (False, "continuous")):
        tests = [test(generous(seed, discrete), n_samples=127, rng=seed, n_jobs=1) for seed in range(N)]
        z, p = (pd.DataFrame([getattr(result, name) for result in tests]) for name in ("z", "p_value"))
        found = (
            f"mean z {z.mean().min():+.2f} to {z.mean().max():+.2f}, spread {z.std().min():.2f} to {z.std().max():.2f}"
        )
        found += f", p <= 0.05 in {(p <= 0.05).sum().min()} to {(p <= 0.05).sum().max()} of {N}"
        holds = z.mean().abs().max() <= 0.75 and z.std().between(0.75, 1.25).all()
        check(f"Generosity alone, {kind} weights, four classes", found, "mean within 0.75, spread near 1", holds)
        tests = [test(generous(seed, discrete, 0.8), n_samples=127, n_jobs=1) for seed in range(20)]
        hits = sum(result.z["triangle:++-"] < 0 and result.p_value["triangle:++-"] <= 0.05 for result in tests)
        check(f"Balance planted in strong ties, {kind} weights", f"found in {hits} of 20", "at least 19", hits >= 19)

    [exact], shuffle = results, test(g, null="weight_shuffle")
    header("Bitcoin-Alpha", "intensity", "weighted STP: mean", "z", "effective size", "weight shuffle: z")
    for name in exact.z.index:
        sizes = (f"{values[name]:,.0f}" for values in (exact.observed, exact.mean))
        row(f"`{name[-3:]}`", *sizes, f"{exact.z[name]:+.0f}", f"{exact.ess[name]:.0f}", f"{shuffle.z[name]:+.0f}")
    print("", *exact.notes, sep="\n")
