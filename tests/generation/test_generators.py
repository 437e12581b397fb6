from functools import partial

import numpy as np
import pandas as pd
import pytest
from graphs import rows_of, signed

import gt_signed as gs

GENERATORS = [
    gs.edge_copying,
    gs.node_copying,
    gs.balanced_reference,
    partial(gs.edge_copying, stranger=True),
]


@pytest.mark.parametrize("make", GENERATORS)
def test_generators_are_seeded_simple_and_balanced(make):
    g = make(400, rng=0)
    assert rows_of(g) == rows_of(make(400, rng=0))
    assert rows_of(g) != rows_of(make(400, rng=1))
    assert g.num_vertices() == 400
    assert set(g.ep.sign.a) == {1, -1}
    assert gs.is_balanced(g)
    with pytest.raises(ValueError, match="n must be at least"):
        make(2, rng=0)


def test_edge_copying_has_the_papers_size():
    summaries = [gs.summary(gs.edge_copying(3000, rng=seed)) for seed in range(40)]
    mean = pd.DataFrame(summaries).mean()
    assert mean["edges"] == pytest.approx(7160, abs=200)
    assert mean["positive_ratio"] == pytest.approx(0.753, abs=0.011)


def test_the_reference_is_like_the_papers():
    graphs = [gs.balanced_reference(rng=seed) for seed in range(10)]
    mean = pd.DataFrame([gs.summary(g) for g in graphs]).mean()
    assert mean["edges"] == pytest.approx(9543, rel=0.1)
    assert mean["positive_ratio"] == pytest.approx(0.754, rel=0.1)

    u, v, sign = np.array(rows_of(graphs[0])).T
    group = graphs[0].vp.group.a
    assert np.array_equal(group[u] == group[v], sign > 0)


def test_only_reversal_makes_the_alternating_square():
    start = signed([(0, 1, 1), (1, 2, -1), (2, 0, -1)])

    def alternating(g):
        return gs.census(g, induced=False)["square:+-+-"]

    assert alternating(gs.node_copying(500, rng=0)) == 0
    assert alternating(gs.edge_copying(500, p=0.5, q=1, stranger=True, start=start, rng=0)) == 0
    assert alternating(gs.edge_copying(500, p=0.5, q=0.7, stranger=True, start=start, rng=0)) > 0


def test_a_stranger_is_not_joined():
    g = gs.edge_copying(200, stranger=True, start=signed([(0, 1, 1)]), rng=0)
    assert gs.census(g, max_size=3).filter(like="triangle").sum() == 0
    assert g.get_total_degrees(g.get_vertices()).min() == 1
