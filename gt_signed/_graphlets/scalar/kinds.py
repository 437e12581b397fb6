"""The four *kinds* of 2-path: ++, +-, -+ and --. A vector with four lanes holds a number for each, in that order."""

from ..._jit.compile import Array, helper
from ..._jit.vector import Vec, loader, vector_of

PLUS = 0
MINUS = 1
N_KINDS = 4

Pairs = tuple[Vec, Vec, Vec, Vec]  # pairs[a][b] is a number for two 2-paths, of the kinds a and b.

load_kinds = loader(N_KINDS)


@helper
def signs_of(kind: int) -> tuple[int, int]:
    """Return the sign of the first edge of a kind of 2-path, and that of the second."""
    return kind >> 1, kind & 1


@helper
def chance(q: float, sign: int) -> float:
    """Return the chance that an edge has `sign`, if it is negative with chance q."""
    return q if sign == MINUS else 1 - q


@helper
def kinds(q_first: float, q_second: float) -> Vec:
    """Return the chance of each kind, given the chances that the first and the second edge are negative."""
    first = vector_of((1 - q_first, 1 - q_first, q_first, q_first))
    second = vector_of((1 - q_second, q_second, 1 - q_second, q_second))
    return first * second


@helper
def zero_kinds(q: Array) -> Vec:
    """Return a zero for each kind: integers if `q` holds integers, and floats if it holds floats."""
    return vector_of((q.dtype.type(0), 0, 0, 0))


@helper
def zero_pairs(q: Array) -> Pairs:
    """Return a zero for each pair of kinds."""
    zero = zero_kinds(q)
    return zero, zero, zero, zero


@helper
def add_outer(total: Pairs, rows: Vec, columns: Vec) -> Pairs:
    """Return `total` with ``rows[a] * columns[b]`` added to each ``total[a][b]``."""
    return (
        total[0] + columns * rows[0],
        total[1] + columns * rows[1],
        total[2] + columns * rows[2],
        total[3] + columns * rows[3],
    )
