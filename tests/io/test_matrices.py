import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from graphs import named_rows, rows_of
from hypothesis import given, settings
from hypothesis import strategies as st

import gt_signed as gs


@st.composite
def matrices(draw):
    n = draw(st.integers(3, 7))
    matrix = np.array(draw(st.lists(st.integers(-2, 3), min_size=n * n, max_size=n * n))).reshape(n, n)
    matrix[0, 2] = -1
    np.fill_diagonal(matrix, 0)
    return np.triu(matrix) + np.triu(matrix).T if draw(st.booleans()) else matrix


def matrix_of(g):
    matrix = np.zeros((g.num_vertices(),) * 2)
    for (u, v, sign), weight in zip(rows_of(g), g.ep.weight.a, strict=True):
        assert sign == np.sign(weight)
        matrix[u, v] += weight
    return matrix if g.is_directed() else matrix + matrix.T


@pytest.mark.slow
@given(matrices())
@settings(max_examples=60)
def test_round_trips(tmp_path_factory, matrix):
    path = tmp_path_factory.getbasetemp()
    n = len(matrix)
    sparse = scipy.sparse.csr_array(matrix)
    frame = pd.DataFrame(matrix, index=list("abcdefg"[:n]), columns=list("abcdefg"[:n]))
    scipy.sparse.save_npz(path / "m.npz", sparse)
    scipy.io.mmwrite(path / "sparse.mtx", sparse)
    scipy.io.mmwrite(path / "dense.mtx", matrix)
    np.savetxt(path / "plain.txt", matrix, fmt="%d")
    np.savetxt(path / "m.net", matrix, fmt="%d", header=f"*Vertices {n}\n*Matrix", comments="")
    frame.to_csv(path / "named.csv")
    frame.iloc[:, ::-1].replace(0, "").to_csv(path / "shuffled.csv", sep=";", index_label="id")
    frame.to_csv(path / "columns.csv", index=False)
    frame.to_csv(path / "rows.csv", header=False)
    frame.to_csv(path / "r.txt", sep=" ", index_label=False)
    pd.DataFrame(matrix).to_csv(path / "numbered.csv")
    named = [gs.read(path / name) for name in ("named.csv", "shuffled.csv", "columns.csv", "rows.csv", "r.txt")]
    named.append(gs.from_adjacency(frame.iloc[:, ::-1]))
    others = [gs.read(path / name) for name in ("m.npz", "sparse.mtx", "dense.mtx", "plain.txt", "numbered.csv")]
    for g in [*named, *others, gs.from_adjacency(matrix), gs.from_adjacency(sparse)]:
        assert np.array_equal(matrix_of(g), matrix)
        assert g.is_directed() != np.array_equal(matrix, matrix.T)
    assert all(list(g.vp.name) == list(frame.index) for g in named)
    assert np.array_equal(matrix_of(gs.read(path / "m.net")), matrix)


def test_direction_can_be_overridden():
    assert gs.from_adjacency([[0, -1], [-1, 0]], directed=True).num_edges() == 2
    assert rows_of(gs.from_adjacency([[0, -1, 1], [-1, 0, 0], [-1, 0, 0]], directed=False)) == [
        (0, 1, -1),
        (0, 2, 1),
        (2, 0, -1),
    ]


def test_codes_and_gaps_in_a_matrix():
    with pytest.raises(ValueError, match="probably codes"):
        gs.from_adjacency([[0, 1], [2, 0]])
    assert rows_of(gs.from_adjacency([[0, 1], [2, 0]], positive=1, negative=2)) == [(0, 1, 1), (1, 0, -1)]
    with pytest.warns(UserWarning, match="1 empty"):
        assert gs.from_adjacency([[0, np.nan], [-1, 0]]).num_edges() == 1
    assert gs.from_adjacency(np.zeros((3, 3))).num_vertices() == 3


