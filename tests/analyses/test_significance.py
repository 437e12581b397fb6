import numpy as np
import pandas as pd
import pytest
from graphs import factions, random_graph, signed

import gt_signed as gs
from gt_signed._inference.statistics import effective_sizes, score


@pytest.fixture(scope="module")
def g():
    return factions(30, 2, 0.4, 0.25, 0)


@pytest.mark.slow
@pytest.mark.parametrize("null", ["stp", "rewire"])
def test_the_table_follows_its_definitions(g, null):
    result = gs.significance(g, null=null, n_samples=200, rng=0)
    table, samples = result.table, result.samples
    assert list(table) == ["shape", "balanced", "observed", "mean", "std", "z", "fold_change", "p_value", "p_adjusted"]
    assert table["observed"].equals(gs.census(g).rename("observed"))
    assert np.allclose(table["mean"], gs.STP(g).expected_census() if null == "stp" else samples.mean())
    assert np.allclose(table["std"].iloc[7:], samples.std().iloc[7:])
    table = table[table["std"] > 0]
    assert np.allclose(table["z"], (table["observed"] - table["mean"]) / table["std"])
    assert np.allclose(table["fold_change"], table["observed"] / table["mean"])

    # For the p-values the observed counts are one more sample. STP's means and its triangles' deviations are exact.
    together = pd.concat([table[["observed"]].T, samples[table.index]])
    mean = table["mean"] if null == "stp" else together.mean()
    std = together.std().mask((table["shape"] == "triangle") & (null == "stp"), table["std"])
    z = ((together - mean) / std).abs()
    for name, row in table.iterrows():
        assert row["p_value"] == (z[name] >= z[name].iloc[0] - 1e-9).mean()
        assert row["p_adjusted"] == (z.max(axis=1) >= z[name].iloc[0] - 1e-9).mean()


@pytest.mark.parametrize("floats", [False, True])
def test_no_more_than_its_share_of_rows_could_get_a_small_p(floats):
    """Let each of 20 rows be the observed one in turn. A valid p-value is k / 20 or less for at most k of them."""
    rows = np.random.default_rng(0).exponential(30, (20, 40)).astype(float if floats else int)
    scores = [score(rows[k], np.delete(rows, k, axis=0)) for k in range(20)]
    shares = np.arange(1, 21) / 20
    assert (np.sort([each.p_adjusted.min() for each in scores]) >= shares).all()
    assert (np.sort([each.p_value for each in scores], axis=0) >= shares[:, None]).all()


def test_balanced_classes_are_those_of_a_balanced_graph(g):
    counts = gs.census(factions(40, 2, 0.5, 0, 0))
    assert (
        gs.significance(g, n_samples=2).table["balanced"].tolist()
        == (gs.census(factions(40, 2, 0.5, 0, 0), induced=False) > 0).tolist()
    )
    assert (counts.filter(like="triangle") > 0).tolist() == [True, False, True, False]


def test_z_is_never_floored_and_never_invented():
    scores = score(np.array([5, 7, 3, 0]), np.array([[5, 5, 5, 0]] * 9), exact_mean=np.array([5 + 1e-15, 5, 5, 0.002]))
    assert np.array_equal(scores.z, [np.nan, np.inf, -np.inf, np.nan], equal_nan=True)
    assert scores.p_value.tolist() == scores.p_adjusted.tolist() == [1, 0.1, 0.1, 1]


def test_counts_too_large_for_floats_keep_their_spread():
    assert score(np.array([2**60]), 2**60 + np.array([[1], [2], [3]])).z.tolist() == [-2]


