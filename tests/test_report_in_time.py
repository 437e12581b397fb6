"""What the report does with waves, events, conflicts and times."""

import numpy as np
import pandas as pd
import pytest
from graphs import factions, rows_of, signed
from said import codes, flat, note, numbers

import gt_signed as gs
from benchmarks import truths
from gt_signed._cli.main import main
from gt_signed._graph.events import event_layers
from gt_signed._inference.statistics import false_discovery_p
from gt_signed._report.chapters.headline import TWO_MODE_WORDS

OPTIONS = {"n_samples": 99, "rng": 0}


def paragraphs(result):
    return [" ".join(part.split()) for part in str(result).split("\n\n")]


def wave(year, flipped, n=20):
    """The same pairs each year, in camps that are drawn anew."""
    rng = np.random.default_rng(year)
    camp = rng.permutation(n) % 2
    rows = [
        (u, v, 1 if (camp[u] == camp[v]) != (rng.random() < flipped) else -1)
        for u, v, _ in rows_of(factions(n, 2, 0.7, 0, 0))
    ]
    return pd.DataFrame(rows, columns=["state1", "state2", "sign"]).assign(year=year)


class TestWaves:
    @pytest.mark.slow
    def test_only_two_mode_waves_say_what_a_neighbour_is(self):
        votes = pd.DataFrame(
            [(year, f"v{v}", f"b{b}", (-1) ** (v + b)) for year in (1, 2, 3) for v in range(10) for b in range(8)],
            columns=["year", "source", "target", "sign"],
        )
        ties = pd.concat([wave(year, 0) for year in (1, 2, 3)])
        assert TWO_MODE_WORDS in flat(gs.report(gs.from_pandas(votes, two_mode=True), **OPTIONS))
        assert TWO_MODE_WORDS not in flat(gs.report(gs.from_pandas(ties), **OPTIONS))

    @pytest.mark.slow
    def test_a_file_of_dyad_years_needs_no_option(self, tmp_path, capsys):
        years = {year: wave(year, 0) for year in range(2001, 2005)}
        pd.concat(years).to_csv(tmp_path / "dyads.csv", index=False)
        result = gs.report(gs.read(tmp_path / "dyads.csv"), **OPTIONS)
        assert result.verdict == "strong"
        assert list(result.waves) == ["2001", "2002", "2003", "2004"]
        for each, ties in zip(result.waves.values(), years.values(), strict=True):
            alone = gs.balance_test(gs.simplify(gs.from_pandas(ties)), controls="shared_neighbours", **OPTIONS)
            assert np.allclose(each.table["observed"], alone.table["observed"])
        assert result.balance is result.waves["2004"]
        assert "conflicting" not in flat(result)

        flags = ["report", str(tmp_path / "dyads.csv"), "-n", "99", "--seed", "0", "--out", str(tmp_path / "r.html")]
        assert main(flags) == 0
        assert str(result) in capsys.readouterr().out
        page = (tmp_path / "r.html").read_text("utf-8")
        assert (
            page.index("<figure")
            < page.index("<h2>Each wave")
            < page.index("<h2>The latest wave")
            < page.index("Camps")
        )
        assert "Benjamini, Y." in page
        assert page.count("<img") == 7

    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("flipped", "verdict", "title"),
        [((0, 0.5, 0.5), "weak", "Balance in some waves."), ((0.5, 0.5, 0.5), "none", "No balance is shown.")],
    )
    def test_waves_may_differ(self, flipped, verdict, title):
        ties = pd.concat(wave(year, share) for year, share in enumerate(flipped, 2001))
        result = gs.report(gs.from_pandas(ties), **OPTIONS)
        assert result.verdict == verdict
        assert paragraphs(result)[0].startswith(title)

    @pytest.mark.slow
    def test_ties_without_a_time_and_waves_without_an_edge_are_told(self):
        lone_conflict = pd.DataFrame({"state1": [0, 0], "state2": [1, 1], "sign": [1, -1], "year": 2003})
        undated = pd.DataFrame({"state1": [0], "state2": [1], "sign": [1], "year": np.nan})
        with pytest.warns(UserWarning, match="time"):
            g = gs.from_pandas(pd.concat([wave(2001, 0), wave(2002, 0), lone_conflict, undated]))
        result = gs.report(g, **OPTIONS)
        assert codes(result)[:2] == ["outside_waves", "empty_wave"]
        assert result.balance is result.waves["2002"]

    @pytest.mark.slow
    def test_by_does_not_pool_waves_either(self):
        repeated = gs.report(truths.repeated_waves(np.random.default_rng(0)), by="group", **OPTIONS)
        assert (len(repeated.waves), repeated.networks) == (6, {})
        shifting = gs.report(
            gs.from_pandas(pd.concat([wave(2001, 0), wave(2002, 0)]), keep="year"), by="year", **OPTIONS
        )
        assert (list(shifting.waves), shifting.networks) == ([2001, 2002], {})

    @pytest.mark.slow
    def test_classrooms_are_pooled_within_each_wave(self):
        rooms = [wave(year + 10 * room, 0, n=10).assign(year=year, room=room) for year in (1, 2) for room in range(3)]
        result = gs.report(gs.from_pandas(pd.concat(rooms), keep="room"), by="room", **OPTIONS)
        assert (list(result.waves), list(result.networks)) == (["1", "2"], [0, 1, 2])
        assert result.graph.num_vertices() == 30

    def test_years_in_which_no_pair_comes_again_are_no_waves(self):
        ties = wave(2001, 0)
        result = gs.report(gs.from_pandas(ties.assign(year=2001 + np.arange(len(ties)) % 4)), **OPTIONS)
        assert (result.waves, result.graph.num_edges()) == ({}, len(ties))
        assert result.closure.settings["periods"] == 4

    def test_the_correction_is_benjamini_and_hochbergs(self):
        assert false_discovery_p(np.array([0.04, 0.01, 0.5, 0.03])).tolist() == pytest.approx(
            [0.16 / 3, 0.04, 0.5, 0.16 / 3]
        )


