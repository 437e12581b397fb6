import warnings
from types import SimpleNamespace

import numpy as np
import pytest
from graphs import awkward, factions, rows_of

import gt_signed as gs
from gt_signed._graph import compat


def recovered(state, g):
    """The right number of blocks, with at least 95% of the vertices in their faction's."""
    found, truth = np.asarray(state.get_blocks().fa), np.asarray(g.vp.faction.fa)
    agree = sum(np.bincount(found[truth == faction]).max() for faction in set(truth))
    return len(set(found)) == len(set(truth)) and agree >= 0.95 * len(truth)


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 3])
def test_planted_factions_are_recovered(k):
    """benchmarks/factions.py does this at full size, for ten seeds."""
    g = factions(90, k, 0.25, 0.1, 0)
    assert recovered(gs.fit_blocks(g, n_restarts=2, n_sweeps=20, rng=0), g)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["view", "removed"])
@pytest.mark.parametrize("nested", [False, True])
def test_the_state_is_graph_tools_own_and_can_be_passed_on(kind, nested):
    g = awkward(factions(50, 2, 0.4, 0.05, 0), kind)
    g.vp["faction"] = g.new_vp("int", vals=np.arange(50) % 2)
    state, again = (gs.fit_blocks(g, nested=nested, n_restarts=1, n_sweeps=10, rng=0) for _ in range(2))
    assert isinstance(state, getattr(compat.inference(), "NestedBlockState" if nested else "BlockState"))
    assert state.entropy() == again.entropy()
    assert recovered(state.get_levels()[0] if nested else state, g)
    assert np.allclose(gs.STP(g, blocks=state).probability.a, gs.STP(g, blocks="faction").probability.a)
    assert gs.block_signs(g, state)["edges"].sum() == g.num_edges()
    assert len(state.mcmc_sweep()) == 3


@pytest.mark.slow
@pytest.mark.parametrize("k", [2, 3])
def test_the_true_factions_explain_the_balance(k):
    g = factions(300, k, 0.1, 0.1, 0)
    assert gs.significance(g, max_size=3, rng=0).verdict == ("strong" if k == 2 else "weak")
    for model in (gs.STP, gs.ExactSTP):
        assert gs.significance(g, null=model(g, blocks="faction"), max_size=3, rng=0).verdict == "none"


def test_block_signs():
    g = factions(30, 2, 0.4, 0.1, 0)
    g.add_vertex()
    g.vp["camp"] = g.new_vp("string", vals=["b", "a"] * 15 + ["alone"])
    table, p = gs.block_signs(g, "camp"), np.array(gs.STP(g).probability.a)
    u, v, sign = np.array(rows_of(g)).T
    between = u % 2 != v % 2
    expected, std, positive = p[between].sum(), np.sqrt((p * (1 - p))[between].sum()), (sign[between] > 0).sum()
    assert len(table) == 6
    assert table.loc["a", "b"].tolist() == pytest.approx(
        [between.sum(), positive, expected, std, (positive - expected) / std]
    )
    assert table.loc["alone", "b"].tolist() == pytest.approx([0, 0, 0, 0, np.nan], nan_ok=True)


@pytest.mark.parametrize("warns", [True, False])
def test_a_graph_tool_that_ignores_the_signs_is_an_error(monkeypatch, warns):
    def minimize(g, **_):
        if warns:
            warnings.warn("unrecognized keyword arguments: ['recs']", stacklevel=1)
        return SimpleNamespace(rec=["count"] + ["sign"] * warns)

    compat.inference()  # graph-tool 2.68 needs the real module to set its threads.
    monkeypatch.setattr(compat, "inference", lambda: SimpleNamespace(minimize_blockmodel_dl=minimize, BlockState=None))
    with pytest.raises(RuntimeError, match="without the signs"):
        gs.fit_blocks(factions(10, 2, 0.5, 0, 0))


@pytest.mark.slow
def test_a_fit_shows_progress(capsys):
    gs.fit_blocks(factions(20, 2, 0.5, 0, 0), nested=True, n_restarts=2, n_sweeps=3, rng=0, progress=True)
    assert "3/3 fits" in capsys.readouterr().err
