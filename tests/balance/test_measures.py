import pickle
from itertools import product

import brute
import numpy as np
import pytest
from graphs import factions, random_graph, rows_of, signed, small_digraphs, small_graphs, with_weights
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

import gt_signed as gs


def test_triangle_balance():
    g = random_graph(12, 0.7, 0, positive=0.5)
    counts = brute.census(rows_of(g))
    a, b, c, d = (counts[f"triangle:{signs}"] for signs in ("+++", "++-", "+--", "---"))
    assert (gs.triangle_balance(g), gs.triangle_balance(g, weak=True)) == (
        (a + c) / (a + b + c + d),
        (a + c + d) / (a + b + c + d),
    )
    with pytest.warns(RuntimeWarning, match="no triangles"):
        assert np.isnan(gs.triangle_balance(signed([(0, 1, 1), (1, 2, -1)])))


@given(small_graphs(max_vertices=5))
def test_is_balanced_equals_trying_every_partition(g):
    n, rows = g.num_vertices(), rows_of(g)
    assert gs.is_balanced(g) is (brute.frustration(rows, n) == 0)
    assert gs.is_balanced(g, weak=True) is any(not brute.frustrated(rows, camp) for camp in product(range(n), repeat=n))


class TestWalkBalance:
    def test_equals_the_matrix_exponential(self):
        g, matrix = random_graph(25, 0.3, 0), np.zeros((25, 25))
        for u, v, s in rows_of(g):
            matrix[u, v] = matrix[v, u] = s
        assert gs.walk_balance(g) == pytest.approx(np.trace(expm(matrix)) / np.trace(expm(abs(matrix))))

    @pytest.mark.parametrize("method", ["dense", "sparse"])
    def test_does_not_overflow(self, method):
        assert gs.walk_balance(factions(800, 2, 1.1, 0, 0), method=method) == pytest.approx(1)  # exp(799) is no float.

    def test_says_when_it_underflows(self):
        with pytest.warns(RuntimeWarning, match=r"exp\(-79"):
            assert gs.walk_balance(random_graph(800, 1.1, 0, positive=0)) == 0

    @pytest.mark.parametrize(("density", "positive"), [(0.008, 0.6), (0.02, 0.5), (0.1, 0.9), (0.3, 0.5)])
    def test_the_estimate_is_within_its_stated_error(self, density, positive):
        g = random_graph(400, density, 0, positive)
        exact, estimates = gs.walk_balance(g), [gs.walk_balance(g, method="sparse", rng=seed) for seed in range(10)]
        assert all(0 < estimate.error < 0.05 * exact for estimate in estimates)
        assert np.sqrt(np.mean([((estimate - exact) / estimate.error) ** 2 for estimate in estimates])) < 2
        assert pickle.loads(pickle.dumps(estimates[0])).error == estimates[0].error


class TestFrustration:
    @given(small_graphs(max_vertices=9, max_edges=36))
    def test_equals_brute_force_and_the_partition_attains_it(self, g):
        result, rows = gs.frustration(g), rows_of(g)
        assert result.exact
        assert result.upper == brute.frustration(rows, g.num_vertices()) == brute.frustrated(rows, result.partition.a)

    @pytest.mark.parametrize("seed", range(4))
    def test_the_solver_mends_a_bad_search(self, seed, monkeypatch):
        monkeypatch.setattr("gt_signed._balance.frustration.two_camps", lambda edges, _: np.zeros(edges.n, bool))
        g = random_graph(11, 0.7, seed, positive=0.4)
        result, best = gs.frustration(g), brute.frustration(rows_of(g), 11)
        assert (result.lower, result.upper, brute.frustrated(rows_of(g), result.partition.a)) == (best, best, best)
        assert 0 < gs.frustration(g, time_limit=0).lower <= best

    @pytest.mark.parametrize("time_limit", [0, 0.2])
    def test_out_of_time_it_gives_bounds_and_says_so(self, time_limit):
        g = random_graph(120, 0.3, 0, positive=0.5)
        result = gs.frustration(g, time_limit=time_limit)
        assert 0 < result.lower < result.upper == brute.frustrated(rows_of(g), result.partition.a)
        assert not result.exact
        assert "not known exactly" in str(result)

    def test_search_does_as_well_as_the_planted_camps(self):
        g = factions(1000, 2, 0.01, 0.1, 0)
        assert gs.frustration(g, time_limit=0).upper <= g.ep.flipped.a.sum()

    @given(small_graphs(max_vertices=8), st.sampled_from([2, 3, 4, "any"]), st.booleans(), st.booleans())
    def test_equals_brute_force_for_each_number_of_camps(self, g, camps, weighted, search_fails):
        with_weights(g, np.random.default_rng(0).uniform(0.1, 3, g.num_edges()) if weighted else 1)
        rows, n = [(u, v, w) for (u, v, _), w in zip(rows_of(g), g.ep.weight.a, strict=True)], g.num_vertices()
        with pytest.MonkeyPatch.context() as patch:
            for search in ("two_camps", "more_camps") if search_fails else ():
                patch.setattr(f"gt_signed._balance.frustration.{search}", lambda edges, *_: np.zeros(edges.n, int))
            result = gs.frustration(g, camps=camps, weighted=weighted)
        most = n if camps == "any" else camps
        assert result.exact
        assert result.upper == pytest.approx(min(brute.cost(rows, camp) for camp in brute.partitions(n, most)))
        assert result.upper == pytest.approx(brute.cost(rows, result.partition.a))
        assert len(set(result.partition.a)) <= most
        assert gs.frustration(g, camps=camps, weighted=weighted, time_limit=0).lower <= result.upper + 1e-9

    @given(small_digraphs(), st.sampled_from([2, "any"]))
    def test_each_arc_counts(self, g, camps):
        result, n = gs.frustration(g, camps=camps), g.num_vertices()
        best = min(brute.cost(rows_of(g), camp) for camp in brute.partitions(n, 2 if camps == 2 else n))
        assert (result.lower, result.upper, brute.cost(rows_of(g), result.partition.a)) == (best, best, best)

    @pytest.mark.parametrize("k", range(2, 9))
    def test_planted_camps_are_recovered(self, k):
        found = gs.frustration(factions(240, k, 0.35, 0.1, k), camps="any", time_limit=0).partition.a
        assert (np.bincount(found) > 5).sum() == k
        assert sum(np.bincount(found[camp::k]).max() for camp in range(k)) >= 0.98 * 240

    @pytest.mark.parametrize("camps", [1, "all", 2.5])
    def test_other_camps_are_refused(self, camps):
        with pytest.raises((TypeError, ValueError), match="camps"):
            gs.frustration(random_graph(5, 1, 0), camps=camps)


@pytest.mark.parametrize(("flipped", "copies"), [(0.05, 1), (0.05, 3), (0.45, 1)])
def test_walk_balance_from_leading_eigenvalues_is_the_dense_value(flipped, copies):
    """Copies repeat each eigenvalue. With many flips only the unsigned matrix has one that stands out."""
    rows = rows_of(factions(330, 2, 0.3, flipped, 0))
    g = signed([(u + 330 * k, v + 330 * k, sign) for k in range(copies) for u, v, sign in rows])
    estimate = gs.walk_balance(g, method="sparse")
    assert abs(estimate - gs.walk_balance(g, method="dense")) <= 3 * estimate.error
    assert (estimate.error <= 1e-9 * estimate) == (flipped < 0.1)
