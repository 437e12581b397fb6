"""Recognising values that are correlations. Their signs look balanced even for pure noise, so results must say so.

There are two grades of evidence. Neither depends on the unit of the values, but for a column that is only called r.

- It is *firm* if a column is named for correlations, or if a matrix has the diagonal and the entries of one. A report
  then gives no verdict.
- It is *partial* if the values are symmetric and transitive, and either nearly every pair has one or the small ones
  seem to be cut off. Real ties can look like that too, so results only carry a caution.
"""

import logging
import re
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import pandas as pd
from graph_tool import Graph

from .._base.notes import Note
from .._base.spelling import argument_name
from .._graph.cautions import CORRELATIONS, MAYBE_CORRELATIONS, correlation_notes
from .._graph.edges import Edges
from .._graph.guard import unchecked
from .._graph.history import correlations_are_settled, history_of, record_correlations, record_maybe_correlations
from .._graph.maps import edge_values, is_plain
from .._numerics.arrays import Array, components, pair_keys
from .tables.columns import WEIGHT_NAMES
from .tables.numerals import numbers
from .tables.table import Table, key

# The usual names of a column of correlations, as `key` spells them.
_CORRELATION_NAMES = re.compile(
    r"r|rho|pcc|cor|corr|correlations?|(?:pearson|spearman)s?(?:r|rho|cor|corr|correlation)?|fishers?z"
)

_TOLERANCE = 1e-6  # Two values that differ by less than this share are equal.
_MANY_SIZES = 6  # Most rating scales have fewer different sizes than this, and measurements have more.
_NEARLY_ALL = 0.75  # A share of the pairs. Rounding, and agreements of exactly zero, leave out up to a quarter.
_N_TRIED_VERTICES = 300  # Triangles and eigenvalues are tried among so many vertices, those with the most edges.
_N_TRIED_LAYERS = 5
# Random signs pass this z one time in six. It is low because a needless caution does less harm than a missing one.
_TRANSITIVE_Z = 1.0
# Rounding, and leaving out missing values pair by pair, can push an eigenvalue of correlations this far below zero.
_EIGENVALUE_SLACK = 0.3


class _Evidence(IntEnum):
    NONE = 0
    PARTIAL = 1
    FIRM = 2


class _Entries(NamedTuple):
    """The entries of an n by n matrix that are not zero. Entry k is in row ``u[k]`` and column ``v[k]``."""

    n: int
    u: Array
    v: Array
    values: Array

    def subset(self, keep: Array) -> "_Entries":
        return _Entries(self.n, self.u[keep], self.v[keep], self.values[keep])


def settle_correlations(g: Graph, correlations: bool | None) -> None:
    """Record in a graph that was just read whether its signs are those of correlations, and tell the user.

    `correlations` is the user's answer. With None the graph's edge maps decide, unless it has an answer already, as
    one that was saved by us has.
    """
    if correlations is not None:
        _record_answer(g, correlations)
        return
    if not correlations_are_settled(g):
        _record(g, _evidence_in_graph(g, None))
    for note in correlation_notes(history_of(g)):
        logging.getLogger("gt_signed").warning(note)


def settle_for_own_graph(view: Graph, correlations: bool | None) -> None:
    """Do the same for a view of a graph that the user passed, and that no reader may have seen."""
    if correlations is not None:
        _record_answer(view, correlations)
    elif _was_never_judged(view):
        evidence = _evidence_in_graph(view, None)
        _record(view, evidence)
        if evidence is _Evidence.NONE:  # Its parts need not be judged again.
            record_correlations(view, False)


def notes_for_own_graph(g: Graph, edges: Edges) -> tuple[Note, ...]:
    """Return the caution that a reader would have recorded, for a graph that no reader has seen."""
    evidence = _evidence_in_graph(g, edges) if _was_never_judged(g) else _Evidence.NONE
    return {_Evidence.NONE: (), _Evidence.PARTIAL: (MAYBE_CORRELATIONS,), _Evidence.FIRM: (CORRELATIONS,)}[evidence]


def _was_never_judged(g: Graph) -> bool:
    history = history_of(g)
    return not (history.was_read or history.maybe_correlations or correlations_are_settled(g))


def _record_answer(g: Graph, correlations: bool) -> None:
    if not isinstance(correlations, bool | np.bool_):
        raise TypeError(f"{argument_name('correlations')} must be True, False or None, not {correlations!r}.")
    record_correlations(g, bool(correlations))


def mark_correlations(g: Graph, u: Array, v: Array, weight: Array) -> None:
    """Record what some weights show, for `settle_correlations`. Weight k is that of the pair ``u[k]``, ``v[k]``."""
    _record(g, _evidence_in_stack(_Entries(g.num_vertices(), u, v, weight), []))


