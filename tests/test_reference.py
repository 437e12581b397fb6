"""The public networks, against the paper's table and an independent counter's."""

import numpy as np
import pandas as pd
import pytest

import gt_signed as gs

# File, then vertices, edges, positive ratio, r(k+, k-) and free edges.
NETWORKS = {
    "congress": ("out.convote", 219, 520, 0.796, 0.506, 276),
    "bitcoin_alpha": ("soc-sign-bitcoinalpha.csv.gz", 3766, 13872, 0.917, 0.405, 4317),
    "slashdot": ("soc-sign-Slashdot090221.txt.gz", 82052, 498527, 0.764, 0.392, 330319),
    "epinions": ("soc-sign-epinions.txt.gz", 119070, 701569, 0.832, 0.397, 415188),
}


def reference(data, name):
    path = data.parent / "reference" / f"{name}.csv"
    if not path.exists():
        pytest.skip("the reference tables are not beside GT_SIGNED_DATA")
    return pd.read_csv(path, index_col="pattern")


@pytest.mark.slow
@pytest.mark.parametrize("name", NETWORKS)
def test_the_main_job(data, name):
    file, *figures, free = NETWORKS[name]
    g, theirs = gs.simplify(gs.read(data / file)), reference(data, name)
    assert gs.summary(g).drop("density").tolist() == pytest.approx(figures, abs=5e-4)

    model = gs.STP(g)
    u, v, index = g.get_edges([g.edge_index]).T
    excess = (model.probability.a - (g.ep.sign.a > 0))[index]
    assert np.abs(np.bincount(np.r_[u, v], np.r_[excess, excess])).max() < 1e-8
    assert ((model.probability.a > 0) & (model.probability.a < 1)).sum() == free

    result = gs.significance(g, null=model, rng=0)
    ours, n = result.table, theirs["stp_samples"]
    assert result.verdict == gs.significance(g, null="exact_stp", max_size=3, n_samples=128, rng=0).verdict == "strong"
    assert name != "slashdot" or "squareZ:++++-" in result.notes[-1]
    assert ours["observed"].to_dict() == theirs["graphlets"].to_dict()
    assert gs.census(g, induced=False).to_dict() == theirs["motifs"].to_dict()
    # Four standard errors, and the tables' rounding. A deviation's own error grows with the kurtosis.
    assert (abs(ours["mean"] - theirs["stp_mean"]) <= 4 * ours["std"] / np.sqrt(n) + 0.005).all()
    assert (abs(ours["mean"] - result.samples.mean()) <= 4 * ours["std"] / np.sqrt(1000)).all()
    error = ours["std"] * np.sqrt((result.samples.kurt() + 2) / 4 * (1 / n + 1 / 1000))
    assert (abs(ours["std"] - theirs["stp_std"]) <= 4 * error + 0.005).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("tribes", "out.ucidata-gama"),
        ("tribes", "formats/highlandtribes.csv"),
        ("tribes", "formats/new-guinea-tribes.graphml.gz"),
        ("tribes", "formats/tribes.net"),
        ("bitcoin_alpha", "formats/soc-sign-bitcoinalpha-dataset-edge-table.csv"),
        ("epinions", "formats/soc-sign-epinions.mtx.zip"),
    ],
)
def test_other_formats_give_the_same_census(data, name, file):
    assert gs.census(gs.simplify(gs.read(data / file))).to_dict() == reference(data, name)["graphlets"].to_dict()


def test_the_remaining_files(data):
    folder = data / "formats"
    assert gs.simplify(gs.read(folder / "Congress.edges")).num_edges() == 521
    with pytest.warns(UserWarning, match="every edge is positive"):
        monks = gs.read(folder / "SAMP.csv")
    assert (monks.num_vertices(), monks.num_edges(), monks.vp.name[0]) == (18, 86, "ROMUALD")
    monks = gs.read(folder / "sampson-t4.graphml.gz")
    assert (monks.is_directed(), monks.vp.name[0], monks.vp.faction[0]) == (True, "John Bosco", "Young Turks")
    monks = gs.read(folder / "sampson_adj.npz")
    assert (monks.is_directed(), monks.num_vertices(), set(monks.ep.weight.a)) == (False, 25, {-3, -2, -1, 1, 2, 3})

    codes = np.loadtxt(folder / "coliInterFullVec.txt", usecols=2)
    with pytest.raises(ValueError, match="codes.*positive= and negative="):
        gs.read(folder / "coliInterFullVec.txt")
    with pytest.warns(UserWarning, match=f"Skipped {(codes == 3).sum()} rows"):
        coli = gs.read(folder / "coliInterFullVec.txt", positive=1, negative=2)
    assert coli.ep.sign.a.tolist() == (3 - 2 * codes[codes != 3]).tolist()


def test_signnets_measures(data):
    tribes = gs.read(data / "out.ucidata-gama")
    assert (gs.triangle_balance(tribes), gs.walk_balance(tribes)) == pytest.approx((0.8676471, 0.3575761), abs=5e-8)
    for g, index in ((tribes, 7), (gs.simplify(gs.read(data / "out.convote")), 18)):
        result = gs.frustration(g)
        assert (result.lower, result.upper) == (index, index)
