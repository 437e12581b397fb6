"""What the commands share: loading the network, and checking and writing their outputs."""

from argparse import Namespace
from collections.abc import Collection
from pathlib import Path
from typing import Any

from graph_tool import Graph

from .._core.files import PathLike, check_writable
from .._core.history import cleaning_report, reading_report
from .._core.simplify import simplify
from .._core.text import as_text, write_csv
from .._draw.style import pyplot
from .._inference.results import with_notes
from .._io.read import read
from .arguments import READ_FLAGS


def load(arguments: Namespace, directed: "bool | None" = False, weights: bool = False) -> Graph:
    """Read and clean the file, and say what that did. With `directed` None, direction is as the file has it."""
    raw = read_file(arguments, arguments.file)
    g = clean(raw, arguments, raw.is_directed() if directed is None else directed, weights)
    say(f"{reading_report(raw)} {cleaning_report(g)}")
    return g


def read_file(arguments: Namespace, path: PathLike, **more: Any) -> Graph:
    return read(path, **{name: getattr(arguments, name) for name in READ_FLAGS} | more)


def clean(raw: Graph, arguments: Namespace, directed: bool = False, weights: bool = False) -> Graph:
    cleaning = {"conflicts": arguments.conflicts, "largest_component": not arguments.all_components}
    return simplify(raw, summed_sign(raw, arguments), directed=directed, weights=weights, **cleaning)


def summed_sign(raw: Graph, arguments: Namespace) -> "str | None":
    """Return the map whose values --conflicts sum adds up: the weights, if they carry the signs."""
    summed = arguments.conflicts == "sum" and "weight" in raw.ep and (raw.ep.weight.fa * raw.ep.sign.fa > 0).all()
    return "weight" if summed else None


def say(text: str) -> None:
    print(as_text([text]), end="\n\n", flush=True)


def deliver(text: str, result: Any, arguments: Namespace, **drawing: Any) -> None:
    try:
        print(text, flush=True)
    finally:  # The files are wanted even if nobody reads the report.
        if arguments.out and arguments.out.lower().endswith(".csv"):
            write_csv(with_notes(result), arguments.out)
        elif arguments.out:
            result.save(arguments.out)
        if arguments.plot:
            save_figure(result.plot(**drawing).figure, arguments.plot)


def check_figure(arguments: Namespace) -> None:
    check_output(arguments, "plot", (".png", ".pdf", ".svg"))
    if arguments.plot:
        start_drawing()


def check_output(arguments: Namespace, name: str, suffixes: Collection[str]) -> None:
    """Refuse an output that couldn't be written, before the work and not after it."""
    if getattr(arguments, name) is None:
        return
    path, flag = Path(getattr(arguments, name)).expanduser(), f"--{name.replace('_', '-')}"
    if path.suffix.lower() not in suffixes:
        raise ValueError(f"{flag} takes a file name that ends in {' or '.join(suffixes)}, not {path.name!r}.")
    inputs = [getattr(arguments, name, None) for name in ("file", "nodes", "negative_file", "pairs")] + getattr(
        arguments, "files", []
    )
    if path.resolve() in (Path(given).expanduser().resolve() for given in inputs if given):
        raise ValueError(f"{flag} would overwrite the input file. Choose another name.")
    check_writable(path)


def start_drawing() -> Any:
    """Return pyplot, set to need no screen."""
    plt = pyplot()
    plt.switch_backend("agg")
    return plt


def save_figure(figure: Any, path: PathLike) -> None:
    figure.savefig(Path(path).expanduser(), dpi=130)
    pyplot().close(figure)


def sampling(arguments: Namespace) -> dict[str, Any]:
    return {
        "n_samples": arguments.samples,
        "rng": arguments.seed,
        "n_jobs": arguments.jobs,
        "progress": arguments.progress,
    }
