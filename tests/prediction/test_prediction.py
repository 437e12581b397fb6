from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView
from graphs import awkward, factions, random_arcs, random_graph, rows_of, signed
from scipy.special import expit

import gt_signed as gs
from gt_signed._cli.main import main
from gt_signed._graph.guard import checked
from gt_signed._numerics.team import Team
from gt_signed._prediction.features import Evidence
from gt_signed._prediction.fit import training_rows


def society(directed, n=400, seed=0):
    """Two camps and friendliness on uneven degrees."""
    rng = np.random.default_rng(seed)
    size, kindness = rng.pareto(2.5, n) + 0.3, rng.normal(0.3, 0.8, n)
    u, v = np.nonzero(
        (rng.random((n, n)) < 0.04 * np.outer(size, size))
        & (~np.eye(n, dtype=bool) if directed else np.tri(n, k=-1) > 0)
    )
    chance = expit(kindness[u] + kindness[v] + 1.5 * (-1) ** (u + v))
    return signed(np.column_stack([u, v, np.where(rng.random(len(u)) < chance, 1, -1)]), n, directed)


both_kinds = pytest.mark.parametrize("directed", [True, False])


def test_features_equal_their_definitions():
    g = random_arcs(14, 0.6, 0)
    evidence, signs, residuals = Evidence(checked(g, None, True)), np.zeros((14, 14)), np.zeros((14, 14))
    for u, v, s in rows_of(g):
        signs[u, v], residuals[u, v] = s, (s > 0) - expit(evidence.logit(u, v))
    arcs = np.abs(signs)
    damping = 1 / np.sqrt((arcs + arcs.T > 0).sum(axis=1) + 1)
    either = [(m + m.T) / np.maximum(arcs + arcs.T, 1) for m in (arcs, signs, residuals)]
    pairs = [(u, v) for u, v in permutations(range(14), 2) if not arcs[u, v]]
    for (u, v), row in zip(pairs, evidence.features(*np.array(pairs).T, Team()), strict=True):
        inner = list(permutations(set(range(14)) - {u, v}, 2))
        ways = [
            (x, y) for x in (lambda m, k: m[k], lambda m, k: m[:, k]) for y in (lambda m, k: m[k], lambda m, k: m[:, k])
        ]
        sums = [((x(signs, u) == a) & (y(signs, v) == b)).sum() for x, y in ways for a in (1, -1) for b in (1, -1)]
        sums += [x(residuals, u) @ y(residuals, v) for x, y in ways]
        for m in (*either, arcs, signs, residuals):
            sums.append(sum(m[u, a] * m[b, a] * m[b, v] * damping[a] * damping[b] for a, b in inner))
        assert row[10:12].tolist() == [signs[v, u] > 0, signs[v, u] < 0]
        assert row[12:38] == pytest.approx(np.sign(sums) * np.log1p(np.abs(sums)), abs=1e-5)


@pytest.mark.slow
@both_kinds
def test_an_edges_own_sign_cannot_reach_its_features(directed):
    g = society(directed, 120)
    fold = np.arange(g.num_edges()) % 10
    before, chance = (
        training_rows(checked(g, None, None), fold, Team())[0],
        np.array(gs.SignPredictor(g, rng=0).held_out.a),
    )
    g.ep.sign.a[17] *= -1
    changed = (training_rows(checked(g, None, None), fold, Team())[0] != before).any(axis=1)[: len(fold)]
    assert not changed[fold == 7].any()
    assert changed[fold != 7].mean() > 0.9
    assert gs.SignPredictor(g, rng=0).held_out.a[17] == pytest.approx(chance[17], abs=0.03)


@pytest.mark.slow
@both_kinds
def test_planted_signs_are_learned_and_shuffled_ones_are_not(directed):
    g = society(directed)
    scores = gs.evaluate_prediction(g, repeats=2, rng=0)
    assert scores.loc["predictor", "auc"] > scores.loc["ridge STP", "auc"] + 0.05
    assert scores["log_loss"].idxmin() == scores["macro_f1"].idxmax() == "predictor"
    g.ep.sign.a = np.random.default_rng(0).permutation(g.ep.sign.a)
    assert gs.evaluate_prediction(g, repeats=3, rng=0)["auc"].between(0.45, 0.55).all()


