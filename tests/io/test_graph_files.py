"""The formats that graph-tool loads for us: .gt, GraphML and GML."""

import os
import pickle
import struct

import numpy as np
import pytest
from graphs import named_rows, random_graph, rows_of, signed

import gt_signed as gs
from gt_signed._io.formats import gt
from gt_signed._io.options import Options

FORMATS = ["gt", "graphml", "gml"]


@pytest.mark.parametrize("fmt", FORMATS)
@pytest.mark.parametrize("n", [5, 255, 256, 257])
def test_round_trips(tmp_path, fmt, n):
    g = random_graph(n, 4 / n, 0, positive=0.5)
    g.vp["name"] = g.new_vp("string", vals=[f"Zoë & 00{k}" for k in range(n)])
    g.vp["age"] = g.new_vp("int", vals=np.arange(n))
    g.ep["time"] = g.new_ep("int", val=7)
    expected = sorted(named_rows(g))
    g.ep["Rating"] = g.new_ep("double", vals=2.5 * g.ep.sign.a)
    del g.ep["sign"]
    g.save(str(tmp_path / "f"), fmt=fmt)
    again = gs.read(tmp_path / "f")
    assert sorted(named_rows(again)) == expected
    assert not again.is_directed()
    assert again.vp.age[4] == 4
    assert set(abs(again.ep.weight.a)) == {2.5}


@pytest.mark.parametrize("fmt", FORMATS)
def test_the_sign_property_is_found_or_named(tmp_path, fmt):
    path = tmp_path / f"f.{fmt}"
    g = signed([(1, 2, 1), (0, 1, -1), (0, 2, 0)], directed=True)
    g.ep["x"] = g.ep["sign"]
    g.ep["y"] = g.new_ep("string")
    for edge in g.edges():
        g.ep.y[edge] = "foe" if g.ep.sign[edge] > 0 else "friend"
    del g.ep["sign"]
    g.save(str(path))
    with pytest.raises(ValueError, match="'x', 'y'.*sign="):
        gs.read(path)
    assert sorted(rows_of(gs.read(path, sign="y"))) == [(0, 1, 1), (0, 2, 1), (1, 2, -1)]
    with pytest.warns(UserWarning, match="1 zero"):
        assert sorted(rows_of(gs.read(path, sign="x"))) == [(0, 1, -1), (1, 2, 1)]


@pytest.mark.parametrize(
    "text",
    [
        "graph [ directed 1 node [ id 70 ] node [ id 1000000 ] edge [ source 1000000 target 70 sign -1 ] ]",
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<key id="s" for="edge" attr.name="sign" attr.type="int"/>'
        '<graph edgedefault="directed"><node id="70"/><node id="1000000"/>'
        '<edge source="1000000" target="70"><data key="s">-1</data></edge></graph></graphml>',
    ],
)
def test_ids_are_the_names_where_there_are_no_others(tmp_path, text):
    (tmp_path / "f").write_text(text)
    assert named_rows(gs.read(tmp_path / "f")) == [("1000000", "70", -1)]


def graphml(keys, values, labels="xyz"):
    """Edges a-b, b-c and c-a. `keys` maps ids to the type of a property called sign, and each edge has (id, text)."""
    text = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    text += "".join(f'<key id="{key}" for="edge" attr.name="sign" attr.type="{kind}"/>' for key, kind in keys.items())
    text += '<key id="l" for="node" attr.name="label" attr.type="string"/><graph edgedefault="directed">'
    text += "".join(
        f'<node id="{v}"><data key="l">{label}</data></node>' for v, label in zip("abc", labels, strict=True)
    )
    for u, v, value in zip("abc", "bca", values, strict=True):
        data = '<data key="{}">{}</data>'.format(*value) if value else ""
        text += f'<edge source="{u}" target="{v}">{data}</edge>'
    return text + "</graph></graphml>"


def test_graphml_as_networkx_writes_it(tmp_path):
    path = tmp_path / "f"
    path.write_text(graphml({"i": "long", "d": "double"}, [("i", 1), ("d", -0.5), ("i", 2)], labels="xxy"))
    assert named_rows(gs.read(path)) == [("a", "b", 1), ("b", "c", -1), ("c", "a", 1)]
    path.write_text(graphml({"b": "boolean"}, [("b", True), ("b", False), None]))
    with pytest.warns(UserWarning, match="1 empty"):
        assert named_rows(gs.read(path)) == [("x", "y", 1), ("y", "z", -1)]


def test_gml_names_are_decoded_and_repeats_are_pointed_out(tmp_path):
    nodes = " ".join(f'node [ id {k} name "Zo&#235; &amp; co" ]' for k in (0, 1))
    (tmp_path / "f").write_text(f"graph [ {nodes} edge [ source 0 target 1 sign -1 ] ]")
    with pytest.warns(UserWarning, match="same name"):
        assert list(gs.read(tmp_path / "f").vp.name) == ["Zoë & co"] * 2


class Trap:
    """An object that makes a folder when it is unpickled."""

    def __init__(self, path):
        self.path = str(path)

    def __reduce__(self):
        return os.mkdir, (self.path,)


