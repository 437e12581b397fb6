"""The four kinds of 2-path, as tuples in the order ++, +-, -+, --, which the compiler keeps in registers."""

from ..jit import Array, helper
from ..walks import Scratch

Kinds = tuple[float, float, float, float]
Pairs = tuple[Kinds, Kinds, Kinds, Kinds]


@helper
def chance(q: float, sign: int) -> float:
    return q if sign else 1 - q


@helper
def kinds(x: float, y: float) -> Kinds:
    """Return the chance of each kind, for edges that are negative with chances x and y."""
    return (1 - x) * (1 - y), (1 - x) * y, x * (1 - y), x * y


@helper
def nothing(q: Array) -> Kinds:
    """Return zeros of the type that sums over `q` have."""
    zero = 0 * q.dtype.type(0)
    return zero, zero, zero, zero


@helper
def add(total: Kinds, more: Kinds, times: float) -> Kinds:
    return (
        total[0] + more[0] * times,
        total[1] + more[1] * times,
        total[2] + more[2] * times,
        total[3] + more[3] * times,
    )


@helper
def add_pairs(q: Array, work: Scratch, first: int, last: int, pairs: Pairs) -> Pairs:
    """Add to pairs[a][b] the pairs of the given 2-paths whose later one has kind a and whose earlier one kind b."""
    earlier = kinds(q[work.near[first]], q[work.far[first]])
    for k in range(first + 1, last):
        path = kinds(q[work.near[k]], q[work.far[k]])
        pairs = (
            add(pairs[0], earlier, path[0]),
            add(pairs[1], earlier, path[1]),
            add(pairs[2], earlier, path[2]),
            add(pairs[3], earlier, path[3]),
        )
        earlier = add(earlier, path, 1)
    return pairs
