from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from graphs import factions, random_arcs, random_graph, rows_of, signed
from said import codes
from scipy import stats

import gt_signed as gs
from gt_signed._workers import runner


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


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize(("oriented", "reachable"), [(False, 15), (True, 6)])
def test_three_separate_edges_are_matched_uniformly(oriented, reachable):
    model = gs.Rewire(signed([(0, 1, 1), (2, 3, 1), (4, 5, 1)]), n_iter=20, oriented=oriented)
    counts = Counter(frozenset(frozenset(row[:2]) for row in rows_of(*model.sample(rng=seed))) for seed in range(600))
    assert len(counts) == reachable
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


class TestArcs:
    @pytest.fixture
    def arcs(self):
        """Vertices 0 to 9 give only negative arcs, and vertices 10 to 19 get only negative ones."""
        rows = rows_of(random_arcs(60, 0.3, 0))
        return signed([(u, v, -1 if u < 10 or 10 <= v < 20 else 1) for u, v, _ in rows], directed=True)

    @pytest.mark.slow
    @pytest.mark.parametrize("engine", ["graph_tool", "compiled"])
    def test_a_sign_stays_with_neither_end(self, arcs, engine):
        model = gs.Rewire(arcs, engine=engine)
        u, v, sign = np.concatenate([rows_of(*model.sample(rng=seed)) for seed in range(30)]).T
        share = np.mean(arcs.ep.sign.a < 0)
        assert np.mean(sign < 0) == share
        assert np.mean(sign[u < 10] < 0) == pytest.approx(share, abs=0.03)
        assert np.mean(sign[(v >= 10) & (v < 20)] < 0) == pytest.approx(share, abs=0.03)

    @pytest.mark.slow
    def test_the_engines_agree(self, arcs):
        a, b = (
            gs.null_test(arcs, gs.triad_balance, null=gs.Rewire(arcs, engine=engine), n_samples=80, rng=0, n_jobs=1)
            for engine in ("graph_tool", "compiled")
        )
        assert stats.ttest_ind(a.samples, b.samples).pvalue > 0.002

    def test_what_an_earlier_release_saved_under_that_null_is_not_trusted(self, arcs, tmp_path):
        options = {"null": "rewire", "n_samples": 3, "rng": 0, "n_jobs": 1, "checkpoint": tmp_path / "run.npz"}
        gs.triad_significance(arcs, **options).save(tmp_path / "r.json")
        (tmp_path / "r.json").write_text((tmp_path / "r.json").read_text().replace(', "signs": "shuffled"', ""))
        assert codes(gs.load_result(tmp_path / "r.json"))[-1] == "earlier_rewire"
        saved = dict(np.load(tmp_path / "run.npz"))
        saved["header"] = str(saved["header"]).replace(', "signs": "shuffled"', "")
        np.savez(tmp_path / "run.npz", **saved)
        with pytest.raises(ValueError, match="other settings"):
            gs.triad_significance(arcs, **options)


class TestTheCompiledEngine:
    @pytest.mark.slow
    @pytest.mark.parametrize("directed", [False, True])
    def test_it_is_uniform_over_graphs_and_places_of_the_negative_edge(self, directed):
        edges = [(0, 1), (0, 2), (2, 3), (4, 0), (3, 4)] if directed else [(0, 1), (0, 2), (0, 3), (1, 2), (4, 5)]
        key = tuple if directed else frozenset

        def ends(pairs):
            return Counter((place * directed, v) for pair in pairs for place, v in enumerate(pair))

        pairs = permutations(range(5), 2) if directed else combinations(range(6), 2)
        graphs = [chosen for chosen in combinations(pairs, 5) if ends(chosen) == ends(edges)]
        states = {(frozenset(map(key, h)), key(e)) for h in graphs for e in h}
        g = signed([(*edge, 1 if k else -1) for k, edge in enumerate(edges)], directed=directed)
        model = gs.Rewire(g, n_iter=12, engine="compiled")
        samples = [rows_of(*model.sample(rng=seed)) for seed in range(12 * len(states))]
        seen = Counter(
            (frozenset(key(row[:2]) for row in rows), key(min(rows, key=lambda row: row[2])[:2])) for rows in samples
        )
        assert set(seen) == states
        assert stats.chisquare(list(seen.values())).pvalue > 0.001

    @pytest.mark.slow
    @pytest.mark.parametrize("model", [gs.Rewire, gs.SignedRewire])
    def test_its_means_are_graph_tools_at_the_default_attempts(self, g, model):
        a, b = (
            gs.significance(g, null=model(g, engine=engine), max_size=3, n_samples=150, rng=0, n_jobs=1).samples
            for engine in ("graph_tool", "compiled")
        )
        assert not a.equals(b)
        assert stats.ttest_ind(a, b).pvalue.min() > 0.002

    def test_a_checkpoint_of_the_other_engine_is_refused(self, g, tmp_path):
        options = {"max_size": 3, "n_samples": 2, "rng": 0, "checkpoint": tmp_path / "run.npz"}
        gs.significance(g, null="rewire", **options)
        with pytest.raises(ValueError, match="compiled"):
            gs.significance(g, null=gs.Rewire(g, engine="compiled"), **options)
        with pytest.raises(ValueError, match="engine"):
            gs.Rewire(g, engine="fast")

    @pytest.mark.parametrize(
        ("slow", "engine", "times"), [(1e-3, "graph_tool", 1), (1e-3, "compiled", 0), (300, "graph_tool", 0)]
    )
    def test_it_is_named_once_when_a_run_will_be_long(self, g, caplog, monkeypatch, slow, engine, times):
        monkeypatch.setattr(runner, "_SLOW", slow)
        gs.significance(g, null=gs.Rewire(g, engine=engine), max_size=3, n_samples=20, n_jobs=1)
        assert caplog.text.count('engine="compiled"') == times


class TestDenseGraphs:
    @pytest.fixture
    def dense(self):
        return factions(20, 2, 0.93, 0, 0)

    @pytest.mark.slow
    def test_the_pilot_raises_the_attempts_until_the_graph_moves(self, dense):
        result = gs.significance(dense, null="rewire", max_size=3, n_samples=60, rng=0)
        longer = gs.Rewire(dense, n_iter=5 * result.settings["null_options"]["n_iter"])
        settled = gs.significance(dense, null=longer, max_size=3, n_samples=20, rng=0)
        assert (result.verdict, result.notes) == ("strong", ())
        assert result.table.loc["triangle:++-", "mean"] == pytest.approx(settled.table.loc["triangle:++-", "mean"], 0.1)

    def test_too_few_attempts_get_a_note(self, dense):
        [note] = gs.significance(dense, null=gs.Rewire(dense, n_iter=4), max_size=3, n_samples=19).notes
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
