"""The command reproduce."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from graph_tool import Graph

from .. import datasets
from .._core.describe import summary
from .._core.guard import checked
from .._core.history import cleaning_report, reading_report
from .._core.maps import vertex_names, with_edges
from .._core.options import one_of, warn, whole_number
from .._core.simplify import simplify
from .._core.text import as_text, write_csv
from .._draw.degrees import plot_degrees
from .._draw.overview import plot_overview
from .._generation.copying import edge_copying
from .._generation.reference import balanced_reference
from .._inference.results import Comparison, Significance, with_notes
from .._inference.run import check_run
from .._inference.significance import PAPER_NULLS, significance
from .._io.read import read
from .._nulls.choose import REWIRING, sampler_of
from .common import sampling, save_figure, say, start_drawing
from .findings import EXACT, MOTIFS, ORIENTATIONS, REAL, findings

_TITLES = dict(zip([*datasets.names(), "sb", "ec"], [*REAL, "SB", "EC"], strict=True))
_LARGE = ("slashdot", "epinions")


def reproduce(arguments: Namespace) -> None:
    check_run(arguments.samples, arguments.jobs, None)
    whole_number("--rewire-samples", arguments.rewire_samples, 2)
    for name in arguments.networks or [""]:
        one_of("--networks", name, _TITLES)
    plt, out = start_drawing(), Path(arguments.out).expanduser()
    graphs, failures = {}, {}
    for name in arguments.networks:
        try:
            graphs[name] = _network(name, arguments)
        except (OSError, ValueError, ImportError) as error:
            failures[name] = error
            warn(f"Going on without {_TITLES[name]}: {error}", UserWarning)
    if not graphs:
        raise next(iter(failures.values()))
    (out / "checkpoints").mkdir(parents=True, exist_ok=True)

    table = (
        pd.DataFrame({_TITLES[name]: summary(g) for name, g in graphs.items()}).T.infer_objects().rename_axis("network")
    )
    write_csv(table, out / "networks.csv")
    print(f"\n{as_text([table])}\n", flush=True)
    columns = min(len(graphs), 3)
    figure = plt.figure(figsize=(3.6 * columns, 3.4 * -(-len(graphs) // columns)), layout="constrained")
    for position, (name, g) in enumerate(graphs.items(), 1):
        plot_degrees(g, ax=figure.add_subplot(-(-len(graphs) // columns), columns, position)).set_title(_TITLES[name])
    save_figure(figure, out / "degrees.png")

    runs, comparisons = {}, {}
    for name, g in graphs.items():
        title = _TITLES[name]
        runs[title] = {label: _run(name, label, options, out) for label, options in _plan(g, name, arguments).items()}
        comparisons[title] = Comparison({null: runs[title][null] for null in PAPER_NULLS})
        Comparison(runs[title]).save(out / f"{name}.json")
        for suffix, shapes in (("", ["triangle", "square"]), ("-dense", ["squareZ", "squareX"])):
            ax = comparisons[title].plot(patterns=shapes)
            ax.figure.suptitle(title)
            save_figure(ax.figure, out / f"{name}{suffix}.png")
    everything = {title: with_notes(Comparison(results)) for title, results in runs.items()}
    write_csv(pd.concat(everything, names=["network"]), out / "patterns.csv")
    save_figure(plot_overview(comparisons).figure, out / "overview.png")
    (out / "findings.md").write_text(findings(runs), encoding="utf-8")
    print(f"\nThe tables and figures are in {out}. findings.md sets them beside the paper's.")
    if failures:
        raise ValueError(
            f"The results lack {', '.join(_TITLES[name] for name in failures)}. Get the files as said above, and run "
            "it again."
        )


def _network(name: str, arguments: Namespace) -> Graph:
    if name in ("sb", "ec"):
        return (balanced_reference if name == "sb" else edge_copying)(3000, rng=arguments.seed)
    try:
        path: Any = datasets.fetch(name, folder=arguments.data, download=arguments.data is None)
    except ValueError:
        if arguments.data is None:
            raise
        path = datasets._present(name, Path(arguments.data).expanduser())
        warn(f"{path} is not the published file of {name}, so its results will not be the paper's.", UserWarning)
    g = simplify(raw := read(path))
    say(f"{_TITLES[name]}: {reading_report(raw)} {cleaning_report(g)}")
    return g


def _plan(g: Graph, name: str, arguments: Namespace) -> dict[str, dict[str, Any]]:
    """Return the arguments of each of a network's runs: the four nulls, and those that single findings need."""
    usual = sampling(arguments) | {"g": g}
    rewiring = usual | ({"n_samples": arguments.rewire_samples} if name in _LARGE else {})
    plan: dict[str, Any] = {null: usual | {"null": null} for null in PAPER_NULLS}
    plan |= {null: rewiring | {"null": model(g, engine=arguments.engine)} for null, model in REWIRING.items()}
    plan[EXACT] = usual | {"null": EXACT}
    plan[MOTIFS] = usual | {"null": "stp", "induced": False}
    if name == "slashdot":
        for suffix, graph in zip(ORIENTATIONS, (g, _smaller_id_first(g)), strict=True):
            for null, model in REWIRING.items():
                plan[null + suffix] = rewiring | {"g": graph, "null": model(graph, oriented=True)}
    return plan


def _smaller_id_first(g: Graph) -> Graph:
    edges = checked(g, None)
    ids = pd.to_numeric(vertex_names(g, edges), errors="coerce")
    turn = ids[edges.u] > ids[edges.v]
    return with_edges(g, replace(edges, u=np.where(turn, edges.v, edges.u), v=np.where(turn, edges.u, edges.v)))


def _run(name: str, label: str, options: dict[str, Any], out: Path) -> Significance:
    engine = getattr(sampler_of(options["null"]), "options", {}).get("engine")  # Each has its own samples.
    result = significance(
        checkpoint=out / "checkpoints" / f"{name}-{label}{f'-{engine}' if engine else ''}.npz", **options
    )
    print(f"{_TITLES[name]:<15}{label:<30}{len(result.samples):>6,} samples   {result.verdict}", flush=True)
    return result
