"""`reproduce` judges the paper's claims by the paper's rule."""

import pytest

import gt_signed as gs
from gt_signed._paper.findings import balance_by_z, findings


@pytest.mark.slow
def test_the_rival_nulls_miss_the_strong_balance_of_a_balanced_network():
    g = gs.balanced_reference(3000, rng=0)
    runs = {null: gs.significance(g, null=null, n_samples=40, rng=0) for null in ("rewire", "sign_shuffle")}
    for result in runs.values():
        assert result.table.loc["triangle:+--", "z"] < -2
        assert result.verdict == "strong"
        assert balance_by_z(result) == "weak"

    runs["stp"] = runs["exact_stp"] = runs["sign_shuffle"]  # Stand-ins, which must fail the claim of strong balance.
    table = findings({"SB": runs})
    assert "| SB, rewire | yes | weak" in table
    assert "| SB, sign_shuffle | yes | weak" in table
    assert "| SB, stp | **no** | weak" in table


def test_edge_copying_is_strong_and_its_mirror_image_is_not_balanced():
    g = gs.edge_copying(1000, rng=0)
    assert balance_by_z(gs.significance(g, null="stp", n_samples=200, rng=0)) == "strong"
    g.ep.sign.a *= -1
    assert balance_by_z(gs.significance(g, null="stp", n_samples=200, rng=0)) == "none"


def test_signs_that_cannot_vary_leave_balance_undetermined():
    g = gs.edge_copying(100, rng=0)
    g.ep.sign.a = 1
    assert balance_by_z(gs.significance(g, null="sign_shuffle", n_samples=40, rng=0)) == "undetermined"


def test_too_few_samples_leave_balance_undetermined():
    result = gs.significance(gs.edge_copying(1000, rng=0), null="stp", n_samples=5, rng=0)
    assert result.table.loc["triangle:++-", "z"] < -2
    assert balance_by_z(result) == "undetermined"
