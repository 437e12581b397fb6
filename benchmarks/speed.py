"""The speed targets, as ratios within one process."""

import warnings
from functools import partial
from typing import Any
from unittest.mock import patch

from graph_tool import clustering, generation

import gt_signed as gs

from .common import check, header, medians, network, pyfglt_on, row, seconds


def sampling() -> None:
    g = network("epinions")
    run, model = partial(gs.significance, g, rng=0, n_jobs=2), gs.STP(g)
    gs.significance(network("congress"), null="exact_stp")
    results = []
    t = medians(
        pyfglt=pyfglt_on(g),
        full=run,
        triangles=partial(run, max_size=3),
        one=partial(run, null=model, n_jobs=1),
        two=partial(run, null=model),
        exact=lambda: results.append(run(null="exact_stp")),
    )
    for work, name, most in (
        ("Epinions: fit and 1,000 STP samples, 60 classes, two threads", "full", 3),
        ("The same, triangles only", "triangles", 0.5),
    ):
        ratio = t[name] / t["pyfglt"]
        check(
            work, f"{t[name]:.2f} s, {ratio:.2f} pyfglt runs of {t['pyfglt']:.2f} s", f"at most {most}", ratio <= most
        )
    ratio = t["one"] / t["two"]
    check(
        "Two threads against one",
        f"{t['two']:.2f} s against {t['one']:.2f} s, {ratio:.2f} times",
        "at least 1.7",
        ratio >= 1.7,
    )
    ratio, ess = t["exact"] / t["full"], results[0].ess.filter(like="triangle").min()
    check(
        "Epinions: 1,000 exact STP samples, 60 classes",
        f"{t['exact']:.1f} s, {ratio:.1f} times STP",
        "at most 5",
        ratio <= 5,
    )
    check("Their smallest effective size among triangles", f"{ess:.0f}", "at least 500", ess >= 500)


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


def rewiring(name: str, model: Any) -> None:
    """Time whole samples, census included, and the part of them that is spent in random_rewire."""
    g, inside, real = network(name), [], generation.random_rewire
    null = model(g)

    def timed(*arguments: Any, **options: Any) -> None:
        inside.append(seconds(partial(real, *arguments, **options)))

    with patch.object(generation, "random_rewire", timed):
        total = seconds(lambda: gs.significance(g, null=null, n_samples=3, rng=0, n_jobs=1))
    total -= seconds(lambda: gs.census(g, n_jobs=1))  # The observed graph's.
    share = 1 - sum(inside) / total
    check(
        f"{name.title()}: our part of a {model.__name__} sample",
        f"{share:.0%} of {total / 3:.1f} s",
        "at most a third",
        share <= 1 / 3,
    )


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
        for model in (gs.Rewire, gs.SignedRewire):
            rewiring(name, model)
    graph_tools_own()
