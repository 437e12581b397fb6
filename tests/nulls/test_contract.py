"""What every model promises."""

import gc
from functools import partial

import numpy as np
import pytest
from graphs import awkward, random_arcs, random_graph, rows_of, signed, with_weights

import gt_signed as gs

MODELS = {
    "stp": gs.STP,
    "block_stp": lambda g: gs.STP(g, blocks=g.new_vp("int", vals=np.arange(g.num_vertices()) % 2)),
    "exact_stp": gs.ExactSTP,
    "block_exact_stp": lambda g: gs.ExactSTP(g, blocks=g.new_vp("int", vals=np.arange(g.num_vertices()) < 2)),
    "controlled_stp": lambda g: gs.ControlledSTP(g, controls=np.sin(np.arange(g.num_edges()))),
    "sign_shuffle": gs.SignShuffle,
    "rewire": gs.Rewire,
    "signed_rewire": gs.SignedRewire,
    "rewire_oriented": lambda g: gs.Rewire(g, oriented=True),
    "signed_rewire_oriented": lambda g: gs.SignedRewire(g, oriented=True),
    "weighted_stp": gs.WeightedSTP,
    "weight_shuffle": gs.WeightShuffle,
}
for model in (gs.STP, gs.ExactSTP, gs.SignShuffle):
    MODELS[f"{model.__name__} without reciprocity"] = partial(model, reciprocity=False)
DEGENERATE = {
    "empty": signed([]),
    "no edge": signed([], n=3),
    "one edge": signed([(0, 1, -1)]),
    "a star, which allows no swap": signed([(0, k, (-1) ** k) for k in range(1, 6)]),
    "a clique, which allows no swap": random_graph(5, 1.1, 0, positive=1),
    "all negative": random_graph(4, 1.1, 0, positive=0),
}


@pytest.fixture(params=MODELS)
def name(request):
    return request.param


@pytest.mark.slow
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("kind", [None, "view", "removed"])
def test_samples_are_seeded_simple_graphs_on_the_same_vertices(name, kind, directed):
    g = signed(rows_of(random_arcs(20, 0.6, 0) if directed else random_graph(20, 0.3, 0)), 23, directed)
    g = awkward(g, kind) if kind else g
    if directed and "oriented" in name:
        with pytest.raises(ValueError, match="undirected graphs"):
            MODELS[name](g)
        return
    sizes = {1, 2} if "weight" in name else {1}
    with_weights(g, np.resize(list(sizes), g.num_edges()))
    g.vp["name"] = g.new_vp("string", vals=[f"v{k}" for k in range(23)])
    before, model = rows_of(g), MODELS[name](g)
    graph, sign = model.sample(rng=0)

    assert (graph is g) == ("rewire" not in name)
    assert graph.get_vertices().tolist() == g.get_vertices().tolist()
    assert list(graph.vp.name) == list(g.vp.name)
    assert (sign.value_type(), set(sign.fa)) == (
        "double" if "weight" in name else "int32_t",
        sizes | {-size for size in sizes},
    )
    assert graph.is_directed() == directed
    assert (gs.triad_census if directed else gs.census)(graph, sign).sum() > 0  # It passes the guard.
    assert rows_of(graph, sign) == rows_of(*model.sample(rng=0)) != rows_of(*model.sample(rng=1))
    assert rows_of(g) == before != rows_of(graph, sign)
    if graph is not g:
        graph.vp.name[g.get_vertices()[0]] = "changed"
        assert next(iter(g.vp.name)) == "v0"


def test_no_seed_means_numpys_global_one(name):
    model, samples = MODELS[name](random_graph(20, 0.3, 0)), []
    for _ in range(2):
        np.random.seed(42)
        samples.append([rows_of(*model.sample()), rows_of(*model.sample())])
    assert samples[0] == samples[1]
    assert samples[0][0] != samples[0][1]


@pytest.mark.slow
def test_a_model_keeps_its_graph_alive(name):
    model = MODELS[name](random_graph(20, 0.3, 0))
    gc.collect()
    assert gs.census(*model.sample(rng=0)).sum() > 0


@pytest.mark.slow
@pytest.mark.parametrize("g", DEGENERATE.values(), ids=DEGENERATE)
@pytest.mark.filterwarnings("ignore:The control .* was left out")
def test_degenerate_graphs_are_undetermined(name, g):
    result = gs.significance(g, null=MODELS[name](g), n_samples=5, rng=0)
    assert result.verdict == "undetermined"
    assert (
        result.settings["null"] == name.replace("controlled", "exact") or "reciprocity" in name
    )  # No control is left.
    assert result.table["z"].isna().all()
    assert (result.table["mean"] == result.table["observed"]).all()
    assert (result.table[["p_value", "p_adjusted"]] == 1).all(axis=None)
