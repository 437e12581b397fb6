"""Other builds of graph-tool, and the command that checks one."""

import subprocess
import sys
from importlib import import_module
from types import SimpleNamespace

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from gt_signed._cli.main import main
from gt_signed._graph import compat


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


def run_beside_gi(folder, gi, code):
    """Run a program that finds a stand-in for `gi`, the package through which graph-tool reaches GTK."""
    (folder / "gi.py").write_text(gi)
    program = f"import sys, gt_signed as gs; g = gs.edge_copying(20, rng=0)\n{code}"
    run = subprocess.run([sys.executable, "-c", program], cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.slow
def test_a_figure_can_follow_the_users_own_import_of_inference(tmp_path):
    # From 2.68 on, graph-tool's own import fails in this order.
    code = "try: import graph_tool.inference\nexcept ImportError: pass\ngs.plot_network(g)"
    run_beside_gi(tmp_path, "raise ImportError('no gi')", code)


@pytest.mark.slow
def test_a_fit_leaves_gtk_alone(tmp_path):
    code = "gs.fit_blocks(g, n_restarts=1, n_sweeps=1); assert 'graph_tool.draw.cairo_draw' not in sys.modules"
    run_beside_gi(tmp_path, "open('touched', 'w')", code)
    assert not (tmp_path / "touched").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "drawing",
    [
        "gs.plot_network(g)",
        "state.draw(output='state.png')",
        "from graph_tool.all import *; graph_draw(g, output='graph.png')",
        "import graph_tool.draw; graph_tool.draw.graph_draw(g, output='graph.png')",
    ],
)
def test_drawing_after_a_fit_works_where_importing_gtk_ends_the_process(tmp_path, drawing):
    code = f"state = gs.fit_blocks(g, n_restarts=1, n_sweeps=1)\n{drawing}"
    run_beside_gi(tmp_path, "import os; os._exit(134)", code)


def test_a_gtk_that_works_is_left_to_the_user(tmp_path, monkeypatch):
    (tmp_path / "gi").mkdir()
    (tmp_path / "gi" / "__init__.py").write_text("def require_version(*_): pass")
    (tmp_path / "gi" / "repository.py").write_text("Gtk = 1")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert compat._has_gtk()


def test_a_setter_of_threads_that_changes_those_of_blas_is_undone(monkeypatch):
    def blas_threads():
        return {library["num_threads"] for library in threadpool_info() if library["user_api"] == "blas"}

    graph_tool = SimpleNamespace(
        openmp_enabled=lambda: True,
        openmp_get_num_threads=lambda: 2,
        openmp_set_num_threads=lambda threads: threadpool_limits(threads, user_api="blas"),
    )
    monkeypatch.setattr(compat, "graph_tool", graph_tool)
    if not blas_threads():
        pytest.skip("this BLAS has no threads")
    with threadpool_limits(1, user_api="blas"):
        with compat.one_openmp_thread():
            pass
        assert blas_threads() == {1}


def test_a_setter_of_threads_that_imports_inference_finds_it_imported(monkeypatch):
    imported = []
    monkeypatch.setattr(compat, "inference", lambda: imported.append("inference"))

    def setter(threads):
        if "inference" not in imported:
            from graph_tool.inference import libinference  # noqa: F401
        imported.append(threads)

    graph_tool = SimpleNamespace(
        openmp_enabled=lambda: True, openmp_get_num_threads=lambda: 4, openmp_set_num_threads=setter
    )
    monkeypatch.setattr(compat, "graph_tool", graph_tool)
    with compat.one_openmp_thread():
        assert imported == ["inference", 1]
    assert imported[-1] == 4


def test_a_routine_is_found_in_whichever_module_has_it(monkeypatch):
    real = compat.routine("subgraph_isomorphism")
    modules = {"structure": SimpleNamespace(subgraph_isomorphism=real)}
    monkeypatch.setattr(compat, "find_spec", lambda _: True)
    monkeypatch.setattr(compat, "_imported", lambda name: modules.get(name, SimpleNamespace()))
    assert compat.routine("subgraph_isomorphism") is real
    with pytest.raises(ImportError, match="no random_rewire.*gt-signed check"):
        compat.routine("random_rewire")


@pytest.mark.slow
def test_check_passes_here(capsys):
    assert main(["check"]) == 0
    assert capsys.readouterr().out.count(" works") == 10


@pytest.mark.slow
def test_check_catches_a_routine_that_is_silently_wrong(monkeypatch, capsys):
    monkeypatch.setattr(import_module(compat.routine("random_rewire").__module__), "random_rewire", lambda *_, **__: 0)
    assert main(["check"]) == 1
    [line] = [line for line in capsys.readouterr().out.splitlines() if "FAILS" in line]
    assert line.startswith("random_rewire")
