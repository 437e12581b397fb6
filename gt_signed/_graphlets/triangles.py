"""Triangles edge by edge, and the exact spread of their counts under independent signs."""

import numpy as np

from .._numerics.arrays import Array
from .._numerics.team import Team
from . import catalogue, walks
from .scalar.moments import N_TRIANGLE_CLASSES, add_triangle_variance, sum_over_apexes
from .topology import Task, Topology


def triangle_variances(topology: Topology, negative: Array, team: Team) -> dict[str, float]:
    """Return the variance of each triangle class's count, by name, given each edge's chance of being negative."""
    g = topology.graph
    q = topology.by_slot(negative)

    def run_task(task: Task) -> Array:
        part = np.zeros(N_TRIANGLE_CLASSES)
        add_triangle_variance(g, q, team.own(walks.scratch, g), task.first, task.last, part)
        return part

    by_negative_edges = np.zeros(N_TRIANGLE_CLASSES)
    for part in team.map(run_task, topology.tasks("edges")):
        by_negative_edges += part

    variances = {}
    for pattern in catalogue.patterns(3):
        if pattern.shape == "triangle":
            variance = float(by_negative_edges[pattern.signs.count("-")])
            variances[pattern.name] = max(variance, 0.0)  # Rounding can leave it just below zero.
    return variances


def apex_sums(topology: Topology, mean_sign: Array, team: Team) -> Array:
    """Return three rows with a column for each edge: its number of triangles, and the sums over them of m and of m^2.

    Here m is the product of the mean signs of a triangle's other two edges.
    """
    g = topology.graph
    mean_by_slot = topology.by_slot(mean_sign)
    sums = np.zeros((len(mean_sign), 3))

    def run_task(task: Task) -> None:
        sum_over_apexes(g, mean_by_slot, team.own(walks.scratch, g), task.first, task.last, sums)

    list(team.map(run_task, topology.tasks("edges")))  # Making the list waits for every task.

    # The kernel numbers edges as the adjacency does.
    in_given_order = np.empty_like(sums)
    in_given_order[topology.origin] = sums
    return in_given_order.T
