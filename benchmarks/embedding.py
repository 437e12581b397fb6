"""How well each embedding shows planted camps, and the cost of the vertex measures on Epinions."""

import numpy as np
from scipy.special import expit
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

import gt_signed as gs

from .common import check, graph, header, in_process, row

CASES = {
    "Two camps": ([0.5, 0.5], 0, 0),
    "Two camps, h of spread 2, c = 2": ([0.5, 0.5], 2, 2),
    "Three camps, the same": ([1 / 3] * 3, 2, 2),
    "Camps of 80% and 20%": ([0.8, 0.2], 0, 0),
}


def recovery(shares: list[float], spread: float, c: float, seed: int, n: int = 1500) -> list[float]:
    """Return each method's adjusted Rand index, on Pareto(1.5) degrees of mean 20 and logit p = c + h + h ± 1.5."""
    rng, k = np.random.default_rng(seed), len(shares)
    size, camp, h = rng.pareto(1.5, n) + 1, rng.choice(k, n, p=shares), rng.normal(0, spread, n)
    u, v = np.nonzero(np.triu(rng.random((n, n)) < 20 / n * np.outer(size, size) / size.mean() ** 2, 1))
    g = graph(n, u, v, rng.random(len(u)) < expit(c + h[u] + h[v] + np.where(camp[u] == camp[v], 1.5, -1.5)))

    def index(method: str, dim: int) -> float:
        points = gs.embed(g, dim=dim, method=method).get_2d_array(range(dim)).reshape(dim, n).T
        points = points / np.maximum(np.linalg.norm(points, axis=1, keepdims=True), 1e-12)
        return adjusted_rand_score(camp, KMeans(k, n_init=10, random_state=0).fit_predict(points))

    return [index("laplacian", k - 1), index("laplacian", k), index("stp", k - 1)]


def main() -> None:
    header("planted", "Laplacian, k - 1 vectors", "Laplacian, k vectors", "STP residual, k - 1 vectors")
    for name, case in CASES.items():
        row(name, *(f"{x:.2f}" for x in np.mean([recovery(*case, seed) for seed in range(10)], axis=0)))
    header("Epinions", "measured", "target")
    for call in (
        "frustration(g, camps=3)",
        "embed(g)",
        "embed(g, method='stp')",
        "polarization(g)",
        "centrality(g)",
        "centrality(g, kind='eigenvector')",
    ):
        taken, memory = in_process(f"g = network('epinions'); print(seconds(lambda: gs.{call}))")
        check(f"`{call}`", f"{taken:.2g} s, {memory:.2f} GB", "under 60 s and 2 GB", taken < 60 and memory < 2)
