import tracemalloc
from itertools import product

import numpy as np
import pandas as pd
import pytest
from graphs import awkward, factions, rows_of, signed
from sklearn.metrics import roc_auc_score

import gt_signed as gs
from gt_signed._base.notes import has_note
from gt_signed._cli.main import main
from gt_signed._graph.guard import checked
from gt_signed._graph.sides import find_sides
from gt_signed._prediction.features import Evidence
from gt_signed._prediction.sieve import sift
from gt_signed._prediction.three_steps import three_step_search

EVERYTHING = 10**7
every_kind = pytest.mark.parametrize("kind", ["undirected", "one way", "both ways"])


def planted(kind, voters=150, bills=100, inside=0.4, outside=0.01, seed=0):
    """Rows of ties between voters and bills, mostly within five groups. The voters have the lower numbers."""
    rng = np.random.default_rng(seed)
    same_group = np.arange(voters)[:, None] % 5 == np.arange(bills) % 5
    chance = np.where(same_group, inside, outside)
    u, v = np.nonzero(rng.random(chance.shape) < chance)
    ends = np.column_stack([u, v + voters])
    if kind == "both ways":
        u, v = np.nonzero(rng.random(chance.shape) < chance)
        ends = np.vstack([ends, np.column_stack([v + voters, u])])
    return np.column_stack([ends, rng.choice([1, -1], len(ends))])


def graph(rows, kind, n=None, voters=None):
    """With `voters`, the sides are marked."""
    g = signed(rows, n, directed=kind != "undirected")
    if voters is not None:
        g.vp["side"] = g.new_vp("int32_t", vals=np.arange(g.num_vertices()) >= voters)
    return g


def pairs_of(table):
    return list(zip(table["source"], table["target"], strict=True))


def is_two_mode(g):
    return find_sides(g, checked(g, None, None)) is not None


def random_tree(n):
    rng = np.random.default_rng(0)
    return [(child, rng.integers(child), (-1) ** child) for child in range(1, n)]


@pytest.mark.slow
@every_kind
@pytest.mark.parametrize("marking", ["none", "marked", "marked, with stray ties"])
@pytest.mark.parametrize(("voters", "bills"), [(40, 30), (30, 40)])
def test_the_candidates_are_exactly_the_absent_pairs_across_the_sides_within_three_steps(kind, marking, voters, bills):
    rows, n = planted(kind, voters, bills), voters + bills
    arcs = np.zeros((n, n))
    arcs[rows[:, 0], rows[:, 1]] = 1
    near = arcs + arcs.T
    expected = (near @ near @ near > 0) & (arcs == 0)
    if kind != "both ways":
        expected[voters:] = False

    if "stray" in marking:
        rows = np.vstack([rows, [(0, 1, 1), (n - 1, n - 2, -1)]])
    model = gs.SignPredictor(graph(rows, kind, n, None if marking == "none" else voters), rng=0)
    found = model.missing(EVERYTHING)
    assert sorted(pairs_of(found)) == list(zip(*np.nonzero(expected), strict=True))
    assert np.diff(found["score"]).max() < 1e-9
    assert np.allclose(model.missing(7)["score"], found["score"][:7])
    assert np.allclose(found["chance_positive"], model.predict(found["source"], found["target"]))
    assert has_note(model.notes, "two_mode")
    assert ("ignores 2 ties" in model.notes[-1]) == ("stray" in marking)


def test_the_sums_over_paths_equal_their_definitions():
    rows = planted("both ways", 12, 9, 0.7, 0.15)
    edges = checked(graph(rows, "both ways", 21), None, None)
    near = np.zeros((21, 21))
    near[edges.u, edges.v] = near[edges.v, edges.u] = 1
    damping = 1 / np.sqrt(near.sum(axis=1) + 1)
    search = three_step_search(Evidence(edges), 21)
    ties = sift(search, edges.subset(np.zeros(0, int)), 1, np.zeros(search.width), None, np.random.default_rng(0))
    assert 0 < ties.rows[:, 4].sum() < len(ties.rows)  # Some have a reverse arc.
    for (u, v, _), row in zip(ties.pairs, ties.rows, strict=True):
        middles = product(np.flatnonzero(near[u]), np.flatnonzero(near[v]))
        paths = np.array([damping[a] * damping[b] for a, b in middles if near[a, b] and a != v and b != u])
        assert np.exp(row[:3]) == pytest.approx([paths.sum(), (paths**2).sum(), 1 + len(paths)], rel=1e-4, abs=1e-5)