def mark_columns(g: Graph, table: Table, u: Array, v: Array, sign: Array) -> None:
    """Record what a table shows and its graph can't: the names of its columns, and values that are not kept.

    Row k of the table is a tie from ``u[k]`` to ``v[k]``. Its `sign` is 0 if it gives no edge.
    """
    is_edge = sign != 0
    for position, name in enumerate(table.keys):
        is_weight_beside_sign = WEIGHT_NAMES.fullmatch(name) and _has_only_signs(g)
        if not _CORRELATION_NAMES.fullmatch(name) and not is_weight_beside_sign:
            continue
        column = table.column(position)
        values = _with_signs(numbers(column.values)[column.codes[is_edge]], sign[is_edge])
        if values is None:
            continue
        if _is_named_for_correlations(name, values):
            _record(g, _Evidence.FIRM)
        elif _has_many_sizes(values):
            mark_correlations(g, u[is_edge], v[is_edge], values)


def _record(g: Graph, evidence: _Evidence) -> None:
    if evidence is _Evidence.FIRM and not correlations_are_settled(g):
        record_correlations(g)
    elif evidence is _Evidence.PARTIAL:
        record_maybe_correlations(g)


def _has_only_signs(g: Graph) -> bool:
    return "weight" not in g.ep or bool((np.abs(g.ep["weight"].a) == 1).all())


def _with_signs(values: Array, sign: Array) -> Array | None:
    """Return signed values, if these are the values behind the signs or their sizes. Otherwise return None."""
    is_negative = values < 0
    if np.isnan(values).any() or (is_negative.any() and (values * sign < 0).any()):
        return None
    return np.abs(values) * sign


def _is_named_for_correlations(name: str, values: Array) -> bool:
    if name != "r":
        return bool(_CORRELATION_NAMES.fullmatch(name))
    # That letter may also stand for a rating, so most values must lie strictly between -1 and 1.
    sizes = np.abs(values)
    return bool(2 * ((sizes > 0) & (sizes < 1)).sum() > len(sizes))


def _has_many_sizes(values: Array) -> bool:
    return len(pd.unique(np.abs(values))) >= _MANY_SIZES


def _evidence_in_graph(g: Graph, signed: Edges | None) -> _Evidence:
    """Look at each edge map that could hold the values behind the signs. Those are by default in ``ep.sign``."""
    if not g.num_edges():
        return _Evidence.NONE
    # Without a diagonal, a few different sizes are no evidence. Most large networks are passed over that quickly.
    first_vertex = next(g.vertices())
    may_have_diagonal = g.edge(first_vertex, first_vertex) is not None
    names = [
        name
        for name, edge_map in g.ep.items()
        if edge_map.a is not None
        and (_CORRELATION_NAMES.fullmatch(key(name)) or WEIGHT_NAMES.fullmatch(key(name)))
        and (may_have_diagonal or _has_many_sizes(edge_map.a))
    ]
    if not names:
        return _Evidence.NONE

    edges = unchecked(g, None)[0] if signed is None else signed
    sign = edges.sign
    other_maps = [edge_map for name, edge_map in g.ep.items() if name not in (*names, "sign") and is_plain(edge_map)]
    layerings = [edge_values(g, edges, edge_map) for edge_map in other_maps]
    evidence = _Evidence.NONE
    for name in names:
        values = _with_signs(edge_values(g, edges, g.ep[name]).astype(float), sign)
        if values is None:
            continue
        if _is_named_for_correlations(key(name), values):
            return _Evidence.FIRM
        evidence = max(evidence, _evidence_in_stack(_Entries(edges.n, edges.u, edges.v, values), layerings))
    return evidence


def _evidence_in_stack(entries: _Entries, layerings: list[Array]) -> _Evidence:
    """Judge entries that may belong to several matrices, or *layers*, such as one for each year.

    Each of `layerings` has a value for each entry, which may say what its layer is. The parts that `split` makes of a
    graph share its record, so the evidence is firm only if it is firm for every layer that is tried.
    """
    if not len(entries.values):
        return _Evidence.NONE
    if _is_symmetric(entries):
        return _evidence_in_matrix(entries)

    # Where nothing names the layers, the k-th value of each entry is taken to be in the k-th matrix.
    places = pd.Series(entries.u.astype(np.int64) * entries.n + entries.v)
    if places.duplicated().any():
        layerings = [*layerings, places.groupby(places).cumcount().to_numpy()]
    best = _Evidence.NONE
    for layering in layerings:
        layer, labels = pd.factorize(layering)
        if len(labels) < 2:
            continue
        largest = np.argsort(-np.bincount(layer[layer >= 0]), kind="stable")[:_N_TRIED_LAYERS]
        layers = [entries.subset(layer == number) for number in largest]
        found = [_evidence_in_matrix(each) if _is_symmetric(each) else _Evidence.NONE for each in layers]
        if min(found) is _Evidence.FIRM:
            return _Evidence.FIRM
        if 2 * np.count_nonzero(found) >= len(found):
            best = _Evidence.PARTIAL
    return best


