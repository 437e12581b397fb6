"""Where versions of graph-tool differ. Each difference is found by its feature, not by a version number."""

import math
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any

import graph_tool
from graph_tool import EdgePropertyMap, Graph

# Where a routine has been seen. If it is in none of these, the other modules are searched.
_HOMES = {
    "subgraph_isomorphism": ("structure", "topology"),
    "random_rewire": ("generation",),
    "generate_sbm": ("generation",),
    "sfdp_layout": ("draw",),
    "graph_draw": ("draw",),
}
_MODULES = ("structure", "topology", "generation", "clustering", "util")


def routine(name: str) -> Any:
    """Return one of graph-tool's functions, from whichever module has it."""
    for home in (*_HOMES[name], *_MODULES):
        if find_spec(f"graph_tool.{home}") and hasattr(module := _imported(home), name):
            return getattr(module, name)
    if _HOMES[name] == ("draw",):
        raise ImportError(
            "Drawing a network needs graph-tool's drawing support. "
            "Run `conda install -c conda-forge graph-tool` or `apt install python3-cairo python3-matplotlib`."
        )
    raise ImportError(f"This graph-tool has no {name}. Upgrade gt_signed; `gt-signed check` says what else works.")


def inference() -> ModuleType:
    if not (_has_gtk() and find_spec("cairo") and find_spec("matplotlib")):
        _imported("draw")  # Without the drawing libraries, 2.91 can import `inference` only after `draw`.
    return _imported("inference")


@cache
def _has_gtk() -> bool:
    try:
        import_module("gi").require_version("Gtk", "3.0")
    except (ImportError, ValueError):
        return False
    return True


@cache
def _imported(name: str) -> ModuleType:
    """Import a module of graph-tool. It does without windows if `gi` is missing, but fails if only GTK is."""
    hide = name == "draw" and not _has_gtk() and sys.modules.get("gi") is not None
    hidden = {"gi": sys.modules["gi"]} if hide else {}
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of each drawing library that is missing.
            return import_module(f"graph_tool.{name}")
    finally:
        sys.modules.update(hidden)


@contextmanager
def one_openmp_thread() -> Iterator[None]:
    """Keep graph-tool to this thread. Later versions work in parallel, and a seed then no longer fixes the result."""
    threads = graph_tool.openmp_get_num_threads() if graph_tool.openmp_enabled() else 1
    if threads > 1:
        graph_tool.openmp_set_num_threads(1)
    try:
        yield
    finally:
        if threads > 1:
            graph_tool.openmp_set_num_threads(threads)


def signed_state(g: Graph, positive: EdgePropertyMap, deg_corr: bool, levels: "list[Any] | None" = None) -> Any:
    """Return an SBM in which each edge is one trial that comes out positive (1) or negative (0).

    Without `levels` it is a flat one, minimised. With them it is a nested one that starts from those partitions.
    The path for 3.x is written from its sources, and has not been run.
    """
    module = inference()
    # Without N=1 the fit finds dozens of blocks in two plain factions. A flat fit also needs the uniform prior to get
    # started. In a nested one the levels above are the prior, which graph-tool writes as NaN.
    prior = 1 if levels is None else math.nan
    arguments = {
        "rec_types": ["discrete-binomial"],
        "rec_params": [{"N": 1, "alpha": prior, "beta": prior}],
        "deg_corr": deg_corr,
    }
    if hasattr(module, "WeightedBlockState"):  # 3.x
        base, arguments["rec"] = module.WeightedBlockState, [positive]
        nesting = {"base_state": base, "base_state_args": arguments}
    else:
        base, arguments["recs"] = module.BlockState, [positive]
        nesting = {"state_args": arguments}

    with warnings.catch_warnings():
        warnings.filterwarnings("error", message="(?i).*(unrecognized|unknown|unused|ignor).*(keyword|argument|param)")
        try:
            if levels is None:
                state = lowest = module.minimize_blockmodel_dl(g, state=base, state_args=arguments)
            else:
                state = module.NestedBlockState(g, bs=levels, **nesting)
                lowest = state.get_levels()[0]
        except Warning as warning:
            raise _signs_ignored(str(warning)) from None
    if len(getattr(lowest, "rec", ())) < 2:  # The first covariate only counts edges.
        raise _signs_ignored("its state has no edge covariate")
    return state


def _signs_ignored(why: str) -> RuntimeError:
    return RuntimeError(
        f"graph-tool {graph_tool.__version__.split()[0]} would fit blocks without the signs ({why}). "
        "Upgrade gt_signed, or use a graph-tool version that its manual lists."
    )