@pytest.mark.slow
@every_kind
def test_hidden_ties_rank_well_above_chance(kind):
    rows = planted(kind)
    hide = np.random.default_rng(1).random(len(rows)) < 0.15
    hidden = set(map(tuple, rows[hide, :2]))
    found = gs.SignPredictor(graph(rows[~hide], kind, 250), rng=0).missing(EVERYTHING)
    is_hidden = np.array([pair in hidden for pair in pairs_of(found)])
    assert is_hidden.sum() > 0.9 * len(hidden)  # The ends of a few are now more than three steps apart.
    # Knowing the planted groups gives an AUC of about 0.88.
    assert roc_auc_score(is_hidden, found["score"]) > 0.82
    assert is_hidden[:1000].mean() > 3 * is_hidden.mean()


@pytest.mark.slow
def test_memory_does_not_grow_with_the_number_of_pairs():
    model = gs.SignPredictor(graph(planted("undirected", 1500, 1500, 0.05, 0.002), "undirected", 3000), rng=0)
    model.missing(1)
    tracemalloc.start()
    model.missing(10)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1500 * 1500  # Less than a byte for each pair.


def test_arcs_of_every_component_keep_their_direction():
    """In the second component the sources have the higher numbers."""
    rows = planted("one way", 30, 20, 0.6, 0.05)
    mirrored = np.column_stack([99 - rows[:, :2], rows[:, 2]])
    found = gs.SignPredictor(graph(np.vstack([rows, mirrored]), "one way", 100), rng=0).missing(EVERYTHING)
    assert set(found["source"]) == {*range(30), *range(70, 100)}
    assert set(found["target"]) == set(range(30, 70))


@pytest.mark.slow
def test_a_view_gives_the_same_ties():
    g = graph(planted("undirected", 40, 30), "undirected", 70, voters=40)
    view = awkward(g, "view")
    view.vp["side"] = view.new_vp("string")
    for vertex in view.vertices():
        view.vp["side"][vertex] = "bill" if int(vertex) > 80 else "voter"
    expected, found = (gs.SignPredictor(each, rng=0).missing(20) for each in (g, view))
    assert pairs_of(found) == [(2 * u + 1, 2 * v + 1) for u, v in pairs_of(expected)]


class TestWhatCountsAsTwoMode:
    @pytest.mark.parametrize("directed", [False, True])
    def test_a_tree_does_not_even_if_its_arcs_are_returned(self, directed):
        rows = random_tree(80)
        if directed:
            rows += [(v, u, s) for u, v, s in rows]
        assert not is_two_mode(signed(rows, directed=directed))

    def test_a_tree_does_if_its_sides_are_marked(self):
        g = signed(random_tree(80))
        g.vp["side"] = g.new_vp("bool")
        for child, parent, _ in rows_of(g):
            g.vp["side"].a[child] = not g.vp["side"].a[parent]
        found = gs.SignPredictor(g, rng=0).missing(EVERYTHING)
        assert len(found) > 0
        assert (g.vp["side"].a[found["source"]] != g.vp["side"].a[found["target"]]).all()

    def test_a_bipartite_graph_needs_ten_cycles(self):
        def with_cycles(count):
            return signed([(hub, 2 + other, 1) for hub in (0, 1) for other in range(count + 1)], 50)

        assert not is_two_mode(with_cycles(9))
        assert is_two_mode(with_cycles(10))

    def test_an_unmarked_graph_with_an_odd_cycle_does_not(self):
        assert not is_two_mode(signed([*planted("undirected"), (0, 5, 1)]))

    @pytest.mark.slow
    @pytest.mark.parametrize("n_values", [1, 2, 3])
    def test_a_side_that_means_something_else_changes_nothing(self, n_values):
        g = factions(60, 2, 0.2, 0.1, 0)
        before = gs.SignPredictor(g, rng=0).missing(20)
        g.vp["side"] = g.new_vp("int32_t", vals=np.arange(60) % n_values)
        model = gs.SignPredictor(g, rng=0)
        assert model.missing(20).equals(before)
        assert model.notes == ()


@pytest.mark.parametrize("rows", [[(u, 40 + u // 10) for u in range(40)], list(product(range(40), range(40, 44)))])
def test_stars_and_complete_graphs_have_no_candidates(rows):
    g = graph([(u, v, (-1) ** u) for u, v in rows], "undirected", voters=40)
    assert gs.SignPredictor(g, rng=0).missing().shape == (0, 4)


def test_the_command_pairs_voters_with_bills_and_says_so(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [(f"voter{u}", f"bill{v}", s) for u, v, s in planted("undirected", 40, 30)]
    pd.DataFrame(rows, columns=["source", "target", "sign"]).to_csv("votes.csv", index=False)
    assert main(["predict", "votes.csv", "--two-mode", "--missing", "20", "--seed", "0", "--out", "p.csv"]) == 0
    table = pd.read_csv("p.csv")
    assert len(table) == 20
    assert table["source"].str.startswith("voter").all()
    assert table["target"].str.startswith("bill").all()
    assert table["notes"].str.contains("vp.side marks two sides").all()
    assert "taken as two-mode" in capsys.readouterr().out
