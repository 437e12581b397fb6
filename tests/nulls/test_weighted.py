from collections import Counter
from functools import partial
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_arcs, random_graph, rows_of, signed, with_weights
from said import codes
from scipy import stats
from scipy.linalg import expm

import gt_signed as gs

MEASURES = {
    "triangles": partial(gs.triangle_balance, weighted=True),
    "walks": partial(gs.walk_balance, weighted=True),
    "intensity": gs.triangle_intensity,
    "frustration": lambda g, w: gs.frustration(g, w, weighted=True, time_limit=0).upper,
}


def rated(g, seed=0):
    return with_weights(g, np.random.default_rng(seed).exponential(size=g.num_edges()))


def at_levels(g, level):
    ends = ("out", "in") if g.is_directed() else ("", "")
    return Counter((row[k], ends[k], x) for row, x in zip(rows_of(g), level, strict=True) for k in (0, 1))


@pytest.mark.slow
@pytest.mark.parametrize("levels", [1, 3, 8])
@pytest.mark.parametrize("make", [random_graph, random_arcs])
def test_samples_keep_the_weights_and_each_vertexs_edges_at_each_level(make, levels):
    g = rated(make(60, 0.6, 0))
    model = gs.WeightedSTP(g, levels=levels)
    level_of = dict(zip(g.ep.weight.a, model.level.a, strict=True))
    assert 2 * levels - 2 <= len(set(model.level.a)) <= 2 * levels
    for seed in range(3):
        weight = np.array(model.sample(rng=seed)[1].a)
        assert sorted(weight) == sorted(g.ep.weight.a)
        assert np.mean([level_of[w] for w in weight] != model.level.a) > 0.3
        assert at_levels(g, [level_of[w] for w in weight]) == at_levels(g, model.level.a)


def test_more_levels_keep_strengths_more_closely():
    g = rated(random_graph(60, 0.6, 0))
    assert gs.WeightedSTP(g, levels=1).strength_correlation < 0.8 < 0.95 < gs.WeightedSTP(g).strength_correlation


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pairs", "weights"),
    [
        ([(u, v) for u in range(3) for v in range(3, 6)], [1, 2, -1, 2, -1, 1, -1, 1, 2]),
        ([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2), (1, 3), (0, 4), (2, 4), (4, 5)], [1, -1, 1, -1, 2, 2, 1, -1, 2]),
        ([(u, v) for u in range(2) for v in range(2, 6)], [1, 1, 2, -1, 2, -1, 1, 1]),
    ],
)
def test_three_levels_are_uniform_on_all_that_steps_on_two_can_reach(pairs, weights):
    """That is everything but in the first case, a Latin square, where it is half."""
    g = with_weights(signed([(*pair, np.sign(w)) for pair, w in zip(pairs, weights, strict=True)]), np.abs(weights))
    wanted = at_levels(g, weights)
    possible, valid = [order for order in set(permutations(weights)) if at_levels(g, order) == wanted], {tuple(weights)}
    for _ in possible:
        valid |= {b for a in valid for b in possible if len({x for x, y in zip(a, b, strict=True) if x != y}) <= 2}
    samples = gs.null_test(
        g, lambda _, w: pd.Series(np.array(w.a)), null="weighted_stp", n_samples=1920, rng=0, n_jobs=1
    ).samples
    counts = Counter(map(tuple, samples.to_numpy()))
    assert len(valid) > 2
    assert set(counts) == valid
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


def test_the_weight_shuffle_is_uniform():
    g = with_weights(signed([(0, 1, 1), (1, 2, 1), (2, 3, -1), (3, 4, -1)]), np.array([1, 2, 3, 4]))
    samples = gs.null_test(
        g, lambda _, w: w.a @ [1, 10, 100, 1000], null="weight_shuffle", n_samples=1200, rng=0
    ).samples
    assert samples.nunique() == 24
    assert stats.chisquare(samples.value_counts()).pvalue > 0.001


@pytest.mark.slow
@pytest.mark.parametrize(("weighted", "plain"), [("weighted_stp", "exact_stp"), ("weight_shuffle", "sign_shuffle")])
def test_with_all_sizes_equal_results_are_the_unweighted_ones(weighted, plain):
    g, options = with_weights(factions(30, 2, 0.4, 0.2, 0), 0.3), {"n_samples": 70, "rng": 0, "n_jobs": 1}
    assert gs.significance(g, null=weighted, **options).table.equals(gs.significance(g, null=plain, **options).table)
    for measure in (gs.triangle_balance, gs.walk_balance):
        ours = gs.null_test(g, partial(measure, weighted=True), null=weighted, **options)
        assert ours.table.equals(gs.null_test(g, measure, null=plain, **options).table)
    assert np.allclose(gs.triangle_intensity(g) / 0.3, gs.census(g).filter(like="triangle"))
    assert gs.frustration(g, weighted=True).lower == pytest.approx(0.3 * gs.frustration(g).upper)


@pytest.mark.slow
@pytest.mark.parametrize("measure", MEASURES.values(), ids=MEASURES)
def test_scaling_changes_no_z(measure):
    g = rated(factions(25, 2, 0.6, 0.2, 0))
    scaled = g.new_ep("double", vals=37.3 * g.ep.weight.a)
    z = [gs.null_test(g, measure, w, null="weighted_stp", n_samples=20, rng=0, n_jobs=1).z for w in (None, scaled)]
    assert np.allclose(*z)


