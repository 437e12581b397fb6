"""`find_blocks` and its result, as a user meets them."""

import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView, load_graph
from graphs import factions, rows_of, signed
from said import codes, flat

import gt_signed as gs
from benchmarks import planted_blocks as planted
from benchmarks import truths
from gt_signed._blocks import edge_model
from gt_signed._cli.main import main
from gt_signed._graph.compat import inference

FEW = {"n_samples": 99, "rng": 0}

pytestmark = pytest.mark.slow


def network(log_odds, spread=1.0, seed=0, **more):
    return planted.planted(np.random.default_rng(seed), log_odds, spread, **{"n": 90, "degree": 30, **more})


def agreement(g, blocks):
    return planted.adjusted_rand(np.array(g.vp.truth.a), np.array(blocks.partition.a))


@pytest.fixture(scope="module")
def two_camps():
    g = network(planted.camps(2, 0.1))
    return g, gs.find_blocks(g, rng=0)


@pytest.mark.parametrize(
    "more",
    [{}, {"two_kinds": True}, {"directed": True}, {"directed": True, "returned": 0.9, "n": 150, "degree": 16}],
    ids=["normal", "two kinds of people", "arcs", "returned arcs"],
)
def test_popularity_alone_gives_no_blocks(more):
    blocks = gs.find_blocks(network(planted.NO_BLOCKS, 1.5, **more), rng=0)
    assert (blocks.count, blocks.explanation) == (1, "friendliness alone")
    assert ("edges_as_pairs" in codes(blocks)) == ("returned" in more)


@pytest.mark.parametrize(
    ("log_odds", "directed"), [(planted.camps(3, 0.05), False), (planted.NO_CAMPS, False), (planted.IN_A_CIRCLE, True)]
)
def test_planted_blocks_are_found_with_their_log_odds(log_odds, directed):
    g = network(log_odds, 0.7, directed=directed, degree=40)
    blocks = gs.find_blocks(g, rng=0)
    assert (blocks.count, blocks.explanation) == (3, "signed blocks")
    assert agreement(g, blocks) > 0.9
    true_block = pd.Series(g.vp.truth.a).groupby(np.array(blocks.partition.a)).agg(lambda each: each.mode()[0])
    truth = [log_odds[true_block[r], true_block[s]] for r, s in blocks.table.index]
    assert np.corrcoef(truth, blocks.table["log_odds"])[0, 1] > 0.95


def test_communities_that_the_signs_ignore_are_called_so():
    g = network(np.zeros((3, 3)), denser_inside=8, degree=20)
    blocks = gs.find_blocks(g, rng=0)
    assert (blocks.count, blocks.explanation, agreement(g, blocks)) == (3, "blocks that ignore signs", 1)
    assert blocks.comparison.loc[blocks.explanation, "edges"] == pytest.approx(blocks.state.entropy())
    assert (blocks.table["log_odds"] == 0).all()


def test_communities_that_differ_only_in_mood_get_a_note(two_camps):
    assert "only_friendliness" in codes(gs.find_blocks(truths.friendly_regions(np.random.default_rng(0)), rng=0))
    assert "only_friendliness" not in codes(two_camps[1])


def test_no_block_has_both_sides_of_two_mode_data():
    g = planted.votes(np.random.default_rng(0), planted.camps(2, 0.1), 1, 50, 40)
    blocks = gs.find_blocks(g, start=g.new_vp("int", vals=np.arange(90) % 2), nested=True, rng=0)
    assert (blocks.count, agreement(g, blocks)) == (4, 1)
    nothing = gs.find_blocks(planted.votes(np.random.default_rng(0), planted.NO_BLOCKS, 1, 50, 40), rng=0)
    assert (nothing.count, nothing.explanation) == (2, "friendliness alone")


def test_the_table_counts_the_ties_and_expects_what_stp_does(two_camps):
    g, blocks = two_camps
    counts = gs.block_signs(g, blocks)
    assert blocks.table["edges"].tolist() == counts["edges"].tolist()
    np.testing.assert_allclose(
        blocks.table[["share", "expected"]].mul(counts["edges"], axis=0), counts[["positive", "expected"]]
    )


def test_a_seed_repeats_a_fit_even_in_another_process(two_camps, monkeypatch):
    g, blocks = two_camps
    monkeypatch.setattr(edge_model, "_MOST_EDGES_HERE", 0)
    again = gs.find_blocks(g, rng=blocks.seed)
    assert again.chances.equals(blocks.chances)
    assert again.comparison.equals(blocks.comparison)


def test_the_bar_runs_to_its_end(capsys):
    gs.find_blocks(factions(20, 2, 0.9, 0, 0), rng=0, progress=True)
    assert "4/4 stages" in capsys.readouterr().err


