"""Stata, SPSS, Parquet and R files. Each reading starts a process, so these tests take about a second for each."""

import gzip
import io
import os
import struct
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import gt_signed as gs
from gt_signed._io.formats.isolated import CallFailed, call_isolated

TIES = pd.DataFrame(
    {"source": ["Zoë", "007", "c", "c"], "target": ["007", "c", "Zoë", "d"], "rating": [2, -1, 0.5, -3]}
)
MATRIX = pd.DataFrame([[0, 2, 0, 0], [0, 0, -1, 0], [0.5, 0, 0, -3], [0, 0, 0, 0]], list("abcd"), list("abcd"), float)
ARCS = [("a", "b", 1), ("b", "c", -1), ("c", "a", 1), ("c", "d", -1)]


def ties(g):
    return list(gs.to_pandas(g)[["source", "target", "sign"]].itertuples(index=False, name=None))


def stata(frame, labels=None, version=118, write_index=False):
    file = io.BytesIO()
    frame.to_stata(file, write_index=write_index, version=version, value_labels=labels, time_stamp=pd.Timestamp(0))
    return file.getvalue()


def spss(frame, labels=None, write=pyreadstat.write_sav, **options):
    if labels:
        options["variable_value_labels"] = labels
    with tempfile.TemporaryDirectory() as folder:
        write(frame, f"{folder}/file", **options)
        return Path(folder, "file").read_bytes()


def integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def r_pairs(items):
    """Return a linked list with names, as R saves attributes and workspaces."""
    parts = [integers(0x402, 1) + r_text(name) + r_object(value) for name, value in items.items()]
    return b"".join(parts) + integers(254)


def r_text(text):
    return integers(9, -1) if text is None else integers(0x8009, len(text.encode())) + text.encode()


def r_object(value, **attributes):
    """Return a value as "R Internals" says that it is saved. A tuple is R's list, and bytes are an object already."""
    if isinstance(value, bytes):
        return value
    if isinstance(value, tuple):
        kind, content = 19, b"".join(map(r_object, value))
    elif value and isinstance(value[0], str):
        kind, content = 16, b"".join(map(r_text, value))
    elif value and isinstance(value[0], int):
        kind, content = 13, integers(*value)
    else:
        kind, content = 14, struct.pack(f">{len(value)}d", *value)
    if not attributes:
        return integers(kind, len(value)) + content
    return integers(kind | 0x200, len(value)) + content + r_pairs(attributes)


R_NA = -(2**31)
R_START = b"X\n" + integers(2, 0x40202, 0x20300)


def r_frame(columns):
    n_rows = max(len(column) for column in columns.values() if isinstance(column, list))
    attributes = {"names": list(columns), "class": ["data.frame"], "row.names": [R_NA, -n_rows]}
    return r_object(tuple(columns.values()), **attributes)


def r_matrix(frame):
    names = (list(frame.index), list(frame.columns))
    return r_object(frame.to_numpy().ravel("F").tolist(), dim=list(frame.shape), dimnames=names)


def rds(content):
    return R_START + content


def rda(**objects):
    return b"RDX2\n" + R_START + r_pairs(objects)


WRITERS = {
    "stata": stata,
    "old stata": lambda frame: stata(frame, version=114),
    "spss": spss,
    "packed spss": lambda frame: spss(frame, compress=True),
    "parquet": lambda frame: frame.to_parquet(),
    "rds": lambda frame: rds(r_frame(frame.to_dict("list"))),
    "rda": lambda frame: rda(note=["x"], ties=r_frame(frame.to_dict("list"))),
}
each_writer = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)
each_library = pytest.mark.parametrize("name", ["stata", "spss", "parquet", "rds"])


@pytest.mark.slow
@each_writer
def test_an_edge_list(read, write):
    g = read(gzip.compress(write(TIES)))
    assert ties(g) == ties(gs.from_pandas(TIES))
    assert g.ep.weight.a.tolist() == TIES.rating.tolist()


@pytest.mark.slow
@each_library
def test_a_matrix_with_a_column_of_names(read, name):
    assert ties(read(WRITERS[name](MATRIX.rename_axis("name").reset_index()))) == ARCS


@pytest.mark.slow
def test_a_matrix_with_row_labels(read):
    assert ties(read(MATRIX[list("dcba")].to_parquet())) == [ARCS[0], ARCS[1], ARCS[3], ARCS[2]]
    assert ties(read(rds(r_matrix(MATRIX)))) == ARCS


