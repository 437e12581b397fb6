import gc

import numpy as np
import pandas as pd
import pytest
from graphs import awkward, random_graph, rows_of, signed

import gt_signed as gs

ANALYSES = {
    "census": gs.census,
    "signed_degrees": gs.signed_degrees,
    "significance": lambda g, **k: gs.significance(g, n_samples=5, rng=0, **k),
    "compare": lambda g, **k: gs.compare(g, n_samples=3, rng=0, **k),
    "null_test": lambda g, **k: gs.null_test(g, gs.triangle_balance, n_samples=5, rng=0, **k),
    "match": lambda g, **k: gs.match(g, "triangle:+++", **k),
    "block_signs": lambda g, **k: gs.block_signs(g, g.new_vp("int32_t"), **k),
    "fit_blocks": lambda g, **k: gs.fit_blocks(g, n_restarts=1, n_sweeps=1, rng=0, **k),
    **{
        name: getattr(gs, name)
        for name in [
            "STP",
            "ExactSTP",
            "SignShuffle",
            "Rewire",
            "SignedRewire",
            "triangle_balance",
            "walk_balance",
            "is_balanced",
            "frustration",
            "local_balance",
            "plot_degrees",
            "plot_network",
            "embed",
            "polarization",
            "centrality",
        ]
    },
}
TAKE_ARCS = (gs.STP, gs.ExactSTP, gs.SignShuffle, gs.Rewire, gs.SignedRewire, gs.frustration)
TRIANGLE = [(0, 1, 1), (1, 2, -1), (2, 0, 1)]


@pytest.mark.parametrize("analysis", ANALYSES.values(), ids=ANALYSES)
class TestEveryAnalysis:
    @pytest.mark.parametrize(
        ("rows", "directed", "found"),
        [
            (TRIANGLE, True, "is directed"),
            ([*TRIANGLE, (1, 1, 1)], False, "1 self-loop"),
            ([*TRIANGLE, (1, 0, 1), (0, 1, -1)], False, "2 parallel edges"),
            ([*TRIANGLE, (2, 3, 0)], False, "1 zero or NaN sign"),
        ],
    )
    def test_refuses_graphs_that_are_not_simple(self, analysis, rows, directed, found):
        if directed and analysis in TAKE_ARCS:
            rows, found = [*rows, (1, 0, 1), (0, 1, 1)], "has 1 parallel edge"
        with pytest.raises(ValueError, match=f"{found}.*simplify"):
            analysis(signed(rows, directed=directed))

    def test_refuses_nan_and_foreign_maps(self, analysis):
        g, other = signed(TRIANGLE), signed(TRIANGLE)
        with pytest.raises(ValueError, match="NaN.*simplify"):
            analysis(g, sign=g.new_ep("double", vals=[1, np.nan, -1]))
        with pytest.raises(ValueError, match="another graph"):
            analysis(g, sign=other.ep.sign)

    def test_leaves_the_input_alone(self, analysis):
        g = random_graph(12, 0.6, 0)
        before = rows_of(g), set(g.properties)
        analysis(g)
        assert (rows_of(g), set(g.properties)) == before


def test_signs_come_from_numbers_bools_and_names():
    g = random_graph(10, 0.6, 1)
    g.ep["rating"] = g.new_ep("double", vals=g.ep.sign.a * 0.25)
    for sign in ("rating", g.ep.rating, g.new_ep("bool", vals=g.ep.sign.a > 0)):
        assert gs.census(g, sign).equals(gs.census(g))


def test_unusable_maps_name_the_cure():
    g = signed(TRIANGLE)
    wrapped = g.new_ep("int8_t")
    wrapped.a[:] = g.ep.sign.a.astype(np.uint8)
    for sign, error, message in [
        (wrapped, ValueError, "int32_t"),
        ("weight", ValueError, "no edge property 'weight'.*'sign'"),
        (g.new_ep("string"), TypeError, "numbers or bools"),
        (g.new_vp("int"), TypeError, "not a vertex map"),
        ([1, -1, 1], TypeError, "not list"),
    ]:
        with pytest.raises(error, match=message):
            gs.census(g, sign)
    with pytest.raises(TypeError, match="graph_tool.Graph"):
        gs.census("network.csv")


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["view", "removed"])
def test_views_and_gaps_give_the_plain_graphs_answers(kind):
    plain = random_graph(14, 0.5, 2)
    g = awkward(plain, kind)
    assert gs.summary(g).equals(gs.summary(plain))
    assert gs.signed_degrees(g)[1].fa.tolist() == gs.signed_degrees(plain)[1].a.tolist()
    assert gs.STP(g).probability.fa.tolist() == gs.STP(plain).probability.a.tolist()
    assert np.array_equal(gs.local_balance(g).edge_z.fa, gs.local_balance(plain).edge_z.a, equal_nan=True)
    assert gs.frustration(g).partition.fa.tolist() == gs.frustration(plain).partition.a.tolist()
    assert rows_of(gs.simplify(g)) == rows_of(gs.simplify(plain))
    nulls = ["stp", "exact_stp", "sign_shuffle", "rewire", "signed_rewire"]
    pd.testing.assert_frame_equal(*(gs.compare(h, nulls=nulls, n_samples=10, rng=0).table for h in (g, plain)))


@pytest.mark.slow
def test_returned_maps_keep_their_graph_alive():
    getters = [
        lambda g: gs.signed_degrees(g)[0],
        lambda g: gs.STP(g).probability,
        lambda g: gs.frustration(g).partition,
        lambda g: gs.local_balance(g).edge_z,
    ]
    maps = [get(signed(TRIANGLE)) for get in getters]
    gc.collect()
    assert [len(values.a) for values in maps] == [3] * 4


def test_summary_and_degrees():
    g = signed([(0, 1, 1), (0, 2, 1), (0, 3, -1), (1, 2, -1)], n=5)
    positive, negative = gs.signed_degrees(g)
    assert (positive.a.tolist(), negative.a.tolist()) == ([2, 1, 1, 0, 0], [1, 1, 1, 1, 0])
    assert gs.summary(g).tolist() == pytest.approx([5, 4, 0.4, 0.5, 0.8 / np.sqrt(2.8 * 0.8)])
    assert gs.summary(signed([])).tolist() == pytest.approx([0, 0, np.nan, np.nan, np.nan], nan_ok=True)
