"""Names that would act on a terminal, and more groups than a figure has room for."""

import re

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from graphs import factions

import gt_signed as gs
from gt_signed._cli.main import main

ACTIVE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]")


@pytest.fixture
def ties():
    table = gs.to_pandas(factions(24, 2, 0.6, 0.08, 0))
    for end in ("source", "target"):
        table[end] = "\x1b[2J\x9bÅ\u202e" + table[end].astype(str)
    return table.assign(room=["\x07a", "\x07b"] * (len(table) // 2) + ["\x07a"] * (len(table) % 2))


@pytest.mark.parametrize(
    "command",
    [
        "report -n 99 --seed 0",
        "measures --time-limit 0",
        "predict --suspicious 3",
        "analyze --by room -n 20 --triangles",
        "report --where room=absent",
    ],
)
def test_control_characters_in_names_are_spelled_out(tmp_path, capsys, ties, command):
    path = tmp_path / "ties\x1b.csv"
    ties.to_csv(path, index=False)
    name, *flags = command.split()
    main([name, str(path), *flags])
    said = "".join(capsys.readouterr())
    assert not ACTIVE.search(said)
    assert re.search(r"\\x(1b|07)", said)


@pytest.mark.slow
def test_results_and_warnings_spell_them_out_in_python_too(ties):
    g = gs.simplify(gs.from_pandas(ties))
    printed = str(gs.report(g, n_samples=99, rng=0))
    assert not ACTIVE.search(printed)
    assert r"\x1b[2J\x9bÅ\u202e" in printed

    labelled = gs.null_test(g, lambda _, sign: pd.Series({"\x1b[2J": sign.a[0]}), n_samples=20, rng=0)
    assert not ACTIVE.search(str(labelled))


@pytest.mark.slow
def test_a_figure_of_two_thousand_networks_can_be_saved(tmp_path):
    one = gs.significance(factions(12, 2, 0.6, 0.1, 0), null="exact_stp", n_samples=20, rng=0)
    comparison = gs.NetworkComparison({f"room {k}": one for k in range(2000)}, {f"empty {k}": "" for k in range(500)})
    ax = comparison.plot()
    ax.figure.savefig(tmp_path / "figure.png", dpi=130)
    assert plt.imread(tmp_path / "figure.png").shape[0] < 4000
    assert ax.images[0].get_array().shape[0] == 2000
    named = {int(y): label.get_text() for y, label in zip(ax.get_yticks(), ax.get_yticklabels(), strict=True)}
    assert named == {k: f"room {k}: {one.verdict}" for k in range(0, 2000, 20)}
    assert "one in 20 is named" in ax.get_ylabel()