@pytest.mark.slow
def test_significance_counts_the_signs_of_the_same_samples_and_workers_agree(tmp_path):
    g, options = rated(random_graph(25, 0.6, 0)), {"null": "weighted_stp", "n_samples": 70, "rng": 0}
    assert np.array_equal(gs.significance(g, **options).samples, gs.null_test(g, gs.census, **options).samples)
    here, there = (gs.null_test(g, gs.triangle_intensity, n_jobs=n, **options) for n in (1, 2))
    assert here.samples.equals(there.samples)
    assert codes(here)[0] == "coarse_levels"
    gs.significance(g, checkpoint=tmp_path / "run", **options)
    with pytest.raises(ValueError, match="another graph"):
        gs.significance(rated(g, 1), checkpoint=tmp_path / "run", **options)


def test_measures_equal_their_definitions():
    g, matrix, totals = rated(random_graph(14, 0.6, 0)), np.zeros((14, 14)), np.zeros(4)
    for (u, v, _), w in zip(rows_of(g), g.ep.weight.a, strict=True):
        matrix[u, v] = matrix[v, u] = w
    for a, b, c in combinations(range(14), 3):
        sides = matrix[[a, b, c], [b, c, a]]
        totals[(sides < 0).sum()] += abs(sides.prod()) ** (1 / 3)
    assert np.allclose(gs.triangle_intensity(g), totals)
    assert gs.triangle_balance(g, weighted=True) == pytest.approx(totals[::2].sum() / totals.sum())
    matrix /= np.abs(g.ep.weight.a).mean()
    assert gs.walk_balance(g, weighted=True) == pytest.approx(np.trace(expm(matrix)) / np.trace(expm(abs(matrix))))


def generous(seed, discrete, tilt=0.0):
    """Weights from each vertex's generosity and noise. With `tilt`, the strong ties alone lean towards two camps."""
    g, rng = random_graph(70, 0.5, seed), np.random.default_rng([seed, 1])
    (u, v, _), generosity = np.array(rows_of(g)).T, rng.normal(0.2, 0.5, 70)
    w = generosity[u] + generosity[v] + rng.normal(size=len(u))
    w = np.sign(w) * np.ceil(2 * np.abs(w)) if discrete else w
    lean = (np.abs(w) > np.median(np.abs(w))) & (rng.random(len(u)) < tilt)
    g.ep.sign.a = np.where(lean, np.where(u % 2 == v % 2, 1, -1), np.sign(w))
    return with_weights(g, np.abs(w))


@pytest.mark.slow
@pytest.mark.parametrize("discrete", [True, False])
def test_generosity_is_no_balance_and_balance_in_strong_ties_is_found(discrete):
    """benchmarks/weighted.py does this at full size."""
    options = {"null": "weighted_stp", "n_samples": 32, "n_jobs": 1}
    z = np.array([gs.null_test(generous(k, discrete), gs.triangle_intensity, rng=k, **options).z for k in range(20)])
    assert np.abs(z.mean(axis=0)).max() < 0.75
    assert 0.7 < z.std() < 1.35
    assert gs.null_test(generous(0, discrete, 1), MEASURES["triangles"], rng=0, **options).z > 5


@pytest.mark.slow
def test_slow_mixing_warns_as_the_exact_test_does():
    with pytest.warns(RuntimeWarning, match="effective sample size is low.*WeightedSTP"):
        g = generous(0, True)
        gs.null_test(g, gs.triangle_intensity, null=gs.WeightedSTP(g, effort=1e-4), n_samples=128, rng=0)
    ring = signed([(k, (k + 1) % 3000, (-1) ** k) for k in range(3000)])
    with pytest.warns(RuntimeWarning, match="WeightedSTP chain mixes slowly"):
        gs.WeightedSTP(with_weights(ring, 2))


@pytest.mark.parametrize("bad", [np.inf, np.nan])
@pytest.mark.parametrize(
    "use", [gs.WeightedSTP, gs.WeightShuffle, partial(gs.simplify, weights=True), *MEASURES.values()]
)
def test_weights_must_be_finite(use, bad):
    with pytest.raises(ValueError, match="must be finite, and 1 is infinite or NaN"):
        use(with_weights(signed([(0, 1, 1), (1, 2, -1)]), np.array([1, bad])), None)


def test_weights_that_would_be_ignored_or_contradict_are_pointed_out(caplog):
    g = rated(random_graph(12, 0.7, 0))
    with pytest.warns(RuntimeWarning, match="signs only.*weighted_stp"):
        gs.null_test(g, gs.triangle_intensity, null="sign_shuffle", n_samples=5)
    gs.triangle_intensity(gs.simplify(g))
    assert "weights=True" in caplog.text
    g.ep.sign.a[0] *= -1
    with pytest.raises(ValueError, match="disagree"):
        gs.triangle_intensity(g)


@pytest.mark.parametrize(("conflicts", "weights"), [("drop", [3]), ("sum", [6, 3]), ("negative", [3, -2])])
def test_simplify_keeps_weights(conflicts, weights):
    g = with_weights(signed([(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, -1)], directed=True), np.array([2, 4, 5, 2]))
    assert gs.simplify(g, weights=True, conflicts=conflicts).ep.weight.a.tolist() == weights


@pytest.mark.slow
def test_bitcoin_alpha(data):
    g = gs.simplify(gs.datasets.load("bitcoin_alpha"), weights=True, largest_component=False)
    assert gs.triangle_intensity(g).round().tolist() == [35_830, 5_305, 7_204, 524]
    result = gs.null_test(g, gs.triangle_intensity, null="weighted_stp", n_samples=64, rng=0)
    assert result.z.tolist() == pytest.approx([19, -15, 11, -8], rel=0.3)
