from collections import Counter

import numpy as np
import pytest
from graphs import random_graph, rows_of, signed
from scipy import stats

import gt_signed as gs


@pytest.fixture(scope="module")
def g():
    return gs.edge_copying(300, p=0.45, rng=0)


def degrees(*sample):
    return np.array([values.a for values in gs.signed_degrees(*sample)])


@pytest.mark.parametrize("oriented", [False, True])
def test_rewire_keeps_degrees_and_sign_totals(g, oriented):
    h, sign = gs.Rewire(g, oriented=oriented).sample(rng=0)
    assert np.array_equal(degrees(h, sign).sum(axis=0), degrees(g).sum(axis=0))
    assert Counter(sign.a) == Counter(g.ep.sign.a)
    assert (
        len({frozenset(row[:2]) for row in rows_of(h)} & {frozenset(row[:2]) for row in rows_of(g)})
        < 0.3 * g.num_edges()
    )
    assert (Counter(row[0] for row in rows_of(h)) == Counter(row[0] for row in rows_of(g))) == oriented


@pytest.mark.parametrize("oriented", [False, True])
def test_signed_rewire_keeps_signed_degrees_up_to_the_overlaps(g, oriented):
    samples = [gs.SignedRewire(g, oriented=oriented).sample(rng=seed) for seed in range(30)]
    lost = np.array([degrees(g) - degrees(*sample) for sample in samples])
    assert lost.min() == 0
    assert lost.sum(axis=(1, 2)).tolist() == [2 * h.gp.overlaps for h, _ in samples]
    assert stats.chisquare(lost.sum(axis=(0, 2)) // 2).pvalue > 0.001  # An overlap takes either sign.


def test_results_report_the_overlaps(g):
    result = gs.significance(g, null="signed_rewire", n_samples=5, rng=0)
    assert (
        result.overlaps.tolist()
        == gs.null_test(
            g, lambda h, _: g.num_edges() - h.num_edges(), null="signed_rewire", n_samples=5, rng=0
        ).samples.tolist()
    )
    assert "both signs" in str(result)


def test_signs_ride_on_the_edges():
    """One swap moves two edges, so with few swaps accepted most pairs keep their sign."""
    g = random_graph(30, 0.97, 0, positive=0.5)
    before, after = (
        {frozenset(row[:2]): row[2] for row in rows_of(h)} for h in (g, gs.Rewire(g, n_iter=1).sample(rng=0)[0])
    )
    assert np.mean([after.get(pair) == sign for pair, sign in before.items()]) > 0.95


@pytest.mark.parametrize(("oriented", "reachable"), [(False, 15), (True, 6)])
def test_three_separate_edges_are_matched_uniformly(oriented, reachable):
    model = gs.Rewire(signed([(0, 1, 1), (2, 3, 1), (4, 5, 1)]), n_iter=20, oriented=oriented)
    counts = Counter(frozenset(frozenset(row[:2]) for row in rows_of(*model.sample(rng=seed))) for seed in range(600))
    assert len(counts) == reachable
    assert stats.chisquare(list(counts.values())).pvalue > 0.001
