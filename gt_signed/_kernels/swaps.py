"""Double edge swaps that never turn an edge round."""

from .jit import Array, allocating_kernel, helper


@helper
def _key(a: int, b: int) -> int:
    return min(a, b) << 32 | max(a, b)


@allocating_kernel
def swap_heads(u: Array, v: Array, firsts: Array, seconds: Array) -> None:
    """Try to turn a->b, c->d into a->d, c->b for each given pair of edges, unless that makes a loop or a repeat.

    graph-tool can't do this one: on a directed graph it takes a->b beside b->a for two different edges.
    """
    present = {_key(u[edge], v[edge]): True for edge in range(len(u))}
    for k in range(len(firsts)):
        a, b, c, d = u[firsts[k]], v[firsts[k]], u[seconds[k]], v[seconds[k]]
        if a == d or c == b or _key(a, d) in present or _key(c, b) in present:
            continue
        del present[_key(a, b)], present[_key(c, d)]
        present[_key(a, d)] = present[_key(c, b)] = True
        v[firsts[k]], v[seconds[k]] = d, b
