"""One network in every format, and what becomes of damaged and foreign files."""

import io
import json
import warnings
import zipfile

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from graphs import awkward, named_rows, rows_of, signed

import gt_signed as gs
from gt_signed._base.spelling import spelled_as_flags
from gt_signed._io.errors import OverLimitError, with_path

MATRIX = np.array([[0, 2, 0], [0, 0, -1], [1, 0, 0]])
ARCS = [(0, 1, 1), (1, 2, -1), (2, 0, 1)]
NETWORK = nx.DiGraph([("a", "b", {"weight": 2.0}), ("b", "c", {"weight": -1.0}), ("c", "a", {"weight": 1.0})])


def written(write):
    """Return the bytes that a function writes to a file."""
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def netzschleuder(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("edges.csv", "# source, target, weight\n0,1,2\n1,2,-1\n2,0,1\n")
        archive.writestr("nodes.csv", '# index, name, _pos\n0,a,"[0, 1]"\n1,b,x\n2,c,x\n')
        archive.writestr("gprops.csv", "# prop_name, value\n")


NODE_LINK = {
    "nodes": [{"name": name} for name in "abc"],
    "links": [{"source": u, "target": v, "value": int(MATRIX[u, v])} for u, v, _ in ARCS],
}
FILES = {
    "edge list": "from,to,rating\na,b,2\nb,c,-1\nc,a,1\n",
    "matrix": ",a,b,c\na,0,2,0\nb,0,0,-1\nc,1,0,0\n",
    "mtx": "%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2\n2 3 -1\n3 1 1\n",
    "pajek": "*Network n\n*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n"
    "1 2 2\n2 3 -1 c Red\n3 1 c Blue\n*Partition p\n*Vertices 3\n1\n1\n2\n",
    "dl matrix": 'DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nLABELS:\n"a"\n"b"\n"c"\nDATA:\n0 2\n0 0 0 -1\n1 0 0\n',
    "dl no diagonal": "dl n = 3, diagonal = absent\ndata:\n2 0\n0 -1\n1 0\n",
    "dl embedded": "dl n=3 labels embedded\ndata:\nc a b\na 0 0 2\nb -1 0 0\nc 0 1 0\n",
    "dl edges": "dl n=3 format=el1\nlabels:\na,b,c\ndata:\n1 2 2\n2 3 -1\n3 1\n",
    "dl relations": "dl n=3 nm=2 format=edgelist1 labels embedded\n"
    "matrix labels:\nlike dislike\ndata:\na b 2\nc a\n!\nb c\n",
    "npy": written(lambda f: np.save(f, MATRIX)),
    "dense npz": written(lambda f: np.savez_compressed(f, A=MATRIX, names=np.array(list("abc")))),
    "sparse npz": written(lambda f: scipy.sparse.save_npz(f, scipy.sparse.csr_array(MATRIX), compressed=False)),
    "mat": written(lambda f: scipy.io.savemat(f, {"A": MATRIX, "title": "x", "cells": np.array(["a", "bc"], object)})),
    "sparse mat": written(
        lambda f: scipy.io.savemat(f, {"Problem": {"A": scipy.sparse.csc_array(1.0 * MATRIX), "id": 1}})
    ),
    "packed mat": written(lambda f: scipy.io.savemat(f, {"A": MATRIX}, do_compression=True)),
    "mat 4": written(lambda f: scipy.io.savemat(f, {"title": "x", "A": 1.0 * MATRIX}, format="4")),
    "sparse mat 4": written(lambda f: scipy.io.savemat(f, {"A": scipy.sparse.csc_array(1.0 * MATRIX)}, format="4")),
    "sif": "a\t2\tb\nb\t-1\tc\nc\t1\ta\na\n",
    "votes": "".join(
        f"SRC:{u}\nTGT:{v}\nVOT:{w:.0f}\nRES:1\nYEA:2010\nDAT:10:15, 3 May 2010\nTXT:So.\n\n"
        for u, v, w in NETWORK.edges(data="weight")
    ),
    "elections": "# Votes\n"
    + "".join(
        f"E\t1\nT\t2004-09-21 01:15:53\nU\t{v}\tx\nN\t9\ty\nV\t{w:.0f}\t{u}\t2004-09-14 16:26:00\tz\n\n"
        for u, v, w in NETWORK.edges(data="weight")
    ),
    "gexf": written(lambda f: nx.write_gexf(NETWORK, f)).replace(b' weight="1.0"', b""),
    "graphml": written(lambda f: nx.write_graphml_xml(NETWORK, f)),
    "gml": written(lambda f: nx.write_gml(NETWORK, f)),
    "gt": written(lambda f: gs.from_adjacency(MATRIX).save(f, fmt="gt")),
    "json": json.dumps(NODE_LINK),
    "networkx": written(lambda f: nx.write_edgelist(NETWORK, f)).replace(b"2.0", b"np.float64(2.0)"),
    "netzschleuder": written(netzschleuder),
}
each_file = pytest.mark.parametrize("content", FILES.values(), ids=FILES)


@pytest.mark.slow
@each_file
def test_one_network_in_every_format(read, content):
    g = read(content)
    assert sorted(g.ep.weight.a) == [-1, 1, 2]
    assert sorted(rows_of(g)) == ARCS
    assert g.is_directed()
    assert "".join(g.vp.name) in ("abc", "012", "123")
    with pytest.raises(ValueError, match="max_bytes="):
        read(content, max_bytes=20)


def mutated(whole, rng):
    """Return a file in which something else stands for a stretch of its bytes."""
    start = rng.integers(len(whole))
    random_byte = bytes([rng.integers(256)])
    copied_bytes = whole[rng.integers(len(whole)) :][:9]
    replacements = [random_byte, b"", b"9" * 12, copied_bytes, b"-"]
    replacement = replacements[rng.integers(len(replacements))]
    lengths = [1, 1, len(replacement), 20, len(whole)]
    end = start + lengths[rng.integers(len(lengths))]
    return whole[:start] + replacement + whole[end:]


@pytest.mark.slow
@each_file
def test_mutations_give_a_graph_or_a_value_error(read, content):
    rng = np.random.default_rng(0)
    whole = content if isinstance(content, bytes) else content.encode()
    refused = 0
    for _ in range(150):
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                assert read(mutated(whole, rng)).num_vertices() > 0
        except ValueError:
            refused += 1
    assert refused > 10


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["dl matrix", "dl edges", "npy", "dense npz", "mat", "sparse mat", "sparse mat 4", "sif", "gexf", "json"]
)
def test_the_limit_on_vertices_holds(read, name):
    with pytest.raises(ValueError, match="max_vertices="):
        read(FILES[name], max_vertices=2)


