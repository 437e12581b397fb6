import brute
import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_graph, rows_of, signed, small_graphs
from hypothesis import example, given, settings
from said import codes
from scipy import optimize, stats

import gt_signed as gs


def degree_error(g, model):
    error = np.zeros(g.num_vertices())
    for (u, v, s), p in zip(rows_of(g), model.probability.a, strict=True):
        error[[u, v]] += p - (s > 0)
    return np.abs(error).max(initial=0)


@pytest.mark.slow
@given(small_graphs(max_vertices=9))
@settings(max_examples=60)
def test_degrees_are_kept_and_exactly_the_edges_that_a_linear_program_fixes_are_forced(g):
    model, rows = gs.STP(g), rows_of(g)
    assert degree_error(g, model) < 1e-8
    incidence = np.array([[vertex in row[:2] for row in rows] for vertex in range(g.num_vertices())], float)
    for edge, (_, _, s) in enumerate(rows):
        away = s * np.eye(len(rows))[edge]
        furthest = optimize.linprog(away, A_eq=incidence, b_eq=incidence @ (g.ep.sign.a > 0), bounds=(0, 1)).x[edge]
        assert (model.probability.a[edge] in (0, 1)) == (abs(furthest - (s > 0)) < 1e-7)


AWKWARD = {
    "bipartite": [(u, v, s) for u, v, s in rows_of(random_graph(60, 0.4, 0)) if u % 2 != v % 2],
    "disconnected": [(u + k, v + k, s) for k in (0, 30) for u, v, s in rows_of(random_graph(20, 0.5, k))],
    "all positive": rows_of(random_graph(20, 0.5, 0, positive=1)),
    "all forced": [(k // 2, k + 1, (-1) ** (k // 3)) for k in range(30)],
    "long ladder": [(k, k + step, 1 - 2 * (k * k // 7 % 2)) for k in range(3000) for step in (1, 2)],
    "nearly nested": [(u, v, 1 if u + v + 3 * (u * v % 2) > 150 else -1) for u in range(150) for v in range(u)],
}


@pytest.mark.parametrize("rows", AWKWARD.values(), ids=AWKWARD)
def test_awkward_graphs_fit(rows):
    g = signed(rows)
    model = gs.STP(g)
    assert model.converged
    assert degree_error(g, model) < 1e-8


def test_both_solvers_give_the_papers_model():
    g = random_graph(30, 0.6, 0, positive=0.5)
    newton = gs.STP(g)
    with pytest.warns(RuntimeWarning, match="did not converge.*solver='newton'"):
        paper = gs.STP(g, solver="fixed_point")
    u, v, _ = np.array(rows_of(g)).T
    for model in (newton, paper):
        assert np.allclose(model.probability.a, 1 / (1 + model.alpha.a[u] * model.alpha.a[v]))
    assert np.abs(paper.probability.a - newton.probability.a).max() < 0.01
    assert paper.residual == pytest.approx(degree_error(g, paper))


def test_a_fit_that_misses_says_so_and_so_do_its_results():
    g = random_graph(30, 0.4, 0)
    with pytest.warns(RuntimeWarning, match="off by.*max_iter"):
        model = gs.STP(g, max_iter=1)
    assert not model.converged
    assert "not_converged" in codes(gs.significance(g, null=model, n_samples=5))


@pytest.mark.slow
@given(small_graphs(max_vertices=5, max_edges=7))
@example(
    signed([(0, 1, 1), (1, 2, -1), (2, 3, 1), (3, 0, -1), (0, 2, 1), (1, 3, -1), (3, 4, 1), (4, 0, -1), (4, 1, 1)])
)
@example(signed([(0, 1, 1), (2, 3, 1), (0, 2, -1), (1, 3, -1), (0, 3, -1), (1, 2, -1), (3, 4, 1)]))
@settings(max_examples=20)
def test_exact_moments_equal_enumeration(g):
    model, signings = gs.STP(g), list(brute.signings(rows_of(g)))
    chances = np.array([brute.chance(signing, model.probability.a) for signing in signings])
    for induced in (True, False):
        expected = model.expected_census(induced=induced)
        counts = pd.DataFrame([brute.census(s, induced) for s in signings], columns=expected.index, dtype=float).fillna(
            0
        )
        assert np.allclose(expected, chances @ counts, atol=1e-12)
        table = gs.significance(g, induced=induced, n_samples=2, rng=0).table
        assert np.allclose(table["mean"], expected, atol=1e-12)
        variance = chances @ (counts - chances @ counts) ** 2
        assert np.allclose(table["std"].filter(like="triangle") ** 2, variance.filter(like="triangle"), atol=1e-12)


@pytest.mark.slow
def test_signs_are_drawn_independently_with_their_probabilities():
    g, n = random_graph(12, 0.8, 1, positive=0.7), 6400
    p = gs.STP(g).probability.a.copy()
    draws = gs.null_test(g, lambda _, s: pd.Series(s.a > 0), n_samples=n, rng=0, n_jobs=1).samples.to_numpy()
    free = (p > 0) & (p < 1)
    assert (draws[:, ~free] == p[~free]).all()
    z = (draws[:, free] - p[free]) / np.sqrt(p[free] * (1 - p[free]))
    assert stats.chi2.sf(n * (z.mean(axis=0) ** 2).sum(), free.sum()) > 0.001
    assert np.abs(np.triu(z.T @ z, 1)).max() < 5 * np.sqrt(n)  # Between edges.
    assert all(abs((z[lag:] * z[:-lag]).sum()) < 4 * np.sqrt(z.size) for lag in (1, 64, 512))  # Between samples.


class TestBlocks:
    @pytest.mark.parametrize("seed", range(12))
    def test_degrees_and_block_totals_are_kept(self, seed):
        # No flips gives pairs with one sign. Many blocks on few edges give empty pairs, and fits at the boundary.
        g = factions(40, 3, (0.15, 0.5)[seed % 2], (0, 0.1, 0.4)[seed % 3], seed)
        block = np.arange(40) % (3, 6, 12, 20)[seed // 3]
        model = gs.STP(g, blocks=g.new_vp("int", vals=block))
        u, v, s = np.array(rows_of(g)).T
        excess = pd.Series(model.probability.a - (s > 0))
        assert excess.groupby([np.minimum(block[u], block[v]), np.maximum(block[u], block[v])]).sum().abs().max() < 1e-6
        assert degree_error(g, model) < 1e-6

    def test_one_block_is_plain_stp(self):
        g = random_graph(40, 0.2, 0)
        assert np.allclose(gs.STP(g, blocks=g.new_vp("int")).probability.a, gs.STP(g).probability.a, atol=1e-8)

    def test_labels_are_only_labels(self):
        g = factions(40, 2, 0.4, 0.2, 0)
        words = g.new_vp("string", vals=["west", "east"] * 20)
        assert np.allclose(gs.STP(g, blocks=words).probability.a, gs.STP(g, blocks="faction").probability.a)

    def test_bad_blocks(self):
        g, other = factions(10, 2, 0.4, 0, 0), factions(10, 2, 0.4, 0, 0)
        for options, message in [
            ({"blocks": other.vp.faction}, "another graph"),
            ({"blocks": g.new_vp("double", val=np.nan)}, "NaN"),
            ({"blocks": "faction", "solver": "fixed_point"}, "newton"),
        ]:
            with pytest.raises(ValueError, match=message):
                gs.STP(g, **options)
