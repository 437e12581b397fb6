"""What a report found about each vertex, as a table on the graph that was passed."""

import numpy as np
import pandas as pd
from graph_tool import Graph, VertexPropertyMap

from .._analyses.balance.result import estimate_of
from .._base.options import one_of, warn
from .._base.text import counted
from .._blocks.result import Blocks
from .._camps.camps import in_divided_component
from .._camps.find_camps import noun_for
from .._graph.describe import degree_pair
from .._graph.edges import Edges
from .._graph.guard import checked, layout_of
from .._graph.maps import value_type_of, vertex_map, vertex_values
from .._graph.threads import team_for
from .._measures.local_counts import unbalanced_by_edge
from .._nulls.solver import ridge_fit
from .._numerics.arrays import Array
from .chapters.balance import BalanceChapter
from .chapters.blocks import BlocksChapter
from .chapters.camps import components_by_size, named_camps
from .chapters.frustration import FrustrationChapter
from .people import ORIGINAL_INDEX
from .study import Study

_COUNTS = ["positive", "negative", "balanced", "unbalanced"]
_SHARE = "coefficient_share"
_MEASURES = ["confidence", "friendliness"]
_RIDGE = 0.5  # It keeps a friendliness finite when all of a vertex's ties have one sign.


def vertex_table(study: Study, names: pd.Series) -> pd.DataFrame:
    """Return a row for each of the user's vertices. `names` has their labels, by their indices."""
    tested = _tested_vertices(study)
    # With `by`, a vertex can be in several networks. Its counts add up, but it has no single camp.
    is_repeated = tested.index.duplicated(keep=False)
    if is_repeated.any():
        n_shared = tested.index[is_repeated].nunique()
        warn(
            f"{counted(n_shared, 'vertex is', 'vertices are')} in several networks, so this table has no network or "
            "camp for them. The report's .graph has a copy for each network, which vp.original_index traces back.",
            UserWarning,
        )
    counts = tested[_COUNTS].groupby(level=0).sum().reindex(names.index, fill_value=0)
    places = tested.loc[~is_repeated].drop(columns=[*_COUNTS, _SHARE]).reindex(names.index)
    places = places.apply(lambda column: column if column.name in _MEASURES else _whole_if_complete(column))
    friendliness = places.pop("friendliness")
    table = pd.concat([names, places, counts, friendliness], axis=1)
    table["local_balance"] = counts["balanced"] / (counts["balanced"] + counts["unbalanced"])
    shares = tested[_SHARE].groupby(level=0).sum(min_count=1)
    table[_SHARE] = shares.reindex(names.index, fill_value=np.nan if shares.isna().all() else 0.0)
    return table


def _tested_vertices(study: Study) -> pd.DataFrame:
    """Return a row for each vertex of the tested graph that has a tie, by the user's index."""
    g = study.graph
    edges = checked(g, None)
    columns = {}
    if study.source.network_names is not None:
        columns["network"] = pd.Series(study.source.network_names).to_numpy()[vertex_values(g, edges, g.vp["network"])]
    columns["component"] = components_by_size(edges)
    columns.update(_camp_columns(study, edges))
    blocks = study.find(BlocksChapter)
    if blocks is not None:
        columns["block"] = _blocks(study, blocks.result.blocks)
    frustration = study.find(FrustrationChapter)
    for allowed, word in ((2, "two"), ("any", "any")):
        split = np.nan if frustration is None else vertex_values(g, edges, frustration.result[allowed].partition)
        columns[f"split_{word}"] = split

    columns["positive"], columns["negative"] = degree_pair(edges)
    columns["balanced"], columns["unbalanced"] = _triangles(study, edges)
    _, columns["friendliness"] = ridge_fit(edges.n, edges.u, edges.v, ~edges.negative, _RIDGE)
    balance = study[BalanceChapter].result
    parts = None if balance.basis is None else estimate_of(balance, balance.basis).parts
    columns[_SHARE] = np.full(edges.n, np.nan) if parts is None else parts
    table = pd.DataFrame(columns, index=vertex_values(g, edges, g.vp[ORIGINAL_INDEX]))
    return table[edges.degree() > 0]


def _camp_columns(study: Study, edges: Edges) -> dict[str, Array]:
    """Return each vertex's camp and confidence, or NaN if its component has none. Mere groups get their own column."""
    columns = dict.fromkeys(["camp", "confidence"], np.full(edges.n, np.nan))
    named = named_camps(study)
    if named is None:
        return columns
    camp = vertex_values(study.graph, edges, named.partition)
    is_member = in_divided_component(edges, camp)
    columns[noun_for(named)] = np.where(is_member, camp, np.nan)
    if named.confidence is not None:
        columns["confidence"] = np.where(is_member, vertex_values(study.graph, edges, named.confidence), np.nan)
    return columns


def _triangles(study: Study, edges: Edges) -> tuple[Array, Array]:
    """Return each vertex's numbers of balanced and of unbalanced triangles."""
    with team_for(study.sampling.n_jobs) as team:
        n_triangles, unbalanced = unbalanced_by_edge(edges, False, team)
    # A triangle has two edges at each of its vertices.
    return edges.degree(n_triangles - unbalanced).astype(np.int64) // 2, edges.degree(unbalanced).astype(np.int64) // 2


def _blocks(study: Study, blocks: Blocks) -> Array:
    """The blocks may be those of a directed copy, which cleaning left with other vertices."""

    def who_is_who(g: Graph) -> pd.MultiIndex:
        names = [ORIGINAL_INDEX, "network"] if study.source.network_names else [ORIGINAL_INDEX]
        return pd.MultiIndex.from_arrays([np.array(g.vp[name].fa) for name in names])

    block = pd.Series(np.array(blocks.partition.fa), who_is_who(blocks.partition.get_graph()))
    return np.asarray(block.reindex(who_is_who(study.graph)))


def _whole_if_complete(column: pd.Series) -> pd.Series:
    is_whole = column.dtype.kind in "if" and (column == column.round()).all()
    return column.astype(np.int64) if is_whole else column


def column_as_map(g: Graph, table: pd.DataFrame, column: str) -> VertexPropertyMap:
    """Return a column of `vertex_table` as a map of the user's graph."""
    one_of("column", column, list(table.columns))
    edges = layout_of(g)
    if not np.array_equal(edges.vertex_index, table.index):
        raise ValueError("The graph's vertices have changed since this report was made. Make the report again.")
    values = table[column]
    if pd.api.types.is_numeric_dtype(values):
        return vertex_map(g, edges, values.to_numpy(), value_type_of(values.to_numpy()))
    texts = values.astype(object).where(values.notna(), "").map(str)
    return vertex_map(g, edges, texts.to_numpy(object), "string")
