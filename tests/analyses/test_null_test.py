import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView
from graphs import factions

import gt_signed as gs
from gt_signed._graphlets import adjacency


@pytest.fixture(scope="module")
def g():
    return factions(30, 2, 0.4, 0.25, 0)


def test_a_number(g):
    result = gs.null_test(g, gs.triangle_balance, n_samples=100, rng=0)
    samples = result.samples
    assert (result.observed, len(samples)) == (gs.triangle_balance(g), 100)
    assert (result.mean, result.std) == pytest.approx((samples.mean(), samples.std()))
    assert result.z == pytest.approx((result.observed - samples.mean()) / samples.std())
    together = np.append(samples, result.observed)
    assert result.p_value == np.mean(abs(together - together.mean()) >= abs(result.observed - together.mean()))
    assert "triangle_balance" in str(result)


@pytest.mark.slow
@pytest.mark.parametrize("null", ["rewire", "signed_rewire"])
def test_a_series_gives_what_significance_gives(g, null):
    ours, theirs = (
        gs.null_test(g, gs.census, null=null, n_samples=20, rng=1),
        gs.significance(g, null=null, n_samples=20, rng=1),
    )
    assert np.allclose(ours.table, theirs.table[list(ours.table)], equal_nan=True)


def test_labels_are_matched_by_name(g):
    def by_frequency(_, sign):
        return pd.Series(sign.a[:41]).value_counts()

    samples = gs.null_test(g, by_frequency, n_samples=50, rng=0).samples
    assert (
        samples[1].tolist() == gs.null_test(g, lambda _, s: (s.a[:41] > 0).sum(), n_samples=50, rng=0).samples.tolist()
    )
    with pytest.raises(ValueError, match="other labels.*reindex"):
        gs.null_test(g, lambda _, s: pd.Series(s.a[:2]).value_counts(), rng=0)


def test_nan_samples_are_left_out_with_a_word(g):
    with pytest.warns(RuntimeWarning, match="NaN or infinite on .* of 50 samples"):
        result = gs.null_test(g, lambda g, s: s.a.sum() if s.a[0] == g.ep.sign.a[0] else np.nan, n_samples=50, rng=0)
    assert result.mean == pytest.approx(result.samples.dropna().mean())
    with pytest.warns(RuntimeWarning, match="observed graph"):
        result = gs.null_test(g, lambda g, s: np.nan if (s.a == g.ep.sign.a).all() else s.a.sum(), n_samples=50, rng=0)
    assert np.isnan([result.z, result.p_value]).all()


def test_a_statistic_that_ignores_its_signs_is_pointed_out(g):
    with pytest.warns(RuntimeWarning, match="sign argument"):
        assert np.isnan(gs.null_test(g, lambda g, _: gs.triangle_balance(g), n_samples=5).z)


def test_rounding_noise_has_no_z(g):
    result = gs.null_test(g, lambda _, s: np.cumsum(s.a * 0.1 + 0.3)[-1], null="sign_shuffle", n_samples=50, rng=0)
    assert result.samples.nunique() > 1
    assert (np.isnan(result.z), result.p_value) == (True, 1)


@pytest.mark.parametrize("value", [None, "1", [1, 2], pd.Series(["a"])])
def test_other_values_are_refused(g, value):
    with pytest.raises(TypeError, match="number or a pandas Series"):
        gs.null_test(g, lambda *_: value)


def test_our_measures_reuse_the_topology_but_only_where_it_is_the_same(monkeypatch):
    g, built, build = factions(40, 2, 0.4, 0.2, 0), [], adjacency.build
    monkeypatch.setattr(adjacency, "build", lambda *given: built.append(1) or build(*given))
    whole = gs.null_test(g, gs.triangle_balance, null="exact_stp", n_samples=20, rng=0, n_jobs=1).samples
    assert len(built) == 2  # For the observed graph, and for all samples.

    def both(h, sign):
        part, fresh = GraphView(h, vfilt=np.arange(40) < 25), sign.copy()
        values = [gs.triangle_balance(x, s) for s in (sign, fresh) for x in (h, part)]
        return pd.Series(values)

    samples = gs.null_test(g, both, null="exact_stp", n_samples=20, rng=0, n_jobs=1).samples
    assert samples[0].tolist() == samples[2].tolist() == whole.tolist() != samples[1].tolist() == samples[3].tolist()
