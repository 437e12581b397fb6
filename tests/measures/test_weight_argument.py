"""`weight=` names the map of sizes, wherever a measure takes `weighted=`."""

from itertools import combinations

import brute
import numpy as np
import pytest
from graphs import random_graph, rows_of, with_weights
from scipy.linalg import expm

import gt_signed as gs

N = 8


def true_frustration(matrix):
    rows = [(u, v, matrix[u, v]) for u, v in combinations(range(N), 2) if matrix[u, v]]
    return min(brute.cost(rows, camp) for camp in brute.partitions(N, 2))


def true_triangle_balance(matrix):
    products = np.array([matrix[a, b] * matrix[b, c] * matrix[c, a] for a, b, c in combinations(range(N), 3)])
    intensities = np.cbrt(np.abs(products))
    return intensities[products > 0].sum() / intensities.sum()


def true_walk_balance(matrix):
    relative = matrix / np.abs(matrix[matrix != 0]).mean()
    return np.trace(expm(relative)) / np.trace(expm(np.abs(relative)))


def frustration_index(g, *args, **options):
    return gs.frustration(g, *args, **options).upper


def true_laplacian(matrix):
    return np.diag(np.abs(matrix).sum(axis=1)) - matrix


def dense_laplacian(g, *args, **options):
    return gs.laplacian(g, *args, **options).toarray()


MEASURES = {
    dense_laplacian: true_laplacian,
    frustration_index: true_frustration,
    gs.triangle_balance: true_triangle_balance,
    gs.walk_balance: true_walk_balance,
}


@pytest.fixture
def g():
    """A graph whose own ep.weight differs from the maps that the tests ask for."""
    rng = np.random.default_rng(0)
    g = random_graph(N, 0.8, 0, positive=0.5)
    with_weights(g, rng.uniform(0.1, 3, g.num_edges()))
    g.ep["size"] = g.new_ep("double", vals=rng.uniform(0.1, 3, g.num_edges()))
    g.ep["w"] = g.new_ep("double", vals=g.ep.size.a * g.ep.sign.a)
    g.ep["opposite"] = g.new_ep("int32_t", vals=-g.ep.sign.a)
    return g


def matrix_of(g):
    matrix = np.zeros((N, N))
    for (u, v, _), weight in zip(rows_of(g), g.ep.w.a, strict=True):
        matrix[u, v] = matrix[v, u] = weight
    return matrix


@pytest.mark.parametrize("measure", MEASURES)
def test_every_way_to_name_the_weights_gives_the_true_value(g, measure):
    truth = pytest.approx(MEASURES[measure](matrix_of(g)))
    assert measure(g, weight="w") == truth
    assert measure(g, weight=g.ep.w) == truth
    assert measure(g, weight="size") == truth
    assert measure(g, weight="w", weighted=True) == truth
    assert measure(g, weighted="w") == truth
    assert measure(g, weighted=g.ep.w) == truth
    assert measure(g, "w", weighted=True) == truth
    assert measure(g, weighted=True) != truth


@pytest.mark.parametrize("measure", MEASURES)
def test_signs_and_sizes_can_come_from_different_maps(g, measure):
    assert measure(g, "opposite", weight="w") == pytest.approx(MEASURES[measure](-matrix_of(g)))


@pytest.mark.parametrize("measure", MEASURES)
def test_a_missing_map_and_two_maps_are_refused(g, measure):
    with pytest.raises(ValueError, match="no edge property 'absent'"):
        measure(g, weighted="absent")
    with pytest.raises(ValueError, match="once"):
        measure(g, weighted="w", weight="size")
