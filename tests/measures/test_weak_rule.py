"""`local_balance(weak=True)`, by which only triangles with exactly one negative edge are unbalanced."""

from itertools import combinations

import brute
import numpy as np
import pytest
from graphs import awkward, factions, random_graph, rows_of, signed

import gt_signed as gs


def both(local, figure):
    return np.concatenate([getattr(local, f"{kind}_{figure}").a for kind in ("vertex", "edge")])


def count_triangles(rows, n, negatives=(1,)):
    """Count the triangles whose number of negative edges is among `negatives`: by vertex, and then by edge."""
    position = {frozenset(row[:2]): k for k, row in enumerate(rows)}
    counts = np.zeros(n + len(rows), int)
    for corners in combinations(range(n), 3):
        sides = [position.get(frozenset(pair)) for pair in combinations(corners, 2)]
        if None not in sides and sum(rows[k][2] < 0 for k in sides) in negatives:
            counts[list(corners)] += 1
            counts[n + np.array(sides)] += 1
    return counts


def test_counts_equal_brute_force():
    g = random_graph(18, 0.5, 0, positive=0.4)
    local = gs.local_balance(g, weak=True)
    assert both(local, "unbalanced").tolist() == count_triangles(rows_of(g), 18).tolist()
    assert both(local, "balanced").tolist() == count_triangles(rows_of(g), 18, (0, 2, 3)).tolist()


@pytest.mark.slow
@pytest.mark.parametrize(("n", "density"), [(5, 1.1), (6, 0.65)])
@pytest.mark.parametrize("seed", range(8))
def test_moments_equal_enumeration(n, density, seed):
    """Most of these graphs have both free edges and edges whose signs the degrees force."""
    g = random_graph(n, density, seed, positive=0.45)
    model = gs.STP(g)
    signings = list(brute.signings(rows_of(g)))
    chances = np.array([brute.chance(signing, model.probability.a) for signing in signings])
    counts = np.array([count_triangles(signing, n) for signing in signings])
    mean = chances @ counts
    variance = chances @ (counts - mean) ** 2

    local = gs.local_balance(g, weak=True)
    assert np.allclose(both(local, "expected"), mean)
    assert np.allclose(both(local, "std") ** 2, variance)
    z = (both(local, "unbalanced") - mean) / np.sqrt(np.where(variance > 1e-12, variance, np.nan))
    assert np.allclose(both(local, "z"), z, equal_nan=True)


def test_the_gain_is_the_fall_in_unbalanced_triangles():
    n = 11
    g = random_graph(n, 0.7, 1, positive=0.45)
    rows = rows_of(g)
    before = count_triangles(rows, n)
    falls = []
    for edge, (u, v, sign) in enumerate(rows):
        flipped = [*rows[:edge], (u, v, -sign), *rows[edge + 1 :]]
        falls.append((before[:n].sum() - count_triangles(flipped, n)[:n].sum()) // 3)

    local = gs.local_balance(g, weak=True)
    assert local.suspects("edges", None)["gain"].to_dict() == {e: falls[e] for e in np.flatnonzero(before[n:])}
    for vertex, gain in local.suspects("vertices", None)["gain"].items():
        assert gain == sum(max(fall, 0) for fall, row in zip(falls, rows, strict=True) if vertex in row[:2])


@pytest.mark.parametrize("kind", ["removed", "hidden"])
def test_views_and_gaps_change_nothing(kind):
    g = random_graph(12, 0.7, 2, positive=0.4)
    columns = ["sign", "balanced", "unbalanced", "expected", "std", "gain"]
    plain = gs.local_balance(g, weak=True).suspects("edges", None).sort_index()
    other = gs.local_balance(awkward(g, kind), weak=True).suspects("edges", None).sort_index()
    assert np.allclose(plain[columns], other[columns])


def test_among_five_camps_the_top_suspects_are_the_flipped_ties():
    g = factions(150, 5, 0.4, 0.02, 0)
    flipped = np.array(g.ep.flipped.a, bool)

    def share_flipped(weak):
        return flipped[gs.local_balance(g, weak=weak).suspects("edges", flipped.sum()).index].mean()

    assert share_flipped(weak=True) > 0.9
    assert share_flipped(weak=False) < 0.3


def test_the_result_says_which_rule_it_used():
    foes = signed([(0, 1, -1), (1, 2, -1), (2, 0, -1)])
    strong = gs.local_balance(foes)
    weak = gs.local_balance(foes, weak=True)
    assert (strong.weak, weak.weak) == (False, True)
    assert (strong.edge_unbalanced.a.sum(), weak.edge_unbalanced.a.sum()) == (3, 0)


def test_the_constructor_takes_its_released_positions():
    local = gs.local_balance(random_graph(12, 0.7, 0))
    figures = ("balanced", "unbalanced", "expected", "std", "z")
    maps = [getattr(local, f"{kind}_{figure}") for kind in ("vertex", "edge") for figure in figures]
    again = gs.LocalBalance(*maps, local._graph, local._edges)
    assert not again.weak
    assert again.suspects("edges", None).equals(local.suspects("edges", None))
