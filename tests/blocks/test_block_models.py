"""The two parts of the description, and the moves, each against an independent computation."""

import numpy as np
import pytest
from scipy.special import logsumexp, softmax

from benchmarks import planted_blocks as planted
from gt_signed._blocks.edge_model import EdgeModel
from gt_signed._blocks.moves import Mover
from gt_signed._blocks.proposals import pairs_to_merge
from gt_signed._blocks.sign_model import SignModel
from gt_signed._graph.guard import checked

pytestmark = pytest.mark.slow


def models(log_odds, directed=False, **more):
    g = planted.planted(np.random.default_rng(0), log_odds, 1, directed, **more)
    edges = checked(g, None, None)
    side = np.zeros(edges.n, np.int64)
    return EdgeModel(edges, side), SignModel(edges, side), np.array(g.vp.truth.a, np.int64)


class OnlyOne:
    """A generator that gives one vertex a turn."""

    def __init__(self, vertex):
        self.permutation = lambda _: np.array([vertex])
        self.random = np.zeros
        self.normal = lambda size: np.zeros(size)


@pytest.mark.parametrize("directed", [False, True])
def test_a_vertexs_chances_follow_graph_tools_description_length(directed):
    edge_model, sign_model, block = models(
        np.zeros((3, 3)), directed, n=60, degree=10, denser_inside=2, returned=0.2 * directed
    )
    mover = Mover(edge_model, sign_model)
    for vertex in range(0, 60, 6):
        chances = np.zeros((60, 3))
        mover.swept(block, None, 1, OnlyOne(vertex), chances)
        lengths = [edge_model.length(np.where(np.arange(60) == vertex, each, block)) for each in range(3)]
        np.testing.assert_allclose(chances[vertex], softmax(-np.array(lengths)), atol=0.01)


@pytest.mark.parametrize("directed", [False, True])
def test_with_signs_they_also_follow_the_integral_over_its_friendliness(directed):
    edge_model, sign_model, block = models(
        planted.IN_A_CIRCLE / 3 if directed else planted.NO_CAMPS / 4, directed, n=60
    )
    edges, fit = sign_model.edges, sign_model.fit(block)
    mover = Mover(edge_model, sign_model)
    grid = np.linspace(-6, 6, 601)[:, np.newaxis]
    for vertex in range(0, 60, 6):
        lengths = []
        for each in range(3):
            moved = np.where(np.arange(60) == vertex, each, block)
            log_odds = (
                fit.log_odds - fit.pairs[block[edges.u], block[edges.v]] + fit.pairs[moved[edges.u], moved[edges.v]]
            )
            length = edge_model.length(moved)
            for end in range(vertex, sign_model.n_ends, 60):
                own = (edges.u == end) | (sign_model.second_end == end)
                losses = np.logaddexp(0, -edges.sign[own] * (log_odds[own] - fit.friendliness[end] + grid)).sum(axis=1)
                length -= logsumexp(-losses - fit.end_ridge[end] * grid[:, 0] ** 2 / 2)
            lengths.append(length)
        chances = np.zeros((60, 3))
        mover.swept(block, fit, 1, OnlyOne(vertex), chances)
        np.testing.assert_allclose(chances[vertex], softmax(-np.array(lengths)), atol=0.02)


def test_the_length_of_the_signs_is_near_the_exact_integral():
    """Importance sampling gives that integral, for the priors that were fitted."""
    _, model, block = models(planted.camps(2, 0.2), n=24, degree=20)
    edges, fit = model.edges, model.fit(block)
    design = np.column_stack(
        [np.eye(24)[edges.u] + np.eye(24)[edges.v], np.ones(edges.m), np.eye(3)[block[edges.u] + block[edges.v]]]
    )
    ridge = np.concatenate([fit.end_ridge, [0.01], [fit.pair_ridge] * 3])
    mode = np.concatenate([fit.friendliness, [fit.level], fit.pairs[[0, 0, 1], [0, 1, 1]]])
    variance = 1 / (2 + 2 * np.cosh(design @ mode))
    root = np.linalg.cholesky(np.linalg.inv(design.T * variance @ design + np.diag(ridge)))
    noise = np.random.default_rng(0).normal(size=(20_000, len(mode)))
    values = mode + noise @ root.T
    weights = (
        -np.logaddexp(0, -edges.sign * (values @ design.T)).sum(axis=1) - (ridge * values**2 - noise**2).sum(axis=1) / 2
    )
    exact = -(logsumexp(weights) - np.log(len(noise)) + np.log(ridge).sum() / 2 + np.log(root.diagonal()).sum())
    assert fit.length - np.log(10) == pytest.approx(exact, abs=4)
    assert model.fit(np.zeros(24, np.int64)).length > exact + 12  # So that tolerance is small beside what blocks save.


@pytest.mark.parametrize("directed", [False, True])
def test_the_halves_of_one_block_are_the_first_to_merge(directed):
    for log_odds, denser in ((planted.NO_CAMPS, 1), (np.zeros((3, 3)), 5)):
        edge_model, sign_model, block = models(log_odds, directed, n=120, denser_inside=denser)
        halves = 2 * block + (np.arange(120) < 60)
        mover = Mover(edge_model, sign_model)
        pairs = pairs_to_merge(mover.counts(halves), mover.graph.log_factorial, sign_model.fit(halves), directed)
        assert sorted(map(tuple, pairs[:3])) == [(0, 1), (2, 3), (4, 5)]


def test_the_model_of_signs_treats_both_signs_alike():
    _, model, block = models(planted.camps(3, 0.2), True, n=60, returned=0.3)
    edges = model.edges
    other = SignModel(
        type(edges)(edges.u, edges.v, ~edges.negative, edges.vertex_index, edges.edge_index, True), 0 * block
    )
    lengths = [each.with_free_shapes(each.fit(block)).length for each in (model, other)]
    assert lengths[0] == pytest.approx(lengths[1], abs=1e-6)
