import brute
import numpy as np
import pytest
from graphs import random_graph, rows_of, signed
from scipy import stats

import gt_signed as gs


def ring(vertices, signs):
    return [
        (u, v, 1 if s == "+" else -1) for u, v, s in zip(vertices, [*vertices[1:], vertices[0]], signs, strict=True)
    ]


CASES = {
    "5-clique": ring([0, 1, 2, 3, 4], "+++++") + ring([0, 2, 4, 1, 3], "-----"),
    "bipartite": [(u, v, 1 if v == u + 3 else -1) for u in range(3) for v in range(3, 6)],
    "hexagon": ring([0, 1, 2, 3, 4, 5], "+-+-+-"),
    "bow tie": ring([0, 1, 2], "+-+") + ring([0, 3, 4], "-+-"),
    "three triangles at a vertex": ring([0, 1, 2], "+-+") + ring([0, 3, 4], "-+-") + ring([0, 5, 6], "+-+"),
    "Petersen, with no 4-cycle": ring([0, 1, 2, 3, 4], "-----")
    + ring([5, 7, 9, 6, 8], "-----")
    + [(k, k + 5, 1) for k in range(5)],
    "two parts": ring([0, 1, 2, 3], "+-+-") + ring([4, 5, 6, 7], "+-+-") + [(3, 4, 1)],
    "irregular": rows_of(random_graph(7, 0.7, 4, positive=0.5)),
}


def code(signs):
    return int((np.asarray(signs) < 0) @ 2 ** np.arange(len(signs)))


@pytest.mark.parametrize("rows", CASES.values(), ids=CASES)
def test_every_valid_signing_is_reached_uniformly(rows):
    degrees = brute.positive_degrees(rows)
    valid = {code([row[2] for row in s]) for s in brute.signings(rows) if brute.positive_degrees(s) == degrees}
    counts = gs.null_test(
        signed(rows), lambda _, s: code(s.a), null="exact_stp", n_samples=6400, rng=0, n_jobs=1
    ).samples.value_counts()
    assert len(valid) > 1
    assert set(counts.index) == valid
    assert stats.chisquare(counts).pvalue > 0.001


def test_sample_alone_forgets_the_observed_signs():
    model = gs.ExactSTP(signed(CASES["5-clique"]))
    counts = np.unique([code(model.sample(rng=seed)[1].a) for seed in range(600)], return_counts=True)[1]
    assert len(counts) == 12  # The 5-cycles in a 5-clique.
    assert stats.chisquare(counts).pvalue > 0.001


def test_edges_that_only_fractions_could_move_stay_put():
    rows = [*ring([0, 1, 2], "+-+"), *ring([3, 4, 5], "+-+"), (0, 3, -1)]
    g = signed(rows)
    assert 0 < gs.STP(g).probability.a.min() < 1
    assert rows_of(*gs.ExactSTP(g).sample(rng=0)) == rows


def test_every_sample_has_the_observed_degrees():
    g = gs.edge_copying(400, rng=0)

    def changed(g, sign):
        return (gs.signed_degrees(g, sign)[0].a != gs.signed_degrees(g)[0].a).sum() + 1000 * (
            sign.a == g.ep.sign.a
        ).all()

    result = gs.null_test(g, changed, null="exact_stp", n_samples=130, rng=0)
    assert (result.observed, result.samples.max()) == (1000, 0)


def test_a_small_part_beside_a_large_one_mixes():
    g = signed(ring([200, 201, 202, 203], "+-+-") + rows_of(random_graph(200, 0.5, 0)))
    result = gs.null_test(g, lambda _, s: s.a[0], null="exact_stp", n_samples=256, rng=0)
    assert abs(result.mean) < 0.25
    assert result.ess > 150


def test_the_effective_sample_size_is_reported_and_a_low_one_warns():
    g = gs.edge_copying(1000, rng=0)
    good = gs.significance(g, null="exact_stp", max_size=3, n_samples=256, rng=0)
    assert good.ess.filter(like="triangle").min() > 128
    assert "effective sample size" in str(good)
    with pytest.warns(RuntimeWarning, match="effective sample size is low.*effort"):
        poor = gs.significance(g, null=gs.ExactSTP(g, effort=0.001), max_size=3, n_samples=256, rng=0)
    assert poor.ess.min() < 50


def test_a_chain_that_is_too_slow_to_space_says_so():
    with pytest.warns(RuntimeWarning, match="mixes slowly"):
        gs.ExactSTP(signed(ring(list(range(3000)), "+-" * 1500)))


def test_given_blocks_the_signings_that_keep_each_degree_towards_each_block_are_uniform():
    rows = [*ring([0, 1, 2, 3], "+-+-"), *((u, v, (-1) ** (u + v)) for u in range(4) for v in (4, 5)), (4, 5, 1)]
    g, block = signed(rows), np.array([0, 0, 0, 0, 1, 1])

    def towards(signing):
        return sorted((a, block[b]) for u, v, s in signing if s > 0 for a, b in ((u, v), (v, u)))

    valid = {code([row[2] for row in s]) for s in brute.signings(rows) if towards(s) == towards(rows)}
    model = gs.ExactSTP(g, blocks=g.new_vp("int", vals=block))
    counts = gs.null_test(g, lambda _, s: code(s.a), null=model, n_samples=1920, rng=0, n_jobs=1).samples.value_counts()
    assert len(valid) > 1
    assert set(counts.index) == valid
    assert stats.chisquare(counts).pvalue > 0.001
