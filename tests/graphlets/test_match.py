"""Finding the copies of a pattern."""

from math import comb, factorial

import brute
import pytest
from graphs import awkward, random_graph, rows_of, signed

import gt_signed as gs


@pytest.mark.slow
@pytest.mark.parametrize("induced", [True, False])
def test_counts_equal_the_census(induced):
    g = random_graph(14, 0.65, 3, positive=0.5)
    counts = gs.census(g, induced=induced)
    assert {name: len(gs.match(g, name, induced=induced)) for name in counts.index} == counts.to_dict()


@pytest.mark.parametrize("name", ["triangle:-++", "paw:+-+-", "squareZ:-++-+"])
def test_columns_follow_the_spelling_and_hold_a_views_indices(name):
    g = awkward(random_graph(14, 0.65, 3), "view")
    sign_of = {frozenset((u, v)): "-" if s < 0 else "+" for u, v, s in rows_of(g)}
    shape, signs = name.split(":")
    copies = gs.match(g, name)
    assert len(copies) > 0
    for row in copies:
        edges = [frozenset((row[int(a)], row[int(b)])) for a, b in brute.SHAPES[shape].split()]
        assert "".join(sign_of[edge] for edge in edges) == signs


def test_a_users_own_pattern_and_a_limit():
    clique = random_graph(7, 1.1, 0, positive=1)
    ring = signed([(k, (k + 1) % 5, 1) for k in range(5)])
    assert gs.match(clique, ring, induced=False).shape == (comb(7, 5) * factorial(4) // 2, 5)
    assert gs.match(clique, ring).shape == gs.match(signed([]), ring).shape == (0, 5)
    assert gs.match(clique, ring, limit=0).shape == (0, 5)
    assert gs.match(random_graph(200, 1.1, 0, positive=1), ring, induced=False, limit=7).shape == (7, 5)


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("pentagon:+++++", "shape among"),
        ("triangle:++", "3 signs"),
        (signed([(0, 1, 1)], directed=True), "The pattern.*directed"),
    ],
)
def test_bad_patterns(pattern, message):
    with pytest.raises(ValueError, match=message):
        gs.match(random_graph(5, 0.5, 0), pattern)
