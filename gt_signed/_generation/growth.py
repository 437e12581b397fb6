"""Growing a graph by copying edges."""

import numpy as np

from .._jit.compile import Array, allocating_kernel

_NONE = -1  # This ends a linked list.


@allocating_kernel
def grow(start: Array, n_start: int, n: int, p: float, q: float, join: bool, rng: np.random.Generator) -> Array:
    """Grow a graph from `n_start` vertices to `n`, and return all its edges.

    `start` and the result have a row for each edge: its two ends, and then 1 if it is negative or 0 if not.

    Each newcomer picks an earlier vertex as its model, and is friendly to it with chance `q`. It copies each of the
    model's edges with chance `p`, and reverses the signs if it is hostile. With `join`, it gets an edge to the model.
    """
    # Edge e has the two half-edges 2e and 2e + 1, one at each end. The half-edges at a vertex form a linked list, from
    # the newest to the oldest, so that adding an edge never moves another.
    # Numba must know the type of a list, and learns it from a comprehension even if that is empty.
    vertex_of = [np.int64(0) for _ in range(0)]  # By half-edge.
    next_older = [np.int64(0) for _ in range(0)]  # By half-edge.
    negative = [np.int64(0) for _ in range(0)]  # By edge.
    newest_at = np.full(n, _NONE)  # By vertex.

    def add_edge(u: int | np.int64, v: int | np.int64, is_negative: int | np.int64) -> None:
        for vertex in (u, v):
            next_older.append(newest_at[vertex])
            newest_at[vertex] = len(vertex_of)
            vertex_of.append(np.int64(vertex))
        negative.append(np.int64(is_negative))

    for row in start:
        add_edge(row[0], row[1], row[2])

    for newcomer in range(n_start, n):
        # A newcomer that doesn't join its model may end up without an edge. It then tries another model.
        while newest_at[newcomer] == _NONE:
            model = rng.integers(0, newcomer)
            hostile = int(rng.random() >= q)
            half_edge = newest_at[model]
            while half_edge != _NONE:
                if rng.random() < p:
                    neighbor = vertex_of[half_edge ^ 1]  # The other half of the same edge.
                    is_negative = negative[half_edge >> 1] ^ hostile
                    add_edge(newcomer, neighbor, is_negative)
                half_edge = next_older[half_edge]
            if join:
                add_edge(newcomer, model, hostile)

    rows = np.empty((len(negative), 3), np.int64)
    for edge in range(len(negative)):
        rows[edge, 0] = vertex_of[2 * edge]
        rows[edge, 1] = vertex_of[2 * edge + 1]
        rows[edge, 2] = negative[edge]
    return rows
