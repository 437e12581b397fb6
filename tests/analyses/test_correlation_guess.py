"""The readers' guess that values are correlations, and the user's answer that overrules it."""

import numpy as np
import pandas as pd
import pytest

import gt_signed as gs
from gt_signed._cli.main import main
from gt_signed._graph.cautions import CORRELATIONS, MAYBE_CORRELATIONS, graph_notes
from gt_signed._graph.guard import checked

FIRM = [CORRELATIONS.code]
PARTIAL = [MAYBE_CORRELATIONS.code]

R = np.corrcoef(np.random.default_rng(0).normal(size=(25, 20)))
CUT = R * (np.abs(R) > 0.2)


def pairs(matrix, first_diagonal=1, **columns):
    u, v = np.nonzero(np.triu(matrix, first_diagonal))
    return pd.DataFrame({"source": u, "target": v, "weight": matrix[u, v], **columns})


def note_codes(g):
    cleaned = gs.simplify(g)
    return [note.code for note in graph_notes(cleaned, checked(cleaned, None))]


def evidence(g):
    return [code for code in note_codes(g) if code in FIRM + PARTIAL]


ENDS = pairs(CUT)[["source", "target"]]
VALUES = pairs(CUT)["weight"]
SIGNS = np.sign(VALUES)


class TestGuess:
    @pytest.mark.slow
    @pytest.mark.parametrize("unit", [0.01, 1, 100])
    def test_a_diagonal_is_firm_evidence_and_its_lack_weaker_in_any_unit(self, unit):
        for matrix in (R, R.round(2), CUT, np.arctanh(0.9999 * R)):
            assert evidence(gs.from_pandas(pairs(unit * matrix, 0))) == FIRM
            assert evidence(gs.from_pandas(pairs(unit * matrix))) == PARTIAL

    def test_fishers_z_with_an_infinite_diagonal_is_firm_evidence(self):
        z = np.arctanh(R - np.diag(np.diag(R))) + np.diag([np.inf] * 25)
        assert evidence(gs.from_pandas(pairs(z, 0))) == FIRM

    @pytest.mark.parametrize(
        ("columns", "expected"),
        [
            ({"r": VALUES, "sign": SIGNS}, FIRM),
            ({"Fisher z": np.arctanh(VALUES)}, FIRM),
            ({"correlation": np.abs(VALUES), "sign": SIGNS}, FIRM),
            ({"correlation": 100 * VALUES}, FIRM),
            ({"weight": 100 * VALUES, "sign": SIGNS}, PARTIAL),
            ({"r": np.ceil(3 * np.abs(VALUES)), "sign": SIGNS}, []),
            ({"r": VALUES, "sign": -SIGNS}, []),
        ],
    )
    def test_a_column_is_evidence_whether_it_is_kept_or_not(self, columns, expected, tmp_path):
        ENDS.assign(**columns).to_csv(tmp_path / "ties.csv", index=False)
        assert evidence(gs.read(tmp_path / "ties.csv")) == expected
        if "r" in columns:
            assert evidence(gs.read(tmp_path / "ties.csv", keep="r")) == expected

    def test_a_file_for_each_sign_keeps_its_evidence(self, tmp_path):
        ties = ENDS.assign(r=VALUES)
        ties[VALUES > 0].to_csv(tmp_path / "positive.csv", index=False)
        ties[VALUES < 0].to_csv(tmp_path / "negative.csv", index=False)
        assert evidence(gs.read(tmp_path / "positive.csv", negative_file=tmp_path / "negative.csv")) == FIRM

    def test_agreement_between_voters_gets_the_caution(self):
        votes = np.random.default_rng(0).choice([-1, 1], (30, 60))
        assert evidence(gs.from_pandas(pairs(votes @ votes.T))) == PARTIAL
        for note in (CORRELATIONS, MAYBE_CORRELATIONS):
            for words in ("two-mode", "correlation_test", "--observations", "--n-observations", "--no-correlations"):
                assert words in note

    @pytest.mark.parametrize(("first_diagonal", "expected"), [(0, FIRM), (1, PARTIAL)])
    def test_the_parts_of_a_stack_are_recognised(self, first_diagonal, expected):
        matrices = [np.corrcoef(np.random.default_rng(year).normal(size=(25, 20))) for year in range(3)]
        stack = pd.concat([pairs(r, first_diagonal, year=year) for year, r in enumerate(matrices)])
        for part in gs.split(gs.from_pandas(stack, keep="year"), "year").values():
            assert [note.code for note in gs.local_balance(gs.simplify(part)).notes] == expected

    def test_the_guess_is_logged_once(self, caplog):
        gs.from_adjacency(R)
        assert caplog.messages == [CORRELATIONS]

    @pytest.mark.parametrize("seed", range(10))
    def test_sparse_sentiments_with_small_weights_get_no_note(self, seed):
        random = np.random.default_rng(seed)
        camp = random.choice([-1, 1], 60)
        sizes = random.beta(1.3, 7, (60, 60)).round(2) * (random.random((60, 60)) < 0.16)
        assert evidence(gs.from_pandas(pairs(sizes * np.outer(camp, camp)))) == []

    def test_other_weights_are_not_taken_for_correlations(self):
        upper = np.triu(np.random.default_rng(0).uniform(-1, 1, (25, 25)), 1)
        for matrix in (upper + upper.T, np.sign(upper + upper.T), np.round(2 * (upper + upper.T)) / 2, upper - upper.T):
            assert "correlations" not in gs.from_adjacency(matrix).gp
            assert evidence(gs.from_adjacency(matrix + np.eye(25))) != FIRM

    def test_the_diagonal_is_no_loss_but_real_self_loops_are(self):
        small = R[:12, :12]
        assert note_codes(gs.from_adjacency(small)) == FIRM
        assert note_codes(gs.from_adjacency(np.sign(small))) == PARTIAL
        assert note_codes(gs.from_adjacency(small, correlations=False)) == ["edges_left_out"]


