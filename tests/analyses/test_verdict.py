import numpy as np
import pytest
from graphs import factions, random_graph, rows_of, signed
from said import codes

import gt_signed as gs
from gt_signed._analyses.patterns.results import verdict_of
from gt_signed._analyses.patterns.verdict import SQUARES, Obstacle


def exact(g, **options):
    return gs.significance(g, **{"null": "exact_stp", "n_samples": 199, "rng": 0} | options)


def sentence(result):
    return " ".join(str(result).split("Verdict")[1].split())


def two_mode(k, flipped):
    """Vertices below 30 are one side."""
    return signed([row for row in rows_of(factions(60, k, 0.6, flipped, 0)) if row[0] < 30 <= row[1]])


@pytest.mark.slow
@pytest.mark.parametrize("null", ["stp", "exact_stp"])
@pytest.mark.parametrize("flipped", [0, 0.1])
@pytest.mark.parametrize("k", [2, 3, 5, 8])
def test_balance_is_weak_where_three_foes_are_common(k, flipped, null):
    result = exact(factions(160, k, 0.3, flipped, 0), null=null, max_size=3)
    assert result.verdict == ("strong" if k == 2 else "weak")
    assert ("triangle:---" in verdict_of(result).shortfalls) == (k > 2)


def test_the_sentence_gives_the_size_of_the_effect():
    result = exact(factions(60, 2, 0.4, 0.1, 0), max_size=3)
    assert f"triangle:++- is {1 - result.table.loc['triangle:++-', 'fold_change']:.0%} rarer" in sentence(result)
    assert "p = 0.005" in sentence(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("k", "flipped", "verdict"), [(2, 0, "strong"), (2, 0.1, "strong"), (4, 0, "weak"), (2, 0.5, "none")]
)
def test_without_triangles_the_squares_decide(k, flipped, verdict):
    result = exact(two_mode(k, flipped))
    assert result.verdict == verdict
    assert (verdict_of(result).cycles, verdict_of(result).triangle_obstacle) == (SQUARES, Obstacle.NO_CYCLES)


@pytest.mark.slow
def test_balance_always_has_a_small_p():
    results = [exact(factions(8, 2, 0.7, 0, seed), max_size=3) for seed in range(40)]
    large_p = [result for result in results if result.table.loc["triangle:++-", "p_value"] > 0.05]
    assert any(result.table.loc["triangle:++-", "z"] < -2 for result in large_p)
    assert {result.verdict for result in large_p} == {"undetermined"}  # They are perfectly balanced, so not "none".
    assert any(verdict_of(result).obstacle is Obstacle.TOO_SMALL for result in large_p)


@pytest.mark.parametrize(
    ("g", "options", "why"),
    [
        (signed([(0, 1, 1), (1, 2, -1)]), {}, "no cycles"),
        (two_mode(2, 0), {"max_size": 3}, "squares were not counted"),
        (signed([(0, 1, 1), (1, 2, 1), (2, 0, -1)]), {}, "forced by the degrees"),
    ],
)
def test_where_nothing_can_be_concluded_it_says_why(g, options, why):
    result = exact(g, **options)
    assert result.verdict == "undetermined"
    assert why in sentence(result)


@pytest.mark.slow
@pytest.mark.parametrize("blocks", [False, True])
def test_the_exact_tests_keep_their_family_wise_error(blocks):
    """benchmarks/calibration.py does this at full size. Of 60 runs, chance passes 8 once in 300."""
    alarms = 0
    for seed in range(60):
        g = factions(50, 2, 0.3, 0.2, seed) if blocks else random_graph(50, 0.3, seed, positive=0.5)
        result = exact(g, null=gs.ExactSTP(g, blocks="faction" if blocks else None), n_samples=99, rng=seed)
        alarms += (result.table["p_adjusted"] <= 0.05).any()
    assert alarms <= 8


def test_balance_beyond_the_blocks_is_found():
    g = factions(80, 2, 0.4, 0.1, 0)
    model = gs.ExactSTP(g, blocks=g.new_vp("int", vals=np.arange(80) // 40))
    assert exact(g, null=model, max_size=3).verdict == "strong"


@pytest.mark.slow
@pytest.mark.parametrize("n_samples", [19, 39, 199])
def test_the_family_wise_error_holds_with_few_samples(n_samples):
    """benchmarks/errors.py does this on larger graphs. Of 200 runs, chance passes 18 once in 170."""
    results = [
        exact(random_graph(30, 0.3, seed, positive=0.5), n_samples=n_samples, rng=seed, n_jobs=1) for seed in range(200)
    ]
    assert sum((result.table["p_adjusted"] <= 0.05).any() for result in results) <= 18


@pytest.mark.slow
@pytest.mark.parametrize("null", ["exact_stp", "stp", "rewire"])
@pytest.mark.parametrize("n_samples", [2, 18])
def test_too_few_samples_give_no_verdict_and_mark_nothing(null, n_samples):
    result = exact(factions(60, 2, 0.4, 0, 0), null=null, n_samples=n_samples, max_size=3)
    assert result.verdict == "undetermined"
    assert verdict_of(result).obstacle is Obstacle.FEW_SAMPLES
    assert codes(result)[-1] == "few_samples"
    assert all(bar.get_alpha() < 1 for bar in result.plot().containers[0])


def test_nineteen_samples_are_enough():
    result = exact(factions(60, 2, 0.4, 0, 0), n_samples=19, max_size=3)
    assert (result.verdict, result.notes) == ("strong", ())


@pytest.mark.parametrize("null", ["stp", "exact_stp"])
@pytest.mark.parametrize("seed", range(4))
def test_two_perfect_camps_with_few_negative_ties_are_strong(null, seed):
    """Nearly all contacts are inside the camps, so three mutual foes can hardly arise."""
    rng = np.random.default_rng(seed)
    same = np.arange(80) % 2 == np.arange(80)[:, None] % 2
    u, v = np.nonzero(np.triu(rng.random((80, 80)) < np.where(same, 0.5, 0.027), 1))
    result = exact(signed(np.column_stack([u, v, np.where(same[u, v], 1, -1)])), null=null, max_size=3)
    assert not result.table.loc["triangle:---", "z"] < -2
    assert result.verdict == "strong"


@pytest.mark.slow
@pytest.mark.parametrize("stray_sign", [1, -1])
@pytest.mark.parametrize(("flipped", "verdict"), [(0.1, "strong"), (0.5, "none")])
@pytest.mark.parametrize("partner", [1, 2, 3, 4])
def test_one_tie_inside_a_side_leaves_the_verdict_to_the_squares(stray_sign, flipped, verdict, partner):
    result = exact(signed([*rows_of(two_mode(2, flipped)), (0, partner, stray_sign)]))
    assert result.verdict == verdict
    assert "square:+++-" in sentence(result)


def test_squares_decide_where_the_triangles_are_forced():
    clique = [(60 + u, 60 + v, s) for u, v, s in rows_of(random_graph(25, 1.1, 0, positive=1))]
    result = exact(signed([*rows_of(two_mode(2, 0.1)), *clique]))
    assert result.verdict == "strong"
    assert (verdict_of(result).cycles, verdict_of(result).triangle_obstacle) == (SQUARES, Obstacle.FORCED)


@pytest.mark.parametrize("k", [2, 5])
def test_the_sentence_says_nothing_about_camps(k):
    assert "camp" not in str(exact(factions(100, k, 0.4, 0.1, 0), max_size=3))
