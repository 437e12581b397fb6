"""The triads of directed graphs, against brute force, graph-tool and published counts."""

from collections import Counter
from math import comb

import brute
import numpy as np
import pandas as pd
import pytest
from graph_tool import GraphView, clustering
from graphs import awkward, random_arcs, random_graph, rows_of, signed, small_digraphs
from hypothesis import given

import gt_signed as gs

# Davis and Leinhardt's types, each with one of its unsigned graphs.
TYPES = {
    "021D": "10 12", "021U": "01 21", "021C": "01 12", "111D": "01 10 21", "111U": "01 10 12", "201": "01 10 12 21",
    "030T": "01 21 02", "030C": "01 12 20", "120D": "10 12 02 20", "120U": "01 21 02 20", "120C": "01 12 02 20",
    "210": "01 12 21 02 20", "300": "01 10 12 21 02 20",
}  # fmt: skip


def code_of(name):
    return name.split(":")[1]


def by_code(counts):
    return {code_of(name): count for name, count in counts.items() if count}


@pytest.mark.slow
@given(small_digraphs())
def test_the_census_equals_brute_force(g):
    counts = gs.triad_census(g)
    assert len(counts) == 138
    assert counts.dtype == np.int64
    assert by_code(counts) == brute.triads(rows_of(g), g.num_vertices())


def test_unsigned_totals_equal_graph_tools_motifs():
    g = random_arcs(40, 0.3, 0, mutual=0.5)
    ours = gs.triad_census(g).groupby(lambda name: name.split(":")[0]).sum()
    for kind, arcs in TYPES.items():
        motif = signed([(int(a), int(b), 1) for a, b in arcs.split()], directed=True)
        assert clustering.motifs(g, 3, motif_list=[motif])[1] == [ours[kind]]
        assert ours[kind] > 0


@pytest.mark.parametrize("kind", ["view", "removed", "reversed"])
def test_views(kind):
    g = random_arcs(12, 0.6, 0)
    if kind == "reversed":
        view = GraphView(g, reversed=True)
        rows = [(v, u, s) for u, v, s in rows_of(g)]
    else:
        view = awkward(g, kind)
        rows = rows_of(g)
    assert by_code(gs.triad_census(view)) == brute.triads(rows, 12)


@pytest.mark.slow
def test_counts_never_wrap():
    n = 4_000_000
    counts = gs.triad_census(signed([(0, 1, 1), (1, 2, -1)], n, directed=True))
    assert counts.sum() == comb(n, 3) > 2**63
    assert counts.iloc[0] == comb(n, 3) - 2 * (n - 3) - 1


@pytest.mark.slow
@pytest.mark.parametrize("mutual", [0, 0.4, 1])
@pytest.mark.parametrize("null", ["stp", "exact_stp", "sign_shuffle", "rewire", "signed_rewire"])
def test_batches_count_what_single_censuses_count(null, mutual):
    g = random_arcs(45, 0.6, 1, mutual=mutual)
    n_samples = 4 if null in ("rewire", "signed_rewire") else 70  # Rewiring is slow, and has no batches to fill.
    options = {"null": null, "n_samples": n_samples, "rng": 0}
    batch = gs.triad_significance(g, **options).samples
    single = gs.null_test(g, gs.triad_census, **options).samples
    assert np.array_equal(batch, single[batch.columns])


@pytest.mark.slow
def test_a_hub_and_several_tasks_in_a_batch():
    dense_part = rows_of(random_arcs(260, 0.7, 0))
    spokes = [(0, leaf, (-1) ** (leaf % 3)) for leaf in range(260, 70_000)]
    g = signed(dense_part + spokes, directed=True)
    options = {"null": "sign_shuffle", "n_samples": 3, "rng": 0}
    batch = gs.triad_significance(g, n_jobs=2, **options).samples
    assert np.array_equal(batch, gs.null_test(g, gs.triad_census, **options).samples[batch.columns])


@pytest.mark.slow
@given(small_digraphs(max_vertices=6))
def test_the_theories_count_semicycles(g):
    total, *fitting = brute.semicycles(rows_of(g), g.num_vertices())
    observed = gs.triad_significance(g, null="sign_shuffle", n_samples=2).theories["observed"].tolist()
    assert observed == pytest.approx([count / total if total else np.nan for count in fitting], nan_ok=True)


def test_triad_balance_needs_a_transitive_triad():
    with pytest.warns(RuntimeWarning, match="no transitive triads"):
        assert np.isnan(gs.triad_balance(signed([(0, 1, 1), (1, 2, 1), (2, 0, 1)], directed=True)))


