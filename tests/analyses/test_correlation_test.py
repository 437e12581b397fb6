"""correlation_test: its answers, its run, and what it says to bad input."""

from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from said import codes, note

import gt_signed as gs
from benchmarks import correlations as truths

NOISE = np.random.default_rng(0).normal(size=(60, 12))
R = np.corrcoef(NOISE.T)
CAMPS = truths.one_factor(np.random.default_rng(0), [0.3, -0.3])


def run(data, **options):
    return gs.correlation_test(data, **{"n_samples": 39, "rng": 0, "n_jobs": 1, **options})


def changed(array, place, value):
    array = array.copy()
    array[place] = value
    return array


class TestAnswers:
    def test_two_camps_are_found_in_every_form(self):
        for result in (run(CAMPS), run(CAMPS, independent=True), run(np.cov(CAMPS.T), n_observations=120)):
            assert (result.outcome, result.p_value) == ("balanced", 1 / 40)

    def test_groups_beneath_a_common_factor_contradict_balance(self):
        result = run(truths.groups_beneath_a_factor(np.random.default_rng(0)), n_samples=99)
        assert result.outcome == "contradicted"

    def test_the_table_the_graph_and_the_p_value_agree_with_other_counts(self):
        result = run(pd.DataFrame(NOISE, columns=list("abcdefghijkl")), independent=True, threshold=0.05)
        assert np.allclose(result.correlations, R)
        assert list(result.graph.vp.name) == list("abcdefghijkl")
        assert np.allclose(sorted(result.graph.ep.weight.a), sorted(R[np.triu(np.abs(R) > 0.05, 1)]))
        assert result.table["observed"].tolist() == gs.census(result.graph)[result.table.index].tolist()
        signs = np.sign(R) * (np.abs(R) > 0.05) - np.eye(12)
        cubes = [np.trace(np.linalg.matrix_power(matrix, 3)) for matrix in (signs, np.abs(signs))]
        assert result.statistic == pytest.approx(cubes[0] / cubes[1])
        sampled = result.samples @ [1, -1, 1, -1] / result.samples.sum(axis=1)
        assert result.p_value == pytest.approx((1 + (sampled >= result.statistic - 1e-12).sum()) / 40)
        assert result.graph.gp.correlations

    @pytest.mark.slow
    @pytest.mark.filterwarnings("ignore:Left out . constant")
    @pytest.mark.parametrize(
        "name", ["Noise", "Both", "Random walks", "Skew (log-normal), one factor", "Yes or no, 5% yes"]
    )
    def test_noise_is_seldom_called_balanced(self, name):
        [scenario] = [each for each in truths.SCENARIOS if each.name == name]
        outcomes = [run(scenario.make(np.random.default_rng(seed)), rng=seed).outcome for seed in range(30)]
        assert outcomes.count("not shown") >= 24

    @pytest.mark.slow
    @pytest.mark.parametrize(("chance", "n_variables"), [(0.05, 40), (0.3, 12), (0.4, 8), (0.5, 12)])
    def test_rows_of_equal_answers_are_not_scaled_into_correlations(self, chance, n_variables):
        answers = truths.yes_or_no(np.random.default_rng(0), chance, (500, n_variables))
        result = run(answers)
        assert abs(result.correlations.to_numpy()[np.triu_indices(n_variables, 1)].mean()) < 0.04
        assert ("lopsided" in codes(result)) == (chance < 1 / 3)
        assert result.correlations.equals(run(answers, rng=1).correlations)

    @pytest.mark.slow
    def test_rounding_a_matrix_does_not_make_it_balanced(self):
        r = np.corrcoef(np.random.default_rng(0).normal(size=(1000, 100)).T).round(2)
        result = run(r, n_observations=1000)
        assert result.samples.sum(axis=1).mean() == pytest.approx(result.table["observed"].sum(), rel=0.05)
        assert result.outcome == "not shown"

    @pytest.mark.parametrize("independent", [False, True])
    def test_units_change_nothing(self, independent):
        rescaled = (NOISE + 5) * np.logspace(-200, 200, 12)
        assert run(rescaled, independent=independent).table.equals(run(NOISE, independent=independent).table)

    def test_rows_are_matched_to_columns_by_name(self):
        frame = pd.DataFrame(NOISE).corr()
        assert run(frame[::-1], n_observations=60).table.equals(run(frame, n_observations=60).table)

    @pytest.mark.slow
    def test_each_form_states_its_assumptions(self):
        forms = [run(NOISE), run(NOISE, independent=True), run(R, n_observations=60)]
        assert len({note(result, "assumptions") for result in forms}) == 3
        assert note(run(CAMPS, threshold=0.1), "uneven_factor") != note(run(CAMPS), "uneven_factor")
        assert (codes(run(NOISE)), codes(run(CAMPS))) == (["assumptions"], ["assumptions", "uneven_factor"])
        assert "steep_spectrum" in codes(run(CAMPS.cumsum(axis=0)))

    @pytest.mark.slow
    def test_what_could_show_nothing_is_undetermined(self):
        few = run(CAMPS, n_samples=18)
        assert (few.outcome, codes(few)[0]) == ("undetermined", "few_samples")
        all_positive = NOISE + 3 * NOISE[:, :1]
        identical = np.repeat(NOISE[:, :1], 5, axis=1)
        for result in (run(NOISE, threshold=0.9), run(NOISE[:, :3]), run(all_positive), run(identical)):
            assert result.outcome == "undetermined"
            assert result.outcome in str(result)
            result.plot()


