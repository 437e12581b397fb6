import signal
import subprocess
import sys
import time
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations

import brute
import numpy as np
import pytest
from graphs import factions, random_graph, rows_of, signed, small_digraphs, small_graphs, with_weights
from hypothesis import given
from hypothesis import strategies as st
from said import numbers
from scipy.optimize import linprog
from scipy.sparse import csr_array

import gt_signed as gs
from gt_signed._camps import narrowing
from gt_signed._camps.camps import costs
from gt_signed._camps.certificates import certified_bound
from gt_signed._camps.packing import Packing
from gt_signed._camps.reductions import reduced
from gt_signed._camps.split_search import SplitSearch
from gt_signed._camps.ticks import in_ticks
from gt_signed._graph.guard import checked

CAMPS = st.sampled_from([2, 3, 4, "any"])
SIZES = {
    "equal": lambda rng, m: np.ones(m),
    "whole": lambda rng, m: rng.integers(2, 6, m),
    "tenths": lambda rng, m: rng.integers(2, 30, m) / 10,
    "real": lambda rng, m: rng.uniform(0.1, 3, m),
    "tiny": lambda rng, m: rng.uniform(0.1, 3, m) * 1e-200,
    "far apart": lambda rng, m: 10 ** rng.uniform(-9, 9, m),
    "whole and far apart": lambda rng, m: rng.choice([1, 10**8, 10**8 + 1], m),
}


def sized(g, kind, seed=0):
    """Give a graph weights, and return its rows with them."""
    with_weights(g, SIZES[kind](np.random.default_rng(seed), g.num_edges()))
    return [(u, v, w) for (u, v, _), w in zip(rows_of(g), g.ep.weight.a.tolist(), strict=True)]


def true_index(rows, n, camps):
    most = n if camps in ("any", None) else camps
    return min(brute.cost(rows, camp) for camp in brute.partitions(n, most))


def rows_of_edges(edges):
    return list(zip(edges.u.tolist(), edges.v.tolist(), edges.values.tolist(), strict=True))


