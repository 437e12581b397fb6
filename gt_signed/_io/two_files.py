"""Positive ties from one file and negative ones from another."""

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._core.guard import layout_of
from .._core.maps import edge_values, is_plain
from .assemble import assemble_mixed
from .names import point_out_lookalikes
from .options import Options
from .tables.grid import cell_texts
from .tables.signs import Signs


def combined(positive: Graph, negative: Graph, options: Options) -> Graph:
    """Return one graph with the edges of both, whose vertices are matched by name, and by side if they have one."""
    graphs, frames = (positive, negative), []
    for g in graphs:
        frames.append(
            pd.DataFrame({"name": list(g.vp["name"]), "side": np.array(g.vp["side"].a) if "side" in g.vp else 0})
        )
        if frames[-1].duplicated().any():
            raise ValueError(
                "Vertices are matched between the two files by name, and one file repeats a name. Make them differ."
            )
    everyone = pd.MultiIndex.from_frame(pd.concat(frames).drop_duplicates())
    if len(everyone) == sum(map(len, frames)) and all(map(len, frames)):
        raise ValueError("The two files have no vertex name in common. Name the vertices alike in both.")
    point_out_lookalikes(names := everyone.get_level_values("name").to_numpy(object))
    number = [everyone.get_indexer(pd.MultiIndex.from_frame(frame)) for frame in frames]
    edges = [layout_of(g) for g in graphs]
    u, v = (np.concatenate([new[getattr(e, end)] for new, e in zip(number, edges, strict=True)]) for end in "uv")
    shared = [name for name, values in positive.ep.items() if name in negative.ep and is_plain(values)]
    maps = {
        name: np.concatenate([edge_values(g, e, g.ep[name]) for g, e in zip(graphs, edges, strict=True)])
        for name in shared
    }
    maps = {name: cell_texts(values) if values.dtype == object else values for name, values in maps.items()}
    skipped = {kind: sum(history_of(g).skipped.get(kind, 0) for g in graphs) for kind in ("zero", "empty", "unknown")}
    signs = Signs(maps.pop("sign"), maps.pop("weight", None), skipped, maps)
    g = assemble_mixed(
        names, u, v, signs, np.repeat([not e.directed for e in edges], [e.m for e in edges]), options.directed
    )
    if "side" in positive.vp:
        g.vp["side"] = g.new_vp("int32_t", vals=everyone.get_level_values("side").to_numpy())
    return g
