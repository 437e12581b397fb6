from collections import defaultdict

import numpy as np
import pytest
from graph_tool import GraphView
from graphs import awkward, named_rows, rows_of, signed
from hypothesis import given
from hypothesis import strategies as st

import gt_signed as gs
from gt_signed._base.spelling import spelled_as_flags
from gt_signed._graph.simplify import summed_map

ROWS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(-3, 3)), max_size=25)


@pytest.mark.slow
@given(ROWS, st.sampled_from(["drop", "sum", "negative"]), st.booleans())
def test_pairs_follow_the_rule_and_every_edge_is_accounted_for(rows, conflicts, directed):
    values = defaultdict(list)
    for u, v, value in rows:
        if u != v and value:
            values[frozenset((u, v))].append(value)
    rule = {"drop": lambda _: 0, "sum": sum, "negative": min}[conflicts]
    expected = {pair: np.sign(rule(x) if min(x) < 0 < max(x) else x[0]) for pair, x in values.items()}

    g = gs.simplify(signed(rows, 6, directed), conflicts=conflicts, largest_component=False)
    assert {frozenset((u, v)): s for u, v, s in rows_of(g)} == {pair: s for pair, s in expected.items() if s}
    assert (g.num_vertices(), g.is_directed(), g.ep.sign.value_type()) == (6, False, "int32_t")
    lost = [len(values[pair]) for pair, s in expected.items() if not s]
    assert g.gp.dropped_conflicts == len(lost)
    assert g.num_edges() + g.gp.dropped_unsigned + g.gp.dropped_loops + g.gp.merged_repeats + sum(lost) == len(rows)


@pytest.mark.parametrize("kind", [None, "view", "removed"])
def test_the_largest_component_keeps_its_properties_and_the_loss_is_logged(kind, caplog):
    g = signed([(0, 2, 1), (3, 1, -1), (3, 5, 1)])
    g = awkward(g, kind) if kind else g
    g.vp["name"], g.vp["age"], g.vp["place"] = g.new_vp("string"), g.new_vp("int"), g.new_vp("vector<double>")
    for k, v in enumerate(g.vertices()):
        g.vp.name[v], g.vp.age[v], g.vp.place[v] = "abcdef"[k], k, [k, -k]
    g.gp["title"] = g.new_gp("string", "ties")
    clean = gs.simplify(g)
    assert named_rows(clean) == [("d", "b", -1), ("d", "f", 1)]
    assert (clean.vp.age.a.tolist(), list(clean.vp.place[2]), clean.gp.title) == ([1, 3, 5], [5, -5], "ties")
    assert (clean.gp.dropped_vertices, clean.gp.dropped_edges) == (3, 1)
    assert "3 vertices outside the largest component" in caplog.text


def test_conflicts_can_be_an_error_that_names_the_pair():
    g = signed([(0, 1, 1), (1, 0, -1)], directed=True)
    g.vp["name"] = g.new_vp("string", vals=["Ada", "Bo"])
    with pytest.raises(ValueError, match="'Ada' and 'Bo'"):
        gs.simplify(g, conflicts="error")
    with pytest.raises(ValueError, match="conflicts must be one of"):
        gs.simplify(g, conflicts="mean")


def test_a_tie_within_rounding_is_a_tie():
    g = signed([(0, 1, 1)] * 3)
    assert gs.simplify(g, g.new_ep("double", vals=[0.1, 0.2, -0.3]), conflicts="sum").num_edges() == 0


def test_the_copy_shares_nothing_with_the_input():
    g = gs.simplify(signed([(0, 1, 1), (1, 1, 1)]))
    g.vp["age"], g.gp["title"] = g.new_vp("int"), g.new_gp("string", "ties")
    again = gs.simplify(g)
    again.vp.age.a[:], again.ep.sign.a[:], again.gp["title"] = 9, -1, "other"
    assert (g.vp.age.a.max(), g.ep.sign.a.min(), g.gp.title) == (0, 1, "ties")
    assert (g.gp.dropped_loops, again.gp.dropped_loops) == (1, 0)


def test_the_empty_graph():
    assert gs.simplify(signed([])).num_vertices() == 0


def rated(weights, signs=(1, 1, -1), value_type="double"):
    """Three edges between one pair of vertices."""
    g = signed([(0, 1, sign) for sign in signs])
    g.ep["weight"] = g.new_ep(value_type, vals=weights)
    return g


def test_sum_adds_up_signs_and_the_summed_map_makes_it_add_up_weights():
    g = rated([1, 1, -5])
    assert rows_of(gs.simplify(g, conflicts="sum")) == [(0, 1, 1)]  # 1 + 1 - 1 is positive.
    assert rows_of(gs.simplify(g, summed_map(g, None, "sum"), conflicts="sum")) == [(0, 1, -1)]  # 1 + 1 - 5 is not.


def test_the_summed_map_leaves_a_given_map_and_the_other_rules_alone():
    g = rated([1, 1, -5])
    own = g.ep.sign.copy()
    assert summed_map(g, own, "sum") is own
    assert summed_map(g, "sign", "sum") == summed_map(g, "sign", "drop") == "sign"
    assert [summed_map(g, None, rule) for rule in ("drop", "negative", "error")] == [None] * 3
    assert summed_map(signed([(0, 1, 1)]), None, "sum") is None


@pytest.mark.parametrize(
    ("weights", "signs", "value_type", "expected"),
    [
        ([1, 1, -5], [1, 1, -1], "int32_t", "weight"),
        ([1, 0, -5], [1, 0, -1], "double", "weight"),
        ([1, 1, 5], [1, 1, -1], "double", None),
        ([1, 0, -5], [1, 1, -1], "double", None),
        ([1, 1, -5], [1, 0, -1], "double", None),
        ([1, np.inf, -5], [1, 1, -1], "double", None),
        ([1, np.nan, -5], [1, 1, -1], "double", None),
        ([1, 1, 1], [1, 1, 1], "bool", None),
        (["1", "1", "-5"], [1, 1, -1], "string", None),
    ],
)
def test_weights_are_summed_only_if_they_are_finite_and_carry_the_signs(weights, signs, value_type, expected):
    assert summed_map(rated(weights, signs, value_type), None, "sum") == expected


def test_hidden_edges_have_no_say_in_what_is_summed():
    g = rated([1, np.nan, -5])
    assert summed_map(GraphView(g, efilt=g.new_ep("bool", vals=[1, 0, 1])), None, "sum") == "weight"


def test_errors_name_the_flag_while_a_command_runs():
    g = rated([1, 1, -5])
    with pytest.raises(ValueError, match="Choose conflicts='drop', 'sum' or 'negative'"):
        gs.simplify(g, conflicts="error")
    with spelled_as_flags({"conflicts": "--conflicts"}):
        with pytest.raises(ValueError, match="Choose --conflicts 'drop', 'sum' or 'negative'"):
            gs.simplify(g, conflicts="error")
        with pytest.raises(ValueError, match="^--conflicts must be one of"):
            gs.simplify(g, conflicts="mean")
