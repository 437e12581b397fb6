from collections import Counter

import numpy as np
import pytest
from graphs import factions, random_graph, rows_of, signed
from scipy import stats

import gt_signed as gs


@pytest.fixture(scope="module")
def g():
    return gs.edge_copying(300, p=0.45, rng=0)


def degrees(*sample):
    return np.array([values.a for values in gs.signed_degrees(*sample)])


@pytest.mark.parametrize("oriented", [False, True])
def test_rewire_keeps_degrees_and_sign_totals(g, oriented):
    h, sign = gs.Rewire(g, oriented=oriented).sample(rng=0)
    assert np.array_equal(degrees(h, sign).sum(axis=0), degrees(g).sum(axis=0))
    assert Counter(sign.a) == Counter(g.ep.sign.a)
    assert (
        len({frozenset(row[:2]) for row in rows_of(h)} & {frozenset(row[:2]) for row in rows_of(g)})
        < 0.3 * g.num_edges()
    )
    assert (Counter(row[0] for row in rows_of(h)) == Counter(row[0] for row in rows_of(g))) == oriented


@pytest.mark.parametrize("oriented", [False, True])
def test_signed_rewire_keeps_signed_degrees_up_to_the_overlaps(g, oriented):
    samples = [gs.SignedRewire(g, oriented=oriented).sample(rng=seed) for seed in range(30)]
    lost = np.array([degrees(g) - degrees(*sample) for sample in samples])
    assert lost.min() == 0
    assert lost.sum(axis=(1, 2)).tolist() == [2 * h.gp.overlaps for h, _ in samples]
    assert stats.chisquare(lost.sum(axis=(0, 2)) // 2).pvalue > 0.001  # An overlap takes either sign.


def test_results_report_the_overlaps(g):
    result = gs.significance(g, null="signed_rewire", n_samples=5, rng=0)
    assert (
        result.overlaps.tolist()
        == gs.null_test(
            g, lambda h, _: g.num_edges() - h.num_edges(), null="signed_rewire", n_samples=5, rng=0
        ).samples.tolist()
    )
    assert "both signs" in str(result)


def test_signs_ride_on_the_edges():
    """One swap moves two edges, so with few swaps accepted most pairs keep their sign."""
    g = random_graph(30, 0.97, 0, positive=0.5)
    before, after = (
        {frozenset(row[:2]): row[2] for row in rows_of(h)} for h in (g, gs.Rewire(g, n_iter=1).sample(rng=0)[0])
    )
    assert np.mean([after.get(pair) == sign for pair, sign in before.items()]) > 0.95


@pytest.mark.parametrize(("oriented", "reachable"), [(False, 15), (True, 6)])
def test_three_separate_edges_are_matched_uniformly(oriented, reachable):
    model = gs.Rewire(signed([(0, 1, 1), (2, 3, 1), (4, 5, 1)]), n_iter=20, oriented=oriented)
    counts = Counter(frozenset(frozenset(row[:2]) for row in rows_of(*model.sample(rng=seed))) for seed in range(600))
    assert len(counts) == reachable
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


class TestDenseGraphs:
    @pytest.fixture
    def dense(self):
        return factions(20, 2, 0.93, 0, 0)

    def test_the_pilot_raises_the_attempts_until_the_graph_moves(self, dense):
        result = gs.significance(dense, null="rewire", max_size=3, n_samples=60, rng=0)
        longer = gs.Rewire(dense, n_iter=5 * result.settings["null_options"]["n_iter"])
        settled = gs.significance(dense, null=longer, max_size=3, n_samples=20, rng=0)
        assert (result.verdict, result.notes) == ("strong", ())
        assert result.table.loc["triangle:++-", "mean"] == pytest.approx(settled.table.loc["triangle:++-", "mean"], 0.1)

    def test_too_few_attempts_get_a_note(self, dense):
        [note] = gs.significance(dense, null=gs.Rewire(dense, n_iter=4), max_size=3, n_samples=5).notes
        assert "barely moves" in note
        assert "n_iter=" in note

    def test_a_complete_graph_is_said_not_to_move(self):
        assert "0.0% of swaps" in str(gs.significance(factions(8, 2, 1.1, 0, 0), null="rewire", n_samples=3))

    def test_a_checkpoint_goes_on_with_the_attempts_that_it_began_with(self, dense, tmp_path):
        options = {"max_size": 3, "n_samples": 4, "rng": 0, "checkpoint": tmp_path / "run.npz"}
        before = gs.significance(dense, null=gs.Rewire(dense, n_iter=4), **options)
        resumed = gs.significance(dense, null="rewire", **options)
        assert resumed.samples.equals(before.samples)
        assert resumed.notes == before.notes != ()

    @pytest.mark.parametrize("model", [gs.Rewire, gs.SignedRewire])
    def test_sparse_graphs_get_four_attempts(self, g, model):
        for graph in (g, signed([(0, 1, 1), (1, 2, -1), (2, 3, -1), (3, 4, 1), (4, 5, 1), (5, 6, -1)])):
            assert "n_iter=4," in repr(model(graph))
