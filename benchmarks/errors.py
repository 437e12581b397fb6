"""Family-wise error under true nulls, and verdicts on planted camps."""

from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from graph_tool import Graph
from scipy.special import expit
from scipy.stats import binom

import gt_signed as gs

from .common import graph, header, missed, network, planted, row
from .scale import heavy_tailed

N, SAMPLES = 200, 511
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


def errs(g: Graph, model: Any, seed: int) -> bool:
    null = model(g, blocks=g.vp.get("block"))
    return bool((gs.significance(g, null=null, n_samples=SAMPLES, rng=seed).table["p_adjusted"] <= 0.05).any())


def main() -> None:
    header("true null", "exact", "plain STP")
    for name, make in (
        ("Coin flips, 300 vertices and 3,000 edges", lambda seed: planted(300, 1, 0.067, 0.5, seed)),
        ("Congress's own STP model", own_model("congress")),
        ("Bitcoin-Alpha's own STP model", own_model("bitcoin_alpha")),
        ("Three true blocks, which the null is given", true_blocks),
    ):
        exact, plain = (sum(errs(make(seed), model, seed) for seed in range(N)) for model in (gs.ExactSTP, gs.STP))
        row(name, exact, plain)
        if exact > ALLOWED:
            missed.append(f"family-wise error on {name}")
    print(f"\nRuns of {N} with some adjusted p <= 0.05. Chance gives {N // 20}, and allows {ALLOWED}.")

    header("camps", "signs flipped", "exact STP", "plain STP")
    for k in (2, 3, 5, 8):
        for flipped in (0, 0.1):
            graphs, cells = [planted(300, k, 0.1, flipped, seed) for seed in range(20)], []
            for null in ("exact_stp", "stp"):
                words = Counter(gs.significance(g, null=null, max_size=3, rng=0).verdict for g in graphs)
                cells.append(", ".join(f"{count} {word}" for word, count in words.most_common()))
                if (words["strong"] < 19) if k == 2 else (words["strong"] > 1):
                    missed.append(f"verdicts on {k} camps under {null}")
            row(k, f"{flipped:.0%}", *cells)