def test_names_in_any_column_and_letter_case_beside_a_note(tmp_path):
    (tmp_path / "f").write_text("B,A,note,C,who\n1,0,new,-1,a\n0,0,,0,b\n1,0,old,0,c\n")
    with pytest.warns(UserWarning, match=r"columns of text at positions \[2\]"):
        assert named_rows(gs.read(tmp_path / "f")) == [("a", "b", 1), ("a", "c", -1), ("c", "b", 1)]


@pytest.mark.parametrize(
    ("columns", "rows"), [("V1,V2,V3", "123"), ("X1,X2,X3", "123"), ("A.a,B.b,C.c", ["A a", "B b", "C c"])]
)
@pytest.mark.parametrize("fmt", [None, "adjacency"])
def test_matrices_as_r_writes_them(tmp_path, columns, rows, fmt):
    a, b, c = rows
    (tmp_path / "f").write_text(f'"",{columns}\n"{a}",0,1,-1\n"{b}",1,0,0\n"{c}",-1,0,0\n')
    assert named_rows(gs.read(tmp_path / "f", format=fmt)) == [(a, b, 1), (a, c, -1)]


def test_a_small_matrix_of_codes_is_not_an_edge_list(tmp_path):
    (tmp_path / "f").write_text("0,1,2\n1,0,0\n2,0,0\n")
    assert rows_of(gs.read(tmp_path / "f", positive=1, negative=2, header=False)) == [(0, 1, 1), (0, 2, -1)]


def test_masked_entries_are_no_edge():
    assert rows_of(gs.from_adjacency(np.ma.masked_inside([[0, 0.1], [-0.9, 0]], -0.5, 0.5))) == [(1, 0, -1)]


def test_pajek(tmp_path):
    (tmp_path / "f").write_text(
        '% c\n*Network x\n*Vertices 4\n1 "New York" 0.1 0.2\n3 007\n*Arcs\n1 2 -2 c Red\n*Edges\n2 3\n'
    )
    g = gs.read(tmp_path / "f")
    assert (g.num_vertices(), named_rows(g)) == (4, [("New York", "2", -1), ("2", "007", 1), ("007", "2", 1)])


MTX = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",a,b,c,d\na,0,1,-1,0\nb,1,0,1,1\nc,-1,1,0,1\n", "3 rows and 4 columns"),
        (",a,b,c\na,0,1,-1\nb,1,0\nc,-1,1,0\n", "line 3"),
        (",a,b,c\na,0,1,-1\nb,1,0,1\nd,-1,1,0\n", "different names"),
        ("0,1,-1,0,1\n1,0,1,1,0\n-1,1,0,1,0\n0,1,1,0,1\n", "negative numbers.*not square"),
        ("1,1,-1\n1,1,0\n0,0,1\n", "format='adjacency' or format='edgelist'"),
        (MTX + "3 3 2\n1 2 -1\n", "truncated"),
        (MTX + "3 3 1\n% c\n1 4 -1\n", "line 4"),
        (MTX + "3 4 1\n1 2 -1\n", "square"),
        (MTX + "1000000000000 1000000000000 1\n1 2 -1\n", "max_vertices="),
        (MTX.replace("real", "complex") + "2 2 1\n1 2 1 1\n", "real, integer or pattern"),
        ("*Vertices 1000000000000\n*Edges\n1 2 -1\n", "max_vertices="),
        ("*Vertices 2\n*Edges\n1 x -1\n", "line 3"),
        ("*Vertices 2\n1 a\n", "truncated"),
        ("*Vertices 2\n*Loops\n1 2\n", "can't be read"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "f").write_text(text)
    with pytest.raises(ValueError, match=message):
        gs.read(tmp_path / "f")


def test_options_that_cannot_apply_are_refused(tmp_path):
    (tmp_path / "f").write_text(MTX + "2 2 1\n1 2 -1\n")
    with pytest.raises(ValueError, match="sign= can't apply"):
        gs.read(tmp_path / "f", sign=2)
    with pytest.raises(ValueError, match="max_vertices="):
        gs.read(tmp_path / "f", max_vertices=1)
