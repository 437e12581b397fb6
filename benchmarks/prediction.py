"""Predicting signs and ties, on edges that the fit never saw."""

import numpy as np
from graph_tool import Graph, GraphView
from sklearn.metrics import roc_auc_score

import gt_signed as gs
from gt_signed._graph.guard import checked
from gt_signed._numerics.sparse import from_entries
from gt_signed._prediction.existence import sifted, tie_weights
from gt_signed._prediction.features import Evidence

from .common import check, graph, header, in_process, missed, network, pyfglt_on, row, seconds

TARGETS = {"bitcoin_alpha": (0.955, 0.91), "slashdot": (0.94, 0.92), "epinions": (0.975, 0.95)}


def signs() -> None:
    header("network", "ties", "ridge STP: AUC", "predictor: AUC", "macro-F1", "log-loss", "target")
    for name, (arcs, edges) in TARGETS.items():
        for ties, target in (("arcs", arcs), ("arcs, pairs hidden whole", None), ("undirected", edges)):
            g = network(name, directed=ties != "undirected", largest_component=False)
            scores = gs.evaluate_prediction(g, whole_pairs=target is None, rng=0)
            ours = scores.loc["predictor"]
            row(name, ties, *(f"{x:.3f}" for x in (scores.loc["ridge STP", "auc"], *ours.iloc[:3])), target or "")
            if target and ours["auc"] < target:
                missed.append(f"AUC on {name}, {ties}")


def existence(g: Graph, seed: int) -> list[float]:
    """Return AUC and precision at 100 for the model and for Adamic-Adar, among the absent pairs within two steps."""
    edges, rng = checked(g, None, None), np.random.default_rng([seed, 1])
    hide = rng.random(edges.m) < 0.2
    known, hidden = edges.subset(~hide), edges.subset(hide)
    evidence, weights = Evidence(known), tie_weights(known, rng)
    pairs, rows = sifted(evidence, hidden, 3e5 / evidence.reach.sum(), weights, None, rng)
    near = 1.0 * (known.matrix(np.ones(known.m)) > 0)
    vertices = np.arange(known.n)
    degree = np.diff(near.indptr)
    rarity = from_entries(1 / np.log(np.maximum(degree, 2)), vertices, vertices, near.shape)
    adamic_adar = np.concatenate(
        [
            np.ravel((near[u] @ rarity).multiply(near[v]).sum(axis=1))
            for u, v, _ in map(np.transpose, np.array_split(pairs, 20))
        ]
    )
    truth = from_entries(np.ones(hidden.m), hidden.u, hidden.v, near.shape)
    truth = truth if edges.directed else truth + truth.T
    figures = []
    for scores, ranking in ((rows @ weights, weights), (adamic_adar, np.eye(len(weights))[0])):
        u, v, _ = sifted(evidence, hidden.subset(np.zeros(0, int)), 1, ranking, 100, rng)[0].T
        figures += [roc_auc_score(pairs[:, 2], scores), truth[u, v].mean()]
    return figures


def newcomers(name: str) -> None:
    g = network(name, directed=True, largest_component=False)
    (u, v, index), hide = g.get_edges([g.edge_index]).T, np.random.default_rng(0).random(g.num_edges()) < 0.2
    known = GraphView(g, efilt=g.new_ep("bool", vals=~hide))
    u, v, index = u[hide[index]], v[hide[index]], index[hide[index]]
    chance, positive = gs.SignPredictor(known, rng=0).predict(u, v), g.ep.sign.a[index] > 0
    degree, tenth = known.get_total_degrees(g.get_vertices()), (10 * chance).astype(int)
    gap, new = np.abs(np.bincount(tenth, chance - positive)).sum() / len(u), (degree[u] == 0) | (degree[v] == 0)
    row(name, f"{gap:.3f}", f"{new.sum():,}", f"{chance[new].mean():.3f}", f"{positive[new].mean():.3f}")


def two_modes(both_ways: bool, seed: int) -> list[float]:
    """Hide 15% of the ties between 150 voters and 100 bills in five groups, and return how well they are found."""
    rng = np.random.default_rng([seed, 2])
    is_voter = np.arange(250) < 150
    group = np.arange(250) % 5
    may_tie = is_voter[:, np.newaxis] & ~is_voter
    if both_ways:
        may_tie |= may_tie.T
    is_tied = may_tie & (rng.random(may_tie.shape) < np.where(group[:, np.newaxis] == group, 0.4, 0.01))
    is_hidden = is_tied & (rng.random(may_tie.shape) < 0.15)
    u, v = np.nonzero(is_tied & ~is_hidden)
    g = graph(250, u, v, rng.random(len(u)) < 0.5, directed=both_ways)

    candidates = gs.SignPredictor(g, rng=seed).missing(may_tie.size)
    source, target = candidates["source"], candidates["target"]
    is_hit = is_hidden[source, target]
    return [
        roc_auc_score(is_hit, candidates["score"]),
        roc_auc_score(is_hit, group[source] == group[target]),
        is_hit[:100].mean(),
        is_hit.mean(),
        is_hit.sum() / is_hidden.sum(),
    ]


def main() -> None:
    header("two modes", "AUC", "of knowing the groups", "precision at 100", "by chance", "hidden ties among candidates")
    for name, both_ways in (("undirected", False), ("arcs both ways", True)):
        row(name, *(f"{x:.3f}" for x in np.mean([two_modes(both_ways, seed) for seed in range(5)], axis=0)))
    signs()
    header("network", "ties", "AUC", "precision at 100", "Adamic-Adar: AUC", "precision at 100")
    for name in TARGETS:
        for directed in (True, False):
            g = network(name, directed=directed, largest_component=False)
            figures = np.mean([existence(g, seed) for seed in range(5)], axis=0)
            row(name, "arcs" if directed else "undirected", *(f"{figure:.3f}" for figure in figures))
            if (figures[:2] <= figures[2:]).any():
                missed.append(f"existence on {name}, directed={directed}")
    header("network", "mean gap between chance and share", "arcs with a new end", "their mean chance", "share positive")
    for name in TARGETS:
        newcomers(name)

    header("work", "measured", "target")
    g, models = network("epinions", directed=True, largest_component=False), []
    taken = seconds(lambda: models.append(gs.SignPredictor(g, rng=0)))
    ratio = taken / seconds(pyfglt_on(network("epinions")))
    [memory] = in_process("gs.SignPredictor(network('epinions', directed=True), rng=0)")
    check(
        "Epinions: `SignPredictor`",
        f"{taken:.1f} s, {ratio:.1f} pyfglt runs, {memory:.2f} GB",
        "at most 10 and 2 GB",
        ratio <= 10 and memory <= 2,
    )
    row("Epinions: `missing(100)`", f"{seconds(lambda: models[0].missing(100)):.0f} s", "")
