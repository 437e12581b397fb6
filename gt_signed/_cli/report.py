"""The command report."""

from argparse import Namespace
from pathlib import Path

from .._core.options import warn
from .._generation.copying import edge_copying
from .._inference.run import check_run
from .._report.report import report as make_report
from .common import check_output, read_file, sampling, start_drawing, summed_sign


def report(arguments: Namespace) -> None:
    if arguments.demo == (arguments.file is not None):
        raise ValueError("Give either a FILE, or --demo for a built-in network.")
    check_run(arguments.samples, arguments.jobs, None)
    check_output(arguments, "out", (".html", ".htm"))
    if arguments.demo:
        g, title = edge_copying(3000, rng=0), "The edge-copying model"
        g.gp["read_as"] = g.new_gp("string", "This is the paper's edge-copying model, balanced by construction.")
    else:
        g, title = read_file(arguments, arguments.file), Path(arguments.file).name
    cleaning = {"conflicts": arguments.conflicts, "largest_component": not arguments.all_components}
    result = make_report(g, summed_sign(g, arguments), title=title, **cleaning, **sampling(arguments))
    try:
        print(result, flush=True)
    finally:  # The page is wanted even if nobody reads the screen.
        if arguments.out:
            try:
                start_drawing()
            except ImportError as error:
                warn(f"The page has no figures. {error}")
            result.save(arguments.out)
    print(f"\nThe page is {arguments.out}." if arguments.out else "\nFor figures and methods, add --out report.html.")
