"""What all results share: how a new kind is added, their notes, and what they know of their null."""

import copy
import json
import pickle
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_arcs, rows_of, signed, with_weights
from said import codes, flat

import gt_signed as gs
from gt_signed._analyses.triads import ABSORBED
from gt_signed._inference.result import section_of
from gt_signed._nulls.traits import traits_of_users_model
from gt_signed._report.chapters import CHAPTERS

ROOT = Path(__file__).parent.parent.parent


@pytest.fixture(scope="module")
def g():
    return factions(20, 2, 0.5, 0.1, 0)


def architecture_examples():
    names = {"__name__": __name__}
    for code in re.findall(
        r"^```python\n(.*?)^```", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE | re.DOTALL
    ):
        exec(code, names)
    return names


def test_the_chapter_on_the_architecture_page_needs_only_its_place_in_the_list(monkeypatch):
    monkeypatch.setattr("gt_signed._report.report.CHAPTERS", (*CHAPTERS, architecture_examples()["GrudgesChapter"]))
    foes = gs.from_adjacency(np.kron([[1, -1], [-1, 1]], np.ones((5, 5))) - np.eye(10))
    assert "5.0 grudges" in flat(gs.report(foes, n_samples=39, rng=0))
    assert "grudges" not in flat(gs.report(foes, n_samples=9, rng=0))


def test_the_new_kind_of_result_on_the_architecture_page_prints_saves_and_loads(tmp_path):
    names = architecture_examples()
    table = pd.DataFrame(
        {"foes": [3, 1], "share": [0.5, np.nan], "kind": ["a", "b"]}, pd.Index(["Ada", "Bo"], name="who")
    )
    result = names["Grudges"](table, float("inf"), (names["Note"]("few", "Only two people."),))
    assert "Ada" in str(result)
    assert "Only two people." in result._repr_html_()
    assert section_of(result).title == "Grudges"

    result.save(tmp_path / "r.json")
    again = gs.load_result(tmp_path / "r.json")
    assert type(again) is type(result)
    pd.testing.assert_frame_equal(again.table, table)
    assert (again.mean, again.notes, again.notes[0].code) == (np.inf, result.notes, "few")
    assert json.loads((tmp_path / "r.json").read_text(), parse_constant=pytest.fail)["kind"] == "grudges"


def test_an_unknown_kind_is_not_called_damaged(tmp_path):
    (tmp_path / "r.json").write_text('{"format": "gt_signed.result", "format_version": 3, "kind": "horoscope"}')
    with pytest.raises(ValueError, match="'horoscope'.*Upgrade"):
        gs.load_result(tmp_path / "r.json")


def test_a_note_is_a_string_that_keeps_its_code(g, tmp_path):
    result = gs.significance(g, null="stp", n_samples=5, rng=0)
    result.save(tmp_path / "r.json")
    for again in (
        result,
        copy.deepcopy(result),
        pickle.loads(pickle.dumps(result)),
        gs.load_result(tmp_path / "r.json"),
    ):
        assert all(isinstance(note, str) for note in again.notes)
        assert [note.code for note in again.notes] == ["not_a_test", "few_samples"]
        assert again.notes == result.notes


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Mine", "stp", "my_block_shuffle", "signed_rewire"])
def test_nothing_is_guessed_from_the_name_of_a_users_model(name, g, tmp_path):
    def model_of(graph):
        return type(name, (), {"sample": lambda self, rng: (graph, graph.ep.sign)})()

    gs.significance(g, null=model_of(g), n_samples=20, n_jobs=1).save(tmp_path / "r.json")
    result = gs.load_result(tmp_path / "r.json")
    assert traits_of_users_model(name).keeps in flat(result).split("Verdict")[-1]
    assert "not_a_test" not in codes(result)
    arcs = random_arcs(15, 0.5, 0)
    assert ABSORBED not in flat(gs.triad_significance(arcs, null=model_of(arcs), n_samples=20, n_jobs=1))


