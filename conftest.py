"""Set-up shared by the tests and by the examples in docstrings."""

import os
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import gt_signed as gs

os.environ["MPLBACKEND"] = "agg"
if os.environ.get("GT_SIGNED_DATA"):
    os.environ["GT_SIGNED_DATA"] = str(Path(os.environ["GT_SIGNED_DATA"]).resolve())

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture
def data():
    """The folder of public networks."""
    if not os.environ.get("GT_SIGNED_DATA"):
        pytest.skip("set GT_SIGNED_DATA to the folder of public networks (see docs/architecture.md)")
    return Path(os.environ["GT_SIGNED_DATA"])


@pytest.fixture(autouse=True)
def _surroundings(request, doctest_namespace, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        doctest_namespace.update(gs=gs, np=np, pd=pd)
        monkeypatch.chdir(request.getfixturevalue("tmp_path"))
        if request.node.name.endswith(("datasets.load", "datasets.fetch")):  # They must not download.
            request.getfixturevalue("data")
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of a test's name. Packed files hold the time, and every worker must collect the same names."""
    return argname if isinstance(val, bytes) else None