@pytest.mark.slow
@both_kinds
def test_chances_match_observed_shares_also_for_newcomers(directed):
    """Several graphs are pooled, since one graph's newcomers may happen to be kinder than the rest."""
    tables = []
    for seed in range(6):
        g = society(directed, 700, seed)
        (u, v, s), rng = np.array(rows_of(g)).T, np.random.default_rng([seed, 1])
        new = (u % 7 == 0) | (v % 7 == 0)
        hidden = new | (rng.random(len(u)) < 0.2)
        chance = gs.SignPredictor(GraphView(g, efilt=g.new_ep("bool", vals=~hidden)), rng=0).predict(u, v)
        tables.append(pd.DataFrame({"chance": chance, "positive": s > 0, "group": 1 * new + hidden}))
    for _, table in pd.concat(tables).groupby("group"):
        means = table.groupby(pd.qcut(table["chance"], 4, labels=False)).mean()
        assert (means["chance"] - means["positive"]).abs().max() < 0.04
        assert np.ptp(means["chance"].to_numpy()) > 0.15


@pytest.mark.slow
def test_a_newcomer_to_a_dense_graph_gets_no_confident_guess():
    g = factions(80, 2, 0.5, 0.05, 0)
    g.add_vertex(2)
    model = gs.SignPredictor(g, rng=0)
    assert np.abs(model.predict(80, [*range(80), 81]) - 0.5).max() < 0.25
    assert np.abs(model.held_out.a - 0.5).mean() > 0.35


@pytest.mark.slow
def test_names_indices_views_seeds_and_threads_agree():
    g = society(False, 150)
    g.vp["name"] = g.new_vp("string", vals=[f"v{k}" for k in range(150)])
    model, (u, v, _) = gs.SignPredictor(g, rng=0, n_jobs=1), rows_of(g)[5]
    others = np.arange(1, 150)
    chances = model.predict(0, others)
    assert np.array_equal(chances, model.predict([f"v{k}" for k in others], "v0"))
    assert np.array_equal(chances, gs.SignPredictor(awkward(g, "view"), rng=0, n_jobs=2).predict(1, 2 * others + 1))
    assert model.predict(g.vertex(v), g.vertex(u)) == model.held_out.a[5]
    assert model.predict([], []).shape == (0,)
    for ends, message in [
        (("v0", "nobody"), "no vertex has the name 'nobody'"),
        ((0, 150), "no vertex has the index 150"),
        ((3, 3), "paired with itself"),
        (([1, 2], [3, 4, 5]), "2 sources and 3 targets"),
    ]:
        with pytest.raises(ValueError, match=message):
            model.predict(*ends)


@pytest.mark.slow
def test_flipped_edges_are_the_suspicious_ones():
    g = factions(100, 2, 0.3, 0.02, 0)
    found = gs.SignPredictor(g, rng=0).suspicious(int(g.ep.flipped.a.sum()))
    assert g.ep.flipped.a[found.index].mean() > 0.9


@pytest.mark.slow
@both_kinds
def test_missing_ranks_exactly_the_absent_pairs_within_two_steps(directed):
    g = society(directed, 100)
    arcs = np.zeros((100, 100))
    arcs[tuple(np.array(rows_of(g)).T[:2])] = 1
    near, model = arcs + arcs.T, gs.SignPredictor(g, rng=0)
    absent = (near + near @ near > 0) & ((arcs if directed else near) == 0) & ~np.eye(100, dtype=bool)
    everything = model.missing(10**6)
    assert sorted(zip(everything["source"], everything["target"], strict=True)) == list(
        zip(*np.nonzero(absent if directed else np.triu(absent)), strict=True)
    )
    assert everything["score"].is_monotonic_decreasing
    assert np.allclose(model.missing(7)["score"], everything["score"][:7])
    assert np.allclose(everything["chance_positive"], model.predict(everything["source"], everything["target"]))


