import brute
import numpy as np
import pytest
from graphs import random_graph, rows_of, signed
from said import numbers
from scipy import stats

import gt_signed as gs


def ring(vertices, signs):
    """Return the edges of a cycle through the vertices, with signs that are given as text such as "+-+"."""
    next_vertices = [*vertices[1:], vertices[0]]
    numbers = [1 if sign == "+" else -1 for sign in signs]
    return list(zip(vertices, next_vertices, numbers, strict=True))


PENTAGON = ring([0, 1, 2, 3, 4], "-----")
PENTAGRAM = ring([5, 7, 9, 6, 8], "-----")
SPOKES = [(k, k + 5, 1) for k in range(5)]


CASES = {
    "5-clique": ring([0, 1, 2, 3, 4], "+++++") + ring([0, 2, 4, 1, 3], "-----"),
    "bipartite": [(u, v, 1 if v == u + 3 else -1) for u in range(3) for v in range(3, 6)],
    "hexagon": ring([0, 1, 2, 3, 4, 5], "+-+-+-"),
    "bow tie": ring([0, 1, 2], "+-+") + ring([0, 3, 4], "-+-"),
    "three triangles at a vertex": ring([0, 1, 2], "+-+") + ring([0, 3, 4], "-+-") + ring([0, 5, 6], "+-+"),
    "Petersen, with no 4-cycle": PENTAGON + PENTAGRAM + SPOKES,
    "two parts": ring([0, 1, 2, 3], "+-+-") + ring([4, 5, 6, 7], "+-+-") + [(3, 4, 1)],
    "irregular": rows_of(random_graph(7, 0.7, 4, positive=0.5)),
}


def code(signs):
    """Return a signing as one number, whose bit k is set if edge k is negative."""
    is_negative = np.asarray(signs) < 0
    bit_values = 2 ** np.arange(len(signs))
    return int(is_negative @ bit_values)


def codes_that_keep(quantity, rows):
    """Return the codes of all the signings that have the observed value of a quantity, by trying each one."""
    observed = quantity(rows)
    codes = set()
    for signing in brute.signings(rows):
        if quantity(signing) == observed:
            codes.add(code([sign for _, _, sign in signing]))
    return codes


def assert_uniform_on(valid_codes, g, null, n_samples):
    result = gs.null_test(g, lambda _, sign: code(sign.a), null=null, n_samples=n_samples, rng=0, n_jobs=1)
    counts = result.samples.value_counts()
    assert len(valid_codes) > 1
    assert set(counts.index) == valid_codes
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.slow
@pytest.mark.parametrize("rows", CASES.values(), ids=CASES)
def test_every_valid_signing_is_reached_uniformly(rows):
    valid_codes = codes_that_keep(brute.positive_degrees, rows)
    assert_uniform_on(valid_codes, signed(rows), "exact_stp", n_samples=6400)


def test_sample_alone_forgets_the_observed_signs():
    model = gs.ExactSTP(signed(CASES["5-clique"]))
    codes = []
    for seed in range(600):
        _, sign = model.sample(rng=seed)
        codes.append(code(sign.a))
    _, counts = np.unique(codes, return_counts=True)
    assert len(counts) == 12  # The 5-cycles in a 5-clique.
    assert stats.chisquare(counts).pvalue > 0.001


def test_edges_that_only_fractions_could_move_stay_put():
    rows = [*ring([0, 1, 2], "+-+"), *ring([3, 4, 5], "+-+"), (0, 3, -1)]
    g = signed(rows)
    assert 0 < gs.STP(g).probability.a.min() < 1
    assert rows_of(*gs.ExactSTP(g).sample(rng=0)) == rows


def test_every_sample_has_the_observed_degrees():
    g = gs.edge_copying(400, rng=0)

    def faults(g, sign):
        """Count the vertices whose degrees have changed. A signing in which nothing has changed counts as 1000."""
        if (sign.a == g.ep.sign.a).all():
            return 1000
        positive_degree = gs.signed_degrees(g, sign)[0]
        observed_degree = gs.signed_degrees(g)[0]
        return (positive_degree.a != observed_degree.a).sum()

    result = gs.null_test(g, faults, null="exact_stp", n_samples=130, rng=0)
    assert result.observed == 1000
    assert result.samples.max() == 0


@pytest.mark.slow
def test_a_small_part_beside_a_large_one_mixes():
    g = signed(ring([200, 201, 202, 203], "+-+-") + rows_of(random_graph(200, 0.5, 0)))
    result = gs.null_test(g, lambda _, sign: sign.a[0], null="exact_stp", n_samples=256, rng=0)
    assert abs(result.mean) < 0.25
    assert result.ess > 150


def test_the_effective_sample_size_is_reported_and_a_low_one_warns():
    g = gs.edge_copying(1000, rng=0)
    good = gs.significance(g, null="exact_stp", max_size=3, n_samples=256, rng=0)
    assert good.ess.filter(like="triangle").min() > 128
    assert round(good.ess.min()) in numbers(str(good))
    with pytest.warns(RuntimeWarning, match="effective sample size is low.*effort"):
        poor = gs.significance(g, null=gs.ExactSTP(g, effort=0.001), max_size=3, n_samples=256, rng=0)
    assert poor.ess.min() < 50


@pytest.mark.slow
def test_a_chain_that_is_too_slow_to_space_says_so():
    with pytest.warns(RuntimeWarning, match="mixes slowly"):
        gs.ExactSTP(signed(ring(list(range(3000)), "+-" * 1500)))


@pytest.mark.slow
def test_given_blocks_the_signings_that_keep_each_degree_towards_each_block_are_uniform():
    block = np.array([0, 0, 0, 0, 1, 1])
    between_blocks = [(u, v, (-1) ** (u + v)) for u in range(4) for v in (4, 5)]
    rows = [*ring([0, 1, 2, 3], "+-+-"), *between_blocks, (4, 5, 1)]
    g = signed(rows)

    def blocks_of_friends(signing):
        pairs = []
        for u, v, sign in signing:
            if sign > 0:
                pairs.append((u, block[v]))
                pairs.append((v, block[u]))
        return sorted(pairs)

    valid_codes = codes_that_keep(blocks_of_friends, rows)
    model = gs.ExactSTP(g, blocks=g.new_vp("int", vals=block))
    assert_uniform_on(valid_codes, g, model, n_samples=1920)
