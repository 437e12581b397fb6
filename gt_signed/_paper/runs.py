"""The runs that reproduce Hao and Kovács (2024) on one network."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._analyses.patterns.results import Significance
from .._analyses.patterns.significance import PAPER_NULLS, census_test
from .._graph.guard import checked
from .._graph.maps import vertex_names, with_edges
from .._graphlets.family import Graphlets
from .._inference.run import Sampling
from .._nulls.choose import REWIRING, Null
from .findings import AS_IN_FILE, EXACT, MOTIFS, SMALLER_ID_FIRST

_LARGE = ("slashdot", "epinions")  # Rewiring these is slow, so it gets fewer samples.


class PlannedRun(NamedTuple):
    label: str
    graph: Graph
    null: Null
    sampling: Sampling
    induced: bool = True
    file_suffix: str = ""  # For the checkpoint, where the same label can stand for other samples.

    def run(self, folder: Path, network: str) -> Significance:
        checkpoint = folder / f"{network}-{self.label}{self.file_suffix}.npz"
        family = Graphlets(max_size=4, induced=self.induced)
        return census_test(self.graph, None, self.null, family, replace(self.sampling, checkpoint=checkpoint))


def plan(g: Graph, network: str, sampling: Sampling, rewire_samples: int, engine: str) -> list[PlannedRun]:
    """Return the runs under the paper's four nulls, and then those that single findings need."""
    rewiring = replace(sampling, n_samples=rewire_samples) if network in _LARGE else sampling
    engine_suffix = "-compiled" if engine == "compiled" else ""
    runs = []
    for null in PAPER_NULLS:
        if null in REWIRING:
            runs.append(PlannedRun(null, g, REWIRING[null](g, engine=engine), rewiring, file_suffix=engine_suffix))
        else:
            runs.append(PlannedRun(null, g, null, sampling))
    runs.append(PlannedRun(EXACT, g, EXACT, sampling))
    runs.append(PlannedRun(MOTIFS, g, "stp", sampling, induced=False))
    if network == "slashdot":
        for ending, graph in ((AS_IN_FILE, g), (SMALLER_ID_FIRST, _smaller_id_first(g))):
            for null, model in REWIRING.items():
                runs.append(PlannedRun(null + ending, graph, model(graph, oriented=True), rewiring))
    return runs


def _smaller_id_first(g: Graph) -> Graph:
    edges = checked(g, None)
    ids = pd.to_numeric(vertex_names(g, edges), errors="coerce")
    turn = ids[edges.u] > ids[edges.v]
    return with_edges(g, replace(edges, u=np.where(turn, edges.v, edges.u), v=np.where(turn, edges.u, edges.v)))
