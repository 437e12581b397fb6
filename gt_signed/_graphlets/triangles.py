"""Triangles edge by edge, and the exact spread of their counts under independent signs."""

import numpy as np

from .._core.edges import Array
from .._core.team import Team
from . import catalogue, walks
from .scalar.moments import add_triangle_variance, sum_over_apexes
from .topology import Topology


def triangle_variances(topology: Topology, negative: Array, team: Team) -> dict[str, float]:
    """Return the variance of each triangle class's count, given each edge's chance of being negative."""
    g, q = topology.graph, topology.by_slot(negative)

    def task(span: tuple[int, int, float]) -> Array:
        part = np.zeros(4)
        add_triangle_variance(g, q, team.own(walks.scratch, g), *span[:2], part)
        return part

    variance = sum(team.map(task, topology.tasks("edges")), np.zeros(4))
    triangles = [pattern for pattern in catalogue.patterns(3) if pattern.shape == "triangle"]
    return {pattern.name: max(float(variance[pattern.signs.count("-")]), 0.0) for pattern in triangles}


def apex_sums(topology: Topology, mean_sign: Array, team: Team) -> Array:
    """Return three rows by edge: its triangles, and the sums over them of m and of m^2.

    m is the product of the mean signs of a triangle's other two edges.
    """
    g, mean = topology.graph, topology.by_slot(mean_sign)
    sums = np.zeros((len(mean_sign), 3))
    list(
        team.map(
            lambda at: sum_over_apexes(g, mean, team.own(walks.scratch, g), *at[:2], sums), topology.tasks("edges")
        )
    )
    by_edge = np.empty_like(sums)
    by_edge[topology.origin] = sums
    return by_edge.T
