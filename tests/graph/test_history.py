"""The record of cleaning: it follows a graph, adds up over several cleanings, and is not handed to parts."""

import copy
import pickle

import pytest
from graph_tool import Graph, GraphView
from graphs import signed
from said import numbers

import gt_signed as gs
from gt_signed._base.notes import code_of
from gt_signed._graph.history import history_of

# Two triangles and an edge between them are kept. The four loops are 4 of 11 edges, which is 36%.
KEPT = [(0, 1, 1), (1, 2, -1), (2, 0, 1), (3, 4, 1), (4, 5, -1), (5, 3, -1), (2, 3, 1)]
LOOPS = [(0, 0, 1), (0, 0, 1), (1, 1, 1), (2, 2, 1)]
NOTE = "This result leaves out 36% of the edges. Cleaning dropped 4 self-loops."


@pytest.fixture
def raw():
    g = signed(KEPT + LOOPS)
    g.vp["room"] = g.new_vp("string", vals=list("aaabbb"))  # Room b has no loops.
    return g


@pytest.fixture
def clean(raw):
    return gs.simplify(raw)


def loss_notes(g):
    result = gs.significance(g, null="sign_shuffle", max_size=3, n_samples=19, rng=0)
    return [note for note in result.notes if code_of(note) == "edges_left_out"]


def graph_properties(g):
    return {name: g.gp[name] for name, _ in g.gp.items()}


def test_a_second_simplify_keeps_the_note_and_the_properties_count_only_that_call(clean):
    again = gs.simplify(clean)
    assert loss_notes(clean) == loss_notes(again) == [NOTE]
    assert (clean.gp.dropped_loops, again.gp.dropped_loops, again.gp.kept_edges) == (4, 0, 7)


def test_the_losses_of_two_cleanings_add_up(clean):
    clean.ep.sign.a[0] = 0
    again = gs.simplify(clean)
    [note] = loss_notes(again)
    assert numbers(note)[0] == 45  # 5 of 11.
    assert (again.gp.dropped_unsigned, again.gp.dropped_loops) == (1, 0)


COPIES = {
    "copy": Graph.copy,
    "deepcopy": copy.deepcopy,
    "view": GraphView,
    "pickle": lambda g: pickle.loads(pickle.dumps(g)),
}


@pytest.mark.parametrize("make_copy", COPIES.values(), ids=COPIES)
def test_the_record_follows_a_copy(clean, make_copy):
    twice_cleaned = gs.simplify(clean)  # Its own counts are all 0, so only the record can give the note.
    assert loss_notes(make_copy(twice_cleaned)) == [NOTE]


@pytest.mark.parametrize("suffix", ["gt", "graphml", "gml"])
def test_the_record_follows_a_file(clean, suffix, tmp_path):
    path = str(tmp_path / f"network.{suffix}")
    gs.simplify(clean).save(path)
    loaded = gs.read(path)
    assert history_of(loaded).cleaning == history_of(clean).cleaning
    assert loss_notes(loaded) == loss_notes(gs.simplify(loaded)) == [NOTE]


@pytest.mark.parametrize("suffix", ["gt", "graphml", "gml"])
def test_a_saved_part_still_has_no_record(clean, suffix, tmp_path):
    path = str(tmp_path / f"part.{suffix}")
    Graph(gs.split(clean, "room")["b"], prune=True).save(path)
    assert history_of(gs.read(path)).cleaning is None


@pytest.mark.parametrize("has_kept_edges", [True, False])
def test_a_graph_with_only_the_released_properties_gives_the_note(has_kept_edges):
    g = signed(KEPT)
    g.gp["dropped_loops"] = g.new_gp("int64_t", 4)
    if has_kept_edges:
        g.gp["kept_edges"] = g.new_gp("int64_t", 7)
    assert loss_notes(g) == loss_notes(gs.simplify(g)) == [NOTE]


def test_parts_do_not_inherit_the_loss_of_the_whole(clean, caplog):
    before = graph_properties(clean)
    caplog.clear()
    parts = gs.split(clean, "room")
    assert caplog.text.count("36%") == 1
    for part in parts.values():
        assert loss_notes(part) == loss_notes(gs.simplify(part)) == []
    assert graph_properties(clean) == before
    assert loss_notes(clean) == [NOTE]


def test_a_part_with_all_the_edges_keeps_the_note(clean, caplog):
    [part] = gs.split(clean, clean.new_ep("int")).values()
    assert loss_notes(part) == [NOTE]
    assert "%" not in caplog.text


def test_splitting_after_a_small_loss_is_quiet(caplog):
    ring = [(v, (v + 1) % 20, 1) for v in range(20)]
    g = gs.simplify(signed([*ring, (0, 0, 1)]))
    parts = gs.split(g, g.new_ep("int", vals=[0, 1] * 10))
    assert [history_of(part).cleaning for part in parts.values()] == [None, None]
    assert "%" not in caplog.text


def test_splitting_first_gives_each_part_its_own_loss(raw):
    parts = gs.split(raw, "room")
    [note] = loss_notes(gs.simplify(parts["a"]))
    assert numbers(note)[0] == 57  # 4 of 7.
    assert loss_notes(gs.simplify(parts["b"])) == []
