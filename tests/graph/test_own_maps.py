"""The user's own maps: what cleaning keeps of them, and the types that they may have."""

import numpy as np
import pandas as pd
import pytest
from graphs import factions, signed, with_weights

import gt_signed as gs

NANOSECONDS = 1_600_000_000_000_000_000

# The pair 2-1 has two ties, the pair 3-0 conflicts, 4-4 is a loop, and 5-6 lies outside the largest component.
ROWS = [(2, 1, 1), (3, 0, 1), (4, 4, 1), (0, 1, -1), (1, 2, 1), (0, 3, -1), (5, 6, 1), (6, 5, 1), (0, 2, 1)]
KINDS = {
    "int16_t": int,
    "bool": lambda k: k % 2,
    "double": lambda k: k or np.nan,
    "long double": float,
    "string": str,
    "vector<double>": lambda k: [k, k],
    "vector<string>": lambda k: [str(k)],
    "object": lambda k: np.arange(k),
}


@pytest.mark.parametrize("value_type", KINDS)
def test_cleaning_keeps_a_map_if_each_kept_pair_agrees_and_names_it_if_not(value_type, caplog):
    g = signed(ROWS, directed=True)
    make = KINDS[value_type]
    for name, second_tie in (("agreed", 0), ("disputed", 3)):
        g.ep[name] = g.new_ep(value_type)
        for e in g.edges():
            index = g.edge_index[e]
            g.ep[name][e] = make(second_tie if index == 4 else index)

    clean = gs.simplify(g)
    assert set(clean.ep.keys()) == {"sign", "events", "agreed"}
    assert clean.ep.agreed.value_type() == g.ep.agreed.value_type()
    for (u, v), index in {(2, 1): 0, (0, 1): 3, (0, 2): 8}.items():
        np.testing.assert_equal(np.array(clean.ep.agreed[clean.edge(u, v)]), np.array(make(index)))
    assert "left behind ep.disputed, in which" in caplog.text
    assert "disputed" in gs.simplify(g, directed=True).ep


def test_cleaning_says_that_it_leaves_the_weights(caplog):
    g = with_weights(signed([(0, 1, 1), (1, 2, -1)]), np.array([2, 1]))
    assert "weight" in gs.simplify(g, weights=True).ep
    assert caplog.text == ""
    assert "weight" not in gs.simplify(g).ep
    assert "pass weights=True" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize(
    "call",
    [
        lambda g: gs.triangle_balance(g, weighted=True),
        lambda g: gs.triangle_balance(g, "sign", weight="weight"),
        lambda g: gs.triangle_intensity(g).tolist(),
        lambda g: gs.walk_balance(g, weighted=True),
        lambda g: gs.frustration(g, weighted=True).upper,
        lambda g: gs.polarization(g, weighted=True).score,
        lambda g: gs.laplacian(g, weighted=True).toarray().tolist(),
        lambda g: gs.WeightedSTP(g).sample(rng=0)[1].a.tolist(),
        lambda g: gs.simplify(g, weights=True, conflicts="sum").ep.weight.a.tolist(),
        lambda g: gs.significance(g, null="weight_shuffle", n_samples=3, rng=0).network,
        lambda g: gs.ExactSTP(g, blocks="faction", layers="weight").sample(rng=0)[1].a.tolist(),
        lambda g: {size: view.num_edges() for size, view in gs.split(g, "weight").items()},
        lambda g: str(gs.report(g, n_samples=20, rng=0)),
    ],
)
def test_long_doubles_are_numbers_like_any_other(call):
    g = factions(16, 2, 0.6, 0.1, 0)
    with_weights(g, 1 + np.arange(g.num_edges()) % 3)
    expected = call(g)
    g.ep["sign"] = g.ep.sign.copy("long double")
    assert call(g) == expected
    g.ep["weight"] = g.ep.weight.copy("long double")
    g.vp["faction"] = g.vp.faction.copy("long double")
    assert call(g) == expected


def test_whole_times_keep_every_digit():
    g = gs.edge_copying(60, rng=0)
    g.ep["time"] = g.edge_index.copy("int64_t")
    expected = gs.closure_test(g, n_samples=20, rng=0)
    periods = gs.periods(g).a.tolist()
    g.ep.time.a += NANOSECONDS
    assert gs.periods(g).a.tolist() == periods
    clean = gs.simplify(g)
    assert clean.ep.time.a.tolist() == g.ep.time.a.tolist()
    assert gs.closure_test(clean, n_samples=20, rng=0).table.equals(expected.table)


def test_cleaning_takes_the_earliest_of_two_long_times():
    g = signed([(0, 1, 1), (1, 0, 1)])
    g.ep["time"] = g.new_ep("int64_t", vals=np.array([NANOSECONDS + 2, NANOSECONDS + 1]))
    assert gs.simplify(g).ep.time.a.tolist() == [NANOSECONDS + 1]


def test_every_reader_keeps_every_digit(tmp_path):
    times = [NANOSECONDS + 1, NANOSECONDS + 2, NANOSECONDS + 3]
    table = pd.DataFrame({"source": list("abc"), "target": list("bcd"), "sign": [1, -1, 1], "timestamp": times})
    table.to_csv(tmp_path / "ties.csv", index=False)
    g = gs.from_pandas(table)
    g.save(str(tmp_path / "ties.gt"))
    graphs = [g, gs.read(tmp_path / "ties.csv"), gs.read(tmp_path / "ties.gt"), gs.from_networkx(gs.to_networkx(g))]
    for each in graphs:
        assert gs.to_pandas(each)["time"].tolist() == times


@pytest.mark.skipif(np.finfo(np.longdouble).nmant < 63, reason="a long double is only a float here")
def test_long_times_stay_apart_beside_a_missing_one(tmp_path):
    (tmp_path / "ties.csv").write_text(f"from,to,sign,time\na,b,1,{NANOSECONDS + 1}\nb,c,-1,{NANOSECONDS}\nc,d,1,\n")
    with pytest.warns(UserWarning, match="time is missing"):
        g = gs.simplify(gs.read(tmp_path / "ties.csv"))
    np.testing.assert_equal(np.array(gs.periods(g).a), [1, 0, np.nan])


def test_a_sum_or_mean_of_a_maps_array_is_taken_as_a_number():
    """graph-tool gives those as arrays without a dimension, and not as numbers."""
    g = factions(12, 2, 0.8, 0.2, 0)
    two = (g.vertex_index.copy().a < 2).sum()
    assert len(gs.local_balance(g).suspects("edges", two)) == 2
    assert gs.significance(g, max_size=3, n_samples=20, rng=two).seed == 2
    ratings = pd.DataFrame({"source": [0, 1, 2], "target": [1, 2, 0], "rating": [1, 3, 5]})
    assert gs.from_pandas(ratings, midpoint=two).ep.weight.a.tolist() == [-1, 1, 3]
