"""The command blocks."""

from argparse import Namespace

import pandas as pd
from graph_tool import Graph, GraphView

from .._base.files import replacing
from .._base.text import write_csv
from .._blocks.find_blocks import find_blocks
from .._blocks.result import Blocks, own_chances
from .._graph.cautions import why_undirected
from .._graph.guard import checked, layout_of
from .._graph.maps import vertex_map, vertex_names, vertex_values
from .common import clean, read_file, say, vertex_column, what_was_loaded
from .outputs import check_output, save_figure, start_drawing

_FIGURES = (".png", ".pdf", ".svg")


def blocks(arguments: Namespace) -> None:
    check_output(arguments, "out", (".csv",))
    check_output(arguments, "graph_out", (".gt",))
    for name in ("plot", "plot_hierarchy"):
        if getattr(arguments, name):
            check_output(arguments, name, _FIGURES)
            start_drawing()
    g = _load(arguments)
    start = None if arguments.start is None else vertex_column(g, "--start", arguments.start)
    result = find_blocks(g, nested=arguments.nested, start=start, rng=arguments.seed, progress=arguments.progress)
    try:
        print(result, flush=True)
    finally:  # The files are wanted even if nobody reads the screen.
        if arguments.out:
            write_csv(_table(g, result), arguments.out)
        if arguments.graph_out:
            with replacing(arguments.graph_out) as file:
                _with_blocks(g, result).save(file, fmt="gt")
        if arguments.plot:
            save_figure(result.plot().figure, arguments.plot)
        if arguments.plot_hierarchy:
            save_figure(result.plot_hierarchy().figure, arguments.plot_hierarchy)


def _load(arguments: Namespace) -> Graph:
    """Read and clean the file. Keep its direction, unless it only lists undirected ties."""
    raw = read_file(arguments, arguments.file)
    g = clean(raw, arguments, directed=raw.is_directed())
    reason = why_undirected(g, checked(g, None, None)) if g.is_directed() and not arguments.directed else None
    if reason:
        g = clean(raw, arguments)
    on_direction = f" The arcs were taken as undirected ties, as {reason}. To keep their direction, pass --directed."
    say(what_was_loaded(raw, g) + (on_direction if reason else ""))
    return g


def _table(g: Graph, result: Blocks) -> pd.DataFrame:
    """Return a row for each vertex, with its block, its chance of being there, and any groups above that block."""
    edges = layout_of(g)
    table = pd.DataFrame({"name": vertex_names(g, edges)})
    if "side" in g.vp:
        table["side"] = vertex_values(g, edges, g.vp["side"])
    table["block"] = group = vertex_values(g, edges, result.partition)
    table["chance"] = own_chances(result)
    for level, groups in enumerate((result._hierarchy or [])[:-1], 1):
        table[f"level_{level}"] = group = groups[group]
    return table


def _with_blocks(g: Graph, result: Blocks) -> Graph:
    """Return the graph with the table's columns as maps. A map of the user's keeps its name, and ours gives way."""
    view = GraphView(g)
    edges = layout_of(g)
    for name, values in _table(g, result).drop(columns=["name", "side"], errors="ignore").items():
        free_name = str(name)
        while free_name in view.vp:
            free_name = f"found_{free_name}"
        if free_name != name:
            say(f"The graph has a vp.{name} already, so the file has ours as vp.{free_name}.")
        view.vp[free_name] = vertex_map(view, edges, values.to_numpy(), "double" if name == "chance" else "int32_t")
    return view