class TestEvents:
    @pytest.mark.slow
    def test_coin_flip_events_fool_the_plain_null_and_not_the_report(self):
        g = truths.events(np.random.default_rng(0))
        result = gs.report(g, conflicts="sum", **OPTIONS)
        with pytest.warns(RuntimeWarning, match="several events"):
            assert gs.balance_test(result.graph, **OPTIONS).outcome == "balanced"
        assert (result.verdict, result.balance.settings["null"]) == ("none", "controlled_stp")
        cleaned_before = gs.report(gs.simplify(g, conflicts="sum"), **OPTIONS)
        assert cleaned_before.balance.samples.equals(result.balance.samples)

    @pytest.mark.slow
    def test_an_arc_and_its_reverse_are_no_events(self):
        result = gs.report(truths.returned_coin_flips(np.random.default_rng(0), n=30), **OPTIONS)
        assert result.balance.settings["null_options"]["controls"] == "shared neighbours"

    def test_the_layers(self):
        assert event_layers(np.array([1, 2, 8, 9, 16, 17, 32, 33])).tolist() == [1, 2, 8, 9, 9, 10, 10, 11]


class TestConflicts:
    @pytest.fixture
    def rows(self):
        return rows_of(factions(30, 2, 0.6, 0, 0))

    @pytest.mark.slow
    def test_dropping_the_hostile_pairs_decides_the_answer_and_the_top_says_so(self, rows):
        """Nearly all foes were allies once."""
        hostile = [row for row in rows if row[2] < 0]
        returned = [(v, u, 1) for u, v, sign in rows if (u, v, sign) not in hostile[:2]]
        g = signed(rows + returned, directed=True)
        result = gs.report(g, **OPTIONS)
        assert (result.verdict, result.conflicts_as_negative.outcome) == ("undetermined", "balanced")
        assert result.conflicts_as_negative.network["edges"] == len(rows)
        top = paragraphs(result)[1]
        assert top == note(result, "many_conflicts")
        assert numbers(top)[:2] == [len(hostile) - 2, len(hostile)]
        cleaned_before = gs.report(gs.simplify(g), **OPTIONS)
        assert cleaned_before.conflicts_as_negative is None
        assert paragraphs(cleaned_before)[1] == note(cleaned_before, "many_conflicts")

    @pytest.mark.slow
    @pytest.mark.parametrize(("share", "repeated"), [(0.09, False), (0.12, True)])
    def test_a_tenth_is_the_limit(self, rows, share, repeated):
        hostile = [row for row in rows if row[2] < 0]
        g = signed(rows + [(v, u, 1) for u, v, _ in hostile[: round(share * len(hostile))]], directed=True)
        result = gs.report(g, **OPTIONS)
        assert (result.conflicts_as_negative is not None) == ("many_conflicts" in codes(result)) == repeated


@pytest.mark.slow
def test_ties_with_times_get_the_test_of_closure_and_a_second_look_given_periods():
    result = gs.report(truths.growing_by_copying(np.random.default_rng(0)), **OPTIONS)
    assert result.closure.table.equals(gs.closure_test(result.graph, **OPTIONS).table)
    assert result.given_periods.outcome == "balanced"
    assert note(result, "given_periods") in paragraphs(result)
    assert result.closure.outcome == "shown"
    assert "<h2>Closure</h2>" in result._repr_html_()
    assert gs.report(factions(20, 2, 0.5, 0, 0), **OPTIONS).closure is None
