"""The census of one signing, against brute force and graph-tool."""

from collections import Counter
from math import comb

import brute
import numpy as np
import pytest
from graph_tool.clustering import motifs
from graphs import random_graph, rows_of, signed, small_graphs
from hypothesis import given
from hypothesis import strategies as st

import gt_signed as gs


def nonzero(counts):
    return counts[counts != 0].to_dict()


def star(leaves):
    return signed(np.column_stack([np.zeros(leaves, int), np.arange(1, leaves + 1), np.ones(leaves, int)]))


@pytest.mark.slow
@given(small_graphs(), st.booleans())
def test_equals_brute_force(g, induced):
    counts = gs.census(g, induced=induced)
    assert nonzero(counts) == brute.census(rows_of(g), induced)
    assert counts.dtype == np.int64
    assert counts.iloc[:7].equals(gs.census(g, induced=induced, max_size=3))


def test_every_class_is_counted_and_named():
    rows = list(rows_of(random_graph(22, 0.7, 5, positive=0.5)))
    expected = brute.census(rows)
    assert len(expected) == 60
    assert gs.census(signed(rows)).to_dict() == expected


@pytest.mark.slow
@pytest.mark.parametrize(("size", "n_shapes"), [(3, 2), (4, 6)])
def test_unsigned_totals_equal_graph_tools(size, n_shapes):
    g = random_graph(90, 0.25, 0)
    # The sorted degrees are enough to tell these shapes apart.
    shape_of_degrees = {}
    for shape, edges in brute.SHAPES.items():
        degrees = Counter(edges.replace(" ", "")).values()
        shape_of_degrees[tuple(sorted(degrees))] = shape
    theirs = {}
    for motif, count in zip(*motifs(g, size), strict=True):
        degrees = [v.out_degree() for v in motif.vertices()]
        theirs[shape_of_degrees[tuple(sorted(degrees))]] = count

    ours = gs.census(g, n_jobs=2).groupby(lambda name: name.split(":")[0]).sum()
    assert len(theirs) == n_shapes
    assert ours[list(theirs)].to_dict() == theirs


@pytest.mark.slow
def test_a_count_beyond_the_range_of_floats_is_exact_and_one_beyond_64_bits_is_refused():
    assert nonzero(gs.census(star(3_000_001))) == {"wedge:++": comb(3_000_001, 2), "star:+++": comb(3_000_001, 3)}
    huge = star(3_900_000)
    with pytest.raises(OverflowError, match="max_size=3"):
        gs.census(huge)
    assert nonzero(gs.census(huge, max_size=3)) == {"wedge:++": comb(3_900_000, 2)}


def test_other_sizes_are_refused():
    with pytest.raises(ValueError, match="max_size must be one of 3, 4"):
        gs.census(signed([]), max_size=5)
