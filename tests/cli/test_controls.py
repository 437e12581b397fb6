"""--control, on each command that takes it."""

import numpy as np
import pandas as pd
import pytest

import gt_signed as gs
from benchmarks import rivals
from gt_signed._cli.main import main

FEW = ["--samples", "40", "--seed", "0"]

pytestmark = pytest.mark.slow


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The ties have a column of their own, and the parties stand in a table of the vertices."""
    monkeypatch.chdir(tmp_path)
    rng = np.random.default_rng(0)
    g = rivals.parties(rng, n=50, density=0.4, n_parties=2)
    ties = gs.to_pandas(g)[["source", "target", "sign"]]
    ties.assign(Km=rng.random(len(ties)), room=rng.choice(["a", "b"], len(ties))).to_csv("ties.csv", index=False)
    pd.DataFrame({"id": range(50), "Party": list(g.vp.party)}).to_csv("people.csv", index=False)
    return ["ties.csv", "--nodes", "people.csv", *FEW]


def test_analyze_takes_columns_of_both_tables_in_any_letter_case(files, capsys):
    assert main(["analyze", *files, "--control", "party", "--control", "km", "--triangles", "--out", "a.json"]) == 0
    assert "same Party" in capsys.readouterr().out
    g = gs.simplify(gs.read("ties.csv", nodes="people.csv", keep="Km"))
    null = gs.ControlledSTP(g, controls=["Party", "Km"])
    assert gs.load_result("a.json").samples.equals(
        gs.significance(g, null=null, max_size=3, n_samples=40, rng=0).samples
    )


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (["report"], "Party explains the balance"),
        (["compare", "--nulls", "exact_stp", "--triangles"], "controlled_stp"),
        (["analyze", "--by", "room", "--triangles"], "net of Party"),
        (["triads"], "net of Party"),
        (["measures", "--time-limit", "0"], "controlled_stp"),
    ],
)
def test_each_command_uses_the_control(files, capsys, command, words):
    assert main([command[0], *files, *command[1:], "--control", "party"]) == 0
    assert words in " ".join(capsys.readouterr().out.split())


def test_no_controls_gives_the_plain_report(files):
    assert main(["report", *files, "--no-controls", "--out", "plain.csv"]) == 0
    plain = gs.balance_test(gs.simplify(gs.read("ties.csv")), n_samples=40, rng=0)
    assert pd.read_csv("plain.csv")["coefficient"].tolist() == pytest.approx([plain.coefficient])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["report", "--control", "creed"], "'creed' is no property"),
        (["report", "--control", "party", "--no-controls"], "contradict"),
        (["analyze", "--control", "party", "--null", "stp"], "stp takes no controls"),
        (["measures", "--control", "party", "--weighted"], "weighted_stp takes no controls"),
        (["report", "--control", "sign"], "would replace ep.sign"),
    ],
)
def test_a_wrong_control_is_explained(files, capsys, flags, words):
    assert main([flags[0], *files, *flags[1:]]) == 1
    assert words in " ".join(capsys.readouterr().err.split())
