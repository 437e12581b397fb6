"""The ties that fit the rest of a balanced network least."""

from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from ..._base.sections import Section
from ..._base.text import Parts
from ..._camps.camps import frustrated
from ..._camps.find_camps import in_divided_component
from ..._graph.guard import checked, layout_of
from ..._graph.maps import vertex_names, vertex_values
from ..._measures.local import local_balance
from ..study import NetworkChapter
from .balance import BalanceChapter
from .camps import CampsChapter, named_camps
from .patterns import PatternsChapter

_LISTED = 10
_ON_SCREEN = 3
_LEAST_GAIN = 2  # A single unbalanced triangle blames its three ties alike.

_NO_PROOF = "This ranks the ties, and does not show that any of them is wrong."


@dataclass(frozen=True)
class Suspects:
    table: pd.DataFrame
    rule: str  # Completes "ties that ...".


class SuspectsChapter(NetworkChapter):
    name = "The search for suspicious ties"
    needs = (BalanceChapter, PatternsChapter, CampsChapter)
    result: Suspects

    def applies(self) -> bool:
        # A tie that goes against balance is odd only where the others follow it.
        study = self.study
        can_be_ranked = study[PatternsChapter].has_triangles or named_camps(study) is not None
        return study[BalanceChapter].is_shown and can_be_ranked

    def compute(self) -> Suspects:
        study = self.study
        named = named_camps(study)
        partition = None if named is None else named.partition
        networks = study.source.network_names
        if not study[PatternsChapter].has_triangles:
            return suspects_by_camps(study.labelled, partition, networks)
        # Three mutual foes are in order if there are three camps, or if nothing shows that such triangles are rare.
        weak = study[PatternsChapter].result.verdict != "strong" if named is None else named.count > 2
        return suspects_by_triangles(study.labelled, weak, partition, study.sampling.n_jobs, networks)

    def show(self) -> list[Section]:
        table = self.result.table
        rule = self.result.rule
        if table.empty:
            sentence = f"No tie is suspicious: there are none that {rule}."
            return [Section(title="Suspicious ties", parts=[sentence], brief=[sentence])]
        sentence = f"The most suspicious ties {rule}:"
        brief: Parts = [sentence, table.head(_ON_SCREEN)]
        methods = f"As suspicious we ranked, without a test, the ties that {rule}."
        return [Section(title="Suspicious ties", parts=[sentence, table, _NO_PROOF], brief=brief, methods=methods)]


def suspects_by_triangles(
    g: Graph, weak: bool, partition: VertexPropertyMap | None, n_jobs: int | None, networks: list[Hashable] | None
) -> Suspects:
    """If there are camps, only the components that have them are searched. The others may have no balance at all."""
    ranked = local_balance(g, weak=weak, n_jobs=n_jobs).suspects("edges", None)
    if partition is not None:
        edges = checked(g, None)
        is_divided = in_divided_component(edges, vertex_values(g, edges, partition))
        ranked = ranked[ranked.index.isin(edges.edge_index[is_divided[edges.u]])]
    ranked = ranked.head(_LISTED)
    table = ranked.loc[ranked["gain"] >= _LEAST_GAIN, ["source", "target", "sign", "balanced", "unbalanced"]]
    rule = "would leave at least two fewer unbalanced triangles if flipped"
    if weak:
        rule += ", by the weak rule that three foes are balanced"
    return Suspects(_with_networks(table, g, networks), rule)


def suspects_by_camps(g: Graph, partition: VertexPropertyMap, networks: list[Hashable] | None) -> Suspects:
    """For a network without triangles: the ties that go against the camps, where both ends are clearly placed."""
    edges = checked(g, None)
    camp = vertex_values(g, edges, partition)
    against = frustrated(edges, camp) & in_divided_component(edges, camp)[edges.u]
    lead = edges.degree(np.where(against, -1, 1)).astype(np.int64)
    names = vertex_names(g, edges)
    table = pd.DataFrame(
        {
            "source": names[edges.u],
            "target": names[edges.v],
            "sign": edges.sign,
            "lead": np.minimum(lead[edges.u], lead[edges.v]),
        },
        index=edges.edge_index,
    )
    rule = "go against the camps, though most other ties of both ends fit (the lead is by how many)"
    table = table[against & (table["lead"] > 0)].nlargest(_LISTED, "lead")
    return Suspects(_with_networks(table, g, networks), rule)


def _with_networks(table: pd.DataFrame, g: Graph, networks: list[Hashable] | None) -> pd.DataFrame:
    """Finish a table whose rows are labelled by edge. If there are several networks, say which each tie is in."""
    if networks is not None:
        edges = layout_of(g)
        source = edges.u[np.searchsorted(edges.edge_index, table.index)]
        table = table.assign(network=[networks[number] for number in vertex_values(g, edges, g.vp["network"])[source]])
    return table.reset_index(drop=True)
