import re

import brute
import numpy as np
import pytest
from graphs import factions, random_graph, rows_of, signed
from scipy import stats

import gt_signed as gs


def both(local, figure):
    return np.concatenate([getattr(local, f"{kind}_{figure}").a for kind in ("vertex", "edge")])


def test_counts_add_up_to_the_census():
    g = random_graph(25, 0.4, 0)
    local, counts = gs.local_balance(g), gs.census(g)
    assert both(local, "unbalanced").tolist() == brute.unbalanced_triangles(rows_of(g), 25).tolist()
    for kind, names in (
        ("balanced", ["triangle:+++", "triangle:+--"]),
        ("unbalanced", ["triangle:++-", "triangle:---"]),
    ):
        assert (
            getattr(local, f"vertex_{kind}").a.sum()
            == getattr(local, f"edge_{kind}").a.sum()
            == 3 * counts[names].sum()
        )


@pytest.mark.slow
@pytest.mark.parametrize(("n", "density", "seed"), [(5, 1.1, 0), (5, 1.1, 3), (6, 0.7, 1), (6, 0.7, 8)])
def test_moments_equal_enumeration(n, density, seed):
    g = random_graph(n, density, seed, positive=0.5)
    local, p, signings = gs.local_balance(g), gs.STP(g).probability.a.copy(), list(brute.signings(rows_of(g)))
    chances, counts = (
        np.array([brute.chance(s, p) for s in signings]),
        np.array([brute.unbalanced_triangles(s, n) for s in signings]),
    )
    mean = chances @ counts
    variance = chances @ (counts - mean) ** 2
    assert variance.max() > 0.1
    assert np.allclose(both(local, "expected"), mean)
    assert np.allclose(both(local, "std") ** 2, variance)
    z = (both(local, "unbalanced") - mean) / np.sqrt(np.where(variance > 1e-12, variance, np.nan))
    assert np.allclose(both(local, "z"), z, equal_nan=True)


def test_flipped_edges_rank_on_top():
    g = factions(200, 2, 0.15, 0.02, 0)
    g.vp["name"] = g.new_vp("string", vals=[f"v{k}" for k in range(200)])
    table = gs.local_balance(g).surprising("edges", None).dropna()
    flipped = g.ep.flipped.a[table.index] == 1
    assert (
        stats.mannwhitneyu(table["z"][flipped], table["z"][~flipped]).statistic / flipped.sum() / (~flipped).sum()
        > 0.95
    )
    u, v, _ = rows_of(g)[table.index[0]]
    assert table.iloc[0][["source", "target"]].tolist() == [f"v{u}", f"v{v}"]


def test_no_triangles_gives_nan_with_a_warning():
    with pytest.warns(RuntimeWarning, match="no triangles"):
        local = gs.local_balance(signed([(0, 1, 1), (1, 2, -1)]))
    assert np.isnan(both(local, "z")).all()
    assert local.surprising().empty


def test_suspects_are_the_cause_and_not_the_bystanders():
    """Edge 0-1 unbalances twenty triangles. Another triangle is unbalanced on its own, and a third is balanced."""
    rows = [(0, 1, -1), *((end, k, 1) for k in range(2, 22) for end in (0, 1)), (22, 23, 1), (23, 24, 1), (24, 22, -1)]
    g = signed([*rows, (25, 26, 1), (26, 27, 1), (27, 25, 1)])
    local = gs.local_balance(g)
    assert local.suspects("edges", 1)[["source", "target", "gain"]].to_numpy().tolist() == [[0, 1, 20]]
    assert sorted(local.suspects("vertices", None).index) == list(range(25))
    assert set(local.suspects("vertices", 2).index) == {0, 1}
    for edge, gain in local.suspects("edges", None)["gain"].items():
        flipped = [(u, v, -s if k == edge else s) for k, (u, v, s) in enumerate(rows)]
        assert brute.unbalanced_triangles(flipped, 25)[:25].sum() == 3 * (21 - gain)
    assert "\n 0 1 -1 0 20 20\n" in re.sub(" +", " ", str(local))  # Names and no row numbers.
