import numpy as np
import pandas as pd
import pytest
from graphs import factions, named_rows, rows_of, signed
from said import flat, numbers

import gt_signed as gs
from gt_signed._analyses.patterns.results import verdict_of
from gt_signed._analyses.patterns.verdict import Obstacle
from gt_signed._cli.main import main

WAVES = {2019: factions(40, 2, 0.5, 0, 0), 2020: factions(40, 4, 0.6, 0, 1), 2021: signed([(0, 1, -1)])}
VERDICTS = {2019: "strong", 2020: "weak", 2021: "undetermined"}


@pytest.fixture
def ties(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.concat(gs.to_pandas(g).assign(year=year) for year, g in WAVES.items())
    frame.to_csv("ties.csv", index=False)
    return frame


@pytest.mark.slow
def test_waves_are_split_tested_drawn_and_saved(ties):
    views = gs.split(gs.read("ties.csv", keep="year"), "year")
    assert {year: named_rows(view) for year, view in views.items()} == {
        year: [(str(u), str(v), s) for u, v, s in rows_of(g)] for year, g in WAVES.items()
    }
    assert views[2021].num_vertices() == 2
    with pytest.warns(RuntimeWarning, match="'=odd' was not tested.*Expected a graph"):
        result = gs.compare_networks(views | {"=odd": None}, n_samples=99, checkpoint="run")
    assert result.verdict.to_dict() == VERDICTS | {"=odd": "undetermined"}
    alone = gs.significance(gs.simplify(views[2020]), null="exact_stp", n_samples=99, rng=result.seed)
    assert result.table.loc[2020].equals(alone.table)
    assert verdict_of(result[2021]).obstacle is Obstacle.NO_CYCLES
    assert [label.get_text() for label in result.plot().get_yticklabels()] == [f"{k}: {v}" for k, v in VERDICTS.items()]
    result.save("r.json")
    assert str(gs.load_result("r.json")) == str(result)


def test_splitting_by_vertices_says_what_it_leaves_out(caplog):
    g = signed([(0, 1, 1), (1, 2, -1), (2, 3, -1), (3, 4, 1)])
    g.vp["room"] = g.new_vp("string", vals=["b", "b", "a", "a", ""])
    assert {room: rows_of(view) for room, view in gs.split(g, "room").items()} == {"a": [(2, 3, -1)], "b": [(0, 1, 1)]}
    assert numbers(caplog.messages[-1])[0] == 2
    with pytest.raises(ValueError, match="keep= or nodes="):
        gs.split(g, "year")


@pytest.mark.slow
@pytest.mark.filterwarnings("always:The network")
def test_the_command_compares_a_columns_values_or_files(ties, capsys):
    assert (
        main(["analyze", "ties.csv", "--by", "Year", "-n", "99", "--seed", "0", "--out", "a.json", "--plot", "a.png"])
        == 0
    )
    assert "3 networks" in flat(capsys.readouterr().out)
    assert gs.load_result("a.json").verdict.to_dict() == VERDICTS
    for year, rows in ties.groupby("year"):
        rows.to_csv(f"{year}.csv", index=False)
    assert main(["analyze", "2019.csv", "gone.csv", "2020.csv", "-n", "99", "--seed", "0", "--out", "b.csv"]) == 0
    assert "gone.csv: Not tested" in capsys.readouterr().out
    assert np.array_equal(pd.read_csv("b.csv")["observed"], gs.load_result("a.json").table["observed"][:120])


@pytest.mark.slow
def test_balance_beyond_party_is_one_command(ties, capsys):
    pd.DataFrame({"party": ["D", "R"] * 20, "id": range(40), "room": np.arange(40) // 20}).to_csv(
        "who.csv", index=False
    )
    flags = ["analyze", "ties.csv", "--where", "year=2019", "--nodes", "who.csv", "-n", "99", "--seed", "0"]
    assert main([*flags, "--blocks", "party", "--out", "r.json"]) == 0
    assert verdict_of(gs.load_result("r.json")).obstacle is Obstacle.FORCED
    assert main([*flags, "--blocks", "room", "--out", "r.json"]) == 0
    given_rooms = gs.load_result("r.json")
    assert (given_rooms.settings["null"], given_rooms.outcome) == ("block_exact_stp", "shown")
    assert main([*flags, "--by", "room", "--out", "r.json"]) == 0
    assert "between groups" in " ".join(capsys.readouterr().out.split())
    assert list(gs.load_result("r.json").results) == [0, 1]


def test_blocks_by_name():
    g = factions(20, 2, 0.5, 0.2, 0)
    g.vp["name"] = g.new_vp("string", vals=[str(100 - k) for k in range(20)])
    party, expected = {100 - k: "DR"[k % 2] for k in reversed(range(22))}, gs.block_signs(g, "faction").to_numpy()
    for blocks in (party, pd.Series(party).rename(str)):
        assert np.array_equal(gs.block_signs(g, blocks), expected)
    with pytest.raises(ValueError, match="lacks 19 vertices, such as '99'"):
        gs.ExactSTP(g, blocks={100: "D"})
