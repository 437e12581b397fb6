"""The paper's balanced reference network."""

import numpy as np
from graph_tool import Graph

from .._base.options import probability, whole_number
from .._graph.compat import routine
from .._graph.generator import seeded_graph_tool
from .._graph.maps import add_signed_edges, empty_graph
from .._numerics.arrays import Array, pair_keys
from .._numerics.seeds import Rng, generator

# The paper's exponents for the power laws of the degrees.
_POSITIVE_EXPONENT = 2
_NEGATIVE_EXPONENT = 3

# Which of the two groups (rows) has edges to which (columns).
_INSIDE_GROUPS = np.array([[1.0, 0.0], [0.0, 1.0]])
_BETWEEN_GROUPS = np.array([[0.0, 1.0], [1.0, 0.0]])


def balanced_reference(n: int = 3000, *, swap: float = 0.2, max_degree: int | None = None, rng: Rng = None) -> Graph:
    """Return the paper's strongly balanced (SB) network: two equal groups, friendly inside and hostile between.

    Degrees follow power laws, with exponent 2 for positive edges and 3 for negative ones.

    Parameters
    ----------
    n : int, default 3000
        The number of vertices, which must be even.
    swap : float, default 0.2
        The probability that a vertex swaps its positive degree with a random vertex of its group. This loosens the
        correlation between positive and negative degree.
    max_degree : int, optional
        The largest degree of either sign. The default, a tenth of `n`, gives about the paper's number of edges.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    graph_tool.Graph
        An undirected graph with its signs in ``ep.sign``, and each vertex's group in ``vp.group``.

    See Also
    --------
    edge_copying : Grow the paper's other balanced network.
    node_copying : Grow a network by copying edges with their signs.

    Notes
    -----
    The paper leaves three things open, and we choose as follows.

    - A degree is the whole part of a Pareto number between 1 and `max_degree` + 1.
    - Both groups get the same degrees.
    - Before the swaps, the positive and the negative degrees are in the same order.

    `graph_tool.generation.generate_sbm` then joins the vertices at random. The loops and repeated edges that it makes
    are erased, which lowers the largest degrees.

    Examples
    --------
    >>> g = gs.balanced_reference(400, rng=0)
    >>> gs.is_balanced(g), int(g.vp.group.a.sum())
    (True, 200)
    """
    if whole_number("n", n, 4) % 2:
        raise ValueError(f"The two groups are equal, so n must be even, not {n}.")
    probability("swap", swap)
    if max_degree is None:
        max_degree = max(n // 10, 2)
    max_degree = whole_number("max_degree", max_degree, 1)

    random = generator(rng)
    group_size = n // 2
    group = np.repeat([0, 1], group_size)

    positive_in_group = _power_law(_POSITIVE_EXPONENT, group_size, max_degree, random)
    positive_in_group[-1] += positive_in_group.sum() % 2  # Each positive edge has both ends in one group.
    negative_in_group = _power_law(_NEGATIVE_EXPONENT, group_size, max_degree, random)
    positive_degrees = np.tile(positive_in_group, 2)
    negative_degrees = np.tile(negative_in_group, 2)
    _swap_within_groups(positive_degrees, group, swap, random)

    positive_pairs = _random_pairs(positive_degrees, group, _INSIDE_GROUPS, random)
    negative_pairs = _random_pairs(negative_degrees, group, _BETWEEN_GROUPS, random)
    u, v = np.divmod(np.concatenate([positive_pairs, negative_pairs]), n)
    g = add_signed_edges(empty_graph(n), u, v, group[u] != group[v])
    g.vp["group"] = g.new_vp("int32_t", vals=group)
    return g


def _power_law(exponent: int, size: int, max_degree: int, random: np.random.Generator) -> Array:
    """Return `size` random degrees, in rising order."""
    # A Pareto number exceeds x with chance x^(1 - exponent). Draw that chance uniformly, and solve for x.
    least_chance = (max_degree + 1.0) ** (1 - exponent)
    chances = random.uniform(least_chance, 1, size)
    pareto_numbers = chances ** (1 / (1 - exponent))
    degrees = np.minimum(pareto_numbers, max_degree).astype(np.int64)
    return np.sort(degrees)


def _swap_within_groups(degrees: Array, group: Array, chance: float, random: np.random.Generator) -> None:
    """Let each vertex, with the given chance, swap its degree with a random vertex of its group."""
    n = len(group)
    group_size = n // 2
    for vertex in np.flatnonzero(random.random(n) < chance):
        first_of_group = group_size * group[vertex]
        other = first_of_group + random.integers(group_size)
        degrees[vertex], degrees[other] = degrees[other], degrees[vertex]


def _random_pairs(degrees: Array, group: Array, allowed: Array, random: np.random.Generator) -> Array:
    """Join vertices at random, between the groups that are `allowed`. Return the `pair_keys` of the edges.

    The edges have the given degrees until their loops and repeats are dropped.
    """
    n = len(group)
    ends_per_group = degrees[: n // 2].sum()
    generate_sbm = routine("generate_sbm")
    with seeded_graph_tool(random):
        multigraph = generate_sbm(group, allowed * ends_per_group, degrees, micro_ers=True, micro_degs=True)
    u, v = multigraph.get_edges().T
    keys = pair_keys(u, v, n)[u != v]
    return np.unique(keys.astype(np.int64))
