"""What the commands share: reading and cleaning the network, and their arguments for sampling."""

from argparse import Namespace

from graph_tool import Graph, PropertyMap

from .._base.files import PathLike
from .._base.text import as_text
from .._graph.history import cleaning_report, reading_report
from .._graph.simplify import simplify, summed_map
from .._inference.run import Sampling
from .._io.errors import MissingKeptColumn
from .._io.read import read
from .._io.tables.table import key
from .arguments import READ_FLAGS


def say(text: str) -> None:
    print(as_text([text]), end="\n\n", flush=True)


def sampling_of(arguments: Namespace) -> Sampling:
    checkpoint = getattr(arguments, "checkpoint", None)
    return Sampling(arguments.samples, arguments.seed, arguments.jobs, None, checkpoint, arguments.progress)


def load(arguments: Namespace, directed: bool | None = False, weights: bool = False) -> Graph:
    """Read and clean the file, and say what that did. With `directed` None, direction is as the file has it."""
    raw = read_file(arguments, arguments.file)
    g = clean(raw, arguments, raw.is_directed() if directed is None else directed, weights)
    say(what_was_loaded(raw, g))
    return g


def what_was_loaded(raw: Graph, cleaned: Graph) -> str:
    return f"{reading_report(raw)} {cleaning_report(cleaned)}"


def read_file(arguments: Namespace, path: PathLike, also_keep: str | int | None = None) -> Graph:
    options = {name: getattr(arguments, name) for name in READ_FLAGS}
    if also_keep is not None:
        options["keep"] = [*(arguments.keep or ()), also_keep]
    return read(path, **options)


def read_with_groups(arguments: Namespace) -> tuple[Graph, PropertyMap]:
    """Read the file, and find the map that --by names. That may be a column of the edges or of the vertices."""
    try:
        raw = read_file(arguments, arguments.file, also_keep=arguments.by)
    except MissingKeptColumn:
        raw = read_file(arguments, arguments.file)
    wanted = key(f"column{arguments.by}" if isinstance(arguments.by, int) else arguments.by)
    for (kind, name), values in raw.properties.items():
        if kind != "g" and key(name) == wanted:
            return raw, values
    raise ValueError(f"--by {arguments.by} names no column of the file or of --nodes. Give one's name.")


def clean(raw: Graph, arguments: Namespace, directed: bool = False, weights: bool = False) -> Graph:
    return simplify(
        raw,
        summed_map(raw, None, arguments.conflicts),
        conflicts=arguments.conflicts,
        largest_component=not arguments.all_components,
        directed=directed,
        weights=weights,
    )
