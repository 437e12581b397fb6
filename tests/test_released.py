"""Every name, argument and flag of every release still works. tests/released has a list for each release."""

import argparse
import dataclasses
import inspect
import re
from functools import reduce
from pathlib import Path

import pytest
from graphs import factions

import gt_signed as gs
from gt_signed._cli.arguments import parser

LISTS = {path.stem: path.read_text().splitlines() for path in (Path(__file__).parent / "released").glob("*.txt")}
ARGUMENT = re.compile(r"(?P<owner>[\w.]+)\((?:(?P<position>\d+): )?(?P<name>\w+)(?P<optional>=)?\)")
REORDERED = ("Significance", "NullTest")  # The releases disagree on their positions, so these are tested by calls.


def find(dotted):
    return reduce(getattr, dotted.split("."), gs)


def arguments_in(release):
    return [found for found in map(ARGUMENT.fullmatch, LISTS[release]) if found]


@pytest.fixture(params=sorted(LISTS))
def release(request):
    return request.param


def test_both_releases_are_listed():
    assert {"b668289", "78dbc23"} <= set(LISTS)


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
