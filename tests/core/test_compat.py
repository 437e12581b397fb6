"""Other builds of graph-tool, and the command that checks one."""

import subprocess
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest

from gt_signed._cli.main import main
from gt_signed._core import compat


@pytest.mark.slow
@pytest.mark.parametrize("first", ["gs.fit_blocks(g, n_restarts=1, n_sweeps=1)", "gs.plot_network(g)"])
def test_fits_and_figures_work_with_gi_but_no_gtk(tmp_path, first):
    (tmp_path / "gi.py").write_text("def require_version(name, _): raise ValueError(f'Namespace {name} not available')")
    code = f"import gt_signed as gs; g = gs.edge_copying(20, rng=0); {first}; gs.plot_network(g); import gi; print(gi)"
    run = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert str(tmp_path) in run.stdout  # It is this gi that was met, and the user still has it.


@pytest.mark.slow
@pytest.mark.parametrize("first", ["gs.fit_blocks(g, n_restarts=1, n_sweeps=1)", "gs.Rewire(g).sample(rng=0)"])
def test_a_program_need_not_import_graph_tool_itself(first):
    code = f"import gt_signed as gs; g = gs.edge_copying(20, rng=0); {first}"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.fixture
def imported(monkeypatch):
    """The names of the modules of graph-tool that get imported, in order, on a desktop that has GTK."""
    names = []
    monkeypatch.setattr(compat, "_has_gtk", lambda: True)
    monkeypatch.setattr(compat, "_imported", names.append)
    return names


def test_draw_is_imported_before_inference(imported):
    compat.inference()
    assert imported == ["draw", "inference"]


def test_a_setter_of_threads_that_imports_inference_finds_it_imported(imported, monkeypatch):
    def setter(threads):
        if "inference" not in imported:
            from graph_tool.inference import libinference  # noqa: F401
        imported.append(threads)

    graph_tool = SimpleNamespace(
        openmp_enabled=lambda: True, openmp_get_num_threads=lambda: 4, openmp_set_num_threads=setter
    )
    monkeypatch.setattr(compat, "graph_tool", graph_tool)
    with compat.one_openmp_thread():
        assert imported == ["draw", "inference", 1]
    assert imported[-1] == 4


def test_a_routine_is_found_in_whichever_module_has_it(monkeypatch):
    real = compat.routine("subgraph_isomorphism")
    modules = {"structure": SimpleNamespace(subgraph_isomorphism=real)}
    monkeypatch.setattr(compat, "find_spec", lambda _: True)
    monkeypatch.setattr(compat, "_imported", lambda name: modules.get(name, SimpleNamespace()))
    assert compat.routine("subgraph_isomorphism") is real
    with pytest.raises(ImportError, match="no random_rewire.*gt-signed check"):
        compat.routine("random_rewire")


def test_check_passes_here(capsys):
    assert main(["check"]) == 0
    assert capsys.readouterr().out.count(" works") == 9


def test_check_catches_a_routine_that_is_silently_wrong(monkeypatch, capsys):
    monkeypatch.setattr(import_module(compat.routine("random_rewire").__module__), "random_rewire", lambda *_, **__: 0)
    assert main(["check"]) == 1
    [line] = [line for line in capsys.readouterr().out.splitlines() if "FAILS" in line]
    assert line.startswith("random_rewire")
