from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from graphs import random_arcs, random_graph, rows_of, signed
from matplotlib.offsetbox import AnnotationBbox
from scipy.special import expit

import gt_signed as gs
from gt_signed._cli.main import main


def planted(kind, seed, n=90):
    """Status from normal ranks, or two camps, on random arcs."""
    rng = np.random.default_rng([seed, 3])
    u, v = np.nonzero((rng.random((n, n)) < 0.15) & ~np.eye(n, dtype=bool))
    rank, camp = rng.normal(size=n), rng.choice([-1, 1], n)
    odds = 0.5 + 1.5 * (rank[v] - rank[u] if kind == "status" else camp[u] * camp[v])
    g = signed(np.column_stack([u, v, np.where(rng.random(len(u)) < expit(odds), 1, -1)]), n, directed=True)
    g.vp["rank"] = g.new_vp("double", vals=rank)
    return g


def theories(g, null, seed=0):
    return gs.triad_significance(g, null=null, n_samples=127, rng=seed).theories


def test_planted_status_is_found_against_the_shuffle_and_camps_under_both():
    status, camps = planted("status", 0), planted("camps", 0)
    assert theories(status, "sign_shuffle").loc["status", "z"] > 8
    assert min(theories(camps, null).loc["balance", "z"] for null in ("sign_shuffle", "exact_stp")) > 8
    assert np.corrcoef(gs.status(status).a, status.vp.rank.a)[0, 1] > 0.9


@pytest.mark.slow
def test_under_planted_status_the_exact_test_is_calibrated():
    """benchmarks/directed.py does this at full size."""
    results = [gs.triad_significance(planted("status", seed), n_samples=127, rng=seed) for seed in range(40)]
    z = pd.DataFrame([result.theories["z"] for result in results])
    assert (z.mean().abs() < 0.5).all()
    assert z.std().between(0.7, 1.3).all()
    assert sum((result.table["p_adjusted"] <= 0.05).any() for result in results) <= 6


@pytest.mark.slow
def test_status_solves_the_penalised_likelihood():
    g = random_arcs(30, 0.4, 0)
    g.add_vertex()
    s, (u, v, sign) = np.array(gs.status(g).a), np.array(rows_of(g)).T
    offsets = np.linspace(-2, 2, 40001)
    c = offsets[np.abs([(expit(c + s[v] - s[u]) - (sign > 0)).sum() for c in offsets]).argmin()]
    excess = (sign > 0) - expit(c + s[v] - s[u])
    assert np.bincount(v, excess, 31) - np.bincount(u, excess, 31) == pytest.approx(0.5 * s, abs=2e-3)
    assert s[30] == 0


@pytest.mark.slow
@pytest.mark.parametrize("null", ["stp", "exact_stp", "sign_shuffle", "rewire", "signed_rewire"])
def test_workers_checkpoints_and_saved_files_agree(null, tmp_path):
    g, options = random_arcs(25, 0.3, 0), {"null": null, "n_samples": 8, "rng": 0}
    here = gs.triad_significance(g, n_jobs=1, checkpoint=tmp_path / "run", **options)
    here.save(tmp_path / "r.json")
    with ThreadPoolExecutor(2) as executor:
        there = gs.triad_significance(g, executor=executor, **options)
    for other in (
        there,
        gs.triad_significance(g, checkpoint=tmp_path / "run", **options),
        gs.load_result(tmp_path / "r.json"),
    ):
        pd.testing.assert_frame_equal(other.table, here.table)
        assert other.theories.equals(here.theories)
        assert str(other) == str(here)
    with pytest.raises(ValueError, match="another graph"):
        gs.significance(signed(rows_of(gs.simplify(g))), checkpoint=tmp_path / "run", **options)


@pytest.mark.slow
def test_processes_draw_the_same_arcs():
    here, there = (
        gs.null_test(random_arcs(25, 0.3, 0), gs.triad_balance, null="rewire", n_samples=6, rng=0, n_jobs=n)
        for n in (1, 2)
    )
    assert here.samples.equals(there.samples)


