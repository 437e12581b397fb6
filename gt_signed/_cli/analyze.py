"""The commands analyze, compare and demo."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from graph_tool import Graph

from .._core.history import reading_report
from .._core.split import split
from .._core.text import counted
from .._generation.copying import edge_copying
from .._inference import significance as inference
from .._inference.networks import compare_networks
from .._inference.run import check_run
from .._io.tables.table import key
from .._nulls.choose import MODELS, REWIRING, WEIGHTED, check_null
from .common import check_figure, check_output, clean, deliver, load, read_file, sampling, say


def analyze(arguments: Namespace) -> None:
    several = arguments.files or arguments.by is not None
    arguments.null = arguments.null or ("exact_stp" if several or arguments.blocks else "stp")
    _check(arguments, [arguments.null])
    if arguments.blocks and arguments.null not in ("stp", "exact_stp"):
        raise ValueError("--blocks applies to the nulls exact_stp and stp only. Leave out one of them.")
    if not several:
        return _analyze(load(arguments, weights=arguments.null in WEIGHTED), arguments)
    graphs = {name: _attempt(_cleaned, raw, arguments) for name, raw in _networks(arguments).items()}
    result = compare_networks(graphs, null=lambda g: _null(g, arguments.null, arguments), **_options(arguments))
    return deliver(str(result), result, arguments, patterns="all" if arguments.all_patterns else None)


def _attempt(step: Callable[..., Graph], *given: Any) -> Any:
    """One network that can't be read or cleaned must not stop the rest."""
    try:
        return step(*given)
    except (ValueError, OSError) as error:
        return error


def _cleaned(raw: Any, arguments: Namespace) -> Any:
    return raw if isinstance(raw, Exception) else clean(raw, arguments, weights=arguments.null in WEIGHTED)


def _networks(arguments: Namespace) -> dict[Any, Any]:
    paths = list(dict.fromkeys([arguments.file, *arguments.files]))
    if arguments.by is None:
        names = [Path(path).name for path in paths]
        found = {
            name: _attempt(read_file, arguments, path)
            for name, path in zip(names if len(set(names)) == len(paths) else paths, paths, strict=True)
        }
        said: dict[str, list[str]] = {}
        for name, raw in found.items():
            if isinstance(raw, Graph):
                said.setdefault(raw.gp["read_as"], []).append(
                    f"{name} ({raw.num_edges():,} edges, {(raw.ep.sign.a < 0).sum():,} negative)"
                )
        for reading, files in said.items():
            say(f"{', '.join(files)}: {reading}")
        return found
    if len(paths) > 1:
        raise ValueError("--by splits one file. Give one, or leave --by out.")
    try:
        raw = read_file(arguments, paths[0], keep=[*(arguments.keep or ()), arguments.by])
    except ValueError as error:
        if "keep=" not in str(error):
            raise
        raw = read_file(arguments, paths[0])  # It may be a column of the vertices.
    wanted = key(f"column{arguments.by}" if isinstance(arguments.by, int) else arguments.by)
    maps = [values for (kind, name), values in raw.properties.items() if kind != "g" and key(name) == wanted]
    if not maps:
        raise ValueError(f"--by {arguments.by} names no column of the file or of --nodes. Give one's name.")
    views = split(raw, maps[0])
    lost = raw.num_edges() - sum(view.num_edges() for view in views.values())
    left_out = f", which leaves out {counted(lost, 'edge')} between groups or without a value" * bool(lost)
    say(f"{reading_report(raw)} Split into {counted(len(views), 'network')} by {arguments.by}{left_out}.")
    return views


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
    if blocks := getattr(arguments, "blocks", None):
        if blocks not in g.vp:
            raise ValueError(
                f"--blocks {blocks} names no column of the vertices, which have {', '.join(g.vp.keys())}. Give a "
                "table of them with --nodes."
            )
        if unlabelled := sum(label == "" for label in g.vp[blocks]):
            raise ValueError(
                f"{counted(unlabelled, 'vertex has', 'vertices have')} no {blocks}. Give every vertex one in --nodes."
            )
        return MODELS[name](g, blocks=blocks)
    return REWIRING[name](g, **_rewiring(arguments)) if name in REWIRING else name


def _rewiring(arguments: Namespace) -> dict[str, Any]:
    given = {"oriented": arguments.oriented or None, "n_iter": arguments.n_iter, "engine": arguments.engine}
    return {name: value for name, value in given.items() if value is not None}


def _options(arguments: Namespace) -> dict[str, Any]:
    counts = {"max_size": 3 if arguments.triangles else 4, "induced": not arguments.motifs}
    return {**counts, "checkpoint": arguments.checkpoint, **sampling(arguments)}


def _deliver(result: Any, arguments: Namespace) -> None:
    patterns = "all" if arguments.all_patterns else None
    deliver(result.report(all_patterns=arguments.all_patterns), result, arguments, patterns=patterns)
