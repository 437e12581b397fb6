"""The command reproduce."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

import pandas as pd
from graph_tool import Graph

from .. import datasets
from .._analyses.patterns.results import Comparison
from .._base.files import replacing
from .._base.options import one_of, warn, whole_number
from .._base.text import as_text, write_csv
from .._generation.copying import edge_copying
from .._generation.reference import balanced_reference
from .._graph.history import cleaning_report, reading_report
from .._graph.simplify import simplify
from .._inference.result import spreadsheet_of
from .._io.read import read
from .._paper.figures import degrees_figure, networks_table, overview_figure, patterns_figure
from .._paper.findings import REAL, balance_by_z, findings
from .._paper.runs import plan
from .common import sampling_of, say
from .outputs import save_figure, start_drawing

_TITLES = dict(zip([*datasets.names(), "sb", "ec"], [*REAL, "SB", "EC"], strict=True))
_GENERATORS: dict[str, Callable[..., Graph]] = {"sb": balanced_reference, "ec": edge_copying}
_GENERATED_VERTICES = 3000  # As in the paper.


def reproduce(arguments: Namespace) -> None:
    sampling_of(arguments)
    whole_number("--rewire-samples", arguments.rewire_samples, 2)
    for name in arguments.networks or [""]:
        one_of("--networks", name, _TITLES)
    start_drawing()
    graphs = _get_networks(arguments)
    out = Path(arguments.out).expanduser()
    (out / "checkpoints").mkdir(parents=True, exist_ok=True)
    _describe_networks(graphs, out)

    runs = {_TITLES[name]: _run_network(name, g, arguments, out) for name, g in graphs.items()}
    tables = {title: spreadsheet_of(results) for title, results in runs.items()}
    write_csv(pd.concat(tables, names=["network"]), out / "patterns.csv")
    save_figure(overview_figure(runs), out / "overview.png")
    with replacing(out / "findings.md") as file:
        file.write(findings(runs).encode())
    print(f"\nThe tables and figures are in {out}. findings.md sets them beside the paper's.")

    lacking = [_TITLES[name] for name in arguments.networks if name not in graphs]
    if lacking:
        raise ValueError(f"The results lack {', '.join(lacking)}. Get the files as said above, and run it again.")


def _get_networks(arguments: Namespace) -> dict[str, Graph]:
    """Return the networks that can be had. It is an error only if none can."""
    graphs = {}
    failures = []
    for name in arguments.networks:
        try:
            graphs[name] = _get_network(name, arguments)
        except (OSError, ValueError, ImportError) as error:
            failures.append(error)
            warn(f"Going on without {_TITLES[name]}: {error}", UserWarning)
    if not graphs:
        raise failures[0]
    return graphs


def _get_network(name: str, arguments: Namespace) -> Graph:
    if name in _GENERATORS:
        return _GENERATORS[name](_GENERATED_VERTICES, rng=arguments.seed)
    try:
        path = datasets.fetch(name, folder=arguments.data, download=arguments.data is None)
    except ValueError:  # There is a file, but its content is not the published one.
        own_file = None if arguments.data is None else datasets.local_file(name, arguments.data)
        if own_file is None:
            raise
        path = own_file
        warn(f"{path} is not the published file of {name}, so its results will not be the paper's.", UserWarning)
    raw = read(path)
    g = simplify(raw)
    say(f"{_TITLES[name]}: {reading_report(raw)} {cleaning_report(g)}")
    return g


def _describe_networks(graphs: dict[str, Graph], out: Path) -> None:
    """Write the paper's table of networks, and its figure of their degrees."""
    by_title = {_TITLES[name]: g for name, g in graphs.items()}
    table = networks_table(by_title)
    write_csv(table, out / "networks.csv")
    print(f"\n{as_text([table])}\n", flush=True)
    save_figure(degrees_figure(by_title), out / "degrees.png")


def _run_network(name: str, g: Graph, arguments: Namespace, out: Path) -> Comparison:
    """Do all the runs of one network, and write its results and figures."""
    title = _TITLES[name]
    results = {}
    for planned in plan(g, name, sampling_of(arguments), arguments.rewire_samples, arguments.engine):
        result = planned.run(out / "checkpoints", name)
        results[planned.label] = result
        kind = balance_by_z(result)
        print(f"{title:<15}{planned.label:<30}{len(result.samples):>6,} samples   {kind}", flush=True)
    comparison = Comparison(results)
    comparison.save(out / f"{name}.json")
    for file_name, shapes in ((name, ["triangle", "square"]), (f"{name}-dense", ["squareZ", "squareX"])):
        save_figure(patterns_figure(title, comparison, shapes), out / f"{file_name}.png")
    return comparison
