"""Guesses at better partitions: which blocks to merge, and how to split them. The search prices each exactly."""

import warnings
from collections.abc import Callable

import numpy as np
from scipy.cluster.vq import kmeans2
from scipy.sparse import csr_array, hstack
from scipy.special import expit

from .._graph.edges import Edges
from .._numerics.arrays import Array
from .._numerics.sparse import from_entries
from .moves import Counts
from .sign_model import SignFit

_POWER_STEPS = 25
_SPARE_VECTORS = 2
_FEWEST_IN_A_PART = 2


def pairs_to_merge(counts: Counts, log_factorial: Array, fit: SignFit | None, signs_are_directed: bool) -> Array:
    """Return the pairs of blocks that could merge, as rows. Those that would lose the least come first."""
    n_blocks = len(counts.size)
    is_directed = len(counts.degree) == 2
    loss = _change(lambda n_edges: -log_factorial[n_edges], [counts.between], is_directed)
    if not is_directed:
        loss -= counts.between * np.log(2)
    for total in (*counts.degree, counts.size) if is_directed else counts.degree:
        alone = log_factorial[total]
        loss += log_factorial[np.minimum(total + total[:, np.newaxis], len(log_factorial) - 1)]
        loss -= alone + alone[:, np.newaxis]
    of_classes = log_factorial[counts.by_class].sum(axis=1)
    for block in range(n_blocks):
        together = log_factorial[counts.by_class + counts.by_class[block]].sum(axis=1)
        loss[block] -= together - of_classes - of_classes[block]

    if fit is not None:
        ridge = fit.pair_ridge

        def length_of_pair(evidence: Array, information: Array) -> Array:
            return np.asarray(np.log1p(information / ridge) - evidence**2 / (information + ridge)) / 2

        evidence = fit.pairs * (fit.pair_information + ridge)
        loss += _change(length_of_pair, [evidence, fit.pair_information], signs_are_directed)

    pairs = np.column_stack(np.triu_indices(n_blocks, 1))
    pairs = pairs[counts.side[pairs[:, 0]] == counts.side[pairs[:, 1]]]
    return np.asarray(pairs[np.argsort(loss[pairs[:, 0], pairs[:, 1]], kind="stable")])


def _change(cost: Callable[..., Array], tables: list[Array], is_directed: bool) -> Array:
    """Return for each two blocks how the total cost of some tables' cells changes if their rows and columns add up."""
    n_blocks = len(tables[0])
    views = [tables, [table.T for table in tables]] if is_directed else [tables]
    inside = [table.diagonal() for table in tables]
    change = np.zeros((n_blocks, n_blocks))
    for block in range(n_blocks - 1):
        later = np.arange(block + 1, n_blocks)
        core = [each[block] + each[later] for each in inside]
        total = -cost(*(each[later] for each in inside)) - cost(*(each[block] for each in inside))
        for view in views:
            cells = cost(*(table[block] + table[later] for table in view))
            cells = cells - cost(*(table[block] for table in view)) - cost(*(table[later] for table in view))
            cells[:, block] = 0
            cells[np.arange(len(later)), later] = 0
            across = [table[block, later] for table in view]
            core = [a + b for a, b in zip(core, across, strict=True)]
            total = total + cells.sum(axis=1) - cost(*across)
        change[block, later] = total + cost(*core)
    return change


def residual_rows(edges: Edges, fit: SignFit) -> csr_array:
    """Return a row for each vertex, with what a fit leaves unexplained of the sign of each of its ties."""
    chance = expit(fit.log_odds)
    weight = edges.degree(chance * (1 - chance))
    scale = 1 / np.sqrt(weight + weight.mean())  # Otherwise a few hubs would take all the leading vectors.
    residuals = (~edges.negative - chance) * scale[edges.u] * scale[edges.v]
    matrix = from_entries(residuals, edges.u, edges.v, (edges.n, edges.n))
    return csr_array(hstack([matrix, matrix.T]) if edges.directed else matrix + matrix.T)


def split(block: Array, rows: csr_array, n_parts: int, rng: np.random.Generator) -> Array:
    """Split each block into up to so many parts, by the leading singular vectors of its members' rows."""
    part = np.zeros(len(block), np.int64)
    for each in range(block.max() + 1):
        members = np.flatnonzero(block == each)
        if len(members) >= _FEWEST_IN_A_PART * n_parts:
            part[members] = _clusters(_leading_vectors(rows[members], n_parts - 1, rng), n_parts, rng)
    return block * n_parts + part


def _leading_vectors(rows: csr_array, count: int, rng: np.random.Generator) -> Array:
    """A rough answer will do, and the power method gives one on any matrix."""
    vectors = rng.normal(size=(rows.shape[0], min(count + _SPARE_VECTORS, rows.shape[0])))
    for _ in range(_POWER_STEPS):
        vectors, _ = np.linalg.qr(rows @ (rows.T @ vectors))
    images = rows.T @ vectors
    _, turns = np.linalg.eigh(images.T @ images)
    return np.asarray(vectors @ turns[:, : -count - 1 : -1])


def _clusters(vectors: Array, count: int, rng: np.random.Generator) -> Array:
    if count == 2:
        return np.asarray(vectors[:, 0] > 0, np.int64)
    directions = vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-12)
    if len(np.unique(directions.round(6), axis=0)) < count:
        return np.asarray(np.unique(directions.round(6), axis=0, return_inverse=True)[1]).ravel()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns if a cluster is empty, which does no harm here.
        return np.asarray(kmeans2(directions, count, minit="++", seed=rng)[1])
