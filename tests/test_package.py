"""The package as a whole: its layers, its public names, and how it meets a bare or read-only installation."""

import ast
import inspect
import itertools
import os
import re
import shutil
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import openpyxl
import pytest
import zstandard

import gt_signed as gs

ROOT = Path(__file__).parent.parent
LAYERS = [
    "__init__",
    "__main__",
    "_moved",
    "_cli",
    "_report",
    "_paper",
    "datasets",
    "_analyses",
    "_blocks",
    "_prediction",
    "_camps",
    "_measures",
    "_inference",
    "_draw",
    "_embedding",
    "_nulls",
    "_graphlets",
    "_io",
    "_generation",
    "_workers",
    "_graph",
    "_numerics",
    "_jit",
    "_base",
    "_version",
]


def python(code, **options):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, **options)


def layers_imported(code, package):
    """Yield the layer of each import of ours in some code, however that import is written."""
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import):
            targets = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            targets = [f"{module}.{alias.name}" for alias in node.names]
        else:
            continue
        for target in targets:
            top, layer, *_ = [*target.split("."), "__init__"]
            if top == "gt_signed":
                yield layer if layer in LAYERS else "__init__"  # A public name comes from the top.


@pytest.mark.parametrize(
    ("code", "layers"),
    [
        ("from .._report.study import save", ["_report"]),
        ("from .. import _jit, _report", ["_jit", "_report"]),
        ("from gt_signed._report import study", ["_report"]),
        ("def late():\n    import numpy, gt_signed._report.study", ["_report"]),
        ("from gt_signed import report", ["__init__"]),
        ("import gt_signed as gs", ["__init__"]),
    ],
)
def test_every_way_to_write_an_import_is_seen(code, layers):
    assert list(layers_imported(code, "gt_signed._graph")) == layers


@pytest.mark.slow
def test_imports_point_down_the_layers():
    checked = 0
    for path in (ROOT / "gt_signed").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for layer in layers_imported(path.read_text(), ".".join(parts[:-1])):
            assert LAYERS.index(layer) >= LAYERS.index(parts[1]), f"{path} imports {layer}"
            checked += 1
    assert checked > 100


@pytest.mark.parametrize("layer", ["_numerics", "_jit", "_base"])
def test_the_lowest_layers_know_nothing_of_graph_tool(layer):
    files = list((ROOT / "gt_signed" / layer).glob("*.py"))
    assert len(files) > 3
    assert [path for path in files if re.search(r"(import|from) graph_tool", path.read_text())] == []


def test_each_public_name_is_in_the_api_page_with_an_example():
    assert {name for name in vars(gs) if not name.startswith("_")} == set(gs.__all__)
    public = {name: getattr(gs, name) for name in gs.__all__ if name != "datasets"}
    public |= {f"datasets.{name}": getattr(gs.datasets, name) for name in gs.datasets.__all__}
    assert set(re.findall(r"\.\. auto\w+:: (?:gt_signed\.)?([\w.]+)", (ROOT / "docs" / "api.rst").read_text())) == set(
        public
    )
    assert [name for name, value in public.items() if ">>>" not in inspect.getdoc(value)] == []


def test_without_graph_tool_the_import_says_how_to_get_it():
    assert (
        "conda install -c conda-forge graph-tool"
        in python("import sys; sys.modules['graph_tool'] = None; import gt_signed").stderr
    )


@pytest.mark.slow
def test_the_core_works_without_the_extras_and_each_is_named_when_needed(tmp_path):
    openpyxl.Workbook().save(tmp_path / "book.xlsx")
    (tmp_path / "ties.zst").write_bytes(zstandard.compress(b"a,b,-1"))
    for name, start in {"sav": b"$FL2@", "parquet": b"PAR1\x15", "rda": b"RDX3\n"}.items():
        (tmp_path / f"ties.{name}").write_bytes(start)
    code = """
import sys
from functools import partial
sys.modules.update(dict.fromkeys(["pyreadstat", "pyarrow", "rdata"]))
sys.modules.update(dict.fromkeys(["matplotlib", "pooch", "openpyxl", "zstandard", "dask", "distributed"]))
import gt_signed as gs
result = gs.compare(gs.edge_copying(100, rng=0), n_samples=5)
fetch = lambda: gs.datasets.fetch("congress", folder=".", mirror="http://127.0.0.1:0")
files = "book.xlsx", "ties.zst", "ties.sav", "ties.parquet", "ties.rda"
for call in result.plot, fetch, *(partial(gs.read, file) for file in files):
    try:
        call()
    except ImportError as error:
        print(error)
"""
    assert re.findall(r"'(\w+)' extra", python(code, cwd=tmp_path, check=True).stdout) == [
        "plot",
        "datasets",
        "excel",
        "zstd",
        "spss",
        "parquet",
        "r",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("user_cache", [True, False])
def test_a_read_only_install_runs_and_says_when_it_compiles(tmp_path, user_cache):
    """Files stand where the cache folders would go, which stops root too."""
    shutil.copytree(ROOT / "gt_signed", tmp_path / "gt_signed", ignore=shutil.ignore_patterns("__pycache__"))
    for package in list((tmp_path / "gt_signed").rglob("__init__.py")):
        (package.parent / "__pycache__").touch()
    (tmp_path / "ties.csv").write_text("a,b,1\nb,c,-1\nc,a,1\n")
    if not user_cache:
        (tmp_path / "home").touch()
    env = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | dict.fromkeys(
        ["HOME", "XDG_CACHE_HOME"], str(tmp_path / "home")
    )
    code = (
        "from gt_signed._cli.main import main; main(['analyze', 'ties.csv', '--triangles', '--null', 'rewire', '-n2'])"
    )
    first, second = (python(code, cwd=tmp_path, env=env, check=True) for _ in range(2))
    assert "Verdict" in first.stdout
    assert "compiling" in first.stderr
    assert ("compiling" in second.stderr) != user_cache


@pytest.mark.slow
def test_editing_a_helper_renews_the_kernels_that_use_it_and_no_others(tmp_path):
    shutil.copytree(ROOT / "gt_signed", tmp_path / "gt_signed", ignore=shutil.ignore_patterns("__pycache__"))
    code = "from gt_signed._graphlets.scalar.stars import count_stars as a; from gt_signed._nulls.worm import walk as b"
    code += "; print(a.py_func.__qualname__, b.py_func.__qualname__)"  # The names that they are cached under.
    names = [python(code, cwd=tmp_path, check=True).stdout.split()]
    for helper in ("_graphlets/scalar/kinds.py", "_jit/splitmix.py", "_jit/compile.py"):
        with (tmp_path / "gt_signed" / helper).open("a") as file:
            file.write("# edited\n")
        names.append(python(code, cwd=tmp_path, check=True).stdout.split())
    changed = [[a != b for a, b in zip(*pair, strict=True)] for pair in itertools.pairwise(names)]
    assert changed == [[True, False], [False, True], [True, True]]


def test_no_package_reaches_into_a_model():
    outside = [path for path in (ROOT / "gt_signed").rglob("*.py") if "_nulls" not in path.parts]
    assert len(outside) > 50
    assert [path for path in outside if re.search(r"\b(model|null|sampler)\._", path.read_text())] == []
