from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from graphs import awkward, factions, random_graph, rows_of, signed, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from said import codes, note, numbers

import gt_signed as gs
from benchmarks import truths

CASES = {(1, 1): "friend's friend", (1, -1): "friend's foe", (-1, 1): "foe's friend", (-1, -1): "foe's foe"}


def timed(g, times):
    g.ep["time"] = g.new_ep("double")
    for e, time in zip(sorted(g.edges(), key=g.edge_index.__getitem__), times, strict=False):
        g.ep.time[e] = time
    return g


def by_listing(g, sign=None):
    """Try every order of three vertices as i, j and k."""
    sign = g.ep.sign if sign is None else sign
    ties = {frozenset(map(int, e)): (g.ep.time[e], sign[e]) for e in g.edges()}
    closed, positive = Counter(), Counter()
    for i, j, k in permutations(map(int, g.vertices()), 3):
        jk, ij, ik = (ties.get(frozenset(pair)) for pair in ((j, k), (i, j), (i, k)))
        if jk and ij and ik and jk[0] < ij[0] < ik[0]:
            closed[CASES[ij[1], jk[1]]] += 1
            positive[CASES[ij[1], jk[1]]] += ik[1] > 0
    counts = [closed[case] for case in CASES.values()]
    return counts, [positive[case] / closed[case] if closed[case] else np.nan for case in CASES.values()]


@pytest.fixture(scope="module")
def g():
    return timed(factions(16, 2, 0.8, 0.2, 0), np.random.default_rng(0).integers(40, size=200))


@pytest.mark.slow
@settings(max_examples=40)
@given(small_graphs(), st.lists(st.sampled_from([np.nan, -1.5, *range(9)]), min_size=28, max_size=28))
def test_the_counts_equal_a_listing(g, times):
    g = timed(g, times)
    if np.isnan(g.ep.time.a).all():
        return
    table = gs.closure_test(g, n_samples=2, rng=0).table
    counts, shares = by_listing(g)
    assert list(table.index) == list(CASES.values())
    assert table["closed"].tolist() == counts
    assert table["observed"].tolist() == pytest.approx(shares, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [None, "view", "removed"])
def test_every_sample_equals_a_listing_under_the_null_with_periods(g, kind):
    g = timed(awkward(g, kind), g.ep.time.a) if kind else g
    options = {"n_samples": 66, "rng": 0, "n_jobs": 1}
    null = gs.ExactSTP(g, layers=gs.periods(g, by=2))
    expected = gs.null_test(g, lambda h, sign: pd.Series(by_listing(h, sign)[1]), null=null, **options)
    result = gs.closure_test(g, by=2, **options)
    assert np.allclose(result.samples, expected.samples)
    assert result.samples.nunique().min() > 5
    assert np.allclose(result.table[["mean", "z", "p_value"]], expected.table[["mean", "z", "p_value"]])


def test_the_reference_table(data):
    g = gs.simplify(gs.datasets.load("bitcoin_alpha"), largest_component=False)
    result, without_periods = gs.closure_test(g, rng=0), gs.closure_test(g, by=1, rng=0)
    assert result.table["closed"].tolist() == [16_265, 295, 942, 250]
    assert (100 * result.table["observed"]).round(1).tolist() == [91.8, 38.0, 45.2, 80.4]
    assert numbers(note(result, "equal_times")) == [1950, 19_702]
    assert (100 * without_periods.table["mean"]).tolist() == pytest.approx([92.4, 78.2, 73.1, 62.9], abs=0.6)
    assert (100 * result.table["mean"]).tolist() == pytest.approx([90.7, 63.2, 57.2, 64.1], abs=0.6)
    assert result.table["z"].tolist() == pytest.approx([5, -11, -9, 8], abs=1.3)