class TestMappings:
    def test_both_comparisons_are_mappings(self, g):
        by_null = gs.compare(g, nulls=["stp", "sign_shuffle"], n_samples=5)
        by_network = gs.compare_networks({"stp": g, "sign_shuffle": g}, n_samples=5)
        for comparison in (by_null, by_network):
            assert isinstance(comparison, Mapping)
            assert ("stp" in comparison, "other" in comparison, len(comparison)) == (True, False, 2)
            assert dict(comparison) == comparison.results
            assert comparison.get("other") is None
            assert {comparison: 1}[comparison] == 1

    @pytest.mark.slow
    @pytest.mark.parametrize(
        "names",
        [
            [("a", 1), ("a", 2)],
            [("a", 1), "b", 3],
            [np.int64(2020), np.int32(7)],
            [(np.int64(1), np.str_("x")), (2, ("y", 3))],
            [1, "1"],
            [np.float64(0.5), 2.0],
        ],
    )
    def test_names_of_any_kind_work_and_come_back_from_a_file(self, g, names, tmp_path):
        result = gs.compare_networks(dict.fromkeys(names, g), max_size=3, n_samples=5, rng=0)
        result.save(tmp_path / "r.json")
        for each in (result, gs.load_result(tmp_path / "r.json")):
            assert list(each) == list(each.verdict.index) == names
            assert list(each.table.index.get_level_values("network")[::7]) == names
            assert each[names[0]].table.shape == (7, 9)
            assert len(each.plot().get_yticklabels()) == len(names)
            assert "Verdicts" in str(each)


class TestKindsOfNull:
    @pytest.mark.parametrize(
        "kind", [lambda g: "exact_stp", lambda g: gs.ExactSTP, gs.ExactSTP, lambda g: lambda h: gs.ExactSTP(h)]
    )
    def test_every_test_takes_every_kind(self, g, kind):
        options = {"max_size": 3, "n_samples": 20, "rng": 0}
        expected = gs.significance(g, null="exact_stp", **options).table
        assert gs.significance(g, null=kind(g), **options).table.equals(expected)
        assert gs.compare(g, nulls=[kind(g)], **options)["exact_stp"].table.equals(expected)
        assert gs.compare_networks({"a": g}, null=kind(g), **options)["a"].table.equals(expected)

    def test_a_class_gets_the_signs_that_are_being_tested(self, g):
        reversed_signs = g.new_ep("int", vals=-g.ep.sign.a)
        results = [
            gs.significance(g, reversed_signs, null=null, n_samples=5, rng=0)
            for null in ("stp", gs.STP, partial(gs.STP, tol=1e-8))
        ]
        assert results[0].table.equals(results[1].table)
        assert results[0].table.equals(results[2].table)

    def test_a_model_is_not_used_for_a_graph_that_it_was_not_made_for(self, g):
        with pytest.warns(RuntimeWarning, match="'b' was not tested.*another graph"):
            result = gs.compare_networks({"a": g, "b": factions(20, 2, 0.5, 0.1, 1)}, null=gs.ExactSTP(g), n_samples=5)
        assert list(result) == ["a"]

    @pytest.mark.parametrize("null", [gs.WeightedSTP, partial(gs.WeightedSTP, levels=8), lambda g: gs.WeightedSTP(g)])
    def test_a_raw_graph_keeps_its_weights_for_a_weighted_null(self, g, null):
        raw = with_weights(signed(rows_of(g), directed=True), 1 + np.arange(g.num_edges()) % 3)
        options = {"max_size": 3, "n_samples": 20, "rng": 0}
        expected = gs.significance(gs.simplify(raw, weights=True), null="weighted_stp", **options)
        assert gs.compare_networks({"a": raw}, null=null, **options)["a"].table.equals(expected.table)


def test_a_statistic_that_wants_sizes_is_warned_of_a_null_that_has_none(g):
    g = with_weights(g.copy(), 1 + np.arange(g.num_edges()) % 3)
    for statistic in (gs.triangle_intensity, lambda h, sign: gs.triangle_balance(h, sign, weighted=True)):
        with pytest.warns(RuntimeWarning, match="draws signs only"):
            gs.null_test(g, statistic, null="exact_stp", n_samples=20, n_jobs=1)

    def triangle_intensity(h, sign):
        return gs.triangle_balance(h, sign)

    assert gs.null_test(g, triangle_intensity, null="exact_stp", n_samples=20, rng=0, n_jobs=1).notes == ()
