"""Two modes, flags, relations and side tables."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from graphs import named_rows, rows_of

import gt_signed as gs
from gt_signed._io.errors import MissingKeptColumn
from gt_signed._io.formats.delimited import read_text
from gt_signed._io.options import Options

EDGES = [("a", "b", 1), ("b", "c", -1), ("c", "a", 1)]


def lines(rows, header=""):
    return header + "".join(",".join(map(str, row)) + "\n" for row in rows)


def ratings(people, things, density, seed=0):
    rng = np.random.default_rng(seed)
    u, v = np.nonzero(rng.random((people, things)) < density)
    return np.column_stack([u + 1, v + 1, rng.choice([-1, 1], len(u))])


class TestTwoModes:
    @pytest.mark.slow
    @pytest.mark.parametrize("header", ["", "source,target,sign\n", "senator,bill,vote\n"])
    @pytest.mark.parametrize("shape", [(4, 6, 1), (100, 30, 0.9), (300, 900, 0.02), (600, 1500, 0.002)])
    def test_ids_that_count_twice_are_asked_about(self, read, header, shape):
        rows = ratings(*shape)
        with pytest.raises(ValueError, match="two_mode=True.*two_mode=False"):
            read(lines(rows, header))
        g = read(lines(rows, header), two_mode=True)
        assert np.bincount(g.vp.side.a).tolist() == [len(set(rows[:, 0])), len(set(rows[:, 1]))]
        assert gs.census(g).filter(like="triangle").sum() == 0
        assert read(lines(rows, header), two_mode=False).num_vertices() == len(set(rows[:, :2].ravel()))

    def test_equal_sides_are_known_by_their_names_and_distinct_ids_need_no_question(self, read):
        with pytest.raises(ValueError, match="two_mode"):
            read(lines(ratings(9, 9, 0.8), "userId,movieId,rating\n"))
        assert (
            read(lines([(f"u{u}", f"m{v}", s) for u, v, s in ratings(3, 9, 1)], "user,movie,rating\n")).num_edges()
            == 27
        )

    @pytest.mark.parametrize("seed", range(5))
    def test_lists_of_one_mode_are_not(self, read, seed):
        everyone, survey = ratings(40, 40, 0.3, seed), ratings(12, 40, 0.5, seed)
        for rows in (everyone, everyone[everyone[:, 0] < everyone[:, 1]], survey[survey[:, 0] != survey[:, 1]]):
            assert read(lines(rows)).num_edges() == len(rows)

    @pytest.mark.parametrize(
        ("text", "names"),
        [
            (",x,y,z\na,1,-1,0\nb,,1,-1\n", "abxyz"),
            ("who;x;y;z\na;+;-;\nb;;+;-\n", "abxyz"),
            ("x y z\na 1 -1 0\nb 0 1 -1\n", "abxyz"),
            (",1,2,3\n1,1,-1,0\n2,0,1,-1\n", "12123"),
            ("1 -1 0\n0 1 -1\n", "01012"),
            ("%%MatrixMarket matrix coordinate real general\n2 3 4\n1 1 1\n1 2 -1\n2 2 1\n2 3 -1\n", "12123"),
            ("dl nr=2, nc=3\nrow labels:\na,b\ncolumn labels:\nx,y,z\ndata:\n1 -1 0\n0 1 -1\n", "abxyz"),
            ("dl nr=2 nc=3 format=edgelist2\nlabels embedded\ndata:\na x\na y -1\nb y\nb z -1\n", "abxyz"),
            ("*Vertices 5 2\n*Matrix\n1 -1 0\n0 1 -1\n", "12345"),
        ],
    )
    def test_rectangles(self, read, text, names):
        g = read(text, two_mode=True)
        assert (rows_of(g), "".join(g.vp.name)) == ([(0, 2, 1), (0, 3, -1), (1, 3, 1), (1, 4, -1)], names)
        assert (g.vp.side.a.tolist(), g.is_directed()) == ([0, 0, 1, 1, 1], False)

    @pytest.mark.parametrize("seed", range(20))
    def test_a_rectangle_is_never_an_edge_list(self, read, seed):
        votes = np.random.default_rng(seed).choice([-1, 0, 1], (7, 4), p=[0.1, 0.3, 0.6])
        votes[-1, -1] = -1  # Advice must give a signed network.
        with pytest.raises(ValueError, match="two_mode=True"):
            read(pd.DataFrame(votes, list("abcdefg"), list("wxyz")).to_csv())

    def test_in_memory(self):
        matrix = np.array([[1, -1, 0], [0, 1, -1]])
        for given in (matrix, scipy.sparse.csr_array(matrix), pd.DataFrame(matrix)):
            assert rows_of(gs.from_adjacency(given, two_mode=True)) == [(0, 2, 1), (0, 3, -1), (1, 3, 1), (1, 4, -1)]
            with pytest.raises(ValueError, match="two_mode=True"):
                gs.from_adjacency(given)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,to,negative\na,b,FALSE\nb,c,TRUE\nc,a,FALSE\n", {}),
        ("from,to,isHostile\na,b,no\nb,c,yes\nc,a,no\n", {}),
        ("from,to,not_friend\na,b,F\nb,c,T\nc,a,F\n", {}),
        ("from,to,is_activation\na,b,true\nb,c,false\nc,a,true\n", {}),
        ("from,to,checked,is_inhibition\na,b,true,false\nb,c,false,true\nc,a,true,false\n", {}),
        ("from,to,dislike,like\na,b,0,3\nb,c,2,0\nc,a,,1\n", {}),
        ("from,to,ally,enemy\na,b,x,\nb,c,,x\nc,a,x,\n", {"sign": "enemy"}),
        ("from,to,p,q\na,b,1,0\nb,c,0,1\nc,a,1,0\n", {"sign": ["p", "q"]}),
        ("A,B,EFFECT\na,b,up-regulates\nb,c,down-regulates activity\nc,a,up-regulates quantity\n", {}),
        ("3 3\na b 1\nb c -1\nc a 1\n", {}),
        ("3 3\na b 1\nb c -1\nc a 1\n", {"header": True}),
        ("a,b\nc,a\n", {"negative_file": "from;to\nb;c\n"}),
        ("wave,who,whom,sign\n1,a,b,1\n2,a,b,-1\n1,b,c,-1\n3,c,a,1\n", {"where": {"wave": [1, "3"]}}),
    ],
)
def test_ways_of_giving_signs(read, text, options):
    assert sorted(named_rows(read(text, **options))) == EDGES


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("from,to,verified\na,b,true\nb,c,false\n", "true was read as positive"),
        ("from,to,like,dislike\na,b,1,0\nb,c,0,1\nc,a,1,1\nc,d,0,0\n", "Skipped 2 rows.*1 zero.*both flags"),
        ("x,y,pearson,sparcc\na,b,0.5,0.2\nb,c,0.1,-0.3\n", "from 'sparcc', and not from 'pearson'"),
        ("% asym weighted\n1 2 3\n2 3 -1\n", "ratings.*zero means nothing"),
        ("from,to,sign,layer\na,b,1,work\na,b,-1,home\n", "several relations.*where="),
        ('*Vertices 2\n*Arcs :1 "x"\n1 2 1\n*Arcs :2 "y"\n2 1 -1\n', "several relations"),
    ],
)
def test_choices_that_could_be_wrong_are_pointed_out(read, text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).ep.sign.a.tolist() == [1, -1]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("% sym dynamic\n1 2 +1\n1 2 -1\n", {}, "added and removed"),
        ("3 9\na b 1\nb c -1\nc a 1\n", {}, "truncated"),
        ("from,to,sign,wave\na,b,-1,1\n", {"where": {"wave": 2}}, "No row has 2 as its 'wave'.*'1'"),
        ("a,b,-1\n", {"negative_file": "b,c\n"}, "holds the positive ties"),
        ("a,b\n", {"negative_file": "x,y\n"}, "no vertex name in common"),
        ("who,whom\na,b\nb,c\nc,a\n", {"negative_file": "b,c\n"}, "header=True"),
        ("a,b,-1\n", {"nodes": "id,x\na,1\na,2\n"}, "several rows for 'a'"),
        ("a,b,-1\n", {"nodes": "id,x\nq,1\n"}, "No column of nodes="),
        ('*Vertices 2\n*Arcs :1 "x"\n1 2 3\n*Arcs :2 "y"\n2 1 1\n', {}, "relations 'x', 'y'.*sign='relation'"),
        ('*Vertices 2\n*Arcs :1 "x"\n1 2 2\n*Arcs :2 "y"\n2 1 1\n', {"positive": 1, "negative": 2}, "sign='value' or"),
        (
            lines(
                [(k, k + 1, x, t) for k in range(12) for x, t in (((-1) ** k, "liking"), (20, "age"))],
                "from,to,weight,type\n",
            ),
            {},
            "only some have both signs.*where=",
        ),
    ],
)
def test_what_would_be_misread_is_refused(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_ranked_relations_give_signed_weights(read):
    text = '*Vertices 3\n*Arcs :1 "x"\n1 2 3\n*Arcs :2 "y"\n2 3 2\n1: 3 1 1\n'
    for codes in ({"positive": "x", "negative": "y"}, {"positive": 1, "negative": 2, "sign": "relation"}):
        assert read(text, **codes).ep.weight.a.tolist() == [3, -2, 1]


def test_two_matrices_are_matched_by_name(read):
    g = read(",a,b,c\na,0,2,1\nb,2,0,0\nc,1,0,0\n", negative_file=",c,b\nc,0,3\nb,3,0\n")
    assert (named_rows(g), g.ep.weight.a.tolist(), g.is_directed()) == (
        [("a", "b", 1), ("a", "c", 1), ("c", "b", -1)],
        [2, 1, -3],
        False,
    )


def test_columns_are_kept_with_their_types(read):
    text = "from,to,sign,year,code,weight\nb,c,1,2020,007,0.5\nc,a,0,2021,x,1\na,b,-1,2022,7,2\n"
    with pytest.warns(UserWarning, match="1 zero"):
        g = read(text, keep=["YEAR", "code", "weight"])
    assert (g.ep.year.a.tolist(), g.ep.year.value_type(), g.ep.code[g.edge(2, 0)]) == ([2020, 2022], "int64_t", "7")
    assert gs.simplify(g, weights=True).ep.weight.a.tolist() == [0.5, -2]


def test_a_vertex_table_is_matched_by_name_and_what_does_not_match_is_said(read):
    with pytest.warns(UserWarning) as caught:
        g = read(lines(EDGES), nodes="name\tid\tage\nCy\tc\t30\nAl\ta\t41\nZed\tz\t5\n")
    assert (list(g.vp.name), list(g.vp.full_name)) == (list("abc"), ["Al", "", "Cy"])
    assert g.vp.age.a.tolist() == pytest.approx([41, np.nan, 30], nan_ok=True)
    assert [str(w.message)[:21] for w in caught] == ["In nodes=, 1 vertices", "In nodes=, 1 rows nam"]
    frame = pd.DataFrame({"party": list("RDR")}, index=list("cba"))
    assert list(gs.from_pandas(pd.DataFrame(EDGES), nodes=frame).vp.party) == list("RDR")


def test_a_matrix_that_is_symmetric_but_for_rounding_is_undirected():
    matrix = np.array([[0, 0.3, -0.7], [0.1 + 0.2, 0, 1e-18], [np.float32(-0.7), 0, 0]])
    assert (gs.from_adjacency(matrix).is_directed(), gs.from_adjacency(matrix).num_edges()) == (False, 3)
    matrix[1, 0] = 0.301
    assert gs.from_adjacency(matrix).is_directed()


# Each pair is two labels that are equal as floats.
TWINS = [
    ("1.1", "1.10"),
    ("1", "01"),
    ("-1", "-01"),
    ("1000", "1e3"),
    ("9007199254740992", "9007199254740993"),
    ("-9007199254740992", "-9007199254740993"),
    ("0.1", "0.10000000000000000001"),
]


def values_of(g, name):
    """Return an edge map in the order of the rows."""
    return [g.ep[name][edge] for edge in sorted(g.edges(), key=lambda edge: g.edge_index[edge])]


def with_column(name, values):
    rows = [(*edge, value) for edge, value in zip(EDGES, values, strict=True)]
    return lines(rows, f"from,to,sign,{name}\n")


class TestLabelsThatLookLikeNumbers:
    @pytest.mark.parametrize(("first", "second"), [*TWINS, ("1", "1.0")])
    def test_kept_columns(self, read, first, second):
        g = read(with_column("class", [first, second, first]), keep="class")
        assert values_of(g, "class") == [first, second, first]
        assert {label: part.num_edges() for label, part in gs.split(g, "class").items()} == {first: 2, second: 1}

    @pytest.mark.parametrize(("first", "second"), TWINS)
    def test_vertex_tables(self, read, first, second):
        g = read(lines(EDGES), nodes=f"id,class\na,{first}\nb,{second}\nc,{first}\n")
        assert list(g.vp["class"]) == [first, second, first]

    @pytest.mark.parametrize(("first", "second"), TWINS)
    def test_where(self, read, first, second):
        text = with_column("class", [first, first, second])
        assert named_rows(read(text, where={"class": first})) == EDGES[:2]
        assert named_rows(read(text, where={"class": second}, positive=1)) == EDGES[2:]
        with pytest.raises(ValueError, match="No row has"):
            read(with_column("class", [first, first, first]), where={"class": second})

    @pytest.mark.parametrize(("first", "second"), TWINS)
    def test_two_files(self, read, first, second):
        g = read(f"from,to,class\na,b,{first}\n", negative_file=f"from,to,class\nb,c,{second}\n", keep="class")
        assert values_of(g, "class") == [first, second]
        assert sorted(g.ep.keys()) == ["class", "sign"]

    def test_long_whole_numbers_in_a_data_frame(self):
        frame = pd.DataFrame(EDGES, columns=["from", "to", "sign"]).assign(time=[2**60, 2**60, 2**60 + 1])
        assert named_rows(gs.from_pandas(frame, where={"time": 2**60})) == EDGES[:2]

    def test_where_says_when_it_leaves_out_a_respelled_whole_number(self, read):
        text = with_column("wave", ["1", "1", "1.0"])
        with pytest.warns(UserWarning, match="Left out the rows with '1.0'"):
            assert named_rows(read(text, where={"wave": 1})) == EDGES[:2]
        assert named_rows(read(text, where={"wave": ["1", "1.0"]})) == EDGES


class TestAmountsStayNumbers:
    @pytest.mark.parametrize(
        ("name", "texts", "wanted"),
        [
            ("weight", ["1.5", "1.50", "2"], "1.500"),
            ("Year", ["2020", "2020.0", "2021"], 2020),
            ("dose", ["0.50", "0.50", "1.25"], 0.5),
            ("wave", ["1.0", "1.0", "2.0"], "1"),
            ("change", ["0.00", "-0.00", "0.25"], 0),
        ],
    )
    def test_in_one_file(self, read, name, texts, wanted):
        expected = [float(text) for text in texts]
        assert values_of(read(with_column(name, texts), keep=name), name) == expected
        assert named_rows(read(with_column(name, texts), where={name: wanted})) == EDGES[:2]
        nodes = lines(zip("abc", texts, strict=True), f"id,{name}\n")
        g = read(lines(EDGES), nodes=nodes)
        assert list(g.vp[name]) == expected

    def test_the_column_of_the_weights_whatever_its_name(self, read):
        assert values_of(read("from,to,r\na,b,1.5\nb,c,-2\nc,a,1.50\n", keep="r"), "r") == [1.5, -2, 1.5]

    def test_in_two_files(self, read):
        header = "from,to,weight,wave\n"
        g = read(header + "a,b,1.5,1\n", negative_file=header + "b,c,1.50,2\n", keep=["weight", "wave"])
        assert (values_of(g, "weight"), values_of(g, "wave")) == ([1.5, 1.5], [1, 2])


class TestMissingKeptColumn:
    @pytest.mark.parametrize("keep", ["year", 7, ["from", "year"]])
    def test_a_column_that_the_table_lacks(self, keep):
        with pytest.raises(MissingKeptColumn, match="keep=.* matches no column"):
            gs.from_pandas(pd.DataFrame(EDGES, columns=["from", "to", "sign"]), keep=keep)

    def test_a_matrix(self):
        with pytest.raises(MissingKeptColumn, match="keep= can't apply"):
            read_text(b",a,b\na,0,-1\nb,-1,0\n", Options(keep="year"))

    @pytest.mark.parametrize("options", [{"keep": "YEAR"}, {"keep": "sign"}, {"where": {"wave": 1}}])
    def test_other_faults_are_not_taken_for_it(self, options):
        frame = pd.DataFrame(EDGES, columns=["from", "to", "sign"]).assign(year=1, Year=2)
        with pytest.raises(ValueError) as caught:
            gs.from_pandas(frame, **options)
        assert not isinstance(caught.value, MissingKeptColumn)
