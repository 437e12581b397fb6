from concurrent.futures import ProcessPoolExecutor
from itertools import combinations
from multiprocessing import get_context

import brute
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from graphs import awkward, factions, random_graph, rows_of, signed, small_graphs
from hypothesis import given, settings
from said import codes, flat, numbers

import gt_signed as gs


def sums_by_listing(g, sign, probability):
    """List every triangle and every 4-cycle."""
    residual = {
        frozenset((u, v)): s - (2 * p - 1) for (u, v, s), p in zip(rows_of(g, sign), probability.a, strict=True)
    }

    def product(*cycle):
        return np.prod([residual.get(frozenset((cycle[k - 1], cycle[k])), 0) for k in range(len(cycle))])

    vertices = range(g.num_vertices())
    triangles = sum(product(*three) for three in combinations(vertices, 3))
    squares = sum(
        product(a, b, c, d) + product(a, b, d, c) + product(a, c, b, d) for a, b, c, d in combinations(vertices, 4)
    )
    return [triangles, squares]


def sums_by_matrix(g, sign, probability):
    """Closed walks of three and four steps, less those that are no cycles."""
    u, v, s = np.array(rows_of(g, sign)).T
    r = np.zeros((g.num_vertices(),) * 2)
    r[u, v] = r[v, u] = s - (2 * probability.a - 1)
    two_steps = r @ r
    walks_back = 2 * (np.diag(two_steps) ** 2).sum() - (r**4).sum()
    return pd.Series([(two_steps * r).sum() / 6, ((two_steps**2).sum() - walks_back) / 8])


@pytest.fixture(scope="module")
def g():
    return factions(30, 2, 0.4, 0.25, 0)


@pytest.mark.slow
@settings(max_examples=40)
@given(small_graphs())
def test_the_sums_equal_a_listing_of_all_cycles(g):
    table = gs.balance_test(g, n_samples=2, rng=0).table
    assert table["observed"].tolist() == pytest.approx(sums_by_listing(g, None, gs.STP(g).probability), abs=1e-6)