@pytest.mark.slow
def test_what_would_exhaust_memory_is_refused(read):
    bomb = written(lambda f: scipy.io.savemat(f, {"A": np.zeros((500, 500))}, do_compression=True))
    with pytest.raises(ValueError, match="max_bytes="):
        read(bomb, max_bytes=100_000)
    with pytest.raises(ValueError, match="damaged"):
        read(FILES["npy"].replace(b"(3, 3), }        ", b"(99999, 99999), }"))
    with pytest.raises(ValueError, match="pickles"):
        read(written(lambda f: np.save(f, MATRIX.astype(object))))
    with pytest.raises(ValueError, match="entities"):
        read('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aaaa">]><gexf/>')


@pytest.mark.slow
@pytest.mark.parametrize(
    ("content", "name"),
    [
        ('<?xml version="1.0"?>\n<ties>\n<tie a="1" b="2" sign="-1"/>\n</ties>', "XML"),
        ("<network>\n <tie> 1 2 -1 </tie>\n</network>", "XML"),
        ("[[1, 2, -1]]", "JSON is not in node-link form"),
        ('{"a": 1, "b": 2, "c": -1}\n{"a": 2, "b": 3, "c": 1}\n', "JSON"),
        ("digraph G {\n a -> b [weight=-1];\n}", "DOT"),
        ("nodedef>name VARCHAR\na\n", "GDF"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "7.3"),
        ("dl n=3 format=blockmatrix\ndata:\n1", "blockmatrix"),
    ],
)
def test_a_format_that_we_do_not_read_is_named(read, content, name):
    with pytest.raises(ValueError, match=name):
        read(content)


