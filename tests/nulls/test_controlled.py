"""The null with controls, against enumeration and against planted effects."""

import pickle
from collections import Counter
from functools import partial
from itertools import product

import numpy as np
import pytest
from graphs import awkward, random_arcs, random_graph, rows_of, signed
from said import codes, note
from scipy import optimize, stats
from scipy.special import expit, logsumexp

import gt_signed as gs
from gt_signed._nulls.controls import fit


def degrees(rows, signs, role=lambda row, end: None):
    return Counter((row[end], role(row, end)) for row, s in zip(rows, signs, strict=True) if s > 0 for end in (0, 1))


def signings_like(rows, role=lambda row, end: None):
    """Try every signing, and return those with the observed signed degrees in each role."""
    wanted = degrees(rows, [s for _, _, s in rows], role)
    return np.array([signs for signs in product((1, -1), repeat=len(rows)) if degrees(rows, signs, role) == wanted])


def assert_samples_follow(weights, signings, g, model, n_samples=12800):
    bits = 2 ** np.arange(signings.shape[1])
    result = gs.null_test(g, lambda _, sign: int((sign.a < 0) @ bits), null=model, n_samples=n_samples, rng=0, n_jobs=1)
    counts = result.samples.value_counts().reindex((signings < 0) @ bits, fill_value=0).to_numpy()
    expected = n_samples * weights / weights.sum()
    assert counts.sum() == n_samples
    assert expected.max() > 5 * expected.min()  # So a chain that ignored the tilt would fail.
    is_rare = expected < 5
    if is_rare.any():
        counts, expected = (np.append(x[~is_rare], x[is_rare].sum()) for x in (counts, expected))
    assert stats.chisquare(counts, expected).pvalue > 0.001


def leaning(rows, signings, seed):
    """Return a control that goes with the signs, though some other signings would fit it better."""
    rng = np.random.default_rng(seed)
    while True:
        x = rng.normal(size=len(rows))
        if 0.1 < ((signings > 0) @ x > np.array([s > 0 for _, _, s in rows]) @ x + 1e-9).mean() < 0.2:
            return x


CLIQUE = rows_of(random_graph(6, 1.1, 3, positive=0.5))
IRREGULAR = rows_of(random_graph(7, 0.7, 4, positive=0.5))
TWO_MODE = [(u, 4 + v, 1 if (u + v) % 4 < 2 else -1) for u in range(4) for v in range(4)]


@pytest.mark.slow
@pytest.mark.parametrize(("rows", "seed"), [(CLIQUE, 0), (CLIQUE, 2), (IRREGULAR, 0), (TWO_MODE, 0), (TWO_MODE, 1)])
def test_the_chain_and_the_fit_agree_with_enumeration(rows, seed):
    signings = signings_like(rows)
    g, x = signed(rows), leaning(rows, signings, seed)
    model = gs.ControlledSTP(g, controls=x)
    [[log_odds, error]] = model.coefficients[["log_odds", "error"]].to_numpy()
    totals = (signings > 0) @ x
    assert_samples_follow(np.exp(log_odds * totals), signings, g, model)

    span = np.ptp(np.quantile(x, [0.05, 0.95]))
    observed = float((g.ep.sign.a > 0) @ x)

    def loss(b):
        return logsumexp(b * totals) - b * observed + (b * span / 10) ** 2 / 2

    best = optimize.minimize_scalar(loss).x
    exact_error = ((loss(best + 0.01) - 2 * loss(best) + loss(best - 0.01)) / 0.01**2) ** -0.5
    assert log_odds == pytest.approx(best, abs=0.2 * exact_error)
    assert error == pytest.approx(exact_error, rel=0.15)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["direction", "blocks", "layers"])