def test_match_finds_each_class_in_the_order_spelled():
    g = random_arcs(9, 0.8, 0, mutual=0.5)
    arcs = {(u, v): s for u, v, s in rows_of(g)}
    for name, count in gs.triad_census(g).iloc[1:].items():
        codes = [brute.triad_code(arcs, *row) for row in gs.match(g, name).tolist()]
        assert Counter(codes) == Counter({code_of(name): count})
    loop = signed([(5, 3, 1), (5, 4, 1), (3, 4, -1)], directed=True)
    assert gs.match(loop, "030T-P0P0N0").tolist() == [[5, 3, 4]]
    assert gs.match(loop, "030T:0+-0+0").tolist() == [[3, 5, 4]]
    both = signed([(0, 1, 1), (1, 0, 1)], directed=True)
    assert len(gs.match(both, signed([(0, 1, 1)], directed=True), induced=False)) == 2
    with pytest.raises(ValueError, match="is of type 030T"):
        gs.match(loop, "030C:+0+0-0")


def test_each_kind_of_analysis_refuses_the_other_kind_of_graph():
    for analysis in (gs.census, gs.significance, gs.compare):
        with pytest.raises(ValueError, match=r"simplify\(g\).*directed=True.*triad_significance"):
            analysis(random_arcs(5, 1, 0))
    for analysis in (gs.triad_census, gs.triad_significance, gs.triad_balance, gs.status):
        with pytest.raises(ValueError, match="needs a directed graph"):
            analysis(random_graph(5, 1, 0))
        with pytest.raises(ValueError, match="1 self-loop and has 1 parallel edge.*directed=True"):
            analysis(signed([(0, 1, 1), (1, 0, 1), (0, 1, 1), (2, 2, 1)], directed=True))
    with pytest.raises(ValueError, match="no direction to keep"):
        gs.simplify(random_graph(5, 1, 0), directed=True)


def test_simplify_keeps_the_two_arcs_of_a_pair_apart():
    rows = [(0, 1, 1), (1, 0, -1), (0, 1, 1), (1, 2, 1), (1, 2, -1), (2, 0, -1), (2, 2, 1), (3, 4, 1)]
    g = gs.simplify(signed(rows, directed=True), directed=True)
    assert g.is_directed()
    assert rows_of(g) == [(0, 1, 1), (1, 0, -1), (2, 0, -1)]
    assert g.gp.merged_repeats == 1
    assert g.gp.dropped_conflicts == 1
    assert g.gp.dropped_edges == 1


SEMICYCLES = {  # All, and those that fit both theories, balance only and status only.
    "bitcoin_alpha": (116_904, 78_672, 24_267, 11_013),
    "slashdot": (1_508_105, 1_131_858, 250_672, 99_256),
    "epinions": (13_317_672, 10_230_405, 2_074_860, 876_981),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", gs.datasets.names())
def test_the_public_networks(data, name):
    path = data.parent / "reference" / "closed_triads.csv"
    if not path.exists():
        pytest.skip("the reference tables are not beside GT_SIGNED_DATA")
    g = gs.simplify(gs.datasets.load(name), directed=True, largest_component=False)
    theirs = pd.read_csv(path, index_col=0)
    result = gs.triad_significance(g, null="sign_shuffle", n_samples=2)
    assert result.table["observed"].iloc[-96:].to_dict() == theirs[name].to_dict()
    if name in SEMICYCLES:
        total, both, balance_only, status_only = SEMICYCLES[name]
        fitting = (result.theories["observed"] * total).tolist()
        assert fitting == pytest.approx([both + balance_only, both + status_only], abs=1e-3)
    if name == "bitcoin_alpha":
        assert gs.triad_balance(g) == pytest.approx(0.8447, abs=5e-5)


def test_sampson_and_e_coli(data):
    monks = gs.simplify(gs.read(data / "sampson-t2.net"), directed=True, weights=True)
    assert gs.triad_balance(monks) == 41 / 60
    unweighted = gs.frustration(monks)
    assert unweighted.lower == unweighted.upper == 21
    weighted = gs.frustration(monks, weighted=True)
    assert weighted.lower == weighted.upper == 43
    with pytest.warns(UserWarning, match="Skipped"):
        coli = gs.read(data / "formats" / "coliInterFullVec.txt", source=1, target=0, positive=1, negative=2)
    loops = gs.triad_census(gs.simplify(coli, directed=True, largest_component=False)).filter(like="030T")
    assert loops.groupby(lambda name: name.count("-") % 2).sum().tolist() == [28, 6]
