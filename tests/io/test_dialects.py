"""SIF, Wikipedia's votes, and the ways in which GEXF, JSON, DL and MATLAB 4 files differ."""

import json
import struct
from datetime import datetime, timezone

import networkx as nx
import numpy as np
import pytest

import gt_signed as gs

PATH = [("a", "b", 1), ("b", "c", -1)]


def ties(g):
    return sorted(gs.to_pandas(g)[["source", "target", "sign"]].itertuples(index=False, name=None))


@pytest.mark.parametrize(
    "text",
    [
        "a -> b\nb -| c\n",
        "a\t-->\tb\r\nb\t--|\tc\r\n",
        "# A pathway\na -t> b\n\nb -a| c\n",
        "a -> b\nb inhibits c\na\n",
        "a 1 b\nb -1 c\nc\n",
        "a -> b\nb -| c\n".encode("utf-16"),
    ],
)
def test_sif_needs_no_options(read, text):
    g = read(text)
    assert ties(g) == PATH
    assert g.is_directed()


def test_sif_has_several_targets_and_lone_vertices(read):
    g = read("p 53\t-|\tb\tc d\nb\t->\tp 53\nalone\nb\n")
    assert ties(g) == [("b", "p 53", 1), ("p 53", "b", -1), ("p 53", "c d", -1)]
    assert list(g.vp.name) == ["p 53", "b", "c d", "alone"]
    with pytest.warns(UserWarning, match="each word after the second is a target, as at line 2"):
        assert ties(read("a activates b\nb inhibits c d\n")) == [*PATH, ("b", "d", -1)]


def test_sif_asks_about_other_interactions(read):
    text = "a pp b\nb pd c\n"
    with pytest.raises(ValueError, match="'pp', 'pd'.*positive="):
        read(text)
    assert ties(read(text, positive="pp", negative="pd")) == PATH
    assert ties(read("a pp b\nb -| c\n", positive="pp")) == PATH
    assert ties(read("a -| b\nb -> c\n", positive="-|", negative="->")) == PATH
    with pytest.warns(UserWarning, match="1 unknown \\('pp'\\)"):
        assert ties(read("a -> b\nb -| c\nc pp a\n")) == PATH
    with pytest.raises(ValueError, match="line 3"):
        read("a -> b\nb -| c\nc ->")


def test_tables_that_resemble_sif_stay_tables(read):
    assert ties(read("x - a,y,1\nx - b c,y,-1\n")) == [("x - a", "y", 1), ("x - b c", "y", -1)]
    assert ties(read("a -> b 1\nb -> c -1\n", source=0, target=2, sign=3)) == PATH
    assert ties(read("a pp 1\nb pp -1\n")) == [("a", "pp", 1), ("b", "pp", -1)]
    assert "text table" in read("a activates b\nb inhibits c\n").gp.read_as


def vote(source, target, value, date="10:15, 3 May 2010", year=2010):
    return f"SRC:{source}\nTGT:{target}\nVOT:{value}\nRES:1\nYEA:{year}\nDAT:{date}\nTXT:'''Yes''', \"a: b\n\n"


def test_votes_with_the_gaps_that_real_ones_have(read):
    text = vote("a", "b", 1) + vote("", "b", 1) + vote("b", "c", -1, "9:05, 31 Julu 2011", 2011) + vote("d", "c", 0)
    text += vote("a", "c", -1, "", 2011)
    with pytest.warns(UserWarning) as caught:
        g = read(text, keep="YEA")
    messages = " ".join(str(warning.message) for warning in caught)
    assert "1 vote without a voter's name, first at line 9" in messages
    assert "1 zero" in messages
    assert ties(g) == sorted([*PATH, ("a", "c", -1)])
    assert g.ep.YEA.a.tolist() == [2010, 2011, 2011]
    assert g.ep.time.a[0] == datetime(2010, 5, 3, 10, 15, tzinfo=timezone.utc).timestamp()
    assert np.isnan(g.ep.time.a[2])


def test_votes_can_be_chosen_and_a_cut_one_is_refused(read):
    text = vote("a", "b", 1) + vote("b", "c", -1) + vote("c", "a", -1, year=2011)
    assert ties(read(text, where={"YEA": 2010})) == PATH
    with pytest.raises(ValueError, match="line 25.*truncated"):
        read(text + "SRC:d\nTGT:a\n")


def gexf(first="", second="", graph="", namespace="http://www.gexf.net/1.2draft"):
    nodes = "".join(f'<node id="{name}"/>' for name in "abc")
    return (
        f'<gexf xmlns="{namespace}"><graph {graph}><nodes>{nodes}</nodes><edges>'
        f'<edge id="0" source="a" target="b" {first}/><edge id="1" source="b" target="c" weight="-1" {second}/>'
        "</edges></graph></gexf>"
    )


@pytest.mark.parametrize(
    "namespace", ["http://www.gexf.net/1.3", "http://gexf.net/1.2", "http://www.gephi.org/gexf/1.1draft", ""]
)
def test_gexf_in_any_namespace(read, namespace):
    assert ties(read(gexf(namespace=namespace))) == PATH


def test_a_gexf_edge_has_its_own_type(read):
    directed = 'type="directed"'
    undirected = 'type="undirected"'
    by_default = 'defaultedgetype="directed"'
    assert read(gexf(directed, directed)).is_directed()
    assert not read(gexf(undirected, undirected, by_default)).is_directed()
    for mixed in gexf("", undirected, by_default), gexf(directed, ""), gexf("", 'type="mutual"', by_default):
        assert ties(read(mixed)) == [*PATH, ("c", "b", -1)]
        assert ties(read(mixed, directed=False)) == PATH