def test_with_roles_the_chain_agrees_with_enumeration(kind):
    rows = [(u, 3 + v, 1 if (u + v) % 2 else -1) for u in range(3) for v in range(4)]
    rows += [(3, 7, 1), (4, 7, -1), (7, 0, 1), (7, 1, -1)]
    g = signed(rows, directed=kind == "direction")
    block = [0, 0, 0, 1, 1, 1, 1, 2]
    options, role = {
        "direction": ({}, lambda row, end: end),
        "blocks": ({"blocks": g.new_vp("int", vals=block)}, lambda row, end: block[row[1 - end]]),
        "layers": ({"layers": g.new_ep("bool", vals=[7 in row for row in rows])}, lambda row, end: 7 in row),
    }[kind]
    signings = signings_like(rows, role)
    x = leaning(rows, signings, 5)
    model = gs.ControlledSTP(g, controls=x, **options)
    assert len(signings) < len(signings_like(rows))
    assert_samples_follow(np.exp(model.coefficients["log_odds"].iloc[0] * ((signings > 0) @ x)), signings, g, model)


def planted(seed, n=120, density=0.08, effect=1.5):
    """Friendliness varies, and `x` adds `effect` to the log-odds. The degrees are small, so a plain fit is biased."""
    rng = np.random.default_rng([seed, 7])
    g = random_graph(n, density, seed)
    u, v, _ = np.array(rows_of(g)).T
    x = rng.random(len(u))
    friendliness = rng.normal(0, 0.8, n)
    g.ep.sign.a = np.where(rng.random(len(u)) < expit(friendliness[u] + friendliness[v] + effect * (x - 0.5)), 1, -1)
    return g, x


@pytest.mark.slow
def test_planted_coefficients_are_unbiased_and_their_intervals_hold():
    fits = [gs.ControlledSTP(g, controls=x).coefficients.iloc[0] for g, x in map(partial(planted, effect=3), range(40))]
    values = np.array([each["log_odds"] for each in fits])
    assert values.mean() == pytest.approx(3, abs=3 * stats.sem(values))
    assert np.mean([each["error"] for each in fits]) == pytest.approx(values.std(ddof=1), rel=0.3)
    assert sum(each["low"] < np.exp(3) < each["high"] for each in fits) >= 35


@pytest.mark.slow
@pytest.mark.parametrize(("name", "log_odds", "error"), [("bitcoin_alpha", 1.26, 0.11), ("congress", 0.55, 0.38)])
def test_shared_neighbours_have_the_reference_coefficient(data, name, log_odds, error):
    g = gs.simplify(gs.datasets.load(name))
    counts = gs.local_balance(g)
    found = gs.ControlledSTP(g, controls=np.log1p(counts.edge_balanced.a + counts.edge_unbalanced.a)).coefficients
    assert found["log_odds"].iloc[0] == pytest.approx(log_odds, abs=error / 4)
    assert found["error"].iloc[0] == pytest.approx(error, rel=0.1)


def test_the_table_is_the_same_in_any_unit_and_from_any_origin():
    g, x = planted(0)
    table = gs.ControlledSTP(g, controls={"x": x}).coefficients
    other = gs.ControlledSTP(g, controls={"x": 1e6 + 1000 * x}).coefficients
    assert list(table.columns) == ["log_odds", "error", "odds_ratio", "low", "high", "p_value"]
    assert list(table.index) == ["x"]
    assert 1000 * other.loc["x", "log_odds"] == pytest.approx(table.loc["x", "log_odds"], abs=0.05)
    log_odds, error, ratio, low, high, p_value = table.loc["x"]
    assert (ratio, low, high) == pytest.approx(np.exp(log_odds + np.array([0, -1.96, 1.96]) * error), rel=1e-3)
    assert p_value == pytest.approx(2 * stats.norm.sf(abs(log_odds) / error))


def test_one_far_value_neither_shrinks_the_coefficient_nor_stops_the_chain():
    g, x = planted(0, effect=3)
    usual = gs.ControlledSTP(g, controls=x).coefficients.iloc[0]
    x[np.flatnonzero(g.ep.sign.a > 0)[:3]] = 1e5
    model = gs.ControlledSTP(g, controls=x)
    assert model.coefficients["log_odds"].iloc[0] == pytest.approx(usual["log_odds"], abs=usual["error"])
    assert not model.notes


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["view", "removed"])
def test_a_view_gives_the_same_model(kind):
    g, x = planted(0)
    g.ep["x"] = g.new_ep("double", vals=x)
    g.vp["party"] = g.new_vp("string", vals=np.resize(["a", "b"], 120))
    expected = gs.ControlledSTP(g, controls=["x", "party", "shared_neighbours"]).coefficients

    view = awkward(g, kind)
    view.ep["feeling"] = view.ep.sign
    del view.ep["sign"]
    mine, party = view.new_ep("double", val=np.nan), view.new_vp("string", vals=np.resize(["a", "b"], 120))
    mine.fa = x
    controls = {"x": mine, "party": party, "shared neighbours": "shared_neighbours"}
    assert gs.ControlledSTP(view, "feeling", controls=controls).coefficients.equals(expected)
    by_index, visible = (gs.ControlledSTP(view, "feeling", controls=each).coefficients for each in (mine.a, mine.fa))
    assert by_index.equals(visible)