def through_file(matrix, path, **options):
    pairs(matrix, 0).to_csv(path, index=False)
    return gs.read(path, **options)


def through_networkx(matrix, _path, **options):
    return gs.from_networkx(pytest.importorskip("networkx").from_numpy_array(matrix), **options)


READERS = {
    "read": through_file,
    "from_pandas": lambda matrix, _path, **options: gs.from_pandas(pairs(matrix, 0), **options),
    "from_adjacency": lambda matrix, _path, **options: gs.from_adjacency(matrix, **options),
    "from_networkx": through_networkx,
}


class TestAnswer:
    @pytest.mark.slow
    @pytest.mark.parametrize("reader", READERS)
    def test_every_reader_takes_it(self, reader, tmp_path):
        no_diagonal = R - np.diag(np.diag(R))
        for matrix, guessed in ((R, FIRM), (no_diagonal, PARTIAL), (np.sign(no_diagonal), [])):
            for answer, expected in ((None, guessed), (True, FIRM), (False, [])):
                assert evidence(READERS[reader](matrix, tmp_path / "ties.csv", correlations=answer)) == expected
        with pytest.raises(TypeError, match="True, False or None"):
            READERS[reader](R, tmp_path / "ties.csv", correlations="no")

    def test_a_saved_graph_remembers_it(self, tmp_path):
        gs.from_adjacency(R, correlations=False).save(str(tmp_path / "ties.gt"))
        assert evidence(gs.read(tmp_path / "ties.gt")) == []
        assert evidence(gs.read(tmp_path / "ties.gt", correlations=True)) == FIRM

    @pytest.mark.slow
    def test_the_report_takes_it_and_leaves_the_graph_alone(self, monkeypatch):
        # Bounds that a clock cuts short can differ.
        monkeypatch.setattr("gt_signed._report.chapters.frustration.SOLVER_SECONDS", 0)
        quick = {"n_samples": 39, "rng": 0, "n_jobs": 1}
        guessed = gs.from_adjacency(R)
        answered = gs.from_adjacency(R, correlations=False)
        overruled = gs.report(guessed, guessed.ep.weight, correlations=False, **quick)
        assert overruled.verdict == "strong"
        assert str(overruled) == str(gs.report(answered, answered.ep.weight, **quick))
        assert gs.report(answered, correlations=True, **quick).verdict == "undetermined"
        assert (evidence(guessed), evidence(answered)) == (FIRM, [])

    @pytest.mark.slow
    @pytest.mark.parametrize(
        ("flags", "has_verdict", "has_caution"),
        [([], True, True), (["--correlations"], False, False), (["--no-correlations"], True, False)],
    )
    def test_the_flags_decide_the_reports_headline(self, flags, has_verdict, has_caution, tmp_path, capsys):
        pairs(R).to_csv(tmp_path / "ties.csv", index=False)
        assert main(["report", str(tmp_path / "ties.csv"), "-n", "39", "--seed", "0", "-j", "1", *flags]) == 0
        shown = " ".join(capsys.readouterr().out.split())
        assert ("No verdict" not in shown) == has_verdict
        assert shown.count(MAYBE_CORRELATIONS) == has_caution