@pytest.mark.slow
@pytest.mark.parametrize("columns", [["v1", "v2", "v3", "v4"], ["id7", "id3", "id12", "id5"]])
def test_a_matrix_whose_columns_can_not_be_called_by_numbers(read, columns):
    frame = MATRIX.set_axis(columns, axis=1).set_axis([7, 3, 12, 5]).rename_axis("id").reset_index()
    assert ties(read(stata(frame))) == [("7", "3", 1), ("3", "12", -1), ("12", "7", 1), ("12", "5", -1)]


@pytest.mark.slow
def test_an_index_is_no_end(read):
    frame = pd.DataFrame(ARCS, [9, 4, 6, 2], ["giver", "taker", "feeling"])
    assert ties(read(frame.to_parquet())) == ARCS
    assert ties(read(stata(frame.reset_index(drop=True), write_index=True))) == ARCS
    assert ties(read(frame.set_index(["giver", "taker"]).to_parquet())) == ARCS


@pytest.mark.slow
def test_a_portable_spss_file_and_stata_7(read):
    frame = pd.DataFrame(ARCS, columns=["source", "target", "sign"])
    assert ties(read(spss(frame, write=pyreadstat.write_por))) == ARCS
    # The header, the types, the names, and then empty fields for the order, the formats, the labels and extensions.
    start = bytes([110, 2, 1, 0]) + struct.pack("<hi", 3, 2) + bytes(99) + b"bbb"
    names = b"".join(name.encode().ljust(33, b"\0") for name in frame)
    content = start + names + bytes(8 + 3 * (12 + 33 + 81) + 5) + struct.pack("6b", 1, 2, 1, 2, 3, -1)
    assert ties(read(content)) == [("1", "2", 1), ("2", "3", -1)]


CODED = pd.DataFrame({"ego": [1, 2, 3, 3], "alter": [1, 2, 4, 3], "tie": [1, 2, 1, 2]})
PEOPLE = {"ego": {1: "a", 2: "b", 3: "c"}, "alter": {1: "b", 2: "c", 3: "d", 4: "a"}}


@pytest.mark.slow
@pytest.mark.parametrize("write", [stata, spss])
def test_value_labels_stand_for_codes(read, write):
    content = write(CODED, PEOPLE | {"tie": {1: "friend", 2: "foe"}})
    assert ties(read(content)) == ARCS
    assert ties(read(content, positive=1, negative=2)) == ARCS


@pytest.mark.slow
def test_a_signed_scale_keeps_its_numbers_but_not_its_other_codes(read):
    scale = {-9: "refused", -2: "hate", -1: "dislike", 1: "like", 2: "love"}
    with pytest.warns(UserWarning, match="'refused'"):
        g = read(stata(CODED.assign(tie=[2, -1, -9, -2]), PEOPLE | {"tie": scale}))
    assert g.ep.weight.a.tolist() == [2, -1, -2]


@pytest.mark.slow
def test_a_scale_with_labels_at_its_ends_keeps_its_numbers(read):
    with pytest.raises(ValueError, match="all positive"):
        read(stata(CODED.assign(tie=[5, 2, 4, 1]), PEOPLE | {"tie": {1: "awful", 5: "great"}}))


@pytest.mark.slow
def test_labels_neither_split_nor_merge_people(read):
    frame = CODED.assign(alter=[2, 3, 1, 4], tie=[1, -1, 1, -1])
    names = {1: "Ann", 2: "Ann", 3: "Cy"}
    assert list(read(stata(frame, {"ego": names})).vp.name) == ["1", "2", "3", "4"]
    assert list(read(stata(frame, {"ego": names, "alter": names})).vp.name) == ["Ann (1)", "Ann (2)", "Cy", "4"]


@pytest.mark.slow
def test_labels_that_were_cut_off_are_missed(read):
    frame = pd.DataFrame(ARCS, columns=["source", "target", "sign"]).astype({"source": "category"})
    content = stata(frame, version=114)
    with pytest.warns(UserWarning, match="value labels of 'source' are missing"):
        read(content[: content.rindex(b"source") - 4], source="source", target="target", two_mode=False)