@pytest.mark.slow
def test_copying_is_found_and_coin_flips_rarely_are():
    copying = gs.closure_test(truths.growing_by_copying(np.random.default_rng(0), flipped=0), n_samples=99, rng=0)
    assert copying.outcome == "shown"
    assert (copying.table["p_adjusted"] <= 0.05).all()
    alarms = 0
    for seed in range(60):
        coins = timed(random_graph(30, 0.5, seed), np.random.default_rng(seed).random(500))
        alarms += (gs.closure_test(coins, by=2, n_samples=39, rng=seed).table["p_adjusted"] <= 0.05).any()
    assert alarms <= 8


def test_equal_times_missing_times_and_one_period_are_told():
    clique = rows_of(random_graph(4, 1.1, 0))  # Its edges are 01, 02, 03, 12, 13 and 23.
    result = gs.closure_test(timed(signed(clique), [1, 1, 2, 3, 4, np.nan]), by=1, n_samples=19, rng=0)
    assert result.table["closed"].sum() == 1
    assert numbers(note(result, "equal_times")) == [1, 4]
    assert numbers(note(result, "missing_times")) == [2, 4]
    assert "one_period" in codes(result)

    at_once = gs.closure_test(timed(signed(clique), [7] * 6), n_samples=19, rng=0)
    assert at_once.table[["observed", "z", "p_value", "p_adjusted"]].isna().all(axis=None)
    assert (at_once.outcome, at_once.table["closed"].sum()) == ("undetermined", 0)
    assert len(at_once.plot().get_yticklabels()) == 4


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time": "when"}, "when"),
        ({"null": "rewire"}, "may move the edges"),
        ({"null": "sign_shuffle", "by": 3}, "default null only"),
        ({"by": 0}, "at least 1"),
    ],
)
def test_bad_arguments(g, options, message):
    with pytest.raises(ValueError, match=message):
        gs.closure_test(g, **options)


def test_plain_stp_only_describes(g):
    assert gs.closure_test(g, null="stp", n_samples=99, rng=0).outcome == "undetermined"


@pytest.mark.slow
def test_workers_checkpoints_and_files_agree(g, tmp_path):
    options = {"by": 2, "n_samples": 600, "rng": 0}
    here = gs.closure_test(g, n_jobs=1, checkpoint=tmp_path / "run", **options)
    here.save(tmp_path / "r.json")
    with ThreadPoolExecutor(2) as executor:
        there = gs.closure_test(g, executor=executor, **options)
    for other in (
        there,
        gs.closure_test(g, checkpoint=tmp_path / "run", **options),
        gs.load_result(tmp_path / "r.json"),
    ):
        pd.testing.assert_frame_equal(other.table, here.table)
        assert str(other) == str(here)
    reversed_time = g.new_ep("double", vals=-g.ep.time.a)
    with pytest.raises(ValueError, match="times was"):
        gs.closure_test(g, time=reversed_time, checkpoint=tmp_path / "run", **options)


def test_the_figure_shows_the_four_shares(g):
    result = gs.closure_test(g, by=2, n_samples=99, rng=0)
    ax = result.plot()
    assert ax.lines[0].get_xdata().tolist() == (100 * result.table["observed"]).tolist()
    assert [bar.get_x() for bar in ax.containers[0]] == pytest.approx(100 * result.samples.quantile(0.025))


def test_periods_is_by_under_its_plain_name():
    g = gs.edge_copying(40, rng=0)
    g.ep["time"] = g.edge_index.copy("double")
    result = gs.closure_test(g, periods=3, n_samples=20, rng=0)
    assert result.settings["periods"] == 3
    assert result.samples.equals(gs.closure_test(g, by=3, n_samples=20, rng=0).samples)
    with pytest.raises(TypeError, match="periods= and by="):
        gs.closure_test(g, periods=8, by=3)
    with pytest.raises(ValueError, match="^periods"):
        gs.closure_test(g, periods=0)
    with pytest.raises(ValueError, match="^periods="):
        gs.closure_test(g, periods=3, null="sign_shuffle")
