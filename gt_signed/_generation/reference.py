"""The paper's balanced reference network."""

import numpy as np
from graph_tool import Graph

from .._core.compat import routine
from .._core.edges import Array, pair_keys
from .._core.maps import add_signed_edges, empty_graph
from .._core.options import probability, whole_number
from .._core.seeds import Rng, generator, seeded_graph_tool

_POSITIVE_EXPONENT, _NEGATIVE_EXPONENT = 2, 3


def balanced_reference(n: int = 3000, *, swap: float = 0.2, max_degree: "int | None" = None, rng: Rng = None) -> Graph:
    """Return the paper's strongly balanced (SB) network: two equal groups, friendly inside and hostile between.

    Degrees follow power laws, with exponent 2 for positive edges and 3 for negative ones. The paper leaves three
    things open, and we choose: a degree is the whole part of a Pareto number between 1 and `max_degree` + 1; both
    groups get the same degrees; and the two sequences start out in the same order. `graph_tool.generation.generate_sbm`
    then matches the stubs, and the loops and repeats that it makes are erased, which lowers the largest degrees.

    Parameters
    ----------
    n
        The number of vertices, an even one.
    swap
        The probability that a vertex swaps its positive degree with a random other in its group. This loosens the
        correlation between positive and negative degree.
    max_degree
        The cut-off for either sign. The default, a tenth of `n`, gives about the paper's number of edges.
    rng
        The seed.

    Returns
    -------
    Graph
        With ``ep.sign``, and each vertex's group in ``vp.group``.

    Examples
    --------
    >>> g = gs.balanced_reference(400, rng=0)
    >>> gs.is_balanced(g), int(g.vp.group.a.sum())
    (True, 200)
    """
    if whole_number("n", n, 4) % 2:
        raise ValueError(f"The two groups are equal, so n must be even, not {n}.")
    probability("swap", swap)
    cut_off = max(n // 10, 2) if max_degree is None else whole_number("max_degree", max_degree, 1)
    random, half = generator(rng), n // 2
    group = np.repeat([0, 1], half)

    inside = _power_law(_POSITIVE_EXPONENT, half, cut_off, random)
    inside[-1] += inside.sum() % 2
    positive, negative = np.tile(inside, 2), np.tile(_power_law(_NEGATIVE_EXPONENT, half, cut_off, random), 2)
    for vertex in np.flatnonzero(random.random(n) < swap):
        other = half * group[vertex] + random.integers(half)
        positive[[vertex, other]] = positive[[other, vertex]]

    pairs, generate_sbm = [], routine("generate_sbm")
    for degrees, pattern in ((positive, np.eye(2)), (negative, 1 - np.eye(2))):
        with seeded_graph_tool(random):
            layer = generate_sbm(group, pattern * degrees[:half].sum(), degrees, micro_ers=True, micro_degs=True)
        u, v = layer.get_edges().T
        pairs.append(np.unique(pair_keys(u, v, n)[u != v].astype(np.int64)))
    u, v = np.divmod(np.concatenate(pairs), n)
    g = add_signed_edges(empty_graph(n), u, v, group[u] != group[v])
    g.vp["group"] = g.new_vp("int32_t", vals=group)
    return g


def _power_law(exponent: int, size: int, cut_off: int, random: np.random.Generator) -> Array:
    tail = random.uniform((cut_off + 1.0) ** (1 - exponent), 1, size)
    return np.sort(np.minimum(tail ** (1 / (1 - exponent)), cut_off).astype(np.int64))
