from math import comb

import brute
import numpy as np
import pandas as pd
import pytest
from graphs import rows_of, signed, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import gt_signed as gs


@pytest.mark.slow
@given(small_graphs(max_vertices=5, max_edges=8), st.booleans())
@settings(max_examples=30)
def test_exact_means_equal_enumeration(g, induced):
    same_total = [s for s in brute.signings(rows_of(g)) if sum(row[2] for row in s) == g.ep.sign.a.sum()]
    expected = gs.SignShuffle(g).expected_census(induced=induced)
    counts = pd.DataFrame([brute.census(s, induced) for s in same_total], columns=expected.index, dtype=float).fillna(0)
    assert np.allclose(expected, counts.mean(), atol=1e-12)


@pytest.mark.slow
@pytest.mark.parametrize("negatives", [2, 5])
def test_every_permutation_is_equally_likely(negatives):
    g = signed([(k, k + 1, -1 if k < negatives else 1) for k in range(7)])
    codes = gs.null_test(
        g, lambda _, s: (s.a < 0) @ 2 ** np.arange(7), null="sign_shuffle", n_samples=2100, rng=0
    ).samples
    counts = codes.astype(int).value_counts()
    assert {code.bit_count() for code in counts.index.tolist()} == {negatives}
    assert len(counts) == comb(7, negatives)
    assert stats.chisquare(counts).pvalue > 0.001
