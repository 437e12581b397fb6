"""Growing a graph by copying."""

import numpy as np

from .._jit.compile import Array, allocating_kernel


@allocating_kernel
def grow(start: Array, size: int, n: int, p: float, q: float, join: bool, rng: np.random.Generator) -> Array:
    """Grow `start`, rows of (u, v, negative) on `size` vertices, to n vertices, and return all such rows."""
    ends, negative = [np.int64(0)][:0], [np.int64(0)][:0]  # Half-edges 2e and 2e + 1 are the ends of edge e.
    earlier, latest = [np.int64(0)][:0], np.full(n, -1)  # Linked lists of each vertex's half-edges.

    def connect(a: int, b: int, is_negative: int) -> None:
        for end in (a, b):
            earlier.append(latest[end])
            latest[end] = len(ends)
            ends.append(np.int64(end))
        negative.append(np.int64(is_negative))

    for row in start:
        connect(row[0], row[1], row[2])
    for new in range(size, n):
        while latest[new] < 0:  # One who joins nobody must copy at least one edge, and tries again otherwise.
            model, hostile = rng.integers(0, new), int(rng.random() >= q)
            half = latest[model]
            while half >= 0:
                if rng.random() < p:
                    connect(new, ends[half ^ 1], negative[half >> 1] ^ hostile)  # type: ignore[arg-type]
                half = earlier[half]
            if join:
                connect(new, model, hostile)  # type: ignore[arg-type]
    rows = np.empty((len(negative), 3), np.int64)
    for edge in range(len(negative)):
        rows[edge, 0], rows[edge, 1], rows[edge, 2] = ends[2 * edge], ends[2 * edge + 1], negative[edge]
    return rows
