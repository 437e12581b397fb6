import io
import zipfile
from datetime import date, datetime, timezone

import numpy as np
import pandas as pd
import pytest

import gt_signed as gs
from gt_signed._cli.arguments import parser


def utc(*parts):
    return datetime(*parts, tzinfo=timezone.utc).timestamp()


def table(first, second, name="date"):
    return f'source,target,sign,{name}\na,b,1,"{first}"\nb,c,-1,"{second}"\n'


def frame(times):
    return pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "sign": [1, -1], "date": times})


def times(g):
    return g.ep.time.a.tolist()


DAYS = [utc(2020, 2, 1), utc(2020, 12, 31)]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("2020-02-01", "2020-12-31", DAYS),
        ("01/02/2020", "31/12/2020", DAYS),
        ("2/1/2020", "12/31/2020", DAYS),
        ("1.2.2020", "31.12.2020", DAYS),
        ("1-Feb-2020", "December 31, 2020", DAYS),
        ("2020-02-01T01:30+01:30", "2020-12-30 19:00:00-0500", DAYS),
        ("2/1/2020 12:00 AM", "12/31/2020 1:05 PM", [DAYS[0], utc(2020, 12, 31, 13, 5)]),
        ("1492-10-12", "1969-12-31T23:59:59.5Z", [utc(1492, 10, 12), -0.5]),
        ("2020-02", "2020Q4", [DAYS[0], utc(2020, 10, 1)]),
        ("1990", "1289241911.5", [1990, 1289241911.5]),
        ("W10", "w 2", [10, 2]),
    ],
)
def test_spellings(read, first, second, expected):
    g = read(table(first, second))
    assert times(g) == expected
    assert g.ep.time.value_type() == "double"
    assert "Times are in column 'date'" in g.gp.read_as
    assert times(gs.from_pandas(gs.to_pandas(g))) == expected


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [
        ("01/02/2020", "03/04/2020", "day_first=True"),
        ("2020-01-02", "13/02/2020", "two ways"),
        ("13/02/2020", "02/13/2020", "one way"),
        ("2020-02-01", "2020-02-30", "line 3"),
        ("2020-02-01", "2020", "line 3"),
        ("2020-02-01", "2020-02-01 25:00", "line 3"),
        ("31/12/20", "30/12/20", "full year"),
        ("W1", "T2", "line 3"),
        ("1", "inf", "line 3"),
        ("1,990", "1,991", "comma"),
    ],
)
def test_unreadable_times_are_an_error_only_if_asked_for(read, first, second, message):
    with pytest.raises(ValueError, match=message):
        read(table(first, second), time="date")
    with pytest.warns(UserWarning, match=message):
        g = read(table(first, second))
    assert "time" not in g.ep
    assert g.ep.sign.a.tolist() == [1, -1]
    assert "time" not in read(table(first, second), time=False).ep


def test_day_first(read):
    text = table("01/02/2020", "03/04/2020")
    assert times(read(text, day_first=True)) == [utc(2020, 2, 1), utc(2020, 4, 3)]
    assert times(read(text, day_first=False)) == [utc(2020, 1, 2), utc(2020, 3, 4)]
    # A row that is left out still settles the order.
    assert times(read(table("01/02/2020", "31/12/2020"), where={"source": "b"})) == DAYS[1:]
    assert times(read(table("31/12/2020", "01/02/2020"), where={"source": "b"})) == DAYS[:1]


def test_missing_times(read):
    with pytest.warns(UserWarning, match="for 1 tie"):
        g = read(table("NA", "2020-12-31"))
    np.testing.assert_array_equal(g.ep.time.a, [np.nan, DAYS[1]])
    assert "time" not in read(table("", "")).ep
    with pytest.raises(ValueError, match="no time in"):
        read(table("", ""), time="date")


def test_columns_without_names(read):
    assert times(read("7,8,10,1407470400\n8,9,-1,1376539200\n")) == [1407470400, 1376539200]
    assert times(read("% asym signed\n1 2 1 5\n2 3 -1 6\n")) == [5, 6]
    assert "time" not in read("1 2 1 5\n2 3 -1 6\n").ep
    g = read("-5 a b 1\n6 b c -1\n", time=0)
    assert (times(g), list(g.vp.name), g.ep.sign.a.tolist()) == ([-5, 6], ["a", "b", "c"], [1, -1])


def test_wrong_arguments(read):
    with pytest.raises(TypeError, match="name or position"):
        read(table(1, 2), time=True)
    with pytest.raises(ValueError, match="another column"):
        read(table(1, 2), time="sign", sign="sign")
    with pytest.raises(ValueError, match="Leave time= out"):
        read("0 1 -1\n1 0 1\n-1 1 0\n", time=2)


