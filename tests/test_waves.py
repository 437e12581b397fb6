"""Which parts of a network are waves, the order that they stand in, and the cut between stronger and weaker ties."""

import numpy as np
import pandas as pd
import pytest
from graphs import factions, rows_of, with_weights
from said import codes, flat, note, numbers

import gt_signed as gs
from gt_signed._cli.main import main

QUICK = {"n_samples": 20, "rng": 0}


def table_of(labels, column, name=str):
    """The same two camps, seen once for each label."""
    rows = [
        (name(u), name(v), s, label)
        for k, label in enumerate(labels)
        for u, v, s in rows_of(factions(14, 2, 0.7, 0.05, k))
    ]
    return pd.DataFrame(rows, columns=["from", "to", "sign", column])


def graph_of(labels, column, name=str, **options):
    return gs.from_pandas(table_of(labels, column, name), keep=column, **options)


@pytest.mark.parametrize(
    "labels",
    [
        ["W1", "W2", "W9", "W10", "W12"],
        ["W1", "w2", "W3"],
        ["room 2b", "room 10a", "room 10b"],
        ["25/11/2019", "14/02/2020", "03/06/2020"],
        ["11/25/2019", "02/14/2020", "06/03/2020"],
        ["Nov 2019", "Feb 2020", "Jun 2020"],
        ["Q4 2019", "Q1 2020"],
        ["Zoe", "ada", "bo"],
    ],
)
def test_parts_stand_in_their_natural_order(labels):
    assert list(gs.split(graph_of(labels[::-1], "part"), "part")) == labels


def test_dates_that_could_be_read_in_two_ways(caplog):
    labels = ["01/02/2020", "02/01/2020"]
    assert list(gs.split(graph_of(labels, "part", day_first=False), "part")) == labels
    assert caplog.text == ""
    assert list(gs.split(graph_of(labels, "part"), "part")) == labels[::-1]
    assert "day_first=" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("labels", [["pre", "post"], ["25/11/19", "14/02/20"], ["Q4-19", "Q1-20"]])
def test_waves_whose_names_show_no_order_stand_as_in_the_data(labels):
    result = gs.report(graph_of(labels, "phase"), by="phase", **QUICK)
    assert list(result.waves) == labels
    assert "order_of_waves" in codes(result)


def test_checkpoints_in_the_order_of_the_alphabet_still_resume(tmp_path):
    parts = gs.split(graph_of(["W2", "W10", "W11"], "part"), "part")
    options = {"max_size": 3, "n_samples": 20, "checkpoint": tmp_path}
    first = gs.compare_networks({name: parts[name] for name in sorted(parts)}, **options)
    again = gs.compare_networks(parts, **options)
    assert list(again) == ["W2", "W10", "W11"]
    assert all(again[name].samples.equals(first[name].samples) for name in parts)


@pytest.mark.slow
def test_numbered_people_in_parts_that_are_no_times_are_asked_about(tmp_path, capsys):
    rooms = graph_of(["1a", "1b", "2a"], "class")
    with pytest.raises(ValueError, match="waves=True.*waves=False"):
        gs.report(rooms, by="class", **QUICK)
    pooled = gs.report(rooms, by="class", waves=False, **QUICK)
    assert (list(pooled.networks), pooled.waves, pooled.graph.num_vertices()) == (["1a", "1b", "2a"], {}, 42)
    assert len(gs.report(rooms, by="class", waves=True, **QUICK).waves) == 3

    table_of(["1a", "1b", "2a"], "class").to_csv(tmp_path / "rooms.csv", index=False)
    command = ["report", str(tmp_path / "rooms.csv"), "--by", "class", "-n20"]
    assert main(command) == 1
    assert "--no-waves" in capsys.readouterr().err
    assert main([*command, "--no-waves"]) == 0
    assert "3 networks" in flat(capsys.readouterr().out)


def test_rooms_that_were_surveyed_on_their_own_days_are_asked_about_too():
    table = table_of([1, 2, 3], "room")
    with pytest.raises(ValueError, match="waves=False"):
        gs.report(gs.from_pandas(table.assign(time=table["room"]), keep="room"), by="room", **QUICK)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("labels", "column", "name"),
    [
        ([1, 2], "period", str),
        (["T1", "T2"], "part", str),
        ([2019, 2020], "part", str),
        ("ab", "part", "ABCDEFGHIJKLMN".__getitem__),
    ],
)
def test_there_is_no_question_if_the_parts_are_times_or_the_people_have_names(labels, column, name):
    assert len(gs.report(graph_of(labels, column, name), by=column, **QUICK).waves) == 2


@pytest.mark.slow
def test_too_many_waves_are_merged_with_the_reason(monkeypatch):
    monkeypatch.setattr("gt_signed._report.find_waves._MOST_WAVES", 3)
    g = graph_of([1, 2, 3, 4], "time")
    merged = gs.report(g, **QUICK)
    assert not merged.waves
    assert numbers(note(merged, "many_waves")) == [4, 3]
    assert note(merged, "many_waves") in merged._repr_html_()
    assert "waves=True" in note(merged, "many_waves")
    assert len(gs.report(g, waves=True, **QUICK).waves) == 4
    assert not gs.report(graph_of([1, 2], "time"), waves=False, **QUICK).waves


@pytest.mark.slow
@pytest.mark.parametrize("unit", [0.1, 1 / 3, 1e-7])
def test_the_stronger_ties_are_the_same_in_any_unit(unit):
    g = factions(20, 2, 0.6, 0.1, 0)
    parts = np.random.default_rng(0).integers(1, 4, (3, g.num_edges()))
    whole = gs.report(with_weights(g, parts.sum(axis=0)), **QUICK)
    rounded = gs.report(with_weights(g, (parts * unit).sum(axis=0) * (1 + 1e-15 * parts[0])), **QUICK)
    assert rounded.stronger.samples.equals(whole.stronger.samples)