def node_link(nodes, ends, **rest):
    links = [{"source": ends[0], "target": ends[1], "value": 1}, {"source": ends[1], "target": ends[2], "value": -1}]
    return json.dumps({"nodes": nodes, "links": links, **rest})


@pytest.mark.parametrize(
    ("key", "ends"),
    [
        ("name", "abc"),
        ("label", "abc"),
        ("name", "120"),
        ("id", "120"),
        ("id", [1, 2, 0]),
        ("id", [{"id": name, "x": 0.5} for name in "abc"]),
        ("name", [{"name": name} for name in "abc"]),
        ("name", [{"name": name, "index": "cab".index(name)} for name in "abc"]),
    ],
)
def test_the_ways_that_json_names_an_end(read, key, ends):
    assert ties(read(node_link([{key: name} for name in "cab"], ends))) == PATH


def test_json_with_tuples_for_nodes(read):
    grid = nx.grid_2d_graph(2, 2)
    nx.set_edge_attributes(grid, -1, "sign")
    nodes = [{"id": node} for node in grid]
    links = [{"source": u, "target": v, "sign": -1} for u, v in grid.edges]
    assert ties(read(json.dumps({"nodes": nodes, "edges": links}))) == ties(gs.from_networkx(grid))


def test_json_says_whether_ends_are_ids_or_positions(read):
    nodes = [{"id": 2}, {"id": 0}, {"id": 1}]
    as_ids = [("0", "1", 1), ("1", "2", -1)]
    with pytest.warns(UserWarning, match="read as ids"):
        assert ties(read(node_link(nodes, [0, 1, 2]))) == as_ids
    with pytest.warns(UserWarning, match="read as positions"):
        assert ties(read(node_link(nodes, [0, 1, 2], graph=[], multigraph=False))) == [("0", "1", -1), ("2", "0", 1)]
    # The order of the links shows which version of networkx wrote these.
    assert ties(read(node_link(nodes, [2, 0, 1], multigraph=False))) == [("0", "1", -1), ("2", "0", 1)]
    assert ties(read(node_link(nodes[::-1], [0, 1, 2], multigraph=False))) == [("0", "2", -1), ("1", "0", 1)]
    with pytest.raises(ValueError, match="not among the nodes"):
        read(node_link([{"id": 0}, {"id": 1}, {"id": 5}], [0, 1, 2]))


@pytest.mark.parametrize(
    "text",
    [
        "dl n=3 format=edgelist1\nlabels embedded\ndata:\na b 1\nB c -1\n",
        "dl n=3 format=edgelist1\nlabels:\na b c\nlabels embedded\ndata:\nA B 1\nB C -1\n",
        "dl n=3\nrow labels:\na b c\ncolumn labels:\nA B C\ndata:\n0 1 0\n0 0 -1\n0 0 0\n",
        "dl n=3 labels embedded\ndata:\nA B C\na 0 1 0\nb 0 0 -1\nc 0 0 0\n",
        "dl n=3\nrow labels embedded\ndata:\na 0 1 0\nb 0 0 -1\nc 0 0 0\n",
        "dl n=3\ncolumn labels embedded\ndata:\na b c\n0 1 0\n0 0 -1\n0 0 0\n",
        "dl n=3\nrow labels embedded\ndata:\na b c\na 0 1 0\nb 0 0 -1\nc 0 0 0\n",
        "dl nr=2 nc=2 format=el2\nrow labels embedded\ncol labels:\nb c\ndata:\na 1 1\nb 2 -1\n",
    ],
)
def test_dl_labels_in_any_case_and_place(read, text):
    assert ties(read(text)) == PATH


def test_dl_keeps_apart_what_its_size_keeps_apart(read):
    assert list(read("dl n=3 format=el1 labels embedded\ndata:\na A 1\nA b -1\n").vp.name) == ["a", "A", "b"]


@pytest.mark.parametrize(
    "labels", [["diagnosis", "noise", "plot"], ["format", "embedded", "diagonal"], ["data: x", "row labels:", "n=9"]]
)
def test_dl_labels_may_be_keywords(read, labels):
    listed = "\n".join(label if label.isalpha() else f'"{label}"' for label in labels)
    g = read(f"dl n=3\nlabels:\n{listed}\nformat = edgelist1\ndata:\n1 2 1\n2 3 -1\n")
    assert list(g.vp.name) == labels
    assert g.ep.sign.a.tolist() == [1, -1]


def test_dl_drops_nothing_without_a_word(read):
    with pytest.warns(UserWarning, match="2 vertices"):
        assert ties(read("dl n=5 format=el1 labels embedded\ndata:\na b 1\nb c -1\n")) == PATH
    with pytest.warns(UserWarning, match="2 values of 1E38"):
        assert ties(read("dl n=3\nlabels:\na b c\ndata:\n0 1 1E38\n0 0 -1\n9.9999997E37 0 0\n")) == PATH


@pytest.mark.slow
def test_matlab_4_in_the_other_byte_order(read):
    content = struct.pack(">5I", 1030, 2, 2, 0, 2) + b"A\0" + struct.pack(">4h", 0, -1, 2, 0)
    assert ties(read(content)) == [("0", "1", 1), ("1", "0", -1)]
    with pytest.raises(ValueError, match="truncated"):
        read(content[:-1])
