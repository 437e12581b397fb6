"""The balance measures on Epinions, and how well local balance finds flipped edges."""

import time
from functools import partial

import numpy as np
from graph_tool import Graph
from sklearn.metrics import roc_auc_score

import gt_signed as gs

from .common import check, header, network, planted, row


def rankings(g: Graph, seed: int) -> list[float]:
    """Flip 2% of a balanced graph's signs, and rank the edges in triangles by z, by gain and by held-out chance.

    Return each ranking's AUC, and then the share of flipped edges among as many of its top ones.
    """
    flipped = np.random.default_rng([seed, 1]).random(g.num_edges()) < 0.02
    sign = g.new_ep("int32_t", vals=np.where(flipped, -g.ep.sign.a, g.ep.sign.a))
    local, model = gs.local_balance(g, sign), gs.SignPredictor(g, sign, rng=seed)
    inside, listed = local.edge_balanced.a + local.edge_unbalanced.a > 0, local.suspects("edges", None).index
    by_gain = np.zeros(len(flipped))
    by_gain[listed] = np.arange(len(listed), 0, -1)
    scores = [s[inside] for s in (np.nan_to_num(local.edge_z.a), by_gain, sign.a * (0.5 - model.held_out.a))]
    hit = flipped[inside]
    return [roc_auc_score(hit, s) for s in scores] + [hit[np.argsort(-s)[: hit.sum()]].mean() for s in scores]


def among_five_camps(density: float, n_suspects: int | None, weak: bool, seed: int) -> float:
    """Flip 2% of the signs, and return their share among the top suspects. None takes as many as were flipped."""
    g = planted(150, 5, density, 0.02, seed)
    u, v = g.get_edges().T
    is_flipped = (u % 5 == v % 5) != (g.ep.sign.a > 0)
    suspects = gs.local_balance(g, weak=weak).suspects("edges", n_suspects or is_flipped.sum())
    return float(is_flipped[suspects.index].mean())


def main() -> None:
    header("work", "measured", "target")
    for measure in (gs.triangle_balance, gs.walk_balance, gs.is_balanced, gs.local_balance):
        measure(network("congress"))
        g, start = network("epinions"), time.perf_counter()
        measure(g)
        taken = time.perf_counter() - start
        check(f"Epinions: `{measure.__name__}`", f"{taken:.2g} s", "under 60 s", taken < 60)

    header(
        "balanced network, 2% of signs flipped",
        *(f"{what}: {by}" for what in ("AUC", "top") for by in ("z", "gain", "held out")),
    )
    for name, make in (
        ("two factions, 300 vertices, edge chance 0.1", lambda seed: planted(300, 2, 0.1, 0, seed)),
        ("edge copying, 3,000 vertices", lambda seed: gs.edge_copying(3000, rng=seed)),
        ("balanced reference, 3,000 vertices", lambda seed: gs.balanced_reference(rng=seed)),
    ):
        row(name, *(f"{x:.3f}" for x in np.mean([rankings(make(seed), seed) for seed in range(10)], axis=0)))

    header("five camps, edge chance", "suspects taken", "strong rule", "weak rule")
    for density in (0.4, 0.2):
        for taken, n_suspects in (("ten", 10), ("as many as were flipped", None)):
            share = partial(among_five_camps, density, n_suspects)
            strong = np.mean([share(weak=False, seed=seed) for seed in range(10)])
            weak = np.mean([share(weak=True, seed=seed) for seed in range(10)])
            row(density, taken, f"{strong:.2f}", f"{weak:.2f}")