def test_names_that_look_like_markup_are_still_names(read):
    assert list(read("<b>x,dl,1\ndl,{y},-1\n").vp.name) == ["<b>x", "dl", "{y}"]
    assert list(read("dl n 1\nn x -1\n").vp.name) == ["dl", "n", "x"]


def test_halves_and_lists(read):
    assert rows_of(read("dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n-1 0\n")) == [(1, 0, 1), (2, 0, -1)]
    assert rows_of(read("dl n=3 format=upperhalf\ndata:\n0 1 -1\n0 0\n0\n")) == [(0, 1, 1), (0, 2, -1)]
    for text in (
        "dl n=3 nm=2 format=nodelist1\nlevel labels:\npos neg\ndata:\n1 2 3\n2\n!\n2 3\n",
        '*Vertices 3\n*Arcslist :1 "friend"\n1 2 3\n2\n*Arcslist :2 "foe"\n2 3\n',
    ):
        assert rows_of(read(text)) == [(0, 1, 1), (0, 2, 1), (1, 2, -1)]
    assert rows_of(read("%%MatrixMarket matrix array real skew-symmetric\n2 2\n3\n")) == [(1, 0, 1), (0, 1, -1)]


def test_several_networks_or_matrices_need_a_member(read):
    project = "*Network x\n*Vertices 2\n*Arcs\n1 2 -1\n*Network y\n*Vertices 3\n*Arcs\n1 3 -1\n"
    for content in (project, written(lambda f: np.savez(f, x=-np.ones((2, 2)), y=MATRIX))):
        with pytest.raises(ValueError, match=r"\['x', 'y'\].*member="):
            read(content)
        assert read(content, member="y").num_vertices() == 3
    assert read(FILES["pajek"]).vp.p.a.tolist() == [1, 1, 2]


def test_gml_ids_follow_their_vertices_in_any_order(read):
    text = (
        "graph [ edge [ target 5 source 9 sign -1 ] node [ graphics [ id 0 ] id 5 ] node [ id 7 ] node [ id 9 ] edge "
        "[ source 7 target 5 sign 1 ] ]"
    )
    assert sorted(({u, v}, s) for u, v, s in named_rows(read(text)) if s < 0) == [({"5", "9"}, -1)]


GRAPHML = (
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}<graph edgedefault="directed" {}>'
    '<node id="n0"/><node id="n1"/>{}</graph></graphml>'
)


@pytest.mark.parametrize("owner", ["", 'for="all"', 'for="edge"'])
def test_graphml_defaults_and_drawing_keys(read, owner):
    keys = f'<key id="s" {owner} attr.name="sign" attr.type="int"><default>1</default></key><key id="d" for="graphml"/>'
    edges = '<edge source="n0" target="n1"/><edge source="n1" target="n0"><data key="s"> -1\n</data></edge>'
    assert rows_of(read(GRAPHML.format(keys, "", edges))) == [(0, 1, 1), (1, 0, -1)]


@pytest.mark.parametrize("edge", ['<edge target="n1"/>', '<edge source="n-7" target="n1"/>'])
def test_impossible_graphml_ends(read, edge):
    with pytest.raises(ValueError, match="malformed: edge 1"):
        read(GRAPHML.format("", 'parse.nodeids="canonical"', edge))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("repeats", [False, True])
def test_networkx_round_trips(directed, repeats):
    arcs = [*ARCS, (0, 1, -1)] if repeats else ARCS
    g = awkward(signed(arcs, 4, directed), "view")
    g.vp["name"] = g.new_vp("string", vals=list("abcd"))
    g.vp["age"] = g.new_vp("int", vals=[4, 3, 2, 1])
    g.ep["note"] = g.new_ep("string", vals=["good" if g.ep.sign[e] > 0 else "bad" for e in g.edges()])
    graph = gs.to_networkx(g)
    assert graph.is_directed() == directed
    assert graph.is_multigraph() == repeats
    assert graph.nodes["d"] == {"age": 1}

    def ties(network):
        ends = tuple if directed else sorted
        return sorted((*ends([u, v]), sign) for u, v, sign in named_rows(network))

    again = gs.from_networkx(graph)
    assert ties(again) == ties(g)
    assert all((again.ep.note[e] == "good") == (again.ep.sign[e] > 0) for e in again.edges())
    assert again.vp.age.a.tolist() == [4, 3, 2, 1]
    assert again.is_directed() == directed


