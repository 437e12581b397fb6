"""The balance coefficient of one network, and the test of balance on a directed one."""

import json
from itertools import combinations
from pathlib import Path

import brute
import numpy as np
import pandas as pd
import pytest
from graphs import awkward, factions, random_arcs, random_graph, rows_of, signed
from said import codes, flat, note, numbers
from scipy.stats import t

import gt_signed as gs
from benchmarks import coefficients, truths
from gt_signed._analyses.balance.coefficient import FEWEST_CYCLES

FEW = {"n_samples": 99, "rng": 0}


def cycles_of(pairs, shape):
    """List the triangles or the 4-cycles, each as the set of its pairs."""
    vertices = sorted(set().union(*pairs))
    if shape == "triangles":
        rings = combinations(vertices, 3)
    else:
        rings = (
            ring for a, b, c, d in combinations(vertices, 4) for ring in ((a, b, c, d), (a, b, d, c), (a, c, b, d))
        )
    listed = (frozenset(frozenset((ring[k - 1], ring[k])) for k in range(len(ring))) for ring in rings)
    return [cycle for cycle in listed if cycle <= set(pairs)]


def mean_signs(g):
    means = {frozenset((u, v)): 2 * p - 1 for (u, v, _), p in zip(rows_of(g), gs.STP(g).probability.a, strict=True)}
    return {pair: mean for pair, mean in means.items() if abs(mean) < 1}


def products_of(rows, means, cycles):
    residual = {frozenset((u, v)): s - means.get(frozenset((u, v)), s) for u, v, s in rows}
    return np.array([np.prod([residual[pair] for pair in cycle]) for cycle in cycles])


def n_places(first, second):
    """Return in how many separate places two cycles touch."""
    if first == second:
        return 1
    return len(set().union(*first) & set().union(*second)) - len(first & second)


def by_listing(g, shape, samples):
    """Follow the definition, with a list of all cycles and of all pairs of them."""
    means = mean_signs(g)
    cycles = cycles_of(means, shape)
    products = products_of(rows_of(g), means, cycles)
    raw = products.sum() / abs(products).sum()
    by_chance = samples / sum(np.prod([1 - means[pair] ** 2 for pair in cycle]) for cycle in cycles)

    influence = (products - raw * abs(products)) / abs(products).sum()
    touching = np.array([[n_places(a, b) for b in cycles] for a in cycles])
    sharing_edges = np.array([[1 if a == b else len(a & b) for b in cycles] for a in cycles])
    variance = max(influence @ touching @ influence, influence @ sharing_edges @ influence, influence @ influence)
    at_vertex = np.array([influence @ [v in set().union(*cycle) for cycle in cycles] for v in range(g.num_vertices())])
    freedom = max(3, 1.5 * (at_vertex**2).sum() ** 2 / (at_vertex**4).sum())
    k = t.ppf(0.975, freedom) ** 2 / min((1 - raw**2) / variance, 1 / by_chance.var())
    ends = np.sort(np.roots([1 + k, -2 * raw, raw**2 - k]))  # Where (raw - x)^2 = k (1 - x^2).
    return (np.array([raw, *ends]) - by_chance.mean()) / (1 - by_chance.mean())


@pytest.mark.parametrize("shape", ["triangles", "squares"])
@pytest.mark.parametrize(("flipped", "seed"), [(0.1, 0), (0.2, 1), (0.5, 2), (0.85, 3)])
def test_the_value_and_the_interval_equal_a_listing_of_all_cycles(shape, flipped, seed):
    g = factions(11 if shape == "squares" else 13, 2, 0.75, flipped, seed)
    result = gs.balance_test(awkward(g, "view"), **FEW)
    expected = by_listing(g, shape, result.samples[shape])
    assert result.table.loc[shape, ["coefficient", "low", "high"]].tolist() == pytest.approx(expected, abs=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["triangles", "squares"])
def test_over_all_signings_of_a_small_graph_the_mean_is_near_zero(shape):
    """The centre comes from the samples' sums and a typical size, and not from each sample's own raw value."""
    g = random_graph(7, 0.85, 3, positive=0.5)
    rows = rows_of(g)
    means = mean_signs(g)
    cycles = cycles_of(means, shape)
    alike = [each for each in brute.signings(rows) if brute.positive_degrees(each) == brute.positive_degrees(rows)]
    raws = [products.sum() / abs(products).sum() for products in (products_of(each, means, cycles) for each in alike)]
    observed = products_of(rows, means, cycles)
    exact = (observed.sum() / abs(observed).sum() - np.mean(raws)) / (1 - np.mean(raws))
    assert len(alike) > 50
    assert gs.balance_test(g, n_samples=5000, rng=0).table.loc[shape, "coefficient"] == pytest.approx(exact, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("out.ucidata-gama", (0.877, 0.57, 0.97)),
        ("out.convote", (0.878, 0.62, 0.96)),
        ("soc-sign-bitcoinalpha.csv.gz", (0.512, 0.14, 0.76)),
    ],
)
@pytest.mark.filterwarnings("ignore:Many of these signs were merged")
def test_the_reference_values(data, file, expected):
    result = gs.balance_test(gs.simplify(gs.read(data / file)), n_samples=4000, rng=0)
    assert (result.basis, result.coefficient) == ("triangles", pytest.approx(expected[0], abs=0.002))
    assert result.interval == pytest.approx(expected[1:], abs=0.015)


