"""Time and memory against the size of the work."""

import numpy as np
from graph_tool import Graph

import gt_signed as gs

from .common import graph, header, in_process, row


def heavy_tailed(m: int) -> Graph:
    """Return about m edges on m / 7 vertices, with degrees that follow a power law of exponent 2.4."""
    rng, n = np.random.default_rng(0), m // 7
    weight = (np.arange(n) + 10.0) ** (-1 / 1.4)
    u, v = rng.choice(n, (2, m), p=weight / weight.sum())
    kindness = rng.normal(0.8, 1, n)
    u, v = np.divmod(np.unique((np.minimum(u, v) * n + np.maximum(u, v))[u != v]), n)
    return graph(n, u, v, rng.logistic(size=len(u)) < kindness[u] + kindness[v])


def work(g: Graph) -> tuple[int, int, int, int]:
    """Return the edges, the steps of scanning each edge's smaller end, which bound the 2-paths, squares and cliques."""
    ends = g.degree_property_map("total").a[g.get_edges()]
    counts = gs.census(g, induced=False)
    return (
        g.num_edges(),
        int(ends.min(axis=1).sum()),
        counts.filter(like="square:").sum(),
        counts.filter(like="squareX").sum(),
    )


def main() -> None:
    header("graph", "edges", "2-path steps", "squares", "4-cliques", "null", "1,000 samples, s", "peak GB")
    for name, make in (
        ("heavy-tailed", "heavy_tailed(700_000)"),
        ("heavy-tailed", "heavy_tailed(7_030_000)"),
        ("dense, 800 vertices", "planted(800, 2, 0.3755, 0.2, 0)"),
    ):
        for null in ("stp", "exact_stp"):
            code = f"from benchmarks.scale import *; g = {make}\n"
            code += f"print(*work(g), seconds(lambda: gs.significance(g, null='{null}', n_jobs=2)))"
            *sizes, time, memory = in_process(code)
            row(name, *(f"{size / 1e6:,.2f} M" for size in sizes), null, time, memory)
