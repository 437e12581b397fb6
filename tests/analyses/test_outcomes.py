"""Every test's result gives its answer in the same four words."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_arcs, random_graph, rows_of, signed

import gt_signed as gs
from benchmarks import truths

FEW = {"n_samples": 99, "rng": 0}
CAMPS = 0.02
COINS = 0.5
OPPOSITE = 0.98


def network(flipped, directed=False):
    g = signed(rows_of(factions(24, 2, 0.6, flipped, 1)), directed=directed)
    if directed:  # Turn every other arc, so that the graph does not look like an undirected list.
        g = signed([(u, v, s) if k % 2 else (v, u, s) for k, (u, v, s) in enumerate(rows_of(g))], directed=True)
    g.ep["time"] = g.new_ep("double", vals=np.random.default_rng(0).permutation(g.num_edges()))
    return g


TESTS = {
    "significance": lambda flipped, **more: gs.significance(network(flipped), max_size=3, **more),
    "triads": lambda flipped, **more: gs.triad_significance(network(flipped, directed=True), **more),
    "closure": lambda flipped, **more: gs.closure_test(network(flipped), **more),
    "null_test": lambda flipped, **more: gs.null_test(network(flipped), gs.triangle_balance, **more),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TESTS)
def test_each_word_is_reached_and_survives_saving(name, tmp_path):
    exact = partial(TESTS[name], null=gs.ExactSTP, **FEW)
    results = [exact(CAMPS), exact(COINS), exact(OPPOSITE), exact(CAMPS, n_samples=18), exact(CAMPS, null="stp")]
    opposite = "shown" if name == "null_test" else "contradicted"  # Any statistic has no expected direction.
    expected = ["shown", "not shown", opposite, "undetermined", "undetermined"]
    assert [result.outcome for result in results] == expected
    for result in results:
        result.save(tmp_path / "result.json")
        assert gs.load_result(tmp_path / "result.json").outcome == result.outcome


def test_a_graph_without_cycles_is_undetermined():
    path = signed([(0, 1, 1), (1, 2, -1), (2, 3, 1)])
    path.ep["time"] = path.edge_index.copy("double")
    assert gs.significance(path, null="exact_stp", **FEW).outcome == "undetermined"
    assert gs.closure_test(path, **FEW).outcome == "undetermined"
    with pytest.warns(RuntimeWarning):
        assert gs.null_test(path, lambda g, sign: 1.0, null="exact_stp", **FEW).outcome == "undetermined"


def test_collections_have_an_outcome_for_each_member():
    nulls = gs.compare(network(CAMPS), nulls=["stp", "exact_stp"], max_size=3, **FEW)
    assert nulls.outcome.to_dict() == {"stp": "undetermined", "exact_stp": "shown"}
    with pytest.warns(RuntimeWarning):
        networks = gs.compare_networks({"a": network(CAMPS), "b": None, "c": network(COINS)}, max_size=3, **FEW)
    assert networks.outcome.to_dict() == {"a": "shown", "b": "undetermined", "c": "not shown"}


def test_status():
    ranked = truths.ratings(np.random.default_rng(0), rank=1.5)
    kindness = np.random.default_rng(0).normal(size=40)
    kind_are_liked = signed(
        [(u, v, np.sign(kindness[u] + kindness[v])) for u, v, _ in rows_of(random_arcs(40, 0.6, 0))], directed=True
    )
    results = [gs.status_test(g, **FEW) for g in (ranked, random_arcs(40, 0.6, 0), kind_are_liked)]
    assert [result.outcome for result in results] == ["shown", "not shown", "contradicted"]
    assert gs.status_test(ranked, n_samples=18, rng=0).outcome == "undetermined"


@pytest.mark.slow
def test_a_statistic_with_many_values_is_corrected_for_their_number():
    def first_signs(g, sign):
        return pd.Series(np.asarray(sign.a)[:60].reshape(10, 6) @ np.sqrt([1, 2, 3, 5, 7, 11]))

    results = [
        gs.null_test(random_graph(16, 0.8, seed), first_signs, null="sign_shuffle", n_samples=99, rng=seed, n_jobs=1)
        for seed in range(60)
    ]
    assert sum((result.p_value <= 0.05).any() for result in results) > 12
    assert sum(result.outcome == "shown" for result in results) <= 7
