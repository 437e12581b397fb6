"""The examples in the README and the manual."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import gt_signed as gs
from gt_signed._cli.main import main

ROOT = Path(__file__).parent.parent
BLOCK = re.compile(r"^```(python|pycon|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if BLOCK.search(page.read_text("utf-8"))
]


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
