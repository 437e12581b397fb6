from collections import Counter
from itertools import combinations

import brute
import numpy as np
import pytest
from graphs import awkward, random_arcs, random_graph, rows_of, signed
from said import note, numbers
from scipy import stats

import gt_signed as gs


def degrees_by_layer(g, sign, layers):
    """Count each vertex's edges by layer and sign, and on a directed graph by which end it is."""
    counts = Counter()
    for e in g.edges():
        counts[int(e.source()), str(layers[e]), sign[e], 0] += 1
        counts[int(e.target()), str(layers[e]), sign[e], int(g.is_directed())] += 1
    return counts


@pytest.mark.slow
@pytest.mark.parametrize("kind", [None, "view", "removed"])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("blocks", [False, True])
def test_samples_keep_each_signed_degree_in_each_layer(kind, directed, blocks):
    g = random_arcs(40, 0.9, 0) if directed else random_graph(40, 0.6, 0)
    g = awkward(g, kind) if kind else g
    g.ep["year"] = g.new_ep("int", vals=np.random.default_rng(0).integers(2001, 2004, g.num_edges()))
    halves = g.new_vp("int", vals=np.arange(40) % 2) if blocks else None
    model = gs.ExactSTP(g, layers="year", blocks=halves)
    for seed in range(3):
        _, sign = model.sample(rng=seed)
        assert degrees_by_layer(g, sign, g.ep.year) == degrees_by_layer(g, g.ep.sign, g.ep.year)
        assert rows_of(g, sign) != rows_of(g)


@pytest.mark.slow
def test_it_is_uniform_over_the_signings_that_keep_them():
    rows = [(u, v, (-1) ** (u + v)) for u, v in combinations(range(6), 2) if (u, v) != (4, 5)]
    g = signed(rows)
    layer = [int(4 in row[:2] or 5 in row[:2]) for row in rows]
    g.ep["layer"] = g.new_ep("int", vals=layer)

    def kept(signing):
        return [brute.positive_degrees([row for row, k in zip(signing, layer, strict=True) if k == n]) for n in (0, 1)]

    allowed = {tuple(s for *_, s in signing) for signing in brute.signings(rows) if kept(signing) == kept(rows)}
    assert len(allowed) > 1
    model = gs.ExactSTP(g, layers="layer")
    seen = Counter(tuple(model.sample(rng=seed)[1].a) for seed in range(40 * len(allowed)))
    assert set(seen) == allowed
    assert stats.chisquare(list(seen.values())).pvalue > 0.001


def test_one_layer_is_no_layer_and_the_labels_do_not_matter():
    g = random_graph(25, 0.5, 0)
    options = {"max_size": 3, "n_samples": 20, "rng": 0}
    plain = gs.significance(g, null="exact_stp", **options)
    assert gs.significance(g, null=gs.ExactSTP(g, layers=g.new_ep("int")), **options).table.equals(plain.table)
    values = g.new_ep("double", vals=np.resize([0.5, np.nan, -3], g.num_edges()))
    texts = g.new_ep("string")
    for e in g.edges():
        texts[e] = ["b", "", "a"][g.edge_index[e] % 3]
    one, other = (gs.significance(g, null=gs.ExactSTP(g, layers=each), **options) for each in (values, texts))
    assert one.table.equals(other.table)
    assert one.settings == other.settings
    assert one.settings["null"] == "layered_exact_stp"
    assert numbers(note(one, "missing_layers")) == numbers(note(other, "missing_layers")) == [(g.num_edges() + 1) // 3]


def test_a_checkpoint_with_other_layers_is_refused(tmp_path):
    g = random_graph(25, 0.5, 0)
    two, other_two = (g.new_ep("int", vals=np.resize(pattern, g.num_edges())) for pattern in ([0, 1], [0, 0, 1]))
    gs.balance_test(g, null=gs.ExactSTP(g, layers=two), n_samples=5, checkpoint=tmp_path / "run")
    with pytest.raises(ValueError, match="other settings"):
        gs.balance_test(g, null=gs.ExactSTP(g, layers=other_two), n_samples=5, checkpoint=tmp_path / "run")


@pytest.mark.parametrize(("layers", "message"), [("year", "no edge property 'year'"), (3, "layers= takes")])
def test_bad_layers(layers, message):
    with pytest.raises((TypeError, ValueError), match=message):
        gs.ExactSTP(random_graph(5, 0.9, 0), layers=layers)
