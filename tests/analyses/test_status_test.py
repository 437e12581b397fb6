import numpy as np
import pytest
from graphs import random_arcs, rows_of, signed
from said import codes
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.stats import spearmanr
from sklearn.linear_model import LogisticRegression

import gt_signed as gs
from benchmarks import truths


def test_the_correlation_is_spearmans_on_an_independent_fit():
    g = random_arcs(25, 0.6, 0)
    arcs = {(u, v) for u, v, _ in rows_of(g)}
    u, v, sign = np.array([row for row in rows_of(g) if (row[1], row[0]) not in arcs]).T

    def loss(x):
        return np.logaddexp(0, -sign * (x[50] + x[u] + x[25 + v])).sum() + 0.25 * (x[:50] ** 2).sum()

    x = minimize(loss, np.zeros(51), tol=1e-10).x
    both = np.intersect1d(u, v)
    result = gs.status_test(g, n_samples=4000, rng=0)
    expected = spearmanr(x[both], x[25 + both], alternative="less")
    assert (result.n_vertices, result.correlation) == (len(both), pytest.approx(expected[0]))
    assert result.p_value == pytest.approx(expected[1], abs=0.03)


@pytest.mark.slow
def test_ranks_are_found_and_harsh_raters_are_not():
    def rejections(**options):
        graphs = [truths.ratings(np.random.default_rng(seed), **options) for seed in range(40)]
        return sum(gs.status_test(g, n_samples=99, rng=0).p_value <= 0.05 for g in graphs)

    assert rejections(rank=1.5) == 40
    assert rejections(harshness=1.5) <= 7
    assert rejections(harshness=1.5, popularity=1.5) <= 7


@pytest.mark.slow
@pytest.mark.parametrize("name", ["bitcoin_alpha", "slashdot"])
def test_public_networks_agree_with_scikit_learn(data, name):
    g = gs.simplify(gs.datasets.load(name), directed=True)
    n, (u, v, sign) = g.num_vertices(), g.get_edges([g.ep.sign]).T
    one_way = ~np.isin(v * n + u, u * n + v)
    u, v, sign = u[one_way], v[one_way], sign[one_way]
    cells = np.tile(np.arange(len(u), dtype=np.int32), 2), np.concatenate([u, n + v]).astype(np.int32)
    design = csr_array((np.ones(2 * len(u)), cells), shape=(len(u), 2 * n))
    model = LogisticRegression(solver="newton-cg", tol=1e-10)
    model.set_params(**{"alpha": 0.5} if "alpha" in model.get_params() else {"C": 2})
    x, both = model.fit(design, sign).coef_[0], np.intersect1d(u, v)
    assert gs.status_test(g, n_samples=2).correlation == pytest.approx(spearmanr(x[both], x[n + both])[0], abs=1e-3)


@pytest.mark.parametrize(
    "rows",
    [[], [(0, 1, 1), (1, 2, -1)], [(0, 1, 1), (1, 0, -1)], [(u, v, 1) for u, v, _ in rows_of(random_arcs(20, 0.5, 0))]],
)
def test_without_anything_to_compare_it_says_so(rows, tmp_path):
    result = gs.status_test(signed(rows, directed=True), rng=0)
    assert np.isnan([result.correlation, result.p_value]).all()
    assert result.outcome == "undetermined"
    result.save(tmp_path / "r.json")
    assert str(gs.load_result(tmp_path / "r.json")) == str(result)


def test_it_repeats_saves_and_draws(tmp_path):
    g = random_arcs(30, 0.5, 0)
    result = gs.status_test(g, n_samples=50)
    assert gs.status_test(g, n_samples=50, rng=result.seed).samples.equals(result.samples)
    result.save(tmp_path / "r.json")
    again = gs.load_result(tmp_path / "r.json")
    assert (again.correlation, again.p_value) == (result.correlation, result.p_value)
    assert again.samples.equals(result.samples)
    assert again.plot().lines[0].get_xdata()[0] == result.correlation


def test_an_undirected_graph_is_refused():
    with pytest.raises(ValueError, match="needs a directed graph"):
        gs.status_test(signed([(0, 1, 1)]))


def test_fixed_numbers_of_likes_and_dislikes_cannot_show_status():
    result = gs.status_test(truths.classrooms(np.random.default_rng(0), tilt=0.8), rng=0)
    assert result.correlation < result.samples.quantile(0.05)
    assert np.isnan(result.p_value)
    assert result.outcome == "undetermined"


def test_leaving_out_neutral_answers_does_not_make_status():
    def run(**options):
        return gs.status_test(truths.mutual_feelings(np.random.default_rng(0), **options), rng=0)

    survey, listed, ranked = run(), run(as_survey=False), run(rank=0.7)
    assert survey.correlation < survey.samples.quantile(0.05)
    assert (survey.outcome, codes(survey)) == ("undetermined", ["status_from_neutral_answers"])
    assert (listed.p_value <= 0.05, [note.code for note in listed.notes]) == (True, ["status_only_one_way"])
    assert listed.outcome == "undetermined"
    assert str(listed).startswith("These data can't tell status from popularity.")
    assert (ranked.p_value <= 0.05, ranked.notes) == (True, ())


@pytest.mark.slow
def test_too_few_samples_judge_nothing():
    g = truths.ratings(np.random.default_rng(0), rank=1.5)
    assert gs.status_test(g, n_samples=18).outcome == "undetermined"
    report = gs.report(g, n_samples=18)
    assert report.status.outcome == report.triads.outcome == "undetermined"
