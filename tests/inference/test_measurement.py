"""Several tests on one run get exactly what each would get alone."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from graphs import factions

import gt_signed as gs
from gt_signed._analyses.balance.balance_test import BalanceSums
from gt_signed._graphlets.family import Graphlets
from gt_signed._inference.measurement import measure_together
from gt_signed._inference.patterns import PatternCounts
from gt_signed._inference.run import Run, Sampling

G = factions(16, 2, 0.6, 0.2, 0)


def both(sampling):
    run = Run(G, None, "exact_stp", sampling)
    return measure_together([BalanceSums(run), PatternCounts(gs.Significance, Graphlets(3, True), run)])


def assert_as_alone(results, n_samples):
    balance, census = results
    assert balance._encode() == gs.balance_test(G, n_samples=n_samples, rng=5)._encode()
    assert census._encode() == gs.significance(G, null="exact_stp", max_size=3, n_samples=n_samples, rng=5)._encode()


@pytest.mark.slow
def test_here_and_on_an_executor():
    assert_as_alone(both(Sampling(600, 5)), 600)
    with ThreadPoolExecutor(2) as executor:
        assert_as_alone(both(Sampling(600, 5, executor=executor)), 600)


@pytest.mark.slow
def test_their_checkpoint_resumes_and_is_no_other_tests(tmp_path):
    path = tmp_path / "both.npz"
    both(Sampling(512, 5, checkpoint=path))
    assert_as_alone(both(Sampling(600, checkpoint=path)), 600)
    with pytest.raises(ValueError, match="other settings"):
        gs.balance_test(G, n_samples=600, checkpoint=path)


def test_measurements_of_two_runs_are_refused():
    with pytest.raises(ValueError, match="one run"):
        measure_together([BalanceSums(Run(G, None, "exact_stp", Sampling(20))) for _ in range(2)])
