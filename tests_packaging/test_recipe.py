"""The conda recipe, as far as it can be checked without building it. Run by `make test-package`."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
import rattler_build
import tomllib
import yaml

import gt_signed as gs

ROOT = Path(__file__).parents[1]
TEXT = (ROOT / "conda-recipe" / "recipe.yaml").read_text()
RECIPE, PYPROJECT = yaml.safe_load(TEXT), tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = PYPROJECT["project"]


def requirements(section):
    return {line.replace(" ", "").replace("matplotlib-base", "matplotlib") for line in RECIPE["requirements"][section]}


def test_rattler_build_accepts_it_and_refuses_a_broken_one():
    [variant] = rattler_build.Stage0Recipe.from_yaml(TEXT).render()
    assert variant.recipe.to_dict()["build"]["noarch"] == "python"
    with pytest.raises(rattler_build.RecipeParseError):
        rattler_build.Stage0Recipe.from_yaml(TEXT.replace("entry_points", "entry-points"))


def test_it_agrees_with_pyproject():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert RECIPE["package"] == {"name": PROJECT["name"], "version": gs.__version__}
    assert citation["version"] == gs.__version__
    python, extras = f"python{PROJECT['requires-python']}", PROJECT["optional-dependencies"]
    assert requirements("run") == {python, "graph-tool-base>=2.45", *PROJECT["dependencies"]}
    assert requirements("host") == {python, "pip", *PYPROJECT["build-system"]["requires"]}
    optional = extras["all"][0].removeprefix("gt-signed[").removesuffix("]").split(",")
    # A constraint binds only a package that is installed, so it needs no marker for the version of Python.
    assert requirements("run_constraints") == {line.partition(";")[0] for extra in optional for line in extras[extra]}
    assert RECIPE["build"]["python"]["entry_points"] == [
        f"{name} = {call}" for name, call in PROJECT["scripts"].items()
    ]


def test_its_own_test_passes_in_this_environment(tmp_path):
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for line in RECIPE["tests"][1]["script"]:
        subprocess.run(line, shell=True, cwd=tmp_path, env=env, check=True)
    assert (tmp_path / "result.json").exists()