def test_swapping_all_signs_changes_no_length(two_camps):
    g, blocks = two_camps
    swapped = gs.find_blocks(g, g.new_ep("int", vals=-g.ep.sign.a), rng=0)
    assert swapped.comparison.equals(blocks.comparison)
    assert swapped.table["log_odds"].equals(-blocks.table["log_odds"])


def test_nested_and_flat_lengths_are_on_one_scale():
    """Four pairs of dense groups, each pair tied within. A hierarchy describes that more briefly."""
    group = np.arange(160) % 8
    chance = np.select([group == group[:, None], group // 2 == group[:, None] // 2], [0.8, 0.15], 0.002)
    u, v = np.nonzero(np.triu(np.random.default_rng(0).random((160, 160)) < chance, 1))
    g = signed(np.column_stack([u, v, np.random.default_rng(1).choice([1, -1], len(u))]))
    flat_fit, nested = (gs.find_blocks(g, nested=nested, rng=0) for nested in (False, True))
    assert flat_fit.count == nested.count == 8
    assert nested.comparison.iloc[0].equals(flat_fit.comparison.iloc[0])
    assert nested.comparison["edges"].iloc[1] == pytest.approx(nested.state.entropy())
    assert nested.comparison["length"].iloc[1] < flat_fit.comparison["length"].iloc[1] - 5


@pytest.mark.parametrize("kind", ["too fine", "too coarse", "state", "camps"])
def test_a_start_is_refined(two_camps, kind):
    g, blocks = two_camps
    start = g.new_vp("int", vals=np.arange(90) % (1 if kind == "too coarse" else 6))
    start = {"state": inference().BlockState(g, b=start), "camps": gs.find_camps(g)}.get(kind, start)
    assert list(gs.find_blocks(g, start=start, rng=0).partition) == list(blocks.partition)


def test_vertices_without_ties_have_no_chances():
    blocks = gs.find_blocks(signed(rows_of(factions(20, 2, 0.9, 0, 0)), n=23), rng=0)
    assert (blocks.count, codes(blocks)) == (2, ["isolated_vertices"])
    assert blocks.chances.sum(axis=1, skipna=False).tolist() == pytest.approx([1] * 20 + [np.nan] * 3, nan_ok=True)
    assert "of 10 and 10 vertices" in flat(blocks)


@pytest.mark.parametrize("rows", [[(0, 1, -1)], [(0, 1, 1), (1, 2, 1), (2, 0, 1)], [(0, 1, 1), (1, 0, -1), (2, 3, 1)]])
def test_tiny_graphs_have_one_block(rows):
    blocks = gs.find_blocks(signed(rows, directed=len(rows) == 3), nested=True, rng=0)
    assert blocks.count == 1
    assert blocks.sample(rng=0)[0].num_edges() == len(rows)
    with pytest.raises(ValueError, match="no edges"):
        gs.find_blocks(signed([], n=3))


@pytest.mark.parametrize("directed", [False, True])
def test_a_sample_keeps_degrees_and_blocks_and_moves_the_edges(directed):
    g = network(planted.camps(2, 0.1), directed=directed, denser_inside=2)
    blocks = gs.find_blocks(g, rng=0)
    graph, sign = blocks.sample(rng=0)
    block = blocks.partition.a

    def ends(rows):
        return Counter(end for u, v, _ in rows for end in ((u, directed, 0), (v, False, 0)))

    def between(rows):
        return Counter(tuple((block[u], block[v]) if directed else sorted((block[u], block[v]))) for u, v, _ in rows)

    old, new = rows_of(g), rows_of(graph, sign)
    assert (ends(new), between(new)) == (ends(old), between(old))
    assert len({(u, v) for u, v, _ in new} & {(u, v) for u, v, _ in old}) < 0.6 * len(old)
    assert new == rows_of(*blocks.sample(rng=0)) != rows_of(*blocks.sample(rng=1))


def test_the_check_passes_a_true_model_and_fails_one_that_misses_triangles(two_camps):
    g, blocks = two_camps
    true = gs.significance(g, null=blocks, max_size=3, n_samples=30, rng=0, n_jobs=2)
    assert true.table["z"].abs().max() < 2.5
    assert "not_a_test" in codes(true)

    copying = gs.edge_copying(150, rng=0)
    check = gs.null_test(
        copying, gs.triangle_balance, null=gs.find_blocks(copying, rng=0), n_samples=20, rng=0, n_jobs=1
    )
    assert check.observed == 1 > check.mean
    ring = signed([(u, (u + step) % 40, 1) for u in range(40) for step in (1, 2)])
    missed = gs.significance(ring, null=gs.find_blocks(ring, rng=0), max_size=3, n_samples=20, rng=0, n_jobs=1)
    assert missed.table.loc["triangle:+++", "z"] > 2


def test_balance_beyond_blocks_goes_by_controls(two_camps):
    g, blocks = two_camps
    assert gs.balance_test(g, **FEW).outcome == "balanced"
    beyond = gs.balance_test(g, controls=blocks, **FEW)
    assert (beyond.outcome, codes(beyond)) == ("not shown", ["drawn_blocks"])


def test_degrees_within_fitted_blocks_get_a_warning_that_names_the_cure(two_camps):
    g, blocks = two_camps
    for fitted in (blocks, blocks.partition, blocks.state, gs.find_camps(g)):
        with pytest.warns(RuntimeWarning, match="controls="):
            model = gs.ExactSTP(g, blocks=fitted)
        assert "blocks_from_signs" in codes(gs.balance_test(g, null=model, **FEW))
    assert codes(gs.balance_test(g, null=gs.ExactSTP(g, blocks="truth"), **FEW)) == []


def test_where_no_blocks_were_found_the_test_says_that_it_controlled_for_nothing():
    g = network(planted.NO_BLOCKS, n=40, degree=12)
    with pytest.warns(RuntimeWarning, match="controlled for nothing"):
        result = gs.balance_test(g, controls=gs.find_blocks(g, rng=0), **FEW)
    assert codes(result) == ["no_blocks"]
    assert result.samples.equals(gs.balance_test(g, **FEW).samples)


def test_a_pickle_keeps_all(two_camps):
    _, blocks = two_camps
    entropy = blocks.state.entropy()
    again = pickle.loads(pickle.dumps(blocks))
    assert (str(again), list(again.partition)) == (str(blocks), list(blocks.partition))
    assert again.state.entropy() == pytest.approx(entropy)
    assert rows_of(*again.sample(rng=0)) == rows_of(*blocks.sample(rng=0))


def test_the_matrix_has_each_share(two_camps):
    _, blocks = two_camps
    texts = [text.get_text() for text in blocks.plot().texts]
    cells = [blocks.table.loc[pair] for pair in ((0, 0), (0, 1), (0, 1), (1, 1))]
    assert texts == [f"{cell['share']:.0%}\n({cell['expected']:.0%})" for cell in cells]


def test_the_hierarchy_of_a_view_has_both_colours(two_camps):
    view = GraphView(two_camps[0], vfilt=np.arange(90) > 50)
    try:
        pixels = gs.find_blocks(view, nested=True, rng=0).plot_hierarchy().images[0].get_array()
    except ImportError:
        pytest.skip("This graph-tool can't draw.")
    redness = pixels[:, :, 0] - pixels[:, :, 2]
    assert redness.min() < -0.3 < 0.3 < redness.max()


def test_the_command_writes_the_partition_twice(two_camps, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    g = two_camps[0]
    gs.to_pandas(g)[["source", "target", "sign"]].to_csv("ties.csv", index=False)
    pd.DataFrame({"id": range(90), "block": "mine"}).to_csv("people.csv", index=False)
    flags = ["--nodes", "people.csv", "--seed", "0", "--out", "b.csv", "--graph-out", "b.gt", "--plot", "b.png"]
    assert main(["blocks", "ties.csv", *flags]) == 0
    assert "taken as undirected" in " ".join(capsys.readouterr().out.split())
    table, saved = pd.read_csv("b.csv"), load_graph("b.gt")
    assert planted.adjusted_rand(table["block"].to_numpy(), g.vp.truth.a[table["name"]]) == 1
    assert (list(saved.vp.found_block), set(saved.vp.block)) == (table["block"].tolist(), {"mine"})
    assert list(saved.vp.chance) == pytest.approx(table["chance"].tolist())


@pytest.mark.parametrize("directed", [False, True])
def test_the_report_has_a_chapter_if_asked(directed, monkeypatch):
    monkeypatch.setattr("gt_signed._report.chapters.frustration.SOLVER_SECONDS", 0)
    g = network(planted.camps(2, 0.05), 0.5, n=50, directed=directed, returned=0.3 * directed)
    view = GraphView(g, vfilt=np.arange(50) > 2)
    report = gs.report(view, find_blocks=True, **FEW)
    assert report.blocks.state.g.is_directed() == directed
    assert planted.adjusted_rand(report.vertices["block"].to_numpy(), np.array(g.vp.truth.a)[3:]) == 1
    assert report.effects.loc[["the network", "beyond the blocks"], "outcome"].tolist()[0] == "balanced"
    assert report.effects.loc["beyond the blocks", "outcome"] != "balanced"
    assert "<h2>Blocks</h2>" in report._repr_html_()
    assert "could not be drawn" not in report._repr_html_()
    assert gs.report(view, n_samples=20, rng=0).blocks is None