def sparse(layout, kind, dense):
    """Return a user's sparse "array" or "matrix". SciPy may warn about the matrix classes, or no longer have them."""
    sparse_class = getattr(scipy.sparse, f"{layout}_{kind}", None)
    if sparse_class is None:
        pytest.skip(f"This SciPy has no {layout}_{kind}.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return sparse_class(dense)


def weighted_arcs(g):
    return sorted(g.get_edges([g.ep.weight]).tolist())


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"])
def test_sparse_arrays_and_matrices_of_every_layout(layout, kind):
    matrix = sparse(layout, kind, MATRIX)
    directed = gs.from_adjacency(matrix)
    assert directed.is_directed()
    assert weighted_arcs(directed) == [[0, 1, 2], [1, 2, -1], [2, 0, 1]]
    assert np.array_equal(scipy.sparse.coo_array(matrix).toarray(), MATRIX)  # The user's matrix is unchanged.

    undirected = gs.from_adjacency(sparse(layout, kind, MATRIX + MATRIX.T))
    assert not undirected.is_directed()
    assert weighted_arcs(undirected) == [[0, 1, 2], [0, 2, 1], [1, 2, -1]]

    two_mode = gs.from_adjacency(sparse(layout, kind, MATRIX[:2]), two_mode=True)
    assert weighted_arcs(two_mode) == [[0, 3, 2], [1, 4, -1]]


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("layout", ["bsr", "coo", "csc", "csr", "dia"])
def test_every_layout_that_scipy_saves(read, layout, kind):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        content = written(lambda f: scipy.sparse.save_npz(f, sparse(layout, kind, MATRIX)))
    assert weighted_arcs(read(content)) == [[0, 1, 2], [1, 2, -1], [2, 0, 1]]


def test_coordinates_that_are_saved_as_one_array(read):
    coordinates = np.array([[0, 1, 2], [1, 2, 0]], np.int64)
    content = written(lambda f: np.savez(f, format="coo", shape=(3, 3), data=[2, -1, 1], coords=coordinates))
    assert weighted_arcs(read(content)) == [[0, 1, 2], [1, 2, -1], [2, 0, 1]]


@pytest.mark.slow
def test_loadmat_is_asked_for_sparse_arrays_if_it_can_give_them(read, monkeypatch):
    def newer_loadmat(file_name, *, spmatrix=True):
        assert spmatrix is False
        return {"A": scipy.sparse.csc_array(MATRIX)}

    monkeypatch.setattr(scipy.io, "loadmat", newer_loadmat)
    assert sorted(rows_of(read(FILES["sparse mat"]))) == ARCS


def test_our_own_errors_keep_their_class_when_they_get_the_path(read, tmp_path):
    with pytest.raises(OverLimitError) as caught:
        read(FILES["pajek"], max_vertices=2)
    assert str(caught.value).startswith(f"{tmp_path / 'file'}: It declares 3 vertices")


def test_other_errors_become_plain_when_they_get_the_path():
    for foreign in (UnicodeDecodeError("utf-8", b"\xff", 0, 1, "bad"), json.JSONDecodeError("bad", "{", 0)):
        error = with_path(foreign, "ties.csv")
        assert type(error) is ValueError
        assert str(error) == f"ties.csv: {foreign}"


def test_messages_name_flags_inside_a_command(read):
    with spelled_as_flags({"max_vertices": "--max-vertices", "keep": "--keep", "two_mode": "--two-mode"}):
        with pytest.raises(ValueError, match="raise --max-vertices"):
            read(FILES["sparse mat"], max_vertices=2)
        with pytest.raises(ValueError, match="to which --keep can't apply"):
            read(FILES["mtx"], keep="year")
        with pytest.raises(ValueError, match=r"pass --two-mode\.$"):
            read(written(lambda f: np.save(f, MATRIX[:2])))
