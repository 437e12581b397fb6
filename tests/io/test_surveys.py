"""Codes for missing answers, rating scales, and the record of the values."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from graphs import named_rows, rows_of

import gt_signed as gs
from gt_signed._cli.main import main


def matrix_text(matrix):
    return "".join(" ".join(f"{value:3}" for value in row) + "\n" for row in matrix)


def list_text(values, name="weight"):
    return f"from,to,{name}\n" + "".join(f"p{k},p{k + 1},{value}\n" for k, value in enumerate(values))


def survey(scale=(-1, 0, 1), seed=0):
    answers = np.random.default_rng(seed).choice(scale, (9, 9))
    np.fill_diagonal(answers, 0)
    return answers


def with_codes(answers, silent=9, absent=10):
    """Let one pupil give no answers, and another leave the class."""
    coded = answers.copy()
    coded[-2] = silent
    coded[-1] = coded[:, -1] = absent
    np.fill_diagonal(coded, 0)
    return coded


def ties_of(answers):
    return [(u, v, np.sign(answers[u, v])) for u, v in zip(*np.nonzero(answers), strict=True)]


class TestMissingCodes:
    @pytest.mark.parametrize("codes", [(9, 10), (-9, -9), (99, 99), (-99, -88), (8, 9), (999, 998)])
    def test_one_matrix(self, read, codes):
        coded = with_codes(survey(), *codes)
        with pytest.raises(ValueError, match="apart from the others.*missing="):
            read(matrix_text(coded))
        g = read(matrix_text(coded), missing=codes)
        assert rows_of(g) == ties_of(with_codes(survey(), 0, 0))
        assert g.gp.skipped_empty == np.isin(coded, codes).sum()
        assert rows_of(read(matrix_text(coded), missing=[])) == ties_of(coded)

    @pytest.mark.parametrize(
        ("scale", "codes", "options"),
        [
            (range(-3, 4), [9], {}),
            (range(-5, 6), [9], {}),
            (range(-10, 11), [99], {}),
            ([-0.8, -0.25, 0.5], [-99], {}),
            (range(1, 8), [-9, -8], {}),
            (range(1, 6), [9], {"midpoint": 3}),
            (range(1, 6), [-1], {"midpoint": 3}),
            (range(1, 8), [8, 9], {"midpoint": 4}),
            (range(0, 101, 10), [998, 999], {"midpoint": 50}),
        ],
    )
    def test_codes_beside_a_scale_are_asked_about(self, read, scale, codes, options):
        listed = " and ".join(map(str, codes))
        with pytest.raises(ValueError, match=f"The values? {listed} stands? apart"):
            read(list_text([*scale, *codes] * 4), **options)

    @pytest.mark.parametrize(
        "values",
        [
            [value for value in range(-10, 11) if value] * 3,
            [-10, -1, 1, 2, 10] * 3,
            [-10, 10] * 3,
            [-9, 9] * 3,
            [-5, 5, 10] * 3,
            [-1, *range(1, 11)] * 3,
            [-1, 1] * 20 + [2, 2, 2, 3, 4, 9],  # Counts of events.
            [-60, -1, 1, 45, 99] * 3,
        ],
    )
    def test_full_scales_and_counts_are_not(self, read, values):
        assert read(list_text(values)).ep.weight.a.tolist() == values

    def test_a_code_that_was_left_out_is_pointed_out(self, read):
        with pytest.warns(UserWarning, match="The value 10 stands apart"):
            g = read(matrix_text(with_codes(survey())), missing=9)
        assert "The value 10 stands apart" in g.gp.read_as

    def test_words_flags_and_relations(self, read):
        assert read(list_text(["friend", "Refused", "foe"]), missing="refused").ep.sign.a.tolist() == [1, -1]
        flags = "from,to,like,dislike\na,b,1,0\nb,c,0,1\nc,a,1,0\nd,a,9,0\nd,b,9,9\n"
        relations = '*Vertices 4\n*Arcs :1 "like"\n1 2 1\n3 1 1\n4 1 9\n*Arcs :2 "dislike"\n2 3 1\n4 2 9\n'
        for text in (flags, relations):
            with pytest.raises(ValueError, match="The value 9 stands apart"):
                read(text)
        with pytest.warns(UserWarning, match="Skipped 2 rows"):
            assert sorted(rows_of(read(flags, missing=9))) == [(0, 1, 1), (1, 2, -1), (2, 0, 1)]
        assert sorted(rows_of(read(relations, missing=9))) == [(0, 1, 1), (1, 2, -1), (2, 0, 1)]

    def test_in_memory(self):
        coded = with_codes(survey())
        u, v = np.nonzero(coded)
        sources = [
            (gs.from_adjacency, coded),
            (gs.from_adjacency, scipy.sparse.csr_array(coded)),
            (gs.from_pandas, pd.DataFrame({"from": u, "to": v, "weight": coded[u, v]})),
            (gs.from_networkx, nx.DiGraph(coded)),
        ]
        expected = [(str(u), str(v), sign) for u, v, sign in ties_of(with_codes(survey(), 0, 0))]
        for reader, source in sources:
            with pytest.raises(ValueError, match=rf"gs.{reader.__name__}\(\w+, missing=\[9, 10\]\)"):
                reader(source)
            assert sorted(named_rows(reader(source, missing=[9, 10]))) == expected


class TestTwoFiles:
    def files(self, read, like, dislike, **options):
        return read(matrix_text(like), negative_file=matrix_text(dislike), **options)

    def test_missing(self, read):
        like = with_codes((survey() > 0).astype(int))
        dislike = with_codes((survey() < 0).astype(int), -9, -9)
        with pytest.raises(ValueError, match=r"missing=\[9, 10, -9\]"):
            self.files(read, like, dislike)
        g = self.files(read, like, dislike, missing=[9, 10, -9])
        assert sorted(rows_of(g)) == ties_of(with_codes(survey(), 0, 0))

    def test_each_file_has_its_own_codes(self, read):
        answers = survey((-2, -1, 0, 1, 2))
        with pytest.warns(UserWarning, match="unknown"):
            g = self.files(read, answers.clip(min=0), -answers.clip(max=0), positive=[1, 2], negative=2)
        assert sorted(rows_of(g)) == ties_of(np.where(answers == -1, 0, answers))

    @pytest.mark.parametrize("name", ["answer", "tie"])
    def test_lists_of_all_pairs(self, read, name):
        like = f"from,to,{name}\na,b,1\nb,c,0\nc,a,9\n"
        dislike = f"from,to,{name}\na,b,0\nb,c,1\nc,a,9\n"
        with pytest.warns(UserWarning, match="1 zero"):
            assert named_rows(read(like, negative_file=dislike, missing=9)) == [("a", "b", 1), ("b", "c", -1)]

    @pytest.mark.filterwarnings("ignore:Skipped")
    def test_classes_that_are_one_number_stay_apart(self, read):
        like = "from,to,weight,class\na,b,1,1.1\nb,c,9,1.1\n"
        dislike = "from,to,weight,class\nb,c,1,1.10\n"
        g = read(like, negative_file=dislike, positive=1, negative=1, missing=9, keep="class")
        assert list(g.ep["class"]) == ["1.1", "1.10"]
        with pytest.raises(ValueError, match="1.1 could be '1.1' or '1.10'"):
            read(like, negative_file=dislike, where={"class": 1.1})
        link = '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "a", "target": "b", "class": "%s"}]}'
        g = read(link % "1.1", negative_file=link % "1.10")
        assert list(g.ep["class"]) == ["1.1", "1.10"]
        assert read(list_text(["1.1", "1.10"]), positive="1.1", negative="1.10").ep.sign.a.tolist() == [1, -1]


class TestMidpoint:
    def test_sizes_are_kept(self, read):
        g = read(list_text([1, 2, 3, 4, 5, 9]), midpoint=3, missing=9, keep="weight")
        assert (g.ep.weight.a.tolist(), g.ep.sign.a.tolist()) == ([-2, -1, 1, 2], [-1, -1, 1, 1])
        assert (g.gp.skipped_zero, g.gp.skipped_empty) == (1, 1)
        assert read(list_text([0, 5, 10]), midpoint=5).ep.weight.a.tolist() == [-5, 5]

    def test_graph_files(self, tmp_path):
        graph = nx.Graph([("a", "b", {"weight": 1.0}), ("b", "c", {"weight": 4.0})])
        nx.write_graphml(graph, tmp_path / "f")
        for g in (gs.from_networkx(graph, midpoint=2.5), gs.read(tmp_path / "f", midpoint=2.5)):
            assert g.ep.weight.a.tolist() == [-1.5, 1.5]

    @pytest.mark.slow
    def test_ratings_with_value_labels(self, tmp_path):
        labels = {1: "hate", 2: "dislike", 3: "neither", 4: "like", 5: "love", 9: "refused"}
        frame = pd.DataFrame({"ego": list("abcdef"), "alter": list("bcdefa"), "rating": list(labels)})
        frame.to_stata(tmp_path / "f", value_labels={"rating": labels}, write_index=False)
        g = gs.read(tmp_path / "f", midpoint=3, missing=9)
        assert g.ep.weight.a.tolist() == [-2, -1, 1, 2]
        g = gs.read(tmp_path / "f", positive=["like", "love"], negative=["hate", "dislike"], missing=[9, "neither"])
        assert (g.ep.sign.a.tolist(), g.gp.skipped_empty) == ([-1, -1, 1, 1], 2)

    def test_zeros_in_a_matrix(self, read):
        ratings = survey(range(11))
        with pytest.raises(ValueError, match="A 0 could be the lowest rating"):
            read(matrix_text(ratings), midpoint=5)
        differences = ratings - 5
        np.fill_diagonal(differences, 0)
        assert rows_of(read(matrix_text(ratings), midpoint=5, missing=[])) == ties_of(differences)
        assert rows_of(read(matrix_text(ratings), midpoint=5, missing=0)) == ties_of(differences * (ratings > 0))
        full = survey(range(1, 6))  # Only its diagonal is zero.
        assert rows_of(read(matrix_text(full), midpoint=3)) == ties_of((full - 3) * (full > 0))

    def test_a_midpoint_outside_the_ratings_is_pointed_out(self, read):
        with pytest.warns(UserWarning, match="run from 1 to 3.*both signs"):
            read(list_text([1, 2, 3]), midpoint=50)


@pytest.mark.parametrize(
    ("values", "options", "error", "message"),
    [
        ([1, 2], {"midpoint": "3"}, TypeError, "takes the number"),
        ([1, 2], {"midpoint": np.nan}, ValueError, "finite"),
        ([1, 2], {"midpoint": 3, "positive": 1}, ValueError, "leave out positive="),
        ([1, 2], {"midpoint": 3, "negative_file": "p0,p2\n"}, ValueError, "midpoint= can't apply"),
        (["friend", "foe"], {"midpoint": 3}, ValueError, "needs ratings that are numbers"),
        ([1, 2], {"positive": 1, "negative": 2, "missing": 2}, ValueError, "in both negative= and missing="),
        ([1, 2], {"negative_file": "p0,p2\n", "negative": 1}, ValueError, "no column of values"),
        ([1, 2], {"negative_file": "p0,p2\n", "positive": 3}, ValueError, "No value matches positive="),
    ],
)
def test_bad_options(read, values, options, error, message):
    with pytest.raises(error, match=message):
        read(list_text(values), **options)


@pytest.mark.slow
def test_few_values_are_counted_in_the_report(read):
    coded = with_codes(survey())
    g = read(matrix_text(coded), missing=[9, 10])
    listing = ", ".join(f"{value} ({(coded == value).sum()} times)" for value in (-1, 1, 9, 10))
    for graph in (g, gs.simplify(g)):
        assert f"The values are {listing}." in " ".join(str(gs.report(graph, n_samples=20, rng=0)).split())
    assert read(list_text(np.arange(-20, 20) + 0.5)).gp.read_values == ""


class TestFlags:
    @pytest.fixture
    def run(self, tmp_path, capsys):
        def run(command, text, *flags):
            (tmp_path / "f").write_text(text)
            status = main([command, str(tmp_path / "f"), *flags])
            captured = capsys.readouterr()
            return status, " ".join((captured.out + captured.err).split())

        return run

    @pytest.mark.parametrize(
        ("values", "flags"),
        [
            ([1, -1, 1, -9, -8], ["--missing", "-9,-8"]),
            ([1, -1, 1, 9], ["--missing-codes", "9"]),
            ([1, -1, 9], ["--missing", ""]),
            ([5, 1, 4, 3], ["--midpoint", "3"]),
            (["->", "-|", "->"], ["--positive", "->", "--negative", "-|"]),
        ],
    )
    def test_they_reach_the_reader(self, run, values, flags):
        status, text = run("analyze", list_text(values), "-n", "5", "--triangles", *flags)
        assert status == 0
        assert "3 directed edges, 1 of them negative" in text

    @pytest.mark.slow
    def test_predict_keeps_its_own_meaning_of_missing(self, run, tmp_path):
        text = matrix_text(with_codes(survey()))
        status, said = run("predict", text, "--missing", "3")
        assert status == 1
        assert said.endswith("--missing 3 --missing-codes 9,10")
        status, _ = run("predict", text, "--missing", "3", "--missing-codes", "9,10", "--out", str(tmp_path / "o.csv"))
        assert status == 0
        assert pd.read_csv(tmp_path / "o.csv")["table"].tolist() == ["missing"] * 3
