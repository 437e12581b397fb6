"""Every name, argument and flag of every release still works, with the same defaults, draws and saved files.

tests/released has a list for each release, and a folder that `release_record.py` wrote. Never regenerate those.
"""

import argparse
import dataclasses
import inspect
import json
import pickle
import re
import shutil
import zipfile
from functools import reduce
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import release_record
from graph_tool import load_graph
from graphs import factions

import gt_signed as gs
from gt_signed._cli.arguments import parser

RELEASED = Path(__file__).parent / "released"
LISTS = {path.stem: path.read_text().splitlines() for path in RELEASED.glob("*.txt")}
WITH_RUNS = sorted(path.parent for path in RELEASED.glob("*/draws.json"))
ARGUMENT = re.compile(r"(?P<owner>[\w.]+)\((?:(?P<position>\d+): )?(?P<name>\w+)(?P<optional>=)?\)")
REORDERED = ("Significance", "NullTest")  # The releases disagree on their positions, so these are tested by calls.


def find(dotted):
    return reduce(getattr, dotted.split("."), gs)


def arguments_in(release):
    return [found for found in map(ARGUMENT.fullmatch, LISTS[release]) if found]


@pytest.fixture(params=sorted(LISTS))
def release(request):
    return request.param


def test_all_releases_are_listed():
    assert {"b668289", "78dbc23", "02bf4c1"} <= set(LISTS)
    assert RELEASED / "02bf4c1" in WITH_RUNS


def test_names(release):
    names = [line for line in LISTS[release] if re.fullmatch(r"[\w.]+", line)]
    assert len(names) > 50
    for name in names:
        owner, _, last = name.rpartition(".")
        found = find(owner) if owner else gs
        fields = [field.name for field in dataclasses.fields(found)] if dataclasses.is_dataclass(found) else []
        if last != "add_note":  # Python has it from 3.11 on.
            assert hasattr(found, last) or last in fields, name


def test_arguments_keep_their_names_positions_and_defaults(release):
    assert len(arguments_in(release)) > 300
    for found in arguments_in(release):
        parameters = inspect.signature(find(found["owner"])).parameters
        parameter = parameters[found["name"]]
        if found["position"] is None:
            assert parameter.kind != parameter.POSITIONAL_ONLY, found[0]
        elif found["owner"] not in REORDERED:
            assert parameter.kind != parameter.KEYWORD_ONLY, found[0]
            assert list(parameters).index(parameter.name) == int(found["position"]), found[0]
        if found["optional"]:
            assert parameter.default is not parameter.empty or parameter.kind == parameter.VAR_KEYWORD, found[0]


def test_no_call_needs_a_new_argument(release):
    known = {}
    for found in arguments_in(release):
        known.setdefault(found["owner"], set()).add(found["name"])
    for owner, names in known.items():
        required = {
            name
            for name, parameter in inspect.signature(find(owner)).parameters.items()
            if parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD
        }
        assert owner in REORDERED or {name for name in required if not name.startswith("_")} <= names, owner


def test_flags(release):
    [commands] = [action for action in parser()._actions if isinstance(action, argparse._SubParsersAction)]
    lines = [line.split() for line in LISTS[release] if line.startswith("gt-signed ")]
    assert len(lines) > 100
    for _, command, flag in lines:
        if (command, flag) == ("demo", "--blocks"):  # The help of another flag named it, but demo never took it.
            continue
        assert flag in commands.choices[command]._option_string_actions, (command, flag)


@pytest.mark.parametrize("owner", REORDERED)
def test_results_can_be_made_as_each_release_made_them(release, owner, tmp_path):
    g = factions(20, 2, 0.5, 0.1, 0)
    options = {"null": "exact_stp", "n_samples": 20, "rng": 0}
    original = gs.null_test(g, gs.triangle_balance, **options) if owner == "NullTest" else gs.significance(g, **options)
    by_position = [found for found in arguments_in(release) if found["owner"] == owner and found["position"]]
    names = [found["name"] for found in sorted(by_position, key=lambda found: int(found["position"]))]

    for n_by_position in range(len(names) + 1):
        positional = [getattr(original, name) for name in names[:n_by_position]]
        made = find(owner)(*positional, **{name: getattr(original, name) for name in names[n_by_position:]})
        assert all(getattr(made, name) is getattr(original, name) for name in names)
    made.save(tmp_path / "result.json")
    assert str(gs.load_result(tmp_path / "result.json")) == str(made) == str(original)


