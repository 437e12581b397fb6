"""The kernels that count many signings at once, against brute force, closed forms and the one-signing kernels."""

from math import comb
from typing import NamedTuple

import brute
import numpy as np
import pytest
from graph_tool import EdgePropertyMap
from graphs import random_graph, rows_of, signed, small_graphs
from hypothesis import given

import gt_signed as gs
from gt_signed._graph.guard import checked
from gt_signed._graphlets.passes import count_batch
from gt_signed._graphlets.topology import Topology
from gt_signed._numerics.team import Team

ALL_POSITIVE = 0  # These two samples drive the counters furthest. The rest are random.
ALL_NEGATIVE = 1


class Sample(NamedTuple):
    sign: EdgePropertyMap
    counts: dict[str, int]  # Those that are not zero.


def assert_lanes_equal_census(g, lanes):
    """Count a full batch, compare some of its samples with their own census, and return those samples by number."""
    words = np.random.default_rng(0).integers(-(2**63), 2**63, (8, g.num_edges()))
    words[0] &= ~(1 << ALL_POSITIVE)
    words[0] |= 1 << ALL_NEGATIVE
    with Team(2) as team:
        motifs = count_batch(Topology(checked(g, None)), words, 4, team)

    samples = {}
    for lane in lanes:
        word, bit = divmod(lane, 64)
        negative = (words[word] >> bit) & 1
        sign = g.new_ep("int32_t", vals=1 - 2 * negative)
        counts = gs.census(g, sign, induced=False)
        assert motifs[lane].tolist() == counts.tolist()
        samples[lane] = Sample(sign, counts[counts > 0].to_dict())
    return samples


@pytest.mark.slow
@given(small_graphs())
def test_lanes_equal_brute_force(g):
    for sign, counts in assert_lanes_equal_census(g, [2, 77, 511]).values():
        assert counts == brute.census(rows_of(g, sign), induced=False)


@pytest.mark.slow
def test_every_lane_of_a_denser_graph():
    assert len(assert_lanes_equal_census(random_graph(40, 0.5, 0), range(512))) == 512


@pytest.mark.slow
def test_a_hub_of_degree_100000():
    g = signed([(0, leaf, 1) for leaf in range(1, 100_001)])
    counts = assert_lanes_equal_census(g, [0, 1, 2, 511])[ALL_NEGATIVE].counts
    assert counts == {"wedge:--": comb(100_000, 2), "star:---": comb(100_000, 3)}


@pytest.mark.slow
@pytest.mark.parametrize("shared", [6, 7, 255, 256, 70_000])
def test_two_hubs_that_share_their_neighbours(shared):
    """The sizes lie on both sides of each limit at which the kernel for squares changes its method."""
    g = signed([(0, 1, 1)] + [(hub, leaf, 1) for hub in (0, 1) for leaf in range(2, shared + 2)])
    found = assert_lanes_equal_census(g, [0, 1, 2, 511])
    assert found[ALL_POSITIVE].counts["square:++++"] == found[ALL_NEGATIVE].counts["squareZ:-----"] == comb(shared, 2)
    assert found[ALL_NEGATIVE].counts["paw:----"] == 2 * shared * (shared - 1)


@pytest.mark.slow
def test_a_300_clique():
    counts = assert_lanes_equal_census(random_graph(300, 1.1, 0), [1, 300])[ALL_NEGATIVE].counts
    assert counts["squareX:------"] == comb(300, 4)
    assert counts["square:----"] == 3 * comb(300, 4)


@pytest.mark.slow
@pytest.mark.parametrize("null", ["stp", "exact_stp", "sign_shuffle"])
@pytest.mark.parametrize("n_samples", [2, 65, 513])
def test_each_sample_of_an_unfilled_batch_is_the_census_of_that_signing(null, n_samples):
    g = random_graph(15, 0.6, 1)
    options = {"null": null, "n_samples": n_samples, "rng": 3, "n_jobs": 1}
    batched = gs.significance(g, **options)
    single = gs.null_test(g, lambda g, s: gs.census(g, s, n_jobs=1), **options)
    assert batched.samples.shape == (n_samples, 60)
    assert np.array_equal(batched.samples, single.samples)