def _is_symmetric(entries: _Entries) -> bool:
    """Whether all the entries for any two vertices are equal."""
    pairs = pair_keys(entries.u, entries.v, entries.n)
    _, first_of_pair, pair = np.unique(pairs, return_index=True, return_inverse=True)
    return np.allclose(entries.values, entries.values[first_of_pair][pair], rtol=_TOLERANCE, atol=0)


def _evidence_in_matrix(entries: _Entries) -> _Evidence:
    is_loop = entries.u == entries.v
    diagonal = np.zeros(entries.n)
    diagonal[entries.u[is_loop]] = entries.values[is_loop]
    ties = entries.subset(~is_loop & (entries.values != 0))
    _, first_of_pair = np.unique(pair_keys(ties.u, ties.v, ties.n), return_index=True)
    ties = ties.subset(first_of_pair)
    if len(ties.values) < 3 or not np.isfinite(ties.values).all():
        return _Evidence.NONE

    end_diagonals = diagonal[np.concatenate([ties.u, ties.v])]
    if np.isposinf(end_diagonals).all():  # This is Fisher's z of a correlation of 1.
        return _Evidence.FIRM
    if (end_diagonals > 0).all():
        # Dividing by the diagonal turns covariances into correlations, and takes out any unit.
        deviations = np.sqrt(np.abs(diagonal))
        scaled = ties._replace(values=ties.values / deviations[ties.u] / deviations[ties.v])
        if np.abs(scaled.values).max() <= 1 + _TOLERANCE:
            return _Evidence.FIRM if _fit_unit_diagonal(scaled) else _Evidence.PARTIAL

    if not _has_many_sizes(ties.values):
        return _Evidence.NONE
    sizes = np.abs(ties.values)
    is_cut_off = _has_gap_at_zero(sizes) and _piles_up_at_smallest(sizes)
    if (is_cut_off or _is_nearly_complete(ties)) and _is_transitive(ties):
        return _Evidence.PARTIAL
    return _Evidence.NONE


def _fit_unit_diagonal(ties: _Entries) -> bool:
    """Whether values from -1 to 1 look measured, and are a whole correlation matrix or one with a threshold."""
    sizes = np.abs(ties.values)
    all_differ = len(pd.unique(sizes)) == len(sizes)  # That is the most that a very small matrix can show.
    if not all_differ and not _has_many_sizes(sizes):
        return False
    smallest_eigenvalue = 1 + np.linalg.eigvalsh(_matrix_of_best_connected(ties))[0]
    is_whole = _is_nearly_complete(ties) and smallest_eigenvalue > -_EIGENVALUE_SLACK
    return bool(is_whole or _has_gap_at_zero(sizes))


def _is_nearly_complete(ties: _Entries) -> bool:
    """Whether nearly all pairs within each connected component have a value."""
    sizes = np.bincount(components(ties.n, ties.u, ties.v))
    n_pairs = (sizes * (sizes - 1) // 2).sum()
    return bool(len(ties.values) >= _NEARLY_ALL * n_pairs)


def _has_gap_at_zero(sizes: Array) -> bool:
    """Whether the smallest size is far from 0, against both the usual size and the steps to the next few sizes."""
    smallest = np.unique(sizes)[:_MANY_SIZES]
    step = np.diff(smallest).mean()
    return bool(smallest[0] > 3 * step and smallest[0] > np.median(sizes) / 5)


def _piles_up_at_smallest(sizes: Array) -> bool:
    """Whether sizes are commonest at the smallest and then thin out, as the tail beyond a threshold does."""
    lowest_tenth, lower_half, nearly_all = np.quantile(sizes, [0.1, 0.5, 0.99]) - sizes.min()
    # For evenly spread sizes, these two ratios would be 0.2 and 0.5.
    return bool(lowest_tenth < 0.3 * lower_half and lower_half < 0.4 * nearly_all)


def _is_transitive(ties: _Entries) -> bool:
    """Whether the triangles' products of values add up to more than random signs usually give."""
    matrix = _matrix_of_best_connected(ties._replace(values=ties.values / np.abs(ties.values).max()))
    squares = matrix**2
    total = (matrix @ matrix * matrix).sum() / 6  # Each triangle is met six times.
    variance = (squares @ squares * squares).sum() / 6
    return bool(total > (_TRANSITIVE_Z + _TOLERANCE) * np.sqrt(variance))


def _matrix_of_best_connected(ties: _Entries) -> Array:
    """Return the values among the vertices that have the most edges, with 0 where there is no edge."""
    degrees = np.bincount(np.concatenate([ties.u, ties.v]), minlength=ties.n)
    by_falling_degree = np.argsort(-degrees, kind="stable")
    rank = np.argsort(by_falling_degree)
    tried = ties.subset((rank[ties.u] < _N_TRIED_VERTICES) & (rank[ties.v] < _N_TRIED_VERTICES))

    size = min(ties.n, _N_TRIED_VERTICES)
    matrix = np.zeros((size, size))
    matrix[rank[tried.u], rank[tried.v]] = tried.values
    return matrix + matrix.T
