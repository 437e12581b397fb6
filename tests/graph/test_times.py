import logging
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView

import gt_signed as gs
from gt_signed._graph.guard import layout_of
from gt_signed._graph.times import edge_times, has_times, period_numbers, time_label


def path(times):
    n = len(times)
    signs = np.resize([1, -1], n)
    return gs.from_pandas(pd.DataFrame({"source": range(n), "target": range(1, n + 1), "sign": signs, "time": times}))


def by_index(g, values):
    return [values[edge] for edge in sorted(g.edges(), key=lambda edge: g.edge_index[edge])]


@pytest.mark.parametrize(
    ("by", "name"),
    [
        ("year", lambda t: t.year),
        ("quarter", lambda t: f"{t.year}-Q{(t.month + 2) // 3}"),
        ("month", lambda t: t.strftime("%Y-%m")),
        ("week", lambda t: t.strftime("%G-W%V")),
        ("day", lambda t: t.strftime("%Y-%m-%d")),
        ("hour", lambda t: t.strftime("%Y-%m-%d %H:00")),
    ],
)
@pytest.mark.parametrize("year", [1500, 1968, 2019])
def test_calendar_periods(by, name, year):
    offsets = np.random.default_rng(0).integers(0, 10**8, 200)
    moments = [datetime(year, 1, 1) + timedelta(seconds=int(offset)) for offset in offsets]
    g = path([moment.isoformat() for moment in moments])
    expected = [name(moment) for moment in moments]
    assert by_index(g, gs.periods(g, by=by)) == expected
    order = sorted(set(expected))
    assert period_numbers(g, np.array(g.ep.time.a), by).tolist() == [order.index(each) for each in expected]


def test_equally_full_periods():
    times = np.random.default_rng(0).permutation(80)
    assert gs.periods(path(times)).a.tolist() == (times // 10).tolist()
    assert gs.periods(path([5, 5, 5, 5, 5, 5, 7, 8, 9]), by=3).a.tolist() == [0] * 6 + [1] * 3
    assert gs.periods(path([1, 2] + [3] * 50)).a.tolist() == [0, 1] + [2] * 50
    assert gs.periods(path([4, 4])).a.tolist() == [0, 0]


def test_the_calendar_takes_years_and_unix_times_only():
    assert gs.periods(path([1990, 1816]), by="year").a.tolist() == [1990, 1816]
    assert gs.periods(path([1289241911, 1453438800]), by="year").a.tolist() == [2010, 2016]
    with pytest.raises(ValueError, match="by='year'"):
        gs.periods(path([1990, 1991]), by="month")
    for times in ([1, 2], [44000, 44001], [20201230, 20201231], [1289241911000, 1453438800000]):
        with pytest.raises(ValueError, match="number of periods"):
            gs.periods(path(times), by="year")
    with pytest.raises(ValueError, match="'quarter'"):
        gs.periods(path([1, 2]), by="decade")
    with pytest.raises(ValueError, match="at least 1"):
        gs.periods(path([1, 2]), by=0)


@pytest.mark.parametrize(("by", "keys"), [(2, [0, 1]), ("year", [2011, 2012]), ("month", ["2011-03", "2012-01"])])
def test_missing_times_and_views(by, keys, caplog):
    with pytest.warns(UserWarning, match="1 tie"):
        g = path(["2001-01-01", "2011-03-04", None, "2012-01-15"])
    view = GraphView(g, efilt=np.array([False, True, True, True]), directed=False)
    with caplog.at_level(logging.WARNING, "gt_signed"):
        period = gs.periods(view, view.ep.time, by=by)
    assert "1 edge without a time" in caplog.text
    assert {key: part.num_edges() for key, part in gs.split(view, period).items()} == dict.fromkeys(keys, 1)
    assert not has_times(GraphView(g, efilt=np.array([False, False, True, False])))


def test_a_graph_without_times():
    g = gs.from_adjacency([[0, -1], [-1, 0]])
    assert not has_times(g)
    with pytest.raises(ValueError, match="with time="):
        gs.periods(g)
    g.ep["time"] = g.new_ep("string")
    assert not has_times(g)
    assert "time" not in gs.simplify(g).ep
    with pytest.raises(TypeError, match="with time="):
        edge_times(g, layout_of(g), "time")


def test_labels():
    dated = path(["1969-12-30 23:00", "1970-01-01", "2020-12-31 23:59"])
    assert [time_label(dated, time) for time in dated.ep.time.a] == ["1969-12-30", "1970-01-01", "2020-12-31"]
    plain = path([1990, 2.5, 0, 1289241911])
    assert [time_label(plain, time) for time in plain.ep.time.a] == ["1990", "2.5", "0", "2010-11-08"]


def test_simplify_keeps_the_earliest_time_and_counts_events():
    rng = np.random.default_rng(0)
    ties = pd.DataFrame(rng.integers(0, 15, (300, 2)), columns=["source", "target"])
    ties["sign"] = rng.choice([-1, 1], 300)
    ties["time"] = np.where(rng.random(300) < 0.4, np.nan, rng.random(300))
    with pytest.warns(UserWarning, match="missing"):
        raw = gs.from_pandas(ties, two_mode=False)
    ties = ties[ties.source != ties.target]
    ends = ties[["source", "target"]]
    expected = ties.groupby([ends.min(axis=1), ends.max(axis=1)]).time.agg(["min", "size"])

    arcs = gs.simplify(raw, conflicts="negative", directed=True)
    for g in (gs.simplify(raw, conflicts="negative"), gs.simplify(arcs, conflicts="negative")):
        pairs = [tuple(sorted(map(int, pair))) for pair in gs.to_pandas(g)[["source", "target"]].to_numpy()]
        np.testing.assert_array_equal(g.ep.time.a, expected.loc[pairs, "min"])
        np.testing.assert_array_equal(g.ep.events.a, expected.loc[pairs, "size"])
        assert g.ep.events.value_type() == "int64_t"