@pytest.mark.slow
def test_what_spss_declares_missing_is_no_tie(read):
    with pytest.warns(UserWarning, match="1 empty, first at row 1"):
        assert read(spss(TIES, missing_ranges={"rating": [2]})).ep.weight.a.tolist() == [-1, 0.5, -3]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["stata", "spss", "parquet"])
def test_dates_become_times(read, name):
    # pandas 3 would hold these in seconds, which pyreadstat writes as if they were nanoseconds.
    frame = TIES.assign(date=pd.to_datetime([1, 2, 3, 4], unit="D").astype("datetime64[ns]"))
    assert read(WRITERS[name](frame)).ep.time.a.tolist() == [86_400, 172_800, 259_200, 345_600]


@pytest.mark.slow
def test_factors_dates_and_missing_values_in_r(read):
    columns = {
        "from": ["a", "b", "c"],
        "to": r_object([2, 1, 2], levels=["c", "b"], **{"class": ["factor"]}),
        "sign": [1, -1, R_NA],
        "date": r_object([1.0, 2.0, 3.0], **{"class": ["Date"]}),
    }
    with pytest.warns(UserWarning, match="1 empty, first at row 3"):
        g = read(rds(r_frame(columns)))
    assert ties(g) == ARCS[:2]
    assert g.ep.time.a.tolist() == [86_400, 172_800]


@pytest.mark.slow
def test_member_picks_an_object_of_r(read):
    content = rda(waves=r_object((r_matrix(-MATRIX), r_matrix(MATRIX)), names=["first", "last"]))
    with pytest.raises(ValueError, match=r"'waves\$first', 'waves\$last'.*member="):
        read(content)
    assert ties(read(content, member="waves$last")) == ARCS


@pytest.mark.slow
def test_a_symmetric_sparse_matrix_of_r(read):
    names = list("abc")
    slots = {"i": [0, 1], "p": [0, 0, 1, 2], "x": [1.0, -1.0], "Dim": [3, 3], "Dimnames": (names, names), "uplo": ["U"]}
    g = read(rds(integers(0x319) + r_pairs(slots | {"class": ["dsCMatrix"]})))
    assert ties(g) == ARCS[:2]
    assert not g.is_directed()


@pytest.mark.slow
def test_an_igraph_network(read):
    attributes = ([1.0], (), r_object((list("abcz"),), names=["name"]), r_object(([1, -1],), names=["sign"]))
    parts = ([4.0], [1], [0.0, 1.0], [1.0, 2.0], [], [], [], [], attributes)
    content = rds(r_object(parts, **{"class": ["igraph"]}))
    g = read(content)
    assert ties(g) == ARCS[:2]
    assert list(g.vp.name) == list("abcz")
    with pytest.raises(ValueError, match="max_vertices="):
        read(content, max_vertices=3)


@pytest.mark.slow
def test_a_small_file_of_many_cells_is_over_the_limit(read):
    zeros = pd.DataFrame(np.zeros((50_000, 3)), columns=list("abc"))
    # This is how R saves 1:2000000000.
    sequence = (
        integers(238, 2, 1) + r_text("compact_intseq") + integers(254) + r_object([2e9, 1.0, 1.0]) + integers(254)
    )
    for content in zeros.to_parquet(), spss(zeros, compress=True), rds(sequence):
        assert len(content) < 100_000
        with pytest.raises(ValueError, match="max_bytes="):
            read(content, max_bytes=100_000)


@pytest.mark.slow
def test_a_crash_or_a_hang_stays_in_its_process():
    with pytest.raises(CallFailed, match="crashed"):
        call_isolated(os.abort, (), 2**30, 10)
    start = time.monotonic()
    with pytest.raises(CallFailed, match="did not end"):
        call_isolated(sum, (range(10**15),), 2**30, 1)
    assert time.monotonic() - start < 19  # So the limit on the processor's time stopped it, and not that on waiting.


@pytest.mark.slow
@each_writer
def test_mutations_give_a_graph_or_a_value_error(read, write):
    rng = np.random.default_rng(0)
    whole = write(TIES)
    with pytest.raises(ValueError, match="truncated"):
        read(whole[: len(whole) // 2])
    for _ in range(6):
        content = np.frombuffer(whole, np.uint8).copy()
        content[rng.integers(12, len(whole), 3)] = rng.choice([0, 127, 255], 3)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                assert read(content.tobytes()).num_vertices() > 0
        except ValueError:
            continue