class TestRun:
    @pytest.mark.slow
    def test_threads_and_executors_draw_the_same(self):
        alone = run(NOISE, n_samples=600)
        assert run(NOISE, n_samples=600, n_jobs=2).samples.equals(alone.samples)
        with ThreadPoolExecutor(2) as pool:
            assert run(NOISE, n_samples=600, executor=pool).samples.equals(alone.samples)
        assert not run(NOISE, rng=1).samples.equals(alone.samples[:39])
        assert 300 < alone.ess <= 600

    @pytest.mark.slow
    def test_worker_processes_draw_the_same(self):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            there = run(R, n_observations=60, executor=pool)
        assert there.samples.equals(run(R, n_observations=60).samples)

    def test_a_checkpoint_is_extended_and_refuses_another_run(self, tmp_path):
        path = tmp_path / "run.npz"
        run(NOISE, rng=5, checkpoint=path)
        longer = run(NOISE, rng=None, n_samples=100, checkpoint=path)
        assert longer.samples.equals(run(NOISE, rng=5, n_samples=100).samples)
        with pytest.raises(ValueError, match="threshold was 0.0, not 0.1"):
            run(NOISE, rng=5, n_samples=100, threshold=0.1, checkpoint=path)
        with pytest.raises(ValueError, match="belongs to another"):
            run(NOISE[::-1], rng=5, n_samples=100, checkpoint=path)

    def test_a_saved_result_has_everything(self, tmp_path):
        result = run(NOISE, threshold=0.05)
        result.save(tmp_path / "r.json")
        again = gs.load_result(tmp_path / "r.json")
        assert (str(again), codes(again)) == (str(result), codes(result))
        assert gs.to_pandas(again.graph).equals(gs.to_pandas(result.graph))
        assert again.plot().lines[0].get_xdata()[0] == pytest.approx(50 * (1 + result.statistic))

    def test_the_file_of_version_3_opens_and_its_seed_draws_the_same(self):
        saved = gs.load_result(Path(__file__).parents[1] / "saved" / "correlation_test-3.json")
        assert saved.samples.equals(run(NOISE[:, :6], n_samples=4, rng=7).samples)


WIDE = np.corrcoef(np.random.default_rng(0).normal(size=(30, 10)))
IMPOSSIBLE = np.array([[1, 0.91, 0.92], [0.91, 1, -0.93], [0.92, -0.93, 1]])


class TestBadInput:
    @pytest.mark.parametrize(
        ("data", "options", "message"),
        [
            (changed(NOISE, (3, 4), np.nan), {}, "1 missing or infinite value, in 1 of its 60 rows .* '4'"),
            (np.ma.masked_greater(NOISE, 2), {}, "missing"),
            (pd.DataFrame(NOISE).astype("Float64").mask(NOISE > 2), {}, "missing"),
            (pd.DataFrame(NOISE).assign(gene="g"), {}, "'gene'.*wrong way round"),
            (pd.DataFrame(NOISE, columns=list("aabcdefghijk")), {}, "Several columns are called 'a'"),
            (NOISE[:3], {}, "at least 4 observations"),
            (NOISE[:, :2], {}, "needs 3 variables"),
            (np.ones((9, 4)), {}, "needs 3 variables that vary"),
            (R, {}, "n_observations="),
            (NOISE, {"n_observations": 60}, "must be a square matrix"),
            (NOISE, {"threshold": 1}, "size of a correlation"),
            (R, {"n_observations": 12}, "rank 12, so it comes from at least 13"),
            (WIDE, {"n_observations": 9}, "rank 9"),
            (IMPOSSIBLE, {"n_observations": 60}, "not positive semidefinite"),
            (R * (np.abs(R) > 0.1), {"n_observations": 60}, "thresholded"),
            (R.round(2) * (np.abs(R) > 0.1), {"n_observations": 60}, "thresholded"),
            (np.maximum(R, 0), {"n_observations": 60}, "thresholded"),
            (np.triu(R), {"n_observations": 60}, "symmetric"),
            (changed(R, (1, 2), np.nan), {"n_observations": 60}, "missing"),
            (changed(R, (1, 1), 0), {"n_observations": 60}, "diagonal .* '1'"),
            (changed(R, np.diag_indices(12), np.inf), {"n_observations": 60}, "Fisher"),
        ],
    )
    def test_the_message_names_the_cause(self, data, options, message):
        with pytest.raises(ValueError, match=message):
            run(data, **options)

    def test_a_graph_is_refused(self):
        with pytest.raises(TypeError, match="DataFrame or a dense array"):
            run(gs.from_adjacency(R))

    def test_constant_columns_are_left_out_with_a_note(self):
        with pytest.warns(RuntimeWarning, match="1 constant column"):
            result = run(pd.DataFrame(NOISE).assign(flat=0.1))
        assert "'flat'" in result.notes[0]
        assert result.table.equals(run(NOISE).table)

    def test_a_table_that_may_be_the_wrong_way_round_says_how_it_was_taken(self):
        with pytest.warns(RuntimeWarning, match="60 variables with 12 observations each"):
            assert codes(run(NOISE.T))[0] == "wide_table"

    @pytest.mark.parametrize("matrix", [WIDE.round(2), WIDE.astype(np.float32), WIDE - np.diag(np.diag(WIDE))])
    def test_rounding_and_a_missing_diagonal_are_forgiven(self, matrix):
        result = run(matrix, n_observations=10)
        assert result.statistic == pytest.approx(run(WIDE, n_observations=10).statistic, abs=0.02)
        assert ("no_diagonal" in codes(result)) == (matrix[0, 0] == 0)
