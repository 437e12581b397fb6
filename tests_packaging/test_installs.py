"""Installing outside the checkout. This needs a package index, and is run by `make test-package`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import gt_signed as gs

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    """A folder with the built distributions, a network, and an environment that has graph-tool and not us."""
    home = tmp_path_factory.mktemp("outside")
    run(sys.executable, "-m", "build", "--outdir", home, ROOT)
    run(sys.executable, "-m", "venv", "--system-site-packages", home / "env")
    gs.to_pandas(gs.edge_copying(1000, rng=0)).to_csv(home / "ties.csv", index=False)
    return home


@pytest.mark.parametrize("source", ["*.whl", "*.tar.gz", "git"])
def test_the_command_runs(home, source):
    scripts = home / "env" / "bin"
    package = f"git+{ROOT.as_uri()}" if source == "git" else next(home.glob(source))
    run(scripts / "pip", "uninstall", "--yes", "gt-signed")
    run(scripts / "pip", "install", package, f"numpy=={np.__version__}")
    found = Path(run(scripts / "python", "-c", "import gt_signed; print(gt_signed.__file__)", cwd=home).strip())
    assert found.is_relative_to(home)
    assert found.with_name("py.typed").exists()
    assert "strong balance" in run(scripts / "gt-signed", "analyze", "ties.csv", "--seed", "0", cwd=home)
