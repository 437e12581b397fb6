"""What a result must say about itself."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_graph, rows_of, signed
from said import flat, note, numbers

import gt_signed as gs
from gt_signed._cli.main import main
from gt_signed._draw.style import NO_TEST
from gt_signed._nulls.choose import TRAITS


@pytest.fixture(scope="module")
def g():
    return factions(30, 2, 0.4, 0.1, 0)


class TestPlainSTP:
    @pytest.mark.slow
    @pytest.mark.parametrize("blocks", [None, "faction"])
    def test_printout_and_figure_say_that_z_describes_and_show_no_p(self, g, blocks):
        options = {"null": gs.STP(g, blocks=blocks), "n_samples": 20}
        for result in (gs.significance(g, **options), gs.null_test(g, gs.triangle_balance, **options)):
            assert note(result, "not_a_test") in flat(result)
            assert ("ExactSTP(g, blocks" if blocks else "exact_stp") in flat(result)
            assert not {"p", "p_adj", "p_value"} & set(flat(result).split())
            ax = result.plot()
            assert NO_TEST in ax.get_xlabel()
            assert not any("p =" in text.get_text() for text in ax.get_legend().get_texts())
            assert result.table["p_value"].notna().all()

    @pytest.mark.slow
    def test_the_exact_test_says_no_such_thing(self, g):
        result = gs.significance(g, null="exact_stp", n_samples=99, rng=0)
        assert "describes" not in flat(result) + result.plot().get_xlabel()
        assert "p_adj" in flat(result)

    def test_saved_files_say_it(self, g, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        gs.to_pandas(g).to_csv("ties.csv", index=False)
        for name in ("r.csv", "r.json"):
            assert main(["analyze", "ties.csv", "-n", "9", "--out", name]) == 0
            assert TRAITS["stp"].why_no_test[:60] in (tmp_path / name).read_text()

    def test_a_file_saved_without_the_note_or_by_another_rule_gets_notes(self, g, tmp_path):
        gs.significance(g, n_samples=99, rng=0).save(path := tmp_path / "r.json")
        path.write_text(json.dumps(json.loads(path.read_text()) | {"notes": [], "verdict": "none"}))
        caution, earlier = gs.load_result(path).notes
        assert (caution.code, earlier.code) == ("not_a_test", "earlier_verdict")
        assert "'none'" in earlier

    @pytest.mark.slow
    @pytest.mark.parametrize(("null", "times"), [("", 1), ("null='stp'", 0)])
    def test_leaving_the_null_out_is_logged_once(self, null, times):
        call = f"gs.significance(gs.edge_copying(30, rng=0), n_samples=2, max_size=3, {null})"
        run = subprocess.run([sys.executable, "-c", f"import gt_signed as gs; {call}; {call}"], capture_output=True)
        assert (run.returncode, run.stderr.count(b"exact test is")) == (0, times)


@pytest.mark.slow
@pytest.mark.parametrize("null", ["stp", "exact_stp", "sign_shuffle"])
def test_z_error_is_the_spread_of_z_over_seeds(g, null):
    results = [gs.significance(g, null=null, n_samples=256, rng=seed) for seed in range(30)]
    spread = pd.DataFrame([result.table["z"] for result in results]).std()
    stated = pd.DataFrame([result.z_error for result in results]).mean()
    exact = stated < 1e-9
    assert list(stated.index[exact]) == (list(stated.filter(like="triangle").index) if null == "stp" else [])
    assert (spread[exact] < 1e-9).all()
    assert (spread / stated)[~exact].dropna().between(0.55, 1.7).all()


@pytest.mark.parametrize("scale", [1e-35, 1e-200, 1e200])
def test_samples_far_from_the_observed_value_keep_their_mean_and_spread(g, scale):
    def statistic(graph, sign):
        return scale * (1e18 if (sign.a == graph.ep.sign.a).all() else gs.triangle_balance(graph, sign))

    options = {"null": "exact_stp", "n_samples": 64, "rng": 0}
    result, usual = gs.null_test(g, statistic, **options), gs.null_test(g, gs.triangle_balance, **options)
    assert (result.mean / scale, result.std / scale) == pytest.approx((usual.mean, usual.std))
    assert (result.z, result.ess) == pytest.approx((1e18 / usual.std, usual.ess))


class TestCorrelations:
    r = np.corrcoef(np.random.default_rng(0).normal(size=(25, 20)))

    @pytest.mark.slow
    @pytest.mark.parametrize(
        "matrix",
        [r, r.round(2), r - np.eye(25), r * (abs(r) > 0.2), (r - np.eye(25)) * (abs(r) > 0.2), np.sign(r), 7 * r],
        ids=["whole", "rounded", "no diagonal", "thresholded", "both", "signs", "covariances"],
    )
    def test_every_result_on_one_has_the_note(self, matrix):
        g = gs.simplify(gs.from_adjacency((matrix + matrix.T) / 2))
        for result in (
            gs.significance(g, null="exact_stp", n_samples=64, max_size=3, rng=0),
            gs.null_test(g, gs.triangle_balance, null="sign_shuffle", n_samples=5),
            gs.frustration(g, time_limit=0),
            gs.local_balance(g),
        ):
            assert result.notes[0].code.endswith("correlations")
            assert result.notes[0] in flat(result)


class TestCleaning:
    def test_lost_components_are_recorded_and_noted_in_the_saved_result(self, tmp_path):
        rows = [(u + 10 * k, v + 10 * k, s) for k in range(5) for u, v, s in rows_of(random_graph(10, 1.1, k))]
        gs.significance(gs.simplify(signed(rows)), null="exact_stp", n_samples=9, rng=0).save(tmp_path / "r.json")
        result = gs.load_result(tmp_path / "r.json")
        assert result.network["cleaning"]["dropped_edges"] == 180
        assert numbers(note(result, "edges_left_out"))[0] == 80
        assert "largest_component=False" in result.notes[0]

    def test_losing_every_negative_edge_is_noted_and_a_small_loss_is_not(self):
        rows = rows_of(random_graph(10, 1.1, 0, positive=1))
        [only] = gs.significance(gs.simplify(signed([*rows, (0, 1, -1)])), null="exact_stp", n_samples=19).notes
        assert (only.code, numbers(only)) == ("negatives_dropped", [1])
        assert gs.significance(gs.simplify(signed([*rows, (0, 0, 1)])), null="exact_stp", n_samples=19).notes == ()


@pytest.mark.slow
def test_printed_results_fit_80_columns():
    g = gs.edge_copying(3000, p=0.5, rng=0)
    g.vp["name"] = g.new_vp("string", vals=[f"{'a long name ' * 9}{k}" for k in range(3000)])
    comparison = gs.compare(g, nulls=["stp", "exact_stp", "sign_shuffle", "rewire", "signed_rewire"], n_samples=3)
    texts = [result.report(all_patterns=True) for result in (comparison, comparison["exact_stp"])]
    assert max(len(line) for text in [*texts, str(gs.local_balance(g))] for line in text.splitlines()) <= 80
    assert all(null in texts[0].split("Verdict")[0] for null in comparison.results)
