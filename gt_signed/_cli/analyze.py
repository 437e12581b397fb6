"""The commands analyze, compare and demo."""

from argparse import Namespace
from typing import Any

from graph_tool import Graph

from .._generation.copying import edge_copying
from .._inference import significance as inference
from .._inference.run import check_run
from .._nulls.choose import REWIRING, WEIGHTED, check_null
from .common import check_figure, check_output, deliver, load, sampling


def analyze(arguments: Namespace) -> None:
    _check(arguments, [arguments.null])
    _analyze(load(arguments, weights=arguments.null in WEIGHTED), arguments)


def demo(arguments: Namespace) -> None:
    _check(arguments, [arguments.null])
    print("The built-in network is the paper's edge-copying model, which is balanced by construction.\n", flush=True)
    _analyze(edge_copying(3000, rng=0), arguments)


def compare(arguments: Namespace) -> None:
    names = arguments.nulls or inference.PAPER_NULLS
    _check(arguments, names)
    g = load(arguments, weights=any(name in WEIGHTED for name in names))
    _deliver(
        inference.compare(g, nulls=[_null(g, name, arguments) for name in names], **_options(arguments)), arguments
    )


def _analyze(g: Graph, arguments: Namespace) -> None:
    _deliver(inference.significance(g, null=_null(g, arguments.null, arguments), **_options(arguments)), arguments)


def _check(arguments: Namespace, nulls: Any) -> None:
    check_run(arguments.samples, arguments.jobs, None)
    for null in nulls:
        check_null(null)
    for name in _rewiring(arguments):
        if not any(null in REWIRING for null in nulls):
            raise ValueError(
                f"--{name.replace('_', '-')} applies to the nulls rewire and signed_rewire only. Leave it out."
            )
    check_output(arguments, "out", (".csv", ".json"))
    check_figure(arguments)


def _null(g: Graph, name: str, arguments: Namespace) -> Any:
    return REWIRING[name](g, **_rewiring(arguments)) if name in REWIRING else name


def _rewiring(arguments: Namespace) -> dict[str, Any]:
    given = {"oriented": arguments.oriented or None, "n_iter": arguments.n_iter}
    return {name: value for name, value in given.items() if value is not None}


def _options(arguments: Namespace) -> dict[str, Any]:
    counts = {"max_size": 3 if arguments.triangles else 4, "induced": not arguments.motifs}
    return {**counts, "checkpoint": arguments.checkpoint, **sampling(arguments)}


def _deliver(result: Any, arguments: Namespace) -> None:
    patterns = "all" if arguments.all_patterns else None
    deliver(result.report(all_patterns=arguments.all_patterns), result, arguments, patterns=patterns)