def test_kept_columns_stay_as_they_are(read):
    g = read(table(1990, 1991, "year"), keep="year")
    assert (g.ep.year.value_type(), times(g)) == ("int64_t", [1990, 1991])
    assert read(table(1, 2, "time"), keep="time").ep.time.value_type() == "int64_t"
    text = table("2020-02-01", "2020-12-31", "time")
    assert list(read(text, keep="time").ep.time) == ["2020-02-01", "2020-12-31"]
    g = read(text, keep="time", time="time")
    assert (times(g), list(g.ep.original_time)) == (DAYS, ["2020-02-01", "2020-12-31"])


def test_pandas_types():
    days = pd.to_datetime(["2020-02-01", "2020-12-31"])
    in_tokyo = days.tz_localize("UTC").tz_convert("Asia/Tokyo")
    for column in (days, in_tokyo, days.to_period("D"), days.date, pd.Categorical(days)):
        assert times(gs.from_pandas(frame(column))) == DAYS
    early = pd.PeriodIndex(["1500-03", None], freq="M")
    for column in (early, [datetime(1500, 3, 1), None]):
        with pytest.warns(UserWarning, match="1 tie"):
            np.testing.assert_array_equal(times(gs.from_pandas(frame(column))), [utc(1500, 3, 1), np.nan])
    with pytest.warns(UserWarning, match="1 tie"):
        np.testing.assert_array_equal(times(gs.from_pandas(frame([days[0], pd.NaT]))), [DAYS[0], np.nan])


def test_workbook(read):
    pytest.importorskip("openpyxl")
    content = io.BytesIO()
    frame([date(2020, 2, 1), datetime(2020, 12, 31)]).to_excel(content, index=False)
    assert times(read(content.getvalue())) == DAYS


def test_networkx():
    nx = pytest.importorskip("networkx")
    graph = nx.Graph([(0, 1, {"sign": 1, "time": date(2020, 2, 1)}), (1, 2, {"sign": -1, "time": date(2020, 12, 31)})])
    g = gs.from_networkx(graph)
    assert times(g) == DAYS
    assert times(gs.from_networkx(gs.to_networkx(g))) == DAYS
    assert "time" not in gs.from_networkx(graph, time=False).ep


@pytest.mark.parametrize("suffix", ["gt", "graphml", "gml"])
def test_graph_files(tmp_path, suffix):
    path = tmp_path / f"g.{suffix}"
    g = gs.from_pandas(frame(["2020-02-01", "2020-12-31"]), keep="date", time=False)
    g.save(str(path))
    assert times(gs.read(path)) == DAYS
    g.ep["time"] = g.new_ep("double", vals=[3, 4])
    g.save(str(path))
    assert times(gs.read(path)) == [3, 4]
    assert "original_time" not in gs.read(path, where={"time": 4}).ep
    assert "time" not in gs.read(path, time=False).ep
    dated = gs.read(path, time="date")
    assert (times(dated), dated.ep.original_time.a.tolist()) == (DAYS, [3, 4])


def test_two_files(read):
    positive = "source,target,date\na,b,2020-02-01\n"
    assert times(read(positive, negative_file="source,target,date\nb,c,31/12/2020\n")) == DAYS
    assert times(read("a b 5\n", negative_file="b c 6\n", time=2)) == [5, 6]
    for negative in ("source,target,x\nb,c,y\n", "source,target,year\nb,c,2020\n"):
        with pytest.warns(UserWarning, match="alike in both"):
            assert "time" not in read(positive, negative_file=negative).ep


def test_flags():
    assert parser().parse_args(["report", "f"]).time is None
    assert parser().parse_args(["report", "--no-time", "f"]).time is False
    given = parser().parse_args(["report", "f", "--time", "3", "--no-day-first"])
    assert (given.time, given.day_first) == (3, False)


def test_matrix_with_a_short_header(read):
    with pytest.raises(ValueError, match="name for each"):
        read("a\n1,\n,-1\n", format="adjacency", header=True)
    with pytest.raises(ValueError, match="name for each"):
        read("a\na,1,,0,,0\nb,-1,0,,-1,\nc,1,-1,,0,-1\nd,1,1,-1,0,-1\n", two_mode=True)


def test_zip_entry_without_a_name(read):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("Xties.csv", table(1, 2))
    with pytest.raises(ValueError, match=r"damaged.*no name"):
        read(content.getvalue().replace(b"Xties", b"\0ties"))


def test_a_column_of_lists_does_not_stop_the_reading():
    with pytest.warns(UserWarning, match="is no time"):
        assert gs.from_pandas(frame([[1990, 1991], [1992]])).ep.sign.a.tolist() == [1, -1]
