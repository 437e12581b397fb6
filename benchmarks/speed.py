"""The speed targets, as ratios within one process."""

import warnings
from functools import partial
from typing import Any

from graph_tool import clustering
from scipy import stats

import gt_signed as gs

from .common import check, header, medians, network, pyfglt_on, row

ENGINES = ("graph_tool", "compiled")


def sampling() -> None:
    g = network("epinions")
    run, model = partial(gs.significance, g, rng=0, n_jobs=2, null="stp"), gs.STP(g)
    gs.significance(network("congress"), null="exact_stp")
    results = []
    t = medians(
        pyfglt=pyfglt_on(g),
        full=run,
        triangles=partial(run, max_size=3),
        one=partial(run, null=model, n_jobs=1),
        two=partial(run, null=model),
        exact=lambda: results.append(run(null="exact_stp")),
        walks=partial(gs.walk_balance, g),
    )
    for work, name, most, goal in (
        ("Epinions: 1,000 exact STP samples, 60 classes, two threads", "exact", 2.5, ", goal 1"),
        ("Fit and 1,000 plain STP samples", "full", 1.2, ", goal 0.5"),
        ("The same, triangles only", "triangles", 0.5, ""),
        ("`walk_balance`", "walks", 1, ""),
    ):
        ratio = t[name] / t["pyfglt"]
        measured = f"{t[name]:.2f} s, {ratio:.2f} pyfglt runs of {t['pyfglt']:.2f} s"
        check(work, measured, f"at most {most}{goal}", ratio <= most)
    ratio, ess = t["one"] / t["two"], results[0].ess.filter(like="triangle").min()
    measured = f"{t['two']:.2f} s against {t['one']:.2f} s, {ratio:.2f} times"
    check("Two threads against one", measured, "at least 1.7", ratio >= 1.7)
    check("The exact samples' smallest effective size among triangles", f"{ess:.0f}", "at least 500", ess >= 500)


def single(name: str) -> None:
    g, title = network(name), name.title()
    t = medians(pyfglt=pyfglt_on(g), census=partial(gs.census, g, n_jobs=1))
    ratio = t["pyfglt"] / t["census"]
    check(
        f"{title}: one census, one thread",
        f"{t['census']:.2f} s, {ratio:.1f} times faster than pyfglt",
        "at least 3",
        ratio >= 3,
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The fixed point misses its tolerance.
        t = medians(newton=partial(gs.STP, g), paper=partial(gs.STP, g, solver="fixed_point"))
    ratio = t["paper"] / t["newton"]
    check(
        f"{title}: STP fit",
        f"{t['newton']:.2f} s, {ratio:.0f} times faster than the fixed point",
        "at least 40",
        ratio >= 40,
    )


def rewiring(model: Any) -> None:
    """Time whole samples, census included, on each engine."""
    g = network("epinions")
    runs = {name: partial(gs.significance, g, null=model(g, engine=name), n_samples=3, n_jobs=1) for name in ENGINES}
    t = medians(observed=partial(gs.census, g, n_jobs=1), **runs)
    slow, fast = ((t[name] - t["observed"]) / 3 for name in ENGINES)
    measured = f"{fast:.2f} s compiled, {slow:.2f} s on graph-tool, {slow / fast:.1f} times"
    check(f"Epinions: a {model.__name__} sample and its census", measured, "at least 4, goal 10", slow >= 4 * fast)


def engines_agree(model: Any, n: int) -> None:
    """Compare the two engines' mean counts, in standard errors of their difference."""
    g = network("slashdot")
    a, b = (gs.significance(g, null=model(g, engine=name), n_samples=n, rng=0, n_jobs=2).samples for name in ENGINES)
    gap = ((a.mean() - b.mean()) / (a.sem() ** 2 + b.sem() ** 2) ** 0.5).abs().dropna()
    most = stats.t.isf(0.025 / len(gap), n - 1)
    measured = f"{gap.max():.1f} standard errors at most over {len(gap)} classes ({gap.idxmax()}), {n} samples each"
    check(f"Slashdot: the engines' means under {model.__name__}", measured, f"at most {most:.1f}", gap.max() <= most)


def graph_tools_own() -> None:
    g = gs.edge_copying(1000, rng=0)
    names = gs.census(g).index
    t = medians(
        census=partial(gs.census, g, n_jobs=1),
        motifs=lambda: [clustering.motifs(g, size) for size in (3, 4)],
        match=lambda: [gs.match(g, name) for name in names],
    )
    header(f"edge-copying graph of {g.num_edges():,} edges, {gs.census(g).sum():,} copies", "seconds")
    row("`census`, signed", t["census"])
    row("`graph_tool.clustering.motifs`, unsigned", t["motifs"])
    row("`subgraph_isomorphism` through `match`, for the 60 classes", t["match"])


def main() -> None:
    header("work", "measured", "target")
    sampling()
    for name in ("slashdot", "epinions"):
        single(name)
    for model, n in ((gs.Rewire, 100), (gs.SignedRewire, 40)):
        rewiring(model)
        engines_agree(model, n)
    graph_tools_own()
