"""The four kinds of 2-path, as vectors in the order ++, +-, -+, --."""

from ..._jit.compile import Array, helper
from ..._jit.vector import Vec, loader, vector_of

Pairs = tuple[Vec, Vec, Vec, Vec]

load_kinds = loader(4)


@helper
def chance(q: float, sign: int) -> float:
    return q if sign else 1 - q


@helper
def kinds(x: float, y: float) -> Vec:
    """Return the chance of each kind, for edges that are negative with chances x and y."""
    return vector_of((1 - x, 1 - x, x, x)) * vector_of((1 - y, y, 1 - y, y))


@helper
def nothing(q: Array) -> Vec:
    """Return zeros of the type that sums over `q` have."""
    return vector_of((q.dtype.type(0), 0, 0, 0))


@helper
def add_outer(total: Pairs, rows: Vec, columns: Vec) -> Pairs:
    """Add rows[a] columns[b] to each total[a][b]."""
    return (
        total[0] + columns * rows[0],
        total[1] + columns * rows[1],
        total[2] + columns * rows[2],
        total[3] + columns * rows[3],
    )