def closely(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def do_nothing(*_):
    pass


def find_nothing(search, _):
    search.n_idle_rounds += 1


class TestAgainstBruteForce:
    @pytest.mark.slow
    @given(small_graphs(max_vertices=9, max_edges=36))
    def test_two_camps(self, g):
        result = gs.frustration(g)
        rows = rows_of(g)
        assert result.exact
        assert result.upper == brute.frustration(rows, g.num_vertices()) == brute.frustrated(rows, result.partition.a)

    @pytest.mark.slow
    @given(small_graphs(max_vertices=8), CAMPS, st.sampled_from(list(SIZES)), st.booleans())
    def test_each_number_of_camps_and_kind_of_size(self, g, camps, kind, search_fails):
        rows = sized(g, kind)
        with pytest.MonkeyPatch.context() as patch:
            if search_fails:
                patch.setattr(SplitSearch, "improve", find_nothing)
            result = gs.frustration(g, camps=camps, weighted=True)
        assert result.exact
        assert result.upper == closely(true_index(rows, g.num_vertices(), camps))
        assert result.upper == closely(brute.cost(rows, result.partition.a))
        assert camps == "any" or len(set(result.partition.a)) <= camps

    @pytest.mark.slow
    @given(small_graphs(max_vertices=8), CAMPS, st.sampled_from(list(SIZES)), st.booleans(), st.booleans())
    def test_the_first_pass_encloses_the_index(self, g, camps, kind, prove, search_fails):
        rows = sized(g, kind)
        with pytest.MonkeyPatch.context() as patch:
            if search_fails:  # Then a lower bound that is too high can't hide behind the upper one.
                patch.setattr(SplitSearch, "improve", find_nothing)
            result = gs.frustration(g, camps=camps, weighted=True, time_limit=0, prove=prove)
        assert 0 <= result.lower <= true_index(rows, g.num_vertices(), camps) * (1 + 1e-9)
        assert result.upper == closely(brute.cost(rows, result.partition.a))

    @pytest.mark.slow
    @given(small_digraphs(), CAMPS, st.sampled_from(["equal", "whole", "real"]))
    def test_each_arc_counts(self, g, camps, kind):
        rows = sized(g, kind)
        result = gs.frustration(g, camps=camps, weighted=kind != "equal")
        best = true_index(rows, g.num_vertices(), camps)
        assert [result.lower, result.upper, brute.cost(rows, result.partition.a)] == closely([best] * 3)

    @pytest.mark.parametrize("camps", [2, 3, "any"])
    @pytest.mark.parametrize("kind", ["equal", "real", "far apart", "whole and far apart"])
    def test_the_solver_mends_a_bad_search(self, camps, kind, monkeypatch):
        monkeypatch.setattr(SplitSearch, "improve", find_nothing)
        g = random_graph(8, 0.95, 1, positive=0.5)
        rows = sized(g, kind)
        result = gs.frustration(g, camps=camps, weighted=True)
        best = true_index(rows, 8, camps)
        assert [result.lower, result.upper, brute.cost(rows, result.partition.a)] == closely([best] * 3)

    @pytest.mark.slow
    def test_the_solver_gives_the_same_in_another_process(self, monkeypatch):
        foes = gs.from_adjacency(np.eye(7) - 1)  # Its cycles prove only 7.
        here = gs.frustration(foes)
        monkeypatch.setattr(narrowing, "_EDGES_SOLVED_HERE", 0)
        elsewhere = gs.frustration(foes, time_limit=np.inf, progress=True)
        assert (elsewhere.lower, elsewhere.upper) == (9, 9)
        assert elsewhere.partition.a.tolist() == here.partition.a.tolist()


class TestReductions:
    @pytest.mark.slow
    @pytest.mark.parametrize("most", [2, 3, None])
    @pytest.mark.parametrize("kind", ["equal", "whole"])
    def test_they_keep_the_index_and_the_cost_of_every_split(self, most, kind):
        n_partly_reduced = 0
        for seed in range(40):
            g = random_graph(7, 0.75, seed, positive=0.7)
            sized(g, kind, seed)
            edges = in_ticks(checked(g, None, weighted=True)).edges
            reduction = reduced(edges, most)
            core = reduction.core
            n_partly_reduced += 0 < core.n < edges.n
            core_index = true_index(rows_of_edges(core), core.n, most)
            assert reduction.certain_cost + core_index == true_index(rows_of_edges(edges), edges.n, most)
            for camp in brute.partitions(core.n, most or core.n)[::7]:
                whole = reduction.whole_split(np.array(camp, np.int64))
                promised = reduction.certain_cost + brute.cost(rows_of_edges(core), camp)
                assert brute.cost(rows_of_edges(edges), whole) <= promised
        assert n_partly_reduced >= 3

    @pytest.mark.parametrize("camps", [2, 3, "any"])
    def test_a_long_ring_needs_no_search(self, camps):
        ring = signed([(k, (k + 1) % 20_000, -1 if k == 0 else 1) for k in range(20_000)])
        result = gs.frustration(ring, camps=camps, time_limit=0, prove=False)
        assert (result.lower, result.upper) == (1, 1)


class TestCertificates:
    # Edges 0 to 2 are a triangle with one negative edge, and edges 2 to 4 one with three.
    EDGES = replace(
        checked(signed([(0, 1, 1), (0, 2, 1), (1, 2, -1), (1, 3, -1), (2, 3, -1)]), None),
        weight=np.array([10.9, 10.9, -10.9, -10.9, -10.9]),
    )

    def bound(self, cycles, shares, two_camps=True):
        return certified_bound(self.EDGES, csr_array(np.array(cycles, float)), np.array(shares), two_camps)

    def test_overloads_are_taken_off_and_fractions_are_dropped(self):
        assert self.bound([[1, 1, 1, 0, 0]], [7.9]) == 7
        assert self.bound([[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]], [8.0, 9.0]) == 17 - 7

    @pytest.mark.parametrize(
        ("cycle", "two_camps"),
        [([1, 0, 1, 0, 0], True), ([1, 1, 0, 1, 1], True), ([0, 0, 1, 1, 1], False)],
        ids=["a path", "a balanced cycle", "a weakly balanced cycle"],
    )
    def test_other_things_than_unbalanced_cycles_are_refused(self, cycle, two_camps):
        with pytest.raises(RuntimeError, match="failed its check"):
            self.bound([cycle], [1.0], two_camps)

    @pytest.mark.parametrize("share", [-1.0, np.nan, 1e30])
    def test_impossible_shares_prove_nothing(self, share):
        assert self.bound([[1, 1, 1, 0, 0], [0, 0, 1, 1, 1]], [5.0, share]) == 0

    def test_no_bound_is_reported_unchecked(self, monkeypatch):
        monkeypatch.setattr("gt_signed._camps.certificates._are_unbalanced_cycles", lambda *_: False)
        with pytest.raises(RuntimeError, match="failed its check"):
            gs.frustration(random_graph(20, 0.5, 0), time_limit=0)

    def test_ticks_round_down(self):
        g = random_graph(10, 0.8, 0)
        sized(g, "far apart")
        ticks = in_ticks(checked(g, None, weighted=True))
        for size, n_ticks in zip(np.abs(g.ep.weight.a), np.abs(ticks.edges.values), strict=True):
            assert int(n_ticks) <= Fraction(size) * Fraction(2) ** ticks.exponent < int(n_ticks) + 1


@pytest.mark.parametrize("two_camps", [True, False])
@pytest.mark.parametrize("kind", ["equal", "real"])
def test_packing_reaches_the_linear_program_over_all_cycles(two_camps, kind):
    g = random_graph(7, 1.1, 3, positive=0.5)
    rows = sized(g, kind)
    edge_of = {frozenset(row[:2]): k for k, row in enumerate(rows)}
    cycles = []
    for length in range(3, 8):
        for first, *others in combinations(range(7), length):
            for order in permutations(others):
                cycle = [edge_of[frozenset(pair)] for pair in zip((first, *order), (*order, first), strict=True)]
                n_negative = sum(rows[k][2] < 0 for k in cycle)
                if (n_negative % 2 if two_camps else n_negative) == 1:
                    cycles.append(np.bincount(cycle, minlength=len(rows)))
    optimum = -linprog(-np.ones(len(cycles)), np.transpose(cycles), np.abs(g.ep.weight.a)).fun

    ticks = in_ticks(checked(g, None, weighted=True))
    packing = Packing(ticks.edges, two_camps, np.random.default_rng(0), do_nothing)
    one_camp = np.zeros(7, np.int64)
    while not packing.is_stalled:
        packing.improve(one_camp, costs(ticks.edges, one_camp).sum())
    assert 0.999 * optimum <= ticks.size(packing.bound) <= optimum + 1e-7


class TestSearch:
    @pytest.mark.parametrize("most", [2, 3])
    def test_recombination_keeps_the_better_half_of_each_split(self, most):
        edges = checked(signed([(k, k + 1, 1) for k in range(9)]), None)
        search = SplitSearch(edges, most, np.random.default_rng(0), do_nothing)
        search.camp = np.array([0, 1, 1, 0, 0, 0, 0, 0, 0, 0])
        search.cost = 2
        search.offer(np.array([0, 0, 0, 0, 0, 0, 1, 1, 0, 0]))
        assert (search.camp.tolist(), search.cost) == ([0] * 10, 0)

    def test_it_does_as_well_as_the_planted_camps(self):
        g = factions(1000, 2, 0.01, 0.1, 0)
        assert gs.frustration(g, time_limit=0).upper <= g.ep.flipped.a.sum()

    @pytest.mark.slow
    @pytest.mark.parametrize("k", range(2, 9))
    def test_planted_camps_are_recovered(self, k):
        found = gs.frustration(factions(240, k, 0.35, 0.1, k), camps="any", time_limit=0, prove=False).partition.a
        assert (np.bincount(found) > 5).sum() == k
        assert sum(np.bincount(found[camp::k]).max() for camp in range(k)) >= 0.98 * 240

    def test_callers_that_want_only_a_split_pay_for_no_lower_bound(self, monkeypatch):
        def refuse(*_):
            raise AssertionError("A lower bound was worked on.")

        monkeypatch.setattr(Packing, "__init__", refuse)
        monkeypatch.setattr(narrowing, "solve", refuse)
        g = factions(40, 2, 0.5, 0.1, 0)
        assert gs.frustration(g, prove=False).upper <= g.ep.flipped.a.sum()
        assert gs.find_camps(g).count == 2
        with pytest.raises(AssertionError, match="lower bound"):
            gs.frustration(g)


class TestTime:
    @pytest.mark.slow
    @pytest.mark.parametrize("time_limit", [0, 0.2])
    def test_out_of_time_it_gives_bounds_and_says_so(self, time_limit):
        g = random_graph(120, 0.3, 0, positive=0.5)
        result = gs.frustration(g, time_limit=time_limit)
        assert 0 < result.lower < result.upper == brute.frustrated(rows_of(g), result.partition.a)
        assert not result.exact
        assert numbers(str(result)) == [result.lower, result.upper]

    @pytest.mark.slow
    @pytest.mark.parametrize("camps", [2, "any"])
    @pytest.mark.parametrize("n_looks", [100, 103, 107, 120])
    def test_work_stops_at_the_first_look_after_the_limit(self, camps, n_looks, monkeypatch):
        """This clock counts how often it is looked at, so the limit falls in different phases on any machine."""
        looks = []
        monkeypatch.setattr(narrowing._Clock, "show", lambda _, *bounds: looks.append(bounds))
        monkeypatch.setattr(narrowing._Clock, "seconds_left", property(lambda _: n_looks - len(looks)))
        g = random_graph(60, 0.3, 0, positive=0.5)
        monkeypatch.setattr(narrowing, "_FIRST_PASS_ROUNDS", 1)
        result = gs.frustration(g, camps=camps)
        assert len(looks) == n_looks + 1  # The last shows the result.
        assert looks[-2] == (result.lower, result.upper)
        assert result.upper == brute.frustrated(rows_of(g), result.partition.a)

    @pytest.mark.slow
    def test_the_solver_keeps_the_limit(self):
        g = random_graph(50, 0.5, 0, positive=0.5)
        gs.frustration(g, time_limit=0.01)
        start = time.monotonic()
        assert not gs.frustration(g, time_limit=5).exact
        assert time.monotonic() - start < 8

    @pytest.mark.slow
    @pytest.mark.parametrize("camps", [2, 3, "any"])
    def test_work_that_ends_in_time_depends_only_on_the_seed(self, camps):
        g = factions(30, 3, 0.25, 0.1, 0)
        first, second = (gs.frustration(g, camps=camps, time_limit=limit, rng=5) for limit in (60, np.inf))
        assert first.exact
        assert first.partition.a.tolist() == second.partition.a.tolist()

    @pytest.mark.slow
    def test_the_bar_shows_both_bounds(self, capsys):
        result = gs.frustration(random_graph(120, 0.3, 0, positive=0.5), time_limit=0.3, progress=True)
        assert f"frustration, {result.lower} to {result.upper}" in capsys.readouterr().err

    @pytest.mark.slow
    def test_ctrl_c_is_heard_while_the_solver_works(self):
        program = """if True:
            import signal, numpy as np, gt_signed as gs
            from gt_signed._camps import narrowing
            signal.signal(signal.SIGINT, signal.default_int_handler)
            wait = narrowing.wait
            narrowing.wait = lambda *arguments: (print("solving", flush=True), wait(*arguments))
            signs = np.triu(np.random.default_rng(0).choice([-1, 1], (50, 50)), 1)
            gs.frustration(gs.from_adjacency(signs + signs.T), time_limit=200)
        """
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
            assert process.stdout.readline() == "solving\n"
            process.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in process.communicate(timeout=10)[1]


@pytest.mark.parametrize("camps", [1, "all", 2.5])
def test_other_camps_are_refused(camps):
    with pytest.raises((TypeError, ValueError), match="camps"):
        gs.frustration(random_graph(5, 1, 0), camps=camps)


@pytest.mark.parametrize(("name", "index"), [("egfr", 206), ("macrophage", 373)])
def test_signalling_networks_are_proven(data, name, index):
    result = gs.frustration(gs.read(data / f"{name}.csv"), weighted=True)
    assert (result.lower, result.upper) == (index, index)


def test_the_limit_has_the_name_that_it_has_in_find_camps():
    foes = gs.from_adjacency(np.eye(5) - 1)
    found = [gs.frustration(foes, max_camps=most) for most in (2, 3, "any", None)]
    assert [(each.upper, each.camps) for each in found] == [(4, 2), (2, 3), (0, "any"), (0, "any")]
    assert type(gs.frustration(foes).camps) is int
    assert gs.find_camps(foes, max_camps="any").count == gs.find_camps(foes).count
    with pytest.raises(TypeError, match="max_camps= and camps="):
        gs.frustration(foes, max_camps=3, camps=2)
    with pytest.raises(ValueError, match="^max_camps"):
        gs.frustration(foes, max_camps=1)