@pytest.mark.parametrize("fmt", ["gt", "graphml"])
@pytest.mark.parametrize("key", ["g", "v", "e"])
def test_pickles_in_graph_files_are_never_loaded(tmp_path, fmt, key):
    path = tmp_path / f"f.{fmt}"
    g = signed([(0, 1, -1)])
    g.vp["words"] = g.new_vp("vector<string>", val=["a", "bc"])
    g.vp["place"] = g.new_vp("vector<double>", val=[1, 2])
    owners = {"g": g, "v": g.vertex(0), "e": g.edge(0, 1)}
    g.properties[key, "trap"] = g.new_property(key, "object")
    g.properties[key, "trap"][owners[key]] = Trap(tmp_path / "sprung")
    g.save(str(path))
    with pytest.warns(UserWarning, match="trap.*pickles"):
        again = gs.read(path)
    assert rows_of(again) == [(0, 1, -1)]
    assert len(again.vp.words[1]) == 2
    assert list(again.vp.place[1]) == [1, 2]
    assert not (tmp_path / "sprung").exists()
    g.load(str(path))  # The trap does work.
    assert (tmp_path / "sprung").exists()


def test_other_pickles_are_never_loaded(tmp_path):
    trap = Trap(tmp_path / "sprung")
    (tmp_path / "f.pkl").write_bytes(pickle.dumps(trap))
    np.savez(tmp_path / "f.npz", format="csr", shape=(1, 1), data=np.array([trap]), indices=[0], indptr=[0, 1])
    for name in ("f.pkl", "f.npz"):
        with pytest.raises(ValueError, match="pickles.*never loaded"):
            gs.read(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize("fmt", FORMATS)
def test_every_truncation_is_refused(tmp_path, fmt):
    path = tmp_path / "f"
    signed([(0, 1, -1), (1, 2, 1)]).save(str(path), fmt=fmt)
    whole = path.read_bytes().rstrip()
    for size in range(0, len(whole), 7):
        path.write_bytes(whole[:size])
        with pytest.raises(ValueError, match=str(path)):
            gs.read(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("⛾ gt\x01\x00".encode() + bytes(9) + (10**12).to_bytes(8, "little"), "max_vertices="),
        (b'<graphml><graph parse.nodeids="canonical"><node id="n1000000000000"/></graph></graphml>', "max_vertices="),
        (b'<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aaaa">]><graphml/>', "entities"),
    ],
)
def test_files_that_would_exhaust_memory(tmp_path, content, message):
    (tmp_path / "f").write_bytes(content)
    with pytest.raises(ValueError, match=message):
        gs.read(tmp_path / "f")


def count(number):
    return struct.pack("<Q", number)


def edge_property(name, value_type, values):
    """Return an edge property as a .gt file has it."""
    return b"\x02" + count(len(name)) + name + bytes([value_type]) + values


def gt_file(properties):
    """Return a .gt file with the arcs from 0 to 1 and from 1 to 0."""
    opening = "⛾ gt".encode() + b"\x01\x00" + count(0)
    arcs = b"\x01" + count(2) + count(1) + b"\x01" + count(1) + b"\x00"
    return opening + arcs + count(len(properties)) + b"".join(properties)


def long_double_properties(dtype):
    """Return a property of long doubles and one of vectors of them, in which each number is a `dtype`."""
    weights = np.array([2.5, -0.25], dtype).tobytes()
    vectors = count(3) + np.array([1, 2, 3], dtype).tobytes() + count(1) + np.array([4], dtype).tobytes()
    return [edge_property(b"weight", 5, weights), edge_property(b"history", 12, vectors)]


PICKLES = edge_property(b"trap", 14, count(2) + b"N." + count(2) + b"N.")
YEARS = edge_property(b"year", 2, struct.pack("<ii", 2019, 2020))


def test_long_doubles_of_this_computer(read):
    properties = long_double_properties(np.longdouble)
    with pytest.warns(UserWarning, match="trap.*pickles"):
        g = read(gt_file([*properties, PICKLES, YEARS]))
    assert rows_of(g) == [(0, 1, 1), (1, 0, -1)]
    assert g.ep.weight.a.tolist() == [2.5, -0.25]
    assert [list(g.ep.history[edge]) for edge in g.edges()] == [[1, 2, 3], [4]]
    assert g.ep.year.a.tolist() == [2019, 2020]


def test_long_doubles_of_eight_bytes(monkeypatch):
    # They are so on Apple silicon. graph-tool's own size can't be patched, so look at the bytes that it would get.
    monkeypatch.setattr(gt, "LONG_DOUBLE_SIZE", 8)
    properties = long_double_properties(np.float64)
    with pytest.warns(UserWarning, match="trap.*pickles"):
        cleaned = gt.without_pickles(gt_file([*properties, PICKLES, YEARS]), Options())
    assert cleaned == gt_file([*properties, YEARS])


@pytest.mark.parametrize(("our_size", "their_size"), [(8, 16), (16, 8)])
def test_long_doubles_of_another_computer_are_refused(read, monkeypatch, our_size, their_size):
    monkeypatch.setattr(gt, "LONG_DOUBLE_SIZE", our_size)
    weights = edge_property(b"weight", 5, b"\x3f" * (2 * their_size))
    with pytest.raises(ValueError, match="damaged"):
        read(gt_file([weights]))
