"""What the report guards against, the tests that it is made of must warn of."""

import numpy as np
import pytest
from graphs import factions, rows_of, signed, with_weights
from said import codes, flat, note

import gt_signed as gs
from benchmarks import truths

QUICK = {"n_samples": 99, "rng": 0}


def coin_flip_events():
    return truths.events(np.random.default_rng(0))


def test_balance_in_merged_coin_flips_comes_with_a_warning_whose_cure_works():
    g = gs.simplify(coin_flip_events(), conflicts="sum")
    with pytest.warns(RuntimeWarning, match="coin flips.*controls='events'"):
        fooled = gs.balance_test(g, **QUICK)
    assert fooled.outcome == "balanced"
    assert "merged_events" in codes(fooled)

    assert gs.balance_test(g, controls="events", **QUICK).outcome != "balanced"
    cured = gs.balance_test(g, null=gs.ExactSTP(g, layers="events"), **QUICK)
    assert cured.outcome != "balanced"
    assert "merged_events" not in codes(cured)


@pytest.mark.slow
def test_the_other_exact_tests_note_the_events_too():
    g = gs.simplify(coin_flip_events(), conflicts="sum")
    g.ep["time"] = g.edge_index.copy("double")
    arcs = gs.simplify(signed(rows_of(coin_flip_events()), directed=True), conflicts="sum", directed=True)
    for run in (
        lambda: gs.significance(g, null="exact_stp", max_size=3, **QUICK),
        lambda: gs.null_test(g, gs.triangle_balance, null="exact_stp", **QUICK),
        lambda: gs.closure_test(g, **QUICK),
        lambda: gs.triad_significance(arcs, **QUICK),
        lambda: gs.compare_networks({"one": g}, max_size=3, **QUICK).pooled,
    ):
        assert "merged_events" in codes(run())


def test_two_events_are_told_from_an_arc_and_its_reverse():
    rows = rows_of(factions(30, 2, 0.4, 0.1, 0))
    twice = rows + [(v, u, s) for u, v, s in rows[::2]]
    assert codes(gs.balance_test(gs.simplify(signed(twice, directed=True)), **QUICK)) == []
    with pytest.warns(RuntimeWarning, match="several events"):
        gs.balance_test(gs.simplify(gs.simplify(signed(twice))), **QUICK)


@pytest.mark.slow
def test_many_dropped_conflicts_are_a_note_of_the_test_of_balance():
    rows = rows_of(factions(30, 2, 0.6, 0.1, 0))
    disputed = [(v, u, 1) for u, v, s in rows if s < 0][:16]
    raw = signed(rows + disputed, directed=True)
    assert codes(gs.balance_test(gs.simplify(raw), **QUICK)) == ["many_conflicts"]
    assert codes(gs.balance_test(gs.simplify(raw, conflicts="negative"), **QUICK)) == []
    assert codes(gs.report(raw, **QUICK)).count("many_conflicts") == 1


def test_correlations_get_their_caution_on_a_graph_that_no_reader_has_seen():
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(20, 12)))
    u, v = np.triu_indices(20, 1)
    g = with_weights(signed(np.column_stack([u, v, np.sign(matrix[u, v])])), np.abs(matrix[u, v]))
    assert "maybe_correlations" in codes(gs.balance_test(g, **QUICK))
    g.ep["pearson"] = g.ep.weight
    assert "correlations" in codes(gs.balance_test(g, **QUICK))


@pytest.mark.slow
@pytest.mark.parametrize("measure", [gs.triangle_balance, gs.walk_balance])
def test_sizes_that_the_null_does_not_draw_are_a_warning_however_they_are_passed(measure):
    g = factions(20, 2, 0.5, 0.1, 0)
    with_weights(g, 1 + np.arange(g.num_edges()) % 3)
    options = {"n_samples": 20, "rng": 0, "n_jobs": 1}
    with pytest.warns(RuntimeWarning, match="draws signs only, so every edge had size 1"):
        gs.null_test(g, lambda h, sign: measure(h, weight=sign), null="exact_stp", **options)
    with pytest.warns(RuntimeWarning, match="draws signs only, so each edge kept its size"):
        gs.null_test(g, lambda h, sign: measure(h, sign, weight="weight"), null="exact_stp", **options)
    with pytest.warns(RuntimeWarning, match="took the sizes from another map"):
        gs.null_test(g, lambda h, sign: measure(h, sign, weight="weight"), null="weight_shuffle", **options)
    assert "sizes_ignored" not in codes(
        gs.null_test(g, lambda h, sign: measure(h, weight=sign), null="weight_shuffle", **options)
    )


def test_closure_says_when_its_null_has_no_periods():
    g = gs.edge_copying(100, rng=0)
    g.ep["time"] = g.edge_index.copy("double")
    for null in (gs.ExactSTP, gs.ExactSTP(g), "sign_shuffle"):
        result = gs.closure_test(g, null=null, **QUICK)
        assert "no_periods" in codes(result)
        assert note(result, "no_periods") in flat(result)
    for null in ("exact_stp", gs.ExactSTP(g, layers=gs.periods(g))):
        assert "no_periods" not in codes(gs.closure_test(g, null=null, **QUICK))
