import numpy as np
import pytest
from graphs import factions, random_graph, rows_of, signed
from said import codes, note, numbers

import gt_signed as gs
from benchmarks import truths


def relabelled(g, seed):
    order = np.random.default_rng(seed).permutation(g.num_vertices())
    return signed([(order[u], order[v], s) for u, v, s in rows_of(g)], g.num_vertices())


@pytest.mark.slow
def test_the_pooled_sums_are_those_of_the_networks_and_find_what_few_show_alone(tmp_path):
    rooms = {room: relabelled(factions(14, 2, 0.5, 0.25, room), room) for room in range(30)}
    result = gs.compare_networks(rooms, max_size=3, n_samples=99, rng=0)
    alone = [gs.balance_test(room, n_samples=99, rng=0) for room in rooms.values()]
    columns = ["cycles", "observed"]
    assert np.allclose(result.pooled.table[columns], sum(each.table[columns] for each in alone))
    assert sum(each.outcome == "balanced" for each in alone) < 12
    assert (result.pooled.outcome, result.pooled.seed) == ("balanced", 0)
    assert "shared_ties" not in codes(result.pooled)
    result.save(tmp_path / "r.json")
    assert str(gs.load_result(tmp_path / "r.json").pooled) == str(result.pooled)


@pytest.mark.slow
def test_waves_that_repeat_their_ties_get_a_caution():
    waves = gs.split(truths.repeated_waves(np.random.default_rng(0)), "group")
    assert numbers(note(gs.compare_networks(waves, n_samples=19, rng=0).pooled, "shared_ties")) == [100]


@pytest.mark.slow
def test_classrooms_whose_pupils_merely_have_the_same_numbers_get_none():
    rooms = {room: random_graph(12, 1.1, room) for room in range(20)}
    assert gs.compare_networks(rooms, max_size=3, n_samples=64, rng=0).pooled.notes == ()


@pytest.mark.slow
def test_blocks_carry_over_and_a_network_that_is_left_out_is_named():
    rooms = {room: factions(30, 2, 0.6, 0.2, room) for room in range(4)}
    with pytest.warns(RuntimeWarning, match="not tested"):
        result = gs.compare_networks(
            {**rooms, "empty": None}, null=lambda g: gs.ExactSTP(g, blocks="faction"), n_samples=99, rng=0
        )
    assert result.pooled.settings["null"] == "block_exact_stp"
    assert result.pooled.p_value > 0.05
    assert "empty" in note(result.pooled, "networks_left_out")
    plain = gs.compare_networks(rooms, null=lambda g: gs.STP(g, blocks="faction"), n_samples=99, rng=0)
    assert plain.pooled.samples.equals(result.pooled.samples)
    assert gs.compare_networks(rooms, null="stp", n_samples=99, rng=0).pooled.outcome == "balanced"
