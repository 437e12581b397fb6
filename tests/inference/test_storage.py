import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from graphs import rows_of, signed
from said import note, numbers

import gt_signed as gs

SAVED = Path(__file__).parent.parent / "saved"  # Files as each format version wrote them. Never regenerate these.
NULLS = ["stp", "exact_stp", "sign_shuffle", "signed_rewire"]


def graph():
    return signed([(u, v, 1 if (u + v * v) % 3 else -1) for u in range(9) for v in range(u) if (u * v + u + v) % 4])


def assert_same(a, b):
    pd.testing.assert_frame_equal(a.table, b.table, check_exact=True)
    pd.testing.assert_frame_equal(a.samples, b.samples)
    for name in ("seed", "settings", "network", "versions", "notes", "verdict"):
        assert getattr(a, name) == getattr(b, name)
    for name in ("ess", "overlaps"):
        assert getattr(a, name) is getattr(b, name) is None or getattr(a, name).equals(getattr(b, name))


@pytest.mark.slow
def test_results_come_back_whole_from_strict_json(tmp_path):
    result, path = gs.compare(graph(), nulls=NULLS, n_samples=3, rng=2**70), tmp_path / "result.json"
    assert np.isinf(result.table["z"]).any()
    assert result.table["z"].isna().any()
    result.save(path)
    assert json.loads(path.read_text(), parse_constant=pytest.fail)["format_version"] == 1
    for null, again in gs.load_result(path).results.items():
        assert_same(again, result[null])
        again.save(path)
        assert_same(gs.load_result(path), result[null])
    assert {"gt_signed", "graph_tool", "numpy"} < set(result["stp"].versions)


def test_a_result_of_version_1_opens():
    result = gs.load_result(SAVED / "result-1.json")
    assert (list(result.results), result.seed) == (["exact_stp", "signed_rewire"], 7)
    assert result["exact_stp"].table["observed"].tolist() == gs.census(graph(), max_size=3).tolist()
    assert (len(result["exact_stp"].ess), len(result["signed_rewire"].overlaps)) == (7, 4)


def test_a_checkpoint_of_version_1_resumes_to_the_same_samples(tmp_path):
    path = shutil.copy(SAVED / "checkpoint-1.npz", tmp_path)  # It holds the first 512 samples.
    resumed = gs.significance(graph(), max_size=3, n_samples=520, checkpoint=path)
    assert resumed.samples.equals(gs.significance(graph(), max_size=3, n_samples=520, rng=7).samples)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\x80\x04K\x01.", "not a gt_signed result"),
        (b'{"format": "gt_signed.result", "format_ver', "cut short"),
        (b'{"format": "gt_signed.result", "format_version": 99}', "later release"),
        (b'{"format": "gt_signed.result", "format_version": 1, "kind": "significance"}', "damaged"),
    ],
)
def test_other_files_are_refused(tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        gs.load_result(tmp_path / "file")


@pytest.mark.slow
@pytest.mark.parametrize(
    "statistic",
    [
        gs.triangle_balance,
        gs.census,
        lambda _, s: pd.Series(np.array(s.a[:2]), pd.MultiIndex.from_tuples([("a", 1), ("a", 2)], names=["x", "y"])),
        lambda _, s: pd.Series([s.a[3], np.inf if s.a[0] < 0 else 1.5]),
    ],
)
@pytest.mark.filterwarnings("ignore:The statistic is NaN")
@pytest.mark.parametrize("null", ["exact_stp", "sign_shuffle"])
def test_a_null_test_comes_back_whole(tmp_path, statistic, null):
    result = gs.null_test(graph(), statistic, null=null, n_samples=9, rng=0)
    result.save(tmp_path / "r.json")
    again = gs.load_result(tmp_path / "r.json")
    pd.testing.assert_frame_equal(again.table, result.table, check_exact=True, check_index_type=False)
    assert (again.samples.equals(result.samples), type(again.z), str(again)) == (True, type(result.z), str(result))
    assert (again.settings, again.network, repr(again.ess)) == (result.settings, result.network, repr(result.ess))


def test_results_of_version_2_open():
    triads, test, networks = (gs.load_result(SAVED / f"{kind}-2.json") for kind in ("triads", "null_test", "networks"))
    assert triads.table["observed"].equals(
        gs.triad_census(signed(rows_of(graph()), directed=True)).iloc[6:].rename("observed")
    )
    assert (test.observed, len(test.samples)) == (gs.triangle_balance(graph()), 4)
    assert (list(networks.verdict.index), list(networks.errors)) == ([2020, "broken"], ["broken"])


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.name)
def test_every_saved_result_opens_prints_and_saves_again(path, tmp_path):
    result = gs.load_result(path)
    result.save(tmp_path / "again.json")
    assert str(gs.load_result(tmp_path / "again.json")) == str(result)


def test_results_of_version_3_open():
    balance, status, networks = (
        gs.load_result(SAVED / f"{kind}-3.json") for kind in ("balance_test", "status_test", "networks")
    )
    assert np.allclose(balance.samples, gs.balance_test(graph(), n_samples=4, rng=7).samples)
    assert (balance.outcome, balance.notes[-1].code) == ("undetermined", "few_samples")
    assert status.correlation == pytest.approx(gs.status_test(signed(rows_of(graph()), directed=True)).correlation)
    assert list(networks) == [("a", 1), 2020]
    assert np.allclose(networks.pooled.table["observed"], 2 * balance.table["observed"])


def test_a_finding_that_rested_on_the_earlier_p_values_gets_a_note(tmp_path):
    path = tmp_path / "r.json"
    gs.significance(graph(), null="exact_stp", n_samples=19, rng=0).save(path)
    document = json.loads(path.read_text())
    del document["note_codes"]
    path.write_text(json.dumps(document))
    assert gs.load_result(path).notes == tuple(document["notes"])
    document["table"][4]["p_adjusted"] = 0.05
    path.write_text(json.dumps(document))
    result = gs.load_result(path)
    assert result.table["p_adjusted"].iloc[4] == 0.05
    assert numbers(note(result, "earlier_p_values")) == [1]
    assert result.table.index[4] in result.notes[-1]


def test_a_saved_test_with_controls_keeps_their_names_and_odds_ratios():
    result = gs.load_result(SAVED / "balance_test-3-controls.json")
    assert result.settings["null_options"]["controls"] == "faction"
    assert result.odds_ratios.loc["same faction", "low"] > 1