@pytest.mark.slow
def test_ties_taken_out_of_cliques_are_the_missing_ones():
    rows = [(u, v, s) for u, v, s in rows_of(random_graph(120, 1.1, 0)) if u // 12 == v // 12 or (u * v) % 97 == 1]
    taken = [row for row in rows if row[0] // 12 == row[1] // 12][::33]
    found = gs.SignPredictor(signed([row for row in rows if row not in taken]), rng=0).missing(len(taken))
    assert set(zip(found["source"], found["target"], strict=True)) == {row[:2] for row in taken}


@pytest.mark.parametrize("fit", [gs.SignPredictor, gs.evaluate_prediction])
def test_what_cannot_be_learned_from_is_refused(fit):
    with pytest.raises(ValueError, match="Every edge is positive"):
        fit(random_graph(20, 0.5, 0, positive=1))
    for g in (random_graph(6, 1, 0), signed([])):
        with pytest.raises(ValueError, match="too few to learn from. It needs at least"):
            fit(g)


def returned_coin_flips():
    """Each pair's sign is a coin flip, and four in five ties are returned with the same sign."""
    rows = rows_of(random_graph(150, 0.2, 0, positive=0.5))
    return rows + [(v, u, s) for number, (u, v, s) in enumerate(rows) if number % 5]


class TestReturnedTies:
    @pytest.mark.slow
    def test_whole_pairs_show_that_coin_flips_cannot_be_predicted(self):
        g = signed(returned_coin_flips(), directed=True)
        scores = gs.evaluate_prediction(g, repeats=2, rng=0)
        assert list(scores.columns[:4]) == ["auc", "macro_f1", "log_loss", "auc_std"]
        assert scores.loc["predictor", "auc"] > 0.9
        assert scores.loc["predictor", "auc_whole_pairs"] == pytest.approx(0.5, abs=0.05)
        assert scores.loc["predictor", "log_loss_whole_pairs"] > np.log(2) - 0.01  # No better than a coin.

        whole = gs.evaluate_prediction(g, repeats=2, whole_pairs=True, rng=0)
        assert list(whole.columns) == list(scores.columns[:4])
        assert scores.iloc[:, 4:].equals(whole.iloc[:, :3].add_suffix("_whole_pairs"))

    @pytest.mark.slow
    @both_kinds
    def test_nothing_is_added_without_them(self, directed):
        g = signed(rows_of(random_graph(30, 0.3, 0)), directed=directed)
        assert list(gs.evaluate_prediction(g, repeats=1, rng=0).columns) == ["auc", "macro_f1", "log_loss", "auc_std"]

    @pytest.mark.slow
    def test_a_sign_that_only_answers_have_is_scored_too(self):
        rows = rows_of(random_graph(30, 0.3, 0, positive=1))
        g = signed(rows + [(v, u, -1) for u, v, _ in rows[:7]], directed=True)
        assert gs.evaluate_prediction(g, hidden=0.05, repeats=6, rng=0).notna().all(axis=None)

    @pytest.mark.slow
    def test_the_command_shows_both_figures_and_says_which_is_which(self, tmp_path, capsys, monkeypatch):
        monkeypatch.chdir(tmp_path)
        pd.DataFrame(returned_coin_flips(), columns=["from", "to", "sign"]).to_csv("ties.csv", index=False)
        assert main(["predict", "ties.csv", "--evaluate", "--seed", "0", "--out", "p.csv"]) == 0
        printed = " ".join(capsys.readouterr().out.split())
        table = pd.read_csv("p.csv", index_col="model")
        expected = gs.evaluate_prediction(gs.read("ties.csv"), rng=0)
        assert np.allclose(table[expected.columns], expected)
        assert "auc auc_whole_pairs" in printed
        assert "when the reverse arc may be known" in table.loc["predictor", "notes"]
        assert table.loc["predictor", "notes"] in printed


@pytest.mark.slow
def test_the_command_takes_and_gives_names(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame([(f"={u}", f"={v}", s) for u, v, s in rows_of(society(True, 100))]).to_csv(
        "ties.csv", header=["from", "to", "sign"], index=False
    )
    model = gs.SignPredictor(gs.read("ties.csv"), rng=0)
    pair = model.missing(1).iloc[0]
    (tmp_path / "pairs.csv").write_text(f"to;from\n{pair['target']};{pair['source']}\n")
    flags = ["--pairs", "pairs.csv", "--missing", "2", "--suspicious", "3", "--evaluate", "--seed", "0", "--progress"]
    assert main(["predict", "ties.csv", *flags, "--out", "p.csv"]) == 0
    table, printed = pd.read_csv("p.csv", index_col="table"), capsys.readouterr()
    assert table.index.value_counts().to_dict() == {"evaluation": 3, "suspicious": 3, "missing": 2, "pairs": 1}
    assert table.loc["pairs", ["source", "chance_positive"]].tolist() == [
        "'" + pair["source"],
        pytest.approx(pair["chance_positive"]),
    ]
    assert "majority sign" in printed.out
    assert "12/12 steps" in printed.err
    (tmp_path / "pairs.csv").write_text(f"{pair['source']},Zed\n")
    assert main(["predict", "ties.csv", "--pairs", "pairs.csv"]) == 1
    assert "no vertex has the name 'Zed'" in capsys.readouterr().err