def test_a_mutual_pair_has_the_mean_of_its_arcs():
    g = random_arcs(40, 0.5, 0)
    rows = rows_of(g)
    x = np.random.default_rng(0).normal(0.2 * g.ep.sign.a)
    of_arc = {(u, v): value for (u, v, _), value in zip(rows, x, strict=True)}
    means = np.array([(value + of_arc.get((v, u), value)) / 2 for (u, v), value in of_arc.items()])
    found, expected = (gs.ControlledSTP(g, controls=each).coefficients.iloc[0] for each in (x, means))
    assert found["log_odds"] == pytest.approx(expected["log_odds"], abs=0.15 * expected["error"])


@pytest.mark.slow
def test_it_is_a_null_like_the_others(tmp_path):
    g, x = planted(1, n=40, density=0.4)
    model = gs.ControlledSTP(g, controls=x)
    run = partial(gs.significance, g, null=model, n_samples=600, rng=3)
    result = run(n_jobs=1)
    assert result.settings["null"] == "controlled_stp"
    assert run(n_jobs=2, checkpoint=tmp_path / "run").samples.equals(result.samples)
    assert run(null=partial(gs.ControlledSTP, controls=x), checkpoint=tmp_path / "run").samples.equals(result.samples)
    with pytest.raises(ValueError, match="checkpoint"):
        run(null=gs.ControlledSTP(g, controls=x**2), checkpoint=tmp_path / "run")

    def statistic(graph, sign):
        return float((sign.a > 0) @ x)

    on_workers, here = (gs.null_test(g, statistic, null=model, n_samples=256, rng=0, n_jobs=n) for n in (2, 1))
    assert on_workers.samples.equals(here.samples)
    assert here.samples.mean() == pytest.approx(statistic(g, g.ep.sign), abs=0.3 * here.samples.std())
    assert rows_of(*pickle.loads(pickle.dumps(model)).sample(rng=0)) == rows_of(*model.sample(rng=0))


@pytest.mark.slow
def test_a_dask_cluster_draws_the_same_samples():
    distributed = pytest.importorskip("distributed")
    g, x = planted(1, n=40, density=0.4)
    run = partial(gs.balance_test, g, controls=x, n_samples=600, rng=3)
    with distributed.Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
        assert run(executor=client).samples.equals(run().samples)


def test_a_fit_that_has_not_converged_says_so(monkeypatch):
    monkeypatch.setattr(fit, "MOST_STEPS", 1)
    g, x = planted(0)
    with pytest.warns(RuntimeWarning, match="did not converge"):
        result = gs.balance_test(g, controls={"distance": x}, n_samples=20, rng=0)
    assert codes(result) == ["not_converged"]
    assert "'distance'" in note(result, "not_converged")


@pytest.mark.slow
def test_the_figure_has_a_row_for_each_single_term_and_a_panel_for_each_curve():
    g, x = planted(0, density=0.2)
    g.ep["$x_1$"] = g.new_ep("double", vals=x)
    g.vp["party"] = g.new_vp("string", vals=np.resize(["a", "b"], 120))
    model = gs.ControlledSTP(g, controls=["party", "$x_1$", "shared_neighbours"])
    ax = model.plot()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["same party"]
    assert [each.get_xlabel() for each in ax.figure.figure.axes[1:]] == [r"\$x_1\$", "shared neighbours"]
    curve = model.plot("$x_1$").lines[1].get_ydata()
    assert curve == pytest.approx([1, *model.coefficients["odds_ratio"].iloc[1:5]])
    with pytest.raises(ValueError, match="'party'"):
        model.plot("age")
