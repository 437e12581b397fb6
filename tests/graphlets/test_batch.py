"""The kernels that count many signings at once, against brute force, closed forms and the one-signing kernels."""

from math import comb

import brute
import numpy as np
import pytest
from graphs import random_graph, rows_of, signed, small_graphs
from hypothesis import given

import gt_signed as gs
from gt_signed._core.guard import checked
from gt_signed._core.team import Team
from gt_signed._graphlets.passes import count_batch
from gt_signed._graphlets.topology import Topology


def assert_lanes_equal_census(g, lanes):
    """Samples 0 and 1 are all positive and all negative, which drive the counters furthest. The rest are random."""
    words = np.random.default_rng(0).integers(-(2**63), 2**63, (8, g.num_edges()))
    words[0] = words[0] & ~3 | 2
    with Team(2) as team:
        motifs = count_batch(Topology(checked(g, None)), words, 4, team)
    found = {}
    for lane in lanes:
        sign = g.new_ep("int32_t", vals=1 - 2 * (words[lane // 64] >> lane % 64 & 1))
        counts = gs.census(g, sign, induced=False)
        assert motifs[lane].tolist() == counts.tolist()
        found[lane] = sign, counts[counts > 0].to_dict()
    return found


@given(small_graphs())
def test_lanes_equal_brute_force(g):
    for sign, counts in assert_lanes_equal_census(g, [2, 77, 511]).values():
        assert counts == brute.census(rows_of(g, sign), induced=False)


def test_every_lane_of_a_denser_graph():
    assert len(assert_lanes_equal_census(random_graph(40, 0.5, 0), range(512))) == 512


def test_a_hub_of_degree_100000():
    g = signed([(0, leaf, 1) for leaf in range(1, 100_001)])
    counts = assert_lanes_equal_census(g, [0, 1, 2, 511])[1][1]
    assert counts == {"wedge:--": comb(100_000, 2), "star:---": comb(100_000, 3)}


@pytest.mark.parametrize("shared", [6, 7, 255, 256, 70_000])
def test_two_hubs_that_share_their_neighbours(shared):
    g = signed([(0, 1, 1)] + [(hub, leaf, 1) for hub in (0, 1) for leaf in range(2, shared + 2)])
    found = assert_lanes_equal_census(g, [0, 1, 2, 511])
    assert found[0][1]["square:++++"] == found[1][1]["squareZ:-----"] == comb(shared, 2)
    assert found[1][1]["paw:----"] == 2 * shared * (shared - 1)


def test_a_300_clique():
    counts = assert_lanes_equal_census(random_graph(300, 1.1, 0), [1, 300])[1][1]
    assert (counts["squareX:------"], counts["square:----"]) == (comb(300, 4), 3 * comb(300, 4))


@pytest.mark.parametrize("null", ["stp", "exact_stp", "sign_shuffle"])
@pytest.mark.parametrize("n_samples", [2, 65, 513])
def test_each_sample_of_an_unfilled_batch_is_the_census_of_that_signing(null, n_samples):
    g = random_graph(15, 0.6, 1)
    options = {"null": null, "n_samples": n_samples, "rng": 3, "n_jobs": 1}
    batched, single = gs.significance(g, **options), gs.null_test(g, lambda g, s: gs.census(g, s, n_jobs=1), **options)
    assert batched.samples.shape == (n_samples, 60)
    assert np.array_equal(batched.samples, single.samples)
