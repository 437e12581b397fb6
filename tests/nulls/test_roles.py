"""The models on directed graphs."""

from collections import Counter

import brute
import numpy as np
import pytest
from graphs import random_arcs, rows_of, signed
from scipy import stats

import gt_signed as gs


def by_role(rows, reciprocity, block=None, positive=None):
    """Each vertex's positive degree in each role, and the signs of the pairs that disagree."""
    arcs, degrees = {(u, v): s for u, v, s in rows}, Counter()
    for k, (u, v, s) in enumerate(rows):
        back, share = arcs.get((v, u)) if reciprocity else None, s > 0 if positive is None else positive[k]
        kind = "one-way" if back is None else "mutual" if back == s else (u, v)
        degrees[u, "out", kind, block and block(v)] += share
        degrees[v, "in", kind, block and block(u)] += share
    return +degrees


def code(signs):
    return int((np.asarray(signs) < 0) @ 2 ** np.arange(len(signs)))


@pytest.mark.slow
@pytest.mark.parametrize("blocks", [False, True])
@pytest.mark.parametrize("reciprocity", [True, False])
def test_exact_samples_keep_every_degree_in_every_role(reciprocity, blocks):
    g, block = random_arcs(40, 0.7, 0), (lambda v: 1 + v % 2) if blocks else None
    model = gs.ExactSTP(g, reciprocity=reciprocity, blocks=g.new_vp("int", vals=np.arange(40) % 2) if blocks else None)
    for seed in range(5):
        rows = rows_of(*model.sample(rng=seed))
        assert rows != rows_of(g)
        assert by_role(rows, reciprocity, block) == by_role(rows_of(g), reciprocity, block)


@pytest.mark.slow
@pytest.mark.parametrize("reciprocity", [True, False])
def test_exact_samples_are_uniform(reciprocity):
    ring = [(0, 1, 1), (1, 2, -1), (2, 3, 1), (3, 0, -1)]
    rows = [
        *ring,
        *((v, u, s) for u, v, s in ring),
        (0, 4, 1),
        (0, 5, -1),
        (2, 4, -1),
        (2, 5, 1),
        (4, 5, 1),
        (5, 4, -1),
    ]
    wanted = by_role(rows, reciprocity)
    valid = {code([row[2] for row in s]) for s in brute.signings(rows) if by_role(s, reciprocity) == wanted}
    g = signed(rows, directed=True)
    model = gs.ExactSTP(g, reciprocity=reciprocity)
    counts = gs.null_test(g, lambda _, s: code(s.a), null=model, n_samples=1920, rng=0, n_jobs=1).samples.value_counts()
    assert len(valid) >= 4
    assert set(counts.index) == valid
    assert stats.chisquare(counts).pvalue > 0.001


@pytest.mark.parametrize("reciprocity", [True, False])
def test_stp_keeps_them_on_average(reciprocity):
    g = random_arcs(30, 0.6, 0)
    model, rows = gs.STP(g, reciprocity=reciprocity), rows_of(g)
    assert by_role(rows, reciprocity, positive=model.probability.a) == pytest.approx(
        by_role(rows, reciprocity), abs=1e-7
    )
    if not reciprocity:
        (u, v, _), alpha = np.array(rows).T, model.alpha.get_2d_array([0, 1])
        free = (model.probability.a > 0) & (model.probability.a < 1)
        assert np.allclose(model.probability.a[free], (1 / (1 + alpha[0, u] * alpha[1, v]))[free])


def test_block_stp_keeps_the_total_in_each_direction():
    g = random_arcs(30, 0.6, 0)
    (u, v, s), model = np.array(rows_of(g)).T, gs.STP(g, blocks=g.new_vp("int", vals=np.arange(30) % 2))
    assert np.abs(np.bincount(2 * (u % 2) + v % 2, model.probability.a - (s > 0))).max() < 1e-6


@pytest.mark.parametrize("model", [gs.STP, gs.SignShuffle])
def test_with_reciprocity_pairs_agree_and_disagree_as_observed(model):
    g = random_arcs(30, 0.6, 0)

    def pairs(rows):
        arcs = {(u, v): s for u, v, s in rows}
        return {(u, v): s if s != arcs[v, u] else 0 for (u, v), s in arcs.items() if (v, u) in arcs}

    assert (
        pairs(rows_of(*model(g).sample(rng=0)))
        == pairs(rows_of(g))
        != pairs(rows_of(*model(g, reciprocity=False).sample(rng=0)))
    )


def test_the_shuffle_keeps_the_totals_of_one_way_arcs_and_of_mutual_pairs():
    g = random_arcs(30, 0.6, 0)

    def totals(rows):
        return Counter(key[2] for key in by_role(rows, True).elements())

    assert totals(rows_of(*gs.SignShuffle(g).sample(rng=0))) == totals(rows_of(g))


def test_rewiring_keeps_in_and_out_degrees():
    g = random_arcs(200, 0.03, 0)
    before = rows_of(g)
    for end in (0, 1):
        assert Counter(row[end] for row in rows_of(*gs.Rewire(g).sample(rng=0))) == Counter(row[end] for row in before)
        h, _ = gs.SignedRewire(g).sample(rng=0)
        old, new = (Counter((row[end], row[2]) for row in rows) for rows in (before, rows_of(h)))
        assert (new - old, (old - new).total()) == (Counter(), h.gp.overlaps)
