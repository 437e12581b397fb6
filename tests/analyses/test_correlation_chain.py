"""The chain of correlation matrices: what it keeps, and that it draws from the right distribution."""

from itertools import combinations, islice

import numpy as np
import pytest
from scipy.stats import ks_2samp

from gt_signed._analyses.correlations import chain
from gt_signed._analyses.correlations.chain import Chain
from gt_signed._analyses.correlations.matrix import from_matrix
from gt_signed._analyses.correlations.table import from_table
from gt_signed._analyses.correlations.triangles import count_triangles
from gt_signed._analyses.correlations.variables import as_frame


def noise(n_observations, n_variables, seed=0):
    return np.random.default_rng(seed).normal(size=(n_observations, n_variables))


def of_matrix(table, n_observations=None):
    return from_matrix(as_frame(np.corrcoef(table.T)), n_observations or len(table))


def drawn(variables, count, seed=0):
    return np.array(list(islice(Chain(variables).matrices(np.random.default_rng(seed)), count)))


TABLE = noise(60, 11)
KINDS = {
    "bands": lambda: from_table(as_frame(TABLE), independent=False),
    "independent": lambda: from_table(as_frame(TABLE), independent=True),
    "random walks": lambda: from_table(as_frame(noise(200, 11).cumsum(axis=0)), independent=False),
    "matrix": lambda: of_matrix(TABLE),
    "wide matrix": lambda: of_matrix(noise(8, 30)),
    "a billion observations": lambda: of_matrix(TABLE, 10**9),
    "a long table": lambda: from_table(as_frame(noise(500, 6)), independent=True),
    "a sum of zero": lambda: from_table(as_frame(np.hstack([TABLE, -TABLE])), independent=True),
    "repeated columns": lambda: from_table(as_frame(np.hstack([TABLE, TABLE])), independent=False),
}


@pytest.mark.parametrize("kind", KINDS)
def test_samples_keep_each_variance_and_each_sum_of_correlations(kind):
    variables = KINDS[kind]()
    matrices = drawn(variables, 64)
    assert np.abs(np.diagonal(matrices, axis1=1, axis2=2) - 1).max() < 1e-12
    assert np.abs(matrices.sum(axis=2) - variables.correlations.sum(axis=1)).max() < 1e-11
    assert np.linalg.eigvalsh(matrices).min() > -1e-12
    assert np.linalg.matrix_rank(matrices[-1], tol=1e-9) < variables.n_observations
    assert np.abs(matrices[0] - variables.correlations).max() > 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("n_observations", [5, 20, 300])
def test_a_sample_of_noise_is_like_fresh_noise_and_forgets_its_start(n_observations):
    starts = [of_matrix(noise(n_observations, 8, seed)) for seed in range(300)]
    samples = np.array([drawn(start, 1, seed)[0] for seed, start in enumerate(starts)])
    fresh = np.array([np.corrcoef(noise(n_observations, 8, seed).T) for seed in range(300, 1300)])

    def largest_eigenvalue(matrices):
        return np.linalg.eigvalsh(matrices)[:, -1]

    def contrast(matrices):
        sums = matrices.sum(axis=2, keepdims=True)
        rest = matrices - sums * sums.transpose(0, 2, 1) / sums.sum(axis=1, keepdims=True)  # The sums fix that part.
        return rest[:, 0, 1] + rest[:, 2, 3] - rest[:, 0, 2] - rest[:, 1, 3]

    for statistic in (largest_eigenvalue, contrast):
        assert ks_2samp(statistic(samples), statistic(fresh)).pvalue > 0.001
    observed = np.array([start.correlations for start in starts])
    assert abs(np.corrcoef(contrast(samples), contrast(observed))[0, 1]) < 0.2


@pytest.mark.slow
def test_the_sweep_in_few_columns_draws_as_the_plain_one_does(monkeypatch):
    variables = of_matrix(noise(14, 8))
    plain = drawn(variables, 1500)
    monkeypatch.setattr(chain, "_DIMENSIONS_PER_VARIABLE", 1)
    short = drawn(variables, 1500, seed=1)
    assert ks_2samp(plain[::2, 0, 1], short[::2, 0, 1]).pvalue > 0.001
    assert (short**2).mean() == pytest.approx((plain**2).mean(), rel=0.01)


@pytest.mark.parametrize("cut", [0, 0.1])
def test_triangles_are_counted_as_a_plain_loop_counts_them(cut):
    r = np.corrcoef(TABLE.T)
    expected = [0, 0, 0, 0]
    for i, j, k in combinations(range(len(r)), 3):
        sides = np.array([r[i, j], r[j, k], r[i, k]])
        if (np.abs(sides) > cut).all():
            expected[(sides < 0).sum()] += 1
    assert count_triangles(r, cut).tolist() == expected
