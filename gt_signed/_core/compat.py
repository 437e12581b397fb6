"""Where versions of graph-tool differ. Each difference is found by its feature, not by a version number."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

import graph_tool
from graph_tool import EdgePropertyMap, Graph


def _quiet_draw() -> ModuleType:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns of each drawing library that is missing, such as GTK.
        return import_module("graph_tool.draw")


def inference() -> ModuleType:
    _quiet_draw()  # Without the drawing libraries, 2.91 can import `inference` only after `draw`.
    return import_module("graph_tool.inference")


def drawing() -> ModuleType:
    draw = _quiet_draw()
    if not hasattr(draw, "graph_draw"):
        raise ImportError(
            "Drawing a network needs graph-tool's drawing support. "
            "Run `conda install -c conda-forge graph-tool` or `apt install python3-cairo python3-gi-cairo`."
        )
    return draw


@contextmanager
def one_openmp_thread() -> Iterator[None]:
    """Later versions sweep in parallel, and a seed then no longer fixes the result."""
    threads = graph_tool.openmp_get_num_threads() if graph_tool.openmp_enabled() else 1
    if threads > 1:
        graph_tool.openmp_set_num_threads(1)
    try:
        yield
    finally:
        if threads > 1:
            graph_tool.openmp_set_num_threads(threads)


def minimize_signed(g: Graph, positive: EdgePropertyMap, nested: bool, deg_corr: bool) -> Any:
    """Fit an SBM in which each edge is one trial that comes out positive (1) or negative (0).

    Without N=1 the number of trials is free, and the fit finds dozens of blocks in two plain factions.
    The path for 3.x is written from its sources, and has not been run.
    """
    module = inference()
    arguments = {
        "rec_types": ["discrete-binomial"],
        "rec_params": [{"N": 1, "alpha": 1, "beta": 1}],
        "deg_corr": deg_corr,
    }
    if hasattr(module, "WeightedBlockState"):  # 3.x
        state, arguments["rec"] = module.WeightedBlockState, [positive]
        keywords = (
            {"base_state": state, "base_state_args": arguments} if nested else {"state": state, "state_args": arguments}
        )
    else:
        keywords = {"state_args": arguments | {"recs": [positive]}}

    with warnings.catch_warnings():
        warnings.filterwarnings(
            "error", message="(?i).*(unrecognized|unknown|unused|ignor).*(keyword|argument|parameter)"
        )
        try:
            fitted = (module.minimize_nested_blockmodel_dl if nested else module.minimize_blockmodel_dl)(g, **keywords)
        except Warning as warning:
            raise _signs_ignored(str(warning)) from None
    if not len(getattr(fitted.get_levels()[0] if nested else fitted, "rec", ())):
        raise _signs_ignored("its state has no edge covariate")
    return fitted


def _signs_ignored(why: str) -> RuntimeError:
    return RuntimeError(
        f"graph-tool {graph_tool.__version__.split()[0]} would fit blocks without the signs ({why}). "
        "Upgrade gt_signed, or use a graph-tool version that its manual lists."
    )