@pytest.mark.slow
def test_every_sample_has_the_right_sums():
    """Hubs, forced edges, long groups of paths, and more samples than one batch holds."""
    two_hubs = [(hub, v, 1 if (v + hub * (v // 2)) % 2 else -1) for hub in (0, 1) for v in range(40, 170)]
    g = signed([*rows_of(random_graph(40, 0.5, 0, positive=0.8)), *two_hubs])
    probability = gs.STP(g).probability
    options = {"null": "exact_stp", "n_samples": 530, "rng": 1, "n_jobs": 1}
    expected = gs.null_test(g, lambda h, sign: sums_by_matrix(h, sign, probability), **options)
    result = gs.balance_test(g, **options)
    assert np.allclose(result.samples, expected.samples)
    assert np.allclose(result.table[["observed", "mean", "std", "z"]], expected.table[["observed", "mean", "std", "z"]])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "triangles", "squares"),
    [
        ("out.ucidata-gama", 37.557, 79.960),
        ("out.convote", 27.319, 70.111),
        ("soc-sign-bitcoinalpha.csv.gz", 584.95, 3228.8),
        ("soc-sign-epinions.txt.gz", 76_023, 2_286_000),
    ],
)
@pytest.mark.filterwarnings("ignore:Many of these signs were merged")  # In Congress, a pair can have many mentions.
def test_the_reference_values(data, file, triangles, squares):
    table = gs.balance_test(gs.simplify(gs.read(data / file)), n_samples=2, rng=0).table
    assert table.loc["triangles", "observed"] == pytest.approx(triangles, rel=2e-5)
    assert table.loc["squares", "observed"] == pytest.approx(squares, rel=3e-4 if squares > 1e6 else 2e-5)


def test_the_p_value_follows_its_definition():
    result = gs.balance_test(factions(30, 2, 0.4, 0.35, 0), n_samples=400, rng=0)
    together = pd.concat([result.table[["observed"]].T, result.samples])
    z = (together - together.mean()) / together.std()
    statistic = z["triangles"] + z["squares"].where(z["triangles"] >= -2, 0)
    assert result.p_value == (statistic >= statistic.iloc[0]).mean()
    assert 0.01 < result.p_value < 0.99
    assert result.table["p_value"].tolist() == (z >= z.iloc[0]).mean().tolist()


@pytest.mark.slow
def test_over_all_signings_of_a_small_graph_at_most_a_twentieth_are_called_balanced():
    rows = rows_of(random_graph(7, 0.75, 3, positive=0.5))
    alike = [
        signing for signing in brute.signings(rows) if brute.positive_degrees(signing) == brute.positive_degrees(rows)
    ]
    assert len(alike) > 20
    outcomes = [gs.balance_test(signed(signing), n_samples=999, rng=0).outcome for signing in alike]
    assert outcomes.count("balanced") <= 0.05 * len(alike)


@pytest.mark.slow
@pytest.mark.parametrize("n_samples", [19, 99])
def test_coin_flips_are_rarely_balanced_or_contradicted(n_samples):
    """Of 100 runs, chance passes 12 once in 700."""
    outcomes = [
        gs.balance_test(random_graph(40, 0.3, seed), n_samples=n_samples, rng=seed).outcome for seed in range(100)
    ]
    assert outcomes.count("balanced") <= 12
    assert outcomes.count("contradicted") <= 12


def test_the_four_outcomes():
    camps = gs.balance_test(factions(40, 2, 0.4, 0.1, 0), n_samples=99, rng=0)
    assert (camps.outcome, camps.p_value) == ("balanced", 0.01)

    opposite = gs.balance_test(factions(40, 2, 0.4, 0.9, 0), n_samples=99, rng=0)
    assert opposite.outcome == "contradicted"
    assert opposite.table.loc["squares", "z"] > 5
    assert opposite.p_value == 1

    g = random_graph(40, 0.4, 0)
    coins = gs.balance_test(g, n_samples=99, rng=0)
    counts = gs.census(g, induced=False)
    n_triangles, n_squares = counts.filter(like="triangle").sum(), counts.filter(like="square:").sum()
    assert coins.outcome == "not shown"
    assert coins.table["cycles"].tolist() == numbers(flat(coins))[-2:] == [n_triangles, n_squares]

    few = gs.balance_test(factions(40, 2, 0.4, 0, 0), n_samples=18, rng=0)
    assert few.outcome == "undetermined"
    assert codes(few)[-1] == "few_samples"


@pytest.mark.parametrize(
    "rows",
    [
        [],
        [(0, 1, 1), (1, 2, -1)],
        [(0, 1, 1), (1, 2, 1), (2, 0, -1)],
        [(0, 1, 1), (1, 2, -1), (2, 3, 1), (3, 0, -1)],
        rows_of(factions(4, 2, 1.1, 0, 0)),
        rows_of(random_graph(9, 1.1, 0, positive=1)),
    ],
)
def test_a_graph_that_leaves_no_choice_is_undetermined(rows):
    result = gs.balance_test(signed(rows), n_samples=99, rng=0)
    assert (result.outcome, result.p_value) == ("undetermined", 1)
    assert result.table["z"].isna().all()
    assert "can vary" in result.plot().get_xlabel()


@pytest.mark.parametrize("stray", [[], [(0, 2, 1)], [(0, 2, -1)]])
def test_one_tie_inside_a_side_does_not_overrule_the_squares(stray):
    rows = [row for row in rows_of(factions(60, 2, 0.6, 0.1, 0)) if row[0] < 30 <= row[1]]
    assert gs.balance_test(signed(rows + stray), n_samples=99, rng=0).outcome == "balanced"


def test_blocks_are_taken_into_account():
    g = factions(60, 2, 0.5, 0.15, 0)
    given_camps = gs.balance_test(g, null=gs.ExactSTP(g, blocks="faction"), n_samples=99, rng=0)
    assert given_camps.outcome == "not shown"
    halves = g.new_vp("int", vals=np.arange(60) // 30)
    given_others = gs.balance_test(g, null=lambda h: gs.ExactSTP(h, blocks=halves), n_samples=99, rng=0)
    assert given_others.outcome == "balanced"
    assert given_others.settings["null"] == "block_exact_stp"


@pytest.mark.parametrize("kind", ["view", "removed"])
def test_hidden_parts_change_nothing(g, kind):
    here, there = (gs.balance_test(h, n_samples=64, rng=0) for h in (g, awkward(g, kind)))
    assert np.allclose(here.samples, there.samples)


@pytest.mark.parametrize("null", ["stp", "sign_shuffle", "rewire", gs.WeightedSTP])
def test_other_nulls_are_refused(g, null):
    with pytest.raises(ValueError, match="exact_stp.*use significance"):
        gs.balance_test(g, null=null)


@pytest.mark.slow
def test_a_seed_gives_the_same_samples_everywhere():
    g = gs.edge_copying(3000, p=0.45, rng=0)  # Large enough for several tasks.
    options = {"n_samples": 600, "rng": 0}
    here = gs.balance_test(g, n_jobs=1, **options).samples
    assert gs.balance_test(g, n_jobs=3, **options).samples.equals(here)
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        assert gs.balance_test(g, executor=executor, **options).samples.equals(here)
    with (
        LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster) as client,
    ):
        assert gs.balance_test(g, executor=client, **options).samples.equals(here)


def test_it_resumes_and_refuses_another_tests_checkpoint(g, tmp_path):
    path = tmp_path / "run.npz"
    gs.balance_test(g, n_samples=512, rng=3, checkpoint=path)
    resumed = gs.balance_test(g, n_samples=600, checkpoint=path)
    assert resumed.samples.equals(gs.balance_test(g, n_samples=600, rng=3).samples)
    with pytest.raises(ValueError, match="other settings"):
        gs.significance(g, null="exact_stp", n_samples=600, checkpoint=path)


@pytest.mark.parametrize("rows", [rows_of(factions(30, 2, 0.4, 0.25, 0)), [(0, 1, 1)]])
def test_it_comes_back_whole_from_a_file(rows, tmp_path):
    result = gs.balance_test(signed(rows), n_samples=9, rng=2**70)
    result.save(tmp_path / "r.json")
    again = gs.load_result(tmp_path / "r.json")
    pd.testing.assert_frame_equal(again.table, result.table, check_exact=True)
    pd.testing.assert_frame_equal(again.samples, result.samples, check_exact=True)
    pd.testing.assert_series_equal(again.ess, result.ess)
    assert (str(again), again.seed, again.settings) == (str(result), result.seed, result.settings)
    assert [note.code for note in again.notes] == ["few_samples"]


def test_the_figure_shows_every_sample_and_the_observed_point(g):
    result = gs.balance_test(g, n_samples=99, rng=0)
    samples, observed = result.plot().collections
    assert len(samples.get_offsets()) == 99
    assert observed.get_offsets().tolist() == [result.table["z"].tolist()]
