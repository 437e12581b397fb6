"""`summary` describes any graph as it is."""

from collections import defaultdict

import numpy as np
import pytest
from graphs import awkward, rows_of, signed
from hypothesis import given
from hypothesis import strategies as st

import gt_signed as gs

FIGURES = ["vertices", "edges", "density", "positive_ratio", "degree_correlation"]
OBSTACLES = ["directed", "self_loops", "repeats", "conflicting_pairs", "unsigned_edges"]
TRIANGLE = [(0, 1, 1), (1, 2, -1), (2, 0, 1)]
N = 5
ROWS = st.lists(st.tuples(st.integers(0, N - 1), st.integers(0, N - 1), st.integers(-2, 2)), max_size=20)


def by_definition(rows, directed):
    """All ten entries, counted edge by edge as the docstring defines them."""
    signs_of_pair = defaultdict(list)
    positive_degree = [0] * N
    negative_degree = [0] * N
    for u, v, sign in rows:
        if u != v:
            signs_of_pair[(u, v) if directed else frozenset((u, v))].append(sign)
        for end in (u, v):
            positive_degree[end] += sign > 0
            negative_degree[end] += sign < 0
    signs = [sign for _, _, sign in rows if sign]
    both_vary = len(set(positive_degree)) > 1 and len(set(negative_degree)) > 1
    return {
        "vertices": N,
        "edges": len(rows),
        "density": len(signs_of_pair) / (20 if directed else 10),
        "positive_ratio": sum(sign > 0 for sign in signs) / len(signs) if signs else np.nan,
        "degree_correlation": np.corrcoef(positive_degree, negative_degree)[0, 1] if both_vary else np.nan,
        "directed": directed,
        "self_loops": sum(u == v for u, v, _ in rows),
        "repeats": sum(len(each) - 1 for each in signs_of_pair.values()),
        "conflicting_pairs": sum(min(each) < 0 < max(each) for each in signs_of_pair.values()),
        "unsigned_edges": len(rows) - len(signs),
    }


@pytest.mark.slow
@given(ROWS, st.booleans())
def test_every_entry_follows_its_definition(rows, directed):
    g = signed(rows, N, directed)
    try:
        gs.signed_degrees(g)
        names = FIGURES
    except ValueError:  # The analyses refuse this graph.
        names = FIGURES + OBSTACLES
    expected = by_definition(rows, directed)
    found = gs.summary(g)
    assert list(found.index) == names
    assert found.tolist() == pytest.approx([expected[name] for name in names], nan_ok=True)


def test_density_counts_ordered_pairs_if_directed():
    assert gs.summary(signed(TRIANGLE))["density"] == 1
    assert gs.summary(signed(TRIANGLE, directed=True))["density"] == 0.5


def test_nan_is_no_sign():
    g = signed(TRIANGLE)
    found = gs.summary(g, g.new_ep("double", vals=[0.5, np.nan, -2]))
    assert (found["edges"], found["unsigned_edges"], found["positive_ratio"]) == (3, 1, 0.5)


def test_hidden_vertices_and_edges_are_not_described():
    g = signed([*TRIANGLE, (0, 1, -1), (2, 2, 1), (2, 3, 0)], directed=True)
    assert gs.summary(awkward(g, "view")).equals(gs.summary(g))


def test_a_foreign_map_is_refused_and_the_input_is_left_alone():
    g = signed([*TRIANGLE, (1, 1, 1)])
    other = signed(TRIANGLE)
    with pytest.raises(ValueError, match="another graph"):
        gs.summary(g, other.ep.sign)
    before = rows_of(g), set(g.properties)
    gs.summary(g)
    assert (rows_of(g), set(g.properties)) == before