@pytest.mark.parametrize("rows", [[], [(0, 1, 1)], [(0, 1, 1), (1, 2, -1)]])
def test_without_a_closed_triad_nothing_is_concluded(rows):
    result = gs.triad_significance(signed(rows, directed=True), n_samples=5)
    assert result.theories[["observed", "z", "p_value", "p_adjusted"]].isna().all(axis=None)
    assert result.outcome == "undetermined"
    assert "nan" not in str(result)


@pytest.mark.slow
def test_the_figure_draws_every_class_and_chosen_ones_as_bars():
    result = gs.triad_significance(planted("camps", 0), n_samples=99, rng=0)
    assert len(result.plot().findobj(AnnotationBbox)) == 132
    assert len(result.plot(patterns=["030C", "030T-P0P0N0"]).containers[0]) == 5


def run(g, tmp_path, capsys, *flags):
    gs.to_pandas(g).to_csv(tmp_path / "arcs.csv", index=False)
    assert main(["triads", str(tmp_path / "arcs.csv"), "-n", "99", "--seed", "0", *flags]) == 0
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    return " ".join(text.split())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "words"), [("status", "follow status, and no balance"), ("camps", "follow balance, and no status")]
)
def test_the_command_concludes(kind, words, tmp_path, capsys):
    text = run(planted(kind, 1), tmp_path, capsys, "--out", str(tmp_path / "r.json"), "--plot", str(tmp_path / "r.png"))
    assert words in text
    assert "absorbs" in text
    assert "undirected list" not in text
    assert gs.load_result(tmp_path / "r.json").settings["null"] == "exact_stp"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arcs", "why"),
    [
        (lambda u, v: [(u, v)], "smaller id always stands first"),
        (lambda u, v: [(u, v), (v, u)], "returned with the same sign"),
        (lambda u, v: [(7 * u % 30, 7 * v % 30)], "none lies on a cycle"),
        (lambda u, v: [(u, v) if (u + v) % 2 else (v, u)], "chance would make many"),
    ],
)
def test_the_command_says_when_the_arcs_look_undirected(arcs, why, tmp_path, capsys):
    rows = [(*arc, s) for u, v, s in rows_of(random_graph(30, 0.5, 0)) for arc in arcs(u, v)]
    assert why in run(signed(rows, directed=True), tmp_path, capsys)


@pytest.mark.slow
def test_out_saves_all_that_the_command_printed(tmp_path, capsys):
    gs.to_pandas(planted("camps", 0)).to_csv(tmp_path / "arcs.csv", index=False)
    command = ["triads", str(tmp_path / "arcs.csv"), "-n", "39", "--seed", "0", "--out"]
    assert main([*command, str(tmp_path / "all.json")]) == 0
    printed = capsys.readouterr().out
    gs.load_result(tmp_path / "all.json").save(tmp_path / "again.json")
    saved = gs.load_result(tmp_path / "again.json")
    assert saved.printed == printed.rstrip("\n")

    g = gs.simplify(gs.read(tmp_path / "arcs.csv"), directed=True)
    few = {"n_samples": 39, "rng": 0}
    exact = gs.triad_significance(g, **few)
    shuffled = gs.triad_significance(g, null="sign_shuffle", **few)
    status = gs.status_test(g, **few)
    assert (type(saved), str(saved)) == (gs.TriadSignificance, str(exact))
    assert saved.related["shuffled"].theories.equals(shuffled.theories)
    assert (saved.related["status"].p_value, saved.related["balance"].outcome) == (status.p_value, "balanced")

    assert main([*command, str(tmp_path / "all.csv")]) == 0
    table = pd.read_csv(tmp_path / "all.csv", index_col="pattern")
    assert table["observed"].tolist() == exact.table["observed"].tolist()
    row = table.iloc[0]
    assert row["balance_share_exact_stp_z"] == pytest.approx(exact.theories.loc["balance", "z"])
    assert row["status_share_sign_shuffle_mean"] == pytest.approx(shuffled.theories.loc["status", "mean"])
    assert row["status_test_correlation"] == pytest.approx(status.correlation)
    assert row["balance_test_outcome"] == "balanced"
    assert row["conclusion"] in " ".join(printed.split())