def test_a_comparison_of_networks_can_be_made_from_its_two_released_arguments():
    tested = gs.significance(factions(20, 2, 0.5, 0, 0), null="exact_stp", n_samples=99, rng=0)
    comparison = gs.NetworkComparison({"a": tested}, {"b": "it was empty"})
    assert comparison.verdict.to_dict() == {"a": "strong", "b": "undetermined"}


# The defaults that differ between releases. All of today's are those of 02bf4c1.
CORRECTED_DEFAULTS = {
    "b668289": {
        "Rewire(n_iter)",  # Still 4, but more on a dense graph, which 4 doesn't mix.
        "SignedRewire(n_iter)",
        "gt-signed analyze --null",  # Still stp for one network without blocks.
        "gt-signed demo --null",  # Plain STP describes, and doesn't test.
        "gt-signed reproduce --rewire-samples",  # 20 samples can't judge the paper's claims.
    },
    "78dbc23": {
        "report(largest_component)",  # The report dropped all smaller components.
        "report(n_samples)",  # Still 1,000, but fewer on a large network.
        "gt-signed report --samples",
        "gt-signed report -n",
    },
}


def test_defaults(release):
    then = json.loads((RELEASED / release / "defaults.json").read_text())
    now = release_record.argument_defaults() | release_record.flag_defaults(parser())
    assert len(then) > 250
    changed = {name for name, value in then.items() if now.get(name) != value}
    assert changed == CORRECTED_DEFAULTS.get(release, set())


@pytest.fixture(params=WITH_RUNS, ids=lambda path: path.name)
def folder(request):
    return request.param


@pytest.mark.parametrize("name", release_record.DRAWS)
def test_a_seed_draws_what_it_drew(folder, name):
    then = json.loads((folder / "draws.json").read_text())[name]
    np.testing.assert_allclose(np.asarray(release_record.DRAWS[name]()), then, rtol=1e-6, atol=1e-6)


def samples_of(result):
    parts = result.results.values() if hasattr(result, "results") else [result]
    return pd.concat([pd.DataFrame(part.samples) for part in parts])


@pytest.mark.parametrize("name", release_record.RESULTS)
def test_a_saved_result_opens_whole_and_its_seed_repeats_it(folder, name, tmp_path):
    saved = gs.load_result(folder / f"{name}.json")
    saved.save(tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads((folder / f"{name}.json").read_text())
    today = release_record.RESULTS[name]()
    assert type(saved) is type(today)
    pd.testing.assert_frame_equal(samples_of(saved), samples_of(today), rtol=1e-6, atol=1e-6)


@pytest.mark.parametrize("name", release_record.WITH_CHECKPOINT)
def test_a_checkpoint_resumes(folder, name, tmp_path):
    run = release_record.RESULTS[name]
    resumed = run(checkpoint=shutil.copy(folder / f"{name}.npz", tmp_path), rng=None, n_samples=70)
    assert resumed.seed == 7
    pd.testing.assert_frame_equal(resumed.samples, run(n_samples=70).samples, rtol=1e-6, atol=1e-6)


def unpickled(folder, name):
    with zipfile.ZipFile(folder / "pickles.zip") as archive:
        if archive.read("pandas").decode().split(".")[0] != pd.__version__.split(".")[0]:
            pytest.skip("pandas does not promise to read the pickles of its other major versions")
        return pickle.loads(archive.read(name))


@pytest.mark.slow
@pytest.mark.parametrize("name", release_record.PICKLES)
def test_a_pickle_opens(folder, name):
    make, ask = release_record.PICKLES[name]
    then = unpickled(folder, name)
    today = make()
    assert type(then) is type(today)
    assert str(then)
    np.testing.assert_allclose(np.asarray(ask(then)), np.asarray(ask(today)), rtol=1e-6, atol=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("name", release_record.PICKLED_REPORTS)
def test_a_pickled_report_opens(folder, name):
    then = unpickled(folder, name)
    assert release_record.of_report(then) == release_record.of_report(release_record.PICKLED_REPORTS[name]())
    assert str(pickle.loads(pickle.dumps(then))) == str(then)
    with pytest.raises(ValueError, match="Make the report again"):
        then.vertex_map("camp")


def test_a_cleaned_graph_still_knows_its_history(folder):
    result = gs.report(load_graph(str(folder / "cleaned.graphml")), **release_record.FEW)
    assert result.balance.network["cleaning"]["dropped_loops"] == 1
    assert "events" in result.balance.settings["null_options"]["controls"]
