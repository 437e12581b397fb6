"""Which absent ties are likeliest, learned by telling a hidden tenth of the edges from the other pairs."""

import numpy as np
import scipy.sparse

from .._core.edges import Array, Edges
from .._core.seeds import kernel_key
from .._jit.compile import aligned_zeros
from . import paths
from .features import Evidence
from .regression import regress

_OTHERS = 300_000  # Absent pairs to learn from, at most.
_TASK = 3_000_000  # Steps.
_FEWEST = 10  # Hidden edges to learn from. With fewer, the Adamic-Adar index ranks.


def sifted(
    evidence: Evidence, wanted: Edges, rate: float, weights: Array, k: "int | None", rng: np.random.Generator
) -> tuple[Array, Array]:
    """Return absent ties as rows of source, target and whether it is `wanted`, and their features.

    They are the wanted ones and a share `rate` of the others, or with `k` the best k by `weights`.
    """
    n, ordered = len(evidence.degree), evidence.directed
    ends = (wanted.u, wanted.v) if ordered else (np.minimum(wanted.u, wanted.v), np.maximum(wanted.u, wanted.v))
    lists = scipy.sparse.csr_matrix((np.ones(wanted.m), ends), shape=(n, n))
    sieve = paths.Sieve(
        lists.indptr.astype(np.int64), lists.indices.astype(np.int64), float(rate), weights, -np.inf, ordered
    )
    work = aligned_zeros((n, 8), np.float32), np.zeros(n, np.int8), np.zeros(n + 1, np.int64)
    pairs, rows = np.zeros((2 * n + 1000, 3), np.int64), np.zeros((2 * n + 1000, paths.TIE_WIDTH), np.float32)
    found, steps, u = [(pairs[:0], rows[:0])], np.cumsum(evidence.reach), 0
    while u < n:
        last = min(n, int(np.searchsorted(steps, steps[u] + _TASK)) + 1)
        u, count = paths.sift_ties(evidence.lists, sieve, u, last, kernel_key(rng), work, pairs, rows)
        found.append((pairs[:count].copy(), rows[:count].copy()))
        if k is not None and count:
            kept_pairs, kept_rows = map(np.concatenate, zip(*found, strict=True))
            best = np.argsort(-(scores := kept_rows @ weights), kind="stable")[:k]
            found = [(kept_pairs[best], kept_rows[best])]
            sieve = sieve._replace(floor=float(scores[best[-1]]) - 1e-4) if len(best) == k else sieve
    return np.concatenate([part for part, _ in found]), np.concatenate([part for _, part in found])


def tie_weights(edges: Edges, rng: np.random.Generator) -> Array:
    """Return the weights of the features of `paths.sift_ties`."""
    hidden, weights = rng.random(edges.m) < 0.1, np.eye(paths.TIE_WIDTH)[0]
    evidence = Evidence(edges.subset(~hidden))
    rate = _OTHERS / max(min(evidence.reach.sum(), edges.n**2), 1)
    pairs, rows = sifted(evidence, edges.subset(hidden), rate, weights, None, rng)
    is_edge = pairs[:, 2] == 1
    return regress(rows, is_edge, 0.1)[:-1] if min(is_edge.sum(), (~is_edge).sum()) >= _FEWEST else weights
