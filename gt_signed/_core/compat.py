"""Where versions of graph-tool differ. Each difference is found by its feature, not by a version number."""

import math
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
