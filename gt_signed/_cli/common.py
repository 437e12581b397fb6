"""What the commands share: reading and cleaning the network, and their arguments for sampling."""

from argparse import Namespace

from graph_tool import Graph, PropertyMap, VertexPropertyMap

from .._base.files import PathLike
from .._base.text import as_text
from .._graph.history import cleaning_report, reading_report
from .._graph.simplify import simplify, summed_map
from .._inference.run import Sampling
from .._io.errors import MissingKeptColumn
from .._io.read import read
from .._io.tables.table import key
from .._nulls.choose import Controlled, Null
from .._nulls.controls.carry import carrying
from .._nulls.controls.read import without_way
from .._nulls.exact import ExactSTP, warn_of_controls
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
    """Read a file, and keep the columns that other flags name. Those may be columns of --nodes instead."""
    options = {name: getattr(arguments, name) for name in READ_FLAGS}
    named = [also_keep, *(without_way(text)[0] for text in getattr(arguments, "controls", None) or ())]
    wanted = [name for name in dict.fromkeys(named) if name is not None and name not in (arguments.keep or ())]
    while wanted:
        try:
            return read(path, **{**options, "keep": [*(arguments.keep or ()), *wanted]})
        except MissingKeptColumn as error:
            wanted = [name for name in wanted if name != error.column] if error.column in wanted else []
    return read(path, **options)


def controls_named(arguments: Namespace, raw: Graph) -> list[str] | None:
    """Return what --control names, spelled as the graph's maps are."""
    if not getattr(arguments, "controls", None):
        return None
    maps = {key(name): name for kind, name in raw.properties if kind != "g"}
    maps.setdefault(key("shared_neighbours"), "shared_neighbours")
    names = []
    for text in arguments.controls:
        name, way = without_way(text)
        if name not in raw.vp and name not in raw.ep:
            name = maps.get(key(name), name)
        names.append(f"{name}:{way}" if way else name)
    return names


def refuse_controls(arguments: Namespace, null: str | None) -> None:
    if arguments.controls and null != "exact_stp":
        raise ValueError(f"--control needs the null exact_stp, and {null} takes no controls. Leave out one of them.")


def controlled(null: Null, g: Graph) -> ExactSTP:
    """Return an exact null of a cleaned graph, with what --control names."""
    model = Controlled(null)(g)
    warn_of_controls(model)
    return model


def read_with_groups(arguments: Namespace) -> tuple[Graph, PropertyMap]:
    """Read the file, and find the map that --by names. That may be a column of the edges or of the vertices."""
    raw = read_file(arguments, arguments.file, also_keep=arguments.by)
    wanted = key(f"column{arguments.by}" if isinstance(arguments.by, int) else arguments.by)
    for (kind, name), values in raw.properties.items():
        if kind != "g" and key(name) == wanted:
            return raw, values
    raise ValueError(f"--by {arguments.by} names no column of the file or of --nodes. Give one's name.")


def vertex_column(g: Graph, flag: str, column: str) -> VertexPropertyMap:
    """Return the vertex map that a flag names, in any letter case."""
    maps = {"id": g.vp.get("name"), **{key(name): values for name, values in g.vp.items()}}
    if "full_name" in g.vp:  # The reader gives this name to a column that is called "name".
        maps["name"] = g.vp["full_name"]
    found = g.vp[column] if column in g.vp and column != "name" else maps.get(key(column))
    if found is None:
        choices = ", ".join(sorted(name for name, values in maps.items() if values is not None)) or "none"
        raise ValueError(f"{flag} {column} names no column of --nodes and no vertex property. There are: {choices}.")
    return found


def clean(raw: Graph, arguments: Namespace, directed: bool = False, weights: bool = False) -> Graph:
    return simplify(
        carrying(raw, controls_named(arguments, raw)),
        summed_map(raw, None, arguments.conflicts),
        conflicts=arguments.conflicts,
        largest_component=not arguments.all_components,
        directed=directed,
        weights=weights,
    )
