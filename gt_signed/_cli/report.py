"""The command report."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path

from .._base.options import warn, whole_number
from .._draw.page import Page, is_page_name
from .._generation.copying import edge_copying
from .._graph.history import record_reading
from .._graph.threads import worker_count
from .._report.budget import USUAL_BUDGET, checked_seconds
from .._report.first_run import compile_on_two_cores
from .._report.report import Report
from .._report.report import report as make_report
from .common import controls_named, read_file, read_with_groups, vertex_column
from .correlations import correlation_report, refuse_flags_of_correlations
from .outputs import check_output, start_drawing


def report(arguments: Namespace) -> None:
    _check(arguments)
    result: Report | Page
    if _is_of_correlations(arguments):
        result = correlation_report(arguments)
    else:
        refuse_flags_of_correlations(arguments)
        result = _network_report(arguments)
    try:
        print(result, flush=True)
    finally:  # The page is wanted even if nobody reads the screen.
        if arguments.out:
            _save(result, arguments.out)
        if arguments.export:
            _export(result, arguments.export)
    if arguments.out:
        print(f"\nThe {'page' if is_page_name(arguments.out) else 'table'} is {arguments.out}.")
    elif not arguments.export:
        print("\nFor figures and methods, add --out report.html.")
    if arguments.export:
        print(f"\nThe tables, figures and methods are in {arguments.export}.")


def _is_of_correlations(arguments: Namespace) -> bool:
    return bool(arguments.observations) or arguments.n_observations is not None


def _network_report(arguments: Namespace) -> Report:
    groups = None
    if arguments.demo:
        title = "The edge-copying model"
        compile_on_two_cores(arguments.jobs, with_generator=True)
        g = edge_copying(3000, rng=0)
        record_reading(g, "This is the paper's edge-copying model, balanced by construction.")
    elif arguments.by is None:
        title = Path(arguments.file).name
        g = read_file(arguments, arguments.file)
    else:
        title = f"{Path(arguments.file).name}, by {arguments.by}"
        g, groups = read_with_groups(arguments)

    return make_report(
        g,
        title=title,
        controls=False if arguments.no_controls else controls_named(arguments, g),
        by=groups,
        waves=arguments.waves,
        label=None if arguments.label is None else vertex_column(g, "--label", arguments.label),
        find_blocks=arguments.find_blocks,
        circuits=arguments.circuits,
        conflicts=arguments.conflicts,
        largest_component=arguments.largest_component,
        n_samples=arguments.samples,
        budget=USUAL_BUDGET if arguments.budget is None else arguments.budget,
        rng=arguments.seed,
        n_jobs=arguments.jobs,
        checkpoint=arguments.checkpoint,
        progress=arguments.progress,
    )


def _check(arguments: Namespace) -> None:
    """Refuse wrong arguments before a large file is read."""
    if arguments.demo == (arguments.file is not None):
        raise ValueError("Give either a FILE, or --demo for a built-in network.")
    if arguments.demo and arguments.by is not None:
        raise ValueError("--by splits a FILE, and the built-in network is only one. Leave it out.")
    if arguments.all_components and arguments.largest_component:
        raise ValueError("--all-components and --largest-component contradict each other. Leave out one of them.")
    if arguments.controls and arguments.no_controls:
        raise ValueError("--control and --no-controls contradict each other. Leave out one of them.")
    if (arguments.controls or arguments.find_blocks) and _is_of_correlations(arguments):
        raise ValueError("The test of correlations takes neither --control nor --find-blocks. Leave that out.")
    if arguments.checkpoint and _is_of_correlations(arguments):
        raise ValueError("The report on correlations takes no --checkpoint. Use correlation_test(checkpoint=).")
    if arguments.budget is not None and _is_of_correlations(arguments):
        raise ValueError("The report on correlations has only one test, and takes no --budget. Use --samples.")
    if arguments.budget is not None:
        checked_seconds(arguments.budget)
    if arguments.circuits and _is_of_correlations(arguments):
        raise ValueError("Correlations have no direction, and so no circuits. Leave out --circuits.")
    if arguments.samples is not None:
        whole_number("n_samples", arguments.samples, 2)
    worker_count(arguments.jobs)
    if arguments.export and Path(arguments.export).expanduser().is_file():
        raise ValueError(f"--export takes a folder, and {arguments.export} is a file. Choose another name.")
    tables = () if _is_of_correlations(arguments) else (".csv",)
    check_output(arguments, "out", (".html", ".htm", *tables))


def _save(result: Report | Page, path: str) -> None:
    try:
        if is_page_name(path):
            start_drawing()
    except Exception as error:  # Whatever is wrong with matplotlib, the page can do without it.
        warn(f"The page has no figures. {error}")
    result.save(path)


def _export(result: Report | Page, folder: str) -> None:
    with suppress(Exception):  # Each figure that can't be drawn then gets its own warning.
        start_drawing()
    result.export(folder)