@pytest.mark.slow
def test_flipped_camps_follow_the_formula_on_any_number_of_threads():
    g = factions(400, 2, 0.5, 0.15, 0)  # Large enough for many tasks.
    one, two = (gs.balance_test(g, n_samples=64, rng=0, n_jobs=n_jobs) for n_jobs in (1, 2))
    assert one.table["coefficient"].tolist() == pytest.approx([0.7**3, 0.7**4], abs=0.015)
    assert one.table.equals(two.table)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Two camps: 45", "Two modes: 60", "No balance: friendliness"])
def test_the_interval_holds_the_truth(name):
    kind = next(kind for kind in coefficients.KINDS if kind.name.startswith(name))
    n_runs, _, covered, _ = coefficients.coverage(kind, (coefficients.measured(kind, seed) for seed in range(100)))
    assert (n_runs, covered >= 0.9) == (100, True)


def test_perfect_balance_is_one_and_its_interval_is_no_point():
    result = gs.balance_test(factions(16, 2, 0.7, 0, 0), **FEW)
    low, high = result.interval
    assert (result.coefficient, high) == (1, 1)
    assert 0.5 < low < 0.95


@pytest.mark.parametrize("stray_sign", [0, -1])
def test_two_modes_rest_on_squares(stray_sign):
    result = gs.balance_test(truths.two_mode(np.random.default_rng(0), tilt=2, stray_sign=stray_sign), **FEW)
    assert result.basis == "squares"
    assert [result.coefficient, *result.interval] == result.table.loc[
        "squares", ["coefficient", "low", "high"]
    ].tolist()
    assert result.interval[0] > 0.1


def test_too_few_cycles_give_no_interval_and_a_sentence_says_why():
    few = gs.balance_test(factions(7, 2, 0.75, 0.1, 1), **FEW)
    assert 0 < few.table["cycles"].min() <= few.table["cycles"].max() < FEWEST_CYCLES
    assert np.isnan(few.interval).all()
    assert np.isfinite(few.coefficient)
    assert {few.table.loc["triangles", "cycles"], FEWEST_CYCLES} <= set(numbers(str(few).split("\n\n")[-1]))
    for g in (signed([(0, 1, 1), (1, 2, -1)]), random_graph(9, 1.1, 0, positive=1), signed([])):
        none = gs.balance_test(g, **FEW)
        assert np.isnan([none.coefficient, *none.interval]).all()
        assert "nan" not in str(none)


def test_it_is_saved_and_an_earlier_result_opens_without_it(tmp_path):
    result = gs.balance_test(factions(20, 2, 0.6, 0.1, 0), **FEW)
    result.save(tmp_path / "r.json")
    again = gs.load_result(tmp_path / "r.json")
    assert (again.coefficient, again.interval, again.basis) == (result.coefficient, result.interval, "triangles")
    assert str(again) == str(result)

    path = Path(__file__).parents[1] / "released" / "02bf4c1" / "balance_test.json"
    earlier = gs.load_result(path)
    assert np.isnan([earlier.coefficient, *earlier.interval]).all()
    assert (earlier.basis, earlier.p_value) == (None, json.loads(path.read_text())["p_value"])
    assert "coefficient" not in str(earlier)


class TestDirection:
    def test_every_sample_has_the_sums_of_its_undirected_cycles(self):
        g = random_arcs(11, 0.9, 0, positive=0.5)
        signs_of = {}
        for u, v, s in rows_of(g):
            signs_of.setdefault(frozenset((u, v)), set()).add(s)
        opposed = [pair for pair, signs in signs_of.items() if len(signs) == 2]
        means = mean_signs(g)  # Those of the directed model, which fixes the opposed pairs.
        listed = [cycles_of(means, shape) for shape in ("triangles", "squares")]

        def sums(graph, sign):
            return pd.Series([products_of(rows_of(graph, sign), means, cycles).sum() for cycles in listed])

        expected = gs.null_test(g, sums, null="exact_stp", n_samples=20, rng=0, n_jobs=1)
        result = gs.balance_test(awkward(g, "view"), n_samples=20, rng=0)
        assert result.table["cycles"].tolist() == [len(cycles) for cycles in listed]
        assert result.table["observed"].tolist() == pytest.approx(expected.observed.tolist(), abs=1e-6)
        assert np.allclose(result.samples, expected.samples, atol=1e-6)
        assert result.samples.std().min() > 0
        assert numbers(note(result, "opposed_pairs")) == [len(opposed)]
        assert "as rater" in flat(result)

    @pytest.mark.slow
    def test_raters_and_targets_fool_only_the_test_without_direction(self):
        graphs = [truths.raters_and_rated(np.random.default_rng(seed)) for seed in range(20)]
        assert sum(gs.balance_test(gs.simplify(g), **FEW).outcome == "balanced" for g in graphs) >= 10
        assert sum(gs.balance_test(g, **FEW).outcome == "balanced" for g in graphs) <= 3
        assert gs.balance_test(truths.raters_and_rated(np.random.default_rng(0), tilt=1.5), **FEW).interval[0] > 0

    def test_arcs_in_one_order_get_no_note_that_the_result_says_nothing(self):
        assert codes(gs.balance_test(signed(rows_of(factions(20, 2, 0.6, 0.1, 0)), directed=True), **FEW)) == []

    def test_two_signs_for_one_pair_are_refused(self):
        g = random_arcs(12, 0.8, 0)
        with pytest.raises(ValueError, match="reciprocity=False"):
            gs.balance_test(g, null=gs.ExactSTP(g, reciprocity=False))
