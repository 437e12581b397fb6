"""The balance measures on Epinions, and how well local balance finds flipped edges."""

import time

import numpy as np
from graph_tool import Graph
from scipy.stats import rankdata

import gt_signed as gs

from .common import check, header, network, planted, row


def auc(g: Graph, seed: int) -> float:
    """Flip 2% of a balanced graph's signs. Among edges in triangles, how often does a flipped one outrank another?"""
    flipped = np.random.default_rng([seed, 1]).random(g.num_edges()) < 0.02
    local = gs.local_balance(g, g.new_ep("int32_t", vals=np.where(flipped, -g.ep.sign.a, g.ep.sign.a)))
    inside = local.edge_balanced.a + local.edge_unbalanced.a > 0
    ranks, hit = rankdata(np.nan_to_num(local.edge_z.a[inside])), flipped[inside]  # No z counts as z = 0.
    return float((ranks[hit].mean() - (hit.sum() + 1) / 2) / (~hit).sum())


def main() -> None:
    header("work", "measured", "target")
    for measure in (gs.triangle_balance, gs.walk_balance, gs.is_balanced, gs.frustration, gs.local_balance):
        measure(network("congress"))
        g, start = network("epinions"), time.perf_counter()
        value = measure(g)
        taken = time.perf_counter() - start
        check(f"Epinions: `{measure.__name__}`", f"{taken:.2g} s", "under 60 s", taken < 60)
        if measure is gs.frustration:
            bounds = value
    print(f"\n{bounds}")

    header("balanced network, 2% of signs flipped", "mean AUC of 10", "lowest")
    for name, make in (
        ("two factions, 300 vertices, edge chance 0.1", lambda seed: planted(300, 2, 0.1, 0, seed)),
        ("edge copying, 3,000 vertices", lambda seed: gs.edge_copying(3000, rng=seed)),
        ("balanced reference, 3,000 vertices", lambda seed: gs.balanced_reference(rng=seed)),
    ):
        values = [auc(make(seed), seed) for seed in range(10)]
        row(name, float(np.mean(values)), min(values))