def test_effective_sizes_of_known_chains():
    rng = np.random.default_rng(0)
    noise = rng.standard_normal((200, 64))
    chain = noise.copy()
    for step in range(1, 64):
        chain[:, step] = 0.6 * chain[:, step - 1] + 0.8 * noise[:, step]
    columns = {
        "independent": noise.ravel(),
        "correlated": chain.ravel(),
        "stuck": np.repeat(noise[:, 0], 64),
        "fixed": 1.0,
    }
    expected = [12800, 12800 * 0.4 / 1.6, 200, np.nan]
    assert effective_sizes(pd.DataFrame(columns), 64).tolist() == pytest.approx(expected, rel=0.15, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize("null", ["stp", "exact_stp", "sign_shuffle"])
def test_one_seed_gives_one_table_on_any_number_of_threads(null):
    g = gs.edge_copying(4000, p=0.45, rng=0)  # Large enough for several tasks in each pass.
    one, three = (gs.significance(g, null=null, n_samples=130, rng=0, n_jobs=n) for n in (1, 3))
    pd.testing.assert_frame_equal(one.table, three.table, check_exact=True)
    assert one.samples.head(70).equals(gs.significance(g, null=null, n_samples=70, rng=0).samples)


@pytest.mark.slow
@pytest.mark.parametrize("rng", [None, 0, 2**70, np.random.default_rng(1), np.random.SeedSequence(1), [1, 2]])
def test_the_recorded_seed_repeats_the_run(g, rng):
    result = gs.significance(g, n_samples=10, rng=rng)
    assert gs.significance(g, n_samples=10, rng=result.seed).samples.equals(result.samples)
    assert not gs.significance(g, n_samples=10, rng=result.seed + 1).samples.equals(result.samples)


def test_a_users_model_is_sampled_even_if_it_extends_ours(g):
    class Hostile(gs.STP):
        def sample(self, rng=None):
            return g, g.new_ep("int", val=-1)

    result = gs.significance(g, null=Hostile(g), n_samples=3)
    assert (result.settings["null"], result.table.loc["triangle:+++", "mean"]) == ("Hostile", 0)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"null": "STP "}, ValueError, "null must be one of"),
        ({"null": 3}, TypeError, "model object"),
        ({"null": lambda g: "stp"}, TypeError, "must return a model"),
        ({"null": gs.STP(random_graph(30, 0.4, 0))}, ValueError, "another graph or other signs"),
        ({"n_samples": 1}, ValueError, "at least 2"),
        ({"n_samples": 1e3}, TypeError, "whole number"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
        ({"rng": -1}, ValueError, "negative"),
        ({"executor": 4}, TypeError, "Executor"),
    ],
)
def test_bad_arguments(g, options, error, message):
    with pytest.raises(error, match=message):
        gs.significance(g, **options)


def test_reports(g, capsys):
    result = gs.significance(g, n_samples=600, rng=0, progress=True)
    assert "600/600" in capsys.readouterr().err

    def rows(text):
        return sum(
            line.split(" ")[0] in result.table.index and (" yes " in line or " no " in line)
            for line in text.splitlines()
        )

    assert (rows(str(result)), rows(result.report(all_patterns=True))) == (35, 60)
    assert f"(z = {result.table.loc['triangle:++-', 'z']:+.2f})" in " ".join(str(result).split())
    assert "no z" in str(gs.significance(signed([(0, 1, 1)])))
    assert capsys.readouterr().err == ""


@pytest.mark.slow
def test_compare_is_significance_for_each_null(g):
    result = gs.compare(g, n_samples=20, rng=5)
    assert list(result.verdict.index) == ["rewire", "signed_rewire", "sign_shuffle", "stp"]
    for null in result.results:
        alone = gs.significance(g, null=null, n_samples=20, rng=5)
        pd.testing.assert_frame_equal(result.table.loc[null], alone.table)
        assert np.array_equal(result.samples.loc[null], alone.samples)
    with pytest.raises(ValueError, match="distinct labels"):
        gs.compare(g, nulls=[gs.Rewire(g), gs.Rewire(g, n_iter=9)])
    page = gs.compare(g, nulls={"<b>mine</b>": "stp"}, n_samples=5)._repr_html_()
    assert "<table" in page
    assert "<b>" not in page
