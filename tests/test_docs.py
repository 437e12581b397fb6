"""The examples in the README and the manual."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gt_signed as gs
from gt_signed._cli.main import main

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(python|pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples(page, tmp_path, monkeypatch, request):
    blocks, names = BLOCK.findall(page.read_text("utf-8")), {}
    if any("datasets" in code for _, code in blocks):
        request.getfixturevalue("data")
    shutil.copytree(ROOT / "docs" / "data", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    gs.to_pandas(gs.edge_copying(300, rng=0)).to_csv("ties.csv", index=False)
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for kind, code in blocks:
        if kind == "python":
            exec(code, names)
        elif kind == "console":
            assert all(main(shlex.split(line.removeprefix("$ gt-signed"))) == 0 for line in code.splitlines())
        else:
            examples = doctest.DocTestParser().get_doctest(code, names, page.name, str(page), 0)
            assert runner.run(examples, clear_globs=False).failed == 0
            names = examples.globs


@pytest.mark.slow
def test_each_command_of_the_opening_table_works_on_its_columns(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    ties = gs.to_pandas(gs.edge_copying(300, rng=0))
    is_like = ties["sign"] > 0
    camp = np.resize([1, -1], 12)
    voter, bill = np.divmod(np.arange(144), 12)
    tables = {
        "ties": ties,
        "likes": ties.loc[is_like, ["source", "target"]],
        "dislikes": ties.loc[~is_like, ["source", "target"]],
        "ratings": ties.assign(sign=3 + 2 * ties["sign"]).rename(columns={"sign": "rating"}),
        "rooms": pd.concat([gs.to_pandas(gs.edge_copying(300, rng=room)).assign(room=room) for room in (1, 2)]),
        "events": pd.concat([ties, ties]),
        "years": pd.concat([ties.assign(year=year) for year in (2001, 2002)]),
        "votes": pd.DataFrame(
            {"source": voter, "target": bill, "vote": np.where(camp[voter] == camp[bill], "yes", "no")}
        ),
        "answers": pd.read_csv(ROOT / "docs" / "data" / "questionnaire.csv"),
    }
    for name, table in tables.items():
        table.to_csv(f"{name}.csv", index=False)
    commands = re.findall(r"`gt-signed (report .*?)`", (ROOT / "docs" / "index.md").read_text("utf-8"))
    assert len(commands) == 8
    for command in commands:
        assert main([*command.split(), "--samples", "199", "--seed", "0"]) == 0
        assert "Balance is shown (p" in " ".join(capsys.readouterr().out.split()), command
