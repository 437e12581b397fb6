"""Family-wise error under true nulls."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from graph_tool import Graph
from scipy.special import expit
from scipy.stats import binom

import gt_signed as gs

from .common import graph, header, missed, network, planted, row
from .scale import heavy_tailed

N = 200
SAMPLES = (19, 39, 199)
ALLOWED = int(binom.ppf(0.99, N, 0.05))


def own_model(name: str) -> Callable[[int], Graph]:
    g = network(name)
    model = gs.STP(g)

    def draw(seed: int) -> Graph:
        u, v, index = g.get_edges([g.edge_index]).T
        return graph(g.num_vertices(), u, v, model.sample(rng=[seed, 1])[1].a[index] > 0)

    return draw


def true_blocks(seed: int) -> Graph:
    """Three blocks on heavy-tailed degrees, and a friendliness of each vertex's own."""
    rng, (u, v) = np.random.default_rng([seed, 1]), heavy_tailed(3500).get_edges().T
    kindness = rng.normal(0, 0.7, 500)
    g = graph(500, u, v, rng.random(len(u)) < expit(kindness[u] + kindness[v] + np.where(u % 3 == v % 3, 1.5, -1.5)))
    g.vp["block"] = g.new_vp("int32_t", vals=np.arange(500) % 3)
    return g


def errs(g: Graph, model: Any, n_samples: int, seed: int) -> bool:
    null = model(g, blocks=g.vp.get("block"))
    return bool((gs.significance(g, null=null, n_samples=n_samples, rng=seed).table["p_adjusted"] <= 0.05).any())


def main() -> None:
    warnings.simplefilter("ignore")  # So few samples often have a low effective size.
    header("true null", *(f"exact, {n_samples} samples" for n_samples in SAMPLES), f"plain STP, {SAMPLES[-1]}")
    for name, make in (
        ("Coin flips, 300 vertices and 3,000 edges", lambda seed: planted(300, 1, 0.067, 0.5, seed)),
        ("Congress's own STP model", own_model("congress")),
        ("Bitcoin-Alpha's own STP model", own_model("bitcoin_alpha")),
        ("Three true blocks, which the null is given", true_blocks),
    ):
        graphs = [make(seed) for seed in range(N)]
        exact = [sum(errs(g, gs.ExactSTP, n_samples, seed) for seed, g in enumerate(graphs)) for n_samples in SAMPLES]
        plain = sum(errs(g, gs.STP, SAMPLES[-1], seed) for seed, g in enumerate(graphs))
        row(name, *exact, plain)
        if max(exact) > ALLOWED:
            missed.append(f"family-wise error on {name}")
    print(f"\nRuns of {N} with some adjusted p <= 0.05. Chance gives {N // 20}, and rarely more than {ALLOWED}.")
