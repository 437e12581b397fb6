"""Positive ties from one file and negative ones from another."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.options import warn
from .._base.spelling import argument
from .._graph.edges import Edges
from .._graph.guard import layout_of
from .._graph.history import history_of, record_correlations
from .._graph.maps import edge_values, is_plain
from .._graph.times import EXACT_LIMIT, are_dates, edge_times, has_times, read_from_dates
from .._numerics.arrays import Array
from .assemble import assemble_mixed, plain_map
from .names import point_out_lookalikes
from .options import Options
from .reading import say
from .tables.grid import Column, cell_texts
from .tables.labels import typed
from .tables.signs import Signs
from .tables.ties import AS_WRITTEN
from .tables.time_cells import Times


class _File(NamedTuple):
    """What was read from one of the two files."""

    graph: Graph
    edges: Edges
    vertices: pd.DataFrame  # The name and the side of each vertex.


def combined(positive: Graph, negative: Graph, options: Options) -> Graph:
    """Return one graph with the edges of both, whose vertices are matched by name, and by side if they have one."""
    files = [_File(g, layout_of(g), _vertex_frame(g)) for g in (positive, negative)]
    vertices = _all_vertices(files)
    names = vertices.get_level_values("name").to_numpy(object)
    point_out_lookalikes(names)

    sources = []
    targets = []
    undirected = []
    for file in files:
        new_number = vertices.get_indexer(pd.MultiIndex.from_frame(file.vertices))
        sources.append(new_number[file.edges.u])
        targets.append(new_number[file.edges.v])
        undirected.append(np.full(file.edges.m, not file.edges.directed))
    u = np.concatenate(sources)
    v = np.concatenate(targets)

    maps = _shared_edge_maps(*files)
    sign = maps.pop("sign")
    weight = maps.pop("weight", None)
    keeps_time = AS_WRITTEN + "time" in positive.ep and not options.names_time
    times = None if keeps_time or options.time is False else _joined_times(files, options)
    if times is None and not keeps_time and has_times(positive) and has_times(negative):
        maps.pop("time", None)  # The numbers of the two files don't belong on one scale.
    signs = Signs(sign, weight, _skipped_rows(files), kept=maps, times=times)
    g = assemble_mixed(names, u, v, signs, np.concatenate(undirected), options.directed)
    # Each file's columns were seen only while it was read.
    if any(history_of(file.graph).correlations for file in files):
        record_correlations(g)
    if all("full_name" in file.graph.vp for file in files):
        full_names = np.empty(len(names), object)
        for file in reversed(files):  # Where the files differ, the first one counts.
            full_names[vertices.get_indexer(pd.MultiIndex.from_frame(file.vertices))] = list(file.graph.vp["full_name"])
        g.vp["full_name"] = plain_map(g, "v", cell_texts(full_names))
    if "side" in positive.vp:
        g.vp["side"] = g.new_vp("int32_t", vals=vertices.get_level_values("side").to_numpy())
    return g


def _vertex_frame(g: Graph) -> pd.DataFrame:
    side = np.array(g.vp["side"].a) if "side" in g.vp else 0
    frame = pd.DataFrame({"name": list(g.vp["name"]), "side": side})
    if frame.duplicated().any():
        raise ValueError(
            "Vertices are matched between the two files by name, and one file repeats a name. Make them differ."
        )
    return frame


def _all_vertices(files: list[_File]) -> pd.MultiIndex:
    """Return the name and the side of each vertex that is in either file."""
    listed = pd.concat([file.vertices for file in files])
    distinct = listed.drop_duplicates()
    both_have_vertices = all(len(file.vertices) > 0 for file in files)
    if both_have_vertices and len(distinct) == len(listed):
        raise ValueError("The two files have no vertex name in common. Name the vertices alike in both.")
    return pd.MultiIndex.from_frame(distinct)


def _shared_edge_maps(first: _File, second: _File) -> dict[str, Array]:
    """Return the values of the edge maps that both files have, with those of the first file first."""
    maps = {}
    for name, edge_map in first.graph.ep.items():
        if name in second.graph.ep and is_plain(edge_map):
            parts = [edge_values(file.graph, file.edges, file.graph.ep[name]) for file in (first, second)]
            maps[name] = _joined(parts)

    # Whether a kept column holds numbers is decided anew, from the texts of both files together.
    for text_name in [name for name in maps if name.startswith(AS_WRITTEN)]:
        texts = maps.pop(text_name)
        name = text_name.removeprefix(AS_WRITTEN)
        maps[name] = typed(Column.of(texts), name)
    return maps


def _joined_times(files: list[_File], options: Options) -> Times | None:
    """Return the times of both files, or None if they don't both have times of one kind."""
    with_edges = [file for file in files if file.edges.m]
    timed = [file for file in with_edges if has_times(file.graph)]
    if not timed:
        return None
    parts = [edge_times(file.graph, file.edges, "time") for file in timed]
    kinds = {are_dates(file.graph, part[~np.isnan(part)]) for file, part in zip(timed, parts, strict=True)}
    from_dates = any(read_from_dates(file.graph) for file in timed)
    if len(timed) < len(with_edges):
        problem = "Only one of the two files has times that can be read."
    elif from_dates and len(kinds) > 1:
        problem = "One of the two files has dates for its times, and the other has plain numbers."
    else:
        return Times(np.concatenate(parts), from_dates)

    message = f"{problem} Write the times alike in both, or pass {argument('time', False)}."
    if options.names_time:
        raise ValueError(message)
    say("The times were left out, since the two files don't agree on them.")
    warn(f"Read the ties without times. {message}", UserWarning)
    return None


def _joined(parts: list[Array]) -> Array:
    """Join arrays as numbers if that changes no value, and otherwise as text."""
    values = np.concatenate(parts)
    if values.dtype == object:
        return cell_texts(values)
    if values.dtype.kind == "f":
        whole_parts = [part for part in parts if part.dtype.kind == "i"]
        if any((np.abs(part) > EXACT_LIMIT).any() for part in whole_parts):
            return np.concatenate([cell_texts(part.tolist()) for part in parts])
    return values


def _skipped_rows(files: list[_File]) -> dict[str, int]:
    total = {"zero": 0, "empty": 0, "unknown": 0}
    for file in files:
        for kind, count in history_of(file.graph).skipped.items():
            total[kind] += count
    return total
